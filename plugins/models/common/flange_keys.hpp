#pragma once

#include <algorithm>
#include <optional>
#include <prumo/concrete/properties.hpp>
#include <prumo/model.hpp>
#include <vector>

/// The keys that make a concrete beam a T or an L, the same in every model.
namespace prumo::models {

inline bool has_flange(const Node& node) {
  const bool width = static_cast<bool>(node["flange_width"]);
  for (const char* key : {"flange_thickness", "flange_sides"}) {
    if (node[key] && !width) node[key].fail("a flange needs its flange_width too");
  }
  return width;
}

inline double flange_sides(const Node& node) {
  const Node sides = node["flange_sides"];
  if (sides && sides.integer() != 1 && sides.integer() != 2)
    sides.fail("expected 2 for a T, or 1 for an L");
  return sides ? sides.number() : 2;
}

/// It grows with each size, as bounds need. NaN stays NaN.
inline double flanged_area(double b, double h, double flange_width, double flange_thickness) {
  return b * h + std::max(flange_width - b, 0.0) * std::min(flange_thickness, h);
}

/// Per length: the soffits, and the sides below the flange.
inline double flanged_formwork(double b, double h, double flange_width, double flange_thickness,
                               double sides) {
  return std::max(flange_width, b) + 2 * h - sides * std::min(flange_thickness, h);
}

/// The flange of a model whose options are its inputs.
struct FlangeInputs {
  static void add_options(std::vector<Option>& options) {
    options.insert(
        options.end(),
        {Option::input("flange_width", "m",
                       "of the slab on top that the beam carries, web included")
             .range(1e-4),
         Option::input("flange_thickness", "cm", "of that slab, within the height").range(1e-4),
         Option::integer("flange_sides", "2 for a T, the default, or 1 for an L")});
  }
  static std::optional<FlangeInputs> read(const Node& node) {
    if (!has_flange(node)) return std::nullopt;
    return FlangeInputs{node["flange_width"].input("m"), node["flange_thickness"].input("cm"),
                        flange_sides(node), concrete::NamedProperties(Names(node))};
  }

  void list(std::vector<uint32_t>& properties) const {
    properties.insert(properties.end(),
                      {named.flange_width, named.flange_thickness, named.flange_sides});
  }
  void fill(const ModelCall& call, MemberData& member) const {
    member.set(named.flange_width, call[width]);
    member.set(named.flange_thickness, call[thickness]);
    member.set(named.flange_sides, Column::shared(&sides));
  }

  Input width, thickness;
  double sides;
  concrete::NamedProperties named;
};

/// The corners of a section whose web has its lower left one at the origin. Without an `overhang`
/// it is a rectangle. A wide flange is cut short, so that the web stays readable.
inline std::vector<double> section_outline(double b, double h, double overhang, double thickness,
                                           double sides) {
  if (!(overhang > 0)) return {0, 0, b, 0, b, h, 0, h};
  const double wing = std::min(overhang / sides, h), soffit = std::max(h - thickness, 0.0);
  const double left = sides == 2 ? -wing : 0, right = b + wing;
  return {0, 0, b, 0, b, soffit, right, soffit, right, h, left, h, left, soffit, 0, soffit};
}

}  // namespace prumo::models
