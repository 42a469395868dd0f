#include "moments.hpp"

#include <cmath>
#include <numbers>

namespace prumo::laws {
namespace {

/// More is a slip of units.
constexpr double greatest_cov = 100;
/// Below it a law is normal to five digits, and its own shape cannot be found to as many.
constexpr double least_skewed_cov = 1e-5;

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
  if (cov > greatest_cov)
    return faulty("std", "the coefficient of variation is above 100; check the units");
  if (cov < least_skewed_cov && family != Family::lognormal)
    return {Shape::of(Family::normal), m.mean, m.std, m.mean, m.std};
  auto shape = Shape::of(family, cov);
  const double scale = excess / shape->mean();
  return {std::move(shape), start, scale, m.mean, m.std};
}

}  // namespace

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

}  // namespace prumo::laws
