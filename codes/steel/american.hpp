#pragma once

#include "steel/mechanics.hpp"

/// The equations that NBR 8800 has in common with AISC 360, under the latter's clauses.
namespace prumo::steel {

/// The straight line from `plastic` at the compact limit to `yielding` at the noncompact one.
inline double transition(double slenderness, double compact, double noncompact, double plastic,
                         double yielding) {
  if (slenderness <= compact) return plastic;
  return plastic - (plastic - yielding) * (slenderness - compact) / (noncompact - compact);
}

/// F1-1.
inline double cb(const Moments& m) {
  if (m.peak() == 0) return 1;
  return 12.5 * m.peak() /
         (2.5 * m.peak() + 3 * std::abs(m.at[1]) + 4 * std::abs(m.at[2]) + 3 * std::abs(m.at[3]));
}

/// Table B4.1, note a.
inline double kc(const Profile& p) {
  return std::clamp(4 / std::sqrt(p.flat_web() / p.web), 0.35, 0.76);
}

inline double flange_slenderness(const Profile& p) { return p.width / (2 * p.flange); }
inline double web_slenderness(const Profile& p) { return p.flat_web() / p.web; }

/// Table E7.1.
struct PlateConstants {
  double c1, c2;
};
inline constexpr PlateConstants stiffened_plate{0.18, 1.31}, tube_wall{0.20, 1.38},
    unstiffened_plate{0.22, 1.49};

/// E7-2, E7-3: be / b. `limit` is lambda_r, and `stress_ratio` is Fn / Fy.
inline double effective_width_share(double slenderness, double limit, double stress_ratio,
                                    PlateConstants plate) {
  const double reach = limit / (slenderness * std::sqrt(stress_ratio));
  if (reach >= 1) return 1;
  return std::min(1.0, (1 - plate.c1 * plate.c2 * reach) * plate.c2 * reach);
}

/// F7-4, and E7 of the 2010 edition: be / b of a stiffened plate at the yield stress.
inline double winter_share(double slenderness, double root, double constant) {
  return std::min(1.0, 1.92 * root / slenderness * (1 - constant * root / slenderness));
}

/// E7-6, E7-7: Ae / Ag of a round tube.
inline double round_area_share(const Section& s) {
  return effective_share(
      {.modulus = s.modulus, .yield_strength = s.yield_strength, .wall_ratio = s.depth / s.web});
}

/// E7: Ae. The flat of a box is its side less `corners` walls.
inline double effective_area(const Section& s, double stress_ratio, double corners) {
  if (s.form == Form::round) return round_area_share(s) * s.area;
  const auto lost = [&](double width, double thickness, double limit, PlateConstants plate) {
    return width * thickness *
           (1 - effective_width_share(positive(width / thickness), limit * s.root(), stress_ratio,
                                      plate));
  };
  if (s.form == Form::box) {
    return s.area - 2 * lost(s.depth - corners * s.web, s.web, 1.40, tube_wall) -
           2 * lost(s.width - corners * s.web, s.web, 1.40, tube_wall);
  }
  const double flange_limit = s.form == Form::rolled_i ? 0.56 : 0.64 * std::sqrt(kc(s));
  return s.area - lost(s.flat_web(), s.web, 1.49, stiffened_plate) -
         4 * lost(s.width / 2, s.flange, flange_limit, unstiffened_plate);
}

/// Se of a box. Both flanges lose `width`, so that the neutral axis stays where it is.
inline double box_effective_modulus(const Section& s, Axis axis, double width) {
  const double side = s.web_side(axis), t = s.web;
  return s.elastic_modulus[axis] - 4 * width * t * (square(side - t) / 4 + t * t / 12) / side;
}

/// F8.
inline double round_moment(const Section& s) {
  const double ratio = s.depth / s.web, fy = s.yield_strength;
  if (ratio <= 0.07 * s.modulus / fy) return s.plastic_moment(strong);
  const double stress =
      ratio <= 0.31 * s.modulus / fy ? 0.021 * s.modulus / ratio + fy : 0.33 * s.modulus / ratio;
  return std::min(s.plastic_moment(strong), stress * s.elastic_modulus[strong]);
}

/// G5. `length` runs from the greatest shear to none.
inline double round_shear(const Section& s, double length) {
  const double ratio = s.depth / s.web;
  const double critical =
      std::max(1.60 * s.modulus / (std::sqrt(length / s.depth) * std::pow(ratio, 1.25)),
               0.78 * s.modulus / std::pow(ratio, 1.5));
  return std::min(critical, 0.6 * s.yield_strength) * s.area / 2;
}

/// H1-1a and H1-1b, from the axial ratio and the sum of the bending ratios.
inline double combined_ratio(double axial, double bending) {
  return axial >= 0.2 ? axial + 8 * bending / 9 : axial / 2 + bending;
}

/// The same surface of failure without the step at 0.2, which would mislead a reliability method.
inline double continuous_combined_ratio(double axial, double bending) {
  return std::max(axial + 8 * bending / 9, axial / 2 + bending);
}

/// The slenderness of the wall or web, and the most that chapters E and F cover.
inline Verdict wall_scope(const Section& s, double corners) {
  const double stiffness = s.modulus / s.grade;
  if (s.form == Form::round) return {s.depth / s.web, 0.45 * stiffness};
  return {s.open() ? web_slenderness(s) : std::max(s.depth, s.width) / s.web - corners,
          5.70 * std::sqrt(stiffness)};
}

}  // namespace prumo::steel
