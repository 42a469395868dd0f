#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <prumo/names.hpp>

/// Doubly symmetric steel sections: their geometry, and the names under which a model gives them.
namespace prumo::steel {

/// `strong` bends the section in the plane of its depth.
enum Axis : size_t { strong = 0, weak = 1 };

inline constexpr double density = 7850;

enum class Form { rolled_i, welded_i, box, round };

struct Profile {
  Form form = Form::rolled_i;
  double depth = 0, width = 0;  ///< of a round tube: its diameter
  double web = 0, flange = 0;   ///< thicknesses; of a tube: its wall
  double fillet = 0;
  double area = 0;
  std::array<double, 2> inertia{}, elastic_modulus{},
      plastic_modulus{};  ///< of the section, by Axis
  double torsion_constant = 0, warping_constant = 0;
  std::array<double, 2> listed_gyration{};  ///< a table's radii, by Axis, or 0

  bool open() const { return form == Form::rolled_i || form == Form::welded_i; }
  double gyration(Axis axis) const {
    return listed_gyration[axis] > 0 ? listed_gyration[axis] : std::sqrt(inertia[axis] / area);
  }
  double between_flanges() const { return depth - 2 * flange; }
  double flat_web() const { return depth - 2 * (flange + fillet); }
};

namespace detail {

/// What a quarter circle leaves of its square, with the centroid `offset` from the corner's sides.
struct Spandrel {
  explicit Spandrel(double r)
      : area((1 - std::numbers::pi / 4) * r * r),
        offset(r * (10 - 3 * std::numbers::pi) / (12 - 3 * std::numbers::pi)),
        inertia((1 - 5 * std::numbers::pi / 16) * r * r * r * r - area * offset * offset) {}
  double area, offset, inertia;
};

/// Adds `sign` times a rectangle about the centroid, with the size along the depth first.
inline void add_plate(Profile& p, std::array<double, 2> size, double sign) {
  const double area = sign * size[0] * size[1];
  p.area += area;
  for (const Axis axis : {strong, weak}) {
    p.inertia[axis] += area * size[axis] * size[axis] / 12;
    p.plastic_modulus[axis] += area * size[axis] / 4;
  }
}

/// Adds `sign` times four spandrels, whose centroids lie `arm` from each axis.
inline void add_spandrels(Profile& p, const Spandrel& s, std::array<double, 2> arm, double sign) {
  p.area += 4 * sign * s.area;
  for (const Axis axis : {strong, weak}) {
    p.inertia[axis] += 4 * sign * (s.inertia + s.area * arm[axis] * arm[axis]);
    p.plastic_modulus[axis] += 4 * sign * s.area * arm[axis];
  }
}

inline void finish(Profile& p) {
  p.elastic_modulus = {2 * p.inertia[strong] / p.depth, 2 * p.inertia[weak] / p.width};
}

}  // namespace detail

/// Three plates, and four fillets if it is rolled.
inline Profile i_section(Form form, double depth, double width, double web, double flange,
                         double fillet = 0) {
  Profile p{form, depth, width, web, flange, fillet};
  const double clear = p.between_flanges();
  detail::add_plate(p, {depth, width}, 1);
  detail::add_plate(p, {clear, width}, -1);
  detail::add_plate(p, {clear, web}, 1);
  const detail::Spandrel corner(fillet);
  detail::add_spandrels(p, corner, {clear / 2 - corner.offset, web / 2 + corner.offset}, 1);
  detail::finish(p);
  p.warping_constant = flange * width * width * width * (depth - flange) * (depth - flange) / 24;
  p.torsion_constant = (2 * width * flange * flange * flange + clear * web * web * web) / 3;
  if (fillet > 0) {
    // El Darwish and Johnston (1965): the two junctions add, and the four free edges take away.
    const double w = web / flange, r = fillet / flange;
    const double alpha = -0.042 + 0.2204 * w + 0.1355 * r - 0.0865 * w * r - 0.0725 * w * w;
    const double circle = ((1 + r) * (1 + r) + w * (r + w / 4)) / (2 * r + 1);
    p.torsion_constant += (2 * alpha * std::pow(circle, 4) - 0.42) * std::pow(flange, 4);
  }
  return p;
}

/// A rectangular tube, whose corners have an outer radius of two walls.
inline Profile box_section(double depth, double width, double wall) {
  Profile p{Form::box, depth, width, wall, wall};
  for (const double inset : {0.0, wall}) {
    const double sign = inset == 0 ? 1 : -1, h = depth - 2 * inset, b = width - 2 * inset;
    const detail::Spandrel corner(2 * wall - inset);
    detail::add_plate(p, {h, b}, sign);
    detail::add_spandrels(p, corner, {h / 2 - corner.offset, b / 2 - corner.offset}, -sign);
  }
  detail::finish(p);
  // Bredt's formula, on the middle line of the wall.
  const double radius = 1.5 * wall, cut = 4 - std::numbers::pi;
  const double enclosed = (depth - wall) * (width - wall) - cut * radius * radius;
  p.torsion_constant = 2 * enclosed * enclosed * wall / (depth + width - 2 * wall - cut * radius);
  return p;
}

inline Profile round_section(double diameter, double wall) {
  Profile p{Form::round, diameter, diameter, wall, wall};
  const double bore = std::max(diameter - 2 * wall, 0.0);
  p.area = std::numbers::pi / 4 * (diameter * diameter - bore * bore);
  p.inertia.fill(p.area * (diameter * diameter + bore * bore) / 16);
  p.plastic_modulus.fill((diameter * diameter * diameter - bore * bore * bore) / 6);
  p.torsion_constant = 2 * p.inertia[strong];
  detail::finish(p);
  return p;
}

/// What a model gives of a steel section besides its area, inertias and elastic section moduli.
/// An I has `web` and `flange`, and `fillet` if it is rolled. A rectangular tube has `design_wall`,
/// which no code thins again, or PRUMO_WALL. A round one has PRUMO_DIAMETER and PRUMO_WALL alone.
struct ProfileNames {
  explicit ProfileNames(const Names& names)
      : depth(names.property("profile_depth", "m")),
        width(names.property("profile_width", "m")),
        web(names.property("profile_web", "m")),
        flange(names.property("profile_flange", "m")),
        fillet(names.property("profile_fillet", "m")),
        design_wall(names.property("profile_design_wall", "m")),
        plastic_modulus{names.property("plastic_modulus", "m^3"),
                        names.property("lateral_plastic_modulus", "m^3")},
        gyration{names.property("radius_of_gyration", "m"),
                 names.property("lateral_radius_of_gyration", "m")},
        torsion_constant(names.property("torsion_constant", "m^4")),
        warping_constant(names.property("warping_constant", "m^6")),
        grade(names.property("steel_grade", "MPa")),
        unbraced_length(names.property("unbraced_length", "m")),
        top_flange_braced(names.property("top_flange_braced")),
        moment_gradient(names.property("moment_gradient")) {}

  uint32_t depth, width, web, flange, fillet, design_wall;
  std::array<uint32_t, 2> plastic_modulus;
  std::array<uint32_t, 2> gyration;  ///< only where a table lists them
  uint32_t torsion_constant, warping_constant;
  uint32_t grade;              ///< the nominal yield strength, also in a sampled batch
  uint32_t unbraced_length;    ///< between braces against twist; 0 for continuous bracing
  uint32_t top_flange_braced;  ///< 1 where a floor holds that flange throughout
  uint32_t moment_gradient;    ///< the study's own Cb or C1
};

}  // namespace prumo::steel
