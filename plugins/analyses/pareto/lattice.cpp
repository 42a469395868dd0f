#include "lattice.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/plugin.hpp>

namespace prumo::pareto {
namespace {

/// Levels of each bound. The choice of the next search costs the square of the cells.
constexpr size_t levels_of_one = 1024;
constexpr size_t levels_of_two = 48;
/// Stands for v where no design is known: a little past the worst end of the front.
constexpr double unreached = 1.1;
/// Less than this between the limits of v is the searches' own tolerance.
constexpr double least_gap = 3e-5;
/// Of a level: a design may pass its bound by a constraint's tolerance.
constexpr double overshoot = 0.01;

}  // namespace

Lattice::Lattice(size_t objectives)
    : size_(objectives == 2 ? std::array<size_t, 2>{levels_of_one, 1}
                            : std::array{levels_of_two, levels_of_two}),
      cells_(size_[0] * size_[1], {0, unreached}) {}

// Level i is the bound (i + 1) / size, but the last is none: three objectives may go past their
// ends.
std::array<size_t, 2> Lattice::place_of(const Bounds& bounds) const {
  std::array<size_t, 2> place{};
  for (size_t k = 0; k < 2; ++k) {
    const auto size = static_cast<double>(size_[k]);
    place[k] =
        static_cast<size_t>(std::clamp(std::ceil(bounds[k] * size - overshoot), 1.0, size)) - 1;
  }
  return place;
}

void Lattice::reach(const Bounds& bounds, double value) {
  const auto [row, column] = place_of(bounds);
  for (size_t i = row; i < size_[0]; ++i) {
    for (size_t j = column; j < size_[1]; ++j) at(i, j).most = std::min(at(i, j).most, value);
  }
}

void Lattice::exhaust(const Bounds& bounds) {
  const auto [row, column] = place_of(bounds);
  const double value = at(row, column).most;
  for (size_t i = 0; i <= row; ++i) {
    for (size_t j = 0; j <= column; ++j) at(i, j).least = std::max(at(i, j).least, value);
  }
}

// Were v half way between its limits here: the lesser of the volumes ruled out and gained.
double Lattice::promise(size_t row, size_t column, bool whole) const {
  const double guess = (at(row, column).least + at(row, column).most) / 2;
  double ruled_out = 0;
  for (size_t i = 0; i <= row; ++i) {
    for (size_t j = 0; j <= column; ++j) ruled_out += std::max(guess - at(i, j).least, 0.0);
  }
  if (whole) return ruled_out;
  double gained = 0;
  for (size_t i = row; i < size_[0]; ++i) {
    for (size_t j = column; j < size_[1]; ++j) gained += std::max(at(i, j).most - guess, 0.0);
  }
  return std::min(ruled_out, gained);
}

std::optional<Lattice::Bounds> Lattice::next(bool whole) const {
  const auto level = [&](size_t k, size_t i) {
    return i + 1 < size_[k] ? static_cast<double>(i + 1) / static_cast<double>(size_[k]) : infinity;
  };
  std::optional<Bounds> best;
  double most = 0;
  for (size_t i = 0; i < size_[0]; ++i) {
    for (size_t j = 0; j < size_[1]; ++j) {
      if (at(i, j).most - at(i, j).least <= least_gap) continue;
      const double own = promise(i, j, whole);
      if (own > most) best = {level(0, i), level(1, j)};
      most = std::max(most, own);
    }
  }
  return best;
}

}  // namespace prumo::pareto
