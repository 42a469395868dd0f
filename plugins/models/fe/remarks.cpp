#include "remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <prumo/units.hpp>
#include <set>

namespace prumo::fe {
namespace {

std::string others(size_t count) {
  return count > 1 ? fmt::format(", like {} more,", count - 1) : "";
}

}  // namespace

void Remarks::on_lines(const Host& host, const Layout& layout, const Lines& lines,
                       const std::vector<Axes>& axes) {
  if (!layout.mesh.bending) return;
  if (layout.geometry.varies() && !lines.same_as(Lines(layout, axes))) {
    host.warn(
        "this design's members line up into other spans than those of the starting design, which "
        "the checks use; give the variables that move nodes a start near this design");
  }
  std::vector<size_t> splits;
  for (size_t node = 0; node < layout.joints.size(); ++node) {
    const Layout::Joint& joint = layout.joints[node];
    if ((joint.supported | joint.sprung) != 0 || joint.members.size() != 2) continue;
    const uint32_t a = joint.members[0], b = joint.members[1];
    const bool told =
        layout.members[a].buckling_lengths[0] && layout.members[b].buckling_lengths[0];
    if (std::abs(dot(axes[a].along, axes[b].along)) > in_line && !told &&
        &lines.line_of(a) != &lines.line_of(b))
      splits.push_back(node);
  }
  if (splits.empty()) return;
  host.warn(fmt::format(
      "node '{}'{} splits a curved or twisted member, and the code checks buckling and deflection "
      "on each piece alone; give the pieces a buckling_length, and the node an entry in "
      "displacement_limits",
      layout.node_names.id(splits[0]), others(splits.size())));
}

void Remarks::on_uplift(const Host& host, const Layout& layout,
                        const std::vector<std::pair<size_t, double>>& uplifts) {
  if (uplifts.empty()) return;
  const auto& [node, force] =
      *std::ranges::max_element(uplifts, {}, &std::pair<size_t, double>::second);
  host.warn(fmt::format(
      "uplift: the support at node '{}'{} must hold the structure down, with {:.4g} kN; anchor it, "
      "and then say anchored = true in its row of supports",
      layout.node_names.id(node), others(uplifts.size()), force / units::kN));
  for (const auto& uplift : uplifts) {
    entries_.push_back({"uplift", "a support is pulled up, and its anchorage is not checked",
                        layout.node_names.id(uplift.first)});
  }
}

void Remarks::on_sway(const Host& host, const Stability& stability, std::optional<double> ignored,
                      bool drift_is_free) {
  if (stability.is_waived()) {
    entries_.push_back({"frame_stability",
                        "the study leaves out the code's lean, reduced stiffness and second order, "
                        "by model.stability"});
  } else if (ignored) {
    host.warn(fmt::format(
        "second order would add about {:.0f} % to this frame's sway, and a linear analysis leaves "
        "that out; set analysis = \"second-order\"",
        100 * (*ignored - 1)));
    entries_.push_back({"second_order", "the frame sways, and its analysis is linear"});
  }
  if (drift_is_free)
    entries_.push_back({"drift", "the frame is pushed sideways, and nothing limits its drift"});
}

void Remarks::on_extent(const Layout& layout, const Lines& lines, bool sag_is_limited,
                        bool compressed) {
  const auto is_column = [&](uint32_t m) {
    return lines.line_of(m).upright && !lines.line_of(m).bar;
  };
  const auto slopes = [&](uint32_t m) {
    return !lines.line_of(m).level && !lines.line_of(m).upright;
  };
  // Spans end at a ridge or at the joint of a truss, so none of them sees that node sink.
  bool has_a_ridge = false;
  for (uint32_t node = 0; node < layout.joints.size(); ++node) {
    const Layout::Joint& joint = layout.joints[node];
    const auto sees_it = [&](uint32_t m) {
      return is_column(m) || lines.line_of(m).spans_across(node);
    };
    has_a_ridge = has_a_ridge ||
                  (!joint.restrained(layout.mesh.vertical()) &&
                   (!layout.mesh.bending || std::ranges::count_if(joint.members, slopes) > 1) &&
                   std::ranges::none_of(joint.members, sees_it));
  }
  if (has_a_ridge && !sag_is_limited) {
    entries_.push_back(
        {"displacement",
         "nothing limits the sag of a truss or a pitched roof as a whole; give a node "
         "an entry in model.displacement_limits"});
  }
  const auto has_columns = [](const Line& line) {
    return line.upright && !line.bar && !line.spans[0][0].root;
  };
  if (layout.mesh.dimension == 2 && std::ranges::count_if(lines.all(), has_columns) > 1) {
    entries_.push_back({"out_of_plane_bracing",
                        "a plane frame is taken as held sideways at its floors and its roof"});
  }
  if (layout.mesh.dimension == 2 && !layout.mesh.bending && compressed)
    entries_.push_back(
        {"out_of_plane_bracing", "a plane truss is taken as held sideways at every node"});
}

void Remarks::on_actions(const Layout& layout, const Loads& loads) {
  const Actions& actions = loads.actions;
  std::set<size_t> spans;
  for (const Loads::Portion& part : loads.portions()) {
    const Action& action = actions.all()[actions.action_of(part.load_case)];
    if (action.kind == PRUMO_LIVE && part.on == Loads::Portion::On::bay &&
        (actions.as_given() || !action.patterned.value_or(true)))
      spans.insert(part.index);
  }
  if (layout.mesh.bending && spans.size() > 1)
    entries_.push_back(
        {"load_patterns", "the study keeps the live load on all spans, by model.actions"});
}

void Remarks::list(const Unchecked& list) const {
  for (const Entry& entry : entries_) list.add(entry.name, entry.why, entry.member);
}

}  // namespace prumo::fe
