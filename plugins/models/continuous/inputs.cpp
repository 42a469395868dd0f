#include "continuous/inputs.hpp"

#include <fmt/format.h>

namespace prumo::continuous {
namespace {

using models::read_size;
using models::size_option;

/// The supports are named by letters.
constexpr size_t most_spans = 25;

/// One value for all, or a list with one for each.
std::vector<Node> one_each(const Node& node, size_t count, const char* of_what) {
  if (!node.is_list()) return std::vector(count, node);
  std::vector<Node> items = node.items();
  if (items.size() != count) {
    node.fail(fmt::format("expected one value, or a list of {}: one for each {}", count, of_what));
  }
  return items;
}

std::vector<BarInputs> read_bars(const Node& node, const Node& cross_spacing, size_t count,
                                 bool slab, const char* of_what) {
  const auto diameters = one_each(node["diameter"], count, of_what);
  const auto amounts = one_each(node[slab ? "spacing" : "count"], count, of_what);
  const auto spacings = one_each(cross_spacing, count, of_what);
  std::vector<BarInputs> all;
  for (size_t k = 0; k < count; ++k) {
    const Input amount = read_size(amounts[k], slab ? "cm" : "");
    if (!slab && amount.varies == 0 && amount.value < 2)
      amounts[k].fail("a beam needs 2 bars at least, one in each corner of its stirrups");
    all.push_back({read_size(diameters[k], "mm"), amount,
                   spacings[k] ? std::optional(read_size(spacings[k], "cm")) : std::nullopt});
  }
  return all;
}

}  // namespace

std::vector<Option> Inputs::options(bool slab) {
  std::vector<Option> all{
      Option::data("spans", "between the axes of the supports: one length, or a list").required(),
      Option::data("dead_load", "uniform, without self-weight: one value, or one for each span")
          .required(),
      Option::data("live_load", "uniform: one value, or one for each span").required(),
      Option::flag("patterned", "the live load may be on any of the spans").fallback("true"),
      size_option(slab ? "thickness" : "height", "cm", "of the section").required(),
      Option::data("bottom.diameter", "one value, or one for each span").required(),
      Option::data(slab ? "bottom.spacing" : "bottom.count", "likewise").required(),
      Option::data("top.diameter", "one value, or one for each inner support"),
      Option::data(slab ? "top.spacing" : "top.count", "likewise"),
      size_option("deflection_limit", "mm", "else the code's")};
  if (slab) {
    all.insert(all.end(),
               {size_option("secondary.diameter", "mm", "of the bars across the span").required(),
                size_option("secondary.spacing", "cm", "else the widest that the code allows")});
  } else {
    all.insert(
        all.end(),
        {size_option("width", "cm", "of the web").required(),
         Option::flag("curtail", "cut up to half of the bars short, where the moment allows")
             .fallback("true"),
         size_option("stirrup_diameter", "mm", "of the stirrups").fallback("5 mm"),
         Option::integer("stirrup_legs", "across the web, equally spaced")
             .fallback("2")
             .range(2, 40),
         Option::data("stirrup_spacing.spans", "one value, or one each; else the code's widest"),
         Option::data("stirrup_spacing.supports", "likewise, beside the inner supports"),
         size_option("hanger_diameter", "mm", "of the two top bars of a span").fallback("8 mm"),
         size_option("skin_diameter", "mm", "of the bars on the side faces").fallback("6.3 mm"),
         Option::input("vibrator_diameter", "mm", "must pass between top bars and between stirrups")
             .fallback("25 mm")
             .range(0)});
    models::FlangeInputs::add_options(all);
  }
  models::ConcreteMaterials::add_options(all);
  return all;
}

Inputs::Inputs(const Node& node, bool is_slab)
    : slab(is_slab), materials(node), patterned(node["patterned"].flag()), named(Names(node)) {
  const Node given = node["spans"];
  const std::vector<Node> lengths = given.is_list() ? given.items() : std::vector{given};
  const size_t count = lengths.size();
  if (count == 0 || count > most_spans)
    given.fail(fmt::format("expected 1 to {} spans", most_spans));
  const auto load = [&](const char* key, size_t span) {
    const Node own = one_each(node[key], count, "span")[span];
    const Input input = own.input(slab ? "kPa" : "kN/m");
    if (input.varies == 0 && input.value < 0)
      own.fail("a load acts downwards; give it as positive");
    return input;
  };
  for (size_t k = 0; k < count; ++k)
    spans.push_back({read_size(lengths[k], "m"), load("dead_load", k), load("live_load", k)});

  cross_spacing_node = slab ? node["secondary"]["spacing"] : node["stirrup_spacing"]["spans"];
  bottom = read_bars(node["bottom"], cross_spacing_node, count, slab, "span");
  if (count == 1 && (node["top"]["diameter"] || node["top"][slab ? "spacing" : "count"]))
    node["top"].fail("top bars go over inner supports, and one span has none; remove them");
  top = read_bars(node["top"], slab ? cross_spacing_node : node["stirrup_spacing"]["supports"],
                  count - 1, slab, "inner support");
  height = node[slab ? "thickness" : "height"].input("cm");
  cross_diameter = (slab ? node["secondary"]["diameter"] : node["stirrup_diameter"]).input("mm");
  if (const Node limit = node["deflection_limit"]) deflection_limit = limit.input("mm");
  if (slab) return;
  curtail = node["curtail"].flag();
  legs = node["stirrup_legs"].number();
  width = node["width"].input("cm");
  hanger = node["hanger_diameter"].input("mm");
  skin = node["skin_diameter"].input("mm");
  vibrator = node["vibrator_diameter"].input("mm");
  flange = models::FlangeInputs::read(node);
}

}  // namespace prumo::continuous
