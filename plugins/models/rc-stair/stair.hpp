#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <prumo/concrete/section.hpp>
#include <prumo/model.hpp>
#include <vector>

#include "flight.hpp"
#include "inputs.hpp"

namespace prumo::stair {

using concrete::bar_area;

inline constexpr double flights = 2;

inline double round_up(double count) { return std::max(std::ceil(count - 1e-9), 1.0); }
/// Keeps an absurd size just above zero, where the checks fail. NaN stays NaN.
inline double positive(double size) { return std::max(size, 1e-4); }

/// What the nominal design settles, and its samples keep.
struct Detailing {
  double risers = 0;
  double concrete_class = 0;
  double main_count = 0;
  double secondary_count = 0;
  double anchorage = 0;
  double concrete_price = 0, main_price = 0, secondary_price = 0;
};

/// Lays out, analyses and reinforces the stairs of a batch, and hands the code their slab.
class Stair {
 public:
  Stair(const Inputs& inputs, Structure& structure)
      : in_(inputs),
        dead_case_(structure.add_load_case("dead", PRUMO_DEAD)),
        live_case_(structure.add_load_case("live", PRUMO_LIVE)),
        slab_(structure.add_member("flight", PRUMO_CONCRETE_SLAB, supplied(inputs), "",
                                   PRUMO_MEMBER_SIMPLE_SPAN)) {}

  void evaluate(const ModelCall& call) {
    if (!call.sampled()) details_.assign(call.count(), {});
    lay_out(call);
    analyse(call);
    describe_slab(call);
    if (!call.sampled()) size_main_bars(call);
    place_main_bars(call);
    if (!call.sampled()) size_secondary_bars(call);
    place_secondary_bars(call);
  }

  /// `function(shape, detailing, point)` over the batch.
  template <class Function>
  Column each(const ModelCall& call, Function function) const {
    double* values = call.arena().take(call.count());
    for (size_t i = 0; i < call.count(); ++i) values[i] = function(shapes_[i], detail(call, i), i);
    return values;
  }

  const MemberData& slab() const { return slab_; }
  const Shape& first_shape() const { return shapes_.front(); }
  const Detailing& first_detailing() const { return details_.front(); }

  /// The largest under the characteristic combinations.
  double service_moment(const ModelCall& call, size_t i) const {
    double largest = -infinity;
    for (size_t c = 0; c < call.combinations().size(); ++c) {
      if (call.combinations()[c].kind != PRUMO_CHARACTERISTIC) continue;
      largest =
          std::max(slab_.effects[PRUMO_MOMENT][(c * stations + 1) * call.count() + i], largest);
    }
    return largest;
  }

 private:
  static std::vector<uint32_t> supplied(const Inputs& inputs) {
    std::vector<uint32_t> properties{PRUMO_WIDTH,
                                     PRUMO_HEIGHT,
                                     PRUMO_LENGTH,
                                     PRUMO_COVER,
                                     PRUMO_CONCRETE_STRENGTH,
                                     PRUMO_CONCRETE_CLASS,
                                     PRUMO_YIELD_STRENGTH,
                                     PRUMO_BOTTOM_BAR_DIAMETER,
                                     PRUMO_ANALYSIS_STIFFNESS,
                                     PRUMO_BAR_SPACING,
                                     PRUMO_SECONDARY_STEEL,
                                     PRUMO_SECONDARY_SPACING};
    if (inputs.deflection_limit) properties.push_back(PRUMO_DISPLACEMENT_LIMIT);
    return properties;
  }

  static constexpr size_t stations = 3;  ///< the foot, the peaks of moment and deflection, the head

  const Detailing& detail(const ModelCall& call, size_t i) const {
    return details_[call.sampled() ? 0 : i];
  }

  void lay_out(const ModelCall& call) {
    shapes_.resize(call.count());
    for (size_t i = 0; i < call.count(); ++i) {
      const auto at = [&](const Input& input) { return positive(call[input][i]); };
      if (!call.sampled()) {
        details_[i].concrete_class = call[in_.concrete_strength][i];
        details_[i].risers = in_.risers
                                 ? at(*in_.risers)
                                 : round_up(at(in_.storey_height) / flights / at(in_.max_riser));
      }
      Shape& shape = shapes_[i];
      shape = {detail(call, i).risers, at(in_.riser), at(in_.tread), at(in_.waist), 0,
               at(in_.width)};
      const double room = std::min(at(in_.available_length) - shape.run(), at(in_.max_landing));
      shape.landing = std::max(room, at(in_.min_landing));
    }
  }

  void analyse(const ModelCall& call) {
    const size_t count = call.count(), size = call.combinations().size() * stations * count;
    const auto zeroed = [&](uint32_t effect) {
      double* values = call.arena().take(size);
      slab_.effects[effect] = std::fill_n(values, size, 0.0) - size;
      return values;
    };
    double* shear = zeroed(PRUMO_SHEAR);
    double* moment = zeroed(PRUMO_MOMENT);
    double* deflection = zeroed(PRUMO_DEFLECTION);
    slab_.station_count = stations;
    const Column weight = call[in_.unit_weight], dead = call[in_.dead_load];
    const Column live = call[in_.live_load];
    size_t first = 0;
    for (const Combination& combination : call.combinations()) {
      const double dead_factor = combination.factors[dead_case_];
      const double live_factor = combination.factors[live_case_];
      for (size_t i = 0; i < count; ++i) {
        const Shape& shape = shapes_[i];
        const auto load = [&](double thickness) {
          return shape.width *
                 (dead_factor * (weight[i] * thickness + dead[i]) + live_factor * live[i]);
        };
        const Response response =
            respond({shape.run(), load(shape.mean_thickness()), shape.stretch()},
                    {shape.landing, load(shape.waist)});
        shear[first + i] = response.foot_reaction;
        shear[first + 2 * count + i] = -response.head_reaction;
        moment[first + count + i] = response.moment;
        deflection[first + count + i] = response.deflection;
      }
      first += stations * count;
    }
  }

  void describe_slab(const ModelCall& call) {
    slab_.bars.clear();
    for (const uint32_t of_last_batch :
         {PRUMO_MAIN_STEEL, PRUMO_ANCHORAGE_LENGTH, PRUMO_BAR_SPACING, PRUMO_SECONDARY_STEEL,
          PRUMO_SECONDARY_SPACING}) {
      slab_.set(of_last_batch, {});
    }
    slab_.set(PRUMO_WIDTH, each(call, [](auto& shape, auto&, size_t) { return shape.width; }));
    slab_.set(PRUMO_HEIGHT, each(call, [](auto& shape, auto&, size_t) { return shape.waist; }));
    slab_.set(PRUMO_LENGTH, each(call, [](auto& shape, auto&, size_t) { return shape.span(); }));
    slab_.set(PRUMO_COVER, call[in_.cover]);
    if (in_.deflection_limit) slab_.set(PRUMO_DISPLACEMENT_LIMIT, call[*in_.deflection_limit]);
    slab_.set(PRUMO_CONCRETE_STRENGTH, call[in_.concrete_strength]);
    slab_.set(PRUMO_CONCRETE_CLASS, call.sampled()
                                        ? Column::shared(&details_.front().concrete_class)
                                        : call[in_.concrete_strength]);
    slab_.set(PRUMO_YIELD_STRENGTH, call[in_.steel_strength]);
    slab_.set(PRUMO_BOTTOM_BAR_DIAMETER, call[in_.main_diameter]);
    slab_.set(PRUMO_ANALYSIS_STIFFNESS, call.arena().constant(1));
  }

  /// A rule of the code's, without which the study must give `instead`.
  Column rule(const ModelCall& call, uint32_t property, const Node& instead, const char* key) {
    const Column column = call.derive(slab_, property);
    if (!column) {
      instead.fail(
          fmt::format("no concrete code sizes the bars; name one in [code], or give {}", key));
    }
    return column;
  }

  void size_main_bars(const ModelCall& call) {
    const Column anchorage = call.derive(slab_, PRUMO_ANCHORAGE_LENGTH);
    for (size_t i = 0; i < call.count(); ++i) {
      details_[i].anchorage = anchorage ? anchorage[i] : 0;
      if (in_.main_count) details_[i].main_count = positive(call[*in_.main_count][i]);
    }
    if (in_.main_count) return;
    const Column area = rule(call, PRUMO_MAIN_STEEL, in_.main_count_node, "main.count");
    const Column spacing = rule(call, PRUMO_BAR_SPACING, in_.main_count_node, "main.count");
    for (size_t i = 0; i < call.count(); ++i) {
      const double for_strength = area[i] / bar_area(positive(call[in_.main_diameter][i]));
      details_[i].main_count =
          round_up(std::max(for_strength, shapes_[i].width / positive(spacing[i])));
    }
  }

  void place_main_bars(const ModelCall& call) {
    const Column diameter = call[in_.main_diameter], loss = call[in_.main_loss];
    const Column cover = call[in_.cover];
    const Column area = each(call, [&](auto&, auto& detailing, size_t i) {
      return detailing.main_count * bar_area(diameter[i]) * (1 - std::clamp(loss[i], 0.0, 1.0));
    });
    const Column depth = each(call, [&](auto& shape, auto&, size_t i) {
      return positive(shape.waist - cover[i] - diameter[i] / 2);
    });
    const Column count =
        each(call, [](auto&, auto& detailing, size_t) { return detailing.main_count; });
    slab_.bars.push_back({PRUMO_FACE_BOTTOM, area, depth, Column(), diameter, count});
    slab_.set(PRUMO_BAR_SPACING, each(call, [](auto& shape, auto& detailing, size_t) {
                return shape.width / detailing.main_count;
              }));
  }

  void size_secondary_bars(const ModelCall& call) {
    Column spacing, area;
    if (in_.secondary_spacing) {
      spacing = call[*in_.secondary_spacing];
    } else {
      area = rule(call, PRUMO_SECONDARY_STEEL, in_.secondary_spacing_node, "secondary.spacing");
      spacing =
          rule(call, PRUMO_SECONDARY_SPACING, in_.secondary_spacing_node, "secondary.spacing");
    }
    for (size_t i = 0; i < call.count(); ++i) {
      const double diameter = call[in_.secondary_diameter][i];
      const double for_area = area ? area[i] / bar_area(positive(diameter)) : 0;
      Detailing& detailing = details_[i];
      detailing.secondary_count =
          round_up(shapes_[i].slab_length() * std::max(for_area, 1 / positive(spacing[i])));
      detailing.concrete_price = in_.concrete_price.at(detailing.concrete_class, call.listed());
      detailing.main_price = in_.steel_price.at(call[in_.main_diameter][i], call.listed());
      detailing.secondary_price = in_.steel_price.at(diameter, call.listed());
    }
  }

  void place_secondary_bars(const ModelCall& call) {
    const Column spacing = each(call, [](auto& shape, auto& detailing, size_t) {
      return shape.slab_length() / detailing.secondary_count;
    });
    slab_.set(PRUMO_SECONDARY_SPACING, spacing);
    slab_.set(
        PRUMO_SECONDARY_STEEL,
        call.arena().map(
            call.count(), [](double diameter, double step) { return bar_area(diameter) / step; },
            call[in_.secondary_diameter], spacing));
  }

  const Inputs& in_;
  size_t dead_case_;
  size_t live_case_;
  MemberData& slab_;
  std::vector<Shape> shapes_;
  std::vector<Detailing> details_;
};

}  // namespace prumo::stair
