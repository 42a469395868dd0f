#pragma once

#include <span>
#include <vector>

#include "host/core/problem/problem.hpp"

namespace prumo::host {

/// The standard normal space of a limit state at one design. Any thread may evaluate in it.
class Space {
 public:
  Space(Problem& problem, const LimitState& state, const DesignPoint& point);

  struct Samples {
    size_t count;
    const double* u;  ///< a column for each variable
    bool linear = false;
    const double* z = nullptr;  ///< a column for each process; null for their means
    size_t step = 0;            ///< 0 for the last
  };
  /// Fills a column of `g` for each target of the plan.
  void evaluate(const Plan& plan, const Samples& samples, double* g) const;
  double margin(size_t mode, std::span<const double> u) const;
  /// The variables' values in SI.
  std::vector<double> physical(std::span<const double> u) const;
  size_t dimension() const { return state.plan.random.size(); }

  Problem& problem;
  const LimitState& state;
  const DesignPoint& point;
  const internal::CholeskyFactor factor;
};

}  // namespace prumo::host
