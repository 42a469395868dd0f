#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <prumo/column.hpp>
#include <prumo/internal/cholesky.hpp>
#include <prumo/internal/nataf.hpp>
#include <prumo/normal.hpp>
#include <utility>

namespace prumo::internal {
namespace {

/// The place of a value in an ascending list, or the list's size.
size_t place_of(const std::vector<size_t>& list, size_t value) {
  const auto found = std::lower_bound(list.begin(), list.end(), value);
  return found != list.end() && *found == value ? static_cast<size_t>(found - list.begin())
                                                : list.size();
}

PRUMO_VECTORISED void add_multiple(size_t count, double weight, const double* from, double* to) {
  for (size_t i = 0; i < count; ++i) to[i] += weight * from[i];
}

}  // namespace

HermiteSeries expand(const std::function<double(double)>& at, double mean) {
  // On an integrand that decays like the normal density, the trapezoid rule is exact to rounding.
  constexpr size_t degrees = 60;
  constexpr int steps_per_unit = 10;
  constexpr int reach = 14;
  HermiteSeries series(degrees);
  for (int step = -reach * steps_per_unit; step <= reach * steps_per_unit; ++step) {
    const double u = static_cast<double>(step) / steps_per_unit;
    const double weight = (at(u) - mean) * normal_pdf(u);
    // Far out, where nothing weighs, a law's own arithmetic may overflow.
    if (std::isinf(weight)) continue;
    double before = 1;
    double polynomial = u;
    for (size_t k = 1; k <= degrees; ++k) {
      series[k - 1] += weight * polynomial;
      const auto degree = static_cast<double>(k);
      before = std::exchange(polynomial,
                             (u * polynomial - std::sqrt(degree) * before) / std::sqrt(degree + 1));
    }
  }
  double squares = 0;
  for (const double c : series) squares += c * c;
  // A variable with no spread may as well be normal.
  if (squares == 0) series[0] = squares = 1;
  for (double& c : series) c /= std::sqrt(squares);
  return series;
}

// Mehler's formula: the correlation is a power series in that of the normal scores.
double physical_correlation(const HermiteSeries& a, const HermiteSeries& b, double normal) {
  double sum = 0;
  for (size_t k = a.size(); k-- > 0;) sum = (sum + a[k] * b[k]) * normal;
  return sum;
}

double normal_correlation(const HermiteSeries& a, const HermiteSeries& b, double physical) {
  constexpr double rounding = 1e-12;
  if (physical == 0) return 0;
  const auto excess = [&](double normal) { return physical_correlation(a, b, normal) - physical; };
  const double at_least = excess(-1);
  const double at_most = excess(1);
  if (!(at_least <= rounding && at_most >= -rounding)) return std::nan("");
  if (at_least >= -rounding || at_most <= rounding) return at_most <= rounding ? 1 : -1;
  std::uintmax_t most_steps = 100;
  const auto [low, high] =
      boost::math::tools::toms748_solve(excess, -1.0, 1.0, at_least, at_most,
                                        boost::math::tools::eps_tolerance<double>(), most_steps);
  return (low + high) / 2;
}

CholeskyFactor::CholeskyFactor(const std::vector<CorrelatedPair>& pairs,
                               const std::vector<size_t>& variables) {
  for (const CorrelatedPair& pair : pairs) {
    const size_t places[] = {place_of(variables, pair.first), place_of(variables, pair.second)};
    if (std::max(places[0], places[1]) < variables.size())
      involved_.insert(involved_.end(), places, places + 2);
  }
  std::sort(involved_.begin(), involved_.end());
  involved_.erase(std::unique(involved_.begin(), involved_.end()), involved_.end());
  const size_t order = involved_.size();
  if (order == 0) return;
  factor_.assign(order * order, 0);
  for (size_t i = 0; i < order; ++i) factor_[i * order + i] = 1;
  for (size_t k = 0; k < pairs.size(); ++k) {
    const size_t column = place_of(involved_, place_of(variables, pairs[k].first));
    const size_t row = place_of(involved_, place_of(variables, pairs[k].second));
    if (std::max(row, column) < order) factor_[row * order + column] = pairs[k].correlation;
  }
  exists_ = cholesky(factor_, order);
  if (!exists_) factor_.assign(order * order, std::nan(""));
}

const double* CholeskyFactor::score(size_t variable, size_t count, const double* u, size_t stride,
                                    double* spare) const {
  const size_t row = place_of(involved_, variable);
  if (row == involved_.size()) return u + variable * stride;
  std::fill_n(spare, count, 0.0);
  for (size_t k = 0; k <= row; ++k) {
    const double weight = factor_[row * involved_.size() + k];
    if (weight != 0) add_multiple(count, weight, u + involved_[k] * stride, spare);
  }
  return spare;
}

std::vector<double> CholeskyFactor::correlated_gradient(std::vector<double> gradient) const {
  const size_t order = involved_.size();
  for (size_t j = order; j-- > 0;) {
    double& entry = gradient[involved_[j]];
    for (size_t i = j + 1; i < order; ++i) entry -= factor_[i * order + j] * gradient[involved_[i]];
    entry = factor_[j * order + j] > 0 ? entry / factor_[j * order + j] : 0;
  }
  return gradient;
}

}  // namespace prumo::internal
