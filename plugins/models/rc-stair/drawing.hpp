#pragma once

#include <fmt/format.h>
#include <prumo/ext/shapes.h>

#include <algorithm>
#include <prumo/model.hpp>
#include <prumo/units.hpp>
#include <vector>

#include "flight.hpp"

namespace prumo::stair {

/// The bars of one flight.
struct Reinforcement {
  double cover = 0;
  double main_count = 0, main_diameter = 0;
  double secondary_count = 0, secondary_diameter = 0;
};

/// The section along one flight, with its foot at the origin.
inline void draw_flight(const Canvas& canvas, const Shape& shape, const Reinforcement& bars) {
  using units::cm, units::mm;
  constexpr double most_drawn = 200;
  const double run = shape.run(), rise = shape.rise(), span = shape.span();
  const double gradient = shape.riser / shape.tread;
  // The line at a height above the soffit: up the slope, then level.
  const auto line = [&](double height) {
    const double foot = (height - shape.waist) * shape.stretch();
    const double level = rise - shape.waist + height;
    return std::vector<double>{0,     foot, std::min((level - foot) / gradient, span),
                               level, span, level};
  };

  canvas.view("Section along one flight");
  std::vector<double> outline = line(0);
  outline.insert(outline.end(), {span, rise});
  for (double step = std::min(shape.risers, most_drawn); step > 0; --step) {
    const double x = (step - 1) * shape.tread;
    outline.insert(outline.end(), {x, step * shape.riser, x, (step - 1) * shape.riser});
  }
  canvas.add(PRUMO_SHAPE_CONCRETE, outline);
  canvas.add(PRUMO_SHAPE_STEEL, line(bars.cover + bars.main_diameter / 2), "", bars.main_diameter);

  const std::vector<double> seat =
      line(bars.cover + bars.main_diameter + bars.secondary_diameter / 2);
  const double sloped = seat[2] * shape.stretch(), whole = sloped + span - seat[2];
  const double count = std::min(bars.secondary_count, most_drawn);
  for (size_t i = 0; static_cast<double>(i) < count; ++i) {
    const double along = (static_cast<double>(i) + 0.5) / count * whole;
    const double x = along < sloped ? along / shape.stretch() : seat[2] + along - sloped;
    canvas.add(PRUMO_SHAPE_BAR, {x, std::min(seat[1] + gradient * x, seat[3])}, "",
               bars.secondary_diameter);
  }

  const double base = outline[1];
  canvas.add(PRUMO_SHAPE_SUPPORT, {0, base});
  canvas.add(PRUMO_SHAPE_ROLLER, {span, rise - shape.waist});
  canvas.add(PRUMO_SHAPE_DIMENSION, {0, base, run, base},
             fmt::format("{:g} x {:.4g} cm", shape.risers, shape.tread / cm));
  canvas.add(PRUMO_SHAPE_DIMENSION, {run, base, span, base},
             fmt::format("{:.4g} cm", shape.landing / cm));
  canvas.add(PRUMO_SHAPE_DIMENSION, {span, 0, span, rise},
             fmt::format("{:g} x {:.4g} cm", shape.risers, shape.riser / cm));
  canvas.add(PRUMO_SHAPE_CAPTION, {},
             fmt::format("waist {:.4g} cm, {:g} bars of {:.3g} mm", shape.waist / cm,
                         bars.main_count, bars.main_diameter / mm));
  canvas.add(PRUMO_SHAPE_CAPTION, {},
             fmt::format("across: {:g} bars of {:.3g} mm", bars.secondary_count,
                         bars.secondary_diameter / mm));
}

}  // namespace prumo::stair
