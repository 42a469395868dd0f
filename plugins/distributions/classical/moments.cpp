#include "moments.hpp"

#include <numbers>

#include "special.hpp"

namespace prumo::laws {
namespace {

/// More is a slip of units.
constexpr double greatest_cov = 100;
/// Below it a law is normal to five digits, and its own shape cannot be found to as many.
constexpr double least_skewed_cov = 1e-5;

Placement faulty(const char* key, const char* fault) {
  return {{}, std::nan(""), std::nan(""), key, fault};
}

double deviation_of(const Given& m) { return std::isnan(m.cov) ? m.std : m.cov * std::abs(m.mean); }

Placement bounded(Family family, const Given& m) {
  const double range = m.max - m.min;
  if (!(range > 0)) return faulty("min", "min must be below max");
  if (family == Family::uniform) return {{family}, m.min, range};
  const double place = (m.mean - m.min) / range;
  if (!(place > 0 && place < 1)) return faulty("mean", "the mean must lie between min and max");
  const double std = deviation_of(m);
  const double sum = place * (1 - place) * range * range / (std * std) - 1;
  if (!(sum > 0)) {
    return faulty("std",
                  "the spread is too large; std must be below sqrt((mean - min) * (max - mean))");
  }
  return {{family, place * sum, (1 - place) * sum}, m.min, range};
}

/// For the families that start at 0, or at `min`.
Placement one_sided(Family family, const Given& m) {
  const double start = std::isnan(m.min) ? 0 : m.min;
  const double excess = m.mean - start;
  if (!(excess > 0))
    return faulty("mean", "the mean of this distribution must be above 0, or above its min");
  if (family == Family::exponential) return {{family}, start, excess};
  const double cov = start == 0 && !std::isnan(m.cov) ? m.cov : deviation_of(m) / excess;
  if (cov > greatest_cov)
    return faulty("std", "the coefficient of variation is above 100; check the units");
  if (cov < least_skewed_cov && family != Family::lognormal) return {{}, m.mean, deviation_of(m)};
  const Standard standard{family, family == Family::lognormal ? std::sqrt(std::log1p(cov * cov))
                                  : family == Family::gamma
                                      ? 1 / (cov * cov)
                                      : exponential_power(cov, family == Family::weibull)};
  return {standard, start, excess / standard.mean()};
}

}  // namespace

Placement by_moments(Family family, const Given& given) {
  if (!std::isfinite(given.mean)) return faulty("mean", "the mean is not a finite number");
  if (family == Family::exponential) return one_sided(family, given);
  if (given.cov < 0) return faulty("cov", "cov must not be negative");
  const double std = deviation_of(given);
  if (!(std >= 0) || std::isinf(std)) return faulty("std", "std must be finite and not negative");
  if (family == Family::normal || std == 0) return {{}, given.mean, std};
  if (family == Family::uniform)
    return {{family}, given.mean - std * std::sqrt(3), std * std::sqrt(12)};
  if (family == Family::gumbel || family == Family::gumbel_min) {
    const double scale = std * std::sqrt(6) / std::numbers::pi;
    return {{family}, given.mean - Standard{family}.mean() * scale, scale};
  }
  if (family == Family::gev) {
    if (!(given.shape < 0.5))
      return faulty("shape", "from a shape of 0.5 on there is no std; give location and scale");
    const Standard standard{family, given.shape};
    const double scale = std / standard.std();
    return {standard, given.mean - standard.mean() * scale, scale};
  }
  return family == Family::beta ? bounded(family, given) : one_sided(family, given);
}

Placement by_own_parameters(Family family, const Given& given) {
  const std::pair<const char*, double> positive[] = {
      {"scale", given.scale},     {"shape", family == Family::gev ? 1 : given.shape},
      {"log_std", given.log_std}, {"log_scale", given.log_scale},
      {"alpha", given.alpha},     {"beta", given.beta},
      {"degrees", given.degrees}};
  for (const auto& [key, value] : positive) {
    if (value <= 0 || std::isinf(value)) return faulty(key, "it must be above 0");
  }
  const double start = std::isnan(given.min) ? 0 : given.min;
  if (given.median <= start) return faulty("median", "the median must be above 0, or above min");
  switch (family) {
    case Family::lognormal:
      return {{family, given.log_std}, start, given.median - start};
    case Family::log_student:
      return {{family, given.degrees, given.log_scale}, 0, given.median};
    case Family::exponential:
      return {{family}, start, given.scale};
    case Family::weibull:
    case Family::frechet:
      return {{family, (family == Family::weibull ? 1 : -1) / given.shape}, start, given.scale};
    case Family::gamma:
      return {{family, given.shape}, start, given.scale};
    case Family::uniform:
      return bounded(family, given);
    case Family::beta:
      if (!(given.max > given.min)) return faulty("min", "min must be below max");
      return {{family, given.alpha, given.beta}, given.min, given.max - given.min};
    case Family::gev:
      return {{family, given.shape}, given.location, given.scale};
    case Family::student:
      return {{family, given.degrees}, given.location, given.scale};
    default:
      return {{family}, given.location, given.scale};
  }
}

// Moments that were given stay as they are, to the last digit.
Marginal::Marginal(const Placement& placement, const Given& given)
    : Placement(placement),
      shape(Shape::of(standard)),
      mean(std::isnan(given.mean) ? location + scale * standard.mean() : given.mean),
      std(std::isnan(deviation_of(given)) ? scale * standard.std() : deviation_of(given)) {}

}  // namespace prumo::laws
