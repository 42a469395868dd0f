#include "constraints.hpp"

#include <algorithm>
#include <prumo/resolution.hpp>

namespace prumo::strategies {
namespace {

/// Grows slowly far from 0, so that an absurd design does not swamp the other constraints.
double constraint_from(double margin) {
  constexpr double not_evaluated = 50;
  return std::isnan(margin) ? not_evaluated
                            : std::clamp(std::asinh(-margin), -not_evaluated, not_evaluated);
}

}  // namespace

MarginConstraints::MarginConstraints(const Service& service, const AllMargins& targets)
    : service_(service), targets_(targets) {
  for (const auto& target : targets) {
    first_rows_.push_back(first_rows_.back() + target->size());
    if (target->is_nested()) added_.expensive = true;
    if (target->is_nested() && target->samples) added_.noisy = true;
    // A method for processes rates one design at a time, on all threads.
    if (target->is_timed) shares_threads_ = false;
  }
  added_.count = first_rows_.back();
  added_.evaluate = [this](const prumo_design_batch& batch, double* rows) {
    evaluate(batch, rows);
  };
  added_.differentiate = [this](const double* x, double* values, double* gradients) {
    differentiate(x, values, gradients);
  };
}

double MarginConstraints::objective_if_feasible(const std::vector<double>& x) {
  // In beta. A nested analysis is not repeated to its last digit from another start.
  constexpr double repeatability = 1e-3;
  const DesignProblem problem = service_.problem();
  double objective = not_a_number;
  std::vector<double> constraints(problem.constraint_count() + 1);
  problem.evaluate(1, x.data(), &objective, constraints.data());
  std::vector<double> rows(added_.count);
  evaluate({sizeof(prumo_design_batch), 1, x.data(), &objective, constraints.data(), not_a_number},
           rows.data());
  const bool holds = std::ranges::all_of(rows, [](double c) { return c <= repeatability; });
  return holds && problem.violation(constraints.data()) == 0 ? objective : not_a_number;
}

// With a cutoff, only the designs that could beat it are analysed.
void MarginConstraints::evaluate(const prumo_design_batch& batch, double* rows) {
  const DesignProblem problem = service_.problem();
  const bool cuts = !std::isnan(batch.cutoff);
  std::vector<size_t> kept;
  for (size_t i = 0; i < batch.count; ++i) {
    if (!cuts || (batch.objective[i] < batch.cutoff &&
                  problem.violation(batch.constraints + i, batch.count) == 0))
      kept.push_back(i);
  }
  std::fill_n(rows, added_.count * batch.count, 1);
  if (kept.empty()) return;
  std::vector<Linearisation> first_points(targets_.size());
  std::shared_lock lock(starts_mutex_);
  design_loop_.run(service_.host(), kept.size(), shares_threads_, [&](size_t index) {
    const size_t i = kept[index];
    std::vector<double> x(service_.variables().size());
    for (size_t j = 0; j < x.size(); ++j) x[j] = batch.x[j * batch.count + i];
    const Design design = service_.open(std::move(x));
    std::vector<double> margins;
    Linearisation points;
    for (size_t t = 0; t < targets_.size(); ++t) {
      margins.resize(targets_[t]->size());
      targets_[t]->evaluate(design, margins.data(), index == 0 ? first_points[t] : points);
      bool holds = true;
      for (size_t row = 0; row < margins.size(); ++row) {
        rows[(first_rows_[t] + row) * batch.count + i] = constraint_from(margins[row]);
        holds = holds && margins[row] >= -problem.tolerance();
      }
      if (cuts && !holds) break;
    }
  });
  lock.unlock();
  remember(first_points);
}

// Within an optimizer's own parallel loop the order of calls varies, and results must not.
void MarginConstraints::remember(const std::vector<Linearisation>& points) {
  if (service_.in_parallel_task()) return;
  const std::unique_lock lock(starts_mutex_);
  for (size_t t = 0; t < targets_.size(); ++t) targets_[t]->remember(points[t]);
}

void MarginConstraints::differentiate(const double* x, double* values, double* gradients) {
  const std::span<const Variable> variables = service_.variables();
  const size_t n = variables.size();
  const Design centre = service_.open({x, x + n});
  std::vector<double> margins(added_.count);
  std::vector<Linearisation> points(targets_.size());
  std::vector<double> steps;
  std::shared_lock lock(starts_mutex_);
  for (size_t t = 0; t < targets_.size(); ++t) {
    targets_[t]->evaluate(centre, &margins[first_rows_[t]], points[t]);
    steps.push_back(targets_[t]->linearise(centre, points[t]));
  }
  std::ranges::transform(margins, values, constraint_from);
  std::vector<bool> is_exact(targets_.size());
  for (size_t t = 0; t < targets_.size(); ++t) {
    is_exact[t] = targets_[t]->differentiate(centre, points[t], gradients + first_rows_[t] * n);
    for (size_t k = first_rows_[t]; is_exact[t] && k < first_rows_[t + 1]; ++k) {
      const double factor = -1 / std::hypot(1, margins[k]);
      for (double& slope : std::span(gradients + k * n, n))
        slope = std::isfinite(factor * slope) ? factor * slope : 0;
    }
  }
  const double fine_step =
      std::max(internal::forward_step, std::sqrt(resolution_of(service_.host())));
  const bool needs_differences = std::ranges::count(is_exact, false) > 0;
  gradient_loop_.run(service_.host(), needs_differences ? n : 0, shares_threads_, [&](size_t j) {
    const auto moved = [&](double value) {
      std::vector<double> all = centre.x();
      all[j] = value;
      return service_.open(std::move(all));
    };
    const auto fine = internal::stencil(variables[j], x[j], fine_step, false);
    const Design ahead = moved(fine.second);
    std::vector<double> before = margins;
    std::vector<double> after(margins.size());
    for (size_t t = 0; t < targets_.size(); ++t) {
      if (is_exact[t]) continue;
      const size_t first = first_rows_[t];
      const auto [from, to] =
          steps[t] > 0 ? internal::stencil(variables[j], x[j], steps[t], true) : fine;
      if (steps[t] > 0) {
        targets_[t]->evaluate_near(moved(from), points[t], &before[first]);
        targets_[t]->evaluate_near(moved(to), points[t], &after[first]);
      } else {
        targets_[t]->evaluate_near(ahead, points[t], &after[first]);
      }
      for (size_t k = first; k < first_rows_[t + 1]; ++k) {
        const double slope = (before[k] - after[k]) / (to - from) / std::hypot(1, margins[k]);
        gradients[k * n + j] = std::isfinite(slope) ? slope : 0;
      }
    }
  });
  lock.unlock();
  remember(points);
}

}  // namespace prumo::strategies
