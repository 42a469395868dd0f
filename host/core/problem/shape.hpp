#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <mutex>
#include <prumo/vector_math.hpp>
#include <vector>

namespace prumo::host {

enum class Family {
  normal,
  lognormal,
  gumbel,
  gumbel_min,
  uniform,
  exponential,
  weibull,
  frechet,
  gamma,
  beta
};

/// A distribution less its location and scale, as a function h(u) of a standard normal variable.
class Shape {
 public:
  /// `a` is the coefficient of variation where the family has one shape; beta has `a` and `b`.
  static std::shared_ptr<const Shape> of(Family family, double a = 0, double b = 0);
  Shape(Family family, double a, double b);

  double at(double u) const;
  /// x = location + scale * h(u)
  void transform(size_t count, const double* u, double* x, double location, double scale) const;
  double mean() const { return mean_; }
  /// The coefficients of h on the orthonormal Hermite polynomials from degree 1, of length 1.
  const std::vector<double>& hermite() const;

 private:
  void tabulate() const;
  double look_up(double u) const;

  Family family_;
  double a_;
  double b_;
  double mean_ = 0;
  mutable std::once_flag tabulated_;
  mutable std::once_flag expanded_;
  mutable std::vector<double> table_;
  mutable Approximation middle_;
  mutable std::vector<double> hermite_;
};

}  // namespace prumo::host
