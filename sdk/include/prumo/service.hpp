#pragma once

#include <prumo/ext/service.h>

#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <prumo/estimate.hpp>
#include <prumo/optimizer.hpp>
#include <span>
#include <string>
#include <vector>

namespace prumo {

using LimitStateInfo = prumo_limit_state_info;

struct RatingOrder {
  uint32_t method = PRUMO_METHOD_OWN;
  bool searching = false;           ///< be quick, and reuse the random numbers
  std::span<const double> start{};  ///< the design point of a nearby design
  double invert_at = not_a_number;  ///< the beta of an inverse analysis
  double shift = 0;                 ///< taken from g
};

/// One design, at which limit states are evaluated and rated. Safe from any thread.
class Design {
 public:
  Design(const prumo_service* service, std::vector<double> x)
      : service_(service), x_(std::move(x)), raw_(nullptr, service->close) {
    prumo_design* opened = nullptr;
    detail::proceed(service->open(service->context, x_.data(), &opened));
    raw_.reset(opened);
  }

  const std::vector<double>& x() const { return x_; }

  /// Variable j of point i is u[j * count + i], and g of member m goes to g[m * count + i].
  void evaluate(size_t limit_state, size_t count, const double* u, double* g,
                const double* z = nullptr) const {
    detail::proceed(service_->evaluate(raw_.get(), limit_state, count, u, z, g));
  }

  /// The random variables of a limit state at one point, in SI.
  std::vector<double> physical(size_t limit_state, std::span<const double> u) const {
    std::vector<double> values(u.size());
    detail::proceed(service_->physical(raw_.get(), limit_state, u.data(), values.data()));
    return values;
  }

  /// The exact derivatives of g in the design at `u`, a row for each of `count` members from
  /// `first` on: one, or all. False if there are none.
  bool differentiate(size_t limit_state, size_t first, size_t count, const double* u,
                     double* gradients) const {
    const prumo_status status =
        service_->differentiate(raw_.get(), limit_state, first, count, u, gradients);
    if (status != PRUMO_UNSUPPORTED) detail::proceed(status);
    return status == PRUMO_OK;
  }

  Estimate rate(size_t limit_state, size_t member = 0, const RatingOrder& order = {}) const {
    const prumo_rating_request request{sizeof request, order.searching ? 1U : 0U,
                                       order.start.empty() ? nullptr : order.start.data(),
                                       not_a_number, not_a_number};
    const prumo_rating_order raw{sizeof raw,      limit_state, member,  order.method,
                                 order.invert_at, order.shift, &request};
    std::pair<size_t, Estimate> taken{service_->limit_states[limit_state]->dimension, {}};
    const auto take = [](void* data, const prumo_rating* rating) {
      auto& [dimension, estimate] = *static_cast<decltype(taken)*>(data);
      estimate = Estimate(*rating, dimension);
    };
    detail::proceed(service_->rate(raw_.get(), &raw, take, &taken));
    return std::move(taken.second);
  }

 private:
  const prumo_service* service_;
  std::vector<double> x_;
  std::unique_ptr<prumo_design, void (*)(prumo_design*)> raw_;
};

/// Constraints that a plugin adds to the study's. Each holds at 0 or below, and is of about size 1.
struct AddedConstraints {
  size_t count = 0;
  /// Fills the rows after the study's in the batch, whose other values are there already.
  std::function<void(const prumo_design_batch& batch, double* rows)> evaluate{};
  /// Fills a value and a row of gradients for each.
  std::function<void(const double* x, double* values, double* gradients)> differentiate{};
  bool expensive = false;
  bool noisy = false;
};

/// What the host does for a strategy or an analysis. Designs hold the free variables.
class Service {
 public:
  explicit Service(const prumo_service* raw) : raw_(raw) {}

  const prumo_service* raw() const { return raw_; }
  Host host() const { return Host(raw_->host); }
  uint64_t seed() const { return raw_->seed; }
  std::span<const Variable> variables() const { return {raw_->variables, raw_->variable_count}; }
  /// A strategy's first guess, or the design that an analysis is of.
  std::vector<double> design() const { return {raw_->design, raw_->design + raw_->variable_count}; }
  size_t limit_state_count() const { return raw_->limit_state_count; }
  const LimitStateInfo& limit_state(size_t index) const { return *raw_->limit_states[index]; }
  /// The objective, the constraints and the checks. Only if a variable is free.
  DesignProblem problem() const { return DesignProblem(raw_->problem); }
  bool in_parallel_task() const { return raw_->in_parallel_task(raw_->context) != 0; }
  Design open(std::vector<double> x) const { return {raw_, std::move(x)}; }

  /// Runs the study's optimizer. `start` has NaN for none; `refining` says that it is the optimum
  /// of a nearly identical problem.
  Optimum minimize(const AddedConstraints& added, std::span<const double> start,
                   bool refining) const {
    if (raw_->problem == nullptr) throw InputError("it needs a free design variable");
    Widened widened(*raw_->problem, added, start, refining);
    Optimum best{std::vector<double>(raw_->variable_count)};
    prumo_optimum found{sizeof found, best.x.data(), PRUMO_NOT_CONVERGED, 0, nullptr};
    const prumo_status status = raw_->minimize(raw_->context, &widened.raw, &found);
    if (widened.fault) std::rethrow_exception(widened.fault);
    detail::proceed(status);
    return {best.x, found.outcome, found.evaluations, found.note != nullptr ? found.note : ""};
  }

  /// Constraints from `fill(const Design&, double* values)`, with forward differences of a
  /// `step` that is relative to each variable's range.
  AddedConstraints constraints(size_t count, std::function<void(const Design&, double*)> fill,
                               double step = 1e-4) const {
    const auto at = [*this, count, fill](std::vector<double> x) {
      std::vector<double> values(count);
      fill(open(std::move(x)), values.data());
      return values;
    };
    const std::span<const Variable> free = variables();
    const auto evaluate = [=](const prumo_design_batch& batch, double* rows) {
      std::vector<double> x(free.size());
      for (size_t i = 0; i < batch.count; ++i) {
        for (size_t j = 0; j < x.size(); ++j) x[j] = batch.x[j * batch.count + i];
        const std::vector<double> values = at(x);
        for (size_t k = 0; k < count; ++k) rows[k * batch.count + i] = values[k];
      }
    };
    const auto differentiate = [=](const double* x, double* values, double* gradients) {
      const std::vector<double> centre = at({x, x + free.size()});
      std::copy(centre.begin(), centre.end(), values);
      for (size_t j = 0; j < free.size(); ++j) {
        std::vector<double> moved(x, x + free.size());
        const double h = step * (free[j].max - free[j].min);
        moved[j] += x[j] + h <= free[j].max ? h : -h;
        const std::vector<double> ahead = at(moved);
        for (size_t k = 0; k < count; ++k)
          gradients[k * free.size() + j] = (ahead[k] - centre[k]) / (moved[j] - x[j]);
      }
    };
    return {count, evaluate, differentiate, true};
  }

 private:
  /// The study's problem with the added constraints after its own.
  struct Widened {
    Widened(const prumo_design_problem& study, const AddedConstraints& more,
            std::span<const double> start, bool refining)
        : base(study),
          added(more),
          variables(base.variables, base.variables + base.variable_count) {
      for (size_t j = 0; j < start.size(); ++j) variables[j].start = start[j];
      raw = {sizeof raw,
             this,
             base.seed,
             variables.size(),
             variables.data(),
             base.constraint_count + added.count,
             base.equality_count,
             base.tolerance,
             added.expensive ? 1U : base.expensive,
             added.noisy ? 1U : base.noisy,
             refining ? 1U : 0U,
             &evaluate,
             &differentiate,
             [](void* self, const double* lower, const double* upper, double* least) {
               return of(self).base.bound(of(self).base.context, lower, upper, least);
             },
             [](void* self, uint64_t evaluations, double objective, double violation) {
               return of(self).base.record(of(self).base.context, evaluations, objective,
                                           violation);
             }};
    }
    static Widened& of(void* self) { return *static_cast<Widened*>(self); }

    template <class Work>
    prumo_status then(prumo_status status, Work work) noexcept {
      try {
        if (status == PRUMO_OK && added.count > 0) work();
        return status;
      } catch (...) {
        const std::lock_guard lock(mutex);
        fault = std::current_exception();
        return PRUMO_ABORTED;
      }
    }
    static prumo_status evaluate(void* self, const prumo_design_batch* batch) {
      Widened& w = of(self);
      return w.then(w.base.evaluate(w.base.context, batch), [&] {
        if (batch->constraints != nullptr)
          w.added.evaluate(*batch, batch->constraints + w.base.constraint_count * batch->count);
      });
    }
    static prumo_status differentiate(void* self, const double* x, double* values,
                                      double* gradients) {
      Widened& w = of(self);
      const size_t first = 1 + w.base.constraint_count;
      return w.then(w.base.differentiate(w.base.context, x, values, gradients), [&] {
        w.added.differentiate(x, values + first, gradients + first * w.variables.size());
      });
    }

    const prumo_design_problem& base;
    const AddedConstraints& added;
    std::vector<Variable> variables;
    prumo_design_problem raw{};
    std::mutex mutex;
    std::exception_ptr fault;
  };

  const prumo_service* raw_;
};

}  // namespace prumo
