#pragma once

#include <cmath>
#include <numbers>

#include "inputs.hpp"

namespace prumo::models::rc_column {

/// The main bars of one design or sample. A relaxed count is rounded up, with thinner bars.
struct Cage {
  Cage(const Inputs& in, const ModelCall& call, size_t point)
      : round(in.round),
        width(call[in.width][point]),
        height(call[in.height][point]),
        diameter(call[in.bar][point]),
        inset(call[in.materials.cover][point] + call[in.stirrup][point] + diameter / 2) {
    for (size_t side = 0; side < 2; ++side) {
      const double given = in.counts[side] ? call[*in.counts[side]][point] : 2;
      counts[side] = std::clamp(given, 2.0, most_bars);
      places[side] = std::isnan(given) ? 2 : static_cast<size_t>(std::ceil(counts[side] - slack));
    }
  }

  double count() const { return round ? counts[0] : 2 * (counts[0] + counts[1]) - 4; }
  size_t place_count() const { return round ? places[0] : 2 * (places[0] + places[1]) - 4; }
  double area() const { return count() * bar_area(diameter); }
  double concrete_area() const { return round ? bar_area(height) : width * height; }
  double perimeter(double inside) const {
    return at_least(
        round ? std::numbers::pi * (height - 2 * inside) : 2 * (width + height) - 8 * inside, 0);
  }

  struct Place {
    double offset, depth;  ///< from the left face and from the top one
  };
  Place place(size_t k) const {
    const auto share = [](size_t part, size_t all) {
      return static_cast<double>(part) / static_cast<double>(all);
    };
    if (round) {
      const double radius = height / 2 - inset, angle = 2 * std::numbers::pi * share(k, places[0]);
      return {height / 2 + radius * std::cos(angle), height / 2 - radius * std::sin(angle)};
    }
    // Along the top and down the right side; the second half is the first one turned about.
    const size_t across = places[0] - 1, down = places[1] - 1, step = k % (across + down);
    double x = step < across ? share(step, across) : 1;
    double y = step < across ? 0 : share(step - across, down);
    if (k >= across + down) x = 1 - x, y = 1 - y;
    return {inset + x * (width - 2 * inset), inset + y * (height - 2 * inset)};
  }

  /// The size that the bars need along one side, or the diameter, with a clear `gap` between them.
  double room(size_t side, double gap) const {
    const double pitch = diameter + gap;
    return 2 * inset +
           (round ? pitch / std::sin(std::numbers::pi / counts[0]) : pitch * (counts[side] - 1));
  }

  bool round;
  double width, height, diameter, inset;
  std::array<double, 2> counts{};
  std::array<size_t, 2> places{};
};

}  // namespace prumo::models::rc_column
