#include "modes.hpp"

#include <fmt/format.h>

#include <prumo/normal.hpp>
#include <utility>

namespace prumo::reliability {
namespace {

/// A member binds at a point that is this near to its surface, in standard deviations.
constexpr double binding_gap = 1e-3;
/// A point on a switch is moved this far to the side where its piece applies.
constexpr double switch_clearance = 1e-4;
/// A design point with less than this share of the first one's probability is not reported.
constexpr double least_reported_share = 0.01;
/// The most planes whose union is integrated, for a system's beta and for a mere figure.
constexpr size_t most_planes_of_system = 32;
constexpr size_t most_planes_of_figure = 6;

/// The tangent plane of one member of a cut set.
struct Face {
  Plane plane;
  double slope;
  bool is_condition;
  bool binds;
};

/// With the margins' planes moved as a shift of g would move them.
double intersection_beta(const std::vector<Face>& faces, double shift = 0) {
  std::vector<Plane> planes;
  for (const Face& face : faces) {
    planes.push_back(face.plane);
    if (!face.is_condition) planes.back().beta -= shift / face.slope;
  }
  const double pf = intersection_probability(std::move(planes));
  return pf > 0 && pf < 1 ? -normal_quantile(pf) : not_a_number;
}

class ModeSearch {
 public:
  ModeSearch(const SearchSettings& settings, double shift) : settings_(settings), shift_(shift) {}

  /// Returns whether the search ended with an answer. If not, and `may_fail`, that is no doubt yet.
  bool add_set(CutSet set, std::span<const double> start, bool may_fail = false) {
    for (Member& member : set) member.shift = member.is_condition() ? 0 : shift_;
    balance(set, modes_.evaluations);
    Evaluator evaluator(set, settings_.descent.difference_step);
    DesignPoints result = find_design_points(evaluator, settings_, start);
    const bool origin_fails = evaluator.sign() < 0;
    const bool may_end_at_zero = result.points.empty() && !origin_fails && set.size() == 1 &&
                                 settings_.is_robust() && !evaluator.nearest_invalid().u.empty();
    if (may_end_at_zero) search_short_of_edge(evaluator, result);
    modes_.evaluations += evaluator.evaluations();
    const bool has_answer =
        result.status == SearchStatus::found || result.status == SearchStatus::none;
    if (result.status == SearchStatus::none && origin_fails) modes_.always_fails = true;
    if (!origin_fails)
      nearest_invalid_ = std::min(nearest_invalid_, evaluator.nearest_invalid().distance);
    if (!has_answer && !origin_fails &&
        evaluator.nearest_failure().distance < unexplained_.distance)
      unexplained_ = evaluator.nearest_failure();
    if (!has_answer && !may_fail) explain(result.status, evaluator.nearest_failure().distance);

    for (DesignPoint& point : result.points) {
      scale(point.alpha, evaluator.sign());
      const double beta = evaluator.sign() * point.distance;
      Mode mode{std::move(point), set, beta, beta};
      if (set.size() > 1) rate_parallel(mode);
      add_mode(std::move(mode));
      // Further points of a failed origin are further ways to be safe, not to fail.
      if (origin_fails) break;
    }
    return has_answer;
  }

  /// A piece whose search fails is no loss if g's own search succeeds, and nothing that the piece
  /// has seen fail is nearer than the result.
  void add_pieces(const LimitState& state, const std::vector<CutSet>& sets,
                  std::span<const double> start) {
    bool has_answers = true;
    for (const CutSet& set : sets)
      has_answers =
          add_set(set, sets.size() == 1 ? start : std::span<const double>(), true) && has_answers;
    if (has_answers) return;
    add_set({{state}}, start);
    if (unexplained_.distance < nearest() - binding_gap && modes_.complete)
      explain(SearchStatus::refuted, unexplained_.distance);
  }

  void count(uint64_t evaluations) { modes_.evaluations += evaluations; }

  Modes finish(bool is_system) {
    std::ranges::stable_sort(modes_.found, {}, &Mode::beta);
    modes_.system = is_system;
    if (nearest_invalid_ < nearest() - edge_tolerance &&
        nearest_invalid_ <= invalid_distance + edge_tolerance) {
      doubt(fmt::format(
          "g cannot be evaluated at {:.2f} standard deviations, nearer than any design point; "
          "use = \"mc\" counts such points as failures",
          nearest_invalid_));
    }
    if (!modes_.complete) modes_.failure = unexplained_.u;
    return std::move(modes_);
  }

 private:
  /// 0 if the origin fails.
  double nearest() const {
    double least = infinity;
    for (const Mode& mode : modes_.found)
      least = std::min(least, mode.beta < 0 ? 0 : mode.point.distance);
    return least;
  }

  /// A structure that buckles has no results beyond its collapse, so g may end at its own zero.
  /// Then the surface a little short of it is searched, and the points are moved on to zero.
  void search_short_of_edge(Evaluator& evaluator, DesignPoints& result) {
    constexpr double step_back = 0.9;
    constexpr double clearance = 0.6 * edge_tolerance;
    const NearestPoint edge = evaluator.nearest_invalid();
    Linearisation before{scaled(edge.u, 1 - clearance / edge.distance)};
    while (!evaluator.linearise(before) && norm(before.u) > 1) scale(before.u, step_back);
    if (!(before.slope > 0)) return;
    CutSet raised = evaluator.set();
    raised.front().shift += clearance * before.slope;
    Evaluator shifted(raised, settings_.descent.difference_step);
    DesignPoints inner = find_design_points(shifted, settings_, before.u);
    modes_.evaluations += shifted.evaluations();
    if (inner.status != SearchStatus::found || shifted.sign() < 0) return;
    nearest_invalid_ = std::min(nearest_invalid_, shifted.nearest_invalid().distance);
    for (DesignPoint& point : inner.points) {
      add(point.u, clearance * before.slope / point.slope, point.alpha);
      point.distance = norm(point.u);
    }
    result = std::move(inner);
  }

  /// Two pieces can be the same at this design, and g's own search finds its pieces' points again.
  void add_mode(Mode mode) {
    const auto is_same = [&](const Mode& known) {
      return !mode.parallel && !known.parallel && mode.beta * known.beta > 0 &&
             distance(known.point.u, mode.point.u) < binding_gap * mode.point.distance;
    };
    if (std::ranges::none_of(modes_.found, is_same)) modes_.found.push_back(std::move(mode));
  }

  void doubt(std::string warning) {
    modes_.complete = false;
    if (std::ranges::find(modes_.warnings, warning) == modes_.warnings.end())
      modes_.warnings.push_back(std::move(warning));
  }

  void explain(SearchStatus status, double nearest_failure) {
    const char* advice =
        settings_.is_robust() ? "use = \"importance\" or \"subset\"" : "use = \"form\"";
    if (status == SearchStatus::undefined) {
      doubt("g cannot be evaluated with every variable at its median");
    } else if (status == SearchStatus::refuted) {
      doubt(fmt::format(
          "the search has not converged on the nearest point: g already changes sign at {:.3f} "
          "standard deviations; try {}",
          nearest_failure, advice));
    } else {
      doubt(fmt::format("the search for the design point has not converged; try {}", advice));
    }
  }

  /// Hohenbichler and Rackwitz: the members are linearised at their joint design point. Where the
  /// origin fails in all of them there is none, and each is linearised at its own.
  std::vector<Face> linearise_members(const Mode& mode) {
    std::vector<Face> faces;
    for (const Member& member : mode.set) {
      Evaluator evaluator({{member.state, 1, member.shift}}, settings_.descent.difference_step);
      Linearisation at{mode.point.u};
      bool usable = evaluator.linearise(at);
      const bool binds = usable && at.gap() > -binding_gap;
      // A member that does not bind can be far from its tangent there, as a uniform variable is.
      if (Linearisation own{mode.point.u};
          usable && !binds &&
          descend_to_surface(evaluator, settings_.descent, own) == Outcome::converged &&
          (mode.beta < 0 || dot(own.alpha, mode.point.u) > dot(own.alpha, own.u))) {
        at = std::move(own);
      }
      modes_.evaluations += evaluator.evaluations();
      if (!usable) continue;
      faces.push_back(
          {{at.alpha, dot(at.alpha, at.u) + at.gap()}, at.slope, member.is_condition(), binds});
    }
    return faces;
  }

  void rate_parallel(Mode& mode) {
    std::vector<Face> faces = linearise_members(mode);
    mode.conditional_beta = std::fmax(mode.beta, intersection_beta(faces));
    const auto is_binding_condition = [](const Face& f) { return f.is_condition && f.binds; };
    for (const Face& face : faces) {
      if (!is_binding_condition(face)) continue;
      const double gap = face.plane.beta - dot(face.plane.alpha, mode.point.u);
      add(mode.point.u, std::max(0.0, gap + switch_clearance), face.plane.alpha);
    }
    // Where no condition binds, g is smooth around the point, and FORM sees just its piece.
    if (std::ranges::none_of(faces, is_binding_condition))
      std::erase_if(faces, [](const Face& face) { return face.is_condition; });
    const double joint = intersection_beta(faces);
    mode.parallel = faces.size() > 1;
    if (mode.parallel) mode.beta = std::fmax(mode.beta, joint);

    // The slope is how much g must rise for each unit of beta.
    double least_slope = infinity;
    for (const Face& face : faces)
      least_slope = face.is_condition ? least_slope : std::min(least_slope, face.slope);
    if (std::isinf(least_slope)) return;
    const double shift = binding_gap * least_slope;
    const double slope = shift / (joint - intersection_beta(faces, shift));
    mode.point.slope = slope > 0 && std::isfinite(slope) ? slope : least_slope;
  }

  const SearchSettings& settings_;
  double shift_;
  Modes modes_;
  double nearest_invalid_ = infinity;
  NearestPoint unexplained_;  ///< the nearest failure of a search without an answer
};

}  // namespace

double Mode::curvature_factor() const {
  double logarithm = 0;
  for (const double curvature : point.curvatures.principal)
    logarithm += std::log(std::max(0.0, 1 + point.distance * curvature));
  return std::exp(-logarithm / 2);
}

bool Mode::is_remote() const {
  // Many variables that each bend the surface a little can bring any distance within reach.
  constexpr double greatest_factor = 100;
  return point.distance > safe_distance && curvature_factor() < greatest_factor;
}

double Modes::beta() const {
  if (always_fails) return -infinity;
  if (found.empty()) return complete ? infinity : not_a_number;
  return system ? joint_beta() : found.front().beta;
}

double Modes::joint_beta() const {
  std::vector<Plane> planes;
  planes.reserve(found.size());
  for (const Mode& mode : found) planes.push_back({mode.point.alpha, mode.conditional_beta});
  return union_beta(std::move(planes), system ? most_planes_of_system : most_planes_of_figure);
}

void Modes::describe(Rating& rating) const {
  rating.evaluations += evaluations;
  if (found.empty()) return;
  const double least = least_reported_share * normal_cdf(-found.front().beta);
  for (const Mode& mode : found) {
    if (&mode != &found.front() && !(normal_cdf(-mode.beta) > least)) break;
    rating.points.insert(rating.points.end(), mode.point.u.begin(), mode.point.u.end());
  }
  rating.gradient = scaled(found.front().point.alpha, -found.front().point.slope);
}

Rating Modes::rating(double index) const {
  Rating result{.converged = complete && std::isfinite(index), .beta = index};
  result.pf = normal_cdf(-index);
  result.warnings = warnings;
  describe(result);
  if (std::isinf(index)) {
    result.warnings.push_back(
        fmt::format("there is no design point: no {} point was found within {} standard deviations",
                    index > 0 ? "failed" : "safe", safe_distance));
  }
  if (too_many_pieces) {
    result.warnings.emplace_back(
        "g has too many kinks and switches to search each smooth piece, so design points may be "
        "missing; rely on sampling");
  }
  return result;
}

Modes find_modes(const LimitState& state, const SearchSettings& settings,
                 std::span<const double> start, double shift) {
  ModeSearch search(settings, shift);
  const bool is_system = state.part_count() > 0;
  const std::vector<CutSet> sets =
      all_cut_sets(state, settings.uses_pieces() ? Split::parts_and_pieces : Split::parts);
  // Where the origin fails, beta is the distance to safety, which no one of several sets gives.
  const auto origin_holds = [&] {
    search.count(1);
    return Evaluator({{state}}, 0).value(Vector(state.dimension())) > shift;
  };
  if (is_system) {
    for (const CutSet& set : sets)
      search.add_set(set, sets.size() == 1 ? start : std::span<const double>());
  } else if (settings.uses_pieces() && state.pieces() && (sets.size() == 1 || origin_holds())) {
    search.add_pieces(state, sets, start);
  } else {
    search.add_set({{state}}, start);
  }
  Modes modes = search.finish(is_system);
  for (const CutSet& set : sets) {
    for (const Member& member : set)
      modes.too_many_pieces |= settings.uses_pieces() && member.state.has_too_many_pieces();
  }
  return modes;
}

Modes find_modes(const CutSet& set, const SearchSettings& settings, std::span<const double> start,
                 double shift) {
  ModeSearch search(settings, shift);
  search.add_set(set, start);
  return search.finish(false);
}

}  // namespace prumo::reliability
