#pragma once

#include <algorithm>
#include <functional>
#include <prumo/host.hpp>
#include <prumo/random.hpp>

#include "likelihood.hpp"

namespace prumo::kriging {

/// For a batch in standard normal space, each point's score: the surrogate's g over its standard
/// deviation. It is called from several threads.
using Scorer = std::function<void(size_t count, const double* u, double* scores)>;

/// The probability that the surrogate fails, and how far the true one may be from it.
struct Survey {
  double pf = 0;
  double cov = 0;  ///< of the sampling alone
  double below = 0;
  double above = 0;

  double doubt() const { return std::max(below, above); }
  /// Errors along a boundary partly cancel. Doubt on one side alone, as of a hidden region, counts
  /// at least as the probability that is expected to be wrong there.
  void discount(double coherence, size_t dimension);
};

/// Importance sampling of a surrogate, from a mixture of normal densities. Some follow the points
/// that may fail, from one survey to the next. Wide ones at the origin look out for new regions.
class Population {
 public:
  Population(Host host, size_t dimension, uint64_t seed);

  Survey survey(const Scorer& scorer);
  /// Pf and its cov alone, from fresh samples. The scores need only have the right sign.
  Survey count_failures(const Scorer& scorer, double target_cov) const;

  /// Of the latest survey: samples that may be on the wrong side, each with its share of the doubt.
  std::pair<Points, Vector> doubtful(size_t most);
  /// Samples that fail, each with its share of Pf.
  std::pair<Points, Vector> failing(size_t most);
  /// Its failing sample nearest to the origin, or nothing.
  Vector likeliest_failure() const;
  /// Calls `visit(u, probability)` for each of its samples.
  void for_each(const std::function<void(const Vector&, double)>& visit) const;

 private:
  struct Component {
    Vector centre;
    double spread;
    double share;
  };
  struct Samples {
    Vector u{};  ///< in batches, each by columns
    Vector scores{};
    Vector log_weights{};
  };

  Samples draw(const Scorer& scorer, uint64_t round, size_t count) const;
  void weigh(const double* u, double* log_weights) const;
  Vector point(size_t index) const;
  /// Returns whether the samples were many enough to trust.
  bool adapt();
  std::pair<Points, Vector> shortlist(const Vector& log_weights, size_t most);
  /// Indices in proportion to the weights, each with the number of times that it was drawn.
  std::vector<std::pair<size_t, double>> resample(const Vector& weights, size_t count);

  Host host_;
  size_t dimension_;
  uint64_t seed_;
  uint64_t round_ = 0;
  Random random_;
  std::vector<Component> components_;
  Samples samples_;
};

}  // namespace prumo::kriging
