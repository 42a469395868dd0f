#pragma once

#include <string>

#include "design_points.hpp"
#include "planes.hpp"

namespace prumo::reliability {

/// One way to fail: a design point of a cut set.
struct Mode {
  DesignPoint point;  ///< alpha points towards failure, also where the origin fails
  CutSet set;
  double beta;              ///< signed; of a parallel set, that of its tangent planes together
  double conditional_beta;  ///< the same, with the conditions that do not bind at the point
  bool parallel = false;    ///< whether beta comes from several planes

  /// Breitung's factor on the probability of the side away from the origin; 1 without curvatures.
  double curvature_factor() const;
  /// So far off that no error in its shape matters.
  bool is_remote() const;
};

struct Modes {
  std::vector<Mode> found{};  ///< the likeliest first
  bool system = false;
  bool complete = true;       ///< false if a search failed or its result is in doubt
  bool always_fails = false;  ///< nothing within safe_distance is safe
  bool too_many_pieces = false;
  Vector failure{};  ///< the nearest failed point of a search that found no design point
  uint64_t evaluations = 0;
  std::vector<std::string> warnings{};

  /// Of the likeliest mode, or for a system of all. Infinite without a design point, NaN if a
  /// search has failed.
  double beta() const;
  /// Of all modes together.
  double joint_beta() const;
  /// Sets the design points that matter, the gradient and the evaluations.
  void describe(Rating& rating) const;
  /// A full first-order rating, with this beta.
  Rating rating(double index) const;
};

/// The modes of g - shift, for a limit state or a system. `start` may be empty.
Modes find_modes(const LimitState& state, const SearchSettings& settings,
                 std::span<const double> start = {}, double shift = 0);

/// The same for one cut set.
Modes find_modes(const CutSet& set, const SearchSettings& settings, std::span<const double> start,
                 double shift);

}  // namespace prumo::reliability
