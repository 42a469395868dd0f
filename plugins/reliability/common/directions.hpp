#pragma once

#include "evaluator.hpp"

/// Points away from a search's path, where it looks for what it has missed.
namespace prumo::reliability {

/// Unit vectors: both ways along each axis, the mirror images of `known`, which may be empty, and
/// some that are scattered. They do not depend on the study's seed, so neither does FORM.
class Directions {
 public:
  Directions(size_t dimension, const Vector& known, size_t scattered);
  /// The mirror images alone.
  explicit Directions(const Vector& known);

  size_t size() const { return axes_ + mirrors() + scattered_.size() / dimension_; }
  void place(size_t index, double radius, Vector& point) const;
  Vector at(size_t index, double radius) const;
  const Vector& evaluate(Evaluator& evaluator, double radius) const;

 private:
  size_t mirrors() const { return known_.empty() ? 0 : dimension_ + 1; }

  size_t dimension_;
  size_t axes_;
  Vector known_;
  Vector scattered_;
};

/// The lowest of the values that are numbers, or 0 if there is none.
size_t lowest(const Vector& g);

/// Where g is symmetric in a variable, a search never moves that variable and may stop on a saddle.
/// Tries points at `radius` that lean along each variable that is idle at `at`; returns the lowest,
/// whose g is NaN if none is idle.
Linearisation perturb_unused_variables(Evaluator& evaluator, const Linearisation& at,
                                       double radius);

/// Differences over a whole standard deviation see steps and ripples as a slope. Tries the point at
/// `radius` that they point to; the evaluator notes it if it fails.
void try_secant_direction(Evaluator& evaluator, const Linearisation& at, double radius);

/// Roughly where the ray from the origin to a failed point first meets the surface.
Vector first_crossing(Evaluator& evaluator, Vector failed);

}  // namespace prumo::reliability
