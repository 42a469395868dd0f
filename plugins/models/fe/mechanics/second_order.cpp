#include <algorithm>
#include <cmath>

#include "mechanics/analysis.hpp"
#include "mechanics/beam_column.hpp"

namespace prumo::fe {
namespace {

constexpr Theory second_order = Theory::second_order;
/// Tight enough for finite differences; rounding may stop the iteration short of it, at `settled`.
constexpr double balanced = 1e-11;
constexpr double settled = 1e-7;
constexpr int most_iterations = 30;
/// The range in which a critical load factor is sought, and the share of itself to which.
constexpr double least_critical_factor = 1e-9;
constexpr double critical_resolution = 1e-11;
/// A factorization costs as much as several iterations, so one is kept while each iteration leaves
/// no more than this share of the imbalance.
constexpr double good_progress = 1.0 / 8;
/// A node that moves less than this share of the greatest movement is judged on that scale.
constexpr double small_movement = 0.05;
/// A limit load is located to this share of itself.
constexpr double limit_resolution = 1e-4;

}  // namespace

void Analysis::find_buckling_forces(const double* factors) {
  // Forces from imposed displacements fade as the structure gives way, so they buckle nothing.
  // Those from temperature count, which is on the safe side.
  combine(factors);
  buckling_ = rest_;
  solve_case(loading_, false, buckling_);
  buckling_forces_ = buckling_.axial;
  buckling_.displacements = rest_.displacements;
}

/// With exact member stiffnesses, no critical load lies below a load at which the matrix is
/// positive definite and no member buckles between held nodes (Wittrick and Williams).
bool Analysis::stable_at(double multiple) {
  for (size_t e = 0; e < axes_.size(); ++e) buckling_.axial[e] = multiple * buckling_forces_[e];
  return factorize_tangent(buckling_, 0);
}

bool Analysis::prestress(const std::vector<double>& axial) {
  loading_ = blank_;  // the last design's loads count 0 times, but may be NaN
  buckling_ = rest_;
  buckling_.axial = axial;
  softening_.resize(axes_.size());
  for (size_t e = 0; e < axes_.size(); ++e) {
    const Element& element = mesh_.elements[e];
    for (size_t p = 0; p < mesh_.planes() && !element.bar; ++p) {
      Flexure straight;
      const double length = axes_[e].length, rigidity = stiffness_.members[e].bending[p];
      const auto k =
          bend<second_order>(straight, element.hinged, length, rigidity, axial[e]).hessian;
      const auto plain =
          bend<Theory::linear>(straight, element.hinged, length, rigidity, 0).hessian;
      softening_[e][p] = {k[0][0] - plain[0][0], k[0][1] - plain[0][1], k[1][1] - plain[1][1]};
    }
  }
  return factorize_tangent(buckling_, 0);
}

bool Analysis::stands(const double* factors, double multiple) {
  find_buckling_forces(factors);
  return stable_at(multiple);
}

double Analysis::critical_factor(const double* factors, double limit) {
  if (stands(factors, limit)) return limit;
  double low = least_critical_factor;
  double high = limit;
  while (high > low * (1 + critical_resolution)) {
    const double middle = std::sqrt(low * high);
    (stable_at(middle) ? low : high) = middle;
  }
  return low;
}

bool Analysis::factorize_tangent(const State& state, double load_factor) {
  return assembly_->factorize(second_order, {stiffness_, state, loading_, load_factor}, 0);
}

Analysis::Path Analysis::solve_second_order(const double* factors, const Stepping& stepping) {
  theory_ = second_order;
  prestressed_ = false;
  Path path;
  path.buckled = !stands(factors, 1);
  if (path.buckled) return path;

  // That test left the stiffness under the whole load, which suits a single step well.
  bool tangent_ready = stepping.iterate && stepping.steps == 1;
  const double full_step = 1 / static_cast<double>(stepping.steps);
  double step = full_step;
  state_ = rest_;
  while (path.reached < 1) {
    if (!tangent_ready && !factorize_tangent(state_, path.reached)) break;
    const double target = path.reached + step > 1 - 1e-9 ? 1 : path.reached + step;
    tangent_ready = take_step(target, stepping.iterate);
    if (tangent_ready) {
      std::swap(state_, trial_);
      path.reached = target;
      step = std::min(2 * step, full_step);
    } else {
      step = (target - path.reached) / 2;
      if (!stepping.iterate || step < limit_resolution * std::max(path.reached, 1e-3)) break;
    }
  }
  if (!stepping.iterate && path.reached == 1) path.drift = drift();
  return path;
}

/// The size of the correction that one Newton iteration would make.
double Analysis::drift() {
  assembly_->unbalanced(second_order, {stiffness_, state_, loading_}, work_);
  assembly_->solve(second_order, work_);
  double correction = 0;
  double displacement = 1e-9 * axes_.front().length;
  for (size_t i = 0; i < work_.size(); ++i) {
    correction = std::max(correction, as_length(i, work_[i]));
    displacement = std::max(displacement, as_length(i, state_.displacements[i]));
  }
  return correction / displacement;
}

/// The size of a displacement, with a rotation as the deflection that goes with it.
double Analysis::as_length(size_t index, double displacement) const {
  const bool turns = index % mesh_.freedoms() >= mesh_.dimension;
  return std::abs(displacement) * (turns ? axes_.front().length / 4 : 1);
}

/// From `state_` to `trial_`. On success the tangent there is factorized, and so stable.
bool Analysis::take_step(double load_factor, bool iterate) {
  trial_ = state_;
  const size_t freedoms = mesh_.freedoms();
  for (size_t i = 0; i < loading_.imposed.size(); ++i) {
    if (mesh_.holds(i / freedoms, i % freedoms)) {
      trial_.displacements[i] = load_factor * loading_.imposed[i];
    }
  }
  const Assembly::Situation situation{stiffness_, trial_, loading_, load_factor};
  assembly_->unbalanced(second_order, situation, work_);
  first_forces_ = work_;
  double previous = 1;
  for (int iteration = 0;; ++iteration) {
    assembly_->solve(second_order, work_);
    if (iteration == 0) first_movement_ = work_;
    assembly_->advance(work_, trial_);
    const double imbalance = assembly_->unbalanced(second_order, situation, work_);
    if (std::isnan(imbalance) || iteration == most_iterations) return false;
    if (!iterate || imbalance < balanced || (imbalance < settled && imbalance > previous / 2))
      break;
    if (imbalance > good_progress * previous && !factorize_tangent(trial_, load_factor))
      return false;
    previous = imbalance;
  }
  return factorize_tangent(trial_, load_factor) && step_was_smooth();
}

/// Past a limit load an iteration can land on a stable shape that the structure would reach only by
/// snapping through. So the tangents at both ends of a step must foretell it, node by node.
bool Analysis::step_was_smooth() {
  assembly_->solve(second_order, first_forces_);
  const size_t freedoms = mesh_.freedoms();
  const auto moved = [&](size_t i) { return trial_.displacements[i] - state_.displacements[i]; };
  double largest = 1e-9 * axes_.front().length;
  for (size_t i = 0; i < work_.size(); ++i) largest = std::max(largest, as_length(i, moved(i)));
  for (size_t node = 0; node < mesh_.held.size(); ++node) {
    double movement = small_movement * largest;
    double surprise = 0;
    for (size_t f = 0, i = node * freedoms; f < freedoms; ++f, ++i) {
      movement = std::max(movement, as_length(i, moved(i)));
      if (mesh_.holds(node, f)) continue;
      surprise = std::max({surprise, as_length(i, moved(i) - first_movement_[i]),
                           as_length(i, moved(i) - first_forces_[i])});
    }
    if (surprise > movement / 2) return false;
  }
  return true;
}

void Analysis::resume(const double* factors, const State& state) {
  theory_ = second_order;
  prestressed_ = false;
  combine(factors);
  state_ = state;
}

}  // namespace prumo::fe
