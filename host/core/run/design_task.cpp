#include "host/core/run/design_task.hpp"

#include <algorithm>

#include "host/core/registry/trace.hpp"

namespace prumo::host {

DesignTask::DesignTask(Problem& problem) : problem_(problem), requirements_(problem) {
  for (const size_t j : problem.free) {
    const DesignVariable& v = problem.symbols.design[j];
    variables_.push_back({v.name.c_str(), v.min, v.max, v.start, v.values.size(), v.values.data()});
  }
  raw_ = {sizeof raw_,
          this,
          problem.seed,
          variables_.size(),
          variables_.data(),
          requirements_.size(),
          requirements_.equality_count(),
          constraint_tolerance,
          requirements_.uses_ratings() ? 1U : 0U};
  raw_.evaluate = [](void* self, const prumo_design_batch* batch) {
    auto& task = *static_cast<DesignTask*>(self);
    return task.problem_.context.guard([&] { task.evaluate(*batch); });
  };
  raw_.differentiate = [](void* self, const double* x, double* values, double* gradients) {
    auto& task = *static_cast<DesignTask*>(self);
    return task.problem_.context.guard([&] { task.differentiate(x, values, gradients); });
  };
  raw_.bound = [](void* self, const double* lower, const double* upper, double* least) {
    auto& task = *static_cast<DesignTask*>(self);
    return task.problem_.context.guard([&] { *least = task.requirements_.bound(lower, upper); });
  };
  raw_.record = [](void* self, uint64_t evaluations, double objective, double violation) {
    auto& task = *static_cast<DesignTask*>(self);
    return task.problem_.context.guard([&] {
      task.history.push_back({evaluations, objective, violation});
    });
  };
}

bool DesignTask::is_feasible(const std::vector<double>& x) {
  double objective = 0;
  std::vector<double> constraints(requirements_.size() + 1);
  requirements_.evaluate({1, 1, x.data(), &objective, constraints.data()});
  return std::isfinite(objective) && requirements_.hold(constraints.data(), 1);
}

void DesignTask::evaluate(const prumo_design_batch& batch) {
  if (batch.constraints != nullptr && !std::isnan(batch.cutoff) &&
      (requirements_.uses_model() || requirements_.uses_ratings()))
    return evaluate_promising(batch);
  evaluate_requirements({batch.count, batch.count, batch.x, batch.objective, batch.constraints},
                        false);
}

void DesignTask::evaluate_requirements(const Requirements::Designs& designs, bool preview) {
  const size_t chunk = requirements_.chunk();
  internal::SharedLoop& loop =
      preview || designs.constraints == nullptr ? objective_loop_ : requirement_loop_;
  loop.run(problem_.context.session, (designs.count + chunk - 1) / chunk, true, [&](size_t index) {
    const size_t first = index * chunk;
    const Requirements::Designs part{
        std::min(chunk, designs.count - first), designs.stride, designs.x + first,
        designs.objective + first,
        designs.constraints != nullptr ? designs.constraints + first : nullptr};
    preview ? requirements_.preview(part) : requirements_.evaluate(part);
  });
}

// Only the designs that could beat the cutoff reach the checks.
void DesignTask::evaluate_promising(const prumo_design_batch& batch) {
  const size_t rows = requirements_.size();
  evaluate_requirements({batch.count, batch.count, batch.x, batch.objective, batch.constraints},
                        true);
  std::vector<size_t> kept;
  for (size_t i = 0; i < batch.count; ++i) {
    if (batch.objective[i] < batch.cutoff &&
        requirements_.hold(batch.constraints + i, batch.count)) {
      kept.push_back(i);
    } else if (rows > 0) {
      batch.constraints[i] = 1;
    }
  }
  const size_t count = kept.size();
  std::vector<double> x(variables_.size() * count);
  std::vector<double> values((rows + 1) * count);
  for (size_t j = 0; j < variables_.size(); ++j) {
    for (size_t i = 0; i < count; ++i) x[j * count + i] = batch.x[j * batch.count + kept[i]];
  }
  evaluate_requirements({count, count, x.data(), values.data(), values.data() + count}, false);
  for (size_t k = 0; k < rows; ++k) {
    for (size_t i = 0; i < count; ++i)
      batch.constraints[k * batch.count + kept[i]] = values[(k + 1) * count + i];
  }
}

void DesignTask::differentiate(const double* x, double* values, double* gradients) {
  Tracing::add(PRUMO_TRACE_DESIGN, x, variables_.size());
  const size_t most = requirements_.most_directions();
  if (most == 0) return take_differences(x, values, gradients);
  const size_t n = variables_.size();
  const size_t batches = (n + most - 1) / most;
  derivative_loop_.run(problem_.context.session, batches, true, [&](size_t index) {
    const size_t first = index * n / batches;
    requirements_.differentiate(x, first, (index + 1) * n / batches - first, values, gradients);
  });
}

void DesignTask::take_differences(const double* x, double* values, double* gradients) {
  // A formula is cheap enough for central differences, which bear a longer step.
  // A rating needs them: its last digits are those of a search, or its steps those of samples.
  const bool is_rated = requirements_.uses_ratings();
  const double central_step = !is_rated ? 1e-5 : problem_.is_noisy ? 2e-2 : 3e-4;
  const size_t n = variables_.size();
  const bool central = is_rated || !requirements_.uses_model();
  const size_t count = (central ? 2 * n : n) + 1;
  const auto from = [&](size_t j) { return central ? n + j + 1 : 0; };
  std::vector<double> points(n * count);
  for (size_t j = 0; j < n; ++j) {
    double* column = &points[j * count];
    std::fill_n(column, count, x[j]);
    std::tie(column[from(j)], column[j + 1]) =
        internal::stencil(variables_[j], x[j],
                          std::max(central ? central_step : internal::forward_step,
                                   std::sqrt(problem_.context.resolution)),
                          central);
  }
  std::vector<double> results((requirements_.size() + 1) * count);
  evaluate_requirements({count, count, points.data(), results.data(), results.data() + count},
                        false);
  for (size_t k = 0; k <= requirements_.size(); ++k) {
    const double* row = &results[k * count];
    values[k] = row[0];
    for (size_t j = 0; j < n; ++j) {
      gradients[k * n + j] =
          (row[j + 1] - row[from(j)]) / (points[j * count + j + 1] - points[j * count + from(j)]);
    }
  }
}

}  // namespace prumo::host
