#pragma once

#include <prumo/abi.h>

#include <cmath>
#include <numeric>
#include <prumo/normal.hpp>
#include <prumo/plugin.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace prumo {

inline double length_of(std::span<const double> vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

/// What a reliability method has answered: a copy of a prumo_rating.
struct Estimate {
  Estimate() = default;
  Estimate(const prumo_rating& raw, size_t dimension)
      : converged(raw.converged != 0),
        beta(raw.beta),
        pf(raw.pf),
        cov(raw.cov),
        pf_lower(raw.pf_lower),
        pf_upper(raw.pf_upper),
        performance(raw.performance),
        evaluations(raw.evaluations),
        invalid(raw.invalid),
        gradient(copy(raw.gradient, dimension)),
        curve(copy(raw.curve, raw.curve_count)),
        curve_lower(copy(raw.curve_lower, raw.curve_count)),
        curve_upper(copy(raw.curve_upper, raw.curve_count)) {
    for (size_t i = 0; i < raw.point_count && raw.points != nullptr; ++i)
      points.push_back(copy(raw.points + i * dimension, dimension));
    for (const prumo_figure& figure : std::span(raw.figures, raw.figure_count))
      figures.emplace_back(figure.name != nullptr ? figure.name : "", figure.value);
    for (const char* warning : std::span(raw.warnings, raw.warning_count))
      warnings.emplace_back(warning != nullptr ? warning : "");
  }

  /// The nearest design point, or nothing.
  std::vector<double> point() const { return points.empty() ? std::vector<double>() : points[0]; }
  /// The length of the gradient, or NaN.
  double slope() const {
    const double length = length_of(gradient);
    return length > 0 && std::isfinite(length) ? length : not_a_number;
  }
  bool saw_no_failure() const { return std::isnan(pf) && pf_upper > 0; }
  /// Beta, or the infinity that stands for it when no sample failed or all did.
  double rank() const {
    if (!std::isnan(beta)) return beta;
    if (saw_no_failure()) return infinity;
    return pf == 1 ? -infinity : not_a_number;
  }
  /// The standard error of a sampled beta, else 0.
  double beta_error() const {
    const double error = cov * pf / normal_pdf(beta);
    return error > 0 && std::isfinite(error) ? error : 0;
  }
  /// NaN if the method gives no such figure.
  double figure(const std::string& name) const {
    for (const auto& [own, value] : figures) {
      if (own == name) return value;
    }
    return not_a_number;
  }

  bool converged = false;
  double beta = not_a_number;
  double pf = not_a_number;
  double cov = not_a_number;
  double pf_lower = not_a_number;
  double pf_upper = not_a_number;
  double performance = not_a_number;
  uint64_t evaluations = 0;
  uint64_t invalid = 0;
  std::vector<std::vector<double>> points;
  std::vector<double> gradient;
  std::vector<std::pair<std::string, double>> figures;
  std::vector<double> curve;
  std::vector<double> curve_lower;
  std::vector<double> curve_upper;
  std::vector<std::string> warnings;

 private:
  static std::vector<double> copy(const double* values, size_t count) {
    return values != nullptr ? std::vector(values, values + count) : std::vector<double>();
  }
};

}  // namespace prumo
