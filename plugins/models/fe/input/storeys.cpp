#include "input/storeys.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace prumo::fe {

Storeys::Storeys(const Layout& layout, const Lines& lines) {
  const size_t up = layout.mesh.vertical();
  const auto millimetres = [&](uint32_t node, size_t axis) {
    return std::llround(layout.typical_position(node)[axis] * 1e3);
  };
  std::map<std::pair<long long, long long>, Storey> by_levels;
  std::array<std::set<long long>, 2> grid_lines;
  for (const Line& line : lines.all()) {
    if (line.bar) continue;
    count = std::max(count, line.storeys.size());
    for (const Span& span : line.storeys) {
      Post post{&line, span, line.nodes[span.first], line.nodes[span.end]};
      if (millimetres(post.head, up) < millimetres(post.foot, up)) std::swap(post.foot, post.head);
      if (by_levels.empty() || millimetres(post.foot, up) < millimetres(lowest, up))
        lowest = post.foot;
      if (by_levels.empty() || millimetres(post.head, up) > millimetres(highest, up))
        highest = post.head;
      by_levels[{millimetres(post.head, up), millimetres(post.foot, up)}].push_back(post);
      for (size_t axis = 0; axis < up && layout.joints[post.foot].restrained(up); ++axis)
        grid_lines[axis].insert(millimetres(post.foot, axis));
    }
  }
  for (auto& entry : by_levels) all.push_back(std::move(entry.second));
  columns_in_a_row = std::max<size_t>(1, std::min(grid_lines[0].size(), grid_lines[up - 1].size()));
}

}  // namespace prumo::fe
