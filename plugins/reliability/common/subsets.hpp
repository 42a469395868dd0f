#pragma once

#include "sampling.hpp"
#include "subset_run.hpp"

namespace prumo::reliability {

/// Subset simulation of a system. Each run follows the margin of one cut set, so that no set can
/// hide behind another of smaller units. A point where n sets fail counts 1 / n in each.
class SystemSubsets {
 public:
  /// The split is as fine as `budget` evaluations allow.
  SystemSubsets(const LimitState& state, uint64_t budget, Host host);

  const std::vector<CutSet>& sets() const { return sets_; }
  /// Then every run has the same law, and its first level is plain Monte Carlo.
  bool follows_one_margin() const { return shares_.size() <= 1; }
  /// Of all but run().
  uint64_t evaluations() const { return evaluations_; }

  /// One short run for each set, which settles how often run() takes it. They keep their failures.
  std::vector<SubsetRun> pilot_runs(SubsetSettings settings, uint64_t budget);

  /// An unbiased estimate of the system's Pf. Several sets need pilot_runs() first.
  SubsetRun run(const SubsetSettings& settings, uint64_t number, uint64_t budget) const;

 private:
  void share_among_sets(SubsetRun& run, size_t chosen) const;

  LimitState state_;
  Host host_;
  uint64_t evaluations_ = 0;
  std::vector<CutSet> sets_;
  Vector shares_;  ///< of the runs; 0 for a set that is negligible
};

/// The mean of many runs. Their scatter gives the error, which one run's own formula understates.
Rating rate_by_subsets(const LimitState& state, const RatingRequest& request,
                       SubsetSettings settings, const Budget& budget, const Sampler& sampler);

}  // namespace prumo::reliability
