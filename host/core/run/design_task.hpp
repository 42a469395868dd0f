#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <shared_mutex>
#include <vector>

#include "host/core/run/requirements.hpp"
#include "host/core/run/target.hpp"

namespace prumo::host {

using Targets = std::vector<std::unique_ptr<Target>>;

struct Milestone {
  uint64_t evaluations;
  double objective;
  double violation;
};

/// The problem as an optimizer plugin sees it, for one search.
class DesignTask {
 public:
  /// `start` holds every design variable, with NaN for none.
  DesignTask(Problem& problem, const Requirements& requirements, const Targets& targets,
             const std::vector<double>& start, bool refining);

  const prumo_design_problem* raw() const { return &raw_; }
  /// Every design variable, from the free ones, which lie `stride` apart.
  std::vector<double> whole(const double* x, size_t stride = 1) const;
  /// The objective, or NaN unless every constraint holds.
  double objective_if_feasible(const std::vector<double>& x);

  std::vector<Milestone> history;

 private:
  /// Runs a loop on all threads, unless it has proved too short to gain from them.
  class Loop {
   public:
    void run(size_t count, bool may_share, const std::function<void(size_t)>& body);

   private:
    std::atomic<double> seconds_each_{0};
  };

  void evaluate(const prumo_design_batch& batch);
  void evaluate_requirements(const Requirements::Designs& designs, bool preview);
  void evaluate_promising(const prumo_design_batch& batch);
  void evaluate_targets(const prumo_design_batch& batch);
  void remember(const std::vector<Anchors>& anchors);
  void differentiate(const double* x, double* values, double* gradients);
  void differentiate_requirements(const double* x, double* values, double* gradients);
  void differentiate_targets(const double* x, double* values, double* gradients);
  /// The two values of variable j to take a difference between.
  std::pair<double, double> stencil(const double* x, size_t j, double step, bool central) const;

  Problem& problem_;
  const Requirements& requirements_;
  const Targets& targets_;
  std::vector<double> fixed_;
  std::vector<prumo_variable> variables_;
  std::vector<size_t> first_rows_;  ///< of each target among the constraints, and their end
  bool shares_targets_ = true;
  std::shared_mutex starts_mutex_;
  Loop objective_loop_;
  Loop requirement_loop_;
  Loop target_loop_;
  Loop gradient_loop_;
  prumo_design_problem raw_{};
};

}  // namespace prumo::host
