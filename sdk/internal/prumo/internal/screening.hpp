#pragma once

#include <functional>
#include <prumo/estimate.hpp>
#include <vector>

/// A rough look at many members at once, to choose which of them to analyse first.
namespace prumo::internal {

/// The members of a limit state at one design.
struct Members {
  size_t count;
  size_t dimension;
  size_t process_count;
  bool is_timed;
  /// As prumo_service has it.
  std::function<void(size_t points, const double* u, const double* z, double* g)> evaluate;
};

/// Points of a standard normal space, evaluated for every member at once.
class PointSet {
 public:
  /// The place of `u`, which is added unless a point lies within `distance` of it.
  size_t add(const std::vector<double>& u, double distance = 0);
  size_t size() const { return points_.size(); }
  const std::vector<double>& operator[](size_t i) const { return points_[i]; }
  /// g of member m at point i is at [m * size() + i].
  std::vector<double> evaluate(const Members& members) const;

 private:
  std::vector<std::vector<double>> points_;
};

/// One member, from a few evaluations that all members share.
struct RoughRating {
  double origin = not_a_number;  ///< g at the medians
  double slope = not_a_number;   ///< of g there
  double lowest = not_a_number;  ///< the least g that was seen at the radius
  std::vector<double> u{};       ///< where that was
  double beta = not_a_number;    ///< by the secant through the two
  size_t twin = 0;               ///< the first member with the same g at every point

  /// A positive size of g that one unit of beta stands for.
  double scale() const;
};

std::vector<RoughRating> screen(const Members& members, double radius);
/// The members from the least safe on; those that cannot be evaluated come first.
std::vector<size_t> by_danger(const std::vector<RoughRating>& ratings);

}  // namespace prumo::internal
