#pragma once

#include "evaluator.hpp"

namespace prumo::reliability {

/// Evaluations for each variable that nearest_on_boundary() takes.
inline constexpr size_t boundary_bisections = 12;

/// The design point of the plane that bounds the failure domain in front of a failed point. It uses
/// only whether points fail, so it serves where g jumps or ends. Empty if that point is no failure.
Vector nearest_on_boundary(Evaluator& evaluator, const Vector& failure);

}  // namespace prumo::reliability
