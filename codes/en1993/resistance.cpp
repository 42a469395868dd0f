#include "resistance.hpp"

namespace prumo::en1993 {
namespace {

using steel::Diagram;
using steel::Segment;
using steel::Station;
using steel::Terms;

/// Where shear or axial force has used a section up, it keeps this share of its resistance, so that
/// the violation stays finite.
constexpr double last_share = 1e-3;

}  // namespace

steel::Strengths MemberResistance::prepare(const steel::Design& design) {
  design_ = &design;
  const Section& s = design.section;
  gamma_m0_ = design.factor(choices_.gamma_m0);
  gamma_m1_ = design.factor(choices_.gamma_m1);
  for (const Axis axis : {strong, weak}) {
    double critical = steel::euler_load(s, axis, design.lengths.buckling[axis]);
    if (axis == weak && s.open())  // 6.3.1.4
      critical =
          std::min(critical, steel::torsional_load(s, shear_modulus, design.lengths.unbraced));
    lambda_[axis] = std::sqrt(s.squash_load() / critical);
    chi_[axis] = chi(lambda_[axis], s.open() ? i_section_curve(s, axis) : choices_.tube_curve);
    strengths_.shear[axis] = std::min(v_pl(s, axis) / gamma_m0_, v_bw(s, axis) / gamma_m1_);
  }
  strengths_.tension = strengths_.stub = s.squash_load() / gamma_m0_;
  strengths_.rupture =
      0.9 * choices_.net_area * s.area * s.tensile_strength / design.factor(choices_.gamma_m2);
  strengths_.buckling = std::min(chi_[strong], chi_[weak]) * s.squash_load() / gamma_m1_;
  strengths_.shear_stress = s.yield_strength / std::numbers::sqrt3 / gamma_m0_;
  return strengths_;
}

Terms MemberResistance::buckling_terms() const {
  return {{"Lcr_y", design_->lengths.buckling[strong], "m"},
          {"Lcr_z", design_->lengths.buckling[weak], "m"},
          {"lambda_y", lambda_[strong]},
          {"lambda_z", lambda_[weak]},
          {"chi_y", chi_[strong]},
          {"chi_z", chi_[weak]}};
}

std::array<Plate, 2> MemberResistance::plates_under(const Diagram& diagram) const {
  return plates(design_->section, {std::max(diagram.compression, 0.0),
                                   {diagram.moments[strong].peak(), diagram.moments[weak].peak()},
                                   !design_->bends});
}

Verdict MemberResistance::scope(const Diagram& diagram, Terms* terms) const {
  const auto [flange, web] = plates_under(diagram);
  if (terms != nullptr) {
    *terms = {{"class", static_cast<double>(section_class({flange, web}))},
              {"flange_c_t", flange.ratio},
              {"web_c_t", web.ratio}};
  }
  return steel::worse({flange.ratio, flange.limit()}, {web.ratio, web.limit()});
}

Reduced MemberResistance::resistances_at(const Station& station, int section_class) const {
  const Section& s = design_->section;
  Reduced left = reduced_by_shear(s, section_class,
                                  {rho(std::abs(station.shear[strong]) / strengths_.shear[strong]),
                                   rho(std::abs(station.shear[weak]) / strengths_.shear[weak])});
  left.axial = std::max(left.axial, last_share * s.squash_load()) / gamma_m0_;
  for (const Axis axis : {strong, weak})
    left.moment[axis] = std::max(left.moment[axis], last_share * s.yield_moment(axis)) / gamma_m0_;
  return left;
}

Verdict MemberResistance::lateral_torsional(const Segment& segment, int section_class,
                                            Terms* terms) const {
  const Section& s = design_->section;
  const double moment = m_rk(s, strong, section_class);
  const steel::Moments& moments = segment.moments[strong];
  const Verdict held{moments.peak(), moment / gamma_m1_};
  if (segment.length == 0 || !s.buckles_laterally()) return held;
  const double own = design_->bracing.moment_gradient;
  const double gradient = own > 0 ? own : segment.gradient_known ? c1(moments) : 1;
  double height = 0;
  if (choices_.load_at_top && !design_->bracing.top_flange)
    height = (segment.gradient_known ? c2(moments, gradient) : unknown_c2) * s.depth / 2;
  const double critical = m_cr(s, segment.length, gradient, height);
  const double lambda = std::sqrt(moment / critical);
  const double reduction = chi_lt(s, lambda, choices_.rolled_method);
  if (terms != nullptr) {
    terms->insert(terms->end(), {{"L", segment.length, "m"},
                                 {"C1", gradient},
                                 {"Mcr", critical, "kN*m"},
                                 {"lambda_LT", lambda},
                                 {"chi_LT", reduction}});
  }
  const Verdict free{segment.buckling_moment, reduction * held.capacity};
  return steel::exceeds(held, free) ? held : free;
}

Verdict MemberResistance::bending(const Diagram& diagram, Axis axis, Terms* terms) const {
  const int found_class = section_class(plates_under(diagram));
  Verdict worst{0, m_rk(design_->section, axis, found_class) / gamma_m0_};
  for (const Station& station : diagram.stations) {
    worst = steel::worse(
        worst, {std::abs(station.moment[axis]), resistances_at(station, found_class).moment[axis]});
  }
  const Segment* governing = nullptr;
  for (const Segment& segment : diagram.segments) {
    if (axis == weak || segment.length == 0 || !design_->section.buckles_laterally()) break;
    const Verdict buckling = lateral_torsional(segment, found_class, nullptr);
    if (steel::exceeds(worst, buckling)) continue;
    worst = buckling;
    governing = &segment;
  }
  if (terms == nullptr) return worst;
  *terms = {{"class", static_cast<double>(found_class)},
            {"Mc_Rd", m_rk(design_->section, axis, found_class) / gamma_m0_, "kN*m"}};
  if (governing != nullptr) lateral_torsional(*governing, found_class, terms);
  return worst;
}

/// 6.2.9 and 6.2.10.
double MemberResistance::section_ratio(const Station& station, int section_class,
                                       Terms* terms) const {
  const Section& s = design_->section;
  Reduced left = resistances_at(station, section_class);
  const double n = std::abs(station.axial) / left.axial;
  std::array<double, 2> m{};
  for (const Axis axis : {strong, weak}) {
    if (section_class <= 2)
      left.moment[axis] *= std::max(m_n_share(s, axis, std::min(n, 1.0)), last_share);
    m[axis] = std::abs(station.moment[axis]) / left.moment[axis];
  }
  if (section_class > 2) {
    if (terms != nullptr) *terms = {{"n", n}, {"m_y", m[strong]}, {"m_z", m[weak]}};
    return n + (s.form == Form::round ? std::hypot(m[strong], m[weak]) : m[strong] + m[weak]);
  }
  // Past 1 the powers of (6.41) say no more than the sum does, and grow without bound.
  const double biaxial =
      m[weak] == 0 ? 0 : biaxial_ratio(s.form, std::min(n, 1.0), m[strong], m[weak]);
  if (terms != nullptr) {
    *terms = {{"n", n}, {"MN_y", left.moment[strong], "kN*m"}, {"MN_z", left.moment[weak], "kN*m"}};
    if (m[weak] > 0) terms->push_back({"eq_6_41", biaxial});
  }
  return std::max({n, m[strong], m[weak], std::min(biaxial, m[strong] + m[weak])});
}

/// 6.3.3 (6.61) and (6.62). Tension counts as no axial force.
double MemberResistance::member_ratio(const Diagram& diagram, const Segment& segment,
                                      int section_class, Terms* terms) const {
  const Section& s = design_->section;
  const steel::Lengths& lengths = design_->lengths;
  const bool plastic = section_class <= 2;
  // Cm belongs to the stretch between the points that hold the member against that buckling.
  const auto strut = [&](Axis axis) {
    const double length = lengths.buckling[axis];
    const auto spans = [length](double other) { return std::abs(length - other) <= 0.01 * other; };
    double factor = 1;
    if (diagram.whole && length > 0.99 * lengths.member) {
      factor = cm(diagram.moments[axis]);
      if (!spans(lengths.member)) factor = std::max(factor, sway_cm);
    } else if (segment.gradient_known && spans(segment.length)) {
      factor = cm(segment.moments[axis]);
    }
    return Strut{lambda_[axis],
                 std::max(diagram.compression, 0.0) * gamma_m1_ / (chi_[axis] * s.squash_load()),
                 factor};
  };
  const Strut y = strut(strong), z = strut(weak);
  const Verdict main = lateral_torsional(segment, section_class, nullptr);
  const double my = main.demand / main.capacity;
  const bool braced_in_span = lengths.buckling[weak] <= 1.01 * segment.length;
  const double mz = (braced_in_span ? segment.moments[weak] : diagram.moments[weak]).peak() *
                    gamma_m1_ / m_rk(s, weak, section_class);
  // Past its own buckling load a member has failed, and annex B's factors would turn negative.
  const auto capped = [](Strut given) {
    return Strut{given.lambda, std::min(given.n, 1.0), given.cm};
  };
  const double kyy = k_yy(capped(y), plastic), kzz = k_zz(capped(z), plastic, s.open());
  const double cm_lt = segment.gradient_known ? cm(segment.moments[strong]) : 1;
  const double kzy = s.open() && segment.length > 0 ? k_zy_twisting(capped(z), cm_lt, plastic)
                                                    : k_zy_held(kyy, plastic);
  const double about_y = y.n + kyy * my + k_yz(kzz, plastic) * mz;
  const double about_z = z.n + kzy * my + kzz * mz;
  if (terms != nullptr) {
    terms->insert(terms->end(), {{"Cmy", y.cm},
                                 {"CmLT", cm_lt},
                                 {"kyy", kyy},
                                 {"kzy", kzy},
                                 {"eq_6_61", about_y},
                                 {"eq_6_62", about_z}});
    if (mz > 0) terms->insert(terms->end(), {{"Cmz", z.cm}, {"kzz", kzz}});
  }
  return std::max(about_y, about_z);
}

double MemberResistance::interaction(const Diagram& diagram, Terms* terms) const {
  const int found_class = section_class(plates_under(diagram));
  const auto worst_of = [&](const auto& all, auto ratio) {
    const auto* governing = &all.front();
    double worst = -infinity;
    for (const auto& one : all) {
      const double found = ratio(one, nullptr);
      if (found <= worst) continue;
      worst = found;
      governing = &one;
    }
    return terms != nullptr ? ratio(*governing, terms) : worst;
  };
  const double section = worst_of(diagram.stations, [&](const Station& station, Terms* into) {
    return section_ratio(station, found_class, into);
  });
  if (terms != nullptr) terms->push_back({"cross_section", section});
  // A member that neither force can buckle needs no more than its cross-sections.
  const bool held = design_->lengths.unbraced == 0 || !design_->section.buckles_laterally();
  if (held && diagram.compression <= 1e-9 * strengths_.stub) return section;
  return std::max(section, worst_of(diagram.segments, [&](const Segment& segment, Terms* into) {
                    return member_ratio(diagram, segment, found_class, into);
                  }));
}

}  // namespace prumo::en1993
