#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <prumo/names.hpp>
#include <vector>

#include "prices.hpp"

namespace prumo::stair {

inline std::vector<Option> stair_options() {
  const auto size = [](const char* name, const char* unit, const char* help) {
    return Option::input(name, unit, help).range(1e-3);
  };
  return {
      size("storey_height", "m", "floor to floor; each of the two flights climbs half").required(),
      size("available_length", "m", "in plan, for a flight and its landing").required(),
      size("width", "m", "of one flight").required(),
      size("riser", "cm", "the height of a step").required(),
      size("tread", "cm", "the going of a step").required(),
      Option::input("risers", "",
                    "steps in a flight; else the fewest that comfort.max_riser allows")
          .range(1),
      size("waist", "cm", "the slab's thickness, on the slope and in the landing").required(),
      size("cover", "mm", "to the main bars").required(),
      Option::input("dead_load", "kPa", "finishes, in plan; self-weight is added").required(),
      Option::input("live_load", "kPa", "in plan").required(),
      Option::input("unit_weight", "kN/m^3", "of the concrete").fallback("25 kN/m^3").range(0),
      size("concrete_strength", "MPa", "characteristic in a design").required(),
      size("steel_strength", "MPa", "yield strength of the bars").required(),
      size("main.diameter", "mm", "of the bars along the flight").required(),
      Option::input("main.count", "", "in a flight; else the fewest that the code allows").range(1),
      Option::input("main.loss", "", "the share of their area lost to corrosion")
          .fallback("0")
          .range(0, 1),
      size("secondary.diameter", "mm", "of the bars across the flight").required(),
      size("secondary.spacing", "cm", "at most; else the widest that the code allows"),
      size("deflection_limit", "mm", "else the code's"),
      size("comfort.max_riser", "cm", "the highest step").fallback("18 cm"),
      size("comfort.min_tread", "cm", "the shortest going").fallback("28 cm"),
      size("comfort.min_stride", "cm", "least two risers plus a tread").fallback("63 cm"),
      size("comfort.max_stride", "cm", "greatest two risers plus a tread").fallback("64 cm"),
      size("comfort.min_landing", "cm", "the landing must have room for this").fallback("80 cm"),
      size("comfort.max_landing", "cm", "it takes the room left, up to this").fallback("100 cm"),
      size("comfort.rise_tolerance", "mm", "how far a flight may pass half the storey")
          .fallback("5 mm"),
      Option::data("prices.concrete", "per m3: a number, or a table by_strength").required(),
      Option::data("prices.steel", "per kg: a number, or a table by_diameter").required(),
      Option::number("prices.formwork", "", "per m2 of soffit, risers and sides")
          .fallback("0")
          .range(0),
      Option::data("carbon", "kg of CO2e, by the same keys and units; gives `carbon`")};
}

inline std::optional<Input> optional_input(const Node& node, const char* unit) {
  return node ? std::optional(node.input(unit)) : std::nullopt;
}

struct Inputs {
  explicit Inputs(const Node& options) : node(options) {}

  Node node;
  Input storey_height = node["storey_height"].input("m");
  Input available_length = node["available_length"].input("m");
  Input width = node["width"].input("m");
  Input riser = node["riser"].input("cm");
  Input tread = node["tread"].input("cm");
  std::optional<Input> risers = optional_input(node["risers"], "");
  Input waist = node["waist"].input("cm");
  Input cover = node["cover"].input("mm");
  Input dead_load = node["dead_load"].input("kPa");
  Input live_load = node["live_load"].input("kPa");
  Input unit_weight = node["unit_weight"].input("kN/m^3");
  Input concrete_strength = as_strength(node.host(), node["concrete_strength"].input("MPa"));
  Input steel_strength = as_strength(node.host(), node["steel_strength"].input("MPa"));

  Node main_count_node = node["main"]["count"];
  Input main_diameter = node["main"]["diameter"].input("mm");
  std::optional<Input> main_count = optional_input(main_count_node, "");
  Input main_loss = node["main"]["loss"].input();
  Node secondary_spacing_node = node["secondary"]["spacing"];
  Input secondary_diameter = node["secondary"]["diameter"].input("mm");
  std::optional<Input> secondary_spacing = optional_input(secondary_spacing_node, "cm");

  std::optional<Input> deflection_limit = optional_input(node["deflection_limit"], "mm");

  Input max_riser = node["comfort"]["max_riser"].input("cm");
  Input min_tread = node["comfort"]["min_tread"].input("cm");
  Input min_stride = node["comfort"]["min_stride"].input("cm");
  Input max_stride = node["comfort"]["max_stride"].input("cm");
  Input min_landing = node["comfort"]["min_landing"].input("cm");
  Input max_landing = node["comfort"]["max_landing"].input("cm");
  Input rise_tolerance = node["comfort"]["rise_tolerance"].input("mm");

  models::PriceList concrete_price = models::PriceList::concrete(node["prices"]["concrete"]);
  models::PriceList steel_price = models::PriceList::steel(node["prices"]["steel"]);
  double formwork_price = node["prices"]["formwork"].number();
  Node carbon_table = models::prices_in(node, models::carbon);
  std::optional<models::Prices> carbon =
      carbon_table ? std::optional(models::Prices(carbon_table, models::carbon)) : std::nullopt;
};

}  // namespace prumo::stair
