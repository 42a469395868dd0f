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
            fill_sides(view, result, side, side + 1,
                       [&](const Section& s, size_t, size_t) { return clause(s); });
          }};
}

/// `Verdict clause(const Section&)` on each side that needs steel.
template <class Clause>
Rule on_each_side(Clause clause) {
  return {0, [=](View& view, const Result& result) {
            fill_sides(view, result, 0, view.sides(),
                       [&](const Section& s, size_t, size_t) { return clause(s); });
          }};
}

/// `Verdict clause(const Section&, double depth)`, with the ultimate depth of the neutral axis.
template <class Clause>
Rule on_neutral_axis(Clause clause) {
  return {0, [=](View& view, const Result& result) {
            fill_sides(view, result, 0, view.sides(), [&](const Section& s, size_t side, size_t i) {
              return clause(s, view.flexure(side).neutral_axis[i]);
            });
          }};
}

/// The moment of one side against its resistance.
inline Rule bending_of(size_t side) {
  return {PRUMO_ULTIMATE, [side](View& view, const Result& result) {
            std::copy_n(view.bending_moments(PRUMO_ULTIMATE)[side], view.count(), result.demand);
            std::copy_n(view.flexure(side).moment, view.count(), result.capacity);
          }};
}

/// Sagging, unless a net uplift does more harm.
inline Rule simple_bending() {
  return {PRUMO_ULTIMATE, [sagging = bending_of(0)](View& view, const Result& result) {
            sagging.apply(view, result);
            const double* uplift = view.bending_moments(PRUMO_ULTIMATE)[1];
            for (size_t i = 0; i < view.count(); ++i) {
              if (!(uplift[i] > 0)) continue;
              const Verdict verdict = worse({result.demand[i], result.capacity[i]},
                                            {uplift[i], view.flexure(1).moment[i]});
              result.demand[i] = verdict.demand;
              result.capacity[i] = verdict.capacity;
            }
          }};
}

/// The webs of a member: one for a beam or a slab, and one for each axis of a column.
class Webs {
 public:
  /// A member whose stirrups are still to be sized has none `provided`.
  Webs(View& view, bool provided)
      : view_(view),
        axial_(view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)),
        stirrups_(provided ? view.property_or(PRUMO_STIRRUP_AREA, 0) : view.work.arena.constant(0)),
        spacing_(provided ? view.property_or(PRUMO_STIRRUP_SPACING, 0) : stirrups_),
        both_faces_(view.kind != column && view.sides() == 2) {
    for (size_t side = 0; side < count(); ++side) {
      shear_[side] = view.extremes(side == 0 ? PRUMO_SHEAR : PRUMO_LATERAL_SHEAR, PRUMO_ULTIMATE);
      moment_[side] =
          view.extremes(side == 0 ? PRUMO_MOMENT : PRUMO_LATERAL_MOMENT, PRUMO_ULTIMATE);
    }
  }

  size_t count() const { return view_.kind == column ? view_.sides() : 1; }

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
    if (s.kind == column) web.fibre_tension = factor * fibre_tension(i);
    if (both_faces_ && s.compression.area > least_area) {
      const bool top_only = s.tension.area <= least_area;
      web.d = top_only ? s.compression.depth : std::min(web.d, s.compression.depth);
      web.steel = top_only ? s.compression.area : std::min(web.steel, s.compression.area);
    }
    web.shear += 0 * (web.tension + web.moment + web.stirrups);
    return web;
  }

 private:
  double fibre_tension(size_t i) const {
    const Section& s = view_.section(0, i);
    double greatest = 0;
    view_.for_each_station(PRUMO_ULTIMATE, [&](size_t combination, size_t station) {
      const auto force = [&](uint32_t effect) {
        return view_.member.effect(effect, combination, station)[i];
      };
      const double bending =
          std::abs(force(PRUMO_MOMENT)) / s.h + std::abs(force(PRUMO_LATERAL_MOMENT)) / s.b;
      greatest = std::max(greatest, (force(PRUMO_AXIAL) + 6 * bending) / s.area());
    });
    return greatest;
  }

  View& view_;
  Extremes axial_;
  std::array<Extremes, 2> shear_{}, moment_{};
  Column stirrups_, spacing_;
  bool both_faces_;
};

/// `Verdict clause(const Standard&, const Web&)` on each web.
template <class Clause>
Rule on_web(Clause clause) {
  return {PRUMO_ULTIMATE, [=](View& view, const Result& result) {
            const Webs webs(view, true);
            fill_sides(view, result, 0, webs.count(), [&](const Section& s, size_t side, size_t i) {
              const Web web = webs.at(s, side, i);
              const Verdict verdict = clause(view.standard, web);
              // Tension can take all of a resistance; a trace keeps the utilisation finite.
              return Verdict{verdict.demand + 0 * web.shear,
                             at_least(verdict.capacity, 1e-9 * verdict.demand + 1e-12)};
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
            fill_sides(view, result, 0, hogs ? 2 : 1, [&](const Section& s, size_t side, size_t i) {
              const Cracked cracked(s, s.m.ec);
              Verdict verdict = clause(s, cracked, cracked.steel_stress(moments[side][i]));
              verdict.demand += 0 * moments[side][i];
              return verdict;
            });
          }};
}

/// How a member bends in service, in the direction in which it deflects most.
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
              const size_t way = overall[1][i] > overall[0][i] ? 1 : 0;
              const size_t side = cantilever ? 1 - way : way;
              const auto bent = [&](size_t k) {
                return Service::Bent{moments[k][side][i], deflections[k][way][i] * stiffness[i]};
              };
              const Section& s = view.section(side, i);
              const Verdict verdict = clause(s, Service{bent(0), bent(1), bent(2), limit[i]});
              result.demand[i] = verdict.demand + taint(s) + 0 * (overall[0][i] + limit[i]);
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
