#pragma once

#include <functional>
#include <prumo/code.hpp>
#include <prumo/concrete/view.hpp>

/// Ways to apply a clause, written for one section, to every point and side of a member.
namespace prumo::concrete {

using Result = prumo_check_result;

/// Fills one check of a member.
struct Rule {
  uint32_t combinations = 0;  ///< the kinds that it reads
  std::function<void(View&, const Result&)> apply;
  /// Adds the named terms of the reported design; may be empty.
  std::function<void(View&, Working&)> explain{};
};

/// The one with the greater utilisation, or the one that cannot be evaluated.
inline Verdict worse(const Verdict& a, const Verdict& b) {
  if (std::isnan(b.demand + b.capacity)) return b;
  return b.demand * a.capacity > a.demand * b.capacity ? b : a;
}

/// 0, or NaN if the section holds one. A clause may then use std::min and std::max freely.
inline double taint(const Section& s) {
  return 0 * (s.m.fc + s.m.fy + s.m.es + s.m.ec + s.area() + s.length + s.buckling_length + s.d() +
              s.steel() + s.tension.diameter);
}

/// Stores the worst of `Verdict at(const Section&, side, point)` over some sides.
template <class At>
void fill_sides(View& view, const Result& result, size_t first, size_t end, At at) {
  for (size_t side = first; side < end; ++side) {
    for (size_t i = 0; i < view.count(); ++i) {
      const Section& s = view.section(side, i);
      Verdict verdict = at(s, side, i);
      verdict.demand += taint(s);
      if (side != first) verdict = worse({result.demand[i], result.capacity[i]}, verdict);
      result.demand[i] = verdict.demand;
      result.capacity[i] = verdict.capacity;
    }
  }
}

/// `Verdict clause(const Section&)` on one side.
template <class Clause>
Rule on_section(Clause clause, size_t side = 0) {
  return {0, [=](View& view, const Result& result) {
            const size_t face = std::max(side, view.first_side());
            fill_sides(view, result, face, face + 1,
                       [&](const Section& s, size_t, size_t) { return clause(s); });
          }};
}

/// `Verdict clause(const Section&)` on each side that needs steel.
template <class Clause>
Rule on_each_side(Clause clause) {
  return {0, [=](View& view, const Result& result) {
            fill_sides(view, result, view.first_side(), view.sides(),
                       [&](const Section& s, size_t, size_t) { return clause(s); });
          }};
}

/// `Verdict clause(const Section&, double depth)`, with the ultimate depth of the neutral axis.
template <class Clause>
Rule on_neutral_axis(Clause clause) {
  return {0, [=](View& view, const Result& result) {
            fill_sides(view, result, view.first_side(), view.sides(),
                       [&](const Section& s, size_t side, size_t i) {
                         return clause(s, view.flexure(side).neutral_axis[i]);
                       });
          }};
}

inline void explain_bending(View& view, size_t side, Working& working) {
  const Section& s = view.section(side, 0);
  working.term(s.overhang > 0 ? "b_eff" : "b", s.b + s.overhang, "cm");
  working.term("d", s.d(), "cm");
  working.term("As", s.tension.area, "cm^2");
  working.term("x", view.flexure(side).neutral_axis[0], "cm");
}

/// The moment of one side against its resistance.
inline Rule bending_of(size_t side) {
  return {PRUMO_ULTIMATE,
          [side](View& view, const Result& result) {
            std::copy_n(view.bending_moments(PRUMO_ULTIMATE)[side], view.count(), result.demand);
            std::copy_n(view.flexure(side).moment, view.count(), result.capacity);
          },
          [side](View& view, Working& working) { explain_bending(view, side, working); }};
}

/// Sagging, unless a net uplift does more harm.
inline Rule simple_bending() {
  return {PRUMO_ULTIMATE,
          [sagging = bending_of(0)](View& view, const Result& result) {
            sagging.apply(view, result);
            const double* uplift = view.bending_moments(PRUMO_ULTIMATE)[1];
            for (size_t i = 0; i < view.count(); ++i) {
              if (!(uplift[i] > 0)) continue;
              const Verdict verdict = worse({result.demand[i], result.capacity[i]},
                                            {uplift[i], view.flexure(1).moment[i]});
              result.demand[i] = verdict.demand;
              result.capacity[i] = verdict.capacity;
            }
          },
          [](View& view, Working& working) {
            const Extremes moments = view.bending_moments(PRUMO_ULTIMATE);
            const bool lifts = moments[1][0] * view.flexure(0).moment[0] >
                               moments[0][0] * view.flexure(1).moment[0];
            explain_bending(view, lifts ? 1 : 0, working);
          }};
}

/// The webs of a member: one for a beam or a slab, and one for each axis of a column.
class Webs {
 public:
  /// A member whose stirrups are still to be sized has none `provided`.
  Webs(View& view, bool provided, bool twisted = false)
      : view_(view),
        axial_(view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)),
        stirrups_(provided ? view.property_or(PRUMO_STIRRUP_AREA, 0) : view.work.arena.constant(0)),
        spacing_(provided ? view.property_or(PRUMO_STIRRUP_SPACING, 0) : stirrups_),
        anchored_(view.member.find(view.standard.named.anchored_steel)),
        both_faces_(view.kind != column && view.sides() == 2) {
    if (twisted) torque_ = view.extremes(PRUMO_TORSION, PRUMO_ULTIMATE);
    for (size_t side = 0; side < count(); ++side) {
      shear_[side] = view.extremes(side == 0 ? PRUMO_SHEAR : PRUMO_LATERAL_SHEAR, PRUMO_ULTIMATE);
      moment_[side] =
          view.extremes(side == 0 ? PRUMO_MOMENT : PRUMO_LATERAL_MOMENT, PRUMO_ULTIMATE);
    }
  }

  size_t count() const {
    return view_.kind == column && !view_.member.info().flagged(PRUMO_MEMBER_PLANE) ? 2 : 1;
  }

  Web at(const Section& s, size_t side, size_t i) const {
    const double factor =
        s.kind == column && !s.m.sampled ? view_.standard.column_force_factor(s) : 1;
    Web web{.s = s,
            .d = s.d(),
            .steel = s.tension.area,
            .shear = factor * shear_[side].magnitude(i),
            .tension = factor * axial_[0][i],
            .moment = factor * moment_[side].magnitude(i),
            .stirrups = at_least(stirrups_[i], least_area),
            .spacing = spacing_[i]};
    if (s.kind == column) web.fibre_tension = factor * view_.fibre_tension(i);
    if (both_faces_ && s.compression.area > least_area) {
      const bool top_only = s.tension.area <= least_area;
      web.d = top_only ? s.compression.depth : std::min(web.d, s.compression.depth);
      web.steel = top_only ? s.compression.area : std::min(web.steel, s.compression.area);
    }
    if (anchored_) web.steel = at_least(anchored_[i], least_area);
    // A hoop crosses a crack at a slant, and a circle is narrower than its diameter.
    if (s.round) web.d *= std::numbers::pi / 4;
    if (torque_[0] != nullptr) twist(web, factor, i);
    web.shear += 0 * (web.tension + web.moment + web.stirrups + web.torque);
    return web;
  }

 private:
  void twist(Web& web, double factor, size_t i) const {
    const Column cover = view_.member.find(PRUMO_COVER);
    const Column stirrup = view_.member.find(PRUMO_STIRRUP_DIAMETER);
    const Steel& bars = web.s.tension;
    web.torque = factor * torque_.magnitude(i);
    if (const Column legs = view_.member.find(view_.standard.named.stirrup_legs))
      web.closed_share = 2 / at_least(legs[i], 2);
    const bool known = cover && stirrup;
    const double bar = std::max(bars.diameter, web.s.compression.diameter);
    web.corner_inset = known ? cover[i] + stirrup[i] + bar / 2 : web.s.h - bars.outer_depth;
    web.stirrup_inset = known ? cover[i] + stirrup[i] / 2 : web.corner_inset;
  }

  View& view_;
  Extremes axial_, torque_{};
  std::array<Extremes, 2> shear_{}, moment_{};
  Column stirrups_, spacing_, anchored_;
  bool both_faces_;
};

/// `Verdict clause(const Standard&, const Web&)` on each web.
template <class Clause>
Rule on_web(Clause clause) {
  return {PRUMO_ULTIMATE,
          [=](View& view, const Result& result) {
            const Webs webs(view, true);
            fill_sides(view, result, 0, webs.count(), [&](const Section& s, size_t side, size_t i) {
              const Web web = webs.at(s, side, i);
              const Verdict verdict = clause(view.standard, web);
              // Tension can take all of a resistance; a trace keeps the utilisation finite.
              return Verdict{verdict.demand + 0 * web.shear,
                             at_least(verdict.capacity, 1e-9 * verdict.demand + 1e-12)};
            });
          },
          [](View& view, Working& working) {
            const Webs webs(view, true);
            if (webs.count() > 1) return;
            const Web web = webs.at(view.section(0, 0), 0, 0);
            working.term("bw", web.s.b, "cm");
            working.term("d", web.d, "cm");
            if (view.member.find(PRUMO_STIRRUP_AREA)) working.term("Asw/s", web.stirrups, "cm^2/m");
          }};
}

/// The spacing of a beam's stirrup legs across it, against the code's greatest. They are two unless
/// the model says otherwise.
inline Rule leg_spacing() {
  return {PRUMO_ULTIMATE, [](View& view, const Result& result) {
            const Webs webs(view, true);
            const Column cover = view.property_or(PRUMO_COVER, 0);
            const Column bar = view.property_or(PRUMO_STIRRUP_DIAMETER, 0);
            const Column legs = view.property_or(view.standard.named.stirrup_legs, 2);
            fill_sides(view, result, 0, 1, [&](const Section& s, size_t, size_t i) {
              const Web web = webs.at(s, 0, i);
              const double across = at_least(s.b - 2 * cover[i] - bar[i], 0);
              return Verdict{across / at_least(legs[i] - 1, 1) + 0 * web.shear,
                             view.standard.greatest_leg_spacing(web)};
            });
          }};
}

/// `Verdict clause(const Section&, const Cracked&, double stress)`, with the stress of the tension
/// bars under the combinations of one kind.
template <class Clause>
Rule on_steel_stress(uint32_t kind, Clause clause) {
  return {kind, [=](View& view, const Result& result) {
            const Extremes moments = view.bending_moments(kind);
            const bool hogs = std::any_of(moments[1], moments[1] + view.count(),
                                          [](double moment) { return moment > 0; });
            const size_t first = view.first_side();
            const Extremes plain = view.extremes(PRUMO_MOMENT, kind);
            fill_sides(view, result, first, hogs ? 2 : first + 1,
                       [&](const Section& s, size_t side, size_t i) {
                         Cracked cracked(s, s.m.ec);
                         if (moments[side][i] > plain[side][i])
                           cracked.tie_share = 1 - plain[side][i] / moments[side][i];
                         Verdict verdict =
                             clause(s, cracked, cracked.steel_stress(moments[side][i]));
                         verdict.demand += 0 * moments[side][i];
                         return verdict;
                       });
          }};
}

/// How a member bends in service, in one direction.
struct Service {
  struct Bent {
    double moment = 0;    ///< in the span, or at a cantilever's root
    double ei_delta = 0;  ///< the deflection times the stiffness EI
  };
  Bent permanent, quasi_permanent, characteristic;
  double given_limit = 0;  ///< the study's own, or 0

  double limit(const Section& s, double ratio) const {
    return given_limit > 0 ? given_limit : s.span() / ratio;
  }
};

/// `Verdict clause(const Section&, const Service&)`. Only the given kinds are filled in.
template <class Clause>
Rule on_deflection(uint32_t kinds, Clause clause) {
  return {kinds, [=](View& view, const Result& result) {
            constexpr std::array<uint32_t, 3> kind{PRUMO_PERMANENT, PRUMO_QUASI_PERMANENT,
                                                   PRUMO_CHARACTERISTIC};
            std::array<Extremes, 3> moments{}, deflections{};
            for (size_t k = 0; k < 3; ++k) {
              moments[k] = view.extremes(PRUMO_MOMENT, kinds & kind[k]);
              deflections[k] = view.extremes(PRUMO_DEFLECTION, kinds & kind[k]);
            }
            const Extremes overall = view.extremes(PRUMO_DEFLECTION, kinds);
            const Column stiffness = view.member[PRUMO_ANALYSIS_STIFFNESS];
            const Column limit = view.property_or(PRUMO_DISPLACEMENT_LIMIT, 0);
            const bool cantilever = view.member.info().flagged(PRUMO_MEMBER_CANTILEVER);
            for (size_t i = 0; i < view.count(); ++i) {
              const auto towards = [&](size_t way) {
                const size_t side = cantilever ? 1 - way : way;
                const auto bent = [&](size_t k) {
                  const double moment = moments[k][side][i], lasting = moments[1][side][i];
                  if (!view.unit_deflection)
                    return Service::Bent{moment, deflections[k][way][i] * stiffness[i]};
                  return Service::Bent{moment, lasting > 0 ? moment / lasting : 1};
                };
                const Section& s = view.section(side, i);
                const Verdict found = clause(s, Service{bent(0), bent(1), bent(2), limit[i]});
                return Verdict{found.demand + taint(s), found.capacity};
              };
              // The lesser elastic deflection may be the greater once the section has cracked.
              const size_t main = overall[1][i] > overall[0][i] ? 1 : 0;
              Verdict verdict = towards(main);
              if (overall[1 - main][i] > 0 && !view.unit_deflection)
                verdict = worse(verdict, towards(1 - main));
              result.demand[i] = verdict.demand + 0 * (overall[0][i] + limit[i]);
              result.capacity[i] = verdict.capacity;
            }
          }};
}

/// A node's displacement, times `factor`, against the study's limit or its length over `ratio`.
inline Rule node_displacement(uint32_t kind, double factor, double ratio) {
  return {kind, [=](View& view, const Result& result) {
            const Extremes moved = view.extremes(PRUMO_DEFLECTION, kind);
            const Column given = view.member.find(PRUMO_DISPLACEMENT_LIMIT);
            const Column limit = given ? given : view.member[PRUMO_LENGTH];
            for (size_t i = 0; i < view.count(); ++i) {
              result.demand[i] = factor * moved.magnitude(i);
              result.capacity[i] = given ? limit[i] : limit[i] / ratio;
            }
          }};
}

}  // namespace prumo::concrete
