#include "proposals.hpp"

#include <algorithm>
#include <limits>

namespace prumo::kriging {
namespace {

/// Each share of the doubt falls as the standard deviation there does.
void add_gains(const Doubts& doubts, Vector& gains) {
  const size_t count = gains.size();
  Vector precisions(count);
  for (size_t i = 0; i < count; ++i) precisions[i] = 1 / doubts.covariance[i * count + i];
  for (size_t i = 0; i < count; ++i) {
    if (doubts.shares[i] == 0) continue;
    const double* row = &doubts.covariance[i * count];
    for (size_t k = 0; k < count; ++k) {
      const double left = 1 - row[k] * precisions[i] * row[k] * precisions[k];
      gains[k] += doubts.shares[i] * (1 - std::sqrt(std::max(left, 0.0)));
    }
  }
}

void observe(Doubts& doubts, size_t at) {
  const size_t count = doubts.shares.size();
  const Vector with(&doubts.covariance[at * count], &doubts.covariance[at * count] + count);
  for (size_t i = 0; i < count; ++i) {
    double* row = &doubts.covariance[i * count];
    const double before = row[i];
    const double factor = with[i] / with[at];
    for (size_t k = 0; k < count; ++k) row[k] -= factor * with[k];
    // Rounding must not take a variance to 0 or below.
    constexpr double least_part = 1e-6;
    row[i] = std::max(row[i], least_part * before);
    doubts.shares[i] *= std::sqrt(row[i] / before);
  }
}

}  // namespace

std::vector<size_t> farthest_apart(const Points& pool, size_t count) {
  std::vector<size_t> taken{0};
  Vector gaps(pool.size(), std::numeric_limits<double>::infinity());
  while (taken.size() < std::min(count, pool.size())) {
    for (size_t i = 0; i < pool.size(); ++i)
      gaps[i] = std::min(gaps[i], reliability::distance(pool[i], pool[taken.back()]));
    const auto farthest = std::ranges::max_element(gaps);
    if (*farthest == 0) break;
    taken.push_back(static_cast<size_t>(farthest - gaps.begin()));
  }
  return taken;
}

Points fill_ball(Stream stream, size_t dimension, double radius, size_t count) {
  Points points(count, Vector(dimension));
  Random random(stream);
  for (size_t i = 1; i < count; ++i) {
    fill_normal(stream, i * dimension, dimension, points[i].data());
    reliability::set_length(
        points[i], radius * std::pow(random.uniform(), 1 / static_cast<double>(dimension)));
  }
  return points;
}

Points compass(size_t dimension) {
  constexpr size_t few_variables = 3;
  Points directions;
  for (size_t j = 0; j < 2 * dimension; ++j)
    directions.emplace_back(dimension)[j / 2] = j % 2 == 0 ? 1 : -1;
  for (size_t signs = 0;
       dimension > 1 && dimension <= few_variables && signs < size_t{1} << dimension; ++signs) {
    Vector& diagonal = directions.emplace_back();
    for (size_t j = 0; j < dimension; ++j) diagonal.push_back((signs >> j & 1) == 0 ? 1 : -1);
    reliability::set_length(diagonal, 1);
  }
  return directions;
}

std::vector<size_t> most_central(const Points& points, const Vector& weights, Vector gaps,
                                 size_t count) {
  std::vector<size_t> taken;
  while (taken.size() < std::min(count, points.size())) {
    Vector gains(points.size());
    for (size_t i = 0; i < points.size(); ++i) {
      for (size_t k = 0; k < points.size(); ++k) {
        const double gap = reliability::distance(points[i], points[k]);
        gains[k] += weights[i] * std::max(gaps[i] * gaps[i] - gap * gap, 0.0);
      }
    }
    taken.push_back(static_cast<size_t>(std::ranges::max_element(gains) - gains.begin()));
    for (size_t i = 0; i < points.size(); ++i)
      gaps[i] = std::min(gaps[i], reliability::distance(points[i], points[taken.back()]));
  }
  return taken;
}

double coherence(const std::vector<Doubts>& doubts) {
  double deviation = 0;
  double total = 0;
  for (const Doubts& own : doubts) {
    const size_t count = own.shares.size();
    Vector scaled = own.shares;
    for (size_t i = 0; i < count; ++i) scaled[i] /= std::sqrt(own.covariance[i * count + i]);
    double variance = 0;
    for (size_t i = 0; i < count; ++i) {
      total += own.shares[i];
      for (size_t k = 0; k < count; ++k)
        variance += scaled[i] * own.covariance[i * count + k] * scaled[k];
    }
    deviation += std::sqrt(std::max(variance, 0.0));
  }
  return deviation / total;
}

std::vector<size_t> most_telling(std::vector<Doubts> doubts, std::vector<bool> allowed,
                                 size_t count) {
  std::vector<size_t> taken;
  while (taken.size() < count) {
    Vector gains(allowed.size());
    for (const Doubts& own : doubts) add_gains(own, gains);
    size_t best = allowed.size();
    for (size_t i = 0; i < allowed.size(); ++i) {
      if (allowed[i] && (best == allowed.size() || gains[i] > gains[best])) best = i;
    }
    if (best == allowed.size()) break;
    taken.push_back(best);
    allowed[best] = false;
    for (Doubts& own : doubts) observe(own, best);
  }
  return taken;
}

}  // namespace prumo::kriging
