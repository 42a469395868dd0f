#include "host/core/run/result.hpp"

#include <algorithm>
#include <bit>
#include <prumo/normal.hpp>

#include "host/core/study/number.hpp"

namespace prumo::host::result {
namespace {

/// Enough for a plot.
constexpr size_t most_milestones = 200;

Value quantity(double si, const Unit& unit) {
  return Value::table().add("value", snap(unit.from_si(si))).add("unit", unit.name);
}

Value design_values(const Problem& problem, const std::vector<double>& x,
                    const Assessment& assessment) {
  Value design = Value::table();
  for (size_t j = 0; j < x.size(); ++j) {
    const DesignVariable& variable = problem.symbols.design[j];
    if (variable.rows.empty()) {
      design.add(variable.name, quantity(x[j], variable.term.display_unit()));
      continue;
    }
    Value columns = Value::table();
    for (size_t k = 0; k < variable.columns.size(); ++k) {
      columns.add(variable.columns[k].first, quantity(assessment.catalogue_rows[j][k],
                                                      variable.columns[k].second.display_unit()));
    }
    design.add(variable.name, quantity(x[j] + 1, {})
                                  .add("name", variable.rows[static_cast<size_t>(x[j])])
                                  .add("columns", columns));
  }
  return design;
}

Value constraint_values(const Constraint& constraint, const Assessment::Comparison& found) {
  const Relation& relation = constraint.relation;
  const Unit unit =
      (relation.greater.unit || relation.lesser.any_dimension ? relation.greater : relation.lesser)
          .display_unit();
  return Value::table()
      .add("text", constraint.text)
      .add("lesser", unit.from_si(found.lesser))
      .add("greater", unit.from_si(found.greater))
      .add("unit", unit.name)
      .add("equality", relation.equality)
      .add("met", found.holds);
}

Value estimate(const Problem& problem, const Method& method, const Estimate& rating) {
  const bool unreached = !rating.converged && rating.beta == infinity;
  Value value = Value::table();
  value.add("method", method.plugin().name())
      .add("converged", rating.converged)
      .add("beta", rating.beta)
      .add("pf", unreached ? not_a_number : rating.pf)
      .add("cov", rating.cov)
      .add("evaluations", rating.evaluations);
  if (!std::isnan(rating.pf_upper)) {
    // A solver's failed run may be of a safe structure, and the lower end counts it so.
    const auto& model = problem.structure.model;
    const double valid = model && model->plugin().has(PRUMO_TRAIT_COSTLY)
                             ? 1 - std::fmax(rating.figure("pf_invalid") / rating.pf, 0)
                             : 1;
    value.add("pf_interval",
              Value::list_of(std::vector{std::fmax(valid * rating.pf_lower, 0), rating.pf_upper}));
    value.add("pf_upper", rating.pf_upper);
  }
  return value.add("invalid", rating.invalid);
}

/// By the design-value method, EN 1990 C7: the design value over the nominal one for what harms as
/// it grows in size, and the reverse for what helps.
Value partial_factors(const Space& space, const std::vector<double>& physical,
                      const std::vector<double>& gradient) {
  const auto worker = space.problem.workers.take();
  worker->begin(space.point.x);
  worker->run_designs({}, 1);
  Value factors = Value::table();
  for (size_t j = 0; j < physical.size() && j < gradient.size(); ++j) {
    const RandomVariable& variable = space.problem.symbols.random[space.state.plan.random[j]];
    const double nominal = worker->columns[variable.nominal][0];
    const double ratio = physical[j] / nominal;
    if (gradient[j] != 0 && ratio > 0 && std::isfinite(ratio))
      factors.add(variable.name, gradient[j] * nominal < 0 ? ratio : 1 / ratio);
  }
  return factors;
}

/// Cosines and shares are of the correlated normal scores, so they do not depend on the order of
/// the variables (Der Kiureghian's importance vector).
void add_design_point(Value& value, const Space& space, const Estimate& rating) {
  const std::vector<RandomVariable>& variables = space.problem.symbols.random;
  const std::vector<size_t>& used = space.state.plan.random;
  const std::vector<double> physical =
      rating.points.empty() ? std::vector<double>() : space.physical(rating.points[0]);
  const std::vector<double> gradient = rating.slope() > 0
                                           ? space.factor.correlated_gradient(rating.gradient)
                                           : std::vector<double>();
  const double length = length_of(gradient);
  Value point = Value::table();
  Value alpha = Value::table();
  Value importance = Value::table();
  for (size_t i = 0, j = 0; i < variables.size(); ++i) {
    const bool is_used = j < used.size() && used[j] == i;
    if (is_used && !physical.empty())
      point.add(variables[i].name, quantity(physical[j], variables[i].term.display_unit()));
    if (length > 0) {
      const double cosine = is_used && gradient[j] != 0 ? -gradient[j] / length : 0;
      alpha.add(variables[i].name, cosine);
      importance.add(variables[i].name, cosine * cosine);
    }
    if (is_used) ++j;
  }
  value.add("design_point", point).add("alpha", alpha).add("importance", importance);
  value.add("partial_factors", partial_factors(space, physical, gradient));
}

/// The load combinations that a limit state reads, with the factor on each sampled load case.
Value rated_combinations(const Structure& structure, const Plan& plan) {
  uint32_t kinds = 0, codes = plan.outputs.empty() ? 0 : ~0U;
  for (const prumo_combination& read : plan.sample_combinations) kinds |= read.kind;
  for (const Plan::MemberChecks& checked : plan.checks) {
    const bool coded = checked.member < structure.code_of_member.size();
    codes |= coded ? 1U << structure.code_of_member[checked.member] : ~0U;
  }
  Value all = Value::list();
  for (const Combination& c : structure.rated_combinations) {
    if ((c.kind & kinds) == 0 || (c.codes & codes) == 0) continue;
    Value factors = Value::table();
    for (size_t i = 0; i < c.factors.size(); ++i) {
      if (c.factors[i] != 0) factors.add(structure.load_cases[i], c.factors[i]);
    }
    all.push(Value::table()
                 .add("name", c.name)
                 .add("kind", combination_kinds[std::countr_zero(c.kind)])
                 .add("factors", std::move(factors)));
  }
  return all;
}

Value sensitivities(const Problem& problem, const std::vector<double>& slopes) {
  Value table = Value::table();
  for (size_t j = 0; j < slopes.size(); ++j) {
    const DesignVariable& variable = problem.symbols.design[j];
    const Unit unit = variable.term.display_unit();
    const bool compound = unit.name.find_first_of("*/") != std::string::npos;
    const std::string per = unit.name.empty() ? ""
                            : compound        ? "1/(" + unit.name + ")"
                                              : "1/" + unit.name;
    if (variable.rows.empty())
      table.add(variable.name,
                Value::table().add("value", slopes[j] * unit.factor).add("unit", per));
  }
  return table;
}

}  // namespace

void add_design(Value& result, const Problem& problem, const std::vector<double>& x,
                const Assessment& assessment) {
  result.add("design", design_values(problem, x, assessment));
  Value objective;
  if (problem.objective) {
    const char* sense = problem.maximize ? "maximize" : "minimize";
    objective = quantity(assessment.objective, problem.objective->display_unit());
    objective.add(sense, problem.study.root["optimize"][sense].spelled());
  }
  Value outputs = Value::table();
  for (size_t i = 0; i < assessment.outputs.size(); ++i) {
    const Output& output = problem.structure.outputs[i];
    if (output.level == PRUMO_OUTPUT_HIDDEN) continue;
    Value entry = quantity(assessment.outputs[i], output.unit);
    if (output.level == PRUMO_OUTPUT_DETAIL) entry.add("detail", true);
    outputs.add(output.name, std::move(entry));
  }
  for (size_t i = 0; i < problem.outputs.size(); ++i) {
    const NamedFormula& output = problem.outputs[i];
    outputs.set(
        output.spec->key,
        quantity(assessment.formulas[i], output.term.display_unit()).add("formula", output.text));
  }
  Value constraints = Value::list();
  for (size_t i = 0; i < problem.constraints.size(); ++i)
    constraints.push(constraint_values(problem.constraints[i], assessment.constraints[i]));
  result.add("objective", objective).add("outputs", std::move(outputs));
  add_checks(result, problem, assessment);
  result.add("constraints", std::move(constraints));
}

Value reliability(Problem& problem, const DesignPoint& point, const StateRating& rating) {
  const LimitState& state = *rating.state;
  const StateRating::Member& governing = rating.governing();
  const Estimate& worst = governing.first;
  Value value = estimate(problem, *governing.method, worst);
  value.set("evaluations", rating.evaluations);
  if (state.has_target()) {
    value.add("target_beta", state.target).add("target_pf", normal_cdf(-state.target));
    value.add("target_met",
              rating.target() == Target::unknown ? Value() : Value(rating.target() == Target::met));
  }
  add_design_point(value, Space(problem, state, point), worst);
  value.add("sensitivity", sensitivities(problem, rating.sensitivities(problem, point)));
  Value figures = Value::table();
  for (const auto& [name, figure] : worst.figures) figures.add(name, figure);
  value.add("figures", figures);
  if (Value read = rated_combinations(problem.structure, state.plan); !read.items.empty())
    value.add("combinations", std::move(read));
  if (!worst.curve.empty()) {
    value.add("curve", Value::table()
                           .add("pf", Value::list_of(worst.curve))
                           .add("lower", Value::list_of(worst.curve_lower))
                           .add("upper", Value::list_of(worst.curve_upper)));
  }
  if (!state.modes[0].member.empty()) {
    Value members = Value::list();
    for (const StateRating::Member& member : rating.members) {
      const Estimate& own = member.first;
      members.push(Value::table()
                       .add("member", state.modes[member.mode].member)
                       .add("converged", own.converged)
                       .add("beta", own.beta)
                       .add("pf", own.pf));
    }
    value.add("member", state.modes[rating.members.front().mode].member)
        .add("member_count", state.modes.size())
        .add("members", members);
  }
  if (governing.second)
    value.add("verification", estimate(problem, *rating.verifier(), *governing.second));
  constexpr const char* agreements[] = {"", "agrees", "disagrees", "inconclusive"};
  value.add("second_opinion", governing.second
                                  ? agreements[static_cast<size_t>(governing.verdict.agreement)]
                                  : rating.methods->unverified);
  const Value& believed = governing.verdict.believes_second ? value["verification"] : value;
  Value answer = Value::table();
  for (const char* key : {"method", "beta", "pf"}) answer.add(key, believed[key]);
  return value.add("believed", std::move(answer));
}

Value optimization(const Problem& problem, const Search& search, const Solution& solution) {
  const Unit unit = problem.objective->display_unit();
  const size_t count = search.history.size();
  const size_t shown = std::min(count, most_milestones);
  Value history = Value::list();
  for (size_t i = 0; i < shown; ++i) {
    const Milestone& at = search.history[shown > 1 ? i * (count - 1) / (shown - 1) : 0];
    history.push(
        Value::table()
            .add("evaluations", at.evaluations)
            .add("objective", unit.from_si(problem.maximize ? -at.objective : at.objective))
            .add("violation", at.violation));
  }
  Value value = Value::table();
  value.add("method", search.optimizer().name())
      .add("converged", solution.converged)
      .add("proven", solution.proven);
  value.add("evaluations", search.evaluations).add("note", solution.note);
  if (!search.strategies_used.empty()) {
    value.add("strategy", search.strategies_used)
        .add("cycles", search.cycles)
        .add("limit_state_evaluations", search.limit_state_evaluations);
  }
  return value.add("history", std::move(history));
}

Value characteristic_values(Problem& problem, const DesignPoint& point) {
  const auto worker = problem.workers.take();
  worker->begin(point.x);
  worker->run_designs({}, 1);
  Value table = Value::table();
  for (const RandomVariable& v : problem.symbols.random) {
    if (!v.has_nominal && v.nominal != v.mean)
      table.add(v.name, quantity(worker->columns[v.nominal][0], v.term.display_unit()));
  }
  return table;
}

Value variables(Problem& problem, const DesignPoint& point) {
  const auto worker = problem.workers.take();
  worker->begin(point.x);
  worker->run_designs({}, 1);
  Value table = Value::table();
  for (size_t j = 0; j < point.marginals.size(); ++j) {
    const RandomVariable& v = problem.symbols.random[j];
    const bool is_as_given = (*v.spec)["mean"] && !v.law->is_reshaped() &&
                             v.has_nominal == static_cast<bool>((*v.spec)["nominal"]);
    if (is_as_given || !v.law->parents.empty()) continue;
    const Unit unit = v.term.display_unit();
    Value entry = Value::table();
    entry.add("distribution", v.law->setup.plugin().name())
        .add("mean", quantity(point.marginals[j].mean, unit))
        .add("std", quantity(point.marginals[j].std, unit))
        .add("nominal", quantity(worker->columns[v.nominal][0], unit));
    if (v.law->fit) entry.add("fit", v.law->fit);
    table.add(v.name, std::move(entry));
  }
  return table;
}

Value processes(const Problem& problem, const DesignPoint& point) {
  Value table = Value::table();
  for (size_t i = 0; i < problem.symbols.processes.size(); ++i) {
    const Process& process = problem.symbols.processes[i];
    const Unit unit = process.term.display_unit();
    table.add(process.name, Value::table()
                                .add("mean", quantity(point.processes[i].first, unit))
                                .add("std", quantity(point.processes[i].second, unit))
                                .add("ar", Value::list_of(process.series.ar))
                                .add("ma", Value::list_of(process.series.ma))
                                .add("steps", process.steps)
                                .add("fitted", process.fitted));
    if (!process.law) continue;
    table.items.back().add("distribution", process.law->setup.plugin().name());
    if (process.law->fit) table.items.back().add("fit", process.law->fit);
  }
  return table;
}

}  // namespace prumo::host::result
