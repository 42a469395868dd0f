#pragma once

#include <prumo/internal/searching.hpp>
#include <shared_mutex>

#include "margins.hpp"

namespace prumo::strategies {

using AllMargins = std::vector<std::unique_ptr<Margins>>;

/// The margins of every target as an optimizer sees them, for one search.
class MarginConstraints {
 public:
  MarginConstraints(const Service& service, const AllMargins& targets);

  const AddedConstraints& added() const { return added_; }
  /// The objective, or NaN unless every constraint and margin holds.
  double objective_if_feasible(const std::vector<double>& x);

 private:
  void evaluate(const prumo_design_batch& batch, double* rows);
  void differentiate(const double* x, double* values, double* gradients);
  void remember(const std::vector<Linearisation>& points);

  const Service& service_;
  const AllMargins& targets_;
  std::vector<size_t> first_rows_{0};  ///< of each target, and their end
  bool shares_threads_ = true;
  std::shared_mutex starts_mutex_;
  internal::SharedLoop design_loop_;
  internal::SharedLoop gradient_loop_;
  AddedConstraints added_;
};

}  // namespace prumo::strategies
