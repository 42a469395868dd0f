#include "boundary.hpp"

namespace prumo::reliability {
namespace {

/// The rays pass this far from the first, in standard deviations.
constexpr double ray_offset = 0.5;
/// They are bisected between these multiples of the first one's crossing.
constexpr double inner_end = 0.6;
constexpr double outer_end = 1.6;
/// The result is tested this share beyond the plane.
constexpr double test_depth = 0.05;

/// The multiple of each of `count` points at which its ray enters the failure domain.
template <class Place>
Vector bisect_rays(Evaluator& evaluator, size_t count, double inner, double outer, Place place) {
  Vector middles(count, (inner + outer) / 2);
  double step = (outer - inner) / 4;
  for (size_t round = 0; round < boundary_bisections; ++round, step /= 2) {
    const Vector& g = evaluator.values(count, [&](size_t i, Vector& u) {
      place(i, u);
      scale(u, middles[i]);
    });
    for (size_t i = 0; i < count; ++i) middles[i] += g[i] > 0 ? step : -step;
  }
  return middles;
}

}  // namespace

// A ray through v meets the plane a . u = 1 at the multiple 1 / (a . v) of v.
Vector nearest_on_boundary(Evaluator& evaluator, const Vector& failure) {
  const Vector crossing = scaled(
      failure, bisect_rays(evaluator, 1, 0, 1, [&](size_t, Vector& u) { u = failure; }).front());
  const size_t n = failure.size();
  Vector normal = bisect_rays(evaluator, n + 1, inner_end, outer_end, [&](size_t j, Vector& u) {
    u = crossing;
    if (j < n) u[j] += ray_offset;
  });
  const double own = normal.back();
  normal.pop_back();
  for (double& entry : normal) entry = (1 / entry - 1 / own) / ray_offset;
  if (!(norm(normal) > 0)) return {};
  Vector nearest = scaled(normal, 1 / dot(normal, normal));
  if (evaluator.value(scaled(nearest, 1 + test_depth)) > 0) nearest.clear();
  return nearest;
}

}  // namespace prumo::reliability
