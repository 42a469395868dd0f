#include "continuous/drawing.hpp"

#include <fmt/format.h>

#include <prumo/units.hpp>

#include "continuous/region.hpp"
#include "figures.hpp"

namespace prumo::continuous {

using models::BarGroup;

void Sketch::draw(const Canvas& canvas, const std::vector<BarGroup>& bars) const {
  draw_elevation(canvas, bars);
  for (const Section& section : sections) draw_section(canvas, section);
}

void Sketch::draw_forces(const Canvas& canvas, const Statics& statics,
                         const std::vector<std::vector<Diagram>>& ultimate) const {
  constexpr int steps = 32;
  const double tall = supports.back() / 25;
  canvas.view("Loads");
  canvas.add(PRUMO_SHAPE_OUTLINE, {0, 0, supports.back(), 0});
  models::draw_supports(canvas, supports);
  canvas.add(PRUMO_SHAPE_CAPTION, {}, "Dead with self-weight + live, in kN/m");
  std::vector<models::Strip> moments, shears;
  for (size_t k = 0; k < statics.spans.size() && k < ultimate.size(); ++k) {
    const Statics::Span& span = statics.spans[k];
    models::draw_line_load(
        canvas, {supports[k], 0}, {supports[k + 1], 0}, {0, tall}, {0, tall}, 7,
        models::rounded(span.dead / units::kN) + " + " + models::rounded(span.live / units::kN));
    const auto extremes = [&](double (Diagram::*force)(double) const, double x) {
      models::Strip::Ordinate found{{supports[k] + x, 0}};
      for (const Diagram& diagram : ultimate[k]) {
        found.least = std::min(found.least, (diagram.*force)(x));
        found.greatest = std::max(found.greatest, (diagram.*force)(x));
      }
      return found;
    };
    models::Strip& moment = moments.emplace_back(models::Strip{{0, -1}});
    models::Strip& shear = shears.emplace_back(models::Strip{{0, 1}});
    for (int step = 0; step <= steps; ++step) {
      moment.ordinates.push_back(extremes(&Diagram::moment, span.length * step / steps));
      shear.ordinates.push_back(extremes(&Diagram::shear, span.length * step / steps));
    }
    for (const Diagram& diagram : ultimate[k])
      moment.peaks.push_back(extremes(&Diagram::moment, diagram.turning_point()));
  }
  models::draw_beam_envelopes(canvas, moments, shears);
}

/// As on a detailing sheet: the top bars are drawn out above the concrete, the bottom bars below.
void Sketch::draw_elevation(const Canvas& canvas, const std::vector<BarGroup>& bars) const {
  const double total = supports.back(), row = total / 22;
  canvas.view("Elevation, with the bars by their marks");
  canvas.add(PRUMO_SHAPE_CONCRETE, {0, 0, total, 0, total, height, 0, height});
  models::draw_supports(canvas, supports);
  for (size_t k = 0; k < supports.size(); ++k) {
    canvas.add(PRUMO_SHAPE_LABEL, {supports[k], height + 0.25 * row}, support_name(k));
    if (k == 0) continue;
    canvas.add(PRUMO_SHAPE_DIMENSION, {supports[k - 1], -4.2 * row, supports[k], -4.2 * row},
               fmt::format("{:.4g} m", supports[k] - supports[k - 1]));
  }
  const char* member = nullptr;
  double level = 0;
  size_t spans = 0;
  for (size_t k = 0; k < bars.size(); ++k) {
    const BarGroup& group = bars[k];
    if (group.use == BarGroup::stirrup) {
      constexpr double most_drawn = 200;
      for (int s = 0; s < std::min(group.count, most_drawn); ++s) {
        const double x = std::min(group.start + (s + 0.5) * group.spacing, total);
        canvas.add(PRUMO_SHAPE_STEEL, {x, cover, x, height - cover}, "", group.diameter);
      }
    }
    const bool top = group.use == BarGroup::top;
    if (!top && group.use != BarGroup::bottom) continue;
    // The bars of neighbouring spans overlap, so every other span's stand a little lower.
    if (group.member != member) level = top ? 1 : 1.8 + 0.2 * static_cast<double>(spans++ % 2);
    member = group.member;
    const double y = top ? height + level * row : -level * row;
    level += 1;
    canvas.add(PRUMO_SHAPE_STEEL, {group.start, y, group.start + group.length, y}, "",
               group.diameter);
    const double size = group.diameter / units::mm;
    canvas.add(
        PRUMO_SHAPE_LABEL, {group.start + group.length / 2, y + 0.33 * row},
        slab ? fmt::format("({}) {:.4g} mm at {:.4g} cm", k + 1, size, group.spacing / units::cm)
             : fmt::format("({}) {:.4g} x {:.4g} mm", k + 1, group.count, size));
  }
}

void Sketch::draw_section(const Canvas& canvas, const Section& section) const {
  canvas.view("Section " + section.name);
  canvas.add(PRUMO_SHAPE_CONCRETE,
             models::section_outline(width, height, overhang, flange, flange_sides));
  const double in = cover + stirrup / 2, right = width - in, up = height - in;
  canvas.add(PRUMO_SHAPE_STEEL, {in, in, right, in, right, up, in, up, in, in}, "", stirrup);
  for (int k = 1; k + 1 < legs; ++k) {
    const double x = in + (right - in) * k / (legs - 1);
    canvas.add(PRUMO_SHAPE_STEEL, {x, in, x, up}, "", stirrup);
  }
  for (const Layer& layer : section.layers) {
    constexpr double most_drawn = 60;
    const double side = cover + stirrup + layer.diameter / 2;
    const double count = std::min(std::ceil(layer.count), most_drawn);
    for (int k = 0; k < count; ++k) {
      const double x = side + (width - 2 * side) * k / std::max(count - 1, 1.0);
      canvas.add(PRUMO_SHAPE_BAR, {x, layer.level}, "", layer.diameter);
    }
  }
  const double wing = width + std::min(overhang / flange_sides, height);
  canvas.add(PRUMO_SHAPE_DIMENSION, {0, 0, width, 0}, fmt::format("{:.4g} cm", width / units::cm));
  canvas.add(PRUMO_SHAPE_DIMENSION, {wing, 0, wing, height},
             fmt::format("{:.4g} cm", height / units::cm));
}

}  // namespace prumo::continuous
