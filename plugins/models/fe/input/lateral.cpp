#include "input/lateral.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numbers>

namespace prumo::fe {

class LateralSupports::Finder {
 public:
  Finder(const Layout& layout, const Lines& lines, LateralSupports& found)
      : layout_(layout),
        lines_(lines),
        found_(found),
        axes_(layout.typical_axes()),
        beams_(layout.joints.size()),
        tips_(axes_.size(), none),
        partners_(axes_.size(), {none, none}),
        sideways_(axes_.size()) {
    for (const Line& line : lines.all()) {
      for (size_t i = 0; i < line.pieces.size() && !line.bar; ++i) {
        const uint32_t m = line.pieces[i].element;
        for (const size_t at : {i, i + 1}) {
          beams_[line.nodes[at]].push_back(m);
          sideways_[m][end_at(m, line.nodes[at])] = !line.sideways.empty() && line.sideways[at];
        }
      }
    }
  }

  void run(const Storeys& storeys) {
    for (uint32_t node = 0; node < beams_.size(); ++node) {
      if (layout_.joints[node].braced) hold(node, Hold::stated);
      if (is_support(node)) hold(node, Hold::support);
    }
    hold_floors(storeys);
    hold_loose_parts();
    find_outstands();
    for (uint32_t node = 0; node < beams_.size(); ++node) {
      if (!found_.held_[node]) pair_members(node);
    }
    found_.twisting_ = divide(false);
    found_.flexural_ = layout_.mesh.dimension == 2 ? found_.twisting_ : divide(true);
  }

 private:
  static constexpr uint32_t none = std::numeric_limits<uint32_t>::max();
  /// Past this turn, of 100 degrees, members are a bracket that stands out from its supports. On
  /// forks they would be nearly a mechanism, so each leg counts as a cantilever.
  static constexpr double turning_back = 1.75;

  size_t end_at(uint32_t m, uint32_t node) const {
    return layout_.mesh.elements[m].nodes[0] == node ? 0 : 1;
  }
  uint32_t beyond(uint32_t m, uint32_t node) const { return layout_.mesh.elements[m].beyond(node); }
  Vector3 leaving(uint32_t m, uint32_t node) const {
    return (end_at(m, node) == 0 ? 1.0 : -1.0) * axes_[m].along;
  }
  bool is_fixed(uint32_t node) const {
    return (layout_.joints[node].supported & ((1U << layout_.mesh.dimension) - 1)) != 0;
  }

  void hold(uint32_t node, Hold why) {
    if (!found_.held_[node]) found_.reasons_[node] = why;
    found_.held_[node] = true;
  }

  /// A spring is none, except under a column. In space a beam may also slide off its bearing.
  bool is_support(uint32_t node) const {
    const bool borne = layout_.joints[node].restrained(layout_.mesh.vertical());
    if (layout_.mesh.dimension == 2 && is_fixed(node)) return true;
    return std::ranges::any_of(beams_[node], [&](uint32_t m) {
      const Line& line = lines_.line_of(m);
      if (!line.upright) return is_fixed(node) && sideways_[m][end_at(m, node)];
      return is_fixed(node) || (borne && node == lowest(line));
    });
  }

  uint32_t lowest(const Line& line) const {
    const auto level = [&](uint32_t node) {
      return layout_.typical_position(node)[layout_.mesh.vertical()];
    };
    return level(line.nodes.back()) < level(line.nodes.front()) ? line.nodes.back()
                                                                : line.nodes.front();
  }

  /// Whether a member at a column belongs to a floor or a roof. An arm, a guy or a raker does not.
  bool makes_a_floor(uint32_t m, uint32_t node) const {
    const Line& line = lines_.line_of(m);
    if (line.upright || lines_.span_of(m, 0).root) return false;
    const uint32_t far_end = line.nodes.front() == node ? line.nodes.back() : line.nodes.front();
    return (line.level && !line.bar) || !is_fixed(far_end);
  }

  /// A column that alone takes the side loads is a cantilever in its plane, and still has an eave.
  bool leads_to_another_support(const Storeys::Post& post) const {
    std::vector<bool> seen(beams_.size());
    for (const uint32_t node : post.line->nodes) seen[node] = true;
    for (std::vector<uint32_t> stack{post.head}; !stack.empty();) {
      const uint32_t node = stack.back();
      stack.pop_back();
      if (is_fixed(node)) return true;
      for (const uint32_t m : layout_.joints[node].members) {
        const uint32_t next = beyond(m, node);
        if (!seen[next]) stack.push_back(next);
        seen[next] = true;
      }
    }
    return false;
  }

  void hold_floors(const Storeys& storeys) {
    for (const Storeys::Storey& storey : storeys.all) {
      for (const Storeys::Post& post : storey) {
        const auto joins = [&](uint32_t m) { return makes_a_floor(m, post.head); };
        if (std::ranges::any_of(layout_.joints[post.head].members, joins) &&
            (!post.span.root || leads_to_another_support(post)))
          hold(post.head, Hold::joint);
      }
    }
    // A column with pins at both ends, under the end of a beam or a rafter.
    for (const Line& line : lines_.all()) {
      if (!line.bar || !line.upright || !is_fixed(lowest(line))) continue;
      const uint32_t head = beyond(line.pieces[0].element, lowest(line));
      if (beams_[head].size() == 1) hold(head, Hold::joint);
    }
  }

  /// Members that only springs and bars carry would be free to move off as a whole, so their two
  /// outermost such nodes count as held.
  void hold_loose_parts() {
    std::vector<bool> seen(beams_.size());
    for (uint32_t start = 0; start < beams_.size(); ++start) {
      if (seen[start] || beams_[start].empty()) continue;
      std::vector<uint32_t> part{start};
      seen[start] = true;
      for (size_t i = 0; i < part.size(); ++i) {
        for (const uint32_t m : beams_[part[i]]) {
          const uint32_t next = beyond(m, part[i]);
          if (!seen[next]) part.push_back(next);
          seen[next] = true;
        }
      }
      if (std::ranges::any_of(part, [&](uint32_t node) { return found_.held_[node]; })) continue;
      std::erase_if(part, [&](uint32_t node) {
        const Layout::Joint& joint = layout_.joints[node];
        return (joint.supported | joint.sprung) == 0 && joint.members.size() == beams_[node].size();
      });
      uint32_t outermost = start;
      for (size_t round = 0; round < 2 && !part.empty(); ++round) {
        const Vector3 from = layout_.typical_position(outermost);
        outermost = std::ranges::max(
            part, {}, [&](uint32_t node) { return norm(layout_.typical_position(node) - from); });
        hold(outermost, Hold::joint);
      }
    }
  }

  /// The members that lead to no lateral support on one side, from the free ends inwards.
  void find_outstands() {
    const auto in_core = [&](uint32_t m) { return tips_[m] == none; };
    for (uint32_t start = 0; start < beams_.size(); ++start) {
      for (uint32_t node = start;
           !found_.held_[node] && std::ranges::count_if(beams_[node], in_core) == 1;) {
        const uint32_t m = *std::ranges::find_if(beams_[node], in_core);
        tips_[m] = node;
        node = beyond(m, node);
      }
    }
  }

  /// Members of one line go on through a node, or else the two that are most nearly in line. Any
  /// other ends on those.
  void pair_members(uint32_t node) {
    const auto join = [&](uint32_t a, uint32_t b) {
      partners_[a][end_at(a, node)] = b;
      partners_[b][end_at(b, node)] = a;
    };
    std::array straightest{none, none};
    double least = 2;
    bool passed = false;
    for (const uint32_t a : beams_[node]) {
      for (const uint32_t b : beams_[node]) {
        const bool core = tips_[a] == none;
        if (a >= b || core != (tips_[b] == none)) continue;
        const bool both_leave = !core && tips_[a] != node && tips_[b] != node;
        if (&lines_.line_of(a) == &lines_.line_of(b) && !both_leave) {
          join(a, b);
          passed = passed || core;
        }
        const double cosine = dot(leaving(a, node), leaving(b, node));
        if (!core || cosine >= least) continue;
        least = cosine;
        straightest = {a, b};
      }
    }
    if (!passed && straightest[0] != none) join(straightest[0], straightest[1]);
    for (const uint32_t m : beams_[node]) {
      if (tips_[m] == none && partners_[m][end_at(m, node)] == none)
        found_.reasons_[node] = Hold::carried;
    }
  }

  /// A member, and the node from which it is walked.
  struct Step {
    uint32_t element, from;
  };

  bool stops(uint32_t m, uint32_t node, bool flexural) const {
    return found_.held_[node] || (flexural && sideways_[m][end_at(m, node)]);
  }

  /// Through a member both ways, as far as it is not held. An outstand runs towards its tip.
  std::deque<Step> walk(uint32_t start, bool flexural) const {
    const auto next = [&](uint32_t m, uint32_t node) {
      return stops(m, node, flexural) ? none : partners_[m][end_at(m, node)];
    };
    const uint32_t tip = tips_[start];
    std::deque<Step> path{
        {start, tip == none ? layout_.mesh.elements[start].nodes[0] : beyond(start, tip)}};
    for (;;) {
      const uint32_t node = beyond(path.back().element, path.back().from);
      const uint32_t m = next(path.back().element, node);
      if (m == start) return path;  // a ring
      if (m == none) break;
      path.push_back({m, node});
    }
    for (uint32_t m = 0; (m = next(path.front().element, path.front().from)) != none;)
      path.push_front({m, beyond(m, path.front().from)});
    return path;
  }

  /// The outstands past a free end that reach farthest in its direction, and so lengthen it.
  void add_reach(uint32_t tip, const Vector3& direction, Stretch& stretch) const {
    struct Reached {
      uint32_t node, element;
      size_t before;
      double reach;
    };
    std::vector<Reached> tree{{tip, none, 0, 0}};
    size_t farthest = 0;
    for (size_t i = 0; i < tree.size(); ++i) {
      const Reached at = tree[i];
      if (at.reach > tree[farthest].reach + 1e-9) farthest = i;
      for (const uint32_t m : beams_[at.node]) {
        if (tips_[m] != beyond(m, at.node)) continue;
        tree.push_back(
            {tips_[m], m, i, at.reach + axes_[m].length * dot(leaving(m, at.node), direction)});
      }
    }
    for (size_t i = farthest; i > 0; i = tree[i].before) {
      const uint32_t m = tree[i].element;
      stretch.parts.push_back({m, -2 * dot(leaving(m, tree[i].node), direction)});
    }
  }

  Stretch measure(const std::deque<Step>& path, bool flexural) {
    const Step& last = path.back();
    const uint32_t root = path.front().from, tip = beyond(last.element, last.from);
    const bool free = tips_[last.element] != none && !stops(last.element, tip, flexural);
    Stretch stretch;
    double length = 0, along = 0;
    for (const Step& step : path) {
      stretch.parts.push_back({step.element, free ? 2.0 : 1.0});
      length += axes_[step.element].length;
    }
    if (free) {
      add_reach(tip, leaving(last.element, last.from), stretch);
      found_.built_in_[root] = found_.built_in_[root] || found_.held_[root];
      if (found_.held_[root] && stretch.parts.size() == path.size())
        stretch.cantilever = {root, tip};
      return stretch;
    }
    double turn = 0, leg = axes_[path[0].element].length, longest_leg = leg;
    for (size_t i = 1; i < path.size(); ++i) {
      const uint32_t m = path[i].element, previous = path[i - 1].element;
      const Vector3 before = leaving(previous, path[i - 1].from), after = leaving(m, path[i].from);
      const double angle = std::atan2(norm(cross(before, after)), dot(before, after));
      along += axes_[previous].length;
      turn += angle;
      stretch.kink += angle * 2 * std::sin(std::numbers::pi * along / length);
      leg = (dot(before, after) > in_line ? leg : 0) + axes_[m].length;
      longest_leg = std::max(longest_leg, leg);
    }
    if (stretch.kink < 1e-9 || turn > turning_back) stretch.kink = 0;
    if (turn <= turning_back) return stretch;
    for (Stretch::Part& part : stretch.parts) part.share = std::max(2 * longest_leg / length, 1.0);
    for (const uint32_t end : {root, tip}) found_.built_in_[end] = true;
    return stretch;
  }

  std::vector<uint32_t> divide(bool flexural) {
    std::vector<uint32_t> numbers(axes_.size(), none);
    for (uint32_t m = 0; m < axes_.size(); ++m) {
      if (numbers[m] != none || layout_.mesh.elements[m].bar) continue;
      const std::deque<Step> path = walk(m, flexural);
      for (const Step& step : path)
        numbers[step.element] = static_cast<uint32_t>(found_.stretches_.size());
      found_.stretches_.push_back(measure(path, flexural));
    }
    return numbers;
  }

  const Layout& layout_;
  const Lines& lines_;
  LateralSupports& found_;
  std::vector<Axes> axes_;
  std::vector<std::vector<uint32_t>> beams_;       ///< by node: the members that bend
  std::vector<uint32_t> tips_;                     ///< by element: of an outstand, its outer node
  std::vector<std::array<uint32_t, 2>> partners_;  ///< by element and end: the one that goes on
  std::vector<std::array<bool, 2>> sideways_;      ///< likewise: as Line::sideways
};

LateralSupports::LateralSupports(const Layout& layout, const Lines& lines, const Storeys& storeys)
    : held_(layout.joints.size()), built_in_(layout.joints.size()), reasons_(layout.joints.size()) {
  if (layout.mesh.bending) Finder(layout, lines, *this).run(storeys);
}

}  // namespace prumo::fe
