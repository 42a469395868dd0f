#pragma once

#include <vector>

#include "host/core/problem/problem.hpp"

/// The scale of each constraint, on which it must hold to `constraint_tolerance`.
namespace prumo::host {

/// Before a search: a typical size of each constraint's terms.
void guess_scales(Problem& problem);
/// Gives the constraints that fail on their own scale at this design that scale, if it is finer
/// than the search's. True if there was one.
bool tighten_scales(Problem& problem, const std::vector<double>& x);
/// Gives every constraint the scale of its own terms at this design.
void adopt_own_scales(Problem& problem, const std::vector<double>& x);

}  // namespace prumo::host
