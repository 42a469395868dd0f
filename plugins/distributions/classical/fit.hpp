#pragma once

#include <prumo/ext/fit.h>

#include "shape.hpp"

namespace prumo::laws {

/// Null for a family that is not fitted.
const prumo_fitter* fitter_of(Family family);

}  // namespace prumo::laws
