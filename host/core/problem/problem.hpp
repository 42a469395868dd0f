#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/core/problem/limit_state.hpp"
#include "host/core/problem/worker.hpp"
#include "host/core/system/pool.hpp"

namespace prumo::host {

struct Constraint {
  std::string text;
  Relation relation;
  double scale = 1;  ///< the usual size of its sides
};

/// A formula of [outputs].
struct NamedFormula {
  const Value* spec;
  std::string text;
  bool repeats_a_name;  ///< of the study's or the model's, to have it shown
  Term term{};
};

/// One design, with the distributions that it gives.
struct DesignPoint {
  uint64_t id = 0;
  std::vector<double> x;  ///< every design variable, the fixed ones too
  std::vector<Marginal> marginals;
  std::vector<std::pair<double, double>> processes;  ///< the mean and std of each
  std::vector<internal::CorrelatedPair> normal_correlations;
  std::vector<Marginal> process_marginals{};  ///< of those that have a law
};

/// A study with every name resolved and every formula compiled. Any thread may evaluate it.
class Problem {
 public:
  Problem(const Study& given, const Registry& plugins, Context& shared);

  /// Distributions and correlations that this design makes impossible give NaN, or if `strict`
  /// throw BadInput.
  DesignPoint point(std::vector<double> x, bool strict = false);
  /// Every design variable from the free ones, and the reverse.
  std::vector<double> whole_design(const double* free_values) const;
  std::vector<double> free_part(const std::vector<double>& x) const;
  /// As prumo_limit_state has it.
  double effort(const Plan& plan) const;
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
  std::vector<internal::CorrelatedPair> correlations;  ///< Pearson's
  /// The study's, which are `rated_count`, then the formulas that its analysis reads.
  std::vector<LimitState> limit_states;
  size_t rated_count = 0;
  /// By limit state, of those with several members: the mode in which any of them fails.
  std::map<size_t, Mode> any_member;
  std::unique_ptr<Reader> analysis_reader;
  std::unique_ptr<Setup> analysis_setup;
  std::unique_ptr<Instance> analysis;
  std::optional<Term> objective;
  bool maximize = false;
  std::vector<Constraint> constraints;  ///< the equalities first
  std::vector<NamedFormula> outputs;
  bool is_noisy = false;  ///< the objective or a constraint reads a sampled rating
  Prelude prelude;
  Plan priming;  ///< what the model prepares before any samples
  Pool<Worker> workers;
  std::atomic<uint64_t> limit_state_evaluations{0};

 private:
  void read_correlations();
  void read_goal();
  void offer_outputs();
  void read_outputs();
  void read_analysis();
  void join_members(size_t index);
  void refuse_impossible_correlations(const DesignPoint& point) const;

  struct NatafMapping {
    const Value* spec;
    std::pair<uint64_t, uint64_t> shapes{};  ///< of the latest two marginals
    double normal = 0;
  };
  std::atomic<uint64_t> next_id_{1};
  std::mutex nataf_mutex_;
  std::vector<NatafMapping> nataf_;
};

/// When the study's analysis runs, as prumo_analysis has it; PRUMO_AFTER_DESIGN without one.
uint32_t analysis_stage(const Study& study, const Registry& registry);

}  // namespace prumo::host
