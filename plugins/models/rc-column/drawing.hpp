#pragma once

#include <fmt/format.h>
#include <prumo/ext/shapes.h>

#include "bars.hpp"

namespace prumo::models::rc_column {

inline void draw_section(const Canvas& canvas, const Cage& cage, double stirrup, double spacing) {
  const auto outline = [&](double inside) {
    const double right = cage.width - inside, top = cage.height - inside;
    if (!cage.round)
      return std::vector{inside, inside, right, inside, right, top, inside, top, inside, inside};
    constexpr int segments = 60;
    std::vector<double> points;
    for (int k = 0; k <= segments; ++k) {
      const double centre = cage.height / 2, angle = 2 * std::numbers::pi * k / segments;
      points.push_back(centre + (centre - inside) * std::cos(angle));
      points.push_back(centre + (centre - inside) * std::sin(angle));
    }
    return points;
  };
  const auto centimetres = [](double size) { return fmt::format("{:.4g} cm", size / units::cm); };
  canvas.view("Section");
  canvas.add(PRUMO_SHAPE_CONCRETE, outline(0));
  canvas.add(PRUMO_SHAPE_STEEL, outline(cage.inset - (cage.diameter + stirrup) / 2), "", stirrup);
  for (size_t k = 0; k < cage.place_count(); ++k) {
    const Cage::Place at = cage.place(k);
    canvas.add(PRUMO_SHAPE_BAR, {at.offset, cage.height - at.depth}, "", cage.diameter);
  }
  canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, cage.width, 0}, centimetres(cage.width));
  if (!cage.round)
    canvas.add(PRUMO_SHAPE_DIMENSION, {0, cage.height, 0, 0}, centimetres(cage.height));
  canvas.add(PRUMO_SHAPE_CAPTION, {},
             fmt::format("{:.4g} x {:.4g} mm, ties of {:.4g} mm at {}", cage.count(),
                         cage.diameter / units::mm, stirrup / units::mm, centimetres(spacing)));
}

}  // namespace prumo::models::rc_column
