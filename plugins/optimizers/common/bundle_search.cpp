#include "bundle_search.hpp"

#include <numeric>

#include "scale.hpp"
#include "slsqp.hpp"

namespace prumo::search {
namespace {

using Vector = std::vector<double>;

// Lengths and gains are in the scaled variables, where the objective's gradient has length 1.

/// The trust radius, which is the proximal parameter too. A poor step does not take it below the
/// shortest: at a kink the cure is another plane, not a shorter step.
constexpr double first_radius = 0.25;
constexpr double shortest_radius = 0.03;
constexpr double longest_radius = 4;
/// A step is serious if it gains this share of the prediction, and good enough for a longer radius
/// at the second: the usual values of trust regions.
constexpr double serious_share = 0.1;
constexpr double good_share = 0.6;
/// A null step that leaves this share of the prediction taught nothing, and the radius is cut.
constexpr double unchanged_prediction = 0.9;
constexpr double radius_cut = 8;
/// A predicted gain below this is within the cost of the margin.
constexpr double negligible_gain = 2e-5;
/// The penalty grows until a step would halve the violation, as in Byrd's steering rules.
constexpr double penalty_growth = 3;
constexpr double greatest_penalty = 1e3;
/// A plane from distance d is lowered by at least this times d^2, as is usual without convexity.
constexpr double downshift_rate = 0.1;
/// A smooth objective's gradient turns by no more than this curvature times the step, plus noise.
constexpr double smooth_curvature = 20;
constexpr double gradient_noise = 0.1;
/// A vertex needs a plane for each variable. The bundle holds two for each and a few more, and the
/// search ends after as many null steps in a row, or after several bundles of steps.
constexpr size_t spare_planes = 10;
constexpr size_t most_bundles = 6;
/// Planes enter the quadratic programme one at a time until none is broken by more than this.
constexpr double plane_tolerance = 1e-7;
constexpr size_t planes_per_variable = 30;
/// One iteration solves it; the rest absorb rounding.
constexpr Slsqp::Limits quadratic_limits{1e-10, 6};
/// Aiming this far inside leaves the last centre feasible.
constexpr double margin = 1e-5;

double dot(const Vector& a, const double* b) {
  return std::inner_product(a.begin(), a.end(), b, 0.0);
}

/// value + slope . d, for a step d from the centre.
struct Plane {
  double value;
  Vector slope;
};

/// The step d of least gradient . d + penalty * s + (|d|^2 + s^2) / (2 radius), with every plane at
/// most s >= 0. In units of sqrt(radius) its Hessian is SLSQP's first one, so one iteration solves
/// it.
struct ProximalProblem {
  Vector gradient;  ///< the penalty last
  std::vector<Plane> planes;
  Vector lower, upper;
  double unit = 1;
  bool stuck = false;  ///< the solver failed, so the step may not be the best

  /// d, then s. Few planes matter, so the solver gets only those that an earlier answer broke.
  Vector solve(const std::vector<Plane>& candidates) {
    Vector step = solve_for_chosen();
    for (size_t round = 0; round < planes_per_variable * gradient.size(); ++round) {
      const auto height = [&](const Plane& plane) {
        return plane.value + dot(plane.slope, step.data());
      };
      const auto worst = std::ranges::max_element(candidates, {}, height);
      if (worst == candidates.end() || height(*worst) < step.back() + plane_tolerance) break;
      planes.push_back(*worst);
      step = solve_for_chosen();
    }
    return step;
  }

  Vector solve_for_chosen() {
    Vector y(gradient.size()), least = y, most = y;
    for (const Plane& plane : planes) y.back() = std::max(y.back(), plane.value / unit);
    for (size_t i = 0; i < y.size(); ++i) {
      least[i] = std::min(0.0, lower[i] / unit);
      most[i] = std::max(0.0, upper[i] / unit);
    }
    Slsqp solver(least, most, objective, this);
    solver.add_inequalities(planes.size(), constraints, plane_tolerance / 10);
    stuck = solver.minimize(y, quadratic_limits) == Slsqp::Ending::stuck;
    for (double& coordinate : y) coordinate *= unit;
    return y;
  }

  static double objective(unsigned n, const double* y, double* slope, void* data) {
    const auto& self = *static_cast<ProximalProblem*>(data);
    double value = 0;
    for (unsigned i = 0; i < n; ++i) {
      value += (self.unit * self.gradient[i] + y[i] / 2) * y[i];
      if (slope != nullptr) slope[i] = self.unit * self.gradient[i] + y[i];
    }
    return value;
  }

  static void constraints(unsigned m, double* values, unsigned n, const double* y, double* slopes,
                          void* data) {
    const auto& self = *static_cast<ProximalProblem*>(data);
    for (size_t k = 0; k < m; ++k) {
      const Plane& plane = self.planes[k];
      values[k] = plane.value / self.unit + dot(plane.slope, y) - y[n - 1];
      if (slopes != nullptr)
        *std::copy(plane.slope.begin(), plane.slope.end(), slopes + k * n) = -1;
    }
  }
};

class Bundle {
 public:
  Bundle(Archive& archive, const Descent& start, const Subset& free)
      : archive_(archive), problem_(archive.problem()), free_(free), best_(start) {
    for (const size_t j : free) scales_.emplace_back(archive.axes()[j].range(), start.x[j]);
  }

  Descent run() {
    centre_ = visit(Vector(free_.size()));
    const Vector& gradient = centre_.rows[0].slope;
    weight_ = 1 / std::sqrt(dot(gradient, gradient.data()));
    for (size_t steps = 0, idle = 0;
         std::isfinite(merit(centre_)) && steps < most_bundles * capacity() && idle < capacity();
         ++steps) {
      ProximalProblem model = build_model();
      std::vector<Plane> planes;
      add_planes(centre_, planes);
      for (const Iterate& other : others_) add_planes(other, planes);
      Vector z = model.solve(planes);
      const double excess = z.back();
      const double predicted = penalty_ * excess_of(centre_) - dot(model.gradient, z.data());

      if (excess > excess_of(centre_) / 2 + plane_tolerance && penalty_ < greatest_penalty) {
        penalty_ *= penalty_growth;
        continue;
      }
      if (!(predicted > -negligible_gain)) break;
      // Short of that, the next step may only have to bring the centre inside.
      if (predicted < negligible_gain && is_near_best()) {
        best_.stationary = best_.at_kink = objective_is_smooth_ && !model.stuck;
        break;
      }
      z.pop_back();
      for (size_t i = 0; i < z.size(); ++i) z[i] += centre_.z[i];
      idle = try_step(visit(z), predicted) ? 0 : idle + 1;
    }
    return best_;
  }

 private:
  struct Iterate {
    Vector z;
    Descent design;
    std::vector<Plane> rows;    ///< the objective, then each constraint
    bool is_null_step = false;  ///< refused, from the present centre
  };

  size_t capacity() const { return spare_planes + 2 * free_.size(); }

  Iterate visit(const Vector& z) {
    Iterate here{z, {best_.x, best_.values}, {}};
    Vector& x = here.design.x;
    Vector& values = here.design.values;
    for (size_t i = 0; i < z.size(); ++i) x[free_[i]] = scales_[i].to_x(z[i]);
    Vector gradients(values.size() * x.size());
    problem_.differentiate(x.data(), values.data(), gradients.data());
    archive_.count(1);
    here.design.score = Score::of(problem_, values[0], values.data() + 1);
    if (here.design.score < best_.score) best_ = here.design;
    for (size_t k = 0; k < values.size(); ++k) {
      Plane& row = here.rows.emplace_back(Plane{values[k] + (k > 0 ? margin : 0), {}});
      for (size_t i = 0; i < z.size(); ++i) {
        const double slope = gradients[k * x.size() + free_[i]] * scales_[i].rate(x[free_[i]]);
        row.slope.push_back(std::isfinite(slope) ? slope : 0);
      }
      // No step gains a margin on a constraint that has no slope.
      if (std::ranges::all_of(row.slope, [](double s) { return s == 0; })) row.value = values[k];
    }
    return here;
  }

  static double excess_of(const Iterate& at) {
    double most = at.design.score.violation == infinity ? infinity : 0;
    for (size_t k = 1; k < at.rows.size(); ++k) most = std::max(most, at.rows[k].value);
    return most;
  }

  double merit(const Iterate& at) const {
    return weight_ * at.rows[0].value + penalty_ * excess_of(at);
  }

  bool is_near_best() const {
    return best_.score.feasible() &&
           weight_ * best_.score.objective < merit(centre_) + 2 * negligible_gain;
  }

  /// Returns whether the centre moved. The planes of the other point stay either way.
  bool try_step(Iterate trial, double predicted) {
    const double share = (merit(centre_) - merit(trial)) / predicted;
    const Vector& slope = centre_.rows[0].slope;
    const Vector& other_slope = trial.rows[0].slope;
    double turn = 0;
    double square = 0;
    for (size_t i = 0; i < slope.size(); ++i) {
      turn += std::pow(weight_ * (other_slope[i] - slope[i]), 2);
      square += std::pow(trial.z[i] - centre_.z[i], 2);
    }
    objective_is_smooth_ =
        objective_is_smooth_ &&
        std::sqrt(turn) < std::hypot(gradient_noise, smooth_curvature * std::sqrt(square));
    const bool moves = share > serious_share;
    if (moves) std::swap(centre_, trial);
    trial.is_null_step = !moves;
    for (Iterate& other : others_) other.is_null_step = other.is_null_step && !moves;
    if (share > good_share) radius_ = std::min(2 * radius_, longest_radius);
    if (!(share > -1)) radius_ = std::max(radius_ / 2, std::min(radius_, shortest_radius));
    // If the last refused step taught nothing, only a shorter one can differ.
    if (!moves && predicted > unchanged_prediction * null_step_prediction_) radius_ /= radius_cut;
    null_step_prediction_ = moves ? infinity : predicted;
    if (std::isfinite(excess_of(trial))) others_.push_back(std::move(trial));
    if (others_.size() > capacity()) others_.erase(others_.begin());
    return moves;
  }

  ProximalProblem build_model() const {
    ProximalProblem model{centre_.rows[0].slope, {}, {}, {}, std::sqrt(radius_)};
    for (size_t i = 0; i < free_.size(); ++i) {
      model.gradient[i] *= weight_;
      model.lower.push_back(std::max(scales_[i].lower() - centre_.z[i], -radius_));
      model.upper.push_back(std::min(scales_[i].upper() - centre_.z[i], radius_));
    }
    model.gradient.push_back(penalty_);
    model.lower.push_back(0);
    model.upper.push_back(infinity);

    return model;
  }

  /// A constraint need not be convex, so a plane from afar is lowered to pass under the centre. One
  /// that has just refused a step may lie past a jump, and is lowered only enough to leave room.
  void add_planes(const Iterate& from, std::vector<Plane>& planes) const {
    Vector offset = centre_.z;
    for (size_t i = 0; i < offset.size(); ++i) offset[i] -= from.z[i];
    const double downshift = downshift_rate * dot(offset, offset.data());
    for (size_t k = 1; k < from.rows.size(); ++k) {
      const Plane& row = from.rows[k];
      const double here = centre_.rows[k].value;
      const double plain = row.value + dot(row.slope, offset.data());
      const double value = from.is_null_step && row.value > 0
                               ? std::min(plain, std::max(here, 0.0) - downshift)
                               : here - std::max(std::abs(here - plain), downshift);
      double reach = 0;
      for (const double slope : row.slope) reach += std::abs(slope) * radius_;
      if (value + reach > 0) planes.push_back({value, row.slope});
    }
  }

  Archive& archive_;
  const DesignProblem& problem_;
  const Subset& free_;
  Descent best_;
  std::vector<Scale> scales_;
  Iterate centre_;
  std::vector<Iterate> others_;
  double weight_ = 1;
  double penalty_ = 1;
  double radius_ = first_radius;
  /// The objective has only one plane, so at a kink of its own nothing is shown.
  bool objective_is_smooth_ = true;
  double null_step_prediction_ = infinity;
};

}  // namespace

Descent follow_kinks(Archive& archive, const Descent& start, const Subset& free) {
  return Bundle(archive, start, free).run();
}

}  // namespace prumo::search
