#pragma once

#include <array>
#include <numbers>
#include <optional>
#include <prumo/concrete/rules.hpp>

/// The checks of a column under axial force and bending.
namespace prumo::concrete {

/// One design or sample of a column.
class ColumnPoint {
 public:
  /// What one combination does about one axis.
  struct Diagram {
    ColumnLoad load;
    double least_axial = 0;            ///< compression is positive
    double greatest_axial = 0;         ///< likewise
    std::array<double, 2> extremes{};  ///< of the positive and the negative moments
  };

  ColumnPoint(View& view, size_t point)
      : view_(view),
        point_(point),
        factor_(view.member.factor(view.standard.column_force_factor(view.section(0, point)))) {}

  template <class Visit>
  void for_each_combination(Visit visit) const {
    const auto combinations = view_.member.combinations();
    for (size_t c = 0; c < combinations.size(); ++c) {
      if (combinations[c].kind == PRUMO_ULTIMATE) visit(c);
    }
  }

  /// Its axial force is NaN if any force is.
  Diagram diagram(size_t combination, size_t side) const {
    const size_t stations = view_.member.station_count();
    const auto force = [&](uint32_t effect, size_t station) {
      return factor_ * view_.member.effect(effect, combination, station)[point_];
    };
    const uint32_t bending = side == 0 ? PRUMO_MOMENT : PRUMO_LATERAL_MOMENT;
    Diagram found;
    found.least_axial = found.greatest_axial = -force(PRUMO_AXIAL, 0);
    double unknown = 0;
    for (size_t station = 0; station < stations; ++station) {
      const double axial = -force(PRUMO_AXIAL, station), moment = force(bending, station);
      found.least_axial = std::min(found.least_axial, axial);
      found.greatest_axial = std::max(found.greatest_axial, axial);
      found.extremes = {std::max(found.extremes[0], moment), std::max(found.extremes[1], -moment)};
      unknown += 0 * (axial + moment);
    }
    double greater = force(bending, 0), lesser = force(bending, stations - 1);
    const double middle = stations % 2 == 1 ? force(bending, stations / 2) : (greater + lesser) / 2;
    if (std::abs(lesser) > std::abs(greater)) std::swap(greater, lesser);
    found.load = {.axial = at_least(found.greatest_axial, 0) + unknown,
                  .greater_end = std::abs(greater),
                  .lesser_end = greater < 0 ? -lesser : lesser,
                  .middle = std::abs(middle),
                  .peak = std::max(found.extremes[0], found.extremes[1]),
                  .permanent = permanent_load()};
    return found;
  }

  double permanent_load() const {
    if (!view_.standard.reads_permanent_load) return 0;
    return view_.extremes(PRUMO_AXIAL, PRUMO_PERMANENT)[1][point_];
  }

  BiaxialSection resistance() const {
    const Section& s = view_.section(0, point_);
    std::vector<Bar>& bars = view_.work.bars;
    bars.clear();
    for (const prumo_bars& given : view_.member.bars()) {
      if (Column(given.area)[point_] == 0) continue;  // another point of the batch has that bar
      const Column offset = given.offset;
      bars.push_back({at_least(Column(given.area)[point_], 1e-6 * s.area()),
                      std::clamp(0.5 - Column(given.depth)[point_] / s.h, -0.5, 0.5),
                      offset ? std::clamp(0.5 - offset[point_] / s.b, -0.5, 0.5) : 0});
    }
    if (bars.empty()) bars.push_back({1e-6 * s.area(), 0, 0});
    const Standard& standard = view_.standard;
    return {s.b,    s.h, bars, standard.law(s.m), s.m.fyd(), s.m.es, standard.steel_strain_limit,
            s.round};
  }

  /// The load's share of the design resistance, with the standard's factors and its axial cap.
  double utilisation(const BiaxialSection& section, const Forces& load, double tolerance) const {
    const Materials& m = view_.section(0, point_).m;
    const Standard& standard = view_.standard;
    const auto reduction = [&](double strain) {
      return m.sampled ? 1 : standard.strength_reduction(m, strain);
    };
    const BiaxialSection::Limit limit = section.limit(load, tolerance);
    const double share = limit.share / reduction(limit.steel_strain);
    if (standard.axial_cap() == 1) return share;
    return at_least(share,
                    load.axial / (standard.axial_cap() * reduction(0) * section.squash_load()));
  }

  /// The greatest utilisation of several loads, which it reorders. Only those that may govern are
  /// solved in full.
  double governing(const BiaxialSection& section, std::span<Forces> loads) const {
    // A rough solution errs by less than a hundredth, so a load this far below another is lesser.
    constexpr double clearly_less = 0.97;
    constexpr size_t worth_screening = 6;
    std::optional<Screen> screen;
    if (loads.size() > worth_screening && section.centred()) screen.emplace(*this, section, loads);
    std::vector<double>& estimates = view_.work.estimates;
    estimates.clear();
    double rough = 0, greatest = 0;
    for (const Forces load : loads) {
      const auto solved = loads.first(estimates.size());
      if (screen && screen->spares(load, solved, estimates, clearly_less * rough)) continue;
      loads[estimates.size()] = load;
      estimates.push_back(loads.size() > 1 ? utilisation(section, load, rough_angle) : 1);
      rough = std::max(rough, estimates.back());
    }
    for (size_t k = 0; k < estimates.size(); ++k) {
      if (estimates[k] < clearly_less * rough) continue;
      const double share = utilisation(section, loads[k], exact_angle);
      if (share > greatest || std::isnan(share)) greatest = share;
    }
    return greatest;
  }

  static constexpr double rough_angle = 2e-3;
  static constexpr double exact_angle = 1e-12;

 private:
  /// Bounds a load's utilisation by that of another, scaled to the same axial force. In a centred
  /// section lesser moments then do less harm, and an excess adds at most its own utilisation.
  class Screen {
   public:
    /// Sorts the loads, the likeliest to govern first.
    Screen(const ColumnPoint& at, const BiaxialSection& section, std::span<Forces> loads)
        : per_moment_(at.utilisation(section, {0, 1, 0}, rough_angle)),
          per_lateral_(at.utilisation(section, {0, 0, 1}, rough_angle)) {
      const auto severity = [&](const Forces& load) {
        const double sum = std::abs(load.axial) / section.squash_load() +
                           per_moment_ * std::abs(load.moment) +
                           per_lateral_ * std::abs(load.lateral_moment);
        return std::isnan(sum) ? infinity : sum;
      };
      std::ranges::sort(loads, std::ranges::greater(), severity);
    }

    /// Whether `load` cannot pass one of those `solved`, or stays below `level`.
    bool spares(const Forces& load, std::span<const Forces> solved, std::span<const double> shares,
                double level) const {
      // The sum holds on a convex surface. A strength reduction factor dents it by less than this.
      constexpr double for_dents = 1.5;
      for (size_t k = 0; k < solved.size(); ++k) {
        const Forces& other = solved[k];
        const double scale = load.axial == other.axial ? 1 : load.axial / other.axial;
        if (!(scale > 0)) continue;
        const double excess =
            per_moment_ * at_least(std::abs(load.moment) - scale * std::abs(other.moment), 0) +
            per_lateral_ *
                at_least(std::abs(load.lateral_moment) - scale * std::abs(other.lateral_moment), 0);
        if ((excess == 0 && scale <= 1) || scale * shares[k] + for_dents * excess < level)
          return true;
      }
      return false;
    }

   private:
    double per_moment_, per_lateral_;
  };

  View& view_;
  size_t point_;
  double factor_;
};

namespace detail {

/// The greatest moments about both axes act together, with each extreme of the axial force.
inline double axial_bending(View& view, size_t point) {
  const ColumnPoint at(view, point);
  const BiaxialSection section = at.resistance();
  std::vector<Forces>& loads = view.work.loads;
  loads.clear();
  double unknown = 0;
  at.for_each_combination([&](size_t combination) {
    std::array<std::array<double, 2>, 2> moments{};
    std::array<double, 2> axial{};
    for (size_t side = 0; side < view.sides(); ++side) {
      const ColumnPoint::Diagram diagram = at.diagram(combination, side);
      const double total = view.standard.column_moment(view.section(side, point), diagram.load);
      const double added = total - diagram.load.peak;
      moments[side] = {section.centred() ? total : diagram.extremes[0] + added,
                       -diagram.extremes[1] - added};
      axial = {diagram.greatest_axial, diagram.least_axial};
      unknown += 0 * (diagram.load.axial + total);
    }
    const size_t signs = section.centred() ? 1 : 2;
    for (size_t end = 0; end < (axial[0] == axial[1] ? 1U : 2U); ++end) {
      for (size_t k = 0; k < signs * signs; ++k) {
        loads.push_back({axial[end], moments[0][k % 2], moments[1][k / 2]});
      }
    }
  });
  return std::isnan(unknown) ? unknown : at.governing(section, loads);
}

/// The greatest utilisation along a quarter of the ellipse through two moments.
inline double around_ellipse(const ColumnPoint& at, const BiaxialSection& section, Forces axes) {
  constexpr double step = std::numbers::pi / 8;
  const auto share = [&](double steps) {
    const Forces load{axes.axial, axes.moment * std::cos(steps * step),
                      axes.lateral_moment * std::sin(steps * step)};
    return at.utilisation(section, load, ColumnPoint::exact_angle);
  };
  std::array<double, 5> shares{};
  for (size_t k = 0; k < shares.size(); ++k) shares[k] = share(static_cast<double>(k));
  const double greatest = *std::ranges::max_element(shares);
  // The vertex of the parabola through the greatest inner share and its neighbours.
  const auto best = std::max_element(shares.begin() + 1, shares.end() - 1);
  const double bend = 2 * best[0] - best[-1] - best[1];
  if (!(bend > 0)) return greatest;
  const double shift = std::clamp((best[1] - best[-1]) / (2 * bend), -1.0, 1.0);
  return at_least(share(static_cast<double>(best - shares.begin()) + shift), greatest);
}

/// The minimum moments grow with the axial force, so its greatest value governs.
inline double minimum_moment(View& view, size_t point) {
  const ColumnPoint at(view, point);
  const Standard& standard = view.standard;
  const double axial = view.member.factor(standard.column_force_factor(view.section(0, point))) *
                       view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)[1][point];
  if (!(axial > 0)) return axial;
  const BiaxialSection section = at.resistance();
  std::array<double, 2> moments{};
  for (size_t side = 0; side < view.sides(); ++side) {
    moments[side] = standard.minimum_moment_under(
        view.section(side, point), {.axial = axial, .permanent = at.permanent_load()});
  }
  std::vector<Forces>& loads = view.work.loads;
  loads.clear();
  double greatest = 0;
  for (size_t quadrant = 0; quadrant < (section.centred() ? 1U : 4U); ++quadrant) {
    const Forces axes{axial, quadrant % 2 == 0 ? moments[0] : -moments[0],
                      quadrant < 2 ? moments[1] : -moments[1]};
    if (standard.elliptical_minimum && view.sides() == 2) {
      greatest = at_least(around_ellipse(at, section, axes), greatest);
    } else if (quadrant % 3 == 0) {
      loads.push_back({axial, axes.moment, 0});
      if (view.sides() == 2) loads.push_back({axial, 0, axes.lateral_moment});
    }
  }
  return at_least(greatest, at.governing(section, loads));
}

inline Rule share_of_resistance(double (*share)(View&, size_t)) {
  return {PRUMO_ULTIMATE, [share](View& view, const Result& result) {
            for (size_t i = 0; i < view.count(); ++i) {
              const double unknown =
                  taint(view.section(0, i)) + taint(view.section(view.sides() - 1, i));
              result.demand[i] = std::isnan(unknown) ? unknown : share(view, i);
              result.capacity[i] = 1;
            }
          }};
}

}  // namespace detail

/// The demand is the load's share of the resistance along its ray, and the capacity is 1.
inline Rule axial_bending() {
  Rule rule = detail::share_of_resistance(detail::axial_bending);
  rule.explain = [](View& view, Working& working) {
    if (working.combination == Working::none) return;
    const ColumnPoint at(view, 0);
    working.term("N", at.diagram(working.combination, 0).greatest_axial, "kN");
    for (size_t side = 0; side < view.sides(); ++side) {
      const Section& s = view.section(side, 0);
      const ColumnLoad load = at.diagram(working.combination, side).load;
      working.term(side == 0 ? "M1" : "M1_lateral", load.peak, "kN*m");
      const double total = view.standard.column_moment(s, load);
      working.term(side == 0 ? "M" : "M_lateral", total, "kN*m");
      if (total > load.peak) working.station = Working::none;  // it is of the column as a whole
      working.term(side == 0 ? "lambda" : "lambda_lateral", s.slenderness());
    }
  };
  return rule;
}
inline Rule minimum_moment() { return detail::share_of_resistance(detail::minimum_moment); }

/// `Verdict clause(const Section&, double axial)`, under the greatest ultimate compression.
template <class Clause>
Rule on_compression(Clause clause) {
  return {PRUMO_ULTIMATE, [=](View& view, const Result& result) {
            const double* compression = view.extremes(PRUMO_AXIAL, PRUMO_ULTIMATE)[1];
            fill_sides(view, result, 0, 1, [&](const Section& s, size_t, size_t i) {
              const double axial =
                  view.member.factor(view.standard.column_force_factor(s)) * compression[i];
              const Verdict verdict = clause(s, axial);
              return Verdict{verdict.demand + 0 * axial, verdict.capacity};
            });
          }};
}

/// `Verdict clause(const Section&, const ColumnLoad&)` for each axis and ultimate combination.
template <class Clause>
Rule on_column_load(Clause clause) {
  return {PRUMO_ULTIMATE, [=](View& view, const Result& result) {
            fill_sides(view, result, 0, view.sides(), [&](const Section& s, size_t side, size_t i) {
              const ColumnPoint at(view, i);
              Verdict worst = clause(s, ColumnLoad{});
              at.for_each_combination([&](size_t combination) {
                const ColumnLoad load = at.diagram(combination, side).load;
                const Verdict verdict = clause(s, load);
                worst = worse(worst, {verdict.demand + 0 * load.axial, verdict.capacity});
              });
              return worst;
            });
          }};
}

}  // namespace prumo::concrete
