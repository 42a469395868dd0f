#pragma once

#include "mixture.hpp"
#include "statistics.hpp"
#include "subsets.hpp"
#include "task.hpp"

namespace prumo::reliability {

/// Importance samples, apart by whether their weight is under a limit.
struct WeightedSamples {
  void add(const WeightedSamples& other);

  Mean light;
  Mean heavy;
  double invalid_weight = 0;
  uint64_t invalid = 0;
  FailedSamples kept;  ///< the heavy ones; with a limit of 0, that is all
};

void draw_weighted(Task& task, const Mixture& mixture, Stream stream, uint64_t count,
                   double weight_limit, WeightedSamples& total);

/// Pf as a sum of two parts. Where the mixture's weight is under a limit, importance sampling has a
/// bounded variance. The rest of the failure domain, which the mixture covers badly, is left to
/// subset simulation. Each part gets samples as it adds to the error.
class SplitEstimate {
 public:
  /// Without `subsets` it is plain importance sampling. `rough_pf` sets the limit.
  SplitEstimate(Task& task, const Mixture& mixture, const SystemSubsets* subsets, double rough_pf);

  /// Samples until the task is content or its budget is spent, or until has_missed_region().
  Rating run();

  /// Whether the heavy samples show much more than subset simulation has found.
  bool has_missed_region() const;
  const std::vector<Vector>& heavy_points() const { return samples_.kept.points; }

 private:
  bool sample_mixture();
  bool sample_subsets();
  double light_variance() const;
  double rest() const;
  double rest_variance() const;
  Rating rating() const;

  Task& task_;
  const Mixture& mixture_;
  const SystemSubsets* subsets_;
  double weight_limit_;
  Stream stream_;
  WeightedSamples samples_;
  Mean runs_;  ///< of the rest
  uint64_t spent_on_runs_ = 0;
};

}  // namespace prumo::reliability
