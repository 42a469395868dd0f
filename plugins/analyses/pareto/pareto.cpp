// The epsilon-constraint method (Haimes, 1971): one objective is minimized with the others bounded.
// Each search is a whole run of the study, so a point is verified as any design is.
#include <optional>
#include <prumo/analysis.hpp>
#include <set>

#include "front.hpp"
#include "lattice.hpp"

namespace prumo::pareto {
namespace {

/// The weight of the bounded objectives in a search. It breaks ties, and is too small to bend the
/// front (Mavrotas, 2009).
constexpr double tie_breaker = 1e-5;
/// At an end of the front an objective may give up this share of itself, for the others to gain.
constexpr double end_slack = 1e-4;
/// At each end of three, the weight of the last objective. The ends then lie in different corners.
constexpr double last_weight = 0.01;
/// On a grid it takes one search to find a point, and up to two to show that none lies beside it.
constexpr size_t searches_per_point = 3;
/// Of the range: by this much a bound excludes a known point, well past a constraint's tolerance.
constexpr double least_step = 1e-5;
constexpr size_t most_warnings = 5;

class Pareto {
 public:
  static constexpr uint32_t stage = PRUMO_INSTEAD_OF_DESIGN;

  static Info info() {
    return {
        .name = "pareto",
        .summary = "The designs that no other beats in two or three objectives at once",
        .limits =
            "Each point is as near its optimum as the study's optimizer gets.\n"
            "Only under the optimizer exact is a front on a grid sure to be whole.",
        .example = "minimize = [\"d\", \"(d - 3)^2\"]\npoints = 4",
        .options = {
            Option::data("minimize", "two or three formulas; to maximize, write -NAME").required(),
            Option::integer("points", "the most to find").fallback("64").range(3, 2000)}};
  }

  explicit Pareto(const Node& options)
      : node_(options["minimize"]), wanted_(static_cast<size_t>(options["points"].integer())) {
    const std::vector<Node> items = node_.is_list() ? node_.items() : std::vector<Node>();
    if (items.size() != 2 && items.size() != 3)
      node_.fail("list two or three formulas, as in [\"cost\", \"carbon\"]");
    for (const Node& item : items) {
      const Input input = item.input(PRUMO_UNIT_OF_VARIABLE);
      if (input.varies == 0) item.fail("this objective is a constant");
      objectives_.push_back({item.text(), (input.varies & PRUMO_VARIES_WITH_RATING) != 0});
      order_.push_back(order_.size());
    }
    // A rating is needed of far fewer designs in a constraint than in the objective.
    std::stable_partition(order_.begin(), order_.end(),
                          [&](size_t k) { return !objectives_[k].is_rated; });
  }

  void check(const Service& service, const Cases& /*cases*/) const {
    if (service.variables().empty())
      node_.fail("a front needs a free variable; give one a range under [design]");
  }

  Answer analyse(const Service& service, const Cases& cases) {
    service_ = &service;
    cases_ = &cases;
    is_grid_ = std::ranges::all_of(service.variables(),
                                   [](const Variable& v) { return v.value_count > 0; });
    return report(find_ends() && fill());
  }

 private:
  static std::string spelled(double number) { return "(" + Answer(number).text() + ")"; }

  /// From 1 at the ideal to 2 at the far end, since tolerances are relative to a constraint's size.
  std::string scaled_formula(size_t k) const {
    const Objective& o = objectives_[k];
    return "(1 + ((" + o.formula + ") / (1 " + o.unit + ") - " + spelled(o.ideal) + ") / " +
           spelled(o.range) + ")";
  }
  std::string bound_on(size_t k, double scaled) const {
    return scaled_formula(k) + " <= " + spelled(1 + scaled);
  }

  std::vector<double> no_start() const {
    return std::vector(service_->variables().size(), not_a_number);
  }

  /// None unless the run ends `ok`.
  std::optional<Point> search(const std::string& goal, std::vector<std::string> bounds,
                              std::vector<double> start) {
    Point point{{}, std::move(start), {}};
    CaseOrder order{
        0, {"optimize.maximize", "optimize.minimize=(" + goal + ")"}, std::move(bounds), &point.x};
    const auto output = [](size_t k) { return output_prefix + std::to_string(k + 1); };
    for (size_t k = 0; k < objectives_.size(); ++k)
      order.settings.push_back("outputs." + output(k) + "=(" + objectives_[k].formula + ")");
    last_ = point.result = cases_->run(order);
    ++searches_;
    service_->host().progress(
        static_cast<double>(std::max(front_.points().size(), searches_ / searches_per_point)),
        static_cast<double>(wanted_));
    for (size_t k = 0; k < objectives_.size(); ++k) {
      objectives_[k].unit = last_["outputs"][output(k)]["unit"].text();
      point.objectives.push_back(last_["outputs"][output(k)]["value"].number());
      if (std::isnan(point.objectives.back())) return std::nullopt;
    }
    return last_["status"].text() == "ok" ? std::optional(std::move(point)) : std::nullopt;
  }

  /// Leaves a range as it is if these points do not differ in it.
  void take_ranges(const std::vector<Point>& points) {
    constexpr double rounding = 1e-9;
    for (size_t k = 0; k < objectives_.size(); ++k) {
      Objective& objective = objectives_[k];
      const auto value = [k](const Point& point) { return point.objectives[k]; };
      const double range = value(std::ranges::max(points, {}, value)) - objective.ideal;
      if (range >
          std::max(rounding * std::abs(objective.ideal), end_slack * end_slack * objective.range))
        objective.range = range;
    }
  }

  /// Each objective alone, and from there the others.
  bool find_ends() {
    const size_t count = objectives_.size();
    std::vector<Point> ends;
    for (Objective& objective : objectives_) {
      std::optional<Point> end =
          search(objective.formula, {}, ends.empty() ? no_start() : ends[0].x);
      if (!end) {
        status_ =
            ends.empty() && last_["status"].text() == "infeasible" ? "infeasible" : "not_converged";
        service_->host().warn("pareto: no design was confirmed as the least in " +
                              objective.formula);
        for (const Answer& warning : last_["warnings"].items())
          service_->host().warn(warning.text());
        return false;
      }
      objective.ideal = end->objectives[ends.size()];
      objective.range = objective.ideal != 0 ? std::abs(objective.ideal) : 1;
      ends.push_back(*std::move(end));
    }
    take_ranges(ends);
    for (size_t k = 0; k < count; ++k) {
      std::string goal = scaled_formula((k + 1) % count);
      if (count == 3)
        goal += " + " + spelled(last_weight) + " * " + scaled_formula((k + 2) % count);
      const double size =
          std::clamp(std::abs(objectives_[k].ideal) / objectives_[k].range, 0.1, 1.0);
      if (auto better = search(goal, {bound_on(k, end_slack * size)}, ends[k].x))
        ends[k] = *std::move(better);
    }
    take_ranges(ends);
    for (Point& end : ends) front_.add(std::move(end));
    return true;
  }

  double scaled(const Point& point, size_t place) const {
    if (place == order_.size()) return infinity;
    return objectives_[order_[place]].scaled(point.objectives[order_[place]]);
  }

  /// Of the points that meet the bounds.
  const Point* best_within(const Lattice::Bounds& bounds) const {
    const Point* best = nullptr;
    for (const Point& point : front_.points()) {
      if (scaled(point, 1) > bounds[0] || scaled(point, 2) > bounds[1]) continue;
      if (best == nullptr || scaled(point, 0) < scaled(*best, 0)) best = &point;
    }
    return best;
  }

  /// Half way from the best point within the bounds to the better one that comes nearest to meeting
  /// them: on a smooth front that is near the answer, and on a broken one between its pieces.
  std::vector<std::vector<double>> starts_for(const Lattice::Bounds& bounds) const {
    const Point* within = best_within(bounds);
    if (within == nullptr) return {no_start()};
    const auto excess = [&](const Point& point) {
      return std::fmax(scaled(point, 1) - bounds[0], scaled(point, 2) - bounds[1]);
    };
    const Point* beyond = within;
    for (const Point& point : front_.points()) {
      if (scaled(point, 0) < scaled(*within, 0) &&
          (beyond == within || excess(point) < excess(*beyond)))
        beyond = &point;
    }
    std::vector<double> between = within->x;
    for (size_t j = 0; j < between.size(); ++j) {
      if (service_->variables()[j].value_count == 0) between[j] = (between[j] + beyond->x[j]) / 2;
    }
    if (between == within->x) return {between};
    return {between, within->x};
  }

  double value_within(const Lattice::Bounds& bounds) const {
    const Point* best = best_within(bounds);
    return best != nullptr ? scaled(*best, 0) : infinity;
  }

  /// Searches under these bounds. True if the front has gained a point.
  bool explore(const Lattice::Bounds& bounds) {
    std::string goal = scaled_formula(order_[0]);
    std::vector<std::string> constraints;
    for (size_t place = 1; place < order_.size(); ++place) {
      const size_t k = order_[place];
      if (!objectives_[k].is_rated)
        goal += " + " + spelled(tie_breaker) + " * " + scaled_formula(k);
      if (std::isfinite(bounds[place - 1])) constraints.push_back(bound_on(k, bounds[place - 1]));
    }
    const double known = value_within(bounds);
    double least = infinity;
    bool has_gained = false;
    for (std::vector<double>& start : starts_for(bounds)) {
      std::optional<Point> found = search(goal, constraints, std::move(start));
      if (!found) continue;
      least = std::min(least, scaled(*found, 0));
      has_gained = front_.add(*std::move(found)) || has_gained;
      if (has_gained) break;
    }
    if (least == infinity && (known < infinity || last_["status"].text() != "infeasible"))
      ++failures_;
    explored_[order_[0]].push_back({bounds, least});
    return has_gained;
  }

  /// Made afresh each time, since a later point may show that a search had ended at a local
  /// optimum.
  Lattice lattice() const {
    Lattice known(objectives_.size());
    const std::vector<Explored>& explored = explored_[order_[0]];
    for (const Point& point : front_.points())
      known.reach({scaled(point, 1), scaled(point, 2)}, scaled(point, 0));
    for (const Explored& done : explored) known.reach(done.bounds, done.value);
    known.exhaust({infinity, infinity});
    for (const Explored& done : explored) known.exhaust(done.bounds);
    for (const Point& point : front_.points()) {
      if (!is_grid_) known.exhaust({scaled(point, 1), scaled(point, 2)});
    }
    return known;
  }

  bool has_room() const {
    return front_.points().size() < wanted_ && searches_ < searches_per_point * wanted_;
  }

  // Off a grid the objectives take turns at being minimized. What is a local optimum to one of them
  // is seldom so to another, so no piece of a broken front stays hidden behind one search.
  /// True if no stretch is left unexplored.
  bool fill() {
    const auto turns =
        is_grid_ ? 1
                 : std::max<long>(std::ranges::count(objectives_, false, &Objective::is_rated), 1);
    bool has_gained = true;
    for (long idle = 0; idle < turns;
         std::rotate(order_.begin(), order_.begin() + 1, order_.begin() + turns)) {
      if (!has_room()) return false;
      // On a grid, halving an empty stretch would never show that it is empty.
      const std::optional<Lattice::Bounds> bounds = lattice().next(is_grid_ && !has_gained);
      idle = bounds ? 0 : idle + 1;
      if (bounds) has_gained = explore(*bounds);
    }
    return !is_grid_ || sweep();
  }

  /// The bound just under the next point below this one, in one objective.
  double step_down(size_t place, double bound) const {
    double next = -infinity;
    for (const Point& point : front_.points()) {
      const double own = scaled(point, place) - least_step;
      if (own < bound && own > 0) next = std::max(next, own);
    }
    return next;
  }

  /// Finds the points that lie between the lattice's levels (Laumanns, Thiele and Zitzler, 2006).
  bool sweep() {
    for (double a = infinity; a > 0; a = step_down(1, a)) {
      for (double b = infinity; b > 0; b = step_down(2, b)) {
        const double value = value_within({a, b});
        const auto covers = [&](const Explored& done) {
          return done.bounds[0] >= a && done.bounds[1] >= b && value_within(done.bounds) >= value;
        };
        if (value <= value_within({infinity, infinity}) ||
            std::ranges::any_of(explored_[order_[0]], covers))
          continue;
        if (!has_room()) return false;
        explore({a, b});
      }
    }
    return true;
  }

  void pass_on_warnings() const {
    const Host host = service_->host();
    std::set<std::string> said;
    for (size_t i = 0; i < front_.points().size(); ++i) {
      for (const Answer& warning : front_.points()[i].result["warnings"].items()) {
        if (said.insert(warning.text()).second && said.size() <= most_warnings)
          host.warn("point " + std::to_string(i + 1) + ": " + warning.text());
      }
    }
    if (said.size() > most_warnings)
      host.warn("more warnings are in the JSON, each with its point");
    if (failures_ > 0) {
      host.warn("pareto: " + std::to_string(failures_) + " of " + std::to_string(searches_) +
                " searches did not converge, and gave no point; the front may have gaps there");
    }
  }

  Answer report(bool is_whole) {
    pass_on_warnings();
    const size_t count = front_.points().size();
    if (failures_ > count) status_ = "not_converged";
    std::vector<std::string> variables;
    for (const Variable& variable : service_->variables()) variables.emplace_back(variable.name);
    Display display{"No front was found.", {front_.table(variables)}, front_.figures()};
    if (count > 0) {
      display.summary = (count == 1 ? "One design is best in every objective, after "
                                    : "The front has " + std::to_string(count) + " points, from ") +
                        std::to_string(searches_) + " searches by " +
                        last_["optimization"]["method"].text() + ". ";
      display.summary += !is_whole ? "More may lie between them; `points` sets how many are sought."
                         : failures_ > 0 ? "Others may have been missed."
                                         : "They found no other.";
    }
    return Answer::table()
        .add("status", status_)
        .add("front", front_.list())
        .add("searches", static_cast<double>(searches_))
        .add("failed_searches", static_cast<double>(failures_))
        .add("display", display);
  }

  struct Explored {
    Lattice::Bounds bounds;
    double value;  ///< the least that was found
  };

  Node node_;
  size_t wanted_;
  std::vector<Objective> objectives_;
  std::vector<size_t> order_;  ///< the objective that is minimized, then those that are bounded
  Front front_{objectives_};
  std::array<std::vector<Explored>, 3> explored_;  ///< by the objective that was minimized
  bool is_grid_ = false;
  const Service* service_ = nullptr;
  const Cases* cases_ = nullptr;
  Answer last_;  ///< the result of the latest search
  size_t searches_ = 0, failures_ = 0;
  const char* status_ = "ok";
};

}  // namespace
}  // namespace prumo::pareto

PRUMO_ANALYSIS(prumo::pareto::Pareto)
