#include "gradient_search.hpp"

#include <exception>
#include <numeric>
#include <utility>

#include "bundle_search.hpp"
#include "convex_search.hpp"
#include "jacobian.hpp"
#include "scale.hpp"
#include "slsqp.hpp"

namespace prumo::search {
namespace {

/// SLSQP is restarted with a fresh scale and Hessian. What five runs do not settle, more will not.
constexpr int most_restarts = 5;
/// A restart must gain this share of the objective, or of the violation, to earn another.
constexpr double restart_gain = 1e-7;
constexpr double restart_relief = 1e-2;
/// One run ends at steps and gains near the precision of finite differences, or after this many
/// evaluations: a quasi-Newton method needs a few for each variable.
constexpr double shortest_step = 1e-8;
constexpr double least_gain = 1e-12;
constexpr size_t base_evaluations = 60;
constexpr size_t evaluations_per_variable = 10;
/// Stands for a value that cannot be evaluated, so that the line search backs away from it.
constexpr double barrier = 1e6;
/// SLSQP often ends outside by less than this. It then aims further inside, but never so far that
/// the objective suffers.
constexpr double slight_violation = 1e-2;
constexpr double greatest_margin = 1e-4;
/// The first step, in z, after one of length 1 found no way back to the feasible region.
constexpr double cautious_step = 0.2;
/// On a smooth problem SLSQP seldom has to shorten a step; more often than this is a kink.
constexpr size_t most_shortened_steps = 3;

/// The Lagrangian's gradient counts as zero below this share of the objective's.
constexpr double optimality_tolerance = 1e-4;
/// Without constraints the objective's own gradient vanishes. It counts as zero below this share
/// of that at the start, if the variables have come to rest: they move by less than
/// `optimality_tolerance` of themselves and this share of their ranges.
constexpr double vanishing = 1e-9;
/// A gradient is not scaled up from less than this share of the objective: that would be noise.
constexpr double flat_slope = 1e-6;
/// A point this near a known optimum, in z, and no better, is on its way there.
constexpr double same_basin = 0.05;
/// A stationary point is kept unless some point on the way beat it by this share.
constexpr double stationary_handicap = 1e-5;

/// Equalities are restored by Levenberg and Marquardt's method. It converges quadratically once
/// near, and z spans a few tens at most, so the steps suffice.
constexpr int most_restoring_steps = 40;
constexpr double longest_restoring_step = 2;
/// Between the two the damping changes tenfold: from Newton's step to one too short to matter.
constexpr double least_damping = 1e-9;
constexpr double greatest_damping = 1e3;
constexpr double damping_after_failure = 1e-3;

class GradientSearch {
 public:
  GradientSearch(Archive& archive, const Subset& free, const DescentLimits& limits)
      : archive_(archive),
        problem_(archive.problem()),
        free_(free),
        limits_(limits),
        gradients_((1 + problem_.constraint_count()) * archive.axes().size()) {}

  Descent run(const std::vector<double>& x) {
    visit(x, true);
    if (best_.score.violation == infinity || free_.empty()) return best_;
    std::vector<double> from = x;
    Slsqp::Ending ending = Slsqp::Ending::still;
    for (int restart = 0; restart < most_restarts && !finished(); ++restart) {
      const Score before = best_.score;
      // Equalities that repeat each other show it only where they hold.
      if (problem_.equality_count() > (ending == Slsqp::Ending::stuck ? 0 : 1)) {
        from = restore_equalities(from);
      }
      if (!meets_kinks()) ending = solve(from);
      if (meets_kinks()) {
        best_ = follow_kinks(archive_, best_, free_);
        may_hand_over_ = false;
        from = best_.x;
        continue;
      }
      const bool outside =
          !here_.score.feasible() && here_.score.violation < slight_violation &&
          (!best_.score.feasible() || here_.score.objective < best_.score.objective);
      if (outside)
        margin_ = std::min(std::max(10 * margin_, problem_.tolerance()), greatest_margin);
      const bool feasible = best_.score.feasible();
      if (!outside && !best_.score.beats(before, feasible ? restart_gain : restart_relief)) {
        if (feasible || first_step_ < 1) break;
        first_step_ = cautious_step;
      }
      from = outside ? here_.x : best_.x;
    }
    best_.on_equality = on_equality_;
    best_.exhausted = finished() && !best_.stationary;
    return best_;
  }

 private:
  bool finished() const { return best_.stationary || iterations_ >= limits_.iterations; }

  bool meets_kinks() const {
    return may_hand_over_ && !finished() &&
           (shortened_steps_ > most_shortened_steps || limits_.expects_kinks);
  }

  /// A row of the gradients on the free variables, scaled.
  void slopes(size_t row, double factor, double* out) const {
    for (size_t i = 0; i < free_.size(); ++i) {
      const double slope = gradients_[row * here_.x.size() + free_[i]];
      out[i] = std::isfinite(slope) ? slope * scales_[i].rate(here_.x[free_[i]]) * factor : 0;
    }
  }

  std::vector<double> slopes(size_t row) const {
    std::vector<double> out(free_.size());
    slopes(row, 1, out.data());
    return out;
  }

  Jacobian equality_slopes() const {
    Jacobian rows;
    for (size_t k = 0; k < problem_.equality_count(); ++k) rows.push_back(slopes(k + 1));
    return rows;
  }

  void visit(const std::vector<double>& x, bool with_gradients) {
    if (x == here_.x && (differentiated_ || !with_gradients)) return;
    if (x != here_.x) previous_ = here_.x.empty() ? x : here_.x;
    here_.x = x;
    here_.values.resize(problem_.constraint_count() + 1);
    double* values = here_.values.data();
    if (with_gradients) {
      problem_.differentiate(x.data(), values, gradients_.data());
      ++iterations_;
    } else {
      problem_.evaluate(1, x.data(), values, values + 1);
    }
    archive_.count(1);
    differentiated_ = with_gradients;
    here_.score = Score::of(problem_, values[0], values + 1);
    if (best_.x.empty() || here_.score < best_.score) best_ = here_;
  }

  /// Whether no feasible direction lowers the objective, to first order.
  bool stationary() const {
    if (!differentiated_ || !here_.score.feasible()) return false;
    const size_t n = free_.size();
    Jacobian active;
    for (size_t k = problem_.equality_count(); k < problem_.constraint_count(); ++k) {
      if (here_.values[k + 1] >= -2 * (margin_ + problem_.tolerance()))
        active.push_back(slopes(k + 1));
    }
    double mean_slope = 0, terms = 0;
    bool at_rest = true;
    for (size_t i = 0; i < n; ++i) {
      const size_t j = free_[i];
      const double x = here_.x[j];
      if (!std::isfinite(gradients_[j])) return false;
      mean_slope += std::abs(gradients_[j]) * scales_[i].rate(x) / static_cast<double>(n);
      terms += std::abs(gradients_[j] * x);
      at_rest = at_rest && std::abs(x - previous_[j]) <=
                               optimality_tolerance * std::abs(x) + vanishing * range(j).width();
      if (const double side = scales_[i].side(x); side != 0) active.emplace_back(n)[i] = side;
    }
    // A variable far below its upper bound has a steep slope in z, which must not excuse the
    // others.
    const double size = std::max(std::abs(here_.values[0]), terms);
    double enough = optimality_tolerance * (size > 0 ? std::min(mean_slope, size) : mean_slope);
    if (at_rest) enough = std::max(enough, vanishing / weight_);
    return lagrangian_residual(slopes(0), equality_slopes(), std::move(active), enough) <= enough;
  }

  const Descent* known_nearby() const {
    for (const Descent& known : limits_.known) {
      bool close = !here_.score.beats(known.score, same_objective);
      for (size_t i = 0; i < free_.size() && close; ++i) {
        const size_t j = free_[i];
        close = std::abs(here_.x[j] - known.x[j]) < same_basin * scales_[i].rate(known.x[j]);
      }
      if (close) return &known;
    }
    return nullptr;
  }

  /// Returns whether z is another point than the last.
  bool visit(const double* z, bool with_gradients) {
    trial_ = origin_;
    for (size_t i = 0; i < free_.size(); ++i) trial_[free_[i]] = scales_[i].to_x(z[i]);
    const bool moved = trial_ != here_.x;
    visit(trial_, with_gradients);
    return moved;
  }

  double objective(const double* z, double* gradient) {
    if (std::any_of(z, z + free_.size(), [](double c) { return std::isnan(c); })) return stop();
    const Score before = here_.score;
    const bool moved = visit(z, gradient != nullptr);
    if (const Descent* known = known_nearby()) {
      best_ = *known;
    } else if (!best_.score.beats(here_.score, stationary_handicap) && stationary()) {
      best_ = here_;
      best_.stationary = true;
    }
    if (gradient == nullptr) ++shortened_steps_;
    const bool stalled =
        gradient != nullptr && moved &&
        std::abs(here_.score.objective - before.objective) * weight_ < least_gain &&
        here_.score.violation >= before.violation * (1 - restart_relief);
    if (stalled || finished() || meets_kinks()) return stop();
    if (gradient != nullptr) slopes(0, weight_, gradient);
    return here_.score.violation == infinity ? barrier : (here_.values[0] - level_) * weight_;
  }

  double stop() {
    solver_->stop();
    return barrier;
  }

  bool is_level(size_t row) const {
    const double* all = gradients_.data() + row * here_.x.size();
    return std::ranges::all_of(free_, [&](size_t j) { return all[j] == 0; });
  }

  /// NLopt asks for these right after the objective at the same point.
  double constraint(size_t k, double shift, double* gradient) const {
    double value = std::max(here_.values[1 + k] + shift, -barrier);
    // No step gains a margin on a constraint that is just met and has no slope.
    if (value > 0 && value - shift <= problem_.tolerance() && is_level(1 + k)) value = 0;
    if (gradient != nullptr) slopes(1 + k, value > 0 ? 1 / (1 + value) : 1, gradient);
    // A gross violation counts by its logarithm, which a few steps can undo.
    return value <= 0 ? value : std::log1p(value < barrier ? value : barrier);
  }

  Range range(size_t j) const {
    return limits_.box.empty() ? archive_.axes()[j].range() : limits_.box[j];
  }

  /// Scales the variables and the objective so that the first step is a modest one.
  void rescale(const std::vector<double>& from) {
    origin_ = from;
    visit(origin_, true);
    scales_.clear();
    for (const size_t j : free_) scales_.emplace_back(range(j), origin_[j]);
    const std::vector<double> gradient = slopes(0);
    const double length =
        std::sqrt(std::inner_product(gradient.begin(), gradient.end(), gradient.begin(), 0.0));
    level_ = here_.values[0];
    const double unit = std::max(length, flat_slope * std::abs(level_));
    weight_ = unit > 0 ? first_step_ / unit : 1;
  }

  /// The step towards the equalities. A variable that it would take past its bound is held there.
  std::vector<double> restoring_step(double damping) const {
    Jacobian rows = equality_slopes();
    const std::vector<double> residuals(&here_.values[1], &here_.values[1] + rows.size());
    for (;;) {
      std::vector<double> step = least_squares_step(rows, residuals, damping);
      bool holds_more = false;
      double longest = longest_restoring_step;
      for (size_t i = 0; i < step.size(); ++i) {
        longest = std::max(longest, std::abs(step[i]));
        if (step[i] * scales_[i].side(origin_[free_[i]]) <= 0) continue;
        for (std::vector<double>& row : rows) holds_more |= std::exchange(row[i], 0) != 0;
      }
      if (holds_more) continue;
      for (double& change : step) change *= longest_restoring_step / longest;
      return step;
    }
  }

  /// A point near `from` where the equalities hold, or where they come nearest to it.
  std::vector<double> restore_equalities(std::vector<double> from) {
    double damping = least_damping;
    for (int steps = 0; steps < most_restoring_steps && !finished(); ++steps) {
      rescale(from);
      // The error in z, by the slopes here: no equality counts for more because of its units.
      std::vector<double> weights;
      for (const std::vector<double>& row : equality_slopes()) {
        const double square = std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
        weights.push_back(square > 0 ? 1 / square : 0);
      }
      const auto error = [&] {
        double sum = 0;
        for (size_t k = 0; k < weights.size(); ++k)
          sum += weights[k] * here_.values[k + 1] * here_.values[k + 1];
        return sum;
      };
      const double before = error();
      if (!(before > shortest_step * shortest_step)) break;
      for (;; damping = std::max(10 * damping, damping_after_failure)) {
        if (damping > greatest_damping) return from;
        visit(from, true);
        visit(restoring_step(damping).data(), false);
        if (error() < before) break;
      }
      from = here_.x;
      if (error() > before * (1 - restart_relief)) break;
      damping = std::max(damping / 10, least_damping);
    }
    return from;
  }

  Slsqp::Ending solve(const std::vector<double>& from) {
    rescale(from);
    equalities_ = independent_rows(equality_slopes());
    on_equality_ = on_equality_ || !equalities_.empty();
    // A lone equality may have no slope at the start, and gain one later.
    if (problem_.equality_count() == 1 && archive_.discrete().empty()) equalities_ = {0};
    std::vector<double> lower, upper, z(free_.size());
    for (const Scale& scale : scales_) {
      lower.push_back(scale.lower());
      upper.push_back(scale.upper());
    }
    Slsqp solver(lower, upper, on_objective, this);
    solver_ = &solver;
    solver.add_equalities(equalities_.size(), on_equalities, problem_.tolerance());
    solver.add_inequalities(problem_.constraint_count() - problem_.equality_count(),
                            on_inequalities, problem_.tolerance());
    const Slsqp::Ending ending =
        solver.minimize(z, {shortest_step, base_evaluations + evaluations_per_variable * z.size()});
    solver_ = nullptr;
    if (fault_) std::rethrow_exception(fault_);
    return ending;
  }

  static double on_objective(unsigned /*n*/, const double* z, double* gradient, void* data) {
    auto& self = *static_cast<GradientSearch*>(data);
    try {
      return self.objective(z, gradient);
    } catch (...) {
      self.fault_ = std::current_exception();
      return self.stop();
    }
  }

  static void on_equalities(unsigned m, double* values, unsigned n, const double* /*z*/,
                            double* gradients, void* data) {
    const auto& self = *static_cast<GradientSearch*>(data);
    for (size_t k = 0; k < m; ++k) {
      values[k] = self.constraint(self.equalities_[k], 0,
                                  gradients != nullptr ? gradients + k * n : nullptr);
    }
  }

  static void on_inequalities(unsigned m, double* values, unsigned n, const double* /*z*/,
                              double* gradients, void* data) {
    const auto& self = *static_cast<GradientSearch*>(data);
    for (size_t k = 0; k < m; ++k) {
      values[k] = self.constraint(self.problem_.equality_count() + k, self.margin_,
                                  gradients != nullptr ? gradients + k * n : nullptr);
    }
  }

  Archive& archive_;
  const DesignProblem& problem_;
  const Subset& free_;
  const DescentLimits& limits_;
  Descent here_, best_;
  std::vector<double> gradients_, origin_, trial_, previous_;
  std::vector<Scale> scales_;
  Subset equalities_;  ///< those that SLSQP is given
  bool differentiated_ = false, on_equality_ = false;
  double level_ = 0, weight_ = 1, margin_ = 0, first_step_ = 1;
  size_t iterations_ = 0, shortened_steps_ = 0;
  bool may_hand_over_ =
      archive_.discrete().empty() && problem_.equality_count() == 0 && !problem_.noisy();
  Slsqp* solver_ = nullptr;
  std::exception_ptr fault_;
};

}  // namespace

Descent descend(Archive& archive, const std::vector<double>& x, const Subset& free,
                const DescentLimits& limits) {
  if (free.empty() || !limits.box.empty() || (!limits.convex && free.size() <= many_variables))
    return GradientSearch(archive, free, limits).run(x);
  const Descent convex = approximate_convexly(archive, x, free, limits.iterations);
  if (convex.stationary || free.size() > too_many_variables) return convex;
  return GradientSearch(archive, free, limits).run(convex.x);
}

}  // namespace prumo::search
