// Which nodes of a line are real supports. A node is one only if something there can carry the
// line's load to the ground by another way than the line itself.
#include <algorithm>
#include <cmath>
#include <limits>

#include "input/lines.hpp"

namespace prumo::fe {
namespace {

/// A member braces a line if this share of its length lies across it.
constexpr double bracing_share = 0.25;
/// The sine of the angle within which two members share a vertical plane.
constexpr double coplanar = 0.05;

using Held = std::vector<bool>;  ///< by a line's node

std::vector<Span> between(const Held& held) {
  std::vector<Span> spans;
  const auto last = static_cast<uint32_t>(held.size() - 1);
  for (uint32_t first = 0, end = 1; end <= last; ++end) {
    if (!held[end] && end < last) continue;
    spans.push_back({first, end});
    if (held[first] != held[end]) spans.back().root = held[first] ? 0 : 1;
    first = end;
  }
  return spans;
}

/// Whether a node has a way to a support that avoids some others.
class Ground {
 public:
  Ground(const Layout& layout, size_t axis)
      : layout_(layout), distance_(layout.joints.size(), far), marks_(layout.joints.size()) {
    std::vector<uint32_t> queue;
    for (uint32_t node = 0; node < distance_.size(); ++node) {
      if (!layout.joints[node].restrained(axis)) continue;
      distance_[node] = 0;
      queue.push_back(node);
    }
    for (size_t i = 0; i < queue.size(); ++i) {
      for (const uint32_t m : layout.joints[queue[i]].members) {
        const uint32_t next = layout.mesh.elements[m].beyond(queue[i]);
        if (distance_[next] != far) continue;
        distance_[next] = distance_[queue[i]] + 1;
        queue.push_back(next);
      }
    }
  }

  void avoid(std::span<const uint32_t> nodes) {
    ++round_;
    for (const uint32_t node : nodes) marks_[node] = {round_, false};
  }

  /// Depth first and downhill, so that it seldom visits more than one path.
  bool reached_from(uint32_t start) {
    if (marks_[start].round == round_) return marks_[start].grounded;
    std::vector<uint32_t> seen{start}, stack{start};
    marks_[start] = {round_, false};
    bool grounded = false;
    while (!stack.empty() && !grounded) {
      const uint32_t node = stack.back();
      stack.pop_back();
      grounded = distance_[node] == 0;
      const auto before = std::ssize(stack);
      for (const uint32_t m : layout_.joints[node].members) {
        const uint32_t next = layout_.mesh.elements[m].beyond(node);
        if (marks_[next].round == round_) {
          grounded = grounded || marks_[next].grounded;
          continue;
        }
        marks_[next] = {round_, false};
        seen.push_back(next);
        stack.push_back(next);
      }
      std::sort(stack.begin() + before, stack.end(),
                [&](uint32_t a, uint32_t b) { return distance_[a] > distance_[b]; });
    }
    for (const uint32_t node : seen) marks_[node].grounded = grounded;
    return grounded;
  }

 private:
  static constexpr uint32_t far = std::numeric_limits<uint32_t>::max();
  struct Mark {
    size_t round = 0;
    bool grounded = false;
  };
  const Layout& layout_;
  std::vector<uint32_t> distance_;
  std::vector<Mark> marks_;
  size_t round_ = 0;
};

class Supports {
 public:
  Supports(const Layout& layout, const std::vector<Axes>& axes, std::vector<Line>& lines)
      : layout_(layout),
        axes_(axes),
        lines_(lines),
        up_(layout.mesh.vertical()),
        line_of_(axes.size()),
        borne_(layout.joints.size()),
        bearings_(lines.size()) {
    for (size_t axis = 0; axis <= up_; ++axis) grounds_.emplace_back(layout, axis);
    for (size_t l = 0; l < lines.size(); ++l) {
      for (const Piece& piece : lines[l].pieces) line_of_[piece.element] = &lines[l];
      bearings_[l].assign(lines[l].nodes.size(), true);
    }
    follow_the_loads();
    for (size_t l = 0; l < lines.size(); ++l) {
      if (lines[l].bar) continue;
      for (Ground& ground : grounds_) ground.avoid(lines[l].nodes);
      lines[l].upright ? divide_column(lines[l]) : divide_beam(lines[l], bearings_[l]);
    }
  }

 private:
  /// A ridge, or the end of a strutted beam: two members there carry a weight by axial forces.
  /// Within a beam a strut or a knee brace may sink with it, so it only makes a bay.
  bool is_propped(uint32_t node) {
    const std::vector<uint32_t>& members = layout_.joints[node].members;
    if (std::ranges::any_of(members, [&](uint32_t m) { return line_of_[m]->spans_across(node); }))
      return false;
    grounds_[up_].avoid({&node, 1});
    const auto leads_down = [&](uint32_t m) {
      return grounds_[up_].reached_from(layout_.mesh.elements[m].beyond(node));
    };
    for (const uint32_t a : members) {
      if (line_of_[a]->upright || line_of_[a]->level) continue;
      for (const uint32_t b : members) {
        if (line_of_[b]->upright || std::abs(dot(axes_[a].along, axes_[b].along)) > in_line)
          continue;
        const Vector3 normal = cross(axes_[a].along, axes_[b].along);
        const bool pair = !line_of_[b]->level || std::abs(normal[up_]) < coplanar * norm(normal);
        if (pair && leads_down(a) && leads_down(b)) return true;
      }
    }
    return false;
  }

  /// Whether a beam can stand out from its only support.
  bool is_clamped(const Line& line, size_t at) const {
    const uint32_t node = line.nodes[at];
    size_t own = 0, others = 0;
    for (const uint32_t m : layout_.joints[node].members) {
      if (layout_.mesh.elements[m].rigid_at(node)) ++(line_of_[m] == &line ? own : others);
    }
    const Vector3 normal = cross(line.axes.along, line.axes.across[0]);
    for (size_t axis = 0; axis < 3; ++axis) {
      const bool turns_about = std::abs(normal[axis]) > bracing_share;
      if (turns_about && layout_.joints[node].restrained(up_ == 1 ? 2 : 3 + axis)) ++others;
    }
    return own > 0 && others > 0;
  }

  enum class Stage { spans, cantilevers, the_rest };

  /// Adds the nodes that a line holds up, given those that hold it.
  void carry(size_t l, Stage stage, std::vector<uint32_t>& carried) {
    const Line& line = lines_[l];
    if (line.bar && !line.upright) return;
    size_t first = line.nodes.size(), last = 0;
    for (size_t i = 0; i < line.nodes.size(); ++i) {
      if (!borne_[line.nodes[i]]) continue;
      first = std::min(first, i);
      last = i;
    }
    if (first > last) return;
    const bool whole = line.upright || stage == Stage::the_rest ||
                       (stage == Stage::cantilevers && (first < last || is_clamped(line, first)));
    for (size_t i = whole ? 0 : first; i < (whole ? line.nodes.size() : last); ++i) {
      if (borne_[line.nodes[i]]) continue;
      bearings_[l][i] = false;
      carried.push_back(line.nodes[i]);
    }
  }

  /// From the ground up: columns, the beams between them, the beams between those, and cantilevers
  /// last. A node is a beam's support if it was borne before the beam's turn came.
  void follow_the_loads() {
    for (uint32_t node = 0; node < borne_.size(); ++node)
      borne_[node] = layout_.joints[node].restrained(up_) || is_propped(node);
    std::vector<uint32_t> carried;
    const auto round = [&](bool columns, Stage stage) {
      carried.clear();
      for (size_t l = 0; l < lines_.size(); ++l) {
        if (lines_[l].upright == columns) carry(l, stage, carried);
      }
      for (const uint32_t node : carried) borne_[node] = true;
      return !carried.empty();
    };
    while (round(true, Stage::spans) || round(false, Stage::spans) ||
           round(false, Stage::cantilevers) || round(false, Stage::the_rest)) {
    }
  }

  /// Whether a member that passes a test leads from a node to the ground.
  template <class Test>
  bool leads_away(uint32_t node, size_t axis, Test test) {
    return std::ranges::any_of(layout_.joints[node].members, [&](uint32_t m) {
      return test(m) && grounds_[axis].reached_from(layout_.mesh.elements[m].beyond(node));
    });
  }
  bool leads_away(uint32_t node, size_t axis) {
    return leads_away(node, axis, [](uint32_t) { return true; });
  }

  static size_t main_axis(const Vector3& v) {
    const auto size = [](double x) { return std::abs(x); };
    return static_cast<size_t>(std::ranges::max_element(v, {}, size) - v.begin());
  }

  /// Whether a member's axial force holds a node along a direction.
  bool is_tied(uint32_t node, const Vector3& direction, size_t axis) {
    return leads_away(node, axis, [&](uint32_t m) {
      return std::abs(dot(axes_[m].along, direction)) > bracing_share;
    });
  }

  /// Adds the nodes where a support, or a member's axial force, holds a line along a direction.
  Held braced(const Line& line, const Vector3& direction, size_t axis, Held held) {
    for (size_t i = 0; i < held.size(); ++i) {
      held[i] = held[i] || layout_.joints[line.nodes[i]].restrained(axis) ||
                is_tied(line.nodes[i], direction, axis);
    }
    return held;
  }

  /// The same for buckling. A spring within a line may be too soft to force a node on it.
  Held firmly_braced(const Line& line, const Vector3& direction, size_t axis, Held held) {
    held = braced(line, direction, axis, std::move(held));
    for (size_t i = 1; i + 1 < held.size(); ++i) {
      if ((layout_.joints[line.nodes[i]].sprung >> axis & 1) != 0)
        held[i] = is_tied(line.nodes[i], direction, axis);
    }
    return held;
  }

  void divide_beam(Line& line, const Held& bearings) {
    const auto& across = line.axes.across;
    const size_t upward = std::abs(across[0][up_]) >= std::abs(across[1][up_]) ? 0 : 1;
    line.spans.fill(between(bearings));
    line.unbraced = line.spans;
    line.unbraced[upward] = between(firmly_braced(line, across[upward], up_, bearings));
    line.side_plane = up_ == 1 ? 1 : 1 - upward;
    Held crossed = bearings;
    for (size_t i = 0; i < crossed.size(); ++i)
      crossed[i] = crossed[i] || leads_away(line.nodes[i], up_);
    line.bays = between(crossed);
    if (up_ == 1) return;
    const Vector3& side = across[1 - upward];
    const size_t axis = main_axis({side[0], side[1], 0});
    line.spans[1 - upward] = between(braced(line, side, axis, bearings));
    for (const uint32_t node : line.nodes) {
      line.sideways.push_back((layout_.joints[node].supported >> axis & 1) != 0 ||
                              is_tied(node, side, axis));
    }
  }

  void divide_column(Line& line) {
    const bool rises = (line.axes.along[up_] > 0) != line.pieces.front().reversed;
    const size_t foot = rises ? 0 : line.nodes.size() - 1, head = line.nodes.size() - 1 - foot;
    Held ends(line.nodes.size());
    ends[foot] =
        layout_.joints[line.nodes[foot]].restrained(up_) || leads_away(line.nodes[foot], up_);
    ends[head] = !ends[foot];  // a hanger
    Held floors = ends;
    for (size_t p = 0; p < layout_.mesh.planes(); ++p) {
      const Vector3& across = line.axes.across[p];
      const size_t axis = main_axis({across[0], up_ == 2 ? across[1] : 0, 0});
      const Held held = braced(line, across, axis, ends);
      line.spans[p] = between(held);
      Held firm = firmly_braced(line, across, axis, ends);
      for (size_t i = 0; i < firm.size() && p == 1; ++i)
        firm[i] = firm[i] || layout_.joints[line.nodes[i]].braced;
      line.unbraced[p] = between(firm);
      for (size_t i = 0; i < held.size(); ++i) {
        const auto is_level = [&](uint32_t m) { return line_of_[m]->level; };
        floors[i] = floors[i] || (held[i] && (i == head || i == foot ||
                                              layout_.joints[line.nodes[i]].restrained(axis) ||
                                              leads_away(line.nodes[i], axis, is_level)));
      }
    }
    line.storeys = between(floors);
    line.bays = line.spans[0];
    if (up_ == 2) return;
    line.spans[1] = line.unbraced[1] = line.storeys;
    line.side_plane = 1;
  }

  const Layout& layout_;
  const std::vector<Axes>& axes_;
  std::vector<Line>& lines_;
  size_t up_;
  std::vector<const Line*> line_of_;
  std::vector<Ground> grounds_;  ///< by axis
  std::vector<bool> borne_;      ///< by node: its weight has a known way to the ground
  std::vector<Held> bearings_;   ///< by line
};

}  // namespace

void find_spans(const Layout& layout, const std::vector<Axes>& axes, std::vector<Line>& lines) {
  for (Line& line : lines) {
    if (!line.bar) continue;
    line.bays = {{0, 1}};
    line.spans = line.unbraced = {line.bays, line.bays};
    if (line.upright) line.storeys = line.bays;
  }
  if (layout.mesh.bending) Supports(layout, axes, lines);
}

}  // namespace prumo::fe
