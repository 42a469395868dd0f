#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/core/run/design_task.hpp"
#include "host/core/run/service.hpp"

namespace prumo::host {

/// Where a search has ended, and what it says of that place.
struct Solution {
  std::vector<double> x{};  ///< every design variable
  bool converged = false;
  bool feasible = false;  ///< by its own reckoning
  bool proven = false;
  std::string note{};
};

/// An optimizer and, if the study has targets, the strategy that drives it.
class Search {
 public:
  Search(Problem& problem, const Methods& methods, const Plugin& optimizer);

  /// A second call goes on from the last design.
  void run();
  /// Tells the strategy how its design was rated. True if it would now do better.
  bool learn(const std::vector<prumo_finding>& findings);
  const Plugin& optimizer() const { return optimizer_setup_.plugin(); }
  /// Null without targets.
  const Plugin* strategy() const { return strategy_setup_ ? &strategy_setup_->plugin() : nullptr; }
  Service service(const Setup& plugin, const std::vector<double>& x);

  Solution solution;
  std::string strategies_used;
  uint64_t evaluations = 0;
  uint64_t limit_state_evaluations = 0;
  size_t cycles = 0;
  std::vector<Milestone> history;

 private:
  void minimize(const prumo_design_problem& posed, prumo_optimum& optimum);

  Problem& problem_;
  const Methods& methods_;
  Setup optimizer_setup_;
  Instance optimizer_;
  std::optional<Setup> strategy_setup_;
  std::optional<Instance> strategy_;
  DesignTask task_;
};

/// The plugin that a key of a table names, else the default of its kind.
const Plugin& chosen_plugin(const Value& table, const char* key, uint32_t kind,
                            const Registry& registry);

}  // namespace prumo::host
