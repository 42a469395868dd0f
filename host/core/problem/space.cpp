#include "host/core/problem/space.hpp"

#include <algorithm>

#include "host/core/problem/dependence.hpp"

namespace prumo::host {

namespace {

PRUMO_VECTORISED void stretch(size_t count, const double* z, double* x, double mean, double std) {
  for (size_t i = 0; i < count; ++i) x[i] = mean + std * z[i];
}

}  // namespace

Space::Space(Problem& of_problem, const LimitState& of_state, const DesignPoint& at)
    : problem(of_problem),
      state(of_state),
      point(at),
      factor(point.normal_correlations, state.plan.random),
      has_parents_(have_parents(problem.symbols.random, state.plan.random)) {}

/// dimension() for one that the limit state lacks.
size_t Space::place_of(size_t variable) const {
  const auto found = std::ranges::lower_bound(state.plan.random, variable);
  const auto place = static_cast<size_t>(found - state.plan.random.begin());
  return place < dimension() && *found == variable ? place : dimension();
}

// A piece or a part may need few of the limit state's variables.
void Space::set_variables(const std::vector<size_t>& variables, const double* u, size_t stride,
                          size_t count, Worker& worker) const {
  const std::vector<RandomVariable>& all = problem.symbols.random;
  std::vector<const double*> known(has_parents_ ? dimension() : 0);
  const auto score = [&](const auto& self, size_t j, double* spare) -> const double* {
    if (!has_parents_) return factor.score(j, count, u, stride, spare);
    if (known[j] != nullptr) return known[j];
    const std::optional<CopulaLink>& link = all[state.plan.random[j]].link;
    const size_t partner = link ? place_of(link->partner) : dimension();
    double* z = worker.arena.take(count);
    if (partner == dimension()) return known[j] = factor.score(j, count, u, stride, z);
    link->family->condition(link->parameter, count, self(self, partner, spare), u + j * stride, z);
    return known[j] = z;
  };
  std::vector<size_t> children;
  size_t j = 0;
  for (const size_t variable : variables) {
    while (j < dimension() && state.plan.random[j] != variable) ++j;
    if (j == dimension()) throw std::logic_error("a part has a variable that its whole lacks");
    Column& column = worker.columns[all[variable].term.node];
    if (!held.empty() && !std::isnan(held[j])) {
      column = worker.arena.constant(point.marginals[variable].at(held[j]));
    } else if (has_parents_ && !all[variable].law->parents.empty()) {
      children.push_back(variable);
    } else {
      double* x = worker.arena.take(count);
      point.marginals[variable].transform(count, score(score, j, x), x);
      column = x;
    }
  }
  // A variable is defined after those in its parameters.
  std::ranges::sort(children, {}, [&](size_t variable) { return all[variable].term.node; });
  for (const size_t variable : children) {
    double* x = worker.arena.take(count);
    all[variable].law->transform_each(count, worker.columns.data(), worker.arena,
                                      score(score, place_of(variable), x), x);
    worker.columns[all[variable].term.node] = x;
  }
}

void Space::set_linear_variables(const std::vector<size_t>& variables, const double* z,
                                 size_t stride, size_t count, Worker& worker) const {
  if (has_parents_) {
    problem.context.warn("limit state " + state.name +
                         ": means and covariances alone cannot stand for a copula or for random "
                         "parameters; use another method");
  }
  const internal::CholeskyFactor pearson(problem.correlations, state.plan.random);
  for (const size_t variable : variables) {
    const size_t j = place_of(variable);
    const Marginal& marginal = point.marginals[variable];
    const bool is_held = !held.empty() && !std::isnan(held[j]);
    double* x = worker.arena.take(count);
    stretch(count, pearson.score(j, count, z, stride, x), x,
            has_parents_ ? std::nan("")
            : is_held    ? marginal.at(held[j])
                         : marginal.mean,
            is_held ? 0 : marginal.std);
    worker.columns[problem.symbols.random[variable].term.node] = x;
  }
}

void Space::evaluate(const Plan& plan, const Samples& samples, double* g) const {
  problem.context.session.check_stop();
  problem.limit_state_evaluations.fetch_add(samples.count, std::memory_order_relaxed);
  const Symbols& symbols = problem.symbols;
  const auto step = static_cast<double>(samples.step > 0 ? samples.step : state.steps);
  const auto worker = problem.worker_for(point, plan);
  const size_t most = problem.batch_size(plan);
  for (size_t first = 0; first < samples.count; first += most) {
    const size_t count = std::min(most, samples.count - first);
    worker->begin(point.x);
    if (samples.linear) {
      set_linear_variables(plan.random, samples.u + first, samples.count, count, *worker);
    } else {
      set_variables(plan.random, samples.u + first, samples.count, count, *worker);
    }
    for (size_t k = 0; k < state.plan.processes.size(); ++k) {
      const auto& [mean, std] = point.processes[state.plan.processes[k]];
      Column& column = worker->columns[symbols.processes[state.plan.processes[k]].term.node];
      column = Column::shared(&mean);
      if (samples.z == nullptr) continue;
      double* x = worker->arena.take(count);
      const double* z = samples.z + k * samples.count + first;
      if (symbols.processes[state.plan.processes[k]].law) {
        point.process_marginals[state.plan.processes[k]].transform(count, z, x);
      } else {
        stretch(count, z, x, mean, std);
      }
      column = x;
    }
    worker->columns[symbols.step] = Column::shared(&step);
    worker->run_samples(plan, count);
    for (size_t k = 0; k < plan.targets.size(); ++k) {
      const Column column = worker->columns[plan.targets[k]];
      double* out = g + k * samples.count + first;
      column.uniform() ? std::fill_n(out, count, column[0])
                       : std::copy_n(column.values, count, out);
    }
  }
}

double Space::margin(size_t mode, std::span<const double> u) const {
  double g = 0;
  evaluate(state.modes[mode].plan, {1, u.data()}, &g);
  return g;
}

std::vector<double> Space::physical(std::span<const double> u) const {
  const auto worker = problem.workers.take();
  worker->begin(point.x);
  set_variables(state.plan.random, u.data(), 1, 1, *worker);
  std::vector<double> x;
  x.reserve(dimension());
  for (const size_t j : state.plan.random)
    x.push_back(worker->columns[problem.symbols.random[j].term.node][0]);
  return x;
}

}  // namespace prumo::host
