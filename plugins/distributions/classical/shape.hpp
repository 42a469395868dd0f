#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <prumo/internal/score_table.hpp>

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
  beta,
  gev,
  student,
  log_student
};

/// -log Phi(u), exact in both tails.
double minus_log_cdf(double u);

/// A distribution less its location and scale, as a function h(u) of a standard normal variable.
struct Standard {
  Family family = Family::normal;
  /// Lognormal: the logarithm's deviation. Weibull and Frechet: the power of an exponential
  /// variable. Student: the degrees of freedom. Else the shape.
  double a = 0;
  double b = 0;  ///< beta's second shape, and the scale of a log-Student's logarithm

  double at(double u) const;
  /// Either may be infinite.
  double mean() const;
  double std() const;
};

/// A standard law with its table, which all variables of that shape share.
class Shape {
 public:
  static std::shared_ptr<const Shape> of(const Standard& law);
  explicit Shape(const Standard& law);

  double at(double u) const { return law_.at(u); }
  /// x = location + scale * h(u). A shape `lasts` unless each design has another.
  void transform(size_t count, const double* u, double* x, double location, double scale,
                 bool lasts = true) const;
  /// No other shape of this process has it.
  uint64_t number() const { return number_; }

 private:
  Standard law_;
  uint64_t number_;
  mutable std::once_flag tabulated_;
  mutable std::optional<internal::ScoreTable> table_;
};

}  // namespace prumo::laws
