#include "host/core/run/design_task.hpp"

#include <algorithm>

#include "host/core/system/console.hpp"
#include "host/core/system/threads.hpp"

namespace prumo::host {
namespace {

constexpr double fine_step = 1e-6;

double constraint_from(double margin) {
  return std::isnan(margin) ? 50 : std::clamp(std::asinh(-margin), -50.0, 50.0);
}

}  // namespace

void DesignTask::Loop::run(size_t count, bool may_share, const std::function<void(size_t)>& body) {
  constexpr double worth_sharing = 1e-4;
  if (count == 1) return body(0);
  const bool shares = may_share && seconds_each_ * static_cast<double>(count) > worth_sharing;
  const double begun = seconds_now();
  if (shares) {
    parallel_for(count, [&](size_t i, size_t /*thread*/) { body(i); });
  } else {
    for (size_t i = 0; i < count; ++i) body(i);
  }
  if (count > 0) seconds_each_ = (seconds_now() - begun) / static_cast<double>(count);
}

DesignTask::DesignTask(Problem& problem, const Requirements& requirements, const Targets& targets,
                       const std::vector<double>& start, bool refining)
    : problem_(problem),
      requirements_(requirements),
      targets_(targets),
      fixed_(problem.first_design()),
      first_rows_{requirements.size()} {
  for (const size_t j : problem.free) {
    const DesignVariable& v = problem.symbols.design[j];
    variables_.push_back(
        {v.name.c_str(), v.min, v.max, start[j], v.values.size(), v.values.data()});
  }
  raw_ = {sizeof raw_, this, problem.seed, variables_.size(), variables_.data()};
  for (const auto& target : targets) {
    first_rows_.push_back(first_rows_.back() + target->size());
    if (target->is_nested()) raw_.expensive = 1;
    if (target->is_nested() && target->method.samples()) raw_.noisy = 1;
    if (target->method.knows_time()) shares_targets_ = false;
  }
  raw_.constraint_count = first_rows_.back();
  raw_.equality_count = requirements.equality_count();
  raw_.tolerance = constraint_tolerance;
  raw_.refining = refining ? 1 : 0;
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

std::vector<double> DesignTask::whole(const double* x, size_t stride) const {
  std::vector<double> all = fixed_;
  for (size_t j = 0; j < variables_.size(); ++j) all[problem_.free[j]] = x[j * stride];
  return all;
}

double DesignTask::objective_if_feasible(const std::vector<double>& x) {
  double objective = no_number;
  std::vector<double> constraints(raw_.constraint_count + 1);
  evaluate({sizeof(prumo_design_batch), 1, x.data(), &objective, constraints.data(), no_number});
  const bool targets_hold = std::all_of(&constraints[first_rows_[0]], &constraints.back(),
                                        [](double c) { return c <= 1e-3; });
  return targets_hold && requirements_.hold(constraints.data(), 1) ? objective : no_number;
}

void DesignTask::evaluate(const prumo_design_batch& batch) {
  if (batch.constraints != nullptr && !std::isnan(batch.cutoff) && requirements_.uses_model()) {
    evaluate_promising(batch);
  } else {
    evaluate_requirements({batch.count, batch.count, batch.x, batch.objective, batch.constraints},
                          false);
  }
  if (batch.constraints != nullptr && !targets_.empty()) evaluate_targets(batch);
}

void DesignTask::evaluate_requirements(const Requirements::Designs& designs, bool preview) {
  const size_t chunk = requirements_.chunk();
  Loop& loop = preview || designs.constraints == nullptr ? objective_loop_ : requirement_loop_;
  loop.run((designs.count + chunk - 1) / chunk, true, [&](size_t index) {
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

void DesignTask::evaluate_targets(const prumo_design_batch& batch) {
  const bool cuts = !std::isnan(batch.cutoff);
  std::vector<size_t> kept;
  for (size_t i = 0; i < batch.count; ++i) {
    if (!cuts || (batch.objective[i] < batch.cutoff &&
                  requirements_.hold(batch.constraints + i, batch.count)))
      kept.push_back(i);
  }
  std::fill(batch.constraints + first_rows_[0] * batch.count,
            batch.constraints + first_rows_.back() * batch.count, 1);
  if (kept.empty()) return;
  std::vector<Anchors> first_anchors(targets_.size());
  std::shared_lock lock(starts_mutex_);
  target_loop_.run(kept.size(), shares_targets_, [&](size_t index) {
    const size_t i = kept[index];
    const DesignPoint point = problem_.point(whole(batch.x + i, batch.count));
    std::vector<double> margins;
    Anchors anchors;
    for (size_t t = 0; t < targets_.size(); ++t) {
      margins.resize(targets_[t]->size());
      targets_[t]->evaluate(point, margins.data(), index == 0 ? first_anchors[t] : anchors);
      bool holds = true;
      for (size_t row = 0; row < margins.size(); ++row) {
        batch.constraints[(first_rows_[t] + row) * batch.count + i] = constraint_from(margins[row]);
        holds = holds && margins[row] >= -constraint_tolerance;
      }
      if (cuts && !holds) break;
    }
  });
  lock.unlock();
  remember(first_anchors);
}

// Within an optimizer's own parallel loop the order of calls varies, and results must not.
void DesignTask::remember(const std::vector<Anchors>& anchors) {
  if (inside_plugin_task()) return;
  const std::unique_lock lock(starts_mutex_);
  for (size_t t = 0; t < targets_.size(); ++t) targets_[t]->remember(anchors[t]);
}

std::pair<double, double> DesignTask::stencil(const double* x, size_t j, double step,
                                              bool central) const {
  const prumo_variable& v = variables_[j];
  const double h = step * std::max(std::abs(x[j]), 0.01 * (v.max - v.min));
  if (central) return {std::max(x[j] - h, v.min), std::min(x[j] + h, v.max)};
  return {x[j], x[j] + h <= v.max ? x[j] + h : x[j] - h};
}

void DesignTask::differentiate(const double* x, double* values, double* gradients) {
  differentiate_requirements(x, values, gradients);
  if (!targets_.empty()) differentiate_targets(x, values + 1, gradients + variables_.size());
}

void DesignTask::differentiate_requirements(const double* x, double* values, double* gradients) {
  const size_t n = variables_.size();
  const bool central = !requirements_.uses_model();
  const size_t count = (central ? 2 * n : n) + 1;
  const auto from = [&](size_t j) { return central ? n + j + 1 : 0; };
  std::vector<double> points(n * count);
  for (size_t j = 0; j < n; ++j) {
    double* column = &points[j * count];
    std::fill_n(column, count, x[j]);
    std::tie(column[from(j)], column[j + 1]) =
        stencil(x, j, central ? 10 * fine_step : fine_step, central);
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

void DesignTask::differentiate_targets(const double* x, double* values, double* gradients) {
  const size_t n = variables_.size();
  const DesignPoint centre = problem_.point(whole(x));
  std::vector<double> margins(first_rows_.back());
  std::vector<Anchors> anchors(targets_.size());
  std::vector<double> steps;
  std::shared_lock lock(starts_mutex_);
  for (size_t t = 0; t < targets_.size(); ++t) {
    targets_[t]->evaluate(centre, &margins[first_rows_[t]], anchors[t]);
    steps.push_back(targets_[t]->linearise(centre, anchors[t]));
  }
  for (size_t k = first_rows_[0]; k < margins.size(); ++k) values[k] = constraint_from(margins[k]);
  gradient_loop_.run(n, shares_targets_, [&](size_t j) {
    const auto moved = [&](double value) {
      std::vector<double> all = centre.x;
      all[problem_.free[j]] = value;
      return problem_.point(std::move(all));
    };
    const auto fine = stencil(x, j, fine_step, false);
    const DesignPoint ahead = moved(fine.second);
    std::vector<double> before = margins;
    std::vector<double> after(margins.size());
    for (size_t t = 0; t < targets_.size(); ++t) {
      const bool coarse = steps[t] > 0;
      const auto [from, to] = coarse ? stencil(x, j, steps[t], true) : fine;
      if (coarse) targets_[t]->evaluate_near(moved(from), anchors[t], &before[first_rows_[t]]);
      targets_[t]->evaluate_near(coarse ? moved(to) : ahead, anchors[t], &after[first_rows_[t]]);
      for (size_t k = first_rows_[t]; k < first_rows_[t + 1]; ++k) {
        const double slope = (before[k] - after[k]) / (to - from) / std::hypot(1, margins[k]);
        gradients[k * n + j] = std::isfinite(slope) ? slope : 0;
      }
    }
  });
  lock.unlock();
  remember(anchors);
}

}  // namespace prumo::host
