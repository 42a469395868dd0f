#pragma once

#include "archive.hpp"

namespace prumo::search {

struct MeshEnd {
  Id best;
  bool settled;  ///< no move on the finest mesh helps
};

/// A mesh search, without gradients. It polls each free variable a few strides either way, tries
/// the combinations of those moves that promise most, and shortens the strides when none helps.
MeshEnd mesh_search(Archive& archive, Id start, const Subset& free);

}  // namespace prumo::search
