#include "host/core/problem/gradients.hpp"

#include <prumo/ext/derivatives.h>

#include <algorithm>
#include <prumo/internal/searching.hpp>
#include <prumo/tangents.hpp>

namespace prumo::host {
namespace {

/// With fewer variables the differences fit one vector of points, and a model's work on it.
constexpr size_t least_dimension = 8;

bool distributions_follow_design(const Problem& problem) {
  return std::ranges::any_of(problem.prelude.distributions.leaves(), [&](NodeId leaf) {
    return (problem.symbols.graph[leaf].sources & from_design) != 0;
  });
}

}  // namespace

size_t most_directions(const Problem& problem, const Plan& plan) {
  // Each batch repeats the first point's work, and two threads should share a few hundred.
  constexpr size_t most = 63;
  constexpr size_t least = 3;
  const size_t limit = plan.uses_model ? problem.structure.batch_limit : 0;
  return limit == 0 ? most : limit > least ? std::min(most, limit - 1) : 0;
}

double step_from(const DesignVariable& variable, double x, double resolution) {
  const double share = std::max(internal::forward_step, std::sqrt(resolution));
  return internal::stencil({nullptr, variable.min, variable.max}, x, share, false).second - x;
}

bool has_gradient_in_u(const Space& space, const Plan& plan) {
  return plan.uses_model && space.state.steps == 0 && space.dimension() >= least_dimension &&
         most_directions(space.problem, plan) > 0 &&
         space.problem.structure.model->plugin().extension<void>(
             PRUMO_EXTENSION_MODEL_DERIVATIVES) != nullptr;
}

// The map from u to the variables is differenced by itself, which costs no analysis.
double gradient_in_u(const Space& space, const Plan& plan, const double* u, double* gradient) {
  Problem& problem = space.problem;
  problem.context.session.check_stop();
  problem.limit_state_evaluations.fetch_add(1, std::memory_order_relaxed);
  const size_t n = space.dimension();
  const size_t most = most_directions(problem, plan);
  const auto worker = problem.worker_for(space.point, plan);
  double g = 0;
  for (size_t first = 0; first < n; first += most) {
    const size_t count = 1 + std::min(most, n - first);
    worker->begin(space.point.x);
    double* points = worker->arena.take(n * count);
    for (size_t j = 0; j < n; ++j) std::fill_n(points + j * count, count, u[j]);
    for (size_t i = 1; i < count; ++i)
      points[(first + i - 1) * count + i] += internal::forward_step;
    space.set_variables(plan.random, points, count, count, *worker);
    for (const size_t variable : plan.random) {
      Column& column = worker->columns[problem.symbols.random[variable].term.node];
      column = tangents_of(column, count, worker->arena);
    }
    worker->differentiate_samples(plan, count, false);
    const Column result = worker->columns[plan.targets[0]];
    g = result[0];
    for (size_t i = 1; i < count; ++i)
      gradient[first + i - 1] = result.uniform() ? 0 : result[i] / internal::forward_step;
  }
  return g;
}

bool gradients_in_design(const Space& space, const Plan& plan, const double* u, double* gradients) {
  Problem& problem = space.problem;
  problem.context.session.check_stop();
  const size_t n = problem.free.size();
  const size_t most = most_directions(problem, plan);
  if (most == 0 || space.state.steps > 0 || distributions_follow_design(problem)) return false;
  const auto worker = problem.worker_for(space.point, plan);
  std::vector<double> steps;
  for (size_t first = 0; first < n; first += most) {
    const size_t count = 1 + std::min(most, n - first);
    worker->begin(space.point.x);
    space.set_variables(plan.random, u, 1, 1, *worker);
    for (const size_t variable : plan.random)
      worker->columns[problem.symbols.random[variable].term.node].step = 0;
    steps.clear();
    for (const size_t j : std::span(problem.free).subspan(first, count - 1)) {
      const DesignVariable& variable = problem.symbols.design[j];
      steps.push_back(step_from(variable, space.point.x[j], 0));
      worker->move_along(variable.term.node, steps.size() - 1, steps.back(), count);
    }
    if (!worker->differentiate_samples(plan, count, true)) return false;
    for (size_t k = 0; k < plan.targets.size(); ++k) {
      const Column g = worker->columns[plan.targets[k]];
      for (size_t i = 1; i < count; ++i)
        gradients[k * n + first + i - 1] = g.uniform() ? 0 : g[i] / steps[i - 1];
    }
  }
  problem.limit_state_evaluations.fetch_add(1, std::memory_order_relaxed);
  return true;
}

}  // namespace prumo::host
