#include "input/declared.hpp"

#include <algorithm>
#include <prumo/framing.hpp>
#include <string_view>

namespace prumo::fe {
namespace {

/// Those that pass between the model and a code, and that a study does not give.
bool is_of_the_frame(std::string_view name) {
  using namespace framing;
  const auto all = {frame_height,
                    column_lines,
                    storey_count,
                    storey_height,
                    bending_factor,
                    axial_factor,
                    squash_load,
                    out_of_plumb,
                    sway_by_storey,
                    first_order_limit,
                    lean_with_wind_from,
                    negligible_lean,
                    greatest_amplification,
                    least_buckling_factor,
                    cases_act_alone,
                    torsional_length,
                    free_end,
                    kink,
                    sway_chart};
  const auto derived = {"effective_width", "cracked_stiffness", "shift_length",
                        "straight_anchorage", "least_tension_steel"};
  return std::ranges::find(all, name) != all.end() ||
         std::ranges::find(derived, name) != derived.end();
}

Value read_declared(const Node& node, const prumo_name& name, Values& values) {
  const std::string_view unit = name.unit;
  if (unit.empty() && (node.text() == "true" || node.text() == "false"))
    return values.constant(node.flag() ? 1 : 0);
  const bool stress = unit == "MPa" || unit == "GPa" || unit == "Pa";
  if (stress && std::string_view(name.name).ends_with("strength"))
    return values.read_strength(node);
  return values.read(node, stress        ? measure::stress
                           : unit == "m" ? measure::length
                                         : Measure{name.unit, nullptr});
}

}  // namespace

DeclaredProperties::DeclaredProperties(const Node& options, Layout& layout)
    : layout_(layout), by_section_(layout.sections.size()), by_member_(layout.members.size()) {
  for (const Section& section : layout.sections) {
    const Node kind = section.source()["kind"];
    kinds_.push_back(kind ? kind.text() : section.member_kind());
    if (kinds_.back() == PRUMO_NODE) kind.fail("this kind is for nodes; name a kind of member");
    if (kinds_.back() == PRUMO_BAR && !section.axial_only())
      kind.fail("a code ignores the bending of a bar; set axial_only = true in place of this key");
  }
  for (const prumo_name& name : Names(options).declared(PRUMO_NAME_PROPERTY)) {
    if (name.by_code == 0 || is_of_the_frame(name.name)) continue;
    for (size_t s = 0; s < layout.sections.size(); ++s) {
      const Section& section = layout.sections[s];
      if (std::ranges::count(section.properties(), name.number) != 0) continue;
      const Node own = section.source()[name.name];
      const Node shared = options["material"][name.name];
      if (!own && !shared) continue;
      by_section_[s].push_back(
          {name.number, read_declared(own ? own : shared, name, layout.others)});
    }
    for (size_t m = 0; m < layout.members.size(); ++m) {
      const Layout::Member& member = layout.members[m];
      if (const Node own = member.has_row ? member.source[name.name] : Node())
        by_member_[m].push_back({name.number, read_declared(own, name, layout.others)});
    }
  }
}

void DeclaredProperties::list(size_t member, std::vector<uint32_t>& properties) const {
  for (const auto* source : {&by_section_[layout_.members[member].section], &by_member_[member]}) {
    for (const Given& given : *source) {
      if (std::ranges::count(properties, given.property) == 0) properties.push_back(given.property);
    }
  }
}

void DeclaredProperties::fill(size_t member, MemberData& data) const {
  for (const auto* source : {&by_section_[layout_.members[member].section], &by_member_[member]}) {
    for (const Given& given : *source) data.set(given.property, given.value.column());
  }
}

}  // namespace prumo::fe
