#pragma once

#include <prumo/internal/searching.hpp>
#include <vector>

#include "host/core/run/requirements.hpp"

namespace prumo::host {

struct Milestone {
  uint64_t evaluations;
  double objective;
  double violation;
};

/// The objective, constraints and checks, as an optimizer plugin sees them.
class DesignTask {
 public:
  explicit DesignTask(Problem& problem);

  const prumo_design_problem* raw() {
    raw_.noisy = problem_.is_noisy ? 1 : 0;
    return &raw_;
  }
  /// `x` holds the free variables.
  bool is_feasible(const std::vector<double>& x);

  std::vector<Milestone> history;

 private:
  void evaluate(const prumo_design_batch& batch);
  void evaluate_requirements(const Requirements::Designs& designs, bool preview);
  void evaluate_promising(const prumo_design_batch& batch);
  void differentiate(const double* x, double* values, double* gradients);
  void take_differences(const double* x, double* values, double* gradients);

  Problem& problem_;
  Requirements requirements_;
  std::vector<prumo_variable> variables_;
  internal::SharedLoop objective_loop_;
  internal::SharedLoop requirement_loop_;
  internal::SharedLoop derivative_loop_;
  prumo_design_problem raw_{};
};

}  // namespace prumo::host
