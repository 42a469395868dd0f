#pragma once

#include <algorithm>
#include <prumo/model.hpp>
#include <prumo/names.hpp>
#include <vector>

#include "bar_layout.hpp"
#include "detail.hpp"

/// The inputs and the choices that models with real bars share.
namespace prumo::models {

inline Option size_option(const char* name, const char* unit, const char* help) {
  return Option::input(name, unit, help).range(1e-4);
}

/// A size from a table that the model reads itself.
inline Input read_size(const Node& node, const char* unit) {
  const Input input = node.input(unit);
  if (input.varies == 0 && !(input.value > 0)) node.fail("expected a value above 0");
  return input;
}

class ConcreteMaterials {
 public:
  static void add_options(std::vector<Option>& options) {
    options.insert(
        options.end(),
        {Option::input("concrete_strength", "MPa", "in compression").range(1e3).required(),
         Option::input("steel_strength", "MPa", "at yield, of all bars").range(1e3).required(),
         Option::input("unit_weight", "kN/m^3", "for self-weight").fallback("25 kN/m^3").range(0),
         Option::input("cover", "mm", "clear, to the outermost steel").range(0).required(),
         Option::input("aggregate_size", "mm", "the largest").fallback("19 mm").range(0),
         Option::number("spacing_step", "cm",
                        "a spacing that the code chooses is rounded down to this")
             .fallback("1 cm")
             .range(0),
         Option::data("prices", "concrete per m3, steel per kg and formwork per m2; gives `cost`"),
         Option::data("carbon", "kg of CO2e, by the same keys and units; gives `carbon`")});
  }

  explicit ConcreteMaterials(const Node& node)
      : fc(as_strength(node.host(), node["concrete_strength"].input("MPa"))),
        fy(as_strength(node.host(), node["steel_strength"].input("MPa"))),
        unit_weight(node["unit_weight"].input("kN/m^3")),
        cover(node["cover"].input("mm")),
        aggregate(node["aggregate_size"].input("mm")),
        spacing_step(node["spacing_step"].number("cm")) {}

  static std::vector<uint32_t> properties() {
    return {PRUMO_CONCRETE_STRENGTH, PRUMO_CONCRETE_CLASS, PRUMO_YIELD_STRENGTH, PRUMO_COVER,
            PRUMO_AGGREGATE_SIZE};
  }
  void fill(const ModelCall& call, MemberData& member) {
    if (!call.sampled()) grade_.choose(call[fc]);
    member.set(PRUMO_CONCRETE_STRENGTH, call[fc]);
    member.set(PRUMO_CONCRETE_CLASS, grade_.in(call));
    member.set(PRUMO_YIELD_STRENGTH, call[fy]);
    member.set(PRUMO_COVER, call[cover]);
    member.set(PRUMO_AGGREGATE_SIZE, call[aggregate]);
  }

  Input fc, fy, unit_weight, cover, aggregate;
  double spacing_step;

 private:
  Detail grade_;
};

/// The widest spacing at which `bars` bars of a diameter give the area per length that the code
/// asks for, within its greatest spacing or else `longest`. It tests false without such a rule.
inline Column widest_spacing(const ModelCall& call, MemberData& member, uint32_t area_rule,
                             uint32_t spacing_rule, double bars, Column diameter, Column longest,
                             double step) {
  const Column area = call.derive(member, area_rule);
  if (!area) return {};
  const Column greatest = call.derive(member, spacing_rule);
  const auto widest = [=](double bar, double needed, double most) {
    return round_spacing(at_least(std::min(bars * bar_area(bar) / at_least(needed, 0), most), 1e-6),
                         step);
  };
  return call.arena().map(call.count(), widest, diameter, area, greatest ? greatest : longest);
}

/// How many bars at a spacing cover a length.
inline double bars_along(double length, double spacing, bool whole) {
  const double count = length / at_least(spacing, 1e-6);
  return whole ? std::ceil(count - slack) : count;
}

/// A closed stirrup ends in two hooks, each taken as ten diameters long.
inline double stirrup_hooks(double diameter) { return 20 * diameter; }

}  // namespace prumo::models
