#include "host/core/problem/distribution.hpp"

#include <cmath>
#include <numbers>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

Marginal faulty(const char* key, const char* fault) {
  const double none = std::nan("");
  return {Shape::of(Family::normal), none, none, none, none, key, fault};
}

Marginal bounded(Family family, const Moments& m) {
  const double range = m.max - m.min;
  if (!(range > 0)) return faulty("min", "min must be below max");
  if (family == Family::uniform) {
    return {Shape::of(family), m.min, range, m.min + range / 2, range / std::sqrt(12)};
  }
  const double place = (m.mean - m.min) / range;
  if (!(place > 0 && place < 1)) return faulty("mean", "the mean must lie between min and max");
  const double sum = place * (1 - place) * range * range / (m.std * m.std) - 1;
  if (!(sum > 0)) {
    return faulty("std",
                  "the spread is too large; std must be below sqrt((mean - min) * (max - mean))");
  }
  return {Shape::of(family, place * sum, (1 - place) * sum), m.min, range, m.mean, m.std};
}

/// For the families that start at 0, or at `min`.
Marginal one_sided(Family family, const Moments& m) {
  const double start = std::isnan(m.min) ? 0 : m.min;
  const double excess = m.mean - start;
  if (!(excess > 0))
    return faulty("mean", "the mean of this distribution must be above 0, or above its min");
  if (family == Family::exponential) return {Shape::of(family), start, excess, m.mean, excess};
  const double cov = start == 0 && !std::isnan(m.cov) ? m.cov : m.std / excess;
  if (cov > 100) return faulty("std", "the coefficient of variation is above 100; check the units");
  if (cov < 1e-5 && family != Family::lognormal)
    return {Shape::of(Family::normal), m.mean, m.std, m.mean, m.std};
  auto shape = Shape::of(family, cov);
  const double scale = excess / shape->mean();
  return {std::move(shape), start, scale, m.mean, m.std};
}

}  // namespace

const std::vector<std::string>& family_names() {
  static const std::vector<std::string> names{"normal",  "lognormal",   "gumbel",  "gumbel-min",
                                              "uniform", "exponential", "weibull", "frechet",
                                              "gamma",   "beta"};
  return names;
}

std::optional<Family> find_family(const std::string& name) {
  const std::string plain = replace_all(replace_all(lower(name), "_", "-"), " ", "-");
  if (plain == "gaussian") return Family::normal;
  if (plain == "log-normal") return Family::lognormal;
  if (plain == "gumbel-max") return Family::gumbel;
  if (plain == "fréchet") return Family::frechet;
  for (size_t i = 0; i < family_names().size(); ++i) {
    if (family_names()[i] == plain) return static_cast<Family>(i);
  }
  return std::nullopt;
}

Marginal make_marginal(Family family, Moments given) {
  if (family == Family::uniform && std::isnan(given.mean)) return bounded(family, given);
  if (!std::isfinite(given.mean)) return faulty("mean", "the mean is not a finite number");
  if (family == Family::exponential) return one_sided(family, given);
  if (given.cov < 0) return faulty("cov", "cov must not be negative");
  if (!std::isnan(given.cov)) given.std = given.cov * std::abs(given.mean);
  if (!(given.std >= 0) || std::isinf(given.std))
    return faulty("std", "std must be finite and not negative");
  const auto linear = [&](Family base, double location, double scale) {
    return Marginal{Shape::of(base), location, scale, given.mean, given.std};
  };
  if (family == Family::normal || given.std == 0)
    return linear(Family::normal, given.mean, given.std);
  if (family == Family::uniform) {
    return linear(family, given.mean - given.std * std::sqrt(3), given.std * std::sqrt(12));
  }
  if (family == Family::gumbel || family == Family::gumbel_min) {
    const double scale = given.std * std::sqrt(6) / std::numbers::pi;
    const double side = family == Family::gumbel ? -1 : 1;
    return linear(family, given.mean + side * std::numbers::egamma * scale, scale);
  }
  return family == Family::beta ? bounded(family, given) : one_sided(family, given);
}

// Mehler's formula: the correlation is a power series in that of the normal scores.
double physical_correlation(const Shape& a, const Shape& b, double normal) {
  const std::vector<double>& first = a.hermite();
  const std::vector<double>& second = b.hermite();
  double sum = 0;
  for (size_t k = first.size(); k-- > 0;) sum = (sum + first[k] * second[k]) * normal;
  return sum;
}

double normal_correlation(const Shape& a, const Shape& b, double physical) {
  double low = -1;
  double high = 1;
  if (physical == 0) return 0;
  if (physical < physical_correlation(a, b, low) - 1e-12 ||
      physical > physical_correlation(a, b, high) + 1e-12) {
    return std::nan("");
  }
  for (int i = 0; i < 54; ++i) {
    const double middle = (low + high) / 2;
    (physical_correlation(a, b, middle) < physical ? low : high) = middle;
  }
  return (low + high) / 2;
}

bool cholesky(std::vector<double>& matrix, size_t order) {
  constexpr double negligible = 1e-12;
  for (size_t i = 0; i < order; ++i) {
    double* row = &matrix[i * order];
    for (size_t j = 0; j <= i; ++j) {
      const double* above = &matrix[j * order];
      double rest = row[j];
      for (size_t k = 0; k < j; ++k) rest -= row[k] * above[k];
      if (j == i) {
        if (!(rest > -negligible)) return false;
        row[j] = rest > negligible ? std::sqrt(rest) : 0;
      } else if (above[j] > 0) {
        row[j] = rest / above[j];
      } else {
        if (!(std::abs(rest) < std::sqrt(negligible))) return false;
        row[j] = 0;
      }
    }
    std::fill(row + i + 1, row + order, 0.0);
  }
  return true;
}

}  // namespace prumo::host
