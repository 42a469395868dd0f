// The numbers behind a report's plots of the search and of the ratings.
#include <algorithm>
#include <numeric>

#include "host/core/problem/mode_view.hpp"
#include "host/core/run/design.hpp"
#include "host/library/appendix.hpp"

namespace prumo::host::appendix {
namespace {

/// Points along a side of a plane: fine enough for smooth curves, and coarser where each point
/// needs a rating.
constexpr size_t fine_side = 41, coarse_side = 17;
/// The most work for one plot, in evaluations of a short formula: about a second.
constexpr double plot_budget = 1e8;
/// What a lone evaluation or one of a design costs, beside a sample in a batch.
constexpr double lone_evaluation = 100;
/// More curves than these would hide the plane.
constexpr size_t most_curves = 8;

/// Nothing tells what a run of another program or a call of a client's own code costs.
bool may_evaluate_again(const Problem& problem) {
  const auto& model = problem.structure.model;
  return problem.registry.guests_version.empty() &&
         !(model && model->plugin().has(PRUMO_TRAIT_COSTLY));
}

double along(double from, double to, size_t index, size_t side) {
  return std::lerp(from, to, static_cast<double>(index) / static_cast<double>(side - 1));
}

/// In six digits, which keeps the store small.
Value plotted(const std::vector<double>& values) {
  Value list = Value::list();
  for (const double value : values) {
    const double scale = std::pow(10, 5 - std::floor(std::log10(std::abs(value))));
    list.push(std::isnormal(scale) ? std::round(value * scale) / scale : value);
  }
  return list;
}

Value plane_axis(const std::string& name, const std::string& unit, double from, double to) {
  return Value::table().add("name", name).add("unit", unit).add("from", from).add("to", to);
}

Value sampling_plot(const std::vector<TraceRow>& rows) {
  constexpr size_t most_points = 200;
  Value list = Value::list();
  const size_t count = std::min(rows.size(), most_points);
  for (size_t i = 0; i < count; ++i)
    list.push(plotted(rows[count > 1 ? i * (rows.size() - 1) / (count - 1) : 0].values));
  return Value::table().add("estimates", std::move(list));
}

/// The search that ends at the design point, seen in the plane of the two variables that lie
/// farthest out there.
Value path_plot(const Space& space, const Mode& mode, const std::vector<double>& goal,
                const std::vector<TraceRow>& rows) {
  constexpr double arrived = 0.02;  // in standard deviations
  std::vector<std::vector<double>> path;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].kind == PRUMO_TRACE_START) path.clear();
    if (rows[i].values.size() != goal.size()) return {};
    path.push_back(rows[i].values);
    std::vector<double> gap(goal.size());
    std::ranges::transform(goal, path.back(), gap.begin(), std::minus());
    const bool ends = i + 1 == rows.size() || rows[i + 1].kind == PRUMO_TRACE_START;
    if (ends && length_of(gap) < arrived) break;
    if (i + 1 == rows.size()) return {};
  }
  std::vector<double> distances;
  distances.reserve(path.size());
  for (const std::vector<double>& u : path) distances.push_back(length_of(u));
  Value plot = Value::table().add("distances", plotted(distances));
  if (goal.size() < 2) return plot;

  std::vector<size_t> order(goal.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t j) { return std::abs(goal[j]); });
  const double reach = std::ceil(length_of(goal) + 0.5);
  const size_t count = fine_side * fine_side;
  std::vector<double> u(goal.size() * count), g(mode.plan.targets.size() * count);
  for (size_t j = 0; j < goal.size(); ++j) std::fill_n(&u[j * count], count, goal[j]);
  for (size_t i = 0; i < count; ++i) {
    u[order[0] * count + i] = along(-reach, reach, i % fine_side, fine_side);
    u[order[1] * count + i] = along(-reach, reach, i / fine_side, fine_side);
  }
  Value curves = Value::list();
  if (space.problem.effort(mode.plan) * lone_evaluation * count < plot_budget) {
    const ModeView view(space, mode, space.problem.seed);
    g.resize(count);
    if (view.raw()->evaluate(view.raw()->context, count, u.data(), g.data()) == PRUMO_OK)
      curves.push(Value::table().add("name", "g = 0").add("values", plotted(g)));
  }
  Value points = Value::list();
  for (const std::vector<double>& at : path) points.push(plotted({at[order[0]], at[order[1]]}));
  const auto axis = [&](size_t k) {
    const std::string& name = space.problem.symbols.random[space.state.plan.random[order[k]]].name;
    return plane_axis(name, "", -reach, reach);
  };
  return plot.add("plane", Value::table()
                               .add("x", axis(0))
                               .add("y", axis(1))
                               .add("curves", std::move(curves))
                               .add("paths", Value::list().push(std::move(points)))
                               .add("point", plotted({goal[order[0]], goal[order[1]]})));
}

/// The designs of a grid over the two free variables, row after row.
class DesignGrid {
 public:
  DesignGrid(Problem& problem, const std::vector<double>& x) : problem_(problem), x_(x) {}

  const DesignVariable& variable(size_t k) const {
    return problem_.symbols.design[problem_.free[k]];
  }
  double value(size_t k, size_t point, size_t side) const {
    return along(variable(k).min, variable(k).max, k == 0 ? point % side : point / side, side);
  }
  Value place(const double* free) const {
    return plotted({variable(0).term.display_unit().from_si(free[0]),
                    variable(1).term.display_unit().from_si(free[1])});
  }
  Value axis(size_t k) const {
    const Unit unit = variable(k).term.display_unit();
    return plane_axis(variable(k).name, unit.name, unit.from_si(variable(k).min),
                      unit.from_si(variable(k).max));
  }

  /// The objective, and the margin of each constraint and check; a check's is that of its worst
  /// member. False if that is too much work.
  bool evaluate(std::vector<double>& objective, Value& curves) {
    std::vector<NodeId> nodes{problem_.objective->node};
    for (const Constraint& c : problem_.constraints)
      nodes.insert(nodes.end(), {c.relation.lesser.node, c.relation.greater.node});
    for (const Check& check : problem_.structure.checks) {
      if (!check.skipped) nodes.insert(nodes.end(), {check.demand, check.capacity});
    }
    const Plan plan = problem_.plan(nodes);
    const double effort = problem_.effort(plan) * lone_evaluation;
    const size_t side = effort * fine_side * fine_side < plot_budget / 10 ? fine_side : coarse_side;
    const size_t count = side * side;
    if (effort * static_cast<double>(count) > plot_budget / 10) return false;
    const std::vector<std::string> names = problem_.structure.check_names();
    const size_t own = problem_.constraints.size();
    std::vector margins(own + names.size(), std::vector(count, infinity));
    const auto worker = problem_.workers.take();
    for (size_t i = 0; i < count; ++i) {
      const std::vector<double> design = design_at(i, side);
      worker->begin(design);
      worker->run_designs(plan, 1);
      const auto at = [&](NodeId node) { return worker->columns[node][0]; };
      objective.push_back(problem_.objective->display_unit().from_si(at(nodes[0])));
      for (size_t k = 0; k < own; ++k) margins[k][i] = at(nodes[2 * k + 2]) - at(nodes[2 * k + 1]);
      for (const Check& check : problem_.structure.checks) {
        if (check.skipped) continue;
        const auto k = static_cast<size_t>(std::ranges::find(names, check.name) - names.begin());
        // The inverse of the utilisation bends less, so its curve is the truer between the points.
        const double margin = 2 / (1 + utilisation(at(check.demand), at(check.capacity))) - 1;
        margins[own + k][i] = std::min(margins[own + k][i], std::isnan(margin) ? -1 : margin);
      }
    }
    for (size_t k = 0; k < margins.size(); ++k) {
      if (std::ranges::all_of(margins[k], [](double margin) { return margin >= 0; })) continue;
      curves.push(Value::table()
                      .add("name", k < own ? problem_.constraints[k].text : names[k - own])
                      .add("kind", k >= own                                    ? "check"
                                   : problem_.constraints[k].relation.equality ? "equality"
                                                                               : "constraint")
                      .add("values", plotted(margins[k])));
    }
    return true;
  }

  /// Beta less its target. Null if that is too much work.
  Value target_curve(const StateRating& rating) {
    constexpr double usual_iterations = 10;
    const Mode& mode = rating.state->modes[rating.governing().mode];
    Method* const method = rating.methods->by_role[PRUMO_METHOD_DEFAULT];
    const size_t count = coarse_side * coarse_side;
    if (method == nullptr ||
        problem_.effort(mode.plan) * lone_evaluation * usual_iterations * count > plot_budget / 10)
      return {};
    std::vector<double> margins;
    for (size_t i = 0; i < count; ++i) {
      const DesignPoint point = problem_.point(design_at(i, coarse_side));
      const Estimate found = method->rate(Space(problem_, *rating.state, point), mode, {true});
      constexpr double far = 10;  // stands for a design that always fails, or never
      const bool known = found.converged || std::isinf(found.beta);
      margins.push_back(known ? std::clamp(found.beta - rating.state->target, -far, far)
                              : not_a_number);
    }
    return Value::table()
        .add("name", rating.state->name)
        .add("kind", "target")
        .add("method", method->plugin().name())
        .add("values", plotted(margins));
  }

 private:
  std::vector<double> design_at(size_t point, size_t side) const {
    std::vector<double> x = x_;
    for (const size_t k : {0, 1}) x[problem_.free[k]] = value(k, point, side);
    return x;
  }

  Problem& problem_;
  const std::vector<double>& x_;
};

}  // namespace

Value rating_plots(Problem& problem, const Designer& designer) {
  Value plots = Value::table();
  for (const StateRating& rating : designer.design.ratings) {
    const StateRating::Member& member = rating.governing();
    const Mode& mode = rating.state->modes[member.mode];
    const bool samples = member.method->samples();
    const double work = static_cast<double>(member.first.evaluations) * problem.effort(mode.plan);
    if (!may_evaluate_again(problem) || rating.state->steps > 0 || member.method->is_by_cases() ||
        work * (samples ? 1 : lone_evaluation) > plot_budget)
      continue;
    // The rating is repeated: a seed gives the same samples, and a search starts from the mean.
    const Space space(problem, *rating.state, designer.design.point);
    const Tracing tracing(samples ? PRUMO_TRACE_ESTIMATE : PRUMO_TRACE_START | PRUMO_TRACE_STEP);
    const Estimate again = member.method->rate(space, mode, {});
    if (tracing.rows.empty()) continue;
    if (samples && again.pf == member.first.pf)
      plots.add(rating.state->name, sampling_plot(tracing.rows));
    if (!samples && !member.first.points.empty())
      plots.add(rating.state->name, path_plot(space, mode, member.first.point(), tracing.rows));
  }
  return plots;
}

Value design_plane(Problem& problem, const Designer& designer, const std::vector<TraceRow>& trace) {
  if (!designer.search || !may_evaluate_again(problem) || problem.free.size() != 2 ||
      !problem.symbols.ratings.empty())
    return {};
  DesignGrid grid(problem, designer.design.point.x);
  if (!grid.variable(0).rows.empty() || !grid.variable(1).rows.empty()) return {};
  std::vector<double> objective;
  Value curves = Value::list();
  if (!grid.evaluate(objective, curves)) return {};
  bool is_whole = true;
  for (const StateRating& rating : designer.design.ratings) {
    if (!rating.state->has_target()) continue;
    Value curve = curves.items.size() < 2 * most_curves ? grid.target_curve(rating) : Value();
    is_whole = is_whole && curve;
    if (curve) curves.push(std::move(curve));
  }
  Value paths = Value::list().push(Value::list());
  for (const TraceRow& row : trace) {
    if (row.kind == PRUMO_TRACE_RUN && !paths.items.back().items.empty()) paths.push(Value::list());
    if (row.kind == PRUMO_TRACE_DESIGN && row.values.size() == 2)
      paths.items.back().push(grid.place(row.values.data()));
  }
  // Many starts would hide the plane: the first is kept, and the one that ends nearest the design.
  const Value point = grid.place(problem.free_part(designer.design.point.x).data());
  const auto gap = [&](const Value& path) {
    double sum = 0;
    for (const size_t k : {0, 1}) {
      if (path.items.empty()) return infinity;
      const Value axis = grid.axis(k);
      sum += std::abs(path.items.back().items[k].number - point.items[k].number) /
             (axis["to"].number - axis["from"].number);
    }
    return sum;
  };
  if (paths.items.size() > 2) {
    std::iter_swap(paths.items.begin() + 1,
                   std::ranges::min_element(paths.items.begin() + 1, paths.items.end(), {}, gap));
    paths.items.resize(2);
  }
  return Value::table()
      .add("x", grid.axis(0))
      .add("y", grid.axis(1))
      .add("objective", plotted(objective))
      .add("curves", std::move(curves))
      .add("whole", is_whole)
      .add("paths", std::move(paths))
      .add("point", point);
}

Value generations(const Problem& problem, const std::vector<TraceRow>& trace) {
  Value runs = Value::list();
  bool begins = true;
  for (const TraceRow& row : trace) {
    begins = begins || row.kind == PRUMO_TRACE_RUN;
    if (row.kind != PRUMO_TRACE_GENERATION || row.values.size() != 2 || !problem.objective)
      continue;
    if (std::exchange(begins, false)) runs.push(Value::list());
    const Unit unit = problem.objective->display_unit();
    const double sign = problem.maximize ? -1 : 1;
    runs.items.back().push(
        plotted({unit.from_si(sign * row.values[0]), unit.from_si(sign * row.values[1])}));
  }
  return runs;
}

}  // namespace prumo::host::appendix
