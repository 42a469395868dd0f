#pragma once

#include <functional>
#include <prumo/vector_math.hpp>
#include <vector>

namespace prumo::internal {

/// A smooth function of a normal score as a table of quintic pieces, good to ten digits or more.
/// Where the table would be worse, the function itself is called.
class ScoreTable {
 public:
  explicit ScoreTable(std::function<double(double)> exact);
  ScoreTable(const ScoreTable&) = delete;
  ScoreTable& operator=(const ScoreTable&) = delete;

  /// `out` may be `u`.
  void read(size_t count, const double* u, double* out) const {
    vector_approximate(count, u, out, middle_);
  }

 private:
  double look_up(double u) const;

  std::function<double(double)> exact_;
  std::vector<double> pieces_;
  Approximation middle_;
};

}  // namespace prumo::internal
