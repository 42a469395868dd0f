#pragma once

#include "evaluator.hpp"

namespace prumo::reliability {

/// The design point of the one or two planes that bound the failure domain in front of a failed
/// point. It uses only whether points fail, so it serves where g jumps or ends. Empty if that point
/// is no failure.
Vector nearest_on_boundary(Evaluator& evaluator, const Vector& failure);

}  // namespace prumo::reliability
