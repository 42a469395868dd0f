#include "inverse.hpp"

#include <utility>

#include "directions.hpp"
#include "modes.hpp"

namespace prumo::reliability {
namespace {

/// Shares of the search's tolerance: for beta, and for a bracket around a jump of beta.
constexpr double shift_tolerance_share = 0.1;
constexpr double bracket_tolerance_share = 0.01;
/// A point is near to governing while its g is within this many of its slopes of the lowest.
constexpr double governing_window = 2;
constexpr size_t most_worst_points = 32;
/// Two minima on the sphere are the same if the cosine between them is above this.
constexpr double same_minimum = 0.99;
constexpr int most_shifts = 60;
/// A point at the edge of where g is defined is scaled by this until it has a gradient.
constexpr double retreat = 0.99;

/// The quantile of g for one way to fail: `g` is its value, and `u` is where it is taken.
struct Quantile : Linearisation {
  bool converged = false;
};

/// The local minima of g within the radius, the lowest first.
class BallSearch {
 public:
  BallSearch(Evaluator& evaluator, const SearchSettings& settings, double radius)
      : evaluator_(evaluator), settings_(settings), radius_(radius) {}

  std::vector<Quantile> run(Vector start) {
    if (!(norm(start) > 0)) {
      Linearisation origin{Vector(evaluator_.dimension())};
      const bool sloped = evaluator_.linearise(origin);
      const bool is_valid = !std::isnan(origin.g);
      if (radius_ == 0 || origin.u.empty() || !is_valid) return {{std::move(origin), is_valid}};
      start = sloped ? origin.alpha : lowest_of(all_directions({})).u;
    }
    search_from(std::move(start));
    if (best().converged) improve_on(perturb_unused_variables(evaluator_, best(), radius_));
    if (settings_.restarts > 0 || !best().converged) look_for_others();
    if (!best().converged && evaluator_.nearest_invalid().distance < radius_) pass_edge();
    return std::move(minima_);
  }

 private:
  /// g ends inside the ball, as at a structure's collapse, which is a failure. Its tangent at the
  /// last valid point tells by how much the target is missed.
  void pass_edge() {
    Quantile& last = minima_.front();
    Linearisation at{last.u};
    const double edge = evaluator_.nearest_invalid().distance;
    do {
      scale(at.u, retreat);
    } while (!evaluator_.linearise(at) && norm(at.u) > 1);
    if (!(at.slope > 0) || evaluator_.sign() < 0) return;
    const double beta = std::min(edge, dot(at.alpha, at.u) + at.gap());
    last = {{scaled(at.alpha, radius_), (beta - radius_) * at.slope, at.alpha, at.slope}, true};
  }

  const Quantile& best() const { return minima_.front(); }

  Directions all_directions(const Vector& known) const {
    return {evaluator_.dimension(), known, settings_.scattered};
  }

  Linearisation lowest_of(const Directions& directions) {
    const Vector& g = directions.evaluate(evaluator_, radius_);
    const size_t index = lowest(g);
    return {directions.at(index, radius_), g[index]};
  }

  bool is_lower(double g) const {
    constexpr double rounding = 1e-6;
    return g < best().g - rounding * best().slope || std::isnan(best().g);
  }

  void improve_on(const Linearisation& other) {
    if (is_lower(other.g) && !other.u.empty()) search_from(other.u);
  }

  /// Whether g at a point of the sphere is much lower than every known minimum's tangent predicts.
  bool suggests_another(const Vector& u, double g) const {
    constexpr double share_of_rise = 0.25;
    constexpr double nearby = 0.8;  // a cosine
    return g < best().g + best().slope && std::ranges::all_of(minima_, [&](const Quantile& known) {
             const double cosine = dot(u, known.u) / (radius_ * radius_);
             return cosine < nearby &&
                    g < known.g + share_of_rise * known.slope * radius_ * (1 - cosine);
           });
  }

  void look_for_others() {
    const Directions directions =
        settings_.quick && best().converged ? Directions(best().u) : all_directions(best().u);
    Vector g = directions.evaluate(evaluator_, radius_);
    size_t searches = std::max<size_t>(1, settings_.restarts);
    for (size_t left = g.size(); left > 0 && searches > 0; --left) {
      const size_t index = lowest(g);
      const double value = std::exchange(g[index], not_a_number);
      if (!(value < best().g + best().slope) && !std::isnan(best().g)) return;
      const Vector u = directions.at(index, radius_);
      if (!is_lower(value) && !suggests_another(u, value)) continue;
      --searches;
      if (!search_from(u)) return;
    }
  }

  /// Returns whether it found a new minimum.
  bool search_from(Vector start) {
    Quantile at{{std::move(start)}};
    const Outcome outcome = descend_in_ball(evaluator_, settings_.descent, radius_, at);
    // A plateau is a minimum, unless what ended the search was the edge of where g is defined.
    const bool plateau = outcome == Outcome::flat && evaluator_.nearest_invalid().u.empty();
    if (outcome == Outcome::flat) at.slope = 0;
    at.converged = outcome == Outcome::converged || plateau;
    const auto is_same = [&](const Quantile& known) {
      return !known.converged || dot(known.u, at.u) > same_minimum * norm(known.u) * norm(at.u);
    };
    if (minima_.empty() || at.g < best().g || (std::isnan(best().g) && !std::isnan(at.g))) {
      std::erase_if(minima_, is_same);
      minima_.insert(minima_.begin(), std::move(at));
      return true;
    }
    const bool is_new =
        outcome == Outcome::converged && best().converged && std::ranges::none_of(minima_, is_same);
    if (is_new) minima_.push_back(std::move(at));
    return is_new;
  }

  Evaluator& evaluator_;
  const SearchSettings& settings_;
  double radius_;
  std::vector<Quantile> minima_;
};

class InverseSearch {
 public:
  InverseSearch(const LimitState& state, double target, const SearchSettings& settings)
      : state_(state), target_(target), settings_(settings) {}

  Rating run(std::span<const double> start) {
    const bool is_system = state_.part_count() > 0;
    std::vector<Quantile> found;
    if (settings_.uses_pieces() && target_ > 0 && state_.pieces()) found = of_pieces();
    if (found.empty() || !std::ranges::all_of(found, &Quantile::converged)) {
      std::erase_if(found, [](const Quantile& quantile) { return !quantile.converged; });
      const std::vector<Quantile> own = is_system ? of_system(start) : of_whole(start);
      found.insert(found.begin(), own.begin(), own.end());
    }
    return rating(std::move(found));
  }

 private:
  std::vector<Quantile> in_ball(const LimitState& state, std::span<const double> start) {
    Evaluator evaluator({{state}}, settings_.descent.difference_step);
    if (target_ < 0) evaluator.reverse();
    std::vector<Quantile> minima =
        BallSearch(evaluator, settings_, std::abs(target_))
            .run(target_ == 0 ? Vector() : Vector(start.begin(), start.end()));
    evaluations_ += evaluator.evaluations();
    // Further maxima are further ways to be safe, not to fail.
    if (target_ < 0) {
      minima.resize(1);
      minima[0].g = -minima[0].g;
      scale(minima[0].alpha, -1);
    }
    return minima;
  }

  /// On a corner the search in the ball stalls, but the search for a design point does not.
  std::vector<Quantile> of_whole(std::span<const double> start) {
    std::vector<Quantile> minima = in_ball(state_, start);
    if (minima[0].converged || !settings_.is_robust() || !std::isfinite(minima[0].g)) return minima;
    return shift_to_target(CutSet{{state_}}, minima[0]);
  }

  /// A system's beta counts all its modes, so its quantile lies a little under the lowest g.
  std::vector<Quantile> of_system(std::span<const double> start) {
    std::vector<Quantile> minima = in_ball(state_, start);
    return std::isfinite(minima[0].g) ? shift_to_target(state_, minima[0]) : minima;
  }

  std::vector<Quantile> of_pieces() {
    std::vector<Quantile> found;
    std::vector<CutSet> sets = all_cut_sets(state_, Split::parts_and_pieces);
    std::ranges::stable_sort(sets, {}, &CutSet::size);
    for (const CutSet& set : sets) {
      const std::vector<Quantile> own = of_set(set, found);
      found.insert(found.end(), own.begin(), own.end());
    }
    return found;
  }

  /// Nothing if the set is too rare to matter at the target, or far from governing.
  std::vector<Quantile> of_set(const CutSet& set, const std::vector<Quantile>& others) {
    CutSet conditions;
    std::vector<Quantile> bound;  // the set's quantile is at least that of each of its margins
    for (const Member& member : set) {
      if (member.is_condition()) {
        conditions.push_back(member);
      } else if (auto own = in_ball(member.state, {});
                 bound.empty() || own[0].g > bound[0].g || std::isnan(bound[0].g)) {
        bound = std::move(own);
      }
    }
    if (set.size() == 1 || bound.empty()) return bound;
    const auto is_much_lower = [&](const Quantile& other) {
      return other.converged && other.g < bound[0].g - governing_window * bound[0].slope;
    };
    if (bound[0].converged && std::ranges::any_of(others, is_much_lower)) return {};
    if (!conditions.empty()) {
      const Modes modes = find_modes(conditions, settings_, {}, 0);
      evaluations_ += modes.evaluations;
      if (modes.complete && modes.beta() >= target_) return {};
    }
    const bool is_constant = bound[0].converged && !(bound[0].slope > 0);
    if (is_constant && conditions.size() + 1 == set.size()) return bound;
    if (!std::isfinite(bound[0].g)) bound[0] = in_ball(state_, {})[0];
    return shift_to_target(set, bound[0]);
  }

  /// Shifts g until its beta is the target, by secant steps within a bracket.
  template <class Subject>
  std::vector<Quantile> shift_to_target(const Subject& subject, Quantile first) {
    const double tolerance = shift_tolerance_share * settings_.descent.tolerance;
    double shift = first.g;
    double low = -infinity;
    double high = infinity;
    double last_shift = not_a_number;
    double last_excess = not_a_number;
    double stride = first.slope > 0 ? first.slope : std::abs(first.g);
    first.converged = false;
    for (int iteration = 0; iteration < most_shifts && std::isfinite(shift); ++iteration) {
      const Modes modes = find_modes(subject, settings_, first.u, shift);
      evaluations_ += modes.evaluations;
      const double excess = modes.beta() - target_;
      if (!modes.complete) break;
      (excess > 0 ? low : high) = shift;
      // Beta can also jump across the target, as where a condition starts to bind.
      const bool is_bracketed =
          excess < 0 && !modes.found.empty() &&
          high - low < bracket_tolerance_share * tolerance * modes.found.front().point.slope;
      if (std::abs(excess) < tolerance || is_bracketed)
        return quantiles_of(modes, shift, is_bracketed ? 0 : excess);
      double slope = (last_shift - shift) / (excess - last_excess);
      if (!(slope > 0) && !modes.found.empty()) slope = modes.found.front().point.slope;
      last_shift = shift;
      last_excess = excess;
      shift += std::isinf(excess) ? std::copysign(stride *= 2, excess) / 2 : slope * excess;
      if (!(shift > low && shift < high)) shift = (low + high) / 2;
    }
    return {std::move(first)};
  }

  static std::vector<Quantile> quantiles_of(const Modes& modes, double shift, double excess) {
    const Mode& first = modes.found.front();
    std::vector<Quantile> quantiles;
    for (const Mode& mode : modes.found) {
      if (mode.beta > first.beta + governing_window) break;
      quantiles.push_back({mode.point, true});
      quantiles.back().g = shift + excess * first.point.slope;
    }
    return quantiles;
  }

  Rating rating(std::vector<Quantile> found) const {
    std::ranges::stable_sort(found, {}, [](const Quantile& quantile) {
      return std::isnan(quantile.g) ? -infinity : quantile.g;
    });
    Rating result{
        .converged = found[0].converged, .performance = found[0].g, .evaluations = evaluations_};
    if (!result.converged)
      result.warnings.emplace_back("the search for the lowest g at the target has not converged");
    if (!std::isfinite(result.performance)) return result;
    // A flat piece is at its lowest anywhere, so the points of the others say more.
    const auto is_flat = [](const Quantile& quantile) { return !(quantile.slope > 0); };
    if (!std::ranges::all_of(found, is_flat)) std::erase_if(found, is_flat);
    if (!is_flat(found[0])) result.gradient = scaled(found[0].alpha, -found[0].slope);
    for (size_t k = 0, taken = 0; k < found.size() && taken < most_worst_points; ++k) {
      const bool is_near = found[k].g - found[0].g < governing_window * found[k].slope;
      if (k > 0 && !(is_near && found[k].converged)) continue;
      result.points.insert(result.points.end(), found[k].u.begin(), found[k].u.end());
      ++taken;
    }
    return result;
  }

  const LimitState& state_;
  double target_;
  const SearchSettings& settings_;
  uint64_t evaluations_ = 0;
};

}  // namespace

Rating find_performance(const LimitState& state, double target_beta, const SearchSettings& settings,
                        std::span<const double> start) {
  return InverseSearch(state, target_beta, settings).run(start);
}

}  // namespace prumo::reliability
