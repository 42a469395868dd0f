#include "jacobian.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <utility>

namespace prumo::search {
namespace {

using Factors = Eigen::ColPivHouseholderQR<Eigen::MatrixXd>;

/// A gradient within this angle of the span of others lies in it. Finite differences give six
/// digits, so a smaller angle could be their error.
constexpr double least_angle = 1e-4;
/// Coordinate descent converges linearly: it ends when a sweep gains less than this share.
constexpr double least_sweep_gain = 1e-5;
constexpr int most_sweeps = 2000;

Eigen::Map<Eigen::VectorXd> mapped(std::vector<double>& vector) {
  return {vector.data(), static_cast<Eigen::Index>(vector.size())};
}

/// The rows as columns of length 1, or 0.
Eigen::MatrixXd normals(Jacobian rows) {
  Eigen::MatrixXd matrix(rows.front().size(), rows.size());
  for (Eigen::Index k = 0; k < matrix.cols(); ++k) matrix.col(k) = mapped(rows[k]).normalized();
  return matrix;
}

Factors factorize(const Jacobian& rows) {
  Factors factors(normals(rows));
  factors.setThreshold(least_angle);
  return factors;
}

}  // namespace

std::vector<size_t> independent_rows(const Jacobian& rows) {
  if (rows.empty()) return {};
  const Factors factors = factorize(rows);
  const int* order = factors.colsPermutation().indices().data();
  std::vector<size_t> chosen(order, order + factors.rank());
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

std::vector<double> least_squares_step(const Jacobian& rows, const std::vector<double>& residuals,
                                       double damping) {
  std::vector<double> step(rows.front().size());
  const auto m = static_cast<Eigen::Index>(rows.size()), n = mapped(step).size();
  Eigen::MatrixXd stacked = Eigen::MatrixXd::Zero(m + n, n);
  Eigen::VectorXd target = Eigen::VectorXd::Zero(m + n);
  for (Eigen::Index k = 0; k < m; ++k) {
    const Eigen::Map<const Eigen::RowVectorXd> row(rows[k].data(), n);
    if (row.norm() == 0) continue;
    stacked.row(k) = row / row.norm();
    target[k] = -residuals[k] / row.norm();
  }
  for (Eigen::Index j = 0; j < n; ++j) stacked(m + j, j) = std::sqrt(damping);
  const Eigen::VectorXd solution = Factors(stacked).solve(target);
  mapped(step) = solution;
  return step;
}

double lagrangian_residual(std::vector<double> gradient, const Jacobian& equalities,
                           Jacobian inequalities, double enough) {
  auto left = mapped(gradient);
  if (!equalities.empty()) {
    // Only the tangent space of the equalities matters.
    const Factors factors = factorize(equalities);
    const auto project = [&](std::vector<double>& vector) {
      Eigen::VectorXd rotated = mapped(vector);
      rotated.applyOnTheLeft(factors.householderQ().adjoint());
      rotated.head(factors.rank()).setZero();
      const bool in_span = rotated.norm() < least_angle * mapped(vector).norm();
      mapped(vector) = rotated;
      return !in_span;
    };
    project(gradient);
    for (std::vector<double>& normal : inequalities) {
      if (!project(normal)) mapped(normal).setZero();
    }
  }
  // Non-negative least squares, by Hildreth's coordinate descent.
  std::vector<double> multipliers(inequalities.size());
  double square = left.squaredNorm();
  for (int sweep = 0; sweep < most_sweeps && square > enough * enough; ++sweep) {
    for (size_t k = 0; k < inequalities.size(); ++k) {
      const auto normal = mapped(inequalities[k]);
      const double length = normal.squaredNorm();
      if (length == 0) continue;
      const double change = std::max(-normal.dot(left) / length, -multipliers[k]);
      multipliers[k] += change;
      left += change * normal;
    }
    const double before = std::exchange(square, left.squaredNorm());
    if (square > before * (1 - least_sweep_gain)) break;
  }
  return std::sqrt(square);
}

}  // namespace prumo::search
