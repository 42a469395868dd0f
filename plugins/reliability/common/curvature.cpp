#include "curvature.hpp"

#include <Eigen/Eigenvalues>
#include <prumo/random.hpp>
#include <utility>

namespace prumo::reliability {
namespace {

/// Of the second differences, in standard deviations.
constexpr double least_step = 0.01;
/// Where the first differences are wide, for a rounded g, the second must be wider still.
constexpr double step_ratio = 25;
constexpr double widest_second_step = 1;
/// A point is a saddle where 1 + beta k is clearly negative.
constexpr double saddle_margin = 0.01;
/// Looking for unused variables pays only among more than these.
constexpr size_t few_variables = 8;

double second_step(const Evaluator& evaluator) {
  return std::clamp(step_ratio * evaluator.difference_step(), least_step, widest_second_step);
}

/// Those that g depends on near the point. They are tried off the axes, where a product shows too.
std::vector<size_t> used_variables(Evaluator& evaluator, const Linearisation& at) {
  std::vector<size_t> used;
  std::vector<size_t> flat;
  const size_t n = at.alpha.size();
  for (size_t j = 0; j < n; ++j) (at.alpha[j] == 0 && n > few_variables ? flat : used).push_back(j);
  if (flat.empty()) return used;
  const double curvature_step = second_step(evaluator);
  Vector aside = at.u;
  Random random({});
  for (const size_t j : flat) aside[j] += curvature_step * (1 + random.uniform());
  const Vector& g = evaluator.values(flat.size() + 1, [&](size_t i, Vector& point) {
    point = aside;
    if (i < flat.size()) point[flat[i]] += curvature_step;
  });
  for (size_t i = 0; i < flat.size(); ++i) {
    if (g[i] != g.back()) used.push_back(flat[i]);
  }
  std::ranges::sort(used);
  return used;
}

/// Unit vectors across alpha: the other columns of the reflection that turns the last axis into it.
std::vector<Vector> tangent_basis(const Vector& alpha, const std::vector<size_t>& used) {
  Vector mirror = alpha;
  mirror[used.back()] += std::copysign(1.0, alpha[used.back()]);
  set_length(mirror, 1);
  std::vector<Vector> basis(used.size() - 1, mirror);
  for (size_t i = 0; i < basis.size(); ++i) {
    scale(basis[i], -2 * mirror[used[i]]);
    basis[i][used[i]] += 1;
  }
  return basis;
}

/// The Hessian of g in the basis, over the slope; only its lower triangle, or only its diagonal.
Eigen::MatrixXd tangent_hessian(Evaluator& evaluator, const Linearisation& at,
                                const std::vector<Vector>& basis, bool is_diagonal) {
  // The points: a step each way along each tangent, a step along each pair, and the centre.
  const double curvature_step = second_step(evaluator);
  const size_t n = basis.size();
  const size_t count = 2 * n + (is_diagonal ? 0 : n * (n - 1) / 2) + 1;
  size_t row = 1;
  size_t column = 0;
  const Vector& g = evaluator.values(count, [&](size_t index, Vector& point) {
    point = at.u;
    if (index < 2 * n) {
      add(point, index < n ? curvature_step : -curvature_step, basis[index % n]);
    } else if (index + 1 < count) {
      add(point, curvature_step, basis[row]);
      add(point, curvature_step, basis[column]);
      if (++column == row) column = 0, ++row;
    }
  });

  const auto size = static_cast<Eigen::Index>(n);
  const double unit = 1 / (curvature_step * curvature_step * at.slope);
  Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(size, size);
  const double* pair = &g[2 * n];
  for (size_t i = 0; i < n; ++i) {
    double* entries = hessian.data() + i;
    entries[i * n] = (g[i] + g[n + i] - 2 * g.back()) * unit;
    for (size_t j = 0; j < i && !is_diagonal; ++j)
      entries[j * n] = (*pair++ - g[i] - g[j] + g.back()) * unit;
  }
  return hessian;
}

}  // namespace

Curvatures measure_curvatures(Evaluator& evaluator, const Linearisation& at,
                              CurvatureDetail detail) {
  const std::vector<size_t> used = used_variables(evaluator, at);
  const size_t n = used.size() - 1;
  if (n == 0) return {.known = true};
  const std::vector<Vector> basis = tangent_basis(at.alpha, used);
  const bool wants_axes = detail == CurvatureDetail::axes;
  const bool is_diagonal = !wants_axes && used.size() > most_variables_for_curvatures;
  const Eigen::MatrixXd hessian = tangent_hessian(evaluator, at, basis, is_diagonal);
  if (!hessian.allFinite()) return {};

  Curvatures result{.principal = Vector(n), .known = true};
  Eigen::Map<Eigen::VectorXd> principal(result.principal.data(), hessian.rows());
  const auto is_saddle = [&] { return 1 + norm(at.u) * principal.minCoeff() < -saddle_margin; };
  if (is_diagonal) {
    principal = hessian.diagonal();
    Eigen::Index least = 0;
    principal.minCoeff(&least);
    if (is_saddle()) result.way_down = basis[static_cast<size_t>(least)];
    return result;
  }

  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      hessian, wants_axes ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  principal = solver.eigenvalues();
  const auto axis = [&](size_t k) {
    Vector direction(at.u.size());
    for (size_t i = 0; i < n; ++i)
      add(direction, solver.eigenvectors().data()[k * n + i], basis[i]);
    return direction;
  };
  for (size_t k = 0; wants_axes && k < n; ++k) result.axes.push_back(axis(k));
  if (is_saddle()) {
    if (!wants_axes) solver.compute(hessian);
    result.way_down = axis(0);
  }
  return result;
}

}  // namespace prumo::reliability
