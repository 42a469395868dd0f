#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace prumo::search {

/// value + sum slopes[i] * d[columns[i]], for a step d. The columns ascend.
struct SparsePlane {
  double value = 0;
  std::vector<uint32_t> columns{};
  std::vector<double> slopes{};

  double at(const std::vector<double>& step) const {
    double sum = value;
    for (size_t i = 0; i < columns.size(); ++i) sum += slopes[i] * step[columns[i]];
    return sum;
  }
};

/// A step, and the change of the Lagrangian's gradient along it.
struct Secant {
  std::vector<double> step, change;
};

/// A convex quadratic programme that always has a solution: the step d within its limits of least
/// gradient . d + d . B d / 2 + penalty * sum max(0, plane(d)).
struct Subproblem {
  std::vector<double> gradient{};
  /// B is this diagonal after a BFGS update by each secant, with Powell's damping.
  std::vector<double> curvature{};
  std::span<const Secant> secants{};
  std::vector<double> lower{}, upper{};  ///< lower < upper
  std::vector<SparsePlane> planes{};
  double penalty = 1;

  struct Solution {
    std::vector<double> step;
    std::vector<double> multipliers;  ///< by plane, from 0 to the penalty
  };
  /// By Mehrotra's interior-point method, until the mean complementarity is down to `precision`.
  Solution solve(double precision) const;
};

}  // namespace prumo::search
