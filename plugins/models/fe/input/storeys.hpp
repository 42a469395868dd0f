#pragma once

#include <vector>

#include "input/lines.hpp"

namespace prumo::fe {

/// The columns of a frame, by the levels that they run between, from the ground up.
struct Storeys {
  struct Post {
    const Line* line;
    Span span;
    uint32_t foot, head;
  };
  using Storey = std::vector<Post>;

  Storeys(const Layout& layout, const Lines& lines);

  /// Whether the supports leave a column's ends free to part along an axis.
  static bool can_sway(const Layout& layout, const Post& post, size_t axis) {
    return !layout.mesh.holds(post.foot, axis) || !layout.mesh.holds(post.head, axis);
  }

  std::vector<Storey> all;
  uint32_t lowest = 0, highest = 0;  ///< nodes
  size_t count = 0;                  ///< the most that stand on one another
  size_t columns_in_a_row = 1;
};

}  // namespace prumo::fe
