#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

namespace prumo::pareto {

/// What is known of v(e), the least first objective with the others held under bounds e. Objectives
/// are scaled so that the front spans 0 to 1. As v never rises with e, each search narrows it over
/// a whole corner of the lattice of bounds.
class Lattice {
 public:
  /// The second is infinite if there are two objectives.
  using Bounds = std::array<double, 2>;

  explicit Lattice(size_t objectives);

  /// A design with this first objective meets these bounds.
  void reach(const Bounds& bounds, double value);
  /// No design under these bounds does better than those that are known.
  void exhaust(const Bounds& bounds);
  /// The bounds that halve the largest unknown part, or with `whole` that could rule all of it out.
  /// None if nothing is unknown.
  std::optional<Bounds> next(bool whole) const;

 private:
  struct Cell {
    double least, most;
  };
  Cell& at(size_t i, size_t j) { return cells_[i * size_[1] + j]; }
  const Cell& at(size_t i, size_t j) const { return cells_[i * size_[1] + j]; }
  std::array<size_t, 2> place_of(const Bounds& bounds) const;
  double promise(size_t row, size_t column, bool whole) const;

  std::array<size_t, 2> size_;
  std::vector<Cell> cells_;
};

}  // namespace prumo::pareto
