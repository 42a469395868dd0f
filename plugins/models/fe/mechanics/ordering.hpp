#pragma once

#include <cstdint>
#include <vector>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// The nodes that can move, by minimum degree or by nested dissection, whichever leaves the
/// factorization less work.
std::vector<uint32_t> elimination_order(const Mesh& mesh);

}  // namespace prumo::fe
