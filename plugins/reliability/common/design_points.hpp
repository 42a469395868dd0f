#pragma once

#include <span>

#include "curvature.hpp"
#include "descent.hpp"

namespace prumo::reliability {

/// Beyond this distance from the origin a limit state counts as unable to fail: Pf < 1e-15.
inline constexpr double safe_distance = 8;
/// Points that cannot be evaluated are ignored beyond this distance: Pf < 1e-9.
inline constexpr double invalid_distance = 6;
/// Points that cannot be evaluated are harmless from this near to the surface on.
inline constexpr double edge_tolerance = 0.05;

struct SearchSettings {
  Descent descent{};
  bool curvatures = false;  ///< measure them at each point, and leave saddles
  CurvatureDetail detail = CurvatureDetail::values;
  size_t restarts = 0;               ///< the most searches for further design points
  bool quick = false;                ///< look for them only at the mirror images of the first
  size_t scattered = 16;             ///< else also along the axes, and in this many directions
  double reach = safe_distance + 1;  ///< how far from the origin to look
  bool pieces = true;  ///< search each smooth piece of a formula, if the stepping is robust

  bool uses_pieces() const { return pieces && is_robust(); }
  bool is_robust() const { return descent.stepping == Stepping::quasi_newton; }
};

/// A local minimum of the distance from the origin to the surface.
struct DesignPoint : Linearisation {
  double distance = 0;
  bool on_corner = false;
  bool is_thin = false;  ///< the failure domain ends close behind it; known with the curvatures
  Curvatures curvatures{};
};

enum class SearchStatus {
  found,
  none,           ///< nothing fails within safe_distance
  not_converged,  ///< of any search
  refuted,        ///< a point nearer than every design point fails
  undefined       ///< g cannot be evaluated at the origin
};

struct DesignPoints {
  SearchStatus status = SearchStatus::not_converged;
  std::vector<DesignPoint> points{};  ///< the nearest first
};

/// If the origin fails it reverses the evaluator, so that "failure" and alpha always mean the side
/// away from the origin. `start` may be empty.
DesignPoints find_design_points(Evaluator& evaluator, const SearchSettings& settings,
                                std::span<const double> start);

}  // namespace prumo::reliability
