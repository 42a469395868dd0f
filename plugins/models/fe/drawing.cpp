#include "drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <prumo/units.hpp>

namespace prumo::fe {
namespace {

using std::numbers::pi;

/// More labels or sections than these would hide the drawing.
constexpr size_t most_labels = 40;
constexpr size_t most_sections = 12;

/// A plane structure as it is; one in space with y receding at half scale.
std::vector<double> project(const Mesh& mesh, std::initializer_list<Vector3> points) {
  std::vector<double> flat;
  for (const Vector3& p : points) {
    flat.push_back(mesh.dimension == 2 ? p[0] : p[0] + 0.42 * p[1]);
    flat.push_back(mesh.dimension == 2 ? p[1] : p[2] + 0.27 * p[1]);
  }
  return flat;
}

std::string millimetres(double size) { return fmt::format("{:.4g} mm", size / units::mm); }

}  // namespace

Drawing::Drawing(const Layout& layout, const Loads& loads, const std::vector<Axes>& axes) {
  add_structure(layout, loads, axes);
  std::vector<bool> used(layout.sections.size());
  for (const Layout::Member& member : layout.members) used[member.section] = true;
  for (size_t s = 0, drawn = 0; s < used.size() && drawn < most_sections; ++s) {
    const Section& section = layout.sections[s];
    if (!used[s] || (section.shape() == Shape::general && !section.profile())) continue;
    add_section(layout.sections[s]);
    ++drawn;
  }
}

void Drawing::add_structure(const Layout& layout, const Loads& loads,
                            const std::vector<Axes>& axes) {
  const Mesh& mesh = layout.mesh;
  figures_.push_back({PRUMO_SHAPE_VIEW, {}, mesh.bending ? "Frame" : "Truss"});
  std::vector<Loading> cases(loads.actions.case_count());
  Loads::Sorting by_case;
  for (const Loads::Portion& portion : loads.portions()) by_case.emplace_back(portion.load_case);
  loads.fill(0, axes, by_case, cases, false);
  const auto add_arrow = [&](const Vector3& at, const Vector3& load) {
    if (!(norm(load) > 0)) return;
    const Vector3 tail = at - (axes.front().length / 4 / norm(load)) * load;
    figures_.push_back({PRUMO_SHAPE_LOAD, project(mesh, {tail, at})});
  };

  for (size_t m = 0; m < layout.members.size(); ++m) {
    const Vector3 start = layout.position(mesh.elements[m].nodes[0], 0);
    const Vector3 end = layout.position(mesh.elements[m].nodes[1], 0);
    figures_.push_back(
        {PRUMO_SHAPE_MEMBER, project(mesh, {start, end}), layout.member_names.id(m)});
    Vector3 load{};
    for (const Loading& loading : cases) {
      if (!loading.distributed.empty()) load = load + loading.distributed[m];
    }
    if (layout.members.size() > most_labels) continue;
    for (const double share : {0.25, 0.5, 0.75}) add_arrow(start + share * (end - start), load);
    for (const Loading& loading : cases) {
      for (const MemberLoad& part : loads_on(mesh.elements[m], loading.member_loads)) {
        const auto at = [&](double share) { return start + share * (end - start); };
        add_arrow(at(part.from), part.force + part.line[0]);
        add_arrow(at((part.from + part.to) / 2), part.line[0] + part.line[1]);
        add_arrow(at(part.to), part.line[1]);
      }
    }
  }

  Vector3 low = layout.position(0, 0);
  Vector3 high = low;
  for (size_t node = 0; node < layout.joints.size(); ++node) {
    const Vector3 at = layout.position(node, 0);
    for (size_t i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], at[i]);
      high[i] = std::max(high[i], at[i]);
    }
    if ((layout.joints[node].supported | layout.joints[node].sprung) != 0)
      figures_.push_back({PRUMO_SHAPE_SUPPORT, project(mesh, {at})});
    if (layout.joints.size() <= most_labels) {
      figures_.push_back({PRUMO_SHAPE_NODE, project(mesh, {at}), layout.node_names.id(node)});
    }
    for (const Loading& loading : cases) {
      Vector3 force{};
      std::copy_n(&loading.nodal[node * mesh.freedoms()], mesh.dimension, force.begin());
      add_arrow(at, force);
    }
  }

  // The overall sizes, along a path that keeps the structure on its left.
  Vector3 corner = low;
  for (size_t i = 0; i < mesh.dimension; ++i) {
    const Vector3 from = corner;
    corner[i] = high[i];
    if (high[i] == low[i]) continue;
    figures_.push_back({PRUMO_SHAPE_DIMENSION, project(mesh, {from, corner}),
                        fmt::format("{:.4g} m", high[i] - low[i])});
  }
}

void Drawing::add_plates(const steel::Profile& p) {
  const double b = p.width, h = p.depth, t = p.flange / 2;
  const auto plate = [&](std::vector<double> points, double thickness) {
    figures_.push_back({PRUMO_SHAPE_STEEL, std::move(points), "", thickness});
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
  figures_.push_back({PRUMO_SHAPE_DIMENSION, {0, 0, b, 0}, sizes(b, p.flange)});
  figures_.push_back({PRUMO_SHAPE_DIMENSION, {b, 0, b, h}, sizes(h, p.web)});
}

void Drawing::add_section(const Section& section) {
  figures_.push_back({PRUMO_SHAPE_VIEW, {}, "Section " + section.name()});
  if (section.profile() && section.profile()->outline().form != steel::Form::round)
    return add_plates(section.profile()->outline());
  if (section.shape() == Shape::tube || section.profile()) {
    const double diameter = section[PRUMO_DIAMETER][0];
    const double wall = std::min(section[PRUMO_WALL][0], diameter / 2);
    Figure ring{PRUMO_SHAPE_STEEL, {}, "", wall};
    for (int degrees = 0; degrees <= 360; degrees += 6) {
      ring.points.push_back((diameter - wall) / 2 * std::cos(degrees * pi / 180));
      ring.points.push_back((diameter - wall) / 2 * std::sin(degrees * pi / 180));
    }
    figures_.push_back(ring);
    const double r = diameter / 2;
    figures_.push_back({PRUMO_SHAPE_DIMENSION,
                        {-r, -r, r, -r},
                        fmt::format("{:.4g} x {}", diameter / units::mm, millimetres(wall))});
    return;
  }
  const double b = section[PRUMO_WIDTH][0];
  const double h = section[PRUMO_HEIGHT][0];
  const Flange& flange = section.flange();
  figures_.push_back(
      {PRUMO_SHAPE_CONCRETE, flange ? models::section_outline(b, h, flange.overhang(b, 0),
                                                              flange.thickness(0), flange.sides())
                                    : std::vector<double>{0, 0, b, 0, b, h, 0, h}});
  const double right = flange ? b + std::min(flange.overhang(b, 0) / flange.sides(), h) : b;
  figures_.push_back({PRUMO_SHAPE_DIMENSION, {0, 0, b, 0}, millimetres(b)});
  figures_.push_back({PRUMO_SHAPE_DIMENSION, {right, 0, right, h}, millimetres(h)});
  if (!section.concrete()) return;
  const double stirrup = section[PRUMO_STIRRUP_DIAMETER][0];
  const double c = section[PRUMO_COVER][0] + stirrup / 2;
  figures_.push_back(
      {PRUMO_SHAPE_STEEL, {c, c, b - c, c, b - c, h - c, c, h - c, c, c}, "", stirrup});
  const Reinforcement& steel = section.reinforcement();
  const double inset = steel.inset()[0];
  for (const prumo_bars& bars : steel.bars()) {
    const double y = h - Column(bars.depth)[0], area = Column(bars.area)[0];
    if (section.shape() == Shape::concrete_column) {
      figures_.push_back(
          {PRUMO_SHAPE_BAR, {Column(bars.offset)[0], y}, "", std::sqrt(4 * area / pi)});
      continue;
    }
    // A beam's layer is an area, so it shows as the whole bars that would make it up, two at least.
    constexpr double most_drawn = 60;
    if (!(area > 0)) continue;
    const double count = std::clamp(std::ceil(Column(bars.count)[0] - 1e-9), 2.0, most_drawn);
    for (int k = 0; k < static_cast<int>(count); ++k) {
      figures_.push_back({PRUMO_SHAPE_BAR,
                          {inset + (b - 2 * inset) * k / (count - 1), y},
                          "",
                          std::sqrt(4 * area / (pi * count))});
    }
  }
}

void Drawing::draw(const Canvas& canvas) const {
  for (const Figure& f : figures_) canvas.add(f.type, f.points, f.text, f.width);
}

}  // namespace prumo::fe
