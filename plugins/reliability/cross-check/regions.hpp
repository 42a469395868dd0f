#pragma once

#include "evaluator.hpp"
#include "mixture.hpp"
#include "task.hpp"

namespace prumo::reliability {

/// The failure regions found so far, each as the point to sample around.
class Regions {
 public:
  explicit Regions(Task& task) : task_(task) {}

  const std::vector<Vector>& centres() const { return centres_; }
  /// The budget ran out while explore() was still finding regions that g does not lead to.
  bool is_incomplete() const { return is_incomplete_; }
  double widest_spread() const { return widest_spread_; }

  /// Adds up to `most` regions for those of the failed points of this set that lie in none.
  void cover(std::vector<Vector> failures, const CutSet& set, size_t most);

  /// Samples with inflated deviations, which needs no lead from the values of g, and covers what
  /// fails. `beta` is that of the failures known so far, or NaN.
  void explore(double beta);

 private:
  bool contains(const Vector& u) const;
  bool affords_search() const;
  bool has_hidden_region(size_t led, size_t first);
  Vector design_point_from(const Vector& failure, const CutSet& set);
  Vector centre_for(const Vector& failure, Vector design_point, Evaluator& evaluator);
  std::vector<Vector> sample_uncovered(double spread, size_t count);
  void relax(std::vector<Vector>& failures);

  Task& task_;
  std::vector<Vector> centres_;
  Vector lengths_;  ///< of the centres
  uint64_t spent_on_searches_ = 0;
  double widest_spread_ = 1;
  bool is_incomplete_ = false;
};

/// A few failed points that stand for the distinct regions of the samples, the likeliest first.
Vector representative_points(Task& task, const Mixture& mixture, const FailedSamples& samples);

}  // namespace prumo::reliability
