#pragma once

#include <vector>

#include "host/core/problem/problem.hpp"

namespace prumo::host {

/// A scaled constraint holds up to this.
inline constexpr double constraint_tolerance = 1e-6;

/// Infinite where there is a demand and no capacity for it.
double utilisation(double demand, double capacity);

/// The objective and the constraints that need no reliability analysis, scaled for an optimizer:
/// the equalities, the inequalities, then the checks.
class Requirements {
 public:
  explicit Requirements(Problem& problem);

  /// Some designs of a batch: free variable j of design i is x[j * stride + i], and its constraint
  /// k goes to constraints[k * stride + i].
  struct Designs {
    size_t count;
    size_t stride;
    const double* x;
    double* objective;
    double* constraints;
  };

  size_t size() const { return problem_.constraints.size() + checks_.size(); }
  size_t equality_count() const { return equality_count_; }
  bool uses_model() const { return full_.uses_model; }
  /// Whether the objective or a constraint reads a beta or a Pf.
  bool uses_ratings() const { return dearest_ == from_rating; }
  /// The most designs to evaluate in one call.
  size_t chunk() const;
  /// To be minimized. With no array for the constraints it finds the objective alone.
  void evaluate(const Designs& designs) const;
  /// The objective, and only the constraints that need no rating, or if none does, no model. The
  /// rest get 0.
  void preview(const Designs& designs) const;
  /// The most variables to differentiate by in one call; 0 if only whole differences will do.
  size_t most_directions() const;
  /// Fills the columns of `directions` variables from `first` on, as prumo_design_problem has them.
  /// The call with the first variable fills the values too.
  void differentiate(const double* x, size_t first, size_t directions, double* values,
                     double* gradients) const;
  bool hold(const double* constraints, size_t stride) const;
  /// As prumo_design_problem has it.
  double bound(const double* lower, const double* upper) const;

 private:
  void run(const Plan& plan, const Designs& designs, bool is_whole) const;

  Problem& problem_;
  std::vector<double> fixed_;
  std::vector<const Check*> checks_;
  size_t equality_count_ = 0;
  Source dearest_ = from_model;  ///< what a preview does without
  Plan objective_;
  Plan preview_;
  Plan relations_;
  Plan full_;
};

/// Above the tolerance if the constraint is broken; for an equality, below its negative too.
double excess(const Constraint& constraint, double lesser, double greater);

}  // namespace prumo::host
