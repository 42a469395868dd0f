#include "shape.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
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

// Large batches read h from a table of quintic pieces, good to ten digits or more.
constexpr double reach = 8.5;
constexpr double pieces_per_unit = 32;
constexpr auto piece_count = static_cast<size_t>(2 * reach * pieces_per_unit);
constexpr size_t terms = 6;
constexpr size_t least_tabulated_batch = 64;
/// A table that lasts also pays on the short batches of Markov chains, and sooner still for the
/// gamma and beta quantiles, which take microseconds.
constexpr size_t least_tabulated_lasting_batch = 10;
constexpr size_t least_tabulated_slow_batch = 6;
constexpr double table_tolerance = 1e-10;
/// A search makes a new shape at each design if a cov follows it.
constexpr size_t most_shapes_kept = 1000;
/// Past it Phi(-u) underflows, and its asymptotic series is exact to rounding.
constexpr double far_tail = 37;

/// -log Phi(u), exact in both tails.
double minus_log_cdf(double u) {
  if (u < -far_tail)
    return u * u / 2 + std::log(-u * std::sqrt(2 * std::numbers::pi)) + 1 / (u * u);
  return u > 0 ? -std::log1p(-normal_cdf(-u)) : -std::log(normal_cdf(u));
}

double horner(const double* c, double t) {
  return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * c[5]))));
}

PRUMO_VECTORISED void stretch(size_t count, const double* u, double* x, double location,
                              double scale) {
  for (size_t i = 0; i < count; ++i) x[i] = location + scale * u[i];
}

/// The polynomial through Chebyshev's nodes: Newton's divided differences, multiplied out.
template <size_t count, class Function>
std::array<double, count> interpolate(const Function& exact, double from, double to) {
  std::array<long double, count> nodes{};
  std::array<long double, count> c{};
  for (size_t j = 0; j < count; ++j) {
    const double node = std::lerp(
        from, to, (1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / count)) / 2);
    nodes[j] = node;
    c[j] = exact(node);
  }
  for (size_t order = 1; order < count; ++order) {
    for (size_t j = count - 1; j >= order; --j)
      c[j] = (c[j] - c[j - 1]) / (nodes[j] - nodes[j - order]);
  }
  for (size_t order = count - 1; order-- > 0;) {
    for (size_t j = order; j + 1 < count; ++j) c[j] -= nodes[order] * c[j + 1];
  }
  std::array<double, count> coefficients{};
  std::ranges::copy(c, coefficients.begin());
  return coefficients;
}

}  // namespace

std::shared_ptr<const Shape> Shape::of(Family family, double a, double b) {
  static std::mutex mutex;
  static std::map<std::tuple<Family, double, double>, std::shared_ptr<const Shape>> known;
  const std::lock_guard lock(mutex);
  if (known.size() > most_shapes_kept) known.clear();
  std::shared_ptr<const Shape>& shape = known[{family, a, b}];
  if (!shape) shape = std::make_shared<Shape>(family, a, b);
  return shape;
}

Shape::Shape(Family family, double a, double b) : family_(family), a_(a), b_(b) {
  static std::atomic<uint64_t> made{0};
  number_ = ++made;
  if (family == Family::lognormal) {
    a_ = std::sqrt(std::log1p(a * a));
    mean_ = std::exp(a_ * a_ / 2);
  } else if (family == Family::weibull || family == Family::frechet) {
    a_ = exponential_power(a, family == Family::weibull);
    mean_ = std::tgamma(1 + a_);
  } else if (family == Family::gamma) {
    mean_ = a_ = 1 / (a * a);
  }
}

double Shape::at(double u) const {
  switch (family_) {
    case Family::normal:
      return u;
    case Family::lognormal:
      return std::exp(a_ * u);
    case Family::gumbel:
      return u > far_tail ? minus_log_cdf(-u) : -std::log(minus_log_cdf(u));
    case Family::gumbel_min:
      return u < -far_tail ? -minus_log_cdf(u) : std::log(minus_log_cdf(-u));
    case Family::uniform:
      return normal_cdf(u);
    case Family::exponential:
      return minus_log_cdf(-u);
    case Family::weibull:
      return std::pow(minus_log_cdf(-u), a_);
    case Family::frechet:
      return std::pow(minus_log_cdf(u), a_);
    case Family::gamma:
      return gamma_at(a_, u);
    case Family::beta:
      return beta_at(a_, b_, u);
  }
  return u;
}

void Shape::tabulate() const {
  table_.assign(piece_count * terms, 0);
  for (size_t piece = 0; piece < piece_count; ++piece) {
    const auto exact = [&](double t) {
      return at((static_cast<double>(piece) + t) / pieces_per_unit - reach);
    };
    double* c = &table_[piece * terms];
    std::ranges::copy(interpolate<terms>(exact, 0, 1), c);
    // The error is greatest at the ends. A piece that misses is left to the exact function.
    if (!(std::abs(c[0] - exact(0)) <= table_tolerance * (std::abs(c[0]) + std::abs(c[1]))))
      c[0] = std::nan("");
  }
  // Nearly all samples lie in the middle, where one polynomial needs no look-up and so vectorises.
  middle_.beyond = [this](double u) { return look_up(u); };
  for (const double half : {3.0, 2.0}) {
    middle_.coefficients =
        interpolate<Approximation::terms>([&](double u) { return at(u); }, -half, half);
    middle_.reach = half;
    bool is_exact = true;
    for (double u = -0.9999 * half; u < half; u += 0.9999 * half / 16) {
      double found = 0;
      vector_approximate(1, &u, &found, middle_);
      is_exact = is_exact &&
                 std::abs(found - at(u)) <= table_tolerance * std::abs(at(u + 0.5) - at(u - 0.5));
    }
    if (is_exact) return;
  }
  middle_.reach = 0;
}

double Shape::look_up(double u) const {
  const double place = (u + reach) * pieces_per_unit;
  if (!(place >= 0 && place < piece_count)) return at(u);
  const auto piece = static_cast<int>(place);
  const double h = horner(&table_[static_cast<size_t>(piece) * terms], place - piece);
  return std::isnan(h) ? at(u) : h;
}

void Shape::transform(size_t count, const double* u, double* x, double location, double scale,
                      bool lasts) const {
  if (family_ == Family::normal) return stretch(count, u, x, location, scale);
  if (family_ == Family::lognormal) {
    vector_exp(count, u, x, std::log(scale), a_);
    if (location != 0) stretch(count, x, x, location, 1);
    return;
  }
  const bool is_slow = family_ == Family::gamma || family_ == Family::beta;
  const size_t lasting_batch = is_slow ? least_tabulated_slow_batch : least_tabulated_lasting_batch;
  if (count < (lasts ? lasting_batch : least_tabulated_batch)) {
    for (size_t i = 0; i < count; ++i) x[i] = location + scale * at(u[i]);
    return;
  }
  std::call_once(tabulated_, [this] { tabulate(); });
  vector_approximate(count, u, x, middle_);
  stretch(count, x, x, location, scale);
}

}  // namespace prumo::laws
