#pragma once

#include <span>
#include <vector>

#include "host/core/problem/problem.hpp"

namespace prumo::host {

/// The factor that turns independent normal scores into correlated ones.
class Mixing {
 public:
  /// Among `variables`, which ascend. Without `values` it takes the physical correlations.
  Mixing(const std::vector<Correlation>& pairs, const std::vector<size_t>& variables,
         const double* values);

  bool is_possible() const { return is_possible_; }
  /// The correlated score of one variable: its own column of `u`, or a new one in `spare`.
  const double* score(size_t variable, size_t count, const double* u, size_t stride,
                      double* spare) const;
  /// A gradient by the independent scores, as one by the correlated scores.
  std::vector<double> unmix(std::vector<double> gradient) const;

 private:
  std::vector<size_t> involved_;
  std::vector<double> factor_;
  bool is_possible_ = true;
};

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
  const Mixing mixing;
};

}  // namespace prumo::host
