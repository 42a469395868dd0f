#pragma once

#include <vector>

#include "host/core/study/value.hpp"
#include "host/report/svg.hpp"

namespace prumo::host {

/// A model's shapes to scale, a figure for each view. Members take the colour of their worst check.
std::vector<Figure> draw_structure(const Value& shapes, const Value& checks);

}  // namespace prumo::host
