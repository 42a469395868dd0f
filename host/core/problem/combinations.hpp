#pragma once

#include "host/core/problem/structure.hpp"

namespace prumo::host {

/// The situations that a model makes of the combinations, if it does: see ext/situations.h. `own`
/// is the study's table of them.
std::vector<Combination> situations_of(const Instance& model, std::vector<Combination> combinations,
                                       const Value& own, bool has_code, bool sampled);

}  // namespace prumo::host
