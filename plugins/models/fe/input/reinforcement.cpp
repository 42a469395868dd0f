#include "input/reinforcement.hpp"

#include <functional>

#include "bar_layout.hpp"

namespace prumo::fe {

Reinforcement::Reinforcement(const Node& section, const Node& material, bool beam, Values& values)
    : beam_(beam) {
  const auto inherited = [&](const char* key) {
    const Node shared = material[key];
    return section[key] || !shared ? section[key] : shared;
  };
  diameter_ = values.read_positive(inherited("bar_diameter"), measure::section);
  const Node aggregate = inherited("aggregate_size"), layered = inherited("bar_layers");
  aggregate_ = aggregate ? values.read_positive(aggregate, measure::section)
                         : values.constant(models::usual_aggregate_size);
  layered_ = !layered || layered.flag();
  if (beam) {
    face_steel_ = {values.read_positive(section["bottom_steel"], measure::area),
                   values.read_positive(section["top_steel"], measure::area)};
    return;
  }
  steel_ = values.read_positive(section["steel"], measure::area);
  for (size_t side = 0; side < 2; ++side) {
    const Node count = section[side == 0 ? "bars_along_width" : "bars_along_height"];
    if (!count) continue;
    if (count.integer() < 2 || count.integer() > 50) count.fail("expected 2 to 50 bars");
    bars_per_side_[side] = static_cast<size_t>(count.integer());
  }
}

void Reinforcement::measure(Arena& arena, size_t count) {
  area_ = beam_ ? arena.map(count, std::plus(), face_steel_[0].column(), face_steel_[1].column())
                : steel_.column();
}

void Reinforcement::place(const ModelCall& call, MemberData& member, const Outline& outline) {
  bars_.clear();
  if (beam_) {
    place_in_beam(call, member, outline);
  } else {
    place_in_column(call, member, outline);
  }
}

/// Without a rule from the code, bars stand a diameter apart.
Column Reinforcement::clear_gap(const ModelCall& call, MemberData& member, uint32_t property,
                                Column bar) const {
  const Column before = member.get(PRUMO_BOTTOM_BAR_DIAMETER);
  member.set(PRUMO_BOTTOM_BAR_DIAMETER, bar);
  member.set(PRUMO_AGGREGATE_SIZE, aggregate_.column());
  const Column gap = call.derive(member, property);
  member.set(PRUMO_BOTTOM_BAR_DIAMETER, before);
  if (!gap) return bar;
  return bar.uniform() && aggregate_.column().uniform() ? Column::shared(gap.values) : gap;
}

/// A sample keeps the layers of its design.
Column Reinforcement::bars_per_layer(const ModelCall& call, const Outline& outline, Column gap) {
  if (call.sampled()) return Column::shared(&designed_per_layer_);
  // For a gradient search a further bar comes in over this share of its pitch, once it has room.
  constexpr double transition = 0.05;
  const auto fitting = [relaxed = !call.listed()](double b, double edge, double bar, double clear) {
    const double whole = models::bars_per_layer(b - 2 * edge, bar, clear);
    if (!relaxed || whole <= 2) return whole;
    const double spare = (b - 2 * edge + clear) / (bar + clear) - whole;
    return whole - 1 + concrete::ramp(spare, 0, transition);
  };
  const Column found =
      call.arena().map(call.count(), fitting, outline.width, outline.edge, diameter_.column(), gap);
  designed_per_layer_ = found[0];
  return found;
}

void Reinforcement::place_in_beam(const ModelCall& call, MemberData& member,
                                  const Outline& outline) {
  const auto map = [&](auto function, const auto&... columns) {
    return call.arena().map(call.count(), function, columns...);
  };
  const Column bar = diameter_.column(), none = call.arena().constant(0);
  const Column one_bar = map(concrete::bar_area, bar);
  const Column middle = map([](double b) { return b / 2; }, outline.width);
  inset_ = map([](double edge, double d) { return edge + d / 2; }, outline.edge, bar);
  const Column gap = layered_ ? clear_gap(call, member, PRUMO_BOTTOM_BAR_GAP, bar) : none;
  const Column layer_gap = layered_ ? clear_gap(call, member, PRUMO_BOTTOM_LAYER_GAP, bar) : none;
  const Column fitting = layered_ ? bars_per_layer(call, outline, gap) : none;

  Column all_layers = none;
  for (const uint32_t face : {PRUMO_FACE_BOTTOM, PRUMO_FACE_TOP}) {
    const Column count = map(std::divides(), face_steel_[face].column(), one_bar);
    const Column per_layer =
        layered_ ? fitting : map([](double n) { return std::max(n, 1.0); }, count);
    const Column layers = map(models::layer_count, count, per_layer);
    all_layers = map(std::plus(), all_layers, layers);
    for (size_t k = 0, most = models::layers_in_batch(layers, call.count()); k < most; ++k) {
      const auto layer = static_cast<double>(k);
      const Column bars = map(
          [=](double n, double p) { return models::bars_in_layer(n, p, layer); }, count, per_layer);
      const auto depth = [=](double h, double edge, double d, double between) {
        const double offset = models::layer_offset(edge, d, between, layer);
        return face == PRUMO_FACE_BOTTOM ? h - offset : offset;
      };
      bars_.push_back({face, map(std::multiplies(), bars, one_bar),
                       map(depth, outline.height, outline.edge, bar, layer_gap), middle, bar,
                       bars});
    }
  }
  rows_ = {Row{outline.edge, call.arena().constant(2), bar, gap},
           Row{outline.edge, all_layers, bar, layer_gap}};
  room_ = {map(models::room_for_row, outline.edge, rows_[0].count, bar, gap),
           map(models::room_for_row, outline.edge, all_layers, bar, layer_gap)};
}

/// The steel is shared by the places along the sides. Where a share is more than one bar, it takes
/// the room of a bundle with that area.
void Reinforcement::place_in_column(const ModelCall& call, MemberData& member,
                                    const Outline& outline) {
  Arena& arena = call.arena();
  const auto map = [&](auto function, const auto&... columns) {
    return arena.map(call.count(), function, columns...);
  };
  const size_t last_i = bars_per_side_[0] - 1, last_j = bars_per_side_[1] - 1;
  const auto share = [](size_t part, size_t all) {
    return static_cast<double>(part) / static_cast<double>(all);
  };
  const Column area =
      map(std::multiplies(), area_, arena.constant(share(1, 2 * (last_i + last_j))));
  const auto equivalent = [](double a, double d) {
    return concrete::at_least(std::sqrt(std::max(a, 0.0) * 4 / std::numbers::pi), d);
  };
  const Column bundle = layered_ ? map(equivalent, area, diameter_.column()) : diameter_.column();
  inset_ = map([](double edge, double d) { return edge + d / 2; }, outline.edge, bundle);
  // `along` runs from 0 at the first bar across a side to 1 at the last.
  const auto across = [&](Column side, double along) {
    return map([along](double size, double inset) { return inset + along * (size - 2 * inset); },
               side, inset_);
  };
  for (size_t j = 0; j <= last_j; ++j) {
    const uint32_t face = j == 0        ? PRUMO_FACE_TOP
                          : j == last_j ? PRUMO_FACE_BOTTOM
                                        : PRUMO_FACE_SIDE;
    for (size_t i = 0; i <= last_i; i += face == PRUMO_FACE_SIDE ? last_i : 1) {
      bars_.push_back({face, area, across(outline.height, share(j, last_j)),
                       across(outline.width, share(i, last_i)), diameter_.column(),
                       arena.constant(1)});
    }
  }
  if (!layered_) return;
  const Column gap = clear_gap(call, member, PRUMO_BOTTOM_BAR_GAP, bundle);
  for (size_t side = 0; side < 2; ++side) {
    const Column count = arena.constant(static_cast<double>(bars_per_side_[side]));
    rows_[side] = {outline.edge, count, bundle, gap};
    room_[side] = map(models::room_for_row, outline.edge, count, bundle, gap);
  }
}

}  // namespace prumo::fe
