#include "host/core/run/requirements.hpp"

#include <algorithm>
#include <limits>

#include "host/core/problem/gradients.hpp"

namespace prumo::host {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
/// The logarithm of a utilisation of 5e8: no design that matters is further out.
constexpr double hopeless = 20;
/// Worse than any design that can be evaluated.
constexpr double not_evaluated = 50;

/// Grows slowly past 1, so that an absurd design still has a slope that leads back.
double check_excess(double demand, double capacity) {
  if (std::isunordered(demand, capacity)) return not_evaluated;
  if (capacity > 0) {
    const double ratio = demand / capacity;
    return ratio <= 1 ? std::max(ratio, -1.0) - 1 : std::min(std::log(ratio), hopeless);
  }
  return demand <= capacity ? -1 : hopeless - capacity / (std::abs(demand) - capacity);
}

/// Its derivatives by the demand and by the capacity.
std::pair<double, double> check_slopes(double demand, double capacity) {
  const double excess = check_excess(demand, capacity);
  if (excess == -1 || excess == hopeless || excess == not_evaluated) return {0, 0};
  if (capacity <= 0) {
    const double square = std::pow(std::abs(demand) - capacity, 2);
    return {std::copysign(1.0, demand) * capacity / square, -std::abs(demand) / square};
  }
  const double greater = std::max(demand, capacity);
  return {1 / greater, -demand / capacity / greater};
}

bool needs(const Graph& graph, const Constraint& constraint, Source source) {
  const uint8_t sources = graph[constraint.relation.lesser.node].sources |
                          graph[constraint.relation.greater.node].sources;
  return (sources & source) != 0;
}

}  // namespace

double utilisation(double demand, double capacity) {
  if (capacity > 0 || std::isunordered(demand, capacity)) return demand / capacity;
  return demand <= capacity ? 0 : unbounded;
}

double excess(const Constraint& constraint, double lesser, double greater) {
  return (lesser - greater) / constraint.scale +
         (constraint.relation.strict ? 2 * constraint_tolerance : 0);
}

Requirements::Requirements(Problem& problem) : problem_(problem), fixed_(problem.first_design()) {
  std::vector<NodeId> all{problem.objective->node};
  objective_ = problem.plan(all);
  const Graph& graph = problem.symbols.graph;
  const auto is_rated = [&](const Constraint& c) { return needs(graph, c, from_rating); };
  if ((graph[all[0]].sources & from_rating) != 0 ||
      std::ranges::any_of(problem.constraints, is_rated))
    dearest_ = from_rating;
  std::vector<NodeId> cheap = all;
  for (const Constraint& constraint : problem.constraints) {
    const auto sides = {constraint.relation.lesser.node, constraint.relation.greater.node};
    all.insert(all.end(), sides);
    if (!needs(graph, constraint, dearest_)) cheap.insert(cheap.end(), sides);
    if (constraint.relation.equality) ++equality_count_;
  }
  relations_ = problem.plan(all);
  for (const Check& check : problem.structure.checks) {
    if (check.skipped) continue;
    checks_.push_back(&check);
    all.insert(all.end(), {check.demand, check.capacity});
    if (uses_ratings()) cheap.insert(cheap.end(), {check.demand, check.capacity});
  }
  preview_ = problem.plan(cheap);
  full_ = problem.plan(all);
}

size_t Requirements::chunk() const {
  // A design of more than a few members is work enough to share out a vector of them at a time.
  constexpr size_t few_members = 4;
  constexpr size_t one_vector = 8;
  constexpr size_t many_vectors = 256;
  return std::min(
      problem_.batch_size(full_),
      problem_.structure.member_count > few_members || uses_ratings() ? one_vector : many_vectors);
}

void Requirements::evaluate(const Designs& designs) const {
  run(designs.constraints != nullptr ? full_ : objective_, designs, true);
}

void Requirements::preview(const Designs& designs) const { run(preview_, designs, false); }

void Requirements::run(const Plan& plan, const Designs& designs, bool is_whole) const {
  problem_.context.session.check_stop();
  const auto worker = problem_.workers.take();
  const std::vector<Column>& columns = worker->columns;
  worker->begin(fixed_);
  for (size_t j = 0; j < problem_.free.size(); ++j) {
    worker->columns[problem_.symbols.design[problem_.free[j]].term.node] =
        designs.x + j * designs.stride;
  }
  worker->run_designs(plan, designs.count);
  const Column objective = columns[problem_.objective->node];
  for (size_t i = 0; i < designs.count; ++i)
    designs.objective[i] = problem_.maximize ? -objective[i] : objective[i];
  double* row = designs.constraints;
  if (row == nullptr) return;
  for (const Constraint& constraint : problem_.constraints) {
    const Column lesser = columns[constraint.relation.lesser.node];
    const Column greater = columns[constraint.relation.greater.node];
    const bool known = is_whole || !needs(problem_.symbols.graph, constraint, dearest_);
    for (size_t i = 0; i < designs.count; ++i)
      row[i] = known ? excess(constraint, lesser[i], greater[i]) : 0;
    row += designs.stride;
  }
  for (const Check* check : checks_) {
    const Column demand = columns[check->demand];
    const Column capacity = columns[check->capacity];
    for (size_t i = 0; i < designs.count; ++i)
      row[i] = is_whole || uses_ratings() ? check_excess(demand[i], capacity[i]) : 0;
    row += designs.stride;
  }
}

size_t Requirements::most_directions() const {
  return uses_ratings() ? 0 : host::most_directions(problem_, full_);
}

void Requirements::differentiate(const double* x, size_t first, size_t directions, double* values,
                                 double* gradients) const {
  problem_.context.session.check_stop();
  const auto worker = problem_.workers.take();
  const std::vector<double> whole = problem_.whole_design(x);
  std::vector<double> per_step;
  worker->begin(whole);
  for (size_t i = 0; i < directions; ++i) {
    const DesignVariable& variable = problem_.symbols.design[problem_.free[first + i]];
    const double step = step_from(variable, x[first + i], problem_.context.resolution);
    worker->move_along(variable.term.node, i, step, directions + 1);
    per_step.push_back(1 / step);
  }
  worker->run_designs(full_, directions + 1, Purpose::derivatives);
  const std::vector<Column>& columns = worker->columns;
  double* row = gradients + first;
  // A value that is a function of two columns, with its derivatives by them.
  const auto put = [&](double value, Column a, Column b, std::pair<double, double> slopes) {
    if (first == 0) *values++ = value;
    std::fill_n(row, directions, 0.0);
    for (const auto& [column, slope] : {std::pair(a, slopes.first), {b, slopes.second}}) {
      if (column.uniform() || slope == 0) continue;
      for (size_t i = 0; i < directions; ++i) row[i] += slope * column.values[i + 1] * per_step[i];
    }
    row += problem_.free.size();
  };
  const Column objective = columns[problem_.objective->node];
  const double sign = problem_.maximize ? -1 : 1;
  put(sign * objective[0], objective, objective, {sign, 0});
  for (const Constraint& constraint : problem_.constraints) {
    const Column lesser = columns[constraint.relation.lesser.node];
    const Column greater = columns[constraint.relation.greater.node];
    put(excess(constraint, lesser[0], greater[0]), lesser, greater,
        {1 / constraint.scale, -1 / constraint.scale});
  }
  for (const Check* check : checks_) {
    const Column demand = columns[check->demand];
    const Column capacity = columns[check->capacity];
    put(check_excess(demand[0], capacity[0]), demand, capacity,
        check_slopes(demand[0], capacity[0]));
  }
}

bool Requirements::hold(const double* constraints, size_t stride) const {
  for (size_t k = 0; k < size(); ++k) {
    const double value = constraints[k * stride];
    if (!((k < equality_count_ ? std::abs(value) : value) <= constraint_tolerance)) return false;
  }
  return true;
}

double Requirements::bound(const double* lower, const double* upper) const {
  const auto worker = problem_.workers.take();
  thread_local std::vector<Interval> box;
  box.clear();
  for (const double value : fixed_) box.push_back({value, value});
  for (size_t j = 0; j < problem_.free.size(); ++j) box[problem_.free[j]] = {lower[j], upper[j]};
  const Interval* intervals = worker->bound(relations_, box);
  if (intervals == nullptr) return unbounded;
  for (const Constraint& constraint : problem_.constraints) {
    const Interval lesser = intervals[constraint.relation.lesser.node];
    const Interval greater = intervals[constraint.relation.greater.node];
    if (excess(constraint, lesser.lower, greater.upper) > constraint_tolerance) return unbounded;
    if (constraint.relation.equality &&
        excess(constraint, lesser.upper, greater.lower) < -constraint_tolerance)
      return unbounded;
  }
  const Interval objective = intervals[problem_.objective->node];
  const double least = problem_.maximize ? -objective.upper : objective.lower;
  return std::isnan(least) ? -unbounded : least;
}

}  // namespace prumo::host
