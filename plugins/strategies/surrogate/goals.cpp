#include "goals.hpp"

#include <algorithm>
#include <prumo/internal/searching.hpp>

namespace prumo::surrogate {
namespace {

/// From this effort on, a model is too slow for an optimizer.
constexpr double costly_effort = 1e7;
/// Relative. A surrogate's sum cancels to about nine digits.
constexpr double difference_step = 1e-3;
/// A constraint is kept this far inside its limit, which is more than its surrogate may then err.
constexpr double reserve = 2e-4;
/// Relative, how well the objective must be known.
constexpr double objective_tolerance = 5e-4;

}  // namespace

void differentiate(std::span<const Variable> variables, const double* x, size_t count,
                   const std::function<void(const Vector&, double*)>& fill, double* values,
                   double* gradients) {
  const size_t n = variables.size();
  Vector point(x, x + n);
  fill(point, values);
  Vector before(count);
  Vector after(count);
  for (size_t j = 0; j < n; ++j) {
    const auto [from, to] = internal::stencil(variables[j], x[j], difference_step, true);
    point[j] = from;
    fill(point, before.data());
    point[j] = to;
    fill(point, after.data());
    point[j] = x[j];
    for (size_t k = 0; k < count; ++k) gradients[k * n + j] = (after[k] - before[k]) / (to - from);
  }
}

// The host gives no constraints without the objective, so a costly objective makes them costly.
Goals::Goals(const Service& service)
    : service_(service),
      study_(service.problem()),
      learns_objective_(service.raw()->objective_effort >= costly_effort),
      has_surrogates_(learns_objective_ || service.raw()->constraint_effort >= costly_effort),
      rows_(1 + study_.constraint_count()) {
  if (has_surrogates_ && study_.equality_count() > 0) {
    service.host().warn(
        "no surrogate meets an equality closely enough, so the objective and the constraints ran "
        "the model at every design; to spare those runs, solve the equality for a variable");
    learns_objective_ = has_surrogates_ = false;
  }
  Points corners(2);
  for (const Variable& variable : service.variables()) {
    corners[0].push_back(variable.min);
    corners[1].push_back(variable.max);
  }
  scaling_ = Scaling(corners);
}

size_t Goals::run(const Points& designs) {
  Points fresh;
  for (const Vector& x : designs) {
    if (!has_surrogates_ || std::ranges::count(designs_, x) > 0) continue;
    fresh.push_back(x);
    designs_.push_back(x);
  }
  const size_t count = fresh.size();
  if (count == 0) return 0;
  Vector values(rows_.size() * count);
  study_.evaluate(count, reliability::by_columns(fresh).data(), values.data(),
                  values.data() + count);
  for (size_t k = learns_objective_ ? 0 : 1; k < rows_.size(); ++k) {
    for (size_t i = 0; i < count; ++i) {
      const double value = values[k * count + i];
      if (!std::isnan(value)) {
        rows_[k].add(scaling_(fresh[i]), value);
      } else if (rows_[k].is_fitted()) {
        rows_[k].add(scaling_(fresh[i]), infinity);
      }
    }
    if (rows_[k].size() > 0) rows_[k].fit();
  }
  return count;
}

bool Goals::is_fitted() const {
  return !has_surrogates_ || std::all_of(rows_.begin() + (learns_objective_ ? 0 : 1), rows_.end(),
                                         [](const auto& row) { return row.is_fitted(); });
}

void Goals::fill(const Vector& x, double optimism, double* values, bool with_constraints) const {
  if (!has_surrogates_)
    return study_.evaluate(1, x.data(), values, with_constraints ? values + 1 : nullptr);
  if (!learns_objective_) study_.evaluate(1, x.data(), values, nullptr);
  const Vector place = scaling_(x);
  for (size_t k = learns_objective_ ? 0 : 1; k < (with_constraints ? rows_.size() : 1); ++k) {
    const auto [mean, deviation] = rows_[k].predict(place);
    values[k] = rows_[k].value_of(mean - optimism * deviation) + (k > 0 ? reserve : 0);
  }
}

double Goals::objective(const Vector& x, double optimism) const {
  double value = 0;
  fill(x, optimism, &value, false);
  return value;
}

bool Goals::hold(const Vector& x) const {
  Vector values(rows_.size());
  fill(x, 0, values.data(), true);
  return study_.violation(values.data() + 1) == 0;
}

bool Goals::are_known(const Vector& x) const {
  if (!has_surrogates_ || std::ranges::count(designs_, x) > 0) return true;
  constexpr double caution = 2;
  Vector low(rows_.size());
  Vector high(rows_.size());
  fill(x, caution, low.data(), true);
  fill(x, -caution, high.data(), true);
  for (size_t k = 1; k < rows_.size(); ++k) {
    if (high[k] > reserve && low[k] < reserve + 10 * (high[k] - low[k]) &&
        high[k] - low[k] > 2 * reserve)
      return false;
  }
  return high[0] - low[0] <= 2 * objective_tolerance * std::abs(high[0]);
}

Optimum Goals::minimize(const AddedConstraints& added, const Vector& start, bool refining,
                        double optimism) {
  if (!has_surrogates_) return service_.minimize(added, start, refining);
  optimism_ = optimism;
  prumo_design_problem problem = *service_.raw()->problem;
  problem.context = this;
  problem.evaluate = [](void* context, const prumo_design_batch* batch) {
    const auto& self = *static_cast<const Goals*>(context);
    prumo_error unused;
    return detail::guard(&unused, [&] {
      Vector x(self.service_.variables().size());
      Vector values(self.rows_.size());
      for (size_t i = 0; i < batch->count; ++i) {
        for (size_t j = 0; j < x.size(); ++j) x[j] = batch->x[j * batch->count + i];
        self.fill(x, self.optimism_, values.data(), batch->constraints != nullptr);
        batch->objective[i] = values[0];
        for (size_t k = 1; k < values.size() && batch->constraints != nullptr; ++k)
          batch->constraints[(k - 1) * batch->count + i] = values[k];
      }
    });
  };
  problem.differentiate = [](void* context, const double* x, double* values, double* gradients) {
    const auto& self = *static_cast<const Goals*>(context);
    prumo_error unused;
    return detail::guard(&unused, [&] {
      const auto all = [&](const Vector& at, double* out) {
        self.fill(at, self.optimism_, out, true);
      };
      differentiate(self.service_.variables(), x, self.rows_.size(), all, values, gradients);
    });
  };
  problem.bound = [](void*, const double*, const double*, double* least) -> prumo_status {
    *least = -infinity;
    return PRUMO_OK;
  };
  problem.record = [](void* context, uint64_t evaluations, double objective, double violation) {
    const prumo_design_problem& study =
        *static_cast<const Goals*>(context)->service_.raw()->problem;
    return study.record(study.context, evaluations, objective, violation);
  };
  prumo_service posed = *service_.raw();
  posed.problem = &problem;
  return Service(&posed).minimize(added, start, refining);
}

}  // namespace prumo::surrogate
