// The values before the first reading are normal, and the residuals are linear in them, so they
// integrate out exactly (Ljung and Box, 1979). The mean and the variance are profiled out too.
#include <nlopt.h>

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <memory>
#include <numbers>
#include <numeric>
#include <prumo/internal/cholesky.hpp>
#include <prumo/internal/format.hpp>
#include <prumo/random.hpp>

#include "arma.hpp"
#include "special.hpp"

namespace prumo::laws {
namespace {

using Numbers = std::vector<double>;

constexpr double most_partial_correlation = 0.9999;
constexpr double impossible = 1e12;
/// The search in partial correlations: its first step, its last, and its budget from one start.
constexpr double first_step = 0.15;
constexpr double last_step = 1e-8;
constexpr int most_evaluations = 5000;
/// Scattered starts lie this near to 0, away from the edge where the likelihood is flat.
constexpr double start_range = 0.8;
/// A pure autoregression has one peak, and past these sizes a start takes seconds.
constexpr size_t few_starts = 2;
constexpr size_t many_starts = 8;
constexpr size_t long_history = 20'000;
constexpr size_t high_order = 10;
/// A later start must lower the deviance by more than rounding to count.
constexpr double least_gain = 1e-6;

/// Partial correlations within (-1, 1) give every stationary autoregression, and no other.
Numbers from_partial_correlations(const double* partial, size_t order, double sign) {
  Numbers weights;
  for (size_t k = 0; k < order; ++k) {
    const Numbers lower = weights;
    for (size_t j = 0; j < k; ++j) weights[j] -= partial[k] * lower[k - 1 - j];
    weights.push_back(partial[k]);
  }
  for (double& weight : weights) weight *= sign;
  return weights;
}

class Likelihood {
 public:
  Likelihood(Numbers readings, size_t p, size_t q)
      : y_(std::move(readings)), p_(p), q_(q), columns_(p + q + 2) {}

  /// Twice the negative log-likelihood, less its constant.
  double deviance(const double* partial) {
    arma = Arma(from_partial_correlations(partial, p_, 1),
                from_partial_correlations(partial + p_, q_, -1));
    if (!arma.is_stationary()) return impossible;
    const size_t starts = p_ + q_;
    const size_t order = starts + 2;
    for (size_t c = 0; c < order; ++c) filter(c);
    factor_.assign(order * order, 0);
    for (size_t i = 0; i < order; ++i) {
      for (size_t j = 0; j <= i; ++j) {
        const double prior = i == j && i < starts ? 1 : 0;
        factor_[i * order + j] =
            std::inner_product(columns_[i].begin(), columns_[i].end(), columns_[j].begin(), prior);
      }
    }
    if (!internal::cholesky(factor_, order) || !(factor_.back() > 0)) return impossible;
    variance = factor_.back() * factor_.back() / static_cast<double>(y_.size());
    double value = static_cast<double>(y_.size()) * std::log(variance);
    for (size_t i = 0; i < starts; ++i) value += 2 * std::log(factor_[i * order + i]);
    return std::isfinite(value) ? value : impossible;
  }

  /// Of the latest model; sets `mean`.
  Numbers residuals() {
    const size_t order = columns_.size();
    Numbers weights(order - 1);
    Numbers rest = columns_.back();
    for (size_t j = order - 1; j-- > 0;) {
      double sum = factor_[(order - 1) * order + j];
      for (size_t i = j + 1; i < order - 1; ++i) sum -= factor_[i * order + j] * weights[i];
      weights[j] = factor_[j * order + j] > 0 ? sum / factor_[j * order + j] : 0;
      for (size_t t = 0; t < rest.size(); ++t) rest[t] -= weights[j] * columns_[j][t];
    }
    mean = weights.back();
    return rest;
  }

  Arma arma;
  double variance = 0;
  double mean = 0;

 private:
  /// The residuals that one unit of a starting value, of the mean or of the readings leaves.
  void filter(size_t column) {
    const size_t starts = p_ + q_;
    const auto start = [&](size_t row) {
      return column < starts ? arma.start_factor[row * starts + column] / arma.innovation_std : 0;
    };
    const auto input = [&](size_t t) { return column < starts ? 0 : column == starts ? 1 : y_[t]; };
    Numbers& e = columns_[column];
    e.resize(y_.size());
    for (size_t t = 0; t < e.size(); ++t) {
      double value = input(t);
      for (size_t i = 1; i <= p_; ++i)
        value -= arma.ar[i - 1] * (t >= i ? input(t - i) : start(i - t - 1));
      for (size_t j = 1; j <= q_; ++j)
        value -= arma.ma[j - 1] * (t >= j ? e[t - j] : start(p_ + j - t - 1));
      e[t] = std::abs(value) < 1e-100 ? 0 : value;  // subnormal numbers are slow
    }
  }

  Numbers y_;
  size_t p_;
  size_t q_;
  std::vector<Numbers> columns_;
  Numbers factor_;
};

/// The likelihood of a mixed model often has several peaks.
Numbers best_partial_correlations(Likelihood& likelihood, size_t p, size_t q, size_t count,
                                  const std::function<void()>& check_stop) {
  Numbers best(p + q);
  if (best.empty()) return best;
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> search(
      nlopt_create(best.size() > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_SBPLX,
                   static_cast<unsigned>(best.size())),
      &nlopt_destroy);
  nlopt_set_min_objective(
      search.get(),
      [](unsigned, const double* x, double*, void* self) {
        return static_cast<Likelihood*>(self)->deviance(x);
      },
      &likelihood);
  nlopt_set_lower_bounds1(search.get(), -most_partial_correlation);
  nlopt_set_upper_bounds1(search.get(), most_partial_correlation);
  nlopt_set_initial_step1(search.get(), first_step);
  nlopt_set_xtol_abs1(search.get(), last_step);
  nlopt_set_maxeval(search.get(), most_evaluations);
  const size_t starts =
      q == 0 || count > long_history || p + q > high_order ? few_starts : many_starts;
  Random random({0, 0});
  double least = impossible;
  for (size_t start = 0; start < starts; ++start) {
    check_stop();
    Numbers x(best.size());
    for (double& value : x) value = start == 0 ? 0 : start_range * (2 * random.uniform() - 1);
    double found = impossible;
    nlopt_optimize(search.get(), x.data(), &found);
    if (found < least - least_gain) std::tie(least, best) = std::pair(found, x);
  }
  return best;
}

/// The least radius by which the autoregression's roots can be divided and stay inside the circle.
double largest_root(const Numbers& ar) {
  constexpr double tolerance = 1e-9;
  const auto side = [&](double radius) {
    Numbers scaled = ar;
    for (size_t i = 0; i < scaled.size(); ++i) scaled[i] /= std::pow(radius, i + 1);
    return radius == 0 || autocovariances(scaled, {}, 1).empty() ? -1.0 : 1.0;
  };
  const auto is_narrow = [](double low, double high) { return high - low <= tolerance; };
  return ar.empty() ? 0 : boost::math::tools::bisect(side, 0.0, 1.0, is_narrow).second;
}

void test_residuals(Numbers e, ArmaFit& fit) {
  const auto n = static_cast<double>(e.size());
  const double centre = std::accumulate(e.begin(), e.end(), 0.0) / n;
  for (double& value : e) value -= centre;
  const auto moment = [&](int power) {
    return std::accumulate(e.begin(), e.end(), 0.0,
                           [&](double sum, double value) { return sum + std::pow(value, power); }) /
           n;
  };
  const double variance = moment(2);
  const size_t fitted = fit.arma.ar.size() + fit.arma.ma.size();
  fit.lags = std::max(std::min<size_t>(24, e.size() / 5), fitted + 3);
  for (size_t lag = 1; lag <= fit.lags; ++lag) {
    const double r =
        std::inner_product(e.begin() + static_cast<ptrdiff_t>(lag), e.end(), e.begin(), 0.0) /
        (n * variance);
    fit.ljung_box += n * (n + 2) * r * r / (n - static_cast<double>(lag));
  }
  fit.ljung_box_p = chi_square_tail(fit.ljung_box, static_cast<double>(fit.lags - fitted));
  fit.skewness = moment(3) / std::pow(variance, 1.5);
  const double kurtosis = moment(4) / (variance * variance) - 3;
  fit.normality_p =
      chi_square_tail(n / 6 * (fit.skewness * fit.skewness + kurtosis * kurtosis / 4), 2);
  if (fit.ljung_box_p < 0.05) {
    fit.warnings.push_back(
        fmt::format("the residuals are still correlated (Ljung-Box p = {:.2g}); try a higher order",
                    fit.ljung_box_p));
  }
  if (fit.normality_p < 0.01) {
    fit.warnings.push_back(
        fmt::format("the residuals are not normal (Jarque-Bera p = {:.2g}), so the model may "
                    "misjudge the extremes",
                    fit.normality_p));
  }
}

}  // namespace

ArmaFit fit_arma(const Numbers& readings, size_t p, size_t q,
                 const std::function<void()>& check_stop) {
  const auto n = static_cast<double>(readings.size());
  const double centre = std::accumulate(readings.begin(), readings.end(), 0.0) / n;
  Numbers y = readings;
  for (double& value : y) value -= centre;
  const double spread = std::sqrt(std::inner_product(y.begin(), y.end(), y.begin(), 0.0) / n);
  for (double& value : y) value /= spread;

  Likelihood likelihood(y, p, q);
  const double deviance =
      likelihood.deviance(best_partial_correlations(likelihood, p, q, y.size(), check_stop).data());
  ArmaFit fit;
  fit.largest_root = 1;
  if (deviance == impossible) return fit;
  fit.arma = likelihood.arma;
  fit.count = y.size();
  test_residuals(likelihood.residuals(), fit);
  fit.mean = centre + spread * likelihood.mean;
  fit.innovation_variance = likelihood.variance * spread * spread;
  fit.std = std::sqrt(fit.innovation_variance) / fit.arma.innovation_std;
  fit.log_likelihood = -(deviance + n * (1 + std::log(2 * std::numbers::pi * spread * spread))) / 2;
  fit.aic = 2 * static_cast<double>(p + q + 2) - 2 * fit.log_likelihood;
  fit.largest_root = largest_root(fit.arma.ar);
  return fit;
}

}  // namespace prumo::laws
