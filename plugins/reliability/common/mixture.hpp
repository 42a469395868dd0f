#pragma once

#include <prumo/random.hpp>

#include "sampling.hpp"

namespace prumo::reliability {

/// Failed points, each with the ratio of the true density to the one that it was drawn from.
struct FailedSamples {
  std::vector<Vector> points{};
  Vector weights{};

  void add(const FailedSamples& other);
  /// The number of equally weighted points that would be worth as much.
  double effective_count() const;
};

/// Shrinks a mean of `count` points of unit variance towards 0 (James and Stein), but for the
/// coordinates that stand out of the noise. With many variables that noise would spoil the weights.
void shrink(Vector& mean, double count);

/// A sampling density: a sum of round normal ones.
class Mixture {
 public:
  /// Shares are relative. Tuning never takes a component below a quarter of its first share.
  void add(Vector centre, double spread, double share);
  /// Adds the component that fits the hits best.
  void add_fitted(const FailedSamples& hits, double share);
  /// Moves the shares to the components that cover the hits, by expectation and maximisation.
  void tune(const FailedSamples& hits);

  /// Moves and widens each component to fit the samples that it covers, as the cross-entropy
  /// method does. Changes that sampling noise explains are not made. Returns the longest move.
  double refit(const FailedSamples& samples);

  size_t size() const { return components_.size(); }
  const Vector& centre(size_t component) const { return components_[component].centre; }
  /// For each component, its part of the density at each of the samples.
  std::vector<Vector> responsibilities(const FailedSamples& samples) const;

  /// Fills the block with samples from `first` on; they use streams from `stream.id` on.
  void draw(Stream stream, uint64_t first, Block& block) const;
  /// The standard normal density over this one.
  double weight(const Vector& u) const;

 private:
  struct Component {
    Vector centre;
    double spread;
    double first_share;
    double share;
    double log_scale;  ///< of the density, from the spread

    /// The component's density over the standard normal one.
    double ratio(const Vector& u, double u_squared) const;
    void fit(const std::vector<Vector>& points, const Vector& weights);
  };

  std::vector<Component> components_;
  double total_ = 0;
};

}  // namespace prumo::reliability
