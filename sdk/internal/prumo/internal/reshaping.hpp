#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <prumo/internal/score_table.hpp>
#include <span>
#include <vector>

/// What can be done to any law, knowing only its map from normal scores to values.
namespace prumo::internal {

using Quantile = std::function<double(double)>;

/// The least score whose value is x or more. It is infinite if every value is, or none.
double score_of(const Quantile& at, double x);
/// The probability between two scores, exact in both tails.
double probability_between(double lower, double upper);

/// The mean that puts a fractile at `nominal`, or NaN. `fractile_at` is NaN for an impossible mean.
double mean_for_fractile(const std::function<double(double)>& fractile_at, double nominal);

/// A discrete variable as steps over a normal score, with its values in any order.
struct Steps {
  std::vector<double> jumps;
  std::vector<double> values;
  void transform(size_t count, const double* u, double* x) const;
};

/// A rare value between likelier ones is a thin slab of scores, which any sampling misses. If there
/// is one, this gives the same law with the likeliest value first and the rarest out in the tail.
/// Otherwise it gives no values.
Steps with_rare_values_last(const Quantile& at, std::span<const double> jumps);

/// A law is first truncated. Then the largest, or the smallest, of some periods is taken.
struct Reshaping {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  double periods = 1;
  bool takes_smallest = false;
};

/// The parent law, read at other scores.
class ReshapedLaw {
 public:
  using Transform = std::function<void(size_t count, const double* u, double* x)>;
  /// A law that `lasts` for many batches gets a table. `jumps` are those of a discrete parent.
  ReshapedLaw(Transform parent, std::span<const double> jumps, const Reshaping& how, bool lasts);

  /// Whether the truncation leaves nothing. Such a law is of no other use.
  bool is_empty() const { return !(kept_ > 0); }
  void transform(size_t count, const double* u, double* x) const;
  const std::vector<double>& jumps() const { return jumps_; }
  /// The mean and the standard deviation. Those of the parent tell which are infinite.
  std::pair<double, double> moments(double parent_mean, double parent_std) const;

 private:
  double parent_score(double u) const;
  double own_score(double z) const;

  Transform parent_;
  Reshaping how_;
  bool lasts_;
  double lower_;  ///< the parent's scores at the bounds
  double upper_;
  double below_;  ///< the parent's probabilities
  double kept_;
  double above_;
  std::vector<double> jumps_;
  mutable std::once_flag tabulated_;
  mutable std::unique_ptr<ScoreTable> table_;
};

}  // namespace prumo::internal
