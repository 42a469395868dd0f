#pragma once

#include <prumo/concrete/rules.hpp>

/// The cracking of a column in service.
namespace prumo::concrete {

/// A column's bars, which carry its forces alone once it has cracked through.
struct Tie {
  Tie(View& view, size_t point) : s(view.section(0, point)), inset(std::min(s.b, s.h) / 2) {
    std::array<double, 2> inertia{}, reach{};
    double count = 0;
    for (const prumo_bars& bars : view.member.bars()) {
      const double area = Column(bars.area)[point];
      if (!(area > 0)) continue;
      const Column offset = bars.offset;
      const std::array arms{std::abs(Column(bars.depth)[point] - s.h / 2),
                            offset ? std::abs(offset[point] - s.b / 2) : 0};
      for (const size_t side : {0, 1}) {
        inertia[side] += area * arms[side] * arms[side];
        reach[side] = std::max(reach[side], s.round ? std::hypot(arms[0], arms[1]) : arms[side]);
      }
      ++count;
    }
    inset = at_least(std::min(s.h / 2 - reach[0], s.b / 2 - reach[1]), least_size);
    spacing = (s.round ? 2 * std::numbers::pi * reach[0] : 4 * (reach[0] + reach[1])) /
              std::max(count, 1.0);
    for (const size_t side : {0, 1})
      per_moment[side] = inertia[side] > 0 ? reach[side] / inertia[side] : 0;
  }

  /// Of the most stretched bar. Tension is positive.
  double stress(double axial, double moment, double lateral_moment) const {
    const double main = per_moment[0] * std::abs(moment);
    const double lateral = per_moment[1] * std::abs(lateral_moment);
    return axial / s.steel() + (s.round ? std::hypot(main, lateral) : main + lateral);
  }
  /// The steel over the concrete within a depth of the faces.
  double ratio_within(double depth) const {
    const double core = at_least(1 - 2 * depth / s.b, 0) * at_least(1 - 2 * depth / s.h, 0);
    return s.steel() / (s.area() * (1 - core));
  }

  const Section& s;
  double inset;        ///< from a face to the axes of the bars
  double spacing = 0;  ///< of the bars round the section, on average
  std::array<double, 2> per_moment{};
};

/// The greatest stress of a column's bars under the combinations of one kind. With `in_tension` it
/// counts only where the axial force is one, and comes in over a hundredth of the cracking force.
inline double bar_stress(View& view, const Tie& tie, uint32_t kind, size_t point, bool in_tension) {
  double greatest = 0;
  view.for_each_station(kind, [&](size_t combination, size_t station) {
    const auto force = [&](uint32_t which) {
      return view.member.effect(which, combination, station)[point];
    };
    const double axial = force(PRUMO_AXIAL);
    const double share = in_tension ? ramp(axial / (tie.s.area() * tie.s.m.fctm), 0, 0.01) : 1;
    const double stress =
        share * tie.stress(axial, force(PRUMO_MOMENT), force(PRUMO_LATERAL_MOMENT));
    if (stress > greatest || std::isnan(stress)) greatest = stress;
  });
  return greatest;
}

}  // namespace prumo::concrete
