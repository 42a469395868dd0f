#include "host/core/run/search.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

namespace prumo::host {
namespace {

void require_allowed(const prumo_design_problem& posed, const double* x, const Instance& author) {
  for (size_t j = 0; j < posed.variable_count; ++j) {
    const prumo_variable& v = posed.variables[j];
    const double* end = v.values + v.value_count;
    if (v.value_count == 0 ? x[j] >= v.min && x[j] <= v.max : std::find(v.values, end, x[j]) != end)
      continue;
    author.fail(
        fmt::format("it gave {} the value {}, which the study does not allow", v.name, x[j]));
  }
}

}  // namespace

const Plugin& chosen_plugin(const Value& table, const char* key, uint32_t kind,
                            const Registry& registry) {
  if (table[key]) return registry.named(kind, table[key]);
  const Plugin* usual = registry.with_trait(kind, PRUMO_TRAIT_DEFAULT);
  if (usual == nullptr) {
    table.fail(fmt::format("the usual {} is not installed; name one with {}{}", kind_names[kind],
                           key, suggestion("", registry.names(kind))));
  }
  return *usual;
}

Search::Search(Problem& problem, const Methods& methods, const Plugin& optimizer)
    : problem_(problem),
      methods_(methods),
      optimizer_setup_(optimizer, options_under(problem.study.root["optimize"], optimizer),
                       problem.symbols, problem.context),
      optimizer_(optimizer_setup_),
      task_(problem) {
  for (const DesignVariable& variable : problem.symbols.design)
    solution.x.push_back(variable.start);
  const Value& table = problem.study.root["optimize"];
  const bool has_targets = std::ranges::any_of(problem.limit_states, &LimitState::has_target);
  if (!has_targets && !table["strategy"]) return;
  // A method that is made for costly models brings the strategy that is.
  const Plugin* frugal = nullptr;
  for (size_t i = 0; i < problem.rated_count && !table["strategy"]; ++i) {
    if (problem.limit_states[i].has_target() &&
        methods.of(i).by_role[PRUMO_METHOD_OWN]->plugin().has(PRUMO_TRAIT_COSTLY))
      frugal = problem.registry.with_trait(PRUMO_KIND_STRATEGY, PRUMO_TRAIT_COSTLY);
  }
  const Plugin& plugin =
      frugal != nullptr ? *frugal
                        : chosen_plugin(table, "strategy", PRUMO_KIND_STRATEGY, problem.registry);
  if (!has_targets) return;
  strategy_setup_.emplace(plugin, options_under(table, plugin), problem.symbols, problem.context);
  strategy_.emplace(*strategy_setup_);
}

Service Search::service(const Setup& plugin, const std::vector<double>& x) {
  return {problem_,
          methods_,
          plugin,
          x,
          task_.raw(),
          [this](const prumo_design_problem& posed, prumo_optimum& out) { minimize(posed, out); }};
}

void Search::minimize(const prumo_design_problem& posed, prumo_optimum& optimum) {
  problem_.context.foreground = optimizer().raw;
  problem_.context.activity =
      cycles == 0 ? "optimizing" : fmt::format("optimizing, cycle {}", cycles + 1);
  std::fill_n(optimum.x, posed.variable_count, not_a_number);
  optimizer_.call(optimizer().functions<prumo_optimizer>().minimize, &posed, &optimum);
  require_allowed(posed, optimum.x, optimizer_);
  if (posed.refining == 0 || optimum.outcome == PRUMO_NOT_CONVERGED)
    solution.note = text_of(optimum.note);
  for (const Milestone& at : std::exchange(task_.history, {}))
    history.push_back({evaluations + at.evaluations, at.objective, at.violation});
  evaluations += optimum.evaluations;
  ++cycles;
}

void Search::run() {
  const uint64_t evaluations_before = problem_.limit_state_evaluations;
  std::vector<double> x = problem_.free_part(solution.x);
  prumo_solution found{sizeof found, x.data(), cycles > 0 ? 1U : 0U};
  if (strategy_) {
    strategy_->call(strategy()->functions<prumo_strategy>().solve,
                    service(*strategy_setup_, problem_.first_design()).raw(), &found);
    require_allowed(*task_.raw(), x.data(), *strategy_);
    strategies_used = found.used != nullptr ? found.used : strategy()->name();
    if (found.note != nullptr) solution.note = found.note;
  } else {
    prumo_design_problem posed = *task_.raw();
    std::vector<prumo_variable> variables(posed.variables, posed.variables + x.size());
    for (size_t j = 0; j < x.size(); ++j) variables[j].start = x[j];
    posed.variables = variables.data();
    posed.refining = found.refining;
    prumo_optimum optimum{sizeof optimum, x.data()};
    minimize(posed, optimum);
    found.outcome = optimum.outcome;
    found.feasible = 1;
  }
  solution.x = problem_.whole_design(x.data());
  solution.converged = found.outcome != PRUMO_NOT_CONVERGED;
  solution.proven = found.outcome == PRUMO_PROVEN;
  solution.feasible = found.feasible != 0 && task_.is_feasible(x);
  limit_state_evaluations += problem_.limit_state_evaluations - evaluations_before;
}

bool Search::learn(const std::vector<prumo_finding>& findings) {
  const auto teach = strategy_ ? strategy()->functions<prumo_strategy>().learn : nullptr;
  if (teach == nullptr || findings.empty()) return false;
  std::vector<const prumo_finding*> list;
  list.reserve(findings.size());
  for (const prumo_finding& finding : findings) list.push_back(&finding);
  uint32_t again = 0;
  strategy_->call(teach, service(*strategy_setup_, solution.x).raw(),
                  problem_.free_part(solution.x).data(), list.data(), list.size(), &again);
  return again != 0;
}

}  // namespace prumo::host
