#include <algorithm>
#include <numeric>
#include <prumo/internal/screening.hpp>

namespace prumo::internal {
namespace {

/// In standard deviations: small against any curvature, large against rounding.
constexpr double difference = 1e-4;
/// Each direction is an analysis of the whole structure.
constexpr size_t most_directions = 32;
/// As a share of the radius: directions this close tell the same.
constexpr double same_direction = 0.1;
/// As a share of g's scale: what rounding leaves between the members of a symmetric structure.
constexpr double twin_tolerance = 1e-9;

/// The slope of each member at the origin, and the point at the radius straight down it.
std::vector<RoughRating> look_down_the_slopes(const Members& members, double radius) {
  const size_t dimension = members.dimension;
  const size_t inputs = dimension + members.process_count;
  const size_t count = inputs + 1;
  std::vector<double> columns(inputs * count);
  for (size_t j = 0; j < inputs; ++j) columns[j * count + j + 1] = difference;
  std::vector<double> g(members.count * count);
  members.evaluate(count, columns.data(), columns.data() + dimension * count, g.data());

  std::vector<RoughRating> ratings(members.count);
  std::vector<double> gradient(inputs);
  for (size_t m = 0; m < ratings.size(); ++m) {
    RoughRating& rating = ratings[m];
    rating.origin = g[m * count];
    for (size_t j = 0; j < inputs; ++j)
      gradient[j] = (g[m * count + j + 1] - rating.origin) / difference;
    rating.slope = length_of(gradient);
    rating.lowest = rating.origin - radius * rating.slope;
    rating.beta = rating.origin / rating.slope;
    rating.twin = m;
    rating.u.assign(dimension, 0);
    if (!(rating.slope > 0 && std::isfinite(rating.slope))) continue;
    for (size_t j = 0; j < dimension; ++j) rating.u[j] = -radius * gradient[j] / rating.slope;
  }
  return ratings;
}

void find_twins(std::vector<RoughRating>& ratings, const std::vector<double>& g, size_t count) {
  for (size_t m = 1; m < ratings.size(); ++m) {
    const double tolerance = twin_tolerance * ratings[m].scale();
    const auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
    for (size_t other = 0; other < m && ratings[m].twin == m; ++other) {
      if (ratings[other].twin == other && close(ratings[m].origin, ratings[other].origin) &&
          std::equal(&g[m * count], &g[m * count] + count, &g[other * count], close)) {
        ratings[m].twin = other;
      }
    }
  }
}

}  // namespace

size_t PointSet::add(const std::vector<double>& u, double distance) {
  for (size_t i = 0; i < points_.size(); ++i) {
    double square = 0;
    for (size_t j = 0; j < u.size(); ++j) square += (u[j] - points_[i][j]) * (u[j] - points_[i][j]);
    if (square <= distance * distance) return i;
  }
  points_.push_back(u);
  return points_.size() - 1;
}

std::vector<double> PointSet::evaluate(const Members& members) const {
  std::vector<double> columns(members.dimension * size());
  for (size_t i = 0; i < size(); ++i) {
    for (size_t j = 0; j < members.dimension; ++j) columns[j * size() + i] = points_[i][j];
  }
  std::vector<double> g(members.count * size());
  if (size() > 0) members.evaluate(size(), columns.data(), nullptr, g.data());
  return g;
}

double RoughRating::scale() const {
  for (const double size : {slope, std::abs(origin - lowest), std::abs(origin)}) {
    if (size > 0 && std::isfinite(size)) return size;
  }
  return 1;
}

std::vector<RoughRating> screen(const Members& members, double radius) {
  std::vector<RoughRating> ratings = look_down_the_slopes(members, radius);
  if (members.is_timed) return ratings;
  PointSet points;
  for (const size_t m : by_danger(ratings)) {
    if (points.size() < most_directions) points.add(ratings[m].u, same_direction * radius);
  }
  // A member's g is often the least of several cases, and the slope shows only one of them.
  for (size_t j = 0; j < 2 * members.dimension && ratings.size() > 1; ++j) {
    std::vector<double> axis(members.dimension);
    axis[j / 2] = j % 2 == 0 ? radius : -radius;
    points.add(axis);
  }
  const std::vector<double> g = points.evaluate(members);
  for (size_t m = 0; m < ratings.size(); ++m) {
    RoughRating& rating = ratings[m];
    const double* row = &g[m * points.size()];
    const double* lowest = std::min_element(row, row + points.size(), [](double a, double b) {
      return a < b || (std::isnan(b) && !std::isnan(a));
    });
    rating.lowest = *lowest;
    rating.u = points[static_cast<size_t>(lowest - row)];
    const double drop = rating.origin - rating.lowest;
    rating.beta =
        drop <= 0 ? std::copysign(infinity, rating.origin) : radius * rating.origin / drop;
    // Where g cannot be evaluated the member counts as failed.
    if (std::any_of(row, row + points.size(), [](double value) { return std::isnan(value); })) {
      rating.beta = std::min(rating.beta, radius);
    }
  }
  find_twins(ratings, g, points.size());
  return ratings;
}

std::vector<size_t> by_danger(const std::vector<RoughRating>& ratings) {
  std::vector<size_t> order(ratings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t m) {
    return std::isnan(ratings[m].beta) ? -infinity : ratings[m].beta;
  });
  return order;
}

}  // namespace prumo::internal
