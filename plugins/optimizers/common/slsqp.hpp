#pragma once

#include <nlopt.h>

#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

namespace prumo::search {

/// One run of NLopt's SLSQP, with every return code read.
class Slsqp {
 public:
  /// No ending proves an optimum, or even feasibility: the caller judges the points that it saw.
  enum class Ending {
    still,    ///< the steps became short, or the caller stopped it
    cut_off,  ///< by the limit on evaluations
    stuck,    ///< no step could be found, as when the linearised constraints contradict each other
  };

  Slsqp(const std::vector<double>& lower, const std::vector<double>& upper, nlopt_func objective,
        void* data)
      : solver_(nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(lower.size())), nlopt_destroy),
        data_(data) {
    if (!solver_) throw std::bad_alloc();
    require(nlopt_set_lower_bounds(solver_.get(), lower.data()));
    require(nlopt_set_upper_bounds(solver_.get(), upper.data()));
    require(nlopt_set_min_objective(solver_.get(), objective, data));
  }

  /// Their gradients must be independent, so there are no more of them than variables.
  void add_equalities(size_t count, nlopt_mfunc constraints, double tolerance) {
    if (count == 0) return;
    require(nlopt_add_equality_mconstraint(solver_.get(), static_cast<unsigned>(count), constraints,
                                           data_, std::vector(count, tolerance).data()));
  }

  void add_inequalities(size_t count, nlopt_mfunc constraints, double tolerance) {
    if (count == 0) return;
    require(nlopt_add_inequality_mconstraint(solver_.get(), static_cast<unsigned>(count),
                                             constraints, data_,
                                             std::vector(count, tolerance).data()));
  }

  /// There is no limit on the gain: NLopt would apply it to steps that only restore feasibility.
  struct Limits {
    double step;  ///< it ends at a shorter one
    size_t evaluations;
  };

  Ending minimize(std::vector<double>& z, const Limits& limits) {
    require(nlopt_set_xtol_abs1(solver_.get(), limits.step));
    require(nlopt_set_maxeval(solver_.get(), static_cast<int>(limits.evaluations)));
    double least = 0;
    const nlopt_result result = nlopt_optimize(solver_.get(), z.data(), &least);
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result == NLOPT_MAXEVAL_REACHED) return Ending::cut_off;
    return result > 0 || result == NLOPT_FORCED_STOP ? Ending::still : Ending::stuck;
  }

  /// From within a callback.
  void stop() { require(nlopt_force_stop(solver_.get())); }

 private:
  void require(nlopt_result result) const {
    if (result > 0) return;
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    const char* reason = nlopt_get_errmsg(solver_.get());
    throw std::runtime_error(std::string("NLopt refused the problem: ") +
                             (reason != nullptr ? reason : nlopt_result_to_string(result)));
  }

  std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver_;
  void* data_;
};

}  // namespace prumo::search
