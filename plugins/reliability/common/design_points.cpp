#include "design_points.hpp"

#include <array>
#include <utility>

#include "directions.hpp"

namespace prumo::reliability {
namespace {

/// A failure refutes a point if it is nearer by this many of the search's tolerances.
constexpr double refuting_tolerances = 5;
constexpr double equal_distance = 1e-7;
/// Where no search converges, spheres of these radii are tried too.
constexpr std::array inner_radii{4.0, 2.0};
/// One restart in so many may find nothing new, besides the first.
constexpr size_t restarts_per_miss = 4;
/// A point this share of the way to the far side of a failure domain lies within it.
constexpr double within_far_side = 0.99;
/// A point this share of the way to a design point is clearly nearer than it.
constexpr double just_inside = 0.999;
/// Two design points are the same within this share of their distance.
constexpr double same_point = 0.03;
/// A saddle is left by this share of its distance, and so many times in a row at most.
constexpr double saddle_step = 0.3;
constexpr int most_saddles = 3;
/// Each round looks for other points again, if the last one found a nearer.
constexpr int most_rounds = 4;
/// Others are looked for this far beyond the nearest point, or half its distance if that is more.
constexpr double least_lookout = 1.5;
/// A failure is worth a restart if it lies this share of beta short of every tangent plane.
constexpr double least_shortfall = 0.1;
/// As a share of g at the origin: a search that ends above it may have met a step, not the surface.
constexpr double suspect_residual = 0.01;
/// As a share of g at the origin: below it, a point lies on the surface.
constexpr double rounding_residual = 1e-9;
/// A stalled search farther than this from the surface goes on from the nearest failure.
constexpr double stalled_gap = 0.1;

class MultiStart {
 public:
  MultiStart(Evaluator& evaluator, const SearchSettings& settings)
      : evaluator_(evaluator), settings_(settings), origin_(evaluator.dimension()) {}

  DesignPoints run(std::span<const double> start) {
    const double g = evaluator_.value(origin_);
    if (std::isnan(g)) return {SearchStatus::undefined};
    if (g < 0) evaluator_.reverse();
    origin_g_ = std::abs(g);
    if (origin_.empty()) return {g == 0 ? SearchStatus::not_converged : SearchStatus::none};

    if (!start.empty()) search_from(Vector(start.begin(), start.end()));
    if (points_.empty()) search_from(origin_);
    if (points_.empty()) search_without_a_lead();
    if (points_.empty()) return {seems_safe_ ? SearchStatus::none : SearchStatus::not_converged};

    if (!settings_.curvatures) {
      perturb_unused_variables(evaluator_, points_.front(), just_inside * nearest());
    }
    for (int round = 0; round < most_rounds; ++round) {
      const double before = nearest();
      if (settings_.restarts > 0) look_for_others();
      if (settings_.restarts > 0 && !settings_.quick)
        try_secant_direction(evaluator_, points_.front(), just_inside * nearest());
      if (refuted()) search_from(first_crossing(evaluator_, evaluator_.nearest_failure().u));
      // Where g is the least of several branches, that crossing may lie on the safe one.
      if (refuted()) search_from(evaluator_.nearest_failure().u);
      if (refuted() && robust() && !corner_first_) {
        // Long steps have carried the search away from that failure again.
        corner_first_ = true;
        search_from(first_crossing(evaluator_, evaluator_.nearest_failure().u));
      }
      if (nearest() > just_inside * before) break;
    }
    const SearchStatus status = refuted() ? SearchStatus::refuted : SearchStatus::found;
    return {status, std::move(points_)};
  }

 private:
  bool robust() const { return settings_.is_robust(); }
  double nearest() const { return points_.front().distance; }

  double refutation_margin(double distance) const {
    return refuting_tolerances * settings_.descent.tolerance * std::max(1.0, distance);
  }

  bool refuted() const {
    return evaluator_.nearest_failure().distance < nearest() - refutation_margin(nearest());
  }

  Outcome descend_smoothly(DesignPoint& point) {
    const Outcome outcome = descend_to_surface(evaluator_, settings_.descent, point);
    if (outcome != Outcome::converged) return outcome;
    // A difference across a step is so steep that the surface seems to be right there.
    const double reach = refutation_margin(norm(point.u));
    if (std::abs(point.g) > suspect_residual * origin_g_ && !crosses_within(point, reach))
      return Outcome::flat;
    point.g = 0;
    return outcome;
  }

  /// Whether g is positive this far in front of the point, and not as far behind it.
  bool crosses_within(const Linearisation& at, double reach) {
    const Vector& g = evaluator_.values(2, [&](size_t i, Vector& u) {
      u = at.u;
      add(u, i == 0 ? -reach : reach, at.alpha);
    });
    return g[0] > 0 && !(g[1] > 0);
  }

  Outcome descend(DesignPoint& point) {
    const Descent& descent = settings_.descent;
    size_t faces = 1;
    Outcome outcome = Outcome::stalled;
    if (corner_first_) {
      const Vector start = point.u;
      outcome = descend_to_corner(evaluator_, descent, point, faces);
      if (outcome != Outcome::converged) point.u = start;
    }
    if (outcome != Outcome::converged) outcome = descend_smoothly(point);
    last_distance_ = norm(point.u);
    // On an edge, forward differences can also see no slope at all.
    const bool stuck = outcome == Outcome::stalled ||
                       (outcome == Outcome::flat && point.g <= rounding_residual * origin_g_);
    if (stuck && robust() && std::isfinite(point.g)) {
      const Vector& failure = evaluator_.nearest_failure().u;
      if (std::abs(point.gap()) > stalled_gap && !failure.empty()) point.u = failure;
      if (descend_to_corner(evaluator_, descent, point, faces) == Outcome::converged)
        outcome = Outcome::converged;
    }
    point.on_corner = faces > 1;
    point.distance = norm(point.u);
    return outcome;
  }

  /// Returns whether it found a new design point.
  bool search_from(Vector start, int saddles_left = most_saddles) {
    DesignPoint point{{std::move(start)}};
    last_outcome_ = descend(point);
    if (last_outcome_ != Outcome::converged) return false;
    if (dot(point.u, point.alpha) < -settings_.descent.tolerance) {
      // The far side of a failure domain: its near side is on the same ray.
      return saddles_left > 0 &&
             search_from(first_crossing(evaluator_, scaled(point.u, within_far_side)), 0);
    }
    const auto same = [&](const DesignPoint& known) {
      return distance(known.u, point.u) < same_point * std::max(1.0, point.distance);
    };
    if (std::any_of(points_.begin(), points_.end(), same)) return false;

    if (settings_.curvatures && !point.on_corner) {
      point.curvatures = measure_curvatures(evaluator_, point, settings_.detail);
      // A third of the probability beyond the tangent plane lies deeper than 1 / beta.
      Vector behind = point.u;
      add(behind, 1 / std::max(1.0, point.distance), point.alpha);
      point.is_thin = evaluator_.set().size() == 1 && evaluator_.value(behind) > 0;
      if (!point.curvatures.way_down.empty() && saddles_left > 0) {
        const size_t known = points_.size();
        for (const double side : {saddle_step, -saddle_step}) {
          Vector aside = point.u;
          add(aside, side * point.distance, point.curvatures.way_down);
          search_from(std::move(aside), saddles_left - 1);
        }
        if (!points_.empty() && nearest() < point.distance) return points_.size() > known;
      }
    }
    // Equally near points keep the order in which they were found.
    const auto farther = std::find_if(points_.begin(), points_.end(), [&](const DesignPoint& p) {
      return p.distance > point.distance + equal_distance;
    });
    points_.insert(farther, std::move(point));
    return true;
  }

  bool has_seen_failure() const { return evaluator_.nearest_failure().distance <= safe_distance; }

  /// The search from the origin failed: finds any failed point to start from, or that there is
  /// none.
  void search_without_a_lead() {
    const bool went_far = last_distance_ >= safe_distance && !has_seen_failure();
    // The plain iteration can overshoot to anywhere, so how far it went proves nothing.
    if (went_far && (settings_.restarts == 0 || settings_.quick) &&
        settings_.descent.stepping != Stepping::plain) {
      seems_safe_ = true;
      return;
    }
    const bool may_restart = robust() || (last_outcome_ == Outcome::flat && last_distance_ == 0);
    const Directions directions(origin_.size(), {}, settings_.scattered);
    Linearisation low{
        directions.at(lowest(directions.evaluate(evaluator_, safe_distance)), safe_distance)};
    for (const double radius : inner_radii) directions.evaluate(evaluator_, radius);
    if (may_restart || !has_seen_failure()) {
      Descent careful = settings_.descent;
      careful.stepping = Stepping::quasi_newton;
      descend_in_ball(evaluator_, careful, just_inside * safe_distance, low);
    }
    seems_safe_ = !has_seen_failure();
    if (!may_restart || evaluator_.nearest_failure().u.empty()) return;
    if (low.g <= 0 && search_from(first_crossing(evaluator_, low.u))) return;
    search_from(first_crossing(evaluator_, evaluator_.nearest_failure().u));
  }

  /// How far short of every known tangent plane a point lies.
  double shortfall(const Vector& u) const {
    double least = infinity;
    for (const DesignPoint& point : points_) {
      least = std::min(least, point.distance - dot(point.alpha, u));
    }
    return least;
  }

  /// Tries a sphere beyond the nearest point, and restarts from failures that no point explains.
  void look_for_others() {
    const double radius =
        std::min(nearest() + std::max(least_lookout, nearest() / 2), settings_.reach);
    const Vector& known = points_.front().alpha;
    const Directions directions = settings_.quick
                                      ? Directions(known)
                                      : Directions(origin_.size(), known, settings_.scattered);
    const Vector& g = directions.evaluate(evaluator_, radius);
    std::vector<size_t> failed;
    std::vector<size_t> invalid;
    for (size_t i = 0; i < g.size(); ++i) {
      if (!(g[i] > 0)) (std::isnan(g[i]) ? invalid : failed).push_back(i);
    }
    // The evaluator notes any of these that still fails inside the nearest point.
    const double inside = std::min(just_inside * nearest(), radius);
    const double invalid_inside = std::min(inside - 2 * edge_tolerance, invalid_distance);
    if (settings_.quick)
      std::erase_if(failed, [&](size_t i) { return shortfall(directions.at(i, radius)) <= 0; });
    evaluator_.values(failed.size() + invalid.size(), [&](size_t i, Vector& point) {
      if (i < failed.size()) return directions.place(failed[i], inside, point);
      directions.place(invalid[i - failed.size()], invalid_inside, point);
    });

    Vector u = origin_;
    size_t misses_left = settings_.quick ? 1 : 1 + settings_.restarts / restarts_per_miss;
    while (restarts_ < settings_.restarts && misses_left > 0) {
      auto best = failed.end();
      double most = least_shortfall * nearest();
      for (auto index = failed.begin(); index != failed.end(); ++index) {
        directions.place(*index, radius, u);
        if (const double amount = shortfall(u); amount > most) most = amount, best = index;
      }
      if (best == failed.end()) return;
      directions.place(*best, radius, u);
      failed.erase(best);
      ++restarts_;
      if (!search_from(first_crossing(evaluator_, u))) --misses_left;
    }
  }

  Evaluator& evaluator_;
  const SearchSettings& settings_;
  Vector origin_;
  double origin_g_ = 0;
  std::vector<DesignPoint> points_;
  Outcome last_outcome_ = Outcome::stalled;
  double last_distance_ = 0;
  size_t restarts_ = 0;
  bool seems_safe_ = false;
  /// The design point of a parallel system is nearly always on a corner.
  bool corner_first_ = evaluator_.set().size() > 1;
};

}  // namespace

DesignPoints find_design_points(Evaluator& evaluator, const SearchSettings& settings,
                                std::span<const double> start) {
  return MultiStart(evaluator, settings).run(start);
}

}  // namespace prumo::reliability
