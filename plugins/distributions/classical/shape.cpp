#include "shape.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <prumo/column.hpp>
#include <prumo/normal.hpp>
#include <prumo/vector_math.hpp>
#include <tuple>
#include <utility>

#include "special.hpp"

namespace prumo::laws {
namespace {

/// Larger batches read h from a table.
constexpr size_t least_tabulated_batch = 64;
/// A table that lasts also pays on the short batches of Markov chains, and sooner still for the
/// gamma, beta and Student quantiles, which take microseconds.
constexpr size_t least_tabulated_lasting_batch = 10;
constexpr size_t least_tabulated_slow_batch = 6;
/// A search makes a new shape at each design if a cov follows it.
constexpr size_t most_shapes_kept = 1000;
/// Past it Phi(-u) underflows, and its asymptotic series is exact to rounding.
constexpr double far_tail = 37;

/// Under it a generalised extreme value law has Gumbel's moments, and its own would cancel.
constexpr double least_gev_shape = 1e-5;
constexpr double endless = std::numeric_limits<double>::infinity();

PRUMO_VECTORISED void stretch(size_t count, const double* u, double* x, double location,
                              double scale) {
  for (size_t i = 0; i < count; ++i) x[i] = location + scale * u[i];
}

double gumbel_at(double u) {
  return u > far_tail ? minus_log_cdf(-u) : -std::log(minus_log_cdf(u));
}

/// Of E^power, with E exponential.
double exponential_power_std(double power) {
  if (power <= -0.5) return endless;
  return std::tgamma(1 + power) *
         std::sqrt(std::expm1(log_gamma(1 + 2 * power) - 2 * log_gamma(1 + power)));
}

}  // namespace

double minus_log_cdf(double u) {
  if (u < -far_tail)
    return u * u / 2 + std::log(-u * std::sqrt(2 * std::numbers::pi)) + 1 / (u * u);
  return u > 0 ? -std::log1p(-normal_cdf(-u)) : -std::log(normal_cdf(u));
}

double Standard::at(double u) const {
  switch (family) {
    case Family::normal:
      return u;
    case Family::lognormal:
      return std::exp(a * u);
    case Family::gumbel:
      return gumbel_at(u);
    case Family::gumbel_min:
      return -gumbel_at(-u);
    case Family::uniform:
      return normal_cdf(u);
    case Family::exponential:
      return minus_log_cdf(-u);
    case Family::weibull:
      return std::pow(minus_log_cdf(-u), a);
    case Family::frechet:
      return std::pow(minus_log_cdf(u), a);
    case Family::gamma:
      return gamma_at(a, u);
    case Family::beta:
      return beta_at(a, b, u);
    case Family::gev:
      return a == 0 ? gumbel_at(u) : std::expm1(a * gumbel_at(u)) / a;
    case Family::student:
      return student_at(a, u);
    case Family::log_student:
      return std::exp(b * student_at(a, u));
  }
  return u;
}

double Standard::mean() const {
  switch (family) {
    case Family::normal:
      return 0;
    case Family::lognormal:
      return std::exp(a * a / 2);
    case Family::gumbel:
      return std::numbers::egamma;
    case Family::gumbel_min:
      return -std::numbers::egamma;
    case Family::uniform:
      return 0.5;
    case Family::exponential:
      return 1;
    case Family::weibull:
    case Family::frechet:
      return a > -1 ? std::tgamma(1 + a) : endless;
    case Family::gamma:
      return a;
    case Family::beta:
      return a / (a + b);
    case Family::gev:
      if (std::abs(a) < least_gev_shape) return std::numbers::egamma;
      return a < 1 ? std::expm1(log_gamma(1 - a)) / a : endless;
    case Family::student:
      return a > 1 ? 0 : endless;
    case Family::log_student:
      return endless;
  }
  return 0;
}

double Standard::std() const {
  constexpr double of_gumbel = std::numbers::pi / (std::numbers::sqrt2 * std::numbers::sqrt3);
  switch (family) {
    case Family::normal:
    case Family::exponential:
      return 1;
    case Family::lognormal:
      return mean() * std::sqrt(std::expm1(a * a));
    case Family::gumbel:
    case Family::gumbel_min:
      return of_gumbel;
    case Family::uniform:
      return 1 / std::sqrt(12);
    case Family::weibull:
    case Family::frechet:
      return exponential_power_std(a);
    case Family::gamma:
      return std::sqrt(a);
    case Family::beta:
      return std::sqrt(a * b / (a + b + 1)) / (a + b);
    case Family::gev:
      return std::abs(a) < least_gev_shape ? of_gumbel : exponential_power_std(-a) / std::abs(a);
    case Family::student:
      return a > 2 ? std::sqrt(a / (a - 2)) : endless;
    case Family::log_student:
      return endless;
  }
  return 1;
}

std::shared_ptr<const Shape> Shape::of(const Standard& law) {
  static std::mutex mutex;
  static std::map<std::tuple<Family, double, double>, std::shared_ptr<const Shape>> known;
  const std::lock_guard lock(mutex);
  if (known.size() > most_shapes_kept) known.clear();
  std::shared_ptr<const Shape>& shape = known[{law.family, law.a, law.b}];
  if (!shape) shape = std::make_shared<Shape>(law);
  return shape;
}

Shape::Shape(const Standard& law) : law_(law) {
  static std::atomic<uint64_t> made{0};
  number_ = ++made;
}

void Shape::transform(size_t count, const double* u, double* x, double location, double scale,
                      bool lasts) const {
  if (law_.family == Family::normal) return stretch(count, u, x, location, scale);
  if (law_.family == Family::lognormal) {
    vector_exp(count, u, x, std::log(scale), law_.a);
    if (location != 0) stretch(count, x, x, location, 1);
    return;
  }
  const bool is_slow = law_.family >= Family::gamma && law_.family != Family::gev;
  const size_t lasting_batch = is_slow ? least_tabulated_slow_batch : least_tabulated_lasting_batch;
  if (count < (lasts ? lasting_batch : least_tabulated_batch)) {
    for (size_t i = 0; i < count; ++i) x[i] = location + scale * at(u[i]);
    return;
  }
  std::call_once(tabulated_, [this] { table_.emplace([this](double z) { return at(z); }); });
  table_->read(count, u, x);
  stretch(count, x, x, location, scale);
}

}  // namespace prumo::laws
