#pragma once

#include <deque>
#include <functional>

#include "host/core/run/method.hpp"

namespace prumo::host {

/// prumo_service, for one strategy or analysis.
class Service {
 public:
  using Minimize = std::function<void(const prumo_design_problem&, prumo_optimum&)>;

  /// `x` holds every design variable. `task` and `minimize` are empty if none is free.
  Service(Problem& problem, const Methods& methods, const Setup& plugin,
          const std::vector<double>& x, const prumo_design_problem* task, Minimize minimize);
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  const prumo_service* raw() const { return &raw_; }

 private:
  struct Description {
    std::vector<const char*> variable_names;
    std::vector<const prumo_method_info*> methods;
    std::vector<uint8_t> reads_design;
    prumo_limit_state_info info;
  };
  void describe(size_t index);
  static prumo_status rate(const prumo_design* design, const prumo_rating_order* order,
                           void (*take)(void*, const prumo_rating*), void* data);

  Problem& problem_;
  const Methods& methods_;
  Minimize minimize_;
  std::vector<double> design_;
  std::deque<Description> descriptions_;
  std::vector<const prumo_limit_state_info*> infos_;
  prumo_service raw_{};
};

}  // namespace prumo::host
