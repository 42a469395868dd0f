#include "host/core/problem/space.hpp"

#include <algorithm>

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
      factor(point.normal_correlations, state.plan.random) {}

void Space::evaluate(const Plan& plan, const Samples& samples, double* g) const {
  problem.context.session.check_stop();
  problem.limit_state_evaluations.fetch_add(samples.count, std::memory_order_relaxed);
  const Symbols& symbols = problem.symbols;
  std::optional<internal::CholeskyFactor> pearson;
  if (samples.linear) pearson.emplace(problem.correlations, state.plan.random);
  const auto step = static_cast<double>(samples.step > 0 ? samples.step : state.steps);
  const auto worker = problem.worker_for(point, plan);
  const size_t most = problem.batch_size(plan);
  for (size_t first = 0; first < samples.count; first += most) {
    const size_t count = std::min(most, samples.count - first);
    worker->begin(point.x);
    // A piece or a part may need few of the limit state's variables.
    size_t j = 0;
    for (const size_t variable : plan.random) {
      while (j < dimension() && state.plan.random[j] != variable) ++j;
      if (j == dimension()) throw std::logic_error("a part has a variable that its whole lacks");
      const Marginal& marginal = point.marginals[variable];
      double* x = worker->arena.take(count);
      const double* score =
          (pearson ? *pearson : factor).score(j, count, samples.u + first, samples.count, x);
      if (samples.linear) {
        stretch(count, score, x, marginal.mean, marginal.std);
      } else {
        marginal.transform(count, score, x);
      }
      worker->columns[symbols.random[variable].term.node] = x;
    }
    for (size_t k = 0; k < state.plan.processes.size(); ++k) {
      const auto& [mean, std] = point.processes[state.plan.processes[k]];
      Column& column = worker->columns[symbols.processes[state.plan.processes[k]].term.node];
      column = Column::shared(&mean);
      if (samples.z == nullptr) continue;
      double* x = worker->arena.take(count);
      stretch(count, samples.z + k * samples.count + first, x, mean, std);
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
  std::vector<double> x(dimension());
  for (size_t j = 0; j < x.size(); ++j) {
    const Marginal& marginal = point.marginals[state.plan.random[j]];
    x[j] = marginal.at(*factor.score(j, 1, u.data(), 1, &x[j]));
  }
  return x;
}

}  // namespace prumo::host
