#pragma once

#include <string>

#include "host/core/study/value.hpp"
#include "host/report/svg.hpp"

/// Plots of a plane {x, y, curves, paths, point}. A curve is where its `values`, on a square grid,
/// pass through 0; what lies below 0 is shaded.
namespace prumo::host::plots {

Figure design_plane(const Value& plane);
/// Of two standard normal variables.
Figure normal_plane(const Value& plane, const std::string& limit_state);

}  // namespace prumo::host::plots
