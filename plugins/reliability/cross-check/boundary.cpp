#include "boundary.hpp"

#include <optional>

#include "planes.hpp"

namespace prumo::reliability {
namespace {

/// Enough for a plane's normal to about 1 %, with 500 variables.
constexpr size_t bisections = 12;
/// The rays pass this far from the first, in standard deviations.
constexpr double ray_offset = 0.5;
/// They are bisected between these multiples of the first one's crossing.
constexpr double inner_end = 0.6;
constexpr double outer_end = 1.6;
/// The result is tested this share beyond the planes.
constexpr double test_depth = 0.05;
/// Rays to a second plane run this far behind the first, so that none of them meets it.
constexpr double corner_clearance = 2 * ray_offset;
/// Planes whose cosine is greater in size make no corner.
constexpr double parallel_planes = 0.99;

/// The multiple of each of `count` vectors at which its ray from `base` enters the failure domain.
template <class Place>
Vector bisect_rays(Evaluator& evaluator, const Vector& base, size_t count, double inner,
                   double outer, Place place) {
  Vector middles(count, (inner + outer) / 2);
  double step = (outer - inner) / 4;
  for (size_t round = 0; round < bisections; ++round, step /= 2) {
    const Vector& g = evaluator.values(count, [&](size_t i, Vector& u) {
      place(i, u);
      scale(u, middles[i]);
      add(u, 1, base);
    });
    for (size_t i = 0; i < count; ++i) middles[i] += g[i] > 0 ? step : -step;
  }
  return middles;
}

/// A ray along v meets the plane a . (u - base) = 1 at the multiple 1 / (a . v) of v.
std::optional<Plane> plane_between(Evaluator& evaluator, const Vector& base, Vector ray) {
  add(ray, -1, base);
  scale(ray, bisect_rays(evaluator, base, 1, 0, 1, [&](size_t, Vector& v) { v = ray; }).front());
  const size_t n = ray.size();
  Vector normal =
      bisect_rays(evaluator, base, n + 1, inner_end, outer_end, [&](size_t j, Vector& v) {
        v = ray;
        if (j < n) v[j] += ray_offset;
      });
  const double own = normal.back();
  normal.pop_back();
  for (double& entry : normal) entry = (1 / entry - 1 / own) / ray_offset;
  const double length = norm(normal);
  if (!(length > 0)) return {};
  return Plane{scaled(normal, 1 / length), (1 + dot(normal, base)) / length};
}

std::optional<Plane> plane_behind(Evaluator& evaluator, const Plane& known, Vector failure) {
  add(failure, corner_clearance, known.alpha);
  const auto other =
      plane_between(evaluator, scaled(known.alpha, known.beta + corner_clearance), failure);
  return other && std::abs(dot(other->alpha, known.alpha)) < parallel_planes ? other : std::nullopt;
}

}  // namespace

Vector nearest_on_boundary(Evaluator& evaluator, const Vector& failure) {
  const auto fails = [&](const Vector& u) {
    return !(evaluator.value(scaled(u, 1 + test_depth)) > 0);
  };
  std::optional<Plane> first = plane_between(evaluator, Vector(failure.size()), failure);
  if (!first) return {};
  if (Vector nearest = scaled(first->alpha, first->beta); fails(nearest)) return nearest;

  // Near a corner some of the first rays have met the second plane, so the first is found again.
  const std::optional<Plane> second = plane_behind(evaluator, *first, failure);
  if (!second) return {};
  if (auto again = plane_behind(evaluator, *second, failure)) first = std::move(again);
  const double cosine = dot(first->alpha, second->alpha);
  const double sine_squared = 1 - cosine * cosine;
  Vector corner = scaled(first->alpha, (first->beta - cosine * second->beta) / sine_squared);
  add(corner, (second->beta - cosine * first->beta) / sine_squared, second->alpha);
  return fails(corner) ? corner : Vector();
}

}  // namespace prumo::reliability
