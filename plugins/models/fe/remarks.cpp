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
  // Spans end at a ridge, a kink, a hanger or the joint of a truss, so none of them sees that node
  // sink.
  bool has_a_ridge = false;
  for (uint32_t node = 0; node < layout.joints.size(); ++node) {
    const Layout::Joint& joint = layout.joints[node];
    const auto sees_it = [&](uint32_t m) {
      return is_column(m) || lines.line_of(m).spans_across(node);
    };
    has_a_ridge = has_a_ridge ||
                  (!joint.restrained(layout.mesh.vertical()) &&
                   (!layout.mesh.bending ||
                    (joint.members.size() > 1 && std::ranges::any_of(joint.members, slopes))) &&
                   std::ranges::none_of(joint.members, sees_it));
  }
  if (has_a_ridge && !sag_is_limited) {
    entries_.push_back(
        {"displacement",
         "nothing limits the sag of a truss, or of a kinked or hung beam, as a whole; give a node "
         "an entry in model.displacement_limits"});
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

std::vector<bool> Remarks::find_struts(const ModelCall& call, const Layout& layout,
                                       const Members& members) {
  constexpr double round_off = 1e-3 * units::kN;
  std::vector<bool> struts(layout.members.size());
  for (size_t m = 0; m < struts.size(); ++m) {
    const double* axial = members[m].effects[PRUMO_AXIAL];
    const size_t size = call.combinations().size() * members[m].station_count * call.count();
    struts[m] = axial != nullptr &&
                std::any_of(axial, axial + size, [](double force) { return force < -round_off; });
  }
  return struts;
}

void Remarks::on_bracing(const Layout& layout, const LateralSupports& lateral,
                         const std::vector<bool>& struts) {
  using enum LateralSupports::Hold;
  const bool plane = layout.mesh.dimension == 2;
  const auto is_bar = [&](uint32_t m) { return layout.mesh.elements[m].bar; };
  const auto section = [&](uint32_t m) -> const Section& {
    return layout.sections[layout.members[m].section];
  };
  const auto may_topple = [&](uint32_t m) {
    return !is_bar(m) && !section(m).concrete() && (plane || section(m).shape() != Shape::tube);
  };
  for (uint32_t node = 0; node < layout.joints.size(); ++node) {
    const Layout::Joint& at = layout.joints[node];
    const LateralSupports::Hold reason = lateral.reason(node);
    const bool topples = std::ranges::any_of(at.members, may_topple);
    const auto add = [&](const char* name, const char* why) {
      entries_.push_back({name, why, layout.node_names.id(node)});
    };
    if (reason == stated) {
      add("lateral_bracing", "the braced_nodes are taken as held by stiff and strong braces");
    } else if (!plane) {
      if (reason != none && topples && at.supported + 1U != 1U << layout.mesh.freedoms())
        add("twist_restraint", "members are taken as held against twist at these nodes");
    } else if (reason == support) {
      if (topples)
        add("out_of_plane_bracing", "supports are taken as held sideways and against twist");
    } else if (reason == joint) {
      add("out_of_plane_bracing",
          "these joints are taken as held sideways and against twist: brace them");
    } else if (reason == carried) {
      add("out_of_plane_bracing", "a member that ends on another is taken as held sideways by it");
    }
    if (lateral.is_built_in(node) && topples && at.supported + 1U != 1U << layout.mesh.freedoms())
      add("cantilever_root",
          "members that stand out from these nodes are taken as built in sideways");
    const auto is_strut = [&](uint32_t m) { return is_bar(m) && struts[m]; };
    if (plane && !lateral.holds(node) && std::ranges::any_of(at.members, is_strut))
      add("out_of_plane_bracing", "a compressed bar is taken as held sideways at these nodes");
  }
}

void Remarks::on_leaning_columns(const Layout& layout, const Lines& lines,
                                 const std::vector<bool>& struts) {
  for (size_t m = 0; m < struts.size(); ++m) {
    const Line& line = lines.line_of(m);
    if (!line.upright || !struts[m]) continue;
    if (line.bar || continuous_ends(layout, line, lines.span_of(m, 0)) == 0) {
      entries_.push_back({"leaning_columns",
                          "the sway chart ignores columns that lean on the others, whose "
                          "buckling lengths are then too short; give those a buckling_length",
                          layout.member_names.id(m)});
    }
  }
}

void Remarks::list(const Unchecked& list) const {
  for (const Entry& entry : entries_) list.add(entry.name, entry.why, entry.member);
}

}  // namespace prumo::fe
