#pragma once

#include <prumo/units.hpp>

#include "steel/mechanics.hpp"

/// 5.5 and 6.2: the class and the resistances of a cross-section, before gamma_M0. The standard's
/// y axis is `strong`, and its z axis `weak`.
namespace prumo::en1993 {

using steel::Axis;
using steel::Form;
using steel::Section;
using steel::square;
using steel::strong;
using steel::weak;

inline double epsilon(double yield_strength) {
  return std::sqrt(235 * units::MPa / yield_strength);
}

/// A plate's c / t, and the greatest of classes 1, 2 and 3.
struct Plate {
  double ratio = 0;
  std::array<double, 3> limits{};

  int section_class() const {
    return ratio <= limits[0] ? 1 : ratio <= limits[1] ? 2 : ratio <= limits[2] ? 3 : 4;
  }
  /// The greatest c / t short of class 4.
  double limit() const { return std::max(limits[1], limits[2]); }
};

/// Table 5.2, sheet 1. `alpha` is the compressed share when plastic, `psi` the elastic stress
/// ratio.
inline Plate internal_plate(double ratio, double eps, double alpha, double psi) {
  const double elastic = psi > -1 ? 42 / (0.67 + 0.33 * psi) : 62 * (1 - psi) * std::sqrt(-psi);
  if (alpha <= 0.5) return {ratio, {36 * eps / alpha, 41.5 * eps / alpha, elastic * eps}};
  return {ratio, {396 * eps / (13 * alpha - 1), 456 * eps / (13 * alpha - 1), elastic * eps}};
}

/// Table 5.2, sheet 2, in uniform compression.
inline Plate outstand(double ratio, double eps) { return {ratio, {9 * eps, 10 * eps, 14 * eps}}; }

/// Table 5.2, sheet 3.
inline Plate round_wall(double ratio, double eps) {
  return {ratio, {50 * eps * eps, 70 * eps * eps, 90 * eps * eps}};
}

/// The greatest compression and moments of a member.
struct Stressing {
  double compression = 0;
  std::array<double, 2> moment{};  ///< by Axis
  bool bar = false;                ///< it can carry no moment
};

/// A compression below this share of Npl does not make a column of a beam that hardly bends.
inline constexpr double slight_compression = 0.04;

/// The flange and the web. A web is classed as the moment grows under the given compression, unless
/// the moment is too small to stretch any of it: then it is in uniform compression.
inline std::array<Plate, 2> plates(const Section& s, const Stressing& stress) {
  const double eps = epsilon(s.grade), squash = s.area * s.grade;
  if (s.form == Form::round) {
    const Plate wall = round_wall(s.depth / s.web, eps);
    return {wall, wall};
  }
  // The axial force that would stress a face as the moment does.
  const auto face = [&](Axis axis) {
    return s.area * stress.moment[axis] / s.elastic_modulus[axis];
  };
  const auto web = [&](double flat, Axis axis, double count, double compression) {
    if (stress.bar || compression > std::max(face(axis), slight_compression * squash))
      return internal_plate(flat / s.web, eps, 1, 1);
    const double alpha = 0.5 + compression / (2 * count * steel::positive(flat) * s.web * s.grade);
    return internal_plate(flat / s.web, eps, std::min(alpha, 1.0),
                          std::min(2 * compression / squash - 1, 1.0));
  };
  if (s.open()) {
    return {outstand((s.width - s.web - 2 * s.fillet) / (2 * s.flange), eps),
            web(s.flat_web(), strong, 1, stress.compression)};
  }
  const Axis main = face(weak) > face(strong) ? weak : strong, other = main == weak ? strong : weak;
  return {internal_plate((s.flange_side(main) - 3 * s.web) / s.web, eps, 1, 1),
          web(s.web_side(main) - 3 * s.web, main, 2, stress.compression + face(other))};
}

/// 5.5.2 (6).
inline int section_class(const std::array<Plate, 2>& all) {
  return std::max(all[0].section_class(), all[1].section_class());
}

/// 6.2.5 (2): W fy. Class 4 is refused elsewhere, and here counts as class 3.
inline double m_rk(const Section& s, Axis axis, int section_class) {
  return section_class <= 2 ? s.plastic_moment(axis) : s.yield_moment(axis);
}

/// 6.2.6 (3), with eta = 1: Av for the shear that goes with bending about `axis`.
inline double shear_area(const Section& s, Axis axis) {
  if (s.form == Form::round) return 2 * s.area / std::numbers::pi;
  if (s.form == Form::box) return s.area * s.web_side(axis) / (s.depth + s.width);
  const double web = s.between_flanges() * s.web;
  if (axis == weak) return s.area - web;
  if (s.form == Form::welded_i) return web;
  return std::max(web, s.area - 2 * s.width * s.flange + (s.web + 2 * s.fillet) * s.flange);
}

/// 6.2.6 (6.18).
inline double v_pl(const Section& s, Axis axis) {
  return shear_area(s, axis) * s.yield_strength / std::numbers::sqrt3;
}

/// 6.2.6 (6), and EN 1993-1-5 5.2 and 5.3 for a web that is stiffened at its supports alone, by
/// end posts that are not rigid: Vbw, before gamma_M1. Infinite for a web that does not buckle.
inline double v_bw(const Section& s, Axis axis) {
  if (s.form == Form::round || (s.open() && axis == weak)) return infinity;
  const double eta = s.grade <= 460 * units::MPa ? 1.2 : 1.0;
  const double height = s.web_side(axis) - 2 * s.flange;
  if (height / s.web <= 72 * epsilon(s.grade) / eta) return infinity;
  const double lambda = height / (86.4 * s.web * epsilon(s.yield_strength));
  return std::min(eta, 0.83 / lambda) * (s.open() ? 1 : 2) * height * s.web * s.yield_strength /
         std::numbers::sqrt3;
}

/// 6.2.8 (3), from VEd / VRd.
inline double rho(double shear_ratio) {
  return shear_ratio <= 0.5 ? 0 : square(2 * std::min(shear_ratio, 1.0) - 1);
}

/// What shear leaves of a cross-section's resistances.
struct Reduced {
  double axial;
  std::array<double, 2> moment;
};

/// 6.2.8 and 6.2.10, with `rho` by Axis. The webs yield at (1 - rho) fy, which is (6.30) for an I.
/// For any other shear the whole section does.
inline Reduced reduced_by_shear(const Section& s, int section_class, std::array<double, 2> rho) {
  const double whole = std::max(rho[weak], s.form == Form::round ? rho[strong] : 0);
  const double in_webs = s.form == Form::round ? 0 : rho[strong];
  const double height = s.between_flanges();
  const double lost = in_webs * (s.open() ? 1 : 2) * height * s.web * s.yield_strength;
  const double strong_moment =
      std::min(m_rk(s, strong, section_class), s.plastic_moment(strong) - lost * height / 4);
  return {(1 - whole) * (s.squash_load() - lost),
          {(1 - whole) * strong_moment,
           (1 - whole) * (s.open() ? 1 : 1 - in_webs) * m_rk(s, weak, section_class)}};
}

/// 6.2.9.1 (4) to (6): MN / Mpl, at n = NEd / Npl,Rd.
inline double m_n_share(const Section& s, Axis axis, double n) {
  if (s.form == Form::round) return 1 - std::pow(n, 1.7);
  const double flanges = 2 * (s.open() ? s.width : s.flange_side(axis)) * s.flange;
  const double a = std::min(0.5, 1 - flanges / s.area);
  if (s.open() && axis == weak) return n <= a ? 1 : 1 - square((n - a) / (1 - a));
  return std::min(1.0, (1 - n) / (1 - a / 2));
}

/// 6.2.9.1 (6.41), from MEd / MN,Rd about each axis.
inline double biaxial_ratio(Form form, double n, double about_y, double about_z) {
  if (form == Form::round) return square(about_y) + square(about_z);
  if (form != Form::box) return square(about_y) + std::pow(about_z, std::max(1.0, 5 * n));
  const double exponent = 1.66 / std::max(1 - 1.13 * n * n, 1.66 / 6);
  return std::pow(about_y, exponent) + std::pow(about_z, exponent);
}

}  // namespace prumo::en1993
