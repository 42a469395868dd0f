#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <prumo/units.hpp>

#include "drawing.hpp"
#include "figures.hpp"

namespace prumo::fe {
namespace {

using std::numbers::pi;

std::string millimetres(double size) { return fmt::format("{:.4g} mm", size / units::mm); }

void draw_plates(const Canvas& canvas, const steel::Profile& p) {
  const double b = p.width, h = p.depth, t = p.flange / 2;
  const auto plate = [&](const std::vector<double>& points, double thickness) {
    canvas.add(PRUMO_SHAPE_STEEL, points, "", thickness);
  };
  if (p.open()) {
    for (const double y : {t, h - t}) plate({0, y, b, y}, p.flange);
    plate({b / 2, t, b / 2, h - t}, p.web);
  } else {
    plate({b / 2, t, b - t, t, b - t, h - t, t, h - t, t, t, b / 2, t}, p.web);
  }
  const auto sizes = [](double size, double thickness) {
    return fmt::format("{:.4g} x {}", size / units::mm, millimetres(thickness));
  };
  canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, b, 0}, sizes(b, p.flange));
  canvas.add(PRUMO_SHAPE_DIMENSION, {b, 0, b, h}, sizes(h, p.web));
}

void draw_section(const Canvas& canvas, const Section& section) {
  canvas.add(PRUMO_SHAPE_VIEW, {}, "Section " + section.name());
  if (section.profile() && section.profile()->outline().form != steel::Form::round)
    return draw_plates(canvas, section.profile()->outline());
  if (section.shape() == Shape::tube || section.profile()) {
    const double diameter = section[PRUMO_DIAMETER][0];
    const double wall = std::min(section[PRUMO_WALL][0], diameter / 2);
    std::vector<double> ring;
    for (int degrees = 0; degrees <= 360; degrees += 6) {
      ring.push_back((diameter - wall) / 2 * std::cos(degrees * pi / 180));
      ring.push_back((diameter - wall) / 2 * std::sin(degrees * pi / 180));
    }
    canvas.add(PRUMO_SHAPE_STEEL, ring, "", wall);
    const double r = diameter / 2;
    canvas.add(PRUMO_SHAPE_DIMENSION, {-r, -r, r, -r},
               fmt::format("{:.4g} x {}", diameter / units::mm, millimetres(wall)));
    return;
  }
  const double b = section[PRUMO_WIDTH][0];
  const double h = section[PRUMO_HEIGHT][0];
  const Flange& flange = section.flange();
  canvas.add(PRUMO_SHAPE_CONCRETE,
             flange ? models::section_outline(b, h, flange.overhang(b, 0), flange.thickness(0),
                                              flange.sides())
                    : std::vector<double>{0, 0, b, 0, b, h, 0, h});
  const double right = flange ? b + std::min(flange.overhang(b, 0) / flange.sides(), h) : b;
  canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, b, 0}, millimetres(b));
  canvas.add(PRUMO_SHAPE_DIMENSION, {right, 0, right, h}, millimetres(h));
  if (!section.concrete()) return;
  const double stirrup = section[PRUMO_STIRRUP_DIAMETER][0];
  const double c = section[PRUMO_COVER][0] + stirrup / 2;
  canvas.add(PRUMO_SHAPE_STEEL, {c, c, b - c, c, b - c, h - c, c, h - c, c, c}, "", stirrup);
  const Reinforcement& steel = section.reinforcement();
  const double inset = steel.inset()[0];
  double total = 0, at_top = 0;
  for (const prumo_bars& bars : steel.bars()) {
    const double y = h - Column(bars.depth)[0], area = Column(bars.area)[0];
    total += area;
    if (bars.face == PRUMO_FACE_TOP) at_top += area;
    if (section.shape() == Shape::concrete_column) {
      canvas.add(PRUMO_SHAPE_BAR, {Column(bars.offset)[0], y}, "", std::sqrt(4 * area / pi));
      continue;
    }
    // A beam's layer is an area, so it shows as the whole bars that would make it up, two at least.
    constexpr double most_drawn = 60;
    if (!(area > 0)) continue;
    const double count = std::clamp(std::ceil(Column(bars.count)[0] - 1e-9), 2.0, most_drawn);
    for (int k = 0; k < static_cast<int>(count); ++k) {
      canvas.add(PRUMO_SHAPE_BAR, {inset + (b - 2 * inset) * k / (count - 1), y}, "",
                 std::sqrt(4 * area / (pi * count)));
    }
  }
  const auto caption = [&](const char* place, double area) {
    canvas.add(PRUMO_SHAPE_CAPTION, {}, fmt::format("{}: {:.4g} cm²", place, area / units::cm2));
  };
  if (section.shape() == Shape::concrete_column) return caption("steel", total);
  caption("top", at_top);
  caption("bottom", total - at_top);
}

}  // namespace

void draw_sections(const Canvas& canvas, const Layout& layout) {
  constexpr size_t most_sections = 12;  // more would swamp the report
  std::vector<bool> used(layout.sections.size());
  for (const Layout::Member& member : layout.members) used[member.section] = true;
  for (size_t s = 0, drawn = 0; s < used.size() && drawn < most_sections; ++s) {
    const Section& section = layout.sections[s];
    if (!used[s] || (section.shape() == Shape::general && !section.profile())) continue;
    draw_section(canvas, section);
    ++drawn;
  }
}

}  // namespace prumo::fe
