// The steps of a report's calculation that the steel codes share.
#include "steel/steps.hpp"

#include "steel/american.hpp"
#include "steel/member_checks.hpp"

namespace prumo::steel {
namespace {

constexpr const char* analysed = "from the analysis";

void section_steps(const Design& design, const Steps& steps) {
  const Section& s = design.section;
  steps.given("fy", s.yield_strength, "MPa");
  steps.given("fu", s.tensile_strength, "MPa");
  steps.given("E", s.modulus, "MPa");
  steps.given("A", s.area, "cm^2");
  steps.given("d", s.depth, "mm");
  steps.given("bf", s.width, "mm");
  steps.given("tf", s.flange, "mm");
  steps.given("tw", s.web, "mm");
  steps.given("Iy", s.inertia[weak], "cm^4", "about the weak axis");
  steps.given("J", s.torsion_constant, "cm^4");
  steps.given("Cw", s.warping_constant, "cm^6");
  for (const Axis axis : {strong, weak}) {
    const std::string x = axis_letter(axis);
    steps.given("W" + x, s.elastic_modulus[axis], "cm^3", "elastic modulus of the section");
    steps.given("Z" + x, s.plastic_modulus[axis], "cm^3", "plastic modulus of the section");
    steps.given("r" + x, s.gyration(axis), "cm");
    steps.given("L" + x, design.lengths.buckling[axis], "m", "buckling length");
    steps.derive("Ne" + x, "pi^2 * E * A * (r" + x + " / L" + x + ")^2", "kN");
  }
  steps.given("L", design.lengths.member, "m");
}

}  // namespace

double term_of(const Terms& terms, std::string_view name) {
  const auto found = std::ranges::find_if(terms, [&](const Term& t) { return t.name == name; });
  return found != terms.end() ? found->value : not_a_number;
}

void add_elastic_load(const Design& design, double elastic, double shear_modulus,
                      const Steps& steps) {
  const Section& s = design.section;
  const bool twists = elastic < std::min(euler_load(s, strong, design.lengths.buckling[strong]),
                                         euler_load(s, weak, design.lengths.buckling[weak]));
  if (twists) add_torsional_load(design, shear_modulus, steps);
  steps.derive("Ne", elastic, twists ? "min(Nex, Ney, Nez)" : "min(Nex, Ney)", "kN");
}

void add_torsional_load(const Design& design, double shear_modulus, const Steps& steps) {
  steps.given("G", shear_modulus, "MPa");
  steps.given("Ix", design.section.inertia[strong], "cm^4");
  steps.given("Lz", design.lengths.unbraced, "m", "between braces against twist");
  steps.derive("Nez", "(pi^2 * E * Cw / Lz^2 + G * J) * A / (Ix + Iy)", "kN");
}

/// Defines Md and MRd of one segment.
void SummedResistance::segment_steps(const Segment& segment, const Steps& steps) const {
  Terms terms;
  const Verdict verdict = segment_bending(segment, &terms);
  const double length = term_of(terms, "Lb"), gradient = term_of(terms, "Cb");
  steps.given("Md", verdict.demand, "kN*m", analysed);
  if (std::isnan(length)) return steps.derive("MRd", verdict.capacity, "MRd_x", "kN*m");
  const Moments& moments = segment.moments[strong];
  steps.given("Lb", length, "m", "between braces against twist");
  steps.given("Mmax", moments.peak(), "kN*m");
  steps.given("MA", std::abs(moments.at[1]), "kN*m", "at the quarter points of Lb");
  steps.given("MB", std::abs(moments.at[2]), "kN*m");
  steps.given("MC", std::abs(moments.at[3]), "kN*m");
  steps.derive("Cb", gradient, "12.5 * Mmax / (2.5 * Mmax + 3 * MA + 4 * MB + 3 * MC)");
  unbraced_steps(length, gradient, steps);
  const bool buckles = verdict.capacity == unbraced_moment(length, gradient, nullptr);
  steps.derive("MRd", verdict.capacity, buckles ? "min(MRd_x, MRd_LT)" : "MRd_x", "kN*m");
}

void SummedResistance::bending_steps(const Diagram& diagram, Axis axis, const Steps& steps) const {
  if (axis == weak) {
    steps.given("Md", diagram.moments[weak].peak(), "kN*m", analysed);
    return steps.compare("Md", "MRd_y");
  }
  const Verdict worst = bending(diagram, strong, nullptr);
  for (const Segment& segment : diagram.segments) {
    const Verdict verdict = segment_bending(segment, nullptr);
    if (verdict.demand != worst.demand || verdict.capacity != worst.capacity) continue;
    segment_steps(segment, steps);
    return steps.compare("Md", "MRd");
  }
}

void SummedResistance::interaction_steps(const Diagram& diagram, const Steps& steps) const {
  const auto sum = [&](const Segment& segment) {
    const Verdict main = segment_bending(segment, nullptr);
    return main.demand / main.capacity + segment.moments[weak].peak() / braced_moment_[weak];
  };
  const Segment& worst = *std::ranges::max_element(diagram.segments, {}, sum);
  const bool pulled = diagram.tension / std::min(strengths_.tension, strengths_.rupture) >
                      diagram.compression / strengths_.buckling;
  steps.derive("n", !pulled                                   ? "Nc / Nc_Rd"
                    : strengths_.rupture < strengths_.tension ? "Nt / Nu_Rd"
                                                              : "Nt / Nt_Rd");
  segment_steps(worst, steps);
  steps.given("Md_y", worst.moments[weak].peak(), "kN*m", analysed);
  steps.derive("mu", worst.moments[weak].peak() > 0 ? "Md / MRd + Md_y / MRd_y" : "Md / MRd");
  steps.compare("if(n >= 0.2, n + 8 / 9 * mu, n / 2 + mu)", "1");
}

void MemberChecks::write_steps(uint32_t check, const Steps& steps) const {
  section_steps(design_, steps);
  steps.given("Nc", std::max(diagram_.compression, 0.0), "kN", "compression, from the analysis");
  steps.given("Nt", std::max(diagram_.tension, 0.0), "kN", "tension, from the analysis");
  resistance_->strength_steps(steps);
  switch (check) {
    case yield:
      if (steps.demand() == diagram_.tension) return steps.compare("Nt", "Nt_Rd");
      steps.derive("Npl_Rd", strengths_.stub, "Nt_Rd", "kN");
      return steps.compare("Nc", "Npl_Rd");
    case rupture:
      return steps.compare("Nt", "Nu_Rd");
    case buckling:
      return steps.compare("Nc", "Nc_Rd");
    case local_buckling:
      steps.given("r", design_.section.fillet, "mm", "of the fillets");
      steps.derive("c_t", steps.demand(),
                   steps.demand() == web_slenderness(design_.section)
                       ? "(d - 2 * (tf + r)) / tw"
                       : "(bf - tw - 2 * r) / (2 * tf)");
      steps.derive("limit", steps.capacity(), "5.7 * sqrt(E / fy)", "",
                   "the most that the code covers");
      return steps.compare("c_t", "limit");
    case slenderness:
      steps.given("limit", steps.capacity());
      return steps.compare("max(Lx / rx, Ly / ry)", "limit");
    case bending:
    case lateral_bending:
      return resistance_->bending_steps(diagram_, check == bending ? strong : weak, steps);
    case shear:
      steps.given("Vd", diagram_.shear[strong], "kN", analysed);
      return steps.compare("Vd", "VRd");
    case interaction:
      return resistance_->interaction_steps(diagram_, steps);
    default:
      return;
  }
}

void bar_steps(const Member& member, std::string_view check, const Provisions& provisions,
               const Steps& steps) {
  const Bar bar = Bars(member, provisions.wall_share)[0];
  const double gamma = check == "buckling" ? provisions.gamma_buckling : provisions.gamma_yield;
  steps.given("A", bar.area, "cm^2");
  steps.given("fy", bar.yield_strength, "MPa");
  steps.given("E", bar.modulus, "MPa");
  steps.given("gamma", gamma, "", "partial factor, or 1 / phi");
  steps.given("Nd", steps.demand(), "kN", analysed);
  if (check == "yield") {
    steps.derive("NRd", steps.capacity(), "A * fy / gamma", "kN");
    return steps.compare("Nd", "NRd");
  }
  if (check != "buckling") return;
  steps.given("KL_r", bar.strut_slenderness(), "", "slenderness");
  steps.aside().derive("lambda_0", "KL_r / pi * sqrt(fy / E)");
  steps.derive("chi", steps.capacity() * gamma / bar.squash_load(),
               "if(lambda_0 <= 1.5, 0.658^(lambda_0^2), 0.877 / lambda_0^2)", "",
               "the code's column curve, with local buckling");
  steps.compare("Nd", "chi * A * fy / gamma");
}

void displacement_steps(const Member& member, const Steps& steps) {
  steps.given("u", steps.demand(), "mm", analysed);
  if (member.find(PRUMO_DISPLACEMENT_LIMIT)) {
    steps.given("limit", steps.capacity(), "mm", "from the study");
    return steps.compare("u", "limit");
  }
  const double length = member[PRUMO_LENGTH][0];
  const bool doubled = member.info().flagged(PRUMO_MEMBER_CANTILEVER);
  steps.given("L", length, "m");
  steps.given("ratio", (doubled ? 2 : 1) * length / steps.capacity());
  steps.compare("u", doubled ? "2 * L / ratio" : "L / ratio");
}

}  // namespace prumo::steel
