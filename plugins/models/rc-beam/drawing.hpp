#pragma once

#include <fmt/format.h>

#include <array>
#include <prumo/model.hpp>
#include <vector>

#include "bar_layout.hpp"
#include "figures.hpp"
#include "inputs.hpp"

namespace prumo::models::rc_beam {

/// One design, as drawn.
struct Sketch {
  struct Layer {
    double level, count, diameter;  ///< the level is above the soffit
  };
  double span = 0, width = 0, height = 0, cover = 0;
  double stirrup = 0, legs = 2, spacing = 0, stirrup_count = 0, skin = 0, skin_count = 0;
  std::array<double, 2> count{}, diameter{};
  double overhang = 0, flange = 0, flange_sides = 2;
  std::vector<Layer> layers;
  std::array<double, 2> gap{}, layer_gap{}, layer_count{};
  double vibrator = 0, dead = 0, live = 0;
  double least_shear = 0, greatest_shear = 0;  ///< ultimate, at the left support

  void draw(const Canvas& canvas) const {
    draw_section(canvas);
    draw_elevation(canvas);
    draw_forces(canvas);
  }

  /// The steps that the checks of fit need.
  void describe(const Steps& steps) const {
    steps.given("b", width, "cm");
    steps.given("h", height, "cm");
    steps.given("cover", cover, "mm");
    steps.given("dia_w", stirrup, "mm", "of a stirrup");
    steps.derive("edge", "cover + dia_w", "mm");
    for (const size_t face : {bottom, top}) {
      const auto named = [face](std::string_view text) {
        return fmt::format(fmt::runtime(text), face == bottom ? "bot" : "top");
      };
      steps.given(named("n_{}"), count[face], "", "bars");
      steps.given(named("dia_{}"), diameter[face], "mm", "of a bar");
      steps.given(named("ah_{}"), gap[face], "mm", "least gap between bars");
      steps.given(named("av_{}"), layer_gap[face], "mm", "least gap between layers");
      steps.given(named("layers_{}"), layer_count[face]);
      steps.derive(named("h_{}"), named("layers_{0} * dia_{0} + max(layers_{0} - 1, 0) * av_{0}"),
                   "cm");
    }
    steps.given("vibrator", vibrator, "mm");
    steps.given("gap", steps.capacity(), "cm");
  }
  /// The width that two bars of a face take.
  static std::string row(const char* face) {
    return fmt::format("2 * edge + min(n_{0}, 2) * dia_{0} + max(min(n_{0}, 2) - 1, 0) * ah_{0}",
                       face);
  }

 private:
  /// More than this many bars in a row, or stirrups, would be a blur.
  static size_t drawn(double number) {
    return number > 0 ? static_cast<size_t>(std::min(std::ceil(number), 300.0)) : 0;
  }
  static std::string centimetres(double length) {
    return fmt::format("{:.4g} cm", length / units::cm);
  }
  static std::string bars(double number, double size) {
    return fmt::format("{:.4g} x {:.4g} mm", number, size / units::mm);
  }
  /// Place `k` of `n`, spread evenly from `from` to `to`.
  static double spread(size_t k, size_t n, double from, double to) {
    return n == 1 ? from : from + (to - from) * static_cast<double>(k) / static_cast<double>(n - 1);
  }

  void draw_section(const Canvas& canvas) const {
    canvas.view("Section");
    canvas.add(PRUMO_SHAPE_CONCRETE,
               section_outline(width, height, overhang, flange, flange_sides));
    const double in = cover + stirrup / 2, right = width - in, up = height - in;
    canvas.add(PRUMO_SHAPE_STEEL, {in, in, right, in, right, up, in, up, in, in}, "", stirrup);
    for (size_t k = 1; k + 1 < drawn(legs); ++k) {
      const double x = spread(k, drawn(legs), in, right);
      canvas.add(PRUMO_SHAPE_STEEL, {x, in, x, up}, "", stirrup);
    }
    for (const Layer& layer : layers) {
      const double side = cover + stirrup + layer.diameter / 2;
      for (size_t k = 0, n = drawn(layer.count); k < n; ++k) {
        canvas.add(PRUMO_SHAPE_BAR, {spread(k, n, side, width - side), layer.level}, "",
                   layer.diameter);
      }
    }
    const double side = cover + stirrup + skin / 2;
    for (size_t k = 0, n = drawn(skin_count); k < n; ++k) {
      for (const double x : {side, width - side}) {
        canvas.add(PRUMO_SHAPE_BAR, {x, spread(k + 1, n + 2, in, up)}, "", skin);
      }
    }
    canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, width, 0}, centimetres(width));
    const double wing = std::min(overhang / flange_sides, height);
    const double left = flange_sides == 2 ? -wing : 0;
    canvas.add(PRUMO_SHAPE_DIMENSION, {left, height, left, 0}, centimetres(height));
    const auto label = [&](double level, const std::string& text) {
      canvas.add(PRUMO_SHAPE_VALUE, {width + wing, level, width + wing + 1, level}, text);
    };
    label(in, bars(count[bottom], diameter[bottom]));
    if (count[top] > 0) label(up, bars(count[top], diameter[top]));
    if (skin_count > 0) label(height / 2, bars(2 * skin_count, skin));
  }

  void draw_forces(const Canvas& canvas) const {
    constexpr size_t places = 33;
    Strip moment{{0, -1}}, shear{{0, 1}};
    for (size_t k = 0; k < places; ++k) {
      const double x = spread(k, places, 0, span), arm = x * (1 - x / span),
                   fall = 1 - 2 * x / span;
      moment.ordinates.push_back({{x, 0}, least_shear * arm, greatest_shear * arm});
      shear.ordinates.push_back({{x, 0},
                                 std::min(least_shear * fall, greatest_shear * fall),
                                 std::max(least_shear * fall, greatest_shear * fall)});
    }
    draw_beam_envelopes(canvas, {moment}, {shear});
  }

  void draw_elevation(const Canvas& canvas) const {
    canvas.view("Elevation");
    canvas.add(PRUMO_SHAPE_CONCRETE, {0, 0, span, 0, span, height, 0, height});
    for (const Layer& layer : layers) {
      canvas.add(PRUMO_SHAPE_STEEL, {0, layer.level, span, layer.level}, "", layer.diameter);
    }
    const double first = (span - (stirrup_count - 1) * spacing) / 2;
    for (size_t k = 0, n = drawn(stirrup_count); k < n; ++k) {
      const double x = spread(k, n, first, span - first);
      canvas.add(PRUMO_SHAPE_STEEL, {x, cover, x, height - cover}, "", stirrup);
    }
    constexpr size_t arrows = 11;
    draw_line_load(canvas, {0, height}, {span, height}, {0, span / 20}, {0, span / 20}, arrows,
                   "dead " + rounded(dead / units::kN) + " kN/m and self-weight, live " +
                       rounded(live / units::kN) + " kN/m");
    draw_supports(canvas, {0, span});
    canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, span, 0}, fmt::format("{:.4g} m", span));
    if (stirrup_count > 0) {
      canvas.add(
          PRUMO_SHAPE_CAPTION, {},
          fmt::format("stirrups {} at {}", bars(stirrup_count, stirrup), centimetres(spacing)));
    }
  }
};

}  // namespace prumo::models::rc_beam
