#include "line_sampling.hpp"

#include <prumo/normal.hpp>
#include <prumo/random.hpp>

namespace prumo::reliability {
namespace {

constexpr size_t line_count = 64;
/// Each line is first tried this far in front of the tangent plane, and twice as far: g may end
/// there.
constexpr double first_offset = 0.5;
constexpr int secant_steps = 3;
constexpr double longest_secant_step = 4;
/// Keeps the spread finite along an axis where 1 + beta k is near 0.
constexpr double least_precision = 0.1;

struct Line {
  Vector foot;  ///< in the plane through the origin across alpha
  double weight;
};

/// Half the lines are spread as the paraboloid's failures are, and half as the variables are, so
/// that a curvature which holds only close to the point cannot hide what lies farther off.
std::vector<Line> draw_lines(const DesignPoint& point) {
  const Curvatures& curvatures = point.curvatures;
  const size_t n = curvatures.axes.size();
  Vector normals(line_count * n);
  fill_normal({}, 0, normals.size(), normals.data());
  std::vector<Line> lines;
  for (size_t i = 0; i < line_count; ++i) {
    Vector foot(point.u.size());
    double log_ratio = 0;  // of the paraboloid's density to the true one
    for (size_t k = 0; k < n; ++k) {
      const double precision =
          std::max(least_precision, 1 + point.distance * curvatures.principal[k]);
      const double v = normals[i * n + k] / (i % 2 == 0 ? std::sqrt(precision) : 1);
      log_ratio += (std::log(precision) - (precision - 1) * v * v) / 2;
      add(foot, v, curvatures.axes[k]);
    }
    lines.push_back({std::move(foot), 2 / (1 + std::exp(log_ratio))});
  }
  return lines;
}

}  // namespace

Mean sample_lines(const Mode& mode, uint64_t& evaluations) {
  const std::vector<Line> lines = draw_lines(mode.point);
  const Vector outwards = scaled(mode.point.alpha, mode.beta < 0 ? -1 : 1);
  Evaluator evaluator(mode.set, 0);
  const auto values_at = [&](const Vector& heights) {
    return evaluator.values(lines.size(), [&](size_t i, Vector& u) {
      u = lines[i].foot;
      add(u, heights[i], outwards);
    });
  };
  Vector before(lines.size(), mode.point.distance - 2 * first_offset);
  Vector heights(lines.size(), mode.point.distance - first_offset);
  Vector g_before = values_at(before);
  for (int step = 0; step < secant_steps; ++step) {
    const Vector g = values_at(heights);
    for (size_t i = 0; i < lines.size(); ++i) {
      const double move = g[i] * (heights[i] - before[i]) / (g_before[i] - g[i]);
      before[i] = heights[i];
      // A line that meets no slope, or no value, stays where it is.
      if (std::isfinite(move))
        heights[i] += std::clamp(move, -longest_secant_step, longest_secant_step);
    }
    g_before = g;
  }
  evaluations += evaluator.evaluations();
  Mean beyond;
  for (size_t i = 0; i < lines.size(); ++i) beyond.add(lines[i].weight * normal_cdf(-heights[i]));
  return beyond;
}

}  // namespace prumo::reliability
