#pragma once

#include <prumo/ext/beam_bounds.h>

#include <array>
#include <bit>
#include <prumo/model.hpp>

#include "bar_layout.hpp"
#include "inputs.hpp"

namespace prumo::models::rc_beam {

/// All the beams within ranges of the inputs, as prumo/ext/beam_bounds.h describes them to a code.
/// Each rule of the layout is monotone, so each end of a range comes from ends of the inputs.
class BeamBox {
 public:
  BeamBox(const Inputs& inputs, MemberData& member) : in_(inputs), member_(member) {
    properties_.fill({not_a_number, not_a_number});
  }

  /// False if nothing can be said: of a flanged beam, or where a size may be absurd.
  bool describe(const prumo_beam_bounds_call& call) {
    call_ = &call;
    if (in_.flange) return false;
    if (box_.size == 0)
      box_ = {sizeof box_, member_.info(),  properties_.size(), properties_.data(), {},
              {},          effects_.size(), effects_.data()};
    bool sensible = true;
    const auto take = [&](const Input& input) {
      sensible = sensible && range(input).lower >= 0 && range(input).upper < infinity;
      return range(input);
    };
    const auto give = [&](uint32_t property, const Input& input) {
      properties_[property] = take(input);
    };
    give(PRUMO_LENGTH, in_.span);
    give(PRUMO_WIDTH, in_.width);
    give(PRUMO_HEIGHT, in_.height);
    give(PRUMO_CONCRETE_STRENGTH, in_.fc);
    give(PRUMO_YIELD_STRENGTH, in_.fy);
    give(PRUMO_COVER, in_.cover);
    give(PRUMO_AGGREGATE_SIZE, in_.aggregate);
    give(PRUMO_STIRRUP_DIAMETER, in_.stirrup);
    give(PRUMO_BOTTOM_BAR_DIAMETER, in_.diameter[bottom]);
    give(PRUMO_TOP_BAR_DIAMETER, in_.diameter[top]);
    if (in_.ec) give(PRUMO_ELASTIC_MODULUS, *in_.ec);
    if (in_.es) give(PRUMO_REBAR_MODULUS, *in_.es);
    if (in_.deflection_limit) give(PRUMO_DISPLACEMENT_LIMIT, *in_.deflection_limit);
    for (const Input* input : {&in_.count[bottom], &in_.count[top], &in_.unit_weight, &in_.skin,
                               &in_.vibrator, &in_.loss})
      take(*input);
    edge_ = {range(in_.cover).lower + range(in_.stirrup).lower,
             range(in_.cover).upper + range(in_.stirrup).upper};
    if (!sensible || !place_bars(bottom, box_.bottom) || !place_bars(top, box_.top)) return false;
    box_.bottom.area.lower *= at_least(1 - range(in_.loss).upper, 0);
    box_.bottom.area.upper *= at_least(1 - range(in_.loss).lower, 0);
    find_effects();
    return true;
  }

  bool fails_its_code() const {
    uint32_t fails = 0;
    detail::proceed(call_->judge(call_->context, member_.index(), &box_, &fails));
    return fails != 0;
  }

  /// The least width that the first two bars of a face need.
  double least_room(size_t face) const {
    return room_for_row(edge_.lower, std::min(range(in_.count[face]).lower, 2.0),
                        range(in_.diameter[face]).lower, gaps_[face].lower);
  }

  double least_stirrup_count() const {
    const double spacing = widest_spacing(), span = range(in_.span).lower;
    const double count = span / at_least(spacing, 1e-6);
    return in_.spacing_step > 0 ? at_least(std::ceil(count - slack), 0) : count;
  }

  double least_skin_count() const {
    Interval area{};
    if (!derive(PRUMO_SKIN_STEEL, area) || !(area.lower > 0)) return 0;
    return at_least(std::ceil(area.lower / bar_area(range(in_.skin).upper) - 2 * slack), 0);
  }

 private:
  const Interval& range(const Input& input) const { return call_->inputs[input.index]; }

  bool derive(uint32_t property, Interval& found) const {
    const prumo_status status = call_->derive(call_->context, &box_, property, &found);
    if (status != PRUMO_UNSUPPORTED) detail::proceed(status);
    return status == PRUMO_OK;
  }

  double widest_spacing() const {
    if (in_.spacing) return range(*in_.spacing).upper;
    Interval area{}, greatest{};
    if (!derive(PRUMO_STIRRUP_AREA, area) || !derive(PRUMO_STIRRUP_SPACING, greatest) ||
        !(area.lower > 0))
      return infinity;
    const double allowed =
        std::min(in_.legs * bar_area(range(in_.stirrup).upper) / area.lower, greatest.upper);
    return round_spacing(at_least(allowed * (1 + slack), 1e-6), in_.spacing_step);
  }

  /// The mean number of the layer that a bar is in. It grows with the bars, and falls as a layer
  /// takes more of them.
  static double mean_layer(double bars, double per_layer) {
    if (bars <= per_layer) return 0;
    const double full = std::floor(bars / per_layer);
    return full * (1 - per_layer * (full + 1) / (2 * bars));
  }

  bool place_bars(size_t face, prumo_face_box& bars) {
    Interval& gap = gaps_[face];
    Interval layer_gap{};
    if (!derive(face == bottom ? PRUMO_BOTTOM_BAR_GAP : PRUMO_TOP_BAR_GAP, gap) ||
        !derive(face == bottom ? PRUMO_BOTTOM_LAYER_GAP : PRUMO_TOP_LAYER_GAP, layer_gap))
      return false;
    if (face == top) {
      gap = {at_least(gap.lower, vibrator_gap(range(in_.vibrator).lower)),
             at_least(gap.upper, vibrator_gap(range(in_.vibrator).upper))};
    }
    const Interval count = range(in_.count[face]), diameter = range(in_.diameter[face]);
    const auto place = [&](double Interval::*end, double Interval::*other) {
      const double per_layer =
          bars_per_layer(range(in_.width).*other - 2 * edge_.*end, diameter.*end, gap.*end);
      const double layers = layer_count(count.*end, per_layer);
      const auto offset = [&](double layer) {
        return layer_offset(edge_.*end, diameter.*end, layer_gap.*end, layer);
      };
      bars.area.*end = count.*end * bar_area(diameter.*end);
      bars.outermost.*end = offset(0);
      bars.centroid.*end = offset(mean_layer(count.*end, per_layer));
      bars.innermost.*end = offset(at_least(layers - 1, 0));
      return layers;
    };
    place(&Interval::lower, &Interval::upper);
    return place(&Interval::upper, &Interval::lower) <= most_layers && diameter.lower > 0 &&
           gap.lower >= 0 && layer_gap.lower >= 0;
  }

  void find_effects() {
    const auto dead = [&](double Interval::*end) {
      return range(in_.dead).*end +
             range(in_.unit_weight).*end * range(in_.width).*end * range(in_.height).*end;
    };
    const std::array loads{Interval{dead(&Interval::lower), dead(&Interval::upper)},
                           range(in_.live)};
    std::array<double, kinds> least{};
    for (const Combination& c : std::span(call_->combinations, call_->combination_count)) {
      double load = 0;
      for (size_t k = 0; k < loads.size(); ++k)
        load += c.factors[k] * (c.factors[k] > 0 ? loads[k].lower : loads[k].upper);
      const auto kind = static_cast<size_t>(std::countr_zero(c.kind));
      if (kind < kinds && load > least[kind]) least[kind] = load;
    }
    const double span = range(in_.span).lower;
    for (size_t k = 0; k < kinds; ++k) {
      const double shear = least[k] * span / 2, moment = shear * span / 4;
      effects_[k] = {moment, shear, 5.0 / 48 * moment * span * span};
    }
  }

  static constexpr size_t kinds = 5;

  const Inputs& in_;
  MemberData& member_;
  const prumo_beam_bounds_call* call_ = nullptr;
  std::array<Interval, PRUMO_PROPERTY_COUNT> properties_{};
  std::array<prumo_least_effects, kinds> effects_{};
  prumo_beam_box box_{};
  Interval edge_{};
  std::array<Interval, 2> gaps_{};
};

}  // namespace prumo::models::rc_beam
