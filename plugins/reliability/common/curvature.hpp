#pragma once

#include "evaluator.hpp"

namespace prumo::reliability {

/// All curvatures take n^2 / 2 evaluations and n^3 operations, for the n variables that g uses.
inline constexpr size_t most_variables_for_curvatures = 200;

enum class CurvatureDetail {
  values,  ///< above most_variables_for_curvatures, estimates that have the right sum
  axes     ///< the values and their directions, at any size
};

struct Curvatures {
  /// Positive where the surface bends away from the origin. Unused variables have none.
  Vector principal{};
  std::vector<Vector> axes{};
  /// Set at a saddle: a direction along the surface that leads nearer to the origin.
  Vector way_down{};
  bool known = false;  ///< false if g cannot be evaluated all around the point
};

/// At a design point.
Curvatures measure_curvatures(Evaluator& evaluator, const Linearisation& at,
                              CurvatureDetail detail);

}  // namespace prumo::reliability
