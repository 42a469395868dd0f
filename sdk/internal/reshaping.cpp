#include <algorithm>
#include <cmath>
#include <numbers>
#include <prumo/internal/reshaping.hpp>
#include <prumo/normal.hpp>

namespace prumo::internal {
namespace {

constexpr double boundless = std::numeric_limits<double>::infinity();
/// Past this score a tail's probability underflows.
constexpr double last_score = 37;
/// Halvings that narrow that range to a double's rounding.
constexpr int halvings = 58;
/// A jump this near to a bound is the bound.
constexpr double same_score = 1e-9;
/// A shorter batch is not worth building a table for.
constexpr size_t least_batch_for_table = 10;

/// A value is hidden where values this many times as likely lie on both its sides.
constexpr double hiding_ratio = 10;

struct Atom {
  double score;  ///< one that gives its value
  double weight;
};

std::vector<Atom> atoms_of(std::span<const double> jumps) {
  std::vector<Atom> atoms;
  for (size_t i = 0; i <= jumps.size(); ++i) {
    const double from = i > 0 ? jumps[i - 1] : -boundless;
    const double to = i < jumps.size() ? jumps[i] : boundless;
    atoms.push_back({(std::max(from, -last_score) + std::min(to, last_score)) / 2,
                     probability_between(from, to)});
  }
  std::erase_if(atoms, [](const Atom& atom) { return !(atom.weight > 0); });
  return atoms;
}

/// The logarithm of a probability, given its complement too.
double log_of(double p, double complement) {
  return p < 0.5 ? std::log(p) : std::log1p(-complement);
}

double score_from(double p, double complement) {
  return p < complement ? normal_quantile(p) : -normal_quantile(complement);
}

/// Solves ln Phi(z) = logarithm where Phi underflows, by its asymptotic series.
double remote_score(double logarithm) {
  double square = -2 * logarithm;
  for (int i = 0; i < 5; ++i)
    square = -2 * logarithm - std::log(2 * std::numbers::pi * square) - 2 / square;
  return -std::sqrt(square);
}

}  // namespace

double score_of(const Quantile& at, double x) {
  double low = -last_score;
  double high = last_score;
  if (at(low) >= x) return -boundless;
  if (at(high) < x) return boundless;
  for (int i = 0; i < halvings; ++i) {
    const double middle = (low + high) / 2;
    (at(middle) >= x ? high : low) = middle;
  }
  return high;
}

double probability_between(double lower, double upper) {
  return lower > -upper ? normal_cdf(-lower) - normal_cdf(-upper)
                        : normal_cdf(upper) - normal_cdf(lower);
}

// The secant method, which needs one step where the mean only moves or scales the law.
double mean_for_fractile(const std::function<double(double)>& fractile_at, double nominal) {
  constexpr int most_steps = 200;
  constexpr double tolerance = 1e-13;
  double mean = nominal;
  double miss = fractile_at(mean) - nominal;
  const double size = std::abs(nominal) + std::abs(miss);
  double step = -miss;
  for (int i = 0; i < most_steps && std::abs(miss) > tolerance * size; ++i) {
    const double next = fractile_at(mean + step) - nominal;
    if (!(std::abs(next) < std::abs(miss))) {
      step /= 2;
      continue;
    }
    mean += step;
    step *= next / (miss - next);
    miss = next;
  }
  // A law's own arithmetic may be coarser than the tolerance.
  return std::abs(miss) <= std::sqrt(tolerance) * size ? mean : std::nan("");
}

void Steps::transform(size_t count, const double* u, double* x) const {
  for (size_t i = 0; i < count; ++i) {
    const auto step = static_cast<size_t>(std::ranges::lower_bound(jumps, u[i]) - jumps.begin());
    x[i] = std::isnan(u[i]) ? u[i] : values[step];
  }
}

Steps with_rare_values_last(const Quantile& at, std::span<const double> jumps) {
  std::vector<Atom> atoms = atoms_of(jumps);
  const auto likeliest = std::ranges::max_element(atoms, {}, &Atom::weight);
  const auto hides_one = [](auto first, auto last) {
    for (double outer = 0; first != last; outer = std::max(outer, first++->weight)) {
      if (outer > hiding_ratio * first->weight) return true;
    }
    return false;
  };
  if (!hides_one(atoms.begin(), likeliest) &&
      !hides_one(atoms.rbegin(), std::make_reverse_iterator(likeliest)))
    return {};
  std::ranges::stable_sort(atoms, std::greater(), &Atom::weight);
  Steps steps{std::vector<double>(atoms.size() - 1), {}};
  double above = 0;
  for (size_t i = atoms.size(); i-- > 1;)
    steps.jumps[i - 1] = -normal_quantile(above += atoms[i].weight);
  for (const Atom& atom : atoms) steps.values.push_back(at(atom.score));
  return steps;
}

ReshapedLaw::ReshapedLaw(Transform parent, std::span<const double> jumps, const Reshaping& how,
                         bool lasts)
    : parent_(std::move(parent)), how_(how), lasts_(lasts) {
  const auto at = [this](double u) { return parent_(1, &u, &u), u; };
  const auto mirrored = [&](double u) { return -at(-u); };
  lower_ = how.min == -boundless ? how.min : score_of(at, how.min);
  upper_ = how.max == boundless ? how.max : -score_of(mirrored, -how.max);
  below_ = normal_cdf(lower_);
  above_ = normal_cdf(-upper_);
  kept_ = upper_ - lower_ > same_score ? probability_between(lower_, upper_) : 0;
  // A continuous law that ends at a bound only seems to reach it, by rounding.
  const bool is_at_end = (std::isfinite(lower_) && at(last_score) <= how.min) ||
                         (std::isfinite(upper_) && at(-last_score) >= how.max);
  if (is_at_end && jumps.empty()) kept_ = 0;
  for (const double jump : jumps) {
    if (jump > lower_ + same_score && jump < upper_ - same_score) jumps_.push_back(own_score(jump));
  }
}

// The largest of n has the distribution function F^n. Both tails are carried, to keep their digits.
double ReshapedLaw::parent_score(double u) const {
  const double side = how_.takes_smallest ? -1 : 1;
  double p = normal_cdf(side * u);
  double q = normal_cdf(-side * u);
  double logarithm = -u * u / 2;
  if (how_.periods != 1 && p > 0) {
    logarithm = log_of(p, q) / how_.periods;
    p = std::exp(logarithm);
    q = -std::expm1(logarithm);
  }
  if (how_.takes_smallest) std::swap(p, q);
  p = below_ + p * kept_;
  q = above_ + q * kept_;
  if (std::min(p, q) < std::numeric_limits<double>::min()) {
    const double remote = std::min(remote_score(std::min(logarithm, -1.0)), -last_score);
    return p < q ? remote : -remote;
  }
  return std::clamp(score_from(p, q), lower_, upper_);
}

double ReshapedLaw::own_score(double z) const {
  double p = probability_between(lower_, z) / kept_;
  double q = probability_between(z, upper_) / kept_;
  if (how_.takes_smallest) std::swap(p, q);
  const double logarithm = log_of(p, q) * how_.periods;
  const double u = score_from(std::exp(logarithm), -std::expm1(logarithm));
  return how_.takes_smallest ? -u : u;
}

void ReshapedLaw::transform(size_t count, const double* u, double* x) const {
  if (lasts_ && count >= least_batch_for_table) {
    std::call_once(tabulated_, [this] {
      table_ = std::make_unique<ScoreTable>([this](double at) { return parent_score(at); });
    });
    table_->read(count, u, x);
  } else {
    for (size_t i = 0; i < count; ++i) x[i] = parent_score(u[i]);
  }
  parent_(count, x, x);
  for (size_t i = 0; i < count; ++i) x[i] = std::clamp(x[i], how_.min, how_.max);
}

std::pair<double, double> ReshapedLaw::moments(double parent_mean, double parent_std) const {
  // The trapezoid rule is exact to rounding on a smooth law, and to four digits on one with kinks.
  constexpr int steps_per_unit = 10;
  constexpr int reach = 14;
  std::vector<std::pair<double, double>> points;  // a score, then its value, and its weight
  if (!jumps_.empty()) {
    for (const Atom& atom : atoms_of(jumps_)) points.emplace_back(atom.score, atom.weight);
  }
  for (int i = -reach * steps_per_unit; i <= reach * steps_per_unit && jumps_.empty(); ++i) {
    const double u = static_cast<double>(i) / steps_per_unit;
    points.emplace_back(u, normal_pdf(u) / steps_per_unit);
  }
  double mean = 0;
  double variance = 0;
  for (auto& [x, weight] : points) {
    transform(1, &x, &x);
    mean += weight * x;
  }
  for (const auto& [x, weight] : points) variance += weight * (x - mean) * (x - mean);
  // A tail that outweighs the normal density's fall has no such moment.
  const auto grows_outwards = [&](int power) {
    const auto term = [&](size_t i) {
      return points[i].second * std::pow(std::abs(points[i].first), power);
    };
    const size_t last = points.size() - 1;
    constexpr double level = 0.9;
    return jumps_.empty() && !(term(0) <= level * term(1) && term(last) <= level * term(last - 1));
  };
  return {std::isinf(parent_mean) && grows_outwards(1) ? boundless : mean,
          std::isinf(parent_std) && grows_outwards(2) ? boundless : std::sqrt(variance)};
}

}  // namespace prumo::internal
