#include "fit.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <prumo/plugin.hpp>

namespace prumo::calibration {
namespace {

/// The steps of the differences, as shares of each factor. The first spans a bar or a section size.
constexpr double scales[] = {0.08, 0.02, 0.005};
/// A fit that moves by less at a finer scale is smooth, and is found to the third decimal.
constexpr double settled_move = 3e-4;
constexpr size_t most_linearisations = 15;
/// Steps on one linearisation, each of which costs a single run of the situations.
constexpr size_t most_steps = 5;
/// Of a factor. Beta is near enough to linear over this.
constexpr double longest_step = 0.4;
/// The price of a beta under the floor. It must pass the floor's multiplier, which is about twice
/// the mean's distance from the target.
constexpr double floor_price = 20;
/// Levenberg's, so that of many equal optima the nearest is taken.
constexpr double damping = 1e-4;

double merit(const Goal& goal, const Numbers& betas) {
  const double value = goal.penalty(betas) + floor_price * goal.shortfall(betas);
  return std::isnan(value) ? infinity : value;
}

/// The size that steps are a share of; a factor such as psi may be 0.
double size_of(const Factor& factor, double value) {
  return std::max(std::abs(value), 0.1 * (factor.max - factor.min));
}

/// The least merit of the linearised betas. Its variables are each factor's step as a share of its
/// size, then the shortfall.
struct Subproblem {
  double beta(size_t i, const double* step) const {
    double sum = at.betas[i];
    for (size_t j = 0; j < sizes.size(); ++j) sum += slopes[j][i] * sizes[j] * step[j];
    return sum;
  }

  static double objective(unsigned count, const double* step, double* gradient, void* data) {
    const auto& self = *static_cast<const Subproblem*>(data);
    const size_t n = count - 1;
    Numbers slope(count, floor_price);
    double sum = floor_price * step[n];
    for (size_t j = 0; j < n; ++j) {
      sum += damping * step[j] * step[j];
      slope[j] = 2 * damping * step[j];
    }
    for (size_t i = 0; i < self.at.betas.size(); ++i) {
      const double miss = self.beta(i, step) - self.goal.targets[i];
      sum += self.goal.weights[i] * miss * miss;
      for (size_t j = 0; j < n; ++j)
        slope[j] += 2 * self.goal.weights[i] * miss * self.slopes[j][i] * self.sizes[j];
    }
    if (gradient != nullptr) std::ranges::copy(slope, gradient);
    return sum;
  }

  static void floors(unsigned rows, double* values, unsigned count, const double* step,
                     double* gradient, void* data) {
    const auto& self = *static_cast<const Subproblem*>(data);
    const size_t n = count - 1;
    for (size_t i = 0; i < rows; ++i) {
      values[i] = self.goal.floor - self.beta(i, step) - step[n];
      for (size_t j = 0; j < count && gradient != nullptr; ++j)
        gradient[i * count + j] = j < n ? -self.slopes[j][i] * self.sizes[j] : -1;
    }
  }

  /// The factors after a step of at most `reach`.
  Numbers solve(const std::vector<Factor>& factors, double reach) {
    constexpr int most_evaluations = 1000;
    const size_t n = factors.size();
    Numbers lower(n + 1), upper(n + 1, infinity), step(n + 1);
    for (size_t j = 0; j < n; ++j) {
      sizes.push_back(size_of(factors[j], at.factors[j]));
      lower[j] = std::max((factors[j].min - at.factors[j]) / sizes[j], -reach);
      upper[j] = std::min((factors[j].max - at.factors[j]) / sizes[j], reach);
    }
    step[n] = goal.shortfall(at.betas);
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> solver(
        nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(n + 1)), &nlopt_destroy);
    nlopt_set_lower_bounds(solver.get(), lower.data());
    nlopt_set_upper_bounds(solver.get(), upper.data());
    nlopt_set_min_objective(solver.get(), &objective, this);
    const Numbers tolerances(at.betas.size(), 1e-7);
    if (std::isfinite(goal.floor)) {
      nlopt_add_inequality_mconstraint(solver.get(), static_cast<unsigned>(tolerances.size()),
                                       &floors, this, tolerances.data());
    }
    nlopt_set_xtol_abs1(solver.get(), 1e-9);
    nlopt_set_maxeval(solver.get(), most_evaluations);
    double least = 0;
    // Whatever it returns, the step is kept only if the true betas bear it out.
    nlopt_optimize(solver.get(), step.data(), &least);
    Numbers next = at.factors;
    for (size_t j = 0; j < n; ++j)
      next[j] = std::clamp(next[j] + step[j] * sizes[j], factors[j].min, factors[j].max);
    return next;
  }

  const Goal& goal;
  const std::vector<Numbers>& slopes;
  const Fit& at;
  Numbers sizes{};
};

class Fitter {
 public:
  Fitter(const std::vector<Factor>& factors, const Goal& goal, const Rate& rate, Fit start)
      : factors_(factors), goal_(goal), rate_(rate), best_(std::move(start)) {}

  Fit run() {
    std::vector<Numbers> widest;
    size_t linearisations = 0;
    bool converged = true;
    for (const double scale : scales) {
      double moved = infinity;
      // While it moves past the points of its differences, they say nothing of where it is.
      while (moved > 0.99 * scale && (converged = ++linearisations <= most_linearisations)) {
        const Fit centre = best_;
        linearise(centre, scale);
        if (scale == scales[0]) widest = slopes_;
        descend(centre, scale);
        moved = distance(centre.factors, best_.factors);
      }
      if (!converged || (scale != scales[0] && moved < settled_move)) break;
    }
    return {best_.factors, best_.betas, converged, widest};
  }

 private:
  double distance(const Numbers& from, const Numbers& to) const {
    double most = 0;
    for (size_t j = 0; j < from.size(); ++j)
      most = std::max(most, std::abs(to[j] - from[j]) / size_of(factors_[j], from[j]));
    return most;
  }

  Fit visit(Numbers factors) {
    Fit found{std::move(factors), {}};
    found.betas = rate_(found.factors);
    if (merit(goal_, found.betas) < merit(goal_, best_.betas)) best_ = found;
    return found;
  }

  /// Central differences, or one-sided where a bound or a situation with no design is in the way.
  void linearise(const Fit& centre, double scale) {
    slopes_.assign(factors_.size(), Numbers(centre.betas.size()));
    for (size_t j = 0; j < factors_.size(); ++j) {
      const auto beside = [&](double sign) {
        Numbers moved = centre.factors;
        moved[j] = std::clamp(moved[j] + sign * scale * size_of(factors_[j], moved[j]),
                              factors_[j].min, factors_[j].max);
        if (moved == centre.factors) return centre;
        Fit found = visit(std::move(moved));
        return std::isfinite(merit(goal_, found.betas)) ? found : centre;
      };
      const Fit below = beside(-1);
      const Fit above = beside(1);
      const double span = above.factors[j] - below.factors[j];
      for (size_t i = 0; i < centre.betas.size() && span > 0; ++i)
        slopes_[j][i] = (above.betas[i] - below.betas[i]) / span;
    }
  }

  // A step that overshoots the floor is followed by one back to it, so one that gains nothing is
  // still gone on from, once. After that the steps shorten.
  void descend(Fit from, double scale) {
    double reach = longest_step;
    bool has_lost = false;
    for (size_t step = 0; step < most_steps || (has_lost && reach > scale); ++step) {
      const Numbers next = Subproblem{goal_, slopes_, from}.solve(factors_, reach);
      const double length = distance(from.factors, next);
      const bool is_short = goal_.shortfall(from.betas) > 0;
      if (length < (is_short ? 1e-3 : 0.1) * settled_move) return;
      from = visit(next);
      const bool gains = from.factors == best_.factors;
      if (!gains && (has_lost || !std::isfinite(merit(goal_, from.betas)) ||
                     goal_.shortfall(from.betas) == 0)) {
        from = best_;
        reach = std::min(reach, length) / 3;
      }
      has_lost = !gains;
    }
  }

  const std::vector<Factor>& factors_;
  const Goal& goal_;
  const Rate& rate_;
  Fit best_;
  std::vector<Numbers> slopes_;
};

}  // namespace

double Goal::penalty(const Numbers& betas) const {
  double sum = 0;
  for (size_t i = 0; i < betas.size(); ++i) sum += weights[i] * std::pow(betas[i] - targets[i], 2);
  return sum;
}

double Goal::shortfall(const Numbers& betas) const {
  return std::max(floor - std::ranges::min(betas), 0.0);
}

Fit fit_factors(const std::vector<Factor>& factors, const Goal& goal, const Rate& rate, Fit start) {
  return Fitter(factors, goal, rate, std::move(start)).run();
}

// Gram and Schmidt's process, with the weights in the inner product.
size_t first_redundant(const Goal& goal, const Fit& fit) {
  // The sine of the angle to the earlier effects that the error of wide differences can make.
  constexpr double least_sine = 0.01;
  const auto product = [&](const Numbers& a, const Numbers& b) {
    double sum = 0;
    for (size_t i = 0; i < a.size(); ++i) sum += goal.weights[i] * a[i] * b[i];
    return sum;
  };
  std::vector<Numbers> basis;
  for (Numbers effect : fit.slopes) {
    const double whole = product(effect, effect);
    for (const Numbers& earlier : basis) {
      const double share = product(effect, earlier) / product(earlier, earlier);
      for (size_t i = 0; i < effect.size(); ++i) effect[i] -= share * earlier[i];
    }
    if (product(effect, effect) <= least_sine * least_sine * whole) break;
    basis.push_back(std::move(effect));
  }
  return basis.size();
}

}  // namespace prumo::calibration
