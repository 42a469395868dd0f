#include "host/core/run/assessment.hpp"

#include <algorithm>

#include "host/core/run/requirements.hpp"

namespace prumo::host {
namespace {

std::vector<NodeId> everything_to_report(const Problem& problem) {
  std::vector<NodeId> nodes;
  if (problem.objective) nodes.push_back(problem.objective->node);
  for (const Output& output : problem.structure.outputs) {
    if (output.level != PRUMO_OUTPUT_HIDDEN) nodes.push_back(output.leaf);
  }
  for (const Check& check : problem.structure.checks)
    nodes.insert(nodes.end(), {check.demand, check.capacity});
  for (const Constraint& c : problem.constraints)
    nodes.insert(nodes.end(), {c.relation.lesser.node, c.relation.greater.node});
  for (const NamedFormula& output : problem.outputs) nodes.push_back(output.term.node);
  for (const DesignVariable& variable : problem.symbols.design) {
    for (const auto& [name, term] : variable.columns) nodes.push_back(term.node);
  }
  return nodes;
}

}  // namespace

Assessment::Assessment(Problem& problem, const std::vector<double>& x, bool reporting) {
  Plan plan = problem.plan(everything_to_report(problem));
  // A member that has no check still has its ways to fail.
  if (!problem.structure.codes.empty()) std::ranges::fill(plan.wanted_members, 1);
  const auto worker = problem.workers.take();
  worker->begin(x);
  worker->run_designs(plan, 1, reporting ? Purpose::report : Purpose::search);
  const auto at = [&](NodeId node) { return worker->columns[node][0]; };
  if (problem.objective) objective = at(problem.objective->node);
  passes_checks_ = !problem.objective || std::isfinite(objective);
  for (const Output& output : problem.structure.outputs) {
    outputs.push_back(output.level != PRUMO_OUTPUT_HIDDEN ? at(output.leaf) : std::nan(""));
  }
  for (const Check& check : problem.structure.checks) {
    // An optimizer sees the logarithm of a utilisation above 1, which is a little less.
    const bool holds =
        utilisation(at(check.demand), at(check.capacity)) <= 1 + 1.001 * constraint_tolerance;
    checks.push_back({at(check.demand), at(check.capacity), holds});
    passes_checks_ = passes_checks_ && (holds || check.skipped);
  }
  for (const Constraint& constraint : problem.constraints) {
    const double lesser = at(constraint.relation.lesser.node);
    const double greater = at(constraint.relation.greater.node);
    const double over = excess(constraint, lesser, greater);
    constraints.push_back(
        {lesser, greater,
         (constraint.relation.equality ? std::abs(over) : over) <= constraint_tolerance});
  }
  for (const NamedFormula& output : problem.outputs) formulas.push_back(at(output.term.node));
  for (const DesignVariable& variable : problem.symbols.design) {
    std::vector<double>& row = catalogue_rows.emplace_back();
    for (const auto& [name, term] : variable.columns) row.push_back(at(term.node));
  }
  if (reporting && plan.uses_model) remarks = Remarks(problem.structure, *worker);
}

bool Assessment::is_feasible() const {
  return passes_checks_ && std::ranges::all_of(constraints, &Comparison::holds);
}

}  // namespace prumo::host
