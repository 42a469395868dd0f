#include "subproblem.hpp"

#include <Eigen/LU>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>

namespace prumo::search {
namespace {

using Vector = std::vector<double>;

/// The method needs 10 to 20; the rest are a safeguard.
constexpr int most_iterations = 60;
/// A step stops this far along the way to the boundary, as is usual.
constexpr double to_the_boundary = 0.995;
/// Keeps the system quasi-definite when planes repeat each other, so that any pivot order serves.
constexpr double regularisation = 1e-11;
/// Powell's: an update leaves at least this share of the curvature along its step.
constexpr double least_kept_curvature = 0.2;

/// The slacks and their multipliers come in four runs: each variable's distance from its lower
/// limit, that from its upper one, each plane's room, and each plane's excess.
class InteriorPoint {
 public:
  explicit InteriorPoint(const Subproblem& problem)
      : problem_(problem),
        n_(problem.gradient.size()),
        m_(problem.planes.size()),
        step_(n_),
        slack_(2 * (n_ + m_)),
        dual_(slack_.size()),
        target_(slack_.size()),
        slack_change_(slack_.size()),
        dual_change_(slack_.size()),
        system_(index(n_ + m_), index(n_ + m_)),
        right_(index(n_ + m_)) {
    double size = 0;
    for (size_t j = 0; j < n_; ++j) {
      step_[j] = (problem.lower[j] + problem.upper[j]) / 2;
      slack_[j] = slack_[n_ + j] = problem.upper[j] - step_[j];
      size += slack_[j] / static_cast<double>(n_);
    }
    for (size_t j = 0; j < n_; ++j) {
      dual_[j] = dual_[n_ + j] = std::max(std::abs(problem.gradient[j]), size / slack_[j]);
    }
    for (size_t k = 0; k < m_; ++k) {
      const double value = problem.planes[k].at(step_);
      slack_[room(k)] = std::max(std::abs(value), size);
      dual_[room(k)] = std::min(1.0, problem.penalty / 2);
      dual_[excess(k)] = problem.penalty - dual_[room(k)];
      slack_[excess(k)] = slack_[room(k)] / dual_[excess(k)];
    }
    lay_out_system();
    unroll_secants();
  }

  Subproblem::Solution run(double precision) {
    double infeasible_share = 1;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const double gap = complementarity(0);
      if (gap <= precision && infeasible_share <= precision) break;
      if (!factorize()) break;
      std::ranges::fill(target_, 0.0);
      find_direction();
      const double centring = std::pow(complementarity(longest_step()) / gap, 3);
      for (size_t i = 0; i < target_.size(); ++i)
        target_[i] = centring * gap - slack_change_[i] * dual_change_[i];
      find_direction();
      if (!change_.allFinite()) break;
      const double length = to_the_boundary * longest_step();
      for (size_t j = 0; j < n_; ++j) step_[j] += length * change_[index(j)];
      for (size_t i = 0; i < slack_.size(); ++i) {
        slack_[i] += length * slack_change_[i];
        dual_[i] += length * dual_change_[i];
      }
      infeasible_share *= 1 - length;
    }
    return {step_, Vector(dual_.data() + room(0), dual_.data() + excess(0))};
  }

 private:
  static Eigen::Index index(size_t i) { return static_cast<Eigen::Index>(i); }
  size_t room(size_t k) const { return 2 * n_ + k; }
  size_t excess(size_t k) const { return 2 * n_ + m_ + k; }

  /// The upper triangle of [D A'; A -E]. The ordering finds for itself whether to eliminate the
  /// variables or the planes first, and leaves dense rows and columns to the end.
  void lay_out_system() {
    for (size_t column = 0; column < n_ + m_; ++column) {
      system_.startVec(index(column));
      if (column >= n_) {
        const SparsePlane& plane = problem_.planes[column - n_];
        for (size_t i = 0; i < plane.columns.size(); ++i)
          system_.insertBack(plane.columns[i], index(column)) = plane.slopes[i];
      }
      system_.insertBack(index(column), index(column)) = 1;
    }
    system_.finalize();
    factors_.analyzePattern(system_);
  }

  /// B = diagonal + updates * diag(signs) * updates'.
  void unroll_secants() {
    const auto mapped = [](const Vector& v) {
      return Eigen::Map<const Eigen::VectorXd>(v.data(), index(v.size()));
    };
    const Eigen::Index count = index(2 * problem_.secants.size());
    updates_.setZero(index(n_), count);
    signs_.setOnes(count);
    Eigen::Index next = 0;
    for (const Secant& secant : problem_.secants) {
      const Eigen::VectorXd step = mapped(secant.step);
      Eigen::VectorXd change = mapped(secant.change);
      const Eigen::VectorXd expected =
          mapped(problem_.curvature).cwiseProduct(step) + updated(step);
      const double before = step.dot(expected), found = step.dot(change);
      if (!(before > 0) || !std::isfinite(found)) continue;
      if (found < least_kept_curvature * before) {
        const double share = (1 - least_kept_curvature) * before / (before - found);
        change = share * change + (1 - share) * expected;
      }
      updates_.col(next++) = change / std::sqrt(step.dot(change));
      signs_[next] = -1;
      updates_.col(next++) = expected / std::sqrt(before);
    }
    updates_.conservativeResize(Eigen::NoChange, next);
    signs_.conservativeResize(next);
  }

  /// What the updates add to B d.
  Eigen::VectorXd updated(const Eigen::VectorXd& d) const {
    return updates_ * signs_.cwiseProduct(updates_.transpose() * d);
  }

  /// The updates are dense but few, so they enter by Woodbury's identity.
  bool factorize() {
    const auto diagonal = [&](size_t i) -> double& {
      return system_.valuePtr()[system_.outerIndexPtr()[i + 1] - 1];
    };
    for (size_t j = 0; j < n_; ++j)
      diagonal(j) = problem_.curvature[j] + dual_[j] / slack_[j] + dual_[n_ + j] / slack_[n_ + j];
    for (size_t k = 0; k < m_; ++k) {
      diagonal(n_ + k) =
          -regularisation - slack_[room(k)] / dual_[room(k)] - slack_[excess(k)] / dual_[excess(k)];
    }
    factors_.factorize(system_);
    if (factors_.info() != Eigen::Success) return false;
    responses_.setZero(index(n_ + m_), signs_.size());
    responses_.topRows(index(n_)) = updates_;
    Eigen::MatrixXd capacitance = signs_.asDiagonal();
    for (Eigen::Index i = 0; i < signs_.size(); ++i) {
      responses_.col(i) = factors_.solve(Eigen::VectorXd(responses_.col(i)));
      for (Eigen::Index k = 0; k <= i; ++k)
        capacitance(i, k) = capacitance(k, i) +=
            updates_.col(k).dot(responses_.col(i).head(index(n_)));
    }
    if (signs_.size() > 0) capacitance_.compute(capacitance);
    bent_ = updated(Eigen::Map<const Eigen::VectorXd>(step_.data(), index(n_)));
    return true;
  }

  /// Newton's, towards slack * dual = target.
  void find_direction() {
    for (size_t j = 0; j < n_; ++j) {
      right_[index(j)] = target_[j] / slack_[j] - target_[n_ + j] / slack_[n_ + j] -
                         problem_.gradient[j] - problem_.curvature[j] * step_[j] - bent_[index(j)];
    }
    for (size_t k = 0; k < m_; ++k) {
      const SparsePlane& plane = problem_.planes[k];
      for (size_t i = 0; i < plane.columns.size(); ++i)
        right_[plane.columns[i]] -= plane.slopes[i] * dual_[room(k)];
      right_[index(n_ + k)] = target_[excess(k)] / dual_[excess(k)] -
                              target_[room(k)] / dual_[room(k)] - plane.at(step_);
    }
    change_ = factors_.solve(right_);
    if (signs_.size() > 0) {
      const Eigen::VectorXd projected = updates_.transpose() * change_.head(index(n_));
      change_ -= responses_ * Eigen::VectorXd(capacitance_.solve(projected));
    }
    for (size_t i = 0; i < 2 * n_; ++i) {
      slack_change_[i] = i < n_ ? change_[index(i)] : -change_[index(i - n_)];
      dual_change_[i] = (target_[i] - dual_[i] * slack_change_[i]) / slack_[i] - dual_[i];
    }
    for (size_t i = room(0); i < slack_.size(); ++i) {
      dual_change_[i] = i < excess(0) ? change_[index(i - n_)] : -change_[index(i - n_ - m_)];
      slack_change_[i] = (target_[i] - slack_[i] * dual_change_[i]) / dual_[i] - slack_[i];
    }
  }

  double longest_step() const {
    double longest = 1;
    for (size_t i = 0; i < slack_.size(); ++i) {
      if (slack_[i] + longest * slack_change_[i] < 0) longest = -slack_[i] / slack_change_[i];
      if (dual_[i] + longest * dual_change_[i] < 0) longest = -dual_[i] / dual_change_[i];
    }
    return longest;
  }

  double complementarity(double length) const {
    double sum = 0;
    for (size_t i = 0; i < slack_.size(); ++i)
      sum += (slack_[i] + length * slack_change_[i]) * (dual_[i] + length * dual_change_[i]);
    return sum / static_cast<double>(slack_.size());
  }

  const Subproblem& problem_;
  size_t n_, m_;
  Vector step_, slack_, dual_, target_, slack_change_, dual_change_;
  Eigen::SparseMatrix<double> system_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper> factors_;
  Eigen::MatrixXd updates_, responses_;
  Eigen::PartialPivLU<Eigen::MatrixXd> capacitance_;
  Eigen::VectorXd signs_, bent_, right_, change_;
};

}  // namespace

Subproblem::Solution Subproblem::solve(double precision) const {
  return InteriorPoint(*this).run(precision);
}

}  // namespace prumo::search
