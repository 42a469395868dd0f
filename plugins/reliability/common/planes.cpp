#include "planes.hpp"

#include <algorithm>
#include <prumo/normal.hpp>
#include <prumo/random.hpp>
#include <utility>

#include "statistics.hpp"

namespace prumo::reliability {
namespace {

/// Beyond this beta the normal tail is near the end of what a double holds.
constexpr double remote_beta = 30;
constexpr double almost_certain = 1 - 1e-16;
/// As a share of the likeliest plane's probability.
constexpr double negligible_plane = 1e-8;
/// A normal with less than this left outside those before it depends on them.
constexpr double dependent_normal = 1e-4;
/// Points of the lattice, in one dimension and in more.
constexpr size_t points_on_line = 256;
constexpr size_t points_in_space = 2048;

/// factors . y >= beta, in coordinates y where the last factor is the plane's last that counts.
struct Bound {
  Vector factors;
  double beta;
};

/// Genz's separation of variables: the bounds on each coordinate, given those before it. The plane
/// least likely to fail comes first. Dependent planes add bounds but no coordinate.
std::vector<std::vector<Bound>> separate(std::vector<Plane> planes) {
  std::vector<std::vector<Bound>> levels;
  std::vector<Vector> factors(planes.size());
  std::vector<size_t> open(planes.size());
  for (size_t i = 0; i < open.size(); ++i) open[i] = i;
  Vector expected;
  const auto limit = [&](size_t i) {
    return (planes[i].beta - dot(factors[i], expected)) / norm(planes[i].alpha);
  };
  while (!open.empty()) {
    const size_t pivot = *std::max_element(open.begin(), open.end(),
                                           [&](size_t a, size_t b) { return limit(a) < limit(b); });
    const double least = limit(pivot);
    expected.push_back(least > remote_beta ? least : normal_pdf(least) / normal_cdf(-least));
    Vector axis = planes[pivot].alpha;
    set_length(axis, 1);
    levels.emplace_back();
    std::erase_if(open, [&](size_t i) {
      factors[i].push_back(project_out(planes[i].alpha, axis));
      if (norm(planes[i].alpha) > dependent_normal) return false;
      levels.back().push_back({factors[i], planes[i].beta});
      return true;
    });
  }
  return levels;
}

/// Richtmyer's lattice: multiples of the square roots of the primes.
Vector lattice_steps(size_t count) {
  Vector steps;
  for (int candidate = 2; steps.size() < count; ++candidate) {
    int divisor = 2;
    while (candidate % divisor != 0) ++divisor;
    if (divisor == candidate) steps.push_back(std::sqrt(candidate));
  }
  return steps;
}

/// The probability within the bounds along one path, whose coordinates are set by `shares`.
double follow(const std::vector<std::vector<Bound>>& levels, const Vector& shares, Vector& y) {
  double probability = 1;
  for (size_t level = 0; level < levels.size(); ++level) {
    double lower = -infinity;
    double upper = infinity;
    y[level] = 0;
    for (const Bound& bound : levels[level]) {
      const double edge = (bound.beta - dot(bound.factors, y)) / bound.factors.back();
      if (bound.factors.back() > 0) lower = std::max(lower, edge);
      if (bound.factors.back() < 0) upper = std::min(upper, edge);
    }
    // Works in the tail that keeps the digits.
    const double side = lower > -upper ? -1 : 1;
    const double outside = normal_cdf(side < 0 ? -upper : lower);
    const double inside = normal_cdf(side < 0 ? -lower : upper) - outside;
    if (!(inside > 1e-300)) return 0;
    probability *= inside;
    if (level + 1 < levels.size())
      y[level] = side * quick_quantile(outside + shares[level] * inside);
  }
  return probability;
}

/// Owen, Maximov and Chertkov (2019): Pf is the sum of each plane's probability times the mean of
/// 1 / (the number of planes that fail) over its failures.
double sample_union(const std::vector<Plane>& planes) {
  constexpr size_t samples = 4096;
  constexpr size_t least_draws = 32;
  const size_t count = planes.size();
  const size_t draws = std::max(least_draws, samples / count);
  std::vector<Vector> cosines(count, Vector(count));
  for (size_t k = 0; k < count; ++k) {
    for (size_t j = 0; j <= k; ++j)
      cosines[k][j] = cosines[j][k] = dot(planes[k].alpha, planes[j].alpha);
  }
  Vector u(planes.front().alpha.size());
  Vector heights(count);
  double pf = 0;
  for (size_t draw = 0; draw < draws; ++draw) {
    fill_normal({0, draw}, 0, u.size(), u.data());
    for (size_t k = 0; k < count; ++k) heights[k] = dot(planes[k].alpha, u);
    const double depth = (static_cast<double>(draw) + 0.5) / static_cast<double>(draws);
    for (size_t k = 0; k < count; ++k) {
      const double own = normal_cdf(-planes[k].beta);
      const double move = -quick_quantile(depth * own) - heights[k];
      double failed = 1;
      for (size_t j = 0; j < count; ++j)
        failed += j != k && heights[j] + move * cosines[k][j] >= planes[j].beta ? 1 : 0;
      pf += own / failed;
    }
  }
  return std::max(pf / static_cast<double>(draws), normal_cdf(-planes.front().beta));
}

}  // namespace

double intersection_probability(std::vector<Plane> planes) {
  const auto levels = separate(std::move(planes));
  const size_t count = levels.size() <= 1   ? 1
                       : levels.size() == 2 ? points_on_line
                                            : points_in_space;
  const Vector steps = lattice_steps(levels.size());
  Vector shares(levels.size());
  Vector y(levels.size());
  double sum = 0;
  for (size_t i = 0; i < count; ++i) {
    const double middle = static_cast<double>(i) + 0.5;
    for (size_t level = 1; level < levels.size(); ++level) {
      const double turns = middle * steps[level - 1];
      shares[level] = std::clamp(std::abs(2 * (turns - std::floor(turns)) - 1), 1e-9, 1 - 1e-9);
    }
    // The first coordinate is spaced closer at both ends, where the integrand is steep.
    const double t = middle / static_cast<double>(count);
    if (!shares.empty()) shares[0] = t * t * (3 - 2 * t);
    sum += follow(levels, shares, y) * 6 * t * (1 - t);
  }
  const auto points = static_cast<double>(count);
  return sum / (points + 0.5 / points);  // the sum of the weights
}

double union_beta(std::vector<Plane> planes, size_t most_integrated) {
  std::stable_sort(planes.begin(), planes.end(),
                   [](const Plane& a, const Plane& b) { return a.beta < b.beta; });
  const double least = planes.front().beta;
  if (planes.size() == 1 || std::abs(least) > remote_beta) return least;
  const auto opposite = [](const Plane& plane) {
    return Plane{scaled(plane.alpha, -1), -plane.beta};
  };
  if (least < 0) {
    std::transform(planes.begin(), planes.end(), planes.begin(), opposite);
    return normal_quantile(intersection_probability(std::move(planes)));
  }
  std::erase_if(planes, [least](const Plane& plane) {
    return normal_cdf(-plane.beta) < negligible_plane * normal_cdf(-least);
  });
  if (planes.size() > most_integrated)
    return -normal_quantile(std::min(sample_union(planes), almost_certain));
  // Each plane adds the probability that it fails while those before it hold.
  double pf = 0;
  std::vector<Plane> event;
  for (const Plane& plane : planes) {
    event.push_back(plane);
    pf += intersection_probability(event);
    event.back() = opposite(plane);
  }
  return -normal_quantile(std::min(pf, almost_certain));
}

}  // namespace prumo::reliability
