#include "input/storeys.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

namespace prumo::fe {
namespace {

/// Rounded, so that equal levels compare equal.
long long coordinate(const Layout& layout, uint32_t node, size_t axis) {
  constexpr double resolution = 1e-3;
  return std::llround(layout.typical_position(node)[axis] / resolution);
}

/// The upright lines that stand on the ground, or rise above all those that do. The posts of a
/// truss or of a Vierendeel girder are none: they tilt as it sags.
std::vector<const Line*> find_columns(const Layout& layout, const Lines& lines) {
  const size_t up = layout.mesh.vertical();
  const auto top = [&](const Line& line) {
    return std::max(coordinate(layout, line.nodes.front(), up),
                    coordinate(layout, line.nodes.back(), up));
  };
  const auto is_grounded = [&](const Line& line) {
    return std::ranges::any_of(line.nodes,
                               [&](uint32_t n) { return layout.joints[n].restrained(up); });
  };
  const auto meets_a_slope = [&](uint32_t node) {
    return std::ranges::any_of(layout.joints[node].members, [&](uint32_t m) {
      return !lines.line_of(m).level && !lines.line_of(m).upright;
    });
  };
  long long reach = std::numeric_limits<long long>::min();
  for (const Line& line : lines.all()) {
    if (line.upright && !line.bar && is_grounded(line)) reach = std::max(reach, top(line));
  }
  std::vector<const Line*> columns;
  for (const Line& line : lines.all()) {
    if (!line.upright || line.bar) continue;
    const bool in_a_truss = line.storeys.size() == 1 &&
                            (meets_a_slope(line.nodes.front()) || meets_a_slope(line.nodes.back()));
    if (is_grounded(line) || (top(line) > reach && !in_a_truss)) columns.push_back(&line);
  }
  return columns;
}

}  // namespace

Storeys::Storeys(const Layout& layout, const Lines& lines) {
  const size_t up = layout.mesh.vertical();
  const auto level = [&](uint32_t node) { return coordinate(layout, node, up); };
  std::map<std::pair<long long, long long>, Storey> by_levels;
  std::array<std::set<long long>, 2> grid_lines;
  for (const Line* line : find_columns(layout, lines)) {
    for (const Span& span : line->storeys) {
      Post post{line, span, line->nodes[span.first], line->nodes[span.end]};
      if (level(post.head) < level(post.foot)) std::swap(post.foot, post.head);
      if (by_levels.empty() || level(post.foot) < level(lowest)) lowest = post.foot;
      if (by_levels.empty() || level(post.head) > level(highest)) highest = post.head;
      by_levels[{level(post.head), level(post.foot)}].push_back(post);
      for (size_t axis = 0; axis < up && layout.joints[post.foot].restrained(up); ++axis)
        grid_lines[axis].insert(coordinate(layout, post.foot, axis));
    }
  }
  std::map<long long, size_t> storeys_below;
  for (auto& [levels, storey] : by_levels) {
    size_t& below = storeys_below[levels.first];
    below = std::max(below, storeys_below[levels.second] + 1);
    count = std::max(count, below);
    all.push_back(std::move(storey));
  }
  columns_in_a_row = std::max<size_t>(1, std::min(grid_lines[0].size(), grid_lines[up - 1].size()));
}

}  // namespace prumo::fe
