#include "host/core/run/screening.hpp"

#include <algorithm>
#include <numeric>

namespace prumo::host {
namespace {

constexpr double difference = 1e-4;
constexpr size_t most_directions = 32;

/// The slope of each member at the origin, and the point at the radius straight down it.
std::vector<Glance> look_down_the_slopes(const Space& space, double radius) {
  const size_t dimension = space.dimension();
  const size_t inputs = dimension + space.state.plan.processes.size();
  const size_t count = inputs + 1;
  std::vector<double> columns(inputs * count);
  for (size_t j = 0; j < inputs; ++j) columns[j * count + j + 1] = difference;
  std::vector<double> g(space.state.modes.size() * count);
  space.evaluate(space.state.plan,
                 {count, columns.data(), false, columns.data() + dimension * count}, g.data());

  std::vector<Glance> glances(space.state.modes.size());
  std::vector<double> gradient(inputs);
  for (size_t m = 0; m < glances.size(); ++m) {
    Glance& glance = glances[m];
    glance.origin = g[m * count];
    for (size_t j = 0; j < inputs; ++j)
      gradient[j] = (g[m * count + j + 1] - glance.origin) / difference;
    glance.slope = length_of(gradient);
    glance.lowest = glance.origin - radius * glance.slope;
    glance.beta = glance.origin / glance.slope;
    glance.twin = m;
    glance.u.assign(dimension, 0);
    if (!(glance.slope > 0 && std::isfinite(glance.slope))) continue;
    for (size_t j = 0; j < dimension; ++j) glance.u[j] = -radius * gradient[j] / glance.slope;
  }
  return glances;
}

void find_twins(std::vector<Glance>& glances, const std::vector<double>& g, size_t count) {
  for (size_t m = 1; m < glances.size(); ++m) {
    const double tolerance = 1e-9 * glances[m].scale();
    const auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
    for (size_t other = 0; other < m && glances[m].twin == m; ++other) {
      if (glances[other].twin == other && close(glances[m].origin, glances[other].origin) &&
          std::equal(&g[m * count], &g[m * count] + count, &g[other * count], close)) {
        glances[m].twin = other;
      }
    }
  }
}

}  // namespace

size_t Probes::add(const std::vector<double>& u, double distance) {
  for (size_t i = 0; i < points_.size(); ++i) {
    double square = 0;
    for (size_t j = 0; j < u.size(); ++j) square += (u[j] - points_[i][j]) * (u[j] - points_[i][j]);
    if (square <= distance * distance) return i;
  }
  points_.push_back(u);
  return points_.size() - 1;
}

std::vector<double> Probes::evaluate(const Space& space) const {
  std::vector<double> columns(space.dimension() * size());
  for (size_t i = 0; i < size(); ++i) {
    for (size_t j = 0; j < space.dimension(); ++j) columns[j * size() + i] = points_[i][j];
  }
  std::vector<double> g(space.state.modes.size() * size());
  if (size() > 0) space.evaluate(space.state.plan, {size(), columns.data()}, g.data());
  return g;
}

double Glance::scale() const {
  for (const double size : {slope, std::abs(origin - lowest), std::abs(origin)}) {
    if (size > 0 && std::isfinite(size)) return size;
  }
  return 1;
}

std::vector<Glance> screen(const Space& space, double radius) {
  std::vector<Glance> glances = look_down_the_slopes(space, radius);
  if (space.state.steps > 0) return glances;
  Probes probes;
  for (const size_t m : by_danger(glances)) {
    if (probes.size() < most_directions) probes.add(glances[m].u, 0.1 * radius);
  }
  // A member's g is often the least of several cases, and the slope shows only one of them.
  for (size_t j = 0; j < 2 * space.dimension() && glances.size() > 1; ++j) {
    std::vector<double> axis(space.dimension());
    axis[j / 2] = j % 2 == 0 ? radius : -radius;
    probes.add(axis);
  }
  const std::vector<double> g = probes.evaluate(space);
  for (size_t m = 0; m < glances.size(); ++m) {
    Glance& glance = glances[m];
    const double* row = &g[m * probes.size()];
    const double* lowest = std::min_element(row, row + probes.size(), [](double a, double b) {
      return a < b || (std::isnan(b) && !std::isnan(a));
    });
    glance.lowest = *lowest;
    glance.u = probes[static_cast<size_t>(lowest - row)];
    const double drop = glance.origin - glance.lowest;
    glance.beta = drop <= 0 ? std::copysign(endless, glance.origin) : radius * glance.origin / drop;
    // Where g cannot be evaluated the member counts as failed.
    if (std::any_of(row, row + probes.size(), [](double value) { return std::isnan(value); })) {
      glance.beta = std::min(glance.beta, radius);
    }
  }
  find_twins(glances, g, probes.size());
  return glances;
}

std::vector<size_t> by_danger(const std::vector<Glance>& glances) {
  std::vector<size_t> order(glances.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t m) {
    return std::isnan(glances[m].beta) ? -endless : glances[m].beta;
  });
  return order;
}

}  // namespace prumo::host
