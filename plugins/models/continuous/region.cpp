#include "continuous/region.hpp"

#include <functional>

namespace prumo::continuous {
namespace {

using namespace models;

constexpr double strip_width = 1;
constexpr double hanger_count = 2;

template <class Function, class... Columns>
Column each(const ModelCall& call, Function function, const Columns&... columns) {
  return call.arena().map(call.count(), function, columns...);
}

MemberData& declare_member(const Inputs& in, size_t index, bool support, Structure& structure) {
  std::vector<uint32_t> properties = ConcreteMaterials::properties();
  properties.insert(properties.end(),
                    {PRUMO_LENGTH, PRUMO_WIDTH, PRUMO_HEIGHT, PRUMO_BOTTOM_BAR_DIAMETER,
                     PRUMO_TOP_BAR_DIAMETER, in.named.continuous_ends});
  if (in.slab) {
    properties.insert(properties.end(),
                      {PRUMO_BAR_SPACING, PRUMO_SECONDARY_STEEL, PRUMO_SECONDARY_SPACING});
  } else {
    properties.insert(properties.end(),
                      {PRUMO_STIRRUP_DIAMETER, PRUMO_STIRRUP_SPACING, PRUMO_STIRRUP_AREA,
                       in.named.anchored_steel, in.named.stirrup_legs});
  }
  if (in.flange) in.flange->list(properties);
  if (!support) properties.push_back(PRUMO_ANALYSIS_STIFFNESS);
  if (!support && in.deflection_limit) properties.push_back(PRUMO_DISPLACEMENT_LIMIT);
  // A span's hogging is its supports' to resist, so to the code it is a simple span.
  const uint32_t flags = concrete::curtailed | PRUMO_MEMBER_PLANE |
                         (support ? concrete::over_support : uint32_t{PRUMO_MEMBER_SIMPLE_SPAN});
  return structure.add_member(support_name(index) + (support ? "" : support_name(index + 1)),
                              in.slab ? PRUMO_CONCRETE_SLAB : PRUMO_CONCRETE_BEAM, properties,
                              support ? "supports" : "spans", flags);
}

}  // namespace

Region::Region(Inputs& inputs, size_t index, bool support, Structure& structure)
    : in_(inputs),
      index_(index),
      support_(support),
      bars_(support ? inputs.top[index - 1] : inputs.bottom[index]),
      member_(declare_member(inputs, index, support, structure)),
      continuous_ends_((index > 0 ? 1 : 0) + (support || index + 1 < inputs.spans.size() ? 1 : 0)) {
  const auto output = [&](const std::string& what, uint32_t combinations = 0) {
    return structure.add_output(what + "." + name(), "cm", PRUMO_OUTPUT_DETAIL, combinations);
  };
  depth_output_ = output("effective_depth");
  spacing_output_ = output(in_.slab ? "secondary_spacing" : "stirrup_spacing");
  if (in_.flange && !support) width_output_ = output("effective_width");
  bars_fit_ = structure.add_check("bars_fit", name(), "cm");
  layers_fit_ = structure.add_check("layers_fit", name(), "cm");
  if (!in_.slab) vibrator_fits_ = structure.add_check("vibrator_fits", name(), "cm");
}

void Region::describe(const ModelCall& call) {
  for (const uint32_t of_last_batch :
       {uint32_t{PRUMO_SECONDARY_STEEL}, uint32_t{PRUMO_SECONDARY_SPACING},
        uint32_t{PRUMO_BAR_SPACING}, in_.named.anchored_steel}) {
    member_.set(of_last_batch, {});
  }
  in_.materials.fill(call, member_);
  const Column own = call[in_.spans[index_].length];
  const auto mean = [](double a, double b) { return (a + b) / 2; };
  member_.set(PRUMO_LENGTH,
              support_ ? each(call, mean, call[in_.spans[index_ - 1].length], own) : own);
  member_.set(PRUMO_WIDTH, in_.slab ? Column::shared(&strip_width) : call[in_.width]);
  member_.set(PRUMO_HEIGHT, call[in_.height]);
  member_.set(in_.named.continuous_ends, Column::shared(&continuous_ends_));
  diameter = call[bars_.diameter];
  member_.set(PRUMO_BOTTOM_BAR_DIAMETER, diameter);
  member_.set(PRUMO_TOP_BAR_DIAMETER, support_ || in_.slab ? diameter : call[in_.hanger]);
  if (in_.flange) in_.flange->fill(call, member_);
  if (!support_) member_.set(PRUMO_ANALYSIS_STIFFNESS, call.arena().constant(1));
  if (!support_ && in_.deflection_limit)
    member_.set(PRUMO_DISPLACEMENT_LIMIT, call[*in_.deflection_limit]);
  member_.bars.clear();
  if (in_.slab) {
    place_in_slab(call);
  } else {
    place_in_beam(call);
  }
}

/// Without a rule from the code, bars stand a diameter apart.
Column Region::gap(const ModelCall& call, uint32_t property) {
  const Column rule = call.derive(member_, property);
  return rule ? rule : diameter;
}

Column Region::depth_below_top(const ModelCall& call, Column offset) const {
  return support_ ? offset : each(call, std::minus(), call[in_.height], offset);
}

void Region::place_in_slab(const ModelCall& call) {
  const Column spacing = call[bars_.amount], cover = call[in_.materials.cover];
  if (!call.sampled()) gap_.choose(gap(call, PRUMO_BOTTOM_BAR_GAP));
  count = each(
      call, [](double s) { return strip_width / at_least(s, concrete::least_size); }, spacing);
  const Column offset = each(
      call, [](double c, double bar) { return c + bar / 2; }, cover, diameter);
  const Column area = each(
      call, [](double n, double bar) { return n * bar_area(bar); }, count, diameter);
  member_.bars.push_back({support_ ? PRUMO_FACE_TOP : PRUMO_FACE_BOTTOM, area,
                          depth_below_top(call, offset), Column(), diameter, count});
  member_.set(PRUMO_BAR_SPACING, spacing);
  call.set(depth_output_, each(call, std::minus(), call[in_.height], offset));
  call.set(bars_fit_.demand, each(call, std::plus(), diameter, gap_.in(call)));
  call.set(bars_fit_.capacity, spacing);
  // Over a support the bottom mat passes under the top one.
  const auto mats = [number = support_ ? 2 : 1](double c, double main, double secondary) {
    return 2 * c + number * (main + secondary);
  };
  call.set(layers_fit_.demand, each(call, mats, cover, diameter, call[in_.cross_diameter]));
  call.set(layers_fit_.capacity, call[in_.height]);
}

void Region::place_in_beam(const ModelCall& call) {
  const Column stirrup = call[in_.cross_diameter], height = call[in_.height];
  const Column edge = each(call, std::plus(), call[in_.materials.cover], stirrup);
  count = call[bars_.amount];
  member_.set(PRUMO_STIRRUP_DIAMETER, stirrup);
  member_.set(in_.named.stirrup_legs, Column::shared(&in_.legs));
  if (!call.sampled()) {
    Column clear = gap(call, support_ ? PRUMO_TOP_BAR_GAP : PRUMO_BOTTOM_BAR_GAP);
    const auto with_vibrator = [](double least, double v) {
      return at_least(least, vibrator_gap(v));
    };
    if (support_) clear = each(call, with_vibrator, clear, call[in_.vibrator]);
    gap_.choose(clear);
    layer_gap_.choose(gap(call, support_ ? PRUMO_TOP_LAYER_GAP : PRUMO_BOTTOM_LAYER_GAP));
    const auto fitting = [](double b, double e, double bar, double between) {
      return bars_per_layer(b - 2 * e, bar, between);
    };
    per_layer_.choose(each(call, fitting, call[in_.width], edge, diameter, clear));
  }
  const Column per_layer = per_layer_.in(call), layer_gap = layer_gap_.in(call);
  const Column layers = each(call, layer_count, count, per_layer);
  const auto area = [](double n, double bar) { return n * bar_area(bar); };
  Column depth = height;
  for (size_t k = 0, most = layers_in_batch(layers, call.count()); k < most; ++k) {
    const auto layer = static_cast<double>(k);
    const Column bars = each(
        call, [=](double n, double p) { return bars_in_layer(n, p, layer); }, count, per_layer);
    const Column offset =
        each(call, layer_offset, edge, diameter, layer_gap, call.arena().constant(layer));
    member_.bars.push_back({support_ ? PRUMO_FACE_TOP : PRUMO_FACE_BOTTOM,
                            each(call, area, bars, diameter), depth_below_top(call, offset),
                            Column(), diameter, bars});
    depth = each(
        call, [](double d, double n, double all, double o) { return d - n / all * o; }, depth, bars,
        count, offset);
  }
  call.set(depth_output_, depth);
  if (!support_) {
    const Column hanger = call[in_.hanger], two = Column::shared(&hanger_count);
    const Column offset = each(
        call, [](double e, double bar) { return e + bar / 2; }, edge, hanger);
    member_.bars.push_back(
        {PRUMO_FACE_TOP, each(call, area, two, hanger), offset, Column(), hanger, two});
  }
  call.set(bars_fit_.demand,
           each(call, room_for_row, edge, call.arena().constant(2), diameter, gap_.in(call)));
  call.set(bars_fit_.capacity, call[in_.width]);
  // The bars of each face keep to their own half of the height.
  const auto stack = [](double e, double n, double bar, double between) {
    return e + row_length(n, bar, between) + between / 2;
  };
  call.set(layers_fit_.demand, each(call, stack, edge, layers, diameter, layer_gap));
  call.set(layers_fit_.capacity, each(
                                     call, [](double h) { return h / 2; }, height));
}

void Region::choose(const ModelCall& call) {
  shift = call.derive(member_, in_.named.shift_length);
  anchorage = call.derive(member_, in_.named.straight_anchorage);
  hooked_anchorage = call.derive(member_, PRUMO_ANCHORAGE_LENGTH);
  const Column least = in_.curtail ? call.derive(member_, in_.named.least_tension_steel) : Column();
  // Half of the bars run on, and no fewer than the corner bars and the minimum steel.
  const auto running_on = [](double n, double bar, double minimum) {
    return std::min(n, std::max(std::ceil(std::max(n / 2, minimum / bar_area(bar)) - slack), 2.0));
  };
  through_.choose(least && shift && anchorage ? each(call, running_on, count, diameter, least)
                                              : count);
  const Column skin = in_.slab || support_ ? Column() : call.derive(member_, PRUMO_SKIN_STEEL);
  const auto enough = [](double area, double bar) {
    return 2 * std::ceil(area / bar_area(bar) - slack);
  };
  skin_count = skin ? each(call, enough, skin, call[in_.skin]) : call.arena().constant(0);
}

void Region::detail(const ModelCall& call) {
  if (!call.sampled()) choose(call);
  through = through_.in(call);
  if (!in_.slab) {
    member_.set(
        in_.named.anchored_steel,
        each(
            call, [](double n, double bar) { return n * bar_area(bar); }, through, diameter));
  }
  const Column cross = call[in_.cross_diameter];
  const uint32_t area_rule = in_.slab ? PRUMO_SECONDARY_STEEL : PRUMO_STIRRUP_AREA;
  const uint32_t spacing_rule = in_.slab ? PRUMO_SECONDARY_SPACING : PRUMO_STIRRUP_SPACING;
  const double legs = in_.slab ? 1 : in_.legs;
  if (!bars_.cross_spacing && !call.sampled()) {
    const Column widest = widest_spacing(call, member_, area_rule, spacing_rule, legs, cross,
                                         member_.get(PRUMO_LENGTH), in_.materials.spacing_step);
    if (!widest) {
      in_.cross_spacing_node.fail(
          std::string("no code sizes these bars; name one in [code] that does, or give ") +
          (in_.slab ? "secondary.spacing" : "stirrup_spacing.spans and .supports"));
    }
    cross_spacing_.choose(widest);
  }
  cross_spacing = bars_.cross_spacing ? call[*bars_.cross_spacing] : cross_spacing_.in(call);
  member_.set(spacing_rule, cross_spacing);
  const auto per_length = [=](double bar, double s) {
    return legs * bar_area(bar) / at_least(s, 1e-6);
  };
  member_.set(area_rule, each(call, per_length, cross, cross_spacing));
  call.set(spacing_output_, cross_spacing);
  if (in_.slab) return;
  call.set(vibrator_fits_.demand, each(call, vibrator_gap, call[in_.vibrator]));
  call.set(vibrator_fits_.capacity, cross_spacing);
  if (width_output_ && call.wants(*width_output_)) {
    const Column effective = call.derive(member_, in_.named.effective_width);
    call.set(*width_output_, effective ? effective : call[in_.width]);
  }
}

}  // namespace prumo::continuous
