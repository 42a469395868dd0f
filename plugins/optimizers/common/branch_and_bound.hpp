#pragma once

#include "archive.hpp"

namespace prumo::search {

/// Dakin's branch and bound on the relaxed problem, for equalities among discrete variables: hardly
/// any grid point meets them, so neither rounding nor a move to a neighbour finds one that does.
/// Each relaxation is solved locally, so this proves nothing. What it finds is in the archive.
/// Returns whether it went through the whole tree.
bool branch_on_relaxation(Archive& archive, Id start);

}  // namespace prumo::search
