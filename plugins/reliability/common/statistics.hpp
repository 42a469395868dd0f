#pragma once

#include <prumo/reliability.hpp>

/// From samples to a rating with its error.
namespace prumo::reliability {

/// normal_quantile for 0 < p < 1, several times faster.
double quick_quantile(double p);

/// The mean of independent estimates.
struct Mean {
  double count = 0;
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void add(double estimate);
  void add(const Mean& other);
  double value() const { return sum / count; }
  /// The standard error as a share of the value; NaN until there is one.
  double cov() const;
  /// How much of the scatter is due to one estimate. Near 1, the error itself is a guess.
  double dominance() const { return largest * largest / squares; }
};

/// Counts of independent samples.
struct Tally {
  uint64_t samples = 0;
  uint64_t failures = 0;
  uint64_t invalid = 0;  ///< among the failures

  void count(size_t size, const double* g);
  void add(const Tally& other);
  double pf() const { return static_cast<double>(failures) / static_cast<double>(samples); }
  /// NaN unless some samples failed and some did not.
  double cov() const;
};

/// With Wilson's interval, or a one-sided bound if no sample failed or all did.
Rating rate_tally(const Tally& tally);

/// With Student's interval for `estimates` independent ones, taken on the log of the odds.
Rating rate_estimate(double pf, double cov, double estimates);

/// Of equally weighted samples: the part of Pf that is due to those that cannot be evaluated.
void add_invalid_share(Rating& rating);

/// Adds the warnings that all sampling methods share. Needs `evaluations` and `invalid`.
void warn_of_sampling_faults(Rating& rating, double target_cov);

}  // namespace prumo::reliability
