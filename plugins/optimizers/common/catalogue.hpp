#pragma once

#include <span>

#include "axis.hpp"

namespace prumo::search {

/// The properties of a catalogue variable's rows. Rows that follow each other in a table of
/// sections have about the same mass and little else in common, so a search goes by these.
class Catalogue {
 public:
  Catalogue(size_t variable, std::vector<std::vector<double>> columns);

  size_t variable() const { return variable_; }
  size_t size() const { return columns_.empty() ? 0 : columns_.front().size(); }
  /// Whether every property rises or falls with the row, so that it is an ordinary grid.
  bool is_ordered() const;

  /// The other rows that are most like this one, the nearest first.
  std::vector<size_t> nearest(size_t row, size_t count) const;
  /// For each property, the rows that give the most of it for their cost, as in a designer's table
  /// of economic sections: up to `count` that give more than this row, and as many that give less.
  std::vector<size_t> economic(size_t row, std::span<const double> costs, size_t count) const;

 private:
  size_t variable_;
  /// Logarithms where all are positive, in units of their standard deviation.
  std::vector<std::vector<double>> columns_;
};

/// Those of the problem's catalogues that are no ordinary grids.
std::vector<Catalogue> read_catalogues(const Host& host, const DesignProblem& problem);

}  // namespace prumo::search
