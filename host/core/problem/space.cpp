#include "host/core/problem/space.hpp"

#include <algorithm>

namespace prumo::host {
namespace {

/// The place of a value in an ascending list, or the list's size.
size_t place_of(const std::vector<size_t>& list, size_t value) {
  const auto found = std::lower_bound(list.begin(), list.end(), value);
  return found != list.end() && *found == value ? static_cast<size_t>(found - list.begin())
                                                : list.size();
}

PRUMO_VECTORISED void add_multiple(size_t count, double weight, const double* from, double* to) {
  for (size_t i = 0; i < count; ++i) to[i] += weight * from[i];
}

}  // namespace

Mixing::Mixing(const std::vector<Correlation>& pairs, const std::vector<size_t>& variables,
               const double* values) {
  for (const Correlation& pair : pairs) {
    const size_t places[] = {place_of(variables, pair.first), place_of(variables, pair.second)};
    if (std::max(places[0], places[1]) < variables.size())
      involved_.insert(involved_.end(), places, places + 2);
  }
  std::sort(involved_.begin(), involved_.end());
  involved_.erase(std::unique(involved_.begin(), involved_.end()), involved_.end());
  const size_t order = involved_.size();
  factor_.assign(order * order, 0);
  for (size_t i = 0; i < order; ++i) factor_[i * order + i] = 1;
  for (size_t k = 0; k < pairs.size(); ++k) {
    const size_t column = place_of(involved_, place_of(variables, pairs[k].first));
    const size_t row = place_of(involved_, place_of(variables, pairs[k].second));
    if (std::max(row, column) < order)
      factor_[row * order + column] = values != nullptr ? values[k] : pairs[k].physical;
  }
  is_possible_ = cholesky(factor_, order);
  if (!is_possible_) factor_.assign(order * order, std::nan(""));
}

const double* Mixing::score(size_t variable, size_t count, const double* u, size_t stride,
                            double* spare) const {
  const size_t row = place_of(involved_, variable);
  if (row == involved_.size()) return u + variable * stride;
  std::fill_n(spare, count, 0.0);
  for (size_t k = 0; k <= row; ++k) {
    const double weight = factor_[row * involved_.size() + k];
    if (weight != 0) add_multiple(count, weight, u + involved_[k] * stride, spare);
  }
  return spare;
}

std::vector<double> Mixing::unmix(std::vector<double> gradient) const {
  const size_t order = involved_.size();
  for (size_t j = order; j-- > 0;) {
    double& entry = gradient[involved_[j]];
    for (size_t i = j + 1; i < order; ++i) entry -= factor_[i * order + j] * gradient[involved_[i]];
    entry = factor_[j * order + j] > 0 ? entry / factor_[j * order + j] : 0;
  }
  return gradient;
}

Space::Space(Problem& of_problem, const LimitState& of_state, const DesignPoint& at)
    : problem(of_problem),
      state(of_state),
      point(at),
      mixing(problem.correlations, state.plan.random, point.normal_correlations.data()) {}

void Space::evaluate(const Plan& plan, const Samples& samples, double* g) const {
  check_interrupt();
  problem.limit_state_evaluations.fetch_add(samples.count, std::memory_order_relaxed);
  const Symbols& symbols = problem.symbols;
  std::optional<Mixing> pearson;
  if (samples.linear) pearson.emplace(problem.correlations, state.plan.random, nullptr);
  const auto step = static_cast<double>(samples.step > 0 ? samples.step : state.steps);
  const auto worker = problem.worker_for(point, plan);
  const size_t most = problem.batch_size(plan);
  for (size_t first = 0; first < samples.count; first += most) {
    const size_t count = std::min(most, samples.count - first);
    worker->begin(point.x);
    for (size_t j = 0; j < dimension(); ++j) {
      const Marginal& marginal = point.marginals[state.plan.random[j]];
      double* x = worker->arena.take(count);
      const double* score =
          (pearson ? *pearson : mixing).score(j, count, samples.u + first, samples.count, x);
      if (samples.linear) {
        for (size_t i = 0; i < count; ++i) x[i] = marginal.mean + marginal.std * score[i];
      } else {
        marginal.shape->transform(count, score, x, marginal.location, marginal.scale);
      }
      worker->columns[symbols.random[state.plan.random[j]].term.node] = x;
    }
    for (size_t j = 0; j < state.plan.processes.size(); ++j) {
      const Marginal& marginal = point.processes[state.plan.processes[j]];
      Column& column = worker->columns[symbols.processes[state.plan.processes[j]].term.node];
      column = Column::shared(&marginal.mean);
      if (samples.z == nullptr) continue;
      double* x = worker->arena.take(count);
      marginal.shape->transform(count, samples.z + j * samples.count + first, x, marginal.location,
                                marginal.scale);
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
    x[j] = marginal.location +
           marginal.scale * marginal.shape->at(*mixing.score(j, 1, u.data(), 1, &x[j]));
  }
  return x;
}

}  // namespace prumo::host
