#pragma once

#include <array>
#include <optional>
#include <prumo/names.hpp>
#include <prumo/plugin.hpp>
#include <vector>

#include "flange_keys.hpp"

namespace prumo::models::rc_beam {

/// Faces, as indices.
enum : size_t { bottom = 0, top = 1 };

inline std::vector<Option> options() {
  const auto size = [](const char* name, const char* unit, const char* help) {
    return Option::input(name, unit, help).range(1e-4);
  };
  std::vector<Option> all{
      size("span", "m", "between the supports").required(),
      Option::input("dead_load", "kN/m", "uniform, without self-weight").fallback("0 kN/m"),
      Option::input("live_load", "kN/m", "uniform").fallback("0 kN/m"),
      size("width", "cm", "of the section").required(),
      size("height", "cm", "of the section").required(),
      Option::input("bottom.count", "", "the number of bottom bars").range(1).required(),
      size("bottom.diameter", "mm", "of the bottom bars").required(),
      Option::input("bottom.loss", "", "the share of their area lost, as to corrosion")
          .fallback("0")
          .range(0, 1),
      Option::input("top.count", "", "the number of top bars").fallback("2").range(0),
      size("top.diameter", "mm", "of the top bars; else that of the stirrups"),
      Option::input("concrete_strength", "MPa", "in compression").range(1e3).required(),
      Option::input("steel_strength", "MPa", "at yield, of bars and stirrups")
          .range(1e3)
          .required(),
      Option::input("concrete_modulus", "GPa", "secant; else the code's").range(1e3),
      Option::input("steel_modulus", "GPa", "else the code's").range(1e3),
      Option::input("unit_weight", "kN/m^3", "for self-weight").fallback("25 kN/m^3").range(0),
      Option::input("cover", "mm", "clear, to the stirrups").range(0).required(),
      size("stirrup_diameter", "mm", "of the stirrups").fallback("5 mm"),
      Option::integer("stirrup_legs", "across the web, equally spaced").fallback("2").range(2, 40),
      size("stirrup_spacing", "cm", "else the widest that the code allows"),
      Option::number("spacing_step", "cm",
                     "that spacing is rounded down to this; 0 for no rounding")
          .fallback("1 cm")
          .range(0),
      size("skin_diameter", "mm", "of the bars on the side faces").fallback("6.3 mm"),
      Option::input("aggregate_size", "mm", "the largest").fallback("19 mm").range(0),
      Option::input("vibrator_diameter", "mm", "must pass between top bars and between stirrups")
          .fallback("25 mm")
          .range(0),
      size("deflection_limit", "mm", "else the code's"),
      Option::data("prices", "concrete per m3, steel per kg and formwork per m2; gives `cost`"),
      Option::data("carbon", "kg of CO2e, by the same keys and units; gives `carbon`")};
  FlangeInputs::add_options(all);
  return all;
}

struct Inputs {
  explicit Inputs(const Node& node)
      : span(node["span"].input("m")),
        dead(node["dead_load"].input("kN/m")),
        live(node["live_load"].input("kN/m")),
        width(node["width"].input("cm")),
        height(node["height"].input("cm")),
        loss(node["bottom"]["loss"].input()),
        fc(as_strength(node.host(), node["concrete_strength"].input("MPa"))),
        fy(as_strength(node.host(), node["steel_strength"].input("MPa"))),
        unit_weight(node["unit_weight"].input("kN/m^3")),
        cover(node["cover"].input("mm")),
        stirrup(node["stirrup_diameter"].input("mm")),
        skin(node["skin_diameter"].input("mm")),
        aggregate(node["aggregate_size"].input("mm")),
        vibrator(node["vibrator_diameter"].input("mm")),
        count{node["bottom"]["count"].input(), node["top"]["count"].input()},
        diameter{node["bottom"]["diameter"].input("m"),
                 optional(node["top"]["diameter"], "mm").value_or(stirrup)},
        ec(optional(node["concrete_modulus"], "GPa")),
        es(optional(node["steel_modulus"], "GPa")),
        spacing(optional(node["stirrup_spacing"], "cm")),
        deflection_limit(optional(node["deflection_limit"], "mm")),
        spacing_step(node["spacing_step"].number("cm")),
        legs(node["stirrup_legs"].number()),
        named(Names(node)),
        flange(FlangeInputs::read(node)) {}

  static std::optional<Input> optional(const Node& node, const char* unit) {
    return node ? std::optional(node.input(unit)) : std::nullopt;
  }

  Input span, dead, live, width, height, loss, fc, fy, unit_weight;
  Input cover, stirrup, skin, aggregate, vibrator;
  std::array<Input, 2> count, diameter;
  std::optional<Input> ec, es, spacing, deflection_limit;
  double spacing_step, legs;
  concrete::NamedProperties named;
  std::optional<FlangeInputs> flange;
};

}  // namespace prumo::models::rc_beam
