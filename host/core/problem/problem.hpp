#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/core/problem/distribution.hpp"
#include "host/core/problem/limit_state.hpp"
#include "host/core/problem/worker.hpp"
#include "host/core/system/pool.hpp"

namespace prumo::host {

struct Constraint {
  std::string text;
  Relation relation;
  double scale = 1;  ///< the usual size of its sides
};

struct Correlation {
  size_t first;
  size_t second;
  double physical;
  const Value* spec;
};

/// One design, with the distributions that it gives.
struct DesignPoint {
  uint64_t id = 0;
  std::vector<double> x;  ///< every design variable, the fixed ones too
  std::vector<Marginal> marginals;
  std::vector<Marginal> processes;
  std::vector<double> normal_correlations;
};

/// A study with every name resolved and every formula compiled. Any thread may evaluate it.
class Problem {
 public:
  Problem(const Study& given, const Registry& plugins, Context& shared);

  /// Distributions that this design makes impossible give NaN.
  DesignPoint point(std::vector<double> x);
  /// Throws BadInput if a distribution or a correlation is impossible at this design.
  void refuse_impossible(const DesignPoint& point) const;
  /// The starts, else the middle of each range.
  std::vector<double> first_design() const;
  /// A worker whose model is ready for samples of this design.
  Pool<Worker>::Lease worker_for(const DesignPoint& point, const Plan& plan);
  /// The most points that one batch of this plan should hold.
  size_t batch_size(const Plan& plan) const;
  Plan plan(std::vector<NodeId> nodes) const { return {symbols, structure, std::move(nodes)}; }

  const Study& study;
  const Registry& registry;
  Context& context;
  Symbols symbols;
  Structure structure;
  uint64_t seed = 1;
  std::vector<size_t> free;  ///< the design variables that an optimizer may change
  std::vector<Correlation> correlations;
  std::vector<LimitState> limit_states;
  std::optional<Term> objective;
  bool maximize = false;
  std::vector<Constraint> constraints;  ///< the equalities first
  Prelude prelude;
  Plan priming;  ///< what the model prepares before any samples
  Pool<Worker> workers;
  std::atomic<uint64_t> limit_state_evaluations{0};

 private:
  void read_correlations();
  void read_goal();
  void scale_constraints();

  std::atomic<uint64_t> next_id_{1};
  std::mutex nataf_mutex_;
  std::vector<std::tuple<std::shared_ptr<const Shape>, std::shared_ptr<const Shape>, double>>
      nataf_;
};

}  // namespace prumo::host
