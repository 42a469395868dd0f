#include "arma.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/cholesky.hpp>
#include <utility>

namespace prumo::laws {
namespace {

/// With less of its variance new at each step, a process is a random walk to rounding.
constexpr double least_innovation_share = 1e-12;

/// Autocovariances of the autoregression alone, by running Durbin and Levinson's recursion down to
/// the partial correlations and up again.
std::vector<double> autoregression_covariances(const std::vector<double>& ar, size_t count) {
  std::vector<std::vector<double>> orders(ar.size() + 1);
  orders.back() = ar;
  double variance = 1;
  for (size_t k = ar.size(); k > 0; --k) {
    const std::vector<double>& upper = orders[k];
    const double rest = 1 - upper.back() * upper.back();
    if (!(rest > least_innovation_share)) return {};
    variance /= rest;
    for (size_t j = 0; j + 1 < k; ++j)
      orders[k - 1].push_back((upper[j] + upper.back() * upper[k - 2 - j]) / rest);
  }
  std::vector<double> covariances(count);
  covariances[0] = variance;
  for (size_t lag = 1; lag < count; ++lag) {
    const std::vector<double>& weights = orders[std::min(lag, ar.size())];
    for (size_t j = 0; j < weights.size(); ++j)
      covariances[lag] += weights[j] * covariances[lag - 1 - j];
  }
  return covariances;
}

size_t gap(size_t a, size_t b) { return a > b ? a - b : b - a; }

}  // namespace

std::vector<double> autocovariances(const std::vector<double>& ar, const std::vector<double>& ma,
                                    size_t count) {
  const std::vector<double> inner = autoregression_covariances(ar, count + ma.size());
  if (inner.empty()) return {};
  std::vector<double> covariances(count);
  for (size_t i = 0; i <= ma.size(); ++i) {
    for (size_t j = 0; j <= ma.size(); ++j) {
      const double weight = (i == 0 ? 1 : ma[i - 1]) * (j == 0 ? 1 : ma[j - 1]);
      for (size_t lag = 0; lag < count; ++lag) covariances[lag] += weight * inner[gap(lag + i, j)];
    }
  }
  return covariances;
}

Arma::Arma(std::vector<double> autoregressive, std::vector<double> moving_average)
    : ar(std::move(autoregressive)), ma(std::move(moving_average)) {
  const size_t p = ar.size();
  const size_t order = p + ma.size();
  const std::vector<double> covariances = autocovariances(ar, ma, p + 1);
  if (covariances.empty()) return;
  // The weight of e_t-k in z_t.
  std::vector<double> impulse(ma.size() + 1, 1);
  for (size_t k = 1; k < impulse.size(); ++k) {
    impulse[k] = ma[k - 1];
    for (size_t i = 1; i <= std::min(k, p); ++i) impulse[k] += ar[i - 1] * impulse[k - i];
  }
  start_factor.assign(order * order, 0);
  for (size_t row = 0; row < order; ++row) {
    for (size_t column = 0; column <= row; ++column) {
      double covariance = row == column ? 1 : 0;
      if (row < p) covariance = covariances[row - column];
      if (row >= p && column < p) covariance = row - p >= column ? impulse[row - p - column] : 0;
      start_factor[row * order + column] = covariance / covariances[0];
    }
  }
  if (internal::cholesky(start_factor, order)) innovation_std = 1 / std::sqrt(covariances[0]);
}

}  // namespace prumo::laws
