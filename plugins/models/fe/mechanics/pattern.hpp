#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// Where the Cholesky factor of a stiffness matrix has blocks: one for each pair of nodes that an
/// element or the elimination joins. Nodes held in every direction have none.
struct Pattern {
  static constexpr uint32_t none = std::numeric_limits<uint32_t>::max();
  /// So that a band of a supernode's rows fits the first cache.
  static constexpr uint32_t widest_supernode = 8;

  /// Throws std::length_error if a factor would need too much memory.
  explicit Pattern(const Mesh& mesh);

  /// A node's blocks in the order of elimination, the diagonal one first.
  struct Column {
    uint32_t node = 0;
    uint32_t begin = 0, end = 0;
  };
  /// Consecutive columns that have the same rows below them.
  struct Supernode {
    uint32_t first = 0, end = 0;
    uint32_t updates_end = 0;
  };
  /// The last `depth` rows of an earlier supernode. The first `inside` of them are columns of the
  /// supernode that it updates.
  struct Update {
    uint32_t first = 0, end = 0;
    uint32_t depth = 0, inside = 0;
  };
  /// The block that joins an element's nodes; its row is that of the node at `row_end`.
  struct Link {
    uint32_t block = none;
    uint32_t row_end = 0;
  };

  std::vector<Column> columns;
  std::vector<Supernode> supernodes;
  std::vector<Update> updates;
  std::vector<uint32_t> row_nodes;  ///< by block
  std::vector<uint32_t> diagonals;  ///< by node
  std::vector<Link> links;          ///< by element

 private:
  void find_supernodes();
};

}  // namespace prumo::fe
