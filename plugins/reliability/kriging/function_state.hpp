#pragma once

#include <functional>
#include <prumo/reliability.hpp>

#include "design_points.hpp"

namespace prumo::kriging {

/// A surrogate as a limit state, for the first-order searches.
class FunctionState {
 public:
  using Function = std::function<void(size_t count, const double* u, double* g)>;

  FunctionState(size_t dimension, uint64_t seed, Function function)
      : function_(std::move(function)), raw_{sizeof raw_, this, seed, dimension} {
    raw_.evaluate = [](void* self, size_t count, const double* u, double* g) -> prumo_status {
      static_cast<FunctionState*>(self)->function_(count, u, g);
      return PRUMO_OK;
    };
    raw_.effort = 1;
  }
  FunctionState(const FunctionState&) = delete;
  FunctionState& operator=(const FunctionState&) = delete;

  LimitState view() const { return LimitState(&raw_); }

  /// A surrogate's sum cancels to about nine digits, so its differences need a long step.
  static reliability::SearchSettings search(size_t restarts) {
    return {.descent = {.tolerance = 1e-3, .max_iterations = 50, .difference_step = 1e-3},
            .restarts = restarts};
  }

 private:
  Function function_;
  prumo_limit_state raw_;
};

}  // namespace prumo::kriging
