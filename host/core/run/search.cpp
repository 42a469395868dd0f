#include "host/core/run/search.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace prumo::host {
namespace {

constexpr size_t most_cycles = 30;
constexpr size_t most_global_searches = 3;

const Plugin& chosen_optimizer(const Problem& problem) {
  const Value& table = problem.study.root["optimize"];
  if (table["use"]) return problem.registry.named(PRUMO_KIND_OPTIMIZER, table["use"]);
  const Plugin* usual = problem.registry.with_trait(PRUMO_KIND_OPTIMIZER, PRUMO_TRAIT_DEFAULT);
  if (usual == nullptr) {
    table.fail("the usual optimizer is not installed; name one with use" +
               suggestion("", problem.registry.names(PRUMO_KIND_OPTIMIZER)));
  }
  return *usual;
}

bool is_allowed(const prumo_variable& variable, double value) {
  if (variable.value_count == 0) return value >= variable.min && value <= variable.max;
  return std::find(variable.values, variable.values + variable.value_count, value) !=
         variable.values + variable.value_count;
}

}  // namespace

Search::Search(Problem& problem, Methods& methods)
    : problem_(problem),
      setup_(chosen_optimizer(problem),
             options_under(problem.study.root["optimize"], chosen_optimizer(problem)),
             problem.symbols, problem.context),
      optimizer_(setup_),
      requirements_(problem) {
  for (const DesignVariable& variable : problem.symbols.design) x.push_back(variable.start);
  make_targets(methods);
}

void Search::make_targets(Methods& methods) {
  const Value& given = problem_.study.root["optimize"]["strategy"];
  const std::vector<std::string> known{"sora", "pma", "ria"};
  const std::string wanted = given ? given.expect_text() : known[0];
  if (std::ranges::find(known, wanted) == known.end())
    given.fail("unknown strategy" + suggestion(wanted, known));
  for (const LimitState& state : problem_.limit_states) {
    if (!state.has_target()) continue;
    Method& method = methods.of(state);
    // No single point stands for a system or for a process.
    Method* locator = wanted == "sora" && !state.is_system() ? methods.locator(state) : nullptr;
    const bool inverse = wanted == "pma" ? method.inverts() || state.steps == 0
                                         : wanted == "sora" && method.inverts();
    targets_.push_back(locator != nullptr ? make_sequential(problem_, state, method, *locator)
                                          : make_nested(problem_, state, method, inverse));
    const std::string used = locator != nullptr ? "sora" : inverse ? "pma" : "ria";
    if (strategy.find(used) == std::string::npos) strategy += (strategy.empty() ? "" : ", ") + used;
  }
}

bool Search::update_targets() {
  const DesignPoint point = problem_.point(cycles == 0 ? problem_.first_design() : x);
  bool settled = true;
  for (const auto& target : targets_) settled = target->update(point) && settled;
  return settled;
}

double Search::minimize(bool refining) {
  DesignTask task(problem_, requirements_, targets_, x, refining);
  std::vector<double> best(problem_.free.size(), no_number);
  prumo_optimum optimum{sizeof optimum, best.data(), PRUMO_NOT_CONVERGED, 0, nullptr};
  problem_.context.foreground = plugin().raw;
  problem_.context.activity =
      cycles == 0 ? "optimizing" : fmt::format("optimizing, cycle {}", cycles + 1);
  optimizer_.call(plugin().functions<prumo_optimizer>().minimize, task.raw(), &optimum);
  for (size_t j = 0; j < best.size(); ++j) {
    const prumo_variable& variable = task.raw()->variables[j];
    if (!is_allowed(variable, best[j]))
      optimizer_.fail(fmt::format("it gave {} the value {}, which the study does not allow",
                                  variable.name, best[j]));
  }
  x = task.whole(best.data());
  converged = optimum.outcome != PRUMO_NOT_CONVERGED;
  proven = optimum.outcome == PRUMO_PROVEN &&
           std::ranges::all_of(targets_, [](const auto& t) { return t->admits_all(); });
  if (!refining || !converged) note = text_of(optimum.note);
  for (const Milestone& at : task.history)
    history.push_back({evaluations + at.evaluations, at.objective, at.violation});
  evaluations += optimum.evaluations;
  ++cycles;
  return task.objective_if_feasible(best);
}

void Search::run() {
  const uint64_t evaluations_before = problem_.limit_state_evaluations;
  const size_t last_cycle = cycles + most_cycles;
  bool refining = cycles > 0;
  if (!refining) update_targets();
  double global_objective = no_number;
  size_t global_searches = 0;
  size_t infeasible_cycles = 0;
  for (;;) {
    const std::vector<double> previous = x;
    const double objective = minimize(refining);
    const bool was_proven = proven;
    const bool settled = update_targets() || (refining && x == previous);
    if (!refining) {
      global_objective = objective;
      ++global_searches;
    }
    feasible = !std::isnan(objective);
    infeasible_cycles = feasible ? 0 : infeasible_cycles + 1;
    // The basins were compared under margins that have since moved, so compare them again.
    const bool moved = !(std::abs(objective - global_objective) <= 0.005 * std::abs(objective));
    const bool looks_again =
        refining && moved && !was_proven && global_searches < most_global_searches;
    if ((settled && !looks_again) || infeasible_cycles == 3) break;
    if (cycles == last_cycle) {
      converged = proven = false;
      note = fmt::format("the targets had not settled after {} cycles; try strategy = \"pma\"",
                         most_cycles);
      break;
    }
    refining = !settled && infeasible_cycles == 0;
  }
  limit_state_evaluations += problem_.limit_state_evaluations - evaluations_before;
}

void Search::correct(const LimitState& state, size_t mode, const Rating& rating) {
  for (const auto& target : targets_) {
    if (&target->state == &state) target->correct(problem_.point(x), mode, rating);
  }
}

}  // namespace prumo::host
