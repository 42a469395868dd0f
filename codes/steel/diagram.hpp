#pragma once

#include <prumo/steel/bracing.hpp>
#include <vector>

#include "steel/mechanics.hpp"

namespace prumo::steel {

/// The forces at one station. Tension is positive, and each shear is the slope of its moment.
struct Station {
  double position = 0, axial = 0, torque = 0;
  std::array<double, 2> shear{}, moment{};  ///< by Axis

  bool operator==(const Station&) const = default;
};

/// The part of a member between two braces.
struct Segment {
  double length = 0;
  std::array<Moments, 2> moments{};  ///< by Axis
  double buckling_moment = 0;        ///< the greatest that compresses a flange which is not held
  bool gradient_known = false;       ///< else the moment counts as uniform
};

/// How a member is held against lateral-torsional buckling.
struct Bracing {
  double member_length = 0, unbraced_length = 0;
  bool top_flange = false;
  bool cantilever = false;
  double moment_gradient = 0;  ///< the study's own Cb or C1, or 0
  /// As in Unbraced.
  FreeEnd free_end = FreeEnd::none;
  double shortest = 0;
  bool evenly_braced = true;
};

/// A member's forces in one combination.
struct Diagram {
  std::vector<Station> stations;
  double compression = 0, tension = 0;  ///< the greatest of each; negative if it has none
  double torque = 0;
  std::array<double, 2> shear{};
  std::array<Moments, 2> moments{};
  bool whole = false;  ///< the stations have positions, and run the member's length
  std::vector<Segment> segments;

  /// Works out the rest from the stations.
  void complete(const Bracing& bracing);
};

}  // namespace prumo::steel
