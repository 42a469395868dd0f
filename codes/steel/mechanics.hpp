#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <prumo/steel/bar.hpp>
#include <prumo/steel/profile.hpp>

/// Equations of steel members that belong to no one standard.
namespace prumo::steel {

/// A profile in its material.
struct Section : Profile {
  double yield_strength = 0, tensile_strength = 0, modulus = 0;
  double grade = 0;  ///< the nominal yield strength, which decides a class

  /// sqrt(E / fy), the measure of every limit on slenderness.
  double root() const { return std::sqrt(modulus / yield_strength); }
  double squash_load() const { return area * yield_strength; }
  double plastic_moment(Axis axis) const { return plastic_modulus[axis] * yield_strength; }
  double yield_moment(Axis axis) const { return elastic_modulus[axis] * yield_strength; }
  /// Round and square tubes, and those that are wider than deep, do not buckle laterally.
  bool buckles_laterally() const { return open() || depth > width; }
  /// The sides of a box that lie along and across the plane of bending.
  double web_side(Axis axis) const { return axis == strong ? depth : width; }
  double flange_side(Axis axis) const { return axis == strong ? width : depth; }
};

struct Lengths {
  double member = 0;
  std::array<double, 2> buckling{};  ///< by Axis
  double unbraced = 0;               ///< between braces against twist
};

/// The bending moment along a stretch of a member.
struct Moments {
  std::array<double, 5> at{};  ///< at the start, the quarter points and the end
  double greatest = 0, least = 0;

  double peak() const { return std::max(greatest, -least); }
  /// The end moment of the greater magnitude, and the other over it.
  double end() const { return std::abs(at[0]) > std::abs(at[4]) ? at[0] : at[4]; }
  double end_ratio() const { return end() == 0 ? 1 : at[0] * at[4] / (end() * end()); }
};

inline double square(double x) { return x * x; }

inline double euler_load(const Section& s, Axis axis, double length) {
  return s.modulus * s.area * square(std::numbers::pi * s.gyration(axis) / positive(length));
}

/// The elastic load of torsional buckling, for a shear centre at the centroid.
inline double torsional_load(const Section& s, double shear_modulus, double length) {
  const double warping =
      square(std::numbers::pi) * s.modulus * s.warping_constant / positive(square(length));
  return (warping + shear_modulus * s.torsion_constant) * s.area /
         (s.inertia[strong] + s.inertia[weak]);
}

/// Dumonteil's fits to the alignment charts, from the stiffness ratios G at the two ends.
inline double sway_length_factor(double a, double b) {
  return std::sqrt((1.6 * a * b + 4 * (a + b) + 7.5) / (a + b + 7.5));
}
inline double braced_length_factor(double a, double b) {
  return (3 * a * b + 1.4 * (a + b) + 0.64) / (3 * a * b + 2 * (a + b) + 1.28);
}

}  // namespace prumo::steel
