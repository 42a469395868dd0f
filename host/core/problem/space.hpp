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
  /// Sets the worker's columns of some random variables, from columns of u that lie `stride` apart.
  void set_variables(const std::vector<size_t>& variables, const double* u, size_t stride,
                     size_t count, Worker& worker) const;
  double margin(size_t mode, std::span<const double> u) const;
  /// The variables' values in SI.
  std::vector<double> physical(std::span<const double> u) const;
  /// Whether each variable is its marginal of the score that `factor` gives it. Copulas, random
  /// parameters and held variables make it otherwise.
  bool is_nataf() const { return !has_parents_ && held.empty(); }
  /// Whether a copula or a random parameter ties the variables.
  bool has_parents() const { return has_parents_; }
  size_t dimension() const { return state.plan.random.size(); }

  Problem& problem;
  const LimitState& state;
  const DesignPoint& point;
  const internal::CholeskyFactor factor;
  /// Empty, or for each variable NaN or the score at which it stays, whatever u is.
  std::vector<double> held;

 private:
  size_t place_of(size_t variable) const;
  void set_linear_variables(const std::vector<size_t>& variables, const double* z, size_t stride,
                            size_t count, Worker& worker) const;

  bool has_parents_;
};

}  // namespace prumo::host
