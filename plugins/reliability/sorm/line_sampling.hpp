#pragma once

#include "modes.hpp"
#include "statistics.hpp"

namespace prumo::reliability {

/// The probability beyond the true surface around a design point, from where a few dozen lines
/// along alpha cross it (Hohenbichler and Rackwitz, 1988). The point needs its principal axes.
Mean sample_lines(const Mode& mode, uint64_t& evaluations);

}  // namespace prumo::reliability
