#include "convex_search.hpp"

#include <deque>
#include <numeric>

#include "scale.hpp"
#include "subproblem.hpp"

namespace prumo::search {
namespace {

using Vector = std::vector<double>;

// Lengths are in the z of Scale, where 1 is a factor of e on a size.

/// The move limit is a trust region: it shrinks after a step is refused, and else grows.
constexpr double longest_move = 1;
constexpr double shortest_move = 1e-9;
constexpr double loosening = 1.6;
constexpr double tightening = 2.5;
/// Members share their load, which no separable approximation knows. So many secants show it.
constexpr size_t secant_memory = 6;
/// A member that all but vanishes is still a power of its size, so z is logarithmic down to this
/// share of the range.
constexpr double linear_share = 1e-7;
/// A variable that nothing depends on stays where it is.
constexpr double least_slope = 1e-6;
/// Slopes below this share of the largest in their row are left out of the subproblem, which makes
/// it sparse wherever a member's influence fades with distance. The test for an optimum has all.
constexpr double negligible_slope = 1e-2;
/// But no more than this share of the row's whole slope goes.
constexpr double negligible_sum = 1e-2;
/// For each variable, with objective slopes of about 1: far above any true multiplier.
constexpr double penalty_per_variable = 1e3;
/// A step may raise the merit above the present one, but not above that of so many designs before:
/// along curved constraints even a good step raises it for a while (the Maratos effect).
constexpr size_t merit_memory = 4;
/// Aiming this far inside absorbs the subproblem's own error.
constexpr double inner_margin = 1e-7;

/// A design is stationary if, to first order, no change of its variables by up to `gap_radius`
/// gains `enough_gap` of the objective. The search goes on to `fine_gap` while it still gains
/// `worthwhile_gain` in `gain_memory` steps.
constexpr double gap_radius = 0.1;
constexpr double enough_gap = 1e-4;
constexpr double fine_gap = 1e-5;
constexpr double worthwhile_gain = 1e-5;
constexpr size_t gain_memory = 4;
/// The subproblem is solved to this share of the gap, and no better than rounding allows.
constexpr double precision_share = 1e-4;
constexpr double finest_precision = 1e-11;
/// Restoring feasibility converges quadratically; the last iterations are kept for it.
constexpr size_t restoring_steps = 6;

/// A smooth constraint's slopes change by less than this plus that times the step, as a share of
/// the largest. More is a kink, such as a change of the governing load case.
constexpr double kink_turn = 0.002;
constexpr double smooth_turn = 2;
/// A plane from the other side of a kink serves up to this far away, and a row keeps so many.
constexpr double cut_reach = 0.2;
constexpr size_t cuts_per_row = 4;

bool is_kink(double turn, double step) { return turn >= kink_turn + smooth_turn * step; }

double largest(const double* values, size_t count) {
  double most = 0;
  for (size_t i = 0; i < count; ++i) most = std::max(most, std::abs(values[i]));
  return most;
}

/// A design with its constraints' slopes in z.
struct Iterate {
  Vector z;
  Descent design;
  Vector values;           ///< the objective, then the constraints
  Vector slopes;           ///< a row for each
  bool has_slope = false;  ///< of the objective; a plateau or a summit is no optimum

  const double* row(size_t k) const { return slopes.data() + k * z.size(); }
};

/// The tangent plane of a row at some design.
struct Cut {
  Vector z, slopes;
  double value;
};

class ConvexSearch {
 public:
  ConvexSearch(Archive& archive, const Vector& x, const Subset& free)
      : archive_(archive),
        problem_(archive.problem()),
        free_(free),
        n_(free.size()),
        rows_(problem_.constraint_count() + 1),
        origin_(x),
        pull_(n_),
        penalties_(rows_),
        cuts_(rows_),
        multipliers_(rows_) {
    for (const size_t j : free) {
      scales_.emplace_back(archive.axes()[j].range(), x[j], linear_share);
      usual_scales_.emplace_back(archive.axes()[j].range(), x[j]);
    }
  }

  Descent run(size_t iterations) {
    visit(Vector(n_), centre_);
    if (centre_.design.score.violation == infinity) return best_;
    for (size_t left = iterations; left > 0; --left) {
      Vector step = propose(false);
      const bool feasible = centre_.design.score.feasible();
      const bool is_done = gap_ <= fine_gap || (gap_ <= enough_gap && (stalls() || finishing_));
      if (is_done && feasible) return centre_.has_slope ? found() : best_;
      finishing_ = !feasible && (is_done || left <= restoring_steps);
      if (finishing_) step = propose(true);
      if (largest(step.data(), n_) < shortest_move) break;
      take(step);
      if (left == 1) best_.exhausted = true;
    }
    return best_;
  }

 private:
  bool is_equality(size_t row) const { return row <= problem_.equality_count(); }

  Descent found() {
    if (!best_.score.beats(centre_.design.score, enough_gap)) best_ = centre_.design;
    best_.stationary = best_.x == centre_.design.x;
    return best_;
  }

  void visit(const Vector& z, Iterate& at) {
    at.z = z;
    Vector& x = at.design.x = origin_;
    for (size_t i = 0; i < n_; ++i) x[free_[i]] = scales_[i].to_x(z[i]);
    at.design.values.resize(rows_);
    gradients_.resize(rows_ * x.size());
    problem_.differentiate(x.data(), at.design.values.data(), gradients_.data());
    archive_.count(1);
    at.values = at.design.values;
    at.design.score = Score::of(problem_, at.values[0], &at.values[0] + 1);
    at.design.on_equality = problem_.equality_count() > 0;
    if (best_.x.empty() || at.design.score < best_.score) {
      best_ = at.design;
      if (archive_.discrete().empty()) archive_.adopt(x, best_.values.data());
    }
    Vector rates(n_);
    for (size_t i = 0; i < n_; ++i) rates[i] = scales_[i].rate(x[free_[i]]);
    const auto is_finite = [&](size_t j) { return std::isfinite(gradients_[j]); };
    const auto is_flat = [&](size_t j) { return gradients_[j] == 0; };
    at.has_slope = std::ranges::all_of(free_, is_finite) && !std::ranges::all_of(free_, is_flat);
    at.slopes.resize(rows_ * n_);
    for (size_t k = 0; k < rows_; ++k) {
      // A gross violation counts by its logarithm, which a few steps can undo.
      const double excess = k > 0 ? std::max(at.values[k], 0.0) : 0;
      if (excess > 0) at.values[k] = std::log1p(excess);
      const double* gradient = &gradients_[k * x.size()];
      const double share = 1 / (1 + excess);
      for (size_t i = 0; i < n_; ++i) {
        const double slope = gradient[free_[i]] * rates[i] * share;
        at.slopes[k * n_ + i] = std::isfinite(slope) ? slope : 0;
      }
    }
  }

  /// A row of the subproblem, and where it comes from.
  struct Source {
    size_t row;
    const double* slopes;
    double factor;    ///< from the row to the plane
    double distance;  ///< of a cut's design from the centre
  };

  /// Unless no step within the limits reaches it: that is the active set.
  void add_plane(Subproblem& model, Source source, double value) {
    double reach = 0, most = 0, sum = 0;
    for (size_t i = 0; i < n_; ++i) {
      const double slope = source.factor * source.slopes[i];
      reach += slope * (slope > 0 ? model.upper[i] : model.lower[i]);
      most = std::max(most, std::abs(slope));
      sum += std::abs(slope);
    }
    if (value + reach <= 0 || most == 0) return;
    const auto size = [&](size_t i) { return std::abs(source.slopes[i]) * steepening_[i]; };
    double least = negligible_slope * most;
    for (;; least /= 10) {
      double lost = 0;
      for (size_t i = 0; i < n_; ++i) lost += size(i) < least ? size(i) : 0;
      if (lost <= negligible_sum * sum) break;
    }
    // What is left out still pulls on the objective, with the row's last multiplier.
    const bool is_own = source.slopes == centre_.row(source.row) && source.factor > 0;
    for (size_t i = 0; i < n_ && is_own && !restoring_; ++i) {
      if (size(i) < least) model.gradient[i] += multipliers_[source.row] * source.slopes[i];
    }
    source.factor /= most;
    SparsePlane& plane = model.planes.emplace_back(SparsePlane{value / most});
    for (uint32_t i = 0; i < n_; ++i) {
      if (size(i) < least) continue;
      plane.columns.push_back(i);
      plane.slopes.push_back(source.factor * source.slopes[i]);
    }
    sources_.push_back(source);
  }

  /// In the variables that the row depends on.
  double distance(const Vector& from, const Vector& to, const double* slopes) const {
    double weighed = 0;
    for (size_t i = 0; i < n_; ++i)
      weighed = std::max(weighed, std::abs(slopes[i] * (to[i] - from[i])));
    return weighed > 0 ? weighed / largest(slopes, n_) : 0;
  }

  void add_cuts(Subproblem& model, size_t k) {
    std::erase_if(cuts_[k], [&](const Cut& cut) {
      const double away = distance(cut.z, centre_.z, cut.slopes.data());
      return away > reach_ || !is_kink(turn(cut.slopes.data(), centre_.row(k)), away / 2);
    });
    for (const Cut& cut : cuts_[k]) {
      double value = cut.value;
      for (size_t i = 0; i < n_; ++i) value += cut.slopes[i] * (centre_.z[i] - cut.z[i]);
      // No branch lies above the constraint, which is the greatest of them.
      add_plane(model, {k, cut.slopes.data(), 1, distance(cut.z, centre_.z, cut.slopes.data())},
                std::min(value, centre_.values[k]) + inner_margin);
    }
  }

  /// The subproblem's step, or the shortest one back to the feasible region.
  Vector propose(bool restoring) {
    restoring_ = restoring;
    const double* gradient = centre_.row(0);
    double total = 0;
    for (size_t i = 0; i < n_; ++i) total += std::abs(gradient[i]);
    const auto count = static_cast<double>(n_);
    const double weight = total > 0 ? count / total : weight_;
    for (Secant& secant : secants_) {
      for (double& change : secant.change) change *= weight / weight_;
    }
    weight_ = weight;
    Subproblem model{.penalty = penalty_per_variable * count};
    steepening_.clear();
    for (size_t i = 0; i < n_; ++i) {
      const double x = centre_.design.x[free_[i]];
      steepening_.push_back(usual_scales_[i].rate(x) / scales_[i].rate(x));
      const double slope = weight_ * std::abs(gradient[i]);
      model.gradient.push_back(restoring ? 0 : weight_ * gradient[i]);
      // In z, a power of a size is as curved as it is steep.
      model.curvature.push_back(restoring ? 1 : slope + std::max(pull_[i], slope) + least_slope);
      const double move = restoring ? longest_move : move_;
      model.lower.push_back(std::max(scales_[i].lower() - centre_.z[i], -move));
      model.upper.push_back(std::min(scales_[i].upper() - centre_.z[i], move));
    }
    if (!restoring) model.secants = secants_;
    sources_.clear();
    for (size_t k = 1; k < rows_; ++k) {
      add_plane(model, {k, centre_.row(k), 1, 0},
                centre_.values[k] + (is_equality(k) ? 0 : inner_margin));
      if (is_equality(k)) add_plane(model, {k, centre_.row(k), -1, 0}, -centre_.values[k]);
      add_cuts(model, k);
    }
    Subproblem::Solution solution =
        model.solve(restoring ? finest_precision * finest_precision
                              : std::max(precision_share * std::min(gap_, 1.0), finest_precision));
    if (!restoring) weigh(model, solution.multipliers);
    return std::move(solution.step);
  }

  /// By duality, any multipliers bound what a step within the radius can gain to first order.
  void weigh(const Subproblem& model, const Vector& multipliers) {
    Vector lagrangian(centre_.row(0), centre_.row(1));
    for (double& slope : lagrangian) slope *= weight_;
    Vector& of_row = multipliers_;
    of_row.assign(rows_, 0);
    of_row[0] = weight_;
    std::ranges::fill(pull_, 0.0);
    double gap = 0, staleness = 0, of_cuts = 0;
    for (size_t p = 0; p < sources_.size(); ++p) {
      const Source& source = sources_[p];
      const double multiplier = multipliers[p] * source.factor;
      of_row[source.row] += multiplier;
      for (size_t i = 0; i < n_; ++i) lagrangian[i] += multiplier * source.slopes[i];
      const double slack = is_equality(source.row) ? 0 : std::abs(model.planes[p].value);
      gap += multipliers[p] * slack;
      staleness += multipliers[p] * source.distance;
      of_cuts += source.distance > 0 ? multipliers[p] : 0;
    }
    for (size_t k = 1; k < rows_; ++k) {
      const double multiplier = std::abs(of_row[k]);
      if (is_equality(k)) gap += multiplier * std::abs(centre_.values[k]);
      for (size_t i = 0; i < n_ && multiplier > 0; ++i)
        pull_[i] += multiplier * std::abs(centre_.row(k)[i]);
      // Powell's rule for the weights of the merit function.
      const double least = 2 * multiplier / weight_;
      penalties_[k] = std::max(least, (penalties_[k] + least) / 2);
    }
    for (size_t i = 0; i < n_; ++i) {
      const double room =
          lagrangian[i] > 0
              ? std::min(centre_.z[i] - scales_[i].lower(), gap_radius)
              : std::min(scales_[i].upper() - centre_.z[i], gap_radius) * steepening_[i];
      gap += std::abs(lagrangian[i]) * room;
    }
    gap_ = (gap + gap_radius * staleness) / static_cast<double>(n_);
    // Where old cuts are all that holds the design, the farther ones are renewed.
    reach_ =
        gap_radius * staleness > gap ? staleness / of_cuts / 2 : std::min(2 * reach_, cut_reach);
  }

  double merit(const Vector& values) const {
    double sum = values[0];
    for (size_t k = 1; k < rows_; ++k)
      sum += penalties_[k] * (is_equality(k) ? std::abs(values[k]) : std::max(values[k], 0.0));
    return sum;
  }

  bool stalls() const {
    return past_.size() >= gain_memory &&
           (merit(past_[gain_memory - 1]) - merit(centre_.values)) * weight_ <
               worthwhile_gain * static_cast<double>(n_);
  }

  double turn(const double* a, const double* b) const {
    double most = 0;
    for (size_t i = 0; i < n_; ++i) most = std::max(most, std::abs(a[i] - b[i]));
    return most > 0 ? most / std::max(largest(a, n_), largest(b, n_)) : 0;
  }

  /// Keeps the planes of the design that is left behind, where a kink lies between the two.
  void keep_cuts(const Iterate& left) {
    const double length = distance(left.z, centre_.z, Vector(n_, 1).data());
    for (size_t k = problem_.equality_count() + 1; k < rows_; ++k) {
      const double angle = turn(left.row(k), centre_.row(k));
      if (!is_kink(angle, std::min(length, cut_reach))) continue;
      std::erase_if(cuts_[k], [&](const Cut& cut) {
        return turn(cut.slopes.data(), left.row(k)) < angle / 2;
      });
      if (cuts_[k].size() == cuts_per_row) cuts_[k].erase(cuts_[k].begin());
      cuts_[k].push_back({left.z, {left.row(k), left.row(k) + n_}, left.values[k]});
    }
  }

  void learn_curvature(const Vector& step) {
    Secant secant{step, Vector(n_)};
    const double length = largest(step.data(), n_);
    for (size_t k = 0; k < rows_; ++k) {
      // A kink is no curvature: it has its cut.
      if (multipliers_[k] == 0 ||
          (k > problem_.equality_count() && is_kink(turn(trial_.row(k), centre_.row(k)), length)))
        continue;
      for (size_t i = 0; i < n_; ++i)
        secant.change[i] += multipliers_[k] * (trial_.row(k)[i] - centre_.row(k)[i]);
    }
    if (secants_.size() == secant_memory) secants_.erase(secants_.begin());
    secants_.push_back(std::move(secant));
  }

  void take(const Vector& step) {
    Vector z = centre_.z;
    for (size_t i = 0; i < n_; ++i) z[i] += step[i];
    visit(z, trial_);
    const bool evaluable = trial_.design.score.violation < infinity;
    double worst = merit(centre_.values);
    for (size_t age = 0; age < std::min(past_.size(), merit_memory); ++age)
      worst = std::max(worst, merit(past_[age]));
    const bool moves = evaluable && (finishing_ || merit(trial_.values) <= worst);
    if (evaluable && !finishing_) learn_curvature(step);
    if (moves) {
      past_.push_front(centre_.values);
      if (past_.size() > std::max(merit_memory, gain_memory)) past_.pop_back();
      std::swap(centre_, trial_);
    }
    if (evaluable) keep_cuts(trial_);
    if (finishing_) return;
    move_ =
        moves ? std::min(loosening * move_, longest_move) : largest(step.data(), n_) / tightening;
  }

  Archive& archive_;
  const DesignProblem& problem_;
  const Subset& free_;
  size_t n_, rows_;
  Vector origin_;
  std::vector<Scale> scales_, usual_scales_;
  /// By variable: how many times steeper its slopes are on the usual scale, which is linear near 0.
  /// A size too small to matter in z may still be worth growing.
  Vector steepening_;
  Iterate centre_, trial_;
  Descent best_;
  double move_ = longest_move, reach_ = cut_reach;
  Vector pull_;       ///< by variable: the constraints' slopes, weighed by their multipliers
  Vector penalties_;  ///< by row
  std::vector<std::vector<Cut>> cuts_;
  std::vector<Source> sources_;
  std::deque<Vector> past_;  ///< the values of the latest centres
  Vector multipliers_;       ///< by row, with the objective's weight first
  std::vector<Secant> secants_;
  Vector gradients_;
  double weight_ = 1;  ///< makes the objective's mean slope 1
  double gap_ = infinity;
  bool finishing_ = false, restoring_ = false;
};

}  // namespace

Descent approximate_convexly(Archive& archive, const std::vector<double>& x, const Subset& free,
                             size_t iterations) {
  return ConvexSearch(archive, x, free).run(iterations);
}

}  // namespace prumo::search
