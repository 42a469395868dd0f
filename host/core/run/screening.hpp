#pragma once

#include <vector>

#include "host/core/run/method.hpp"

namespace prumo::host {

/// Points of a standard normal space, evaluated for every member at once.
class Probes {
 public:
  /// The place of `u`, which is added unless a point lies within `distance` of it.
  size_t add(const std::vector<double>& u, double distance = 0);
  size_t size() const { return points_.size(); }
  const std::vector<double>& operator[](size_t i) const { return points_[i]; }
  /// g of mode m at point i is at [m * size() + i].
  std::vector<double> evaluate(const Space& space) const;

 private:
  std::vector<std::vector<double>> points_;
};

/// A rough look at one member, from a few evaluations that all members share.
struct Glance {
  double origin = no_number;  ///< g at the medians
  double slope = no_number;   ///< of g there
  double lowest = no_number;  ///< the least g that was seen at the radius
  std::vector<double> u{};    ///< where that was
  double beta = no_number;    ///< by the secant through the two
  size_t twin = 0;            ///< the first member with the same g at every probe

  /// A positive size of g that one unit of beta stands for.
  double scale() const;
};

std::vector<Glance> screen(const Space& space, double radius);
/// The members from the least safe on; those that cannot be evaluated come first.
std::vector<size_t> by_danger(const std::vector<Glance>& glances);

}  // namespace prumo::host
