#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <prumo/vector_math.hpp>
#include <vector>

namespace prumo::laws {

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
  /// x = location + scale * h(u). A shape `lasts` unless each design has another.
  void transform(size_t count, const double* u, double* x, double location, double scale,
                 bool lasts = true) const;
  double mean() const { return mean_; }
  /// No other shape of this process has it.
  uint64_t number() const { return number_; }

 private:
  void tabulate() const;
  double look_up(double u) const;

  Family family_;
  double a_;
  double b_;
  double mean_ = 0;
  uint64_t number_;
  mutable std::once_flag tabulated_;
  mutable std::vector<double> table_;
  mutable Approximation middle_;
};

}  // namespace prumo::laws
