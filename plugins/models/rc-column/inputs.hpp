#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "concrete_member.hpp"

namespace prumo::models::rc_column {

/// In the order of PRUMO_DEAD and its siblings.
inline constexpr std::array actions{"dead", "live", "wind", "snow"};
/// More bars than this in a row or a ring do not count.
inline constexpr double most_bars = 40;

inline std::vector<Option> options() {
  const auto count = [](const char* name, const char* help, double least) {
    return Option::input(name, "", help).range(least, most_bars);
  };
  std::vector<Option> all{
      size_option("length", "m", "between the floors").required(),
      Option::flag("braced", "its ends cannot sway; else it stands as a cantilever")
          .fallback("true"),
      size_option("buckling_length", "m",
                  "across the height; else the length, twice if not braced"),
      size_option("lateral_buckling_length", "m", "across the width; else buckling_length"),
      size_option("width", "cm", "of a rectangle"),
      size_option("height", "cm", "of a rectangle: the side across which `moment` bends it"),
      size_option("diameter", "cm", "of a round column"),
      size_option("bars.diameter", "mm", "of the main bars").required(),
      count("bars.along_width", "on each side of that length, corners included; else 2", 2),
      count("bars.along_height", "likewise", 2),
      count("bars.count", "of a round column", 6),
      size_option("stirrup_diameter", "mm", "of the ties").fallback("10 mm"),
      size_option("stirrup_spacing", "cm", "else the widest that the code allows"),
      Option::data("loads", "dead, live, wind, snow: each with axial, moment and lateral_moment")
          .required(),
      Option::flag("reversible_wind", "the wind may also blow the other way").fallback("true")};
  ConcreteMaterials::add_options(all);
  return all;
}

/// What one action does to the column.
struct Load {
  uint32_t action = PRUMO_DEAD;
  std::optional<Input> axial{};  ///< compression is positive
  /// By axis, at the bottom and at the top. Equal signs bend the column in single curvature.
  std::array<std::optional<std::array<Input, 2>>, 2> moments{};
};

struct Inputs {
  explicit Inputs(const Node& node)
      : materials(node),
        length(node["length"].input("m")),
        bar(node["bars"]["diameter"].input("mm")),
        stirrup(node["stirrup_diameter"].input("mm")),
        buckling{optional(node["buckling_length"], "m"),
                 optional(node["lateral_buckling_length"], "m")},
        spacing_node(node["stirrup_spacing"]),
        spacing(optional(spacing_node, "cm")),
        round(node["diameter"]),
        braced(node["braced"].flag()) {
    if (!buckling[1]) buckling[1] = buckling[0];
    read_section(node);
    read_loads(node["loads"]);
    reversible_wind = node["reversible_wind"].flag() && node["loads"]["wind"];
  }

  ConcreteMaterials materials;
  Input length, bar, stirrup;
  std::array<std::optional<Input>, 2> buckling;
  Node spacing_node;
  std::optional<Input> spacing;
  bool round, braced, reversible_wind = false;
  Input width{}, height{};  ///< both are the diameter of a round column
  /// Along the width and along the height; of a round column, the first is all of them.
  std::array<std::optional<Input>, 2> counts;
  std::vector<Load> loads;  ///< by load case; the first is the dead load

 private:
  static std::optional<Input> optional(const Node& node, const char* unit) {
    return node ? std::optional(node.input(unit)) : std::nullopt;
  }

  void read_section(const Node& node) {
    const Node bars = node["bars"];
    if (round) {
      for (const Node& key :
           {node["width"], node["height"], bars["along_width"], bars["along_height"]}) {
        if (key) key.fail("a round column has a diameter and bars.count; remove this key");
      }
      width = height = node["diameter"].input("cm");
      counts[0] = bars["count"].input();
      return;
    }
    if (bars["count"])
      bars["count"].fail("a rectangle takes bars.along_width and bars.along_height");
    if (!node["width"] || !node["height"]) node.fail("give a width and a height, or a diameter");
    width = node["width"].input("cm");
    height = node["height"].input("cm");
    counts = {optional(bars["along_width"], ""), optional(bars["along_height"], "")};
  }

  void read_loads(const Node& table) {
    for (uint32_t action = 0; action < actions.size(); ++action) {
      const Node given = table[actions[action]];
      if (!given && action != PRUMO_DEAD) continue;
      Load& load = loads.emplace_back(Load{action, optional(given["axial"], "kN")});
      for (size_t axis = 0; axis < 2; ++axis) {
        const Node moment = given[axis == 0 ? "moment" : "lateral_moment"];
        if (!moment) continue;
        const std::vector<Node> ends = moment.is_list() ? moment.items() : std::vector(2, moment);
        if (ends.size() != 2) moment.fail("expected one moment, or [bottom, top]");
        load.moments[axis] = {ends[0].input("kN*m"), ends[1].input("kN*m")};
      }
    }
  }
};

}  // namespace prumo::models::rc_column
