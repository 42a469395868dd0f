#pragma once

#include <string>
#include <vector>

#include "host/core/run/design_task.hpp"

namespace prumo::host {

/// Runs the optimizer until the targets' margins agree with the design that it finds.
class Search {
 public:
  Search(Problem& problem, Methods& methods);

  /// A second call goes on from the last design, after correct().
  void run();
  void correct(const LimitState& state, size_t mode, const Rating& rating);
  const Plugin& plugin() const { return setup_.plugin(); }

  std::vector<double> x;  ///< every design variable
  std::string strategy;   ///< "" without targets
  bool converged = false;
  bool feasible = false;  ///< by its own margins
  bool proven = false;
  std::string note;
  uint64_t evaluations = 0;
  uint64_t limit_state_evaluations = 0;
  size_t cycles = 0;
  std::vector<Milestone> history;

 private:
  void make_targets(Methods& methods);
  /// One run of the optimizer. Returns the objective, or NaN if it found nothing feasible.
  double minimize(bool refining);
  bool update_targets();

  Problem& problem_;
  Setup setup_;
  Instance optimizer_;
  Requirements requirements_;
  Targets targets_;
};

}  // namespace prumo::host
