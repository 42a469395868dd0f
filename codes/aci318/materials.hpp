#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/concrete/standard.hpp>
#include <prumo/units.hpp>

/// ACI 318-19 in SI units, for normal-weight concrete.
namespace prumo::aci318 {

using namespace concrete;
using namespace units;

/// The square root of a strength in MPa, as a stress.
inline double root(double fc) { return std::sqrt(fc / MPa) * MPa; }

/// 19.2.2.1
inline double e_c(double fc) { return 4700 * root(fc); }

/// 19.2.3.1: modulus of rupture.
inline double f_r(double fc) { return 0.62 * root(fc); }

/// 22.2.2
inline StressBlock stress_block(double fc) {
  const double beta_1 =
      fc > 55 * MPa - 1 ? 0.65 : std::min(0.85 - 0.05 * (fc / MPa - 28) / 7, 0.85);
  return {0.85, beta_1, 0.003};
}

/// 21.2.2: strength reduction for moment and axial force, with ties.
inline double phi(const Materials& m, double eps_t) {
  const double eps_ty = m.fy / m.es;
  return 0.65 + 0.25 * ramp(eps_t, eps_ty, eps_ty + 0.003);
}

/// 9.3.3.1, 7.3.3.1: the greatest c / dt of a tension-controlled section.
inline double ductility_limit(const Materials& m) { return 0.003 / (0.006 + m.fy / m.es); }

/// 9.6.1.2 for beams, where a cantilever counts its stretched flange; 7.6.1.1 for slabs.
inline double a_s_min(const Section& s) {
  if (s.kind == slab) return 0.0018 * s.area();
  const double b_w = s.b + (s.cantilever ? std::min(s.stretched_overhang, s.b) : 0);
  return std::max(0.25 * root(s.m.fc), 1.4 * MPa) / std::min(s.m.fy, 550 * MPa) * b_w * s.d();
}

/// Table 6.3.2.1: what counts of a flange on one side of the web. Supports have no width here.
inline double overhanging_width(const Section& s, const Flange& flange) {
  const double l_n = s.length;
  return flange.sides < 2 ? std::min(6 * flange.thickness, l_n / 12)
                          : std::min(8 * flange.thickness, l_n / 8);
}

/// 25.4.2.4: a straight uncoated bar, with no help from stirrups.
inline double l_d(const Section& s) {
  const double d_b = at_least(s.tension.diameter, least_size);
  const double psi_t = s.top_bars && s.tension.outer_depth > 300 * mm ? 1.3 : 1;
  const double psi_s = d_b < 19.5 * mm ? 0.8 : 1;
  const double psi_g = s.m.fy > 551 * MPa ? 1.3 : s.m.fy > 421 * MPa ? 1.15 : 1;
  const double c_b = std::min(s.h - s.tension.outer_depth, s.outer_spacing() / 2);
  const double confinement = std::clamp(c_b / d_b, 0.5, 2.5);
  const double ratio = s.m.fy / (1.1 * std::min(root(s.m.fc), 8.3 * MPa));
  return std::max(ratio * psi_t * psi_s * psi_g / confinement * d_b, 300 * mm);
}

/// 25.4.3.1: a standard hook in an uncoated bar, well covered at its sides.
inline double l_dh(const Section& s) {
  const double d_b = s.tension.diameter;
  const double psi_r = s.outer_spacing() >= 6 * d_b ? 1 : 1.6;
  const double psi_c = std::min(s.m.fc / (105 * MPa) + 0.6, 1.0);
  const double basic =
      s.m.fy / (23 * std::min(root(s.m.fc), 8.3 * MPa)) * std::pow(d_b / mm, 1.5) * mm;
  return std::max({psi_r * psi_c * basic, 8 * d_b, 150 * mm});
}

}  // namespace prumo::aci318
