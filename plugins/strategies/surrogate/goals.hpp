#pragma once

#include "emulator.hpp"

namespace prumo::surrogate {

/// Fills `count` values at a design, and their rows of slopes by central differences.
void differentiate(std::span<const Variable> variables, const double* x, size_t count,
                   const std::function<void(const Vector& x, double* values)>& fill, double* values,
                   double* gradients);

/// The study's objective and constraints. Those that need a costly model have surrogates too.
class Goals {
 public:
  explicit Goals(const Service& service);
  Goals(const Goals&) = delete;
  Goals& operator=(const Goals&) = delete;

  /// Runs the true model at these designs, and fits the surrogates again. Returns how many were
  /// new.
  size_t run(const Points& designs);
  bool is_fitted() const;

  /// The study's optimizer, on the surrogates shifted by `optimism` standard deviations.
  Optimum minimize(const AddedConstraints& added, const Vector& start, bool refining,
                   double optimism);
  double objective(const Vector& x, double optimism) const;
  bool hold(const Vector& x) const;
  /// Whether no run at this design could change the surrogates by anything that matters.
  bool are_known(const Vector& x) const;

 private:
  void fill(const Vector& x, double optimism, double* values, bool with_constraints) const;

  const Service& service_;
  DesignProblem study_;
  bool learns_objective_;
  bool has_surrogates_;  ///< of the constraints, if not of the objective too
  double optimism_ = 0;
  Scaling scaling_;
  Points designs_;
  std::vector<kriging::GaussianProcess> rows_;  ///< the objective, then each constraint
};

}  // namespace prumo::surrogate
