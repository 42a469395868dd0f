#include "descent.hpp"

#include <utility>

namespace prumo::reliability {
namespace {

/// A search has escaped after so many steps beyond the distance at which Pf is no longer a double.
constexpr double horizon = 38;
constexpr int most_iterations_beyond = 12;
/// The longest first step to the surface, and the longest in a ball as a multiple of its radius.
constexpr double longest_first_step = 8;
constexpr double longest_step_in_ball = 10;
/// Armijo's rule.
constexpr double sufficient_decrease = 0.1;
constexpr int most_halvings = 12;

/// The inverse of I + beta * curvature, learnt by BFGS. As the identity it gives the HLRF step.
class InverseHessian {
 public:
  void forget() { matrix_.clear(); }
  bool is_identity() const { return matrix_.empty(); }

  void multiply(const Vector& x, Vector& product) const {
    product = x;
    const size_t n = is_identity() ? 0 : x.size();
    for (size_t i = 0; i < n; ++i) {
      product[i] = 0;
      for (size_t j = 0; j < n; ++j) product[i] += matrix_[i * n + j] * x[j];
    }
  }

  /// From a move and the change of u - beta * alpha over it, both across `normal`.
  void learn(const Linearisation& from, const Linearisation& to, double beta,
             const Vector& normal) {
    move_ = to.u;
    add(move_, -1, from.u);
    const double along = project_out(move_, normal);
    const double squares = dot(move_, move_);
    // A move towards the surface says little about how it bends.
    if (!(squares > along * along)) return;
    change_ = move_;
    add(change_, -beta, to.alpha);
    add(change_, beta, from.alpha);
    project_out(change_, normal);
    // Powell's damping keeps the matrix positive near a saddle.
    constexpr double least = 0.1;
    add(change_, std::max(0.0, least - dot(move_, change_) / squares), move_);

    const size_t n = move_.size();
    multiply(change_, product_);
    if (is_identity()) {
      matrix_.assign(n * n, 0);
      for (size_t i = 0; i < n; ++i) matrix_[i * n + i] = 1;
    }
    const double rho = 1 / dot(move_, change_);
    const double gain = 1 + rho * dot(change_, product_);
    for (size_t i = 0; i < n; ++i) {
      for (size_t j = 0; j < n; ++j) {
        matrix_[i * n + j] +=
            rho * (gain * move_[i] * move_[j] - move_[i] * product_[j] - product_[i] * move_[j]);
      }
    }
  }

 private:
  Vector matrix_, move_, change_, product_;
};

/// What both searches keep between their iterations.
class LocalSearch {
 public:
  LocalSearch(Evaluator& evaluator, const Descent& descent, Linearisation& at)
      : evaluator_(evaluator), descent_(descent), at_(at) {}
  ~LocalSearch() { evaluator_.use_wide_differences(false); }
  LocalSearch(const LocalSearch&) = delete;
  LocalSearch& operator=(const LocalSearch&) = delete;

  Outcome to_surface() {
    int iterations_beyond = 0;
    descent_.trace.add(PRUMO_TRACE_START, at_.u);
    if (!evaluator_.linearise(at_)) return Outcome::flat;
    for (size_t iteration = 0; iteration < descent_.max_iterations; ++iteration) {
      const double radius = norm(at_.u);
      residual_ = at_.u;
      const double beta = project_out(residual_, at_.alpha) + at_.gap();
      if (negligible(std::sqrt(at_.gap() * at_.gap() + dot(residual_, residual_)), radius)) {
        add(at_.u, at_.gap(), at_.alpha);
        return Outcome::converged;
      }
      if (radius > horizon && at_.g > 0 && ++iterations_beyond > most_iterations_beyond)
        return Outcome::escaped;

      hessian_.multiply(residual_, step_);
      project_out(step_, at_.alpha);
      scale(step_, -1);
      add(step_, at_.gap(), at_.alpha);
      if (!(plain() ? take_full_step() : lower_merit(radius, beta))) {
        if (!recover()) return Outcome::stalled;
        continue;
      }
      if (!trial_has_gradient_) {
        std::swap(at_, trial_);
        return Outcome::flat;
      }
      if (learns()) hessian_.learn(at_, trial_, dot(trial_.u, trial_.alpha), trial_.alpha);
      std::swap(at_, trial_);
      descent_.trace.add(PRUMO_TRACE_STEP, at_.u);
    }
    return Outcome::stalled;
  }

  /// The advanced mean value iteration, with a line search and curvature as the stepping allows.
  /// It stalls where g falls towards the inside.
  Outcome on_sphere(double radius) {
    if (!evaluator_.linearise(at_)) return Outcome::flat;
    Vector normal;
    for (size_t iteration = 0; iteration < descent_.max_iterations; ++iteration) {
      residual_ = at_.alpha;
      scale(residual_, radius);
      add(residual_, -1, at_.u);
      if (negligible(norm(residual_), radius)) return Outcome::converged;
      normal = at_.u;
      scale(normal, 1 / radius);
      const double outwards = dot(at_.alpha, normal);
      if (!plain() && outwards <= 0) return Outcome::stalled;

      if (hessian_.is_identity()) {
        step_ = residual_;
      } else {
        project_out(residual_, normal);
        hessian_.multiply(residual_, step_);
        project_out(step_, normal);
      }
      const double fall = at_.slope * (dot(at_.alpha, step_) - outwards * dot(normal, step_));
      if (!lower_on_sphere(radius, fall)) {
        if (!recover()) return Outcome::stalled;
        continue;
      }
      if (!trial_has_gradient_) return Outcome::stalled;
      if (learns()) hessian_.learn(at_, trial_, radius, normal);
      std::swap(at_, trial_);
    }
    return Outcome::stalled;
  }

  /// Projected gradient steps of Barzilai and Borwein's length, for a lowest point inside.
  Outcome in_ball(double radius) {
    if (!evaluator_.linearise(at_)) return Outcome::flat;
    const double first_slope = at_.slope;
    double length = radius;
    for (size_t iteration = 0; iteration < descent_.max_iterations; ++iteration) {
      if (at_.slope <= descent_.tolerance * first_slope) return Outcome::converged;
      if (negligible(distance(at_.u, scaled(at_.alpha, radius)), radius)) return Outcome::converged;
      for (int halving = 0;; ++halving, length /= 2) {
        if (halving > 2 * most_halvings) return Outcome::stalled;
        trial_.u = at_.u;
        add(trial_.u, length, at_.alpha);
        if (norm(trial_.u) > radius) set_length(trial_.u, radius);
        step_ = trial_.u;
        add(step_, -1, at_.u);
        trial_.g = evaluator_.value(trial_.u);
        if (trial_.g < at_.g - sufficient_decrease * at_.slope * dot(at_.alpha, step_)) break;
      }
      const bool has_gradient = evaluator_.differentiate(trial_);
      std::swap(at_, trial_);
      if (!has_gradient) return Outcome::flat;
      const double bend =
          trial_.slope * dot(trial_.alpha, step_) - at_.slope * dot(at_.alpha, step_);
      length = longest_step_in_ball * radius;
      if (bend > 0) length = std::min(length, at_.slope * dot(step_, step_) / bend);
    }
    return Outcome::stalled;
  }

 private:
  bool plain() const { return descent_.stepping == Stepping::plain; }
  bool learns() const { return descent_.stepping == Stepping::quasi_newton; }
  bool negligible(double step, double radius) const {
    return step <= descent_.tolerance * std::max(1.0, radius);
  }

  /// Most full steps are accepted, so after one the next brings its gradient in the same batch.
  void try_step(bool full) {
    trial_is_linearised_ = full && confident_;
    if (trial_is_linearised_) {
      trial_has_gradient_ = evaluator_.linearise(trial_);
    } else {
      trial_.g = evaluator_.value(trial_.u);
    }
  }

  bool accept(bool full) {
    if (!trial_is_linearised_) trial_has_gradient_ = evaluator_.differentiate(trial_);
    confident_ = full;
    return true;
  }

  void aim(double share) {
    trial_.u = at_.u;
    add(trial_.u, share, step_);
  }

  /// It is shortened only to stay where g and its gradient exist.
  bool take_full_step() {
    double share = 1;
    for (int halving = 0; halving <= most_halvings; ++halving, share /= 2) {
      aim(share);
      trial_has_gradient_ = evaluator_.linearise(trial_);
      if (trial_has_gradient_ || (std::isfinite(trial_.g) && trial_.g > 0)) return true;
    }
    return false;
  }

  bool lower_merit(double radius, double beta) {
    const double penalty = 2 * std::max(radius, std::abs(beta)) / at_.slope;
    const auto merit = [penalty](const Linearisation& point) {
      return dot(point.u, point.u) / 2 + penalty * std::abs(point.g);
    };
    const double rate = dot(at_.u, step_) - penalty * std::abs(at_.g);
    const double length = norm(step_);
    double share = std::min(1.0, std::max(longest_first_step, 2 * radius) / length);
    for (int halving = 0; halving <= most_halvings; ++halving, share /= 2) {
      const double goal = merit(at_) + sufficient_decrease * share * rate;
      aim(share);
      try_step(share == 1);
      if (merit(trial_) < goal) return accept(share == 1);
      // A good step along a curved surface leaves it, so it is judged again once put back.
      const double drift = trial_.g / at_.slope - (1 - share) * at_.gap();
      if (learns() && std::abs(drift) < share * length / 2) {
        add(trial_.u, drift, at_.alpha);
        try_step(false);
        if (merit(trial_) < goal) return accept(false);
      }
    }
    return false;
  }

  bool lower_on_sphere(double radius, double fall) {
    double share = 1;
    for (int halving = 0; halving <= most_halvings; ++halving, share /= 2) {
      aim(share);
      set_length(trial_.u, radius);
      try_step(share == 1);
      if (plain()) return std::isfinite(trial_.g) && accept(true);
      if (trial_.g < at_.g - sufficient_decrease * share * fall) return accept(share == 1);
    }
    return false;
  }

  /// After a failed line search, first distrusts the curvature and then the gradient.
  bool recover() {
    confident_ = false;
    if (!hessian_.is_identity()) {
      hessian_.forget();
      return true;
    }
    if (plain() || evaluator_.uses_wide_differences()) return false;
    evaluator_.use_wide_differences(true);
    return evaluator_.differentiate(at_);
  }

  Evaluator& evaluator_;
  const Descent& descent_;
  Linearisation& at_;
  Linearisation trial_;
  bool trial_is_linearised_ = false;
  bool trial_has_gradient_ = false;
  bool confident_ = false;
  InverseHessian hessian_;
  Vector residual_, step_;
};

}  // namespace

Outcome descend_to_surface(Evaluator& evaluator, const Descent& descent, Linearisation& at) {
  return LocalSearch(evaluator, descent, at).to_surface();
}

Outcome descend_in_ball(Evaluator& evaluator, const Descent& descent, double radius,
                        Linearisation& at) {
  set_length(at.u, radius);
  const Outcome outcome = LocalSearch(evaluator, descent, at).on_sphere(radius);
  if (outcome == Outcome::converged || descent.stepping == Stepping::plain) return outcome;
  if (!std::isfinite(at.g)) scale(at.u, 0);
  return LocalSearch(evaluator, descent, at).in_ball(radius);
}

}  // namespace prumo::reliability
