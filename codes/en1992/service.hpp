#pragma once

#include <prumo/concrete/tie.hpp>

#include "materials.hpp"

namespace prumo::en1992 {

/// 7.4.3: one over the long-term stiffness, between the gross and the cracked section. Zeta rises
/// from 0 at 0.71 of the cracking moment, where the standard lets it jump to 0.5 at that moment.
inline double flexibility(const Section& s, double moment, double creep) {
  const double e_eff = s.m.ec / (1 + creep);
  const double uncracked = s.m.fctm * s.modulus() / at_least(moment, 1e-9);
  const double zeta = at_least(1 - 0.5 * uncracked * uncracked, 0);
  const double cracked = std::min(Cracked(s, e_eff).inertia, s.inertia());
  return (zeta / cracked + (1 - zeta) / s.inertia()) / e_eff;
}

/// 7.3.2 (3): the steel ratio of the effective tension area.
inline double rho_p_eff(const Section& s, double x) {
  const double height = std::min({2.5 * (s.h - s.d()), (s.h - x) / 3, s.h / 2});
  return s.tension.area / (s.b * at_least(height, least_size));
}

/// (7.11): greatest crack spacing, for ribbed bars. k2 is 0.5 in bending and 1 in tension.
inline double s_r_max(double cover, double diameter, double rho, double k_2 = 0.5) {
  return 3.4 * cover + 0.34 * k_2 * diameter / rho;
}

/// (7.9): the mean strain of the steel less that of the concrete.
inline double strain_difference(const Materials& m, double stress, double rho, double k_t) {
  const double stiffening = k_t * m.fctm / rho * (1 + m.es / m.ec * rho);
  return std::max(stress - stiffening, 0.6 * stress) / m.es;
}

/// 7.3.4: crack width under lasting load. With `tie_share` the section is wholly in tension from
/// about a half on, and that share is then no less than the k2 of (7.13).
inline double w_k(const Section& s, double x, double stress, double tie_share = 0) {
  // At -h / 2 the effective area is that of a member in tension.
  const double stretched = ramp(tie_share, 0, 0.5), opened = (1 - stretched) * x;
  x = opened - stretched * s.h / 2;
  const double rho = rho_p_eff(s, x), cover = s.bar_cover(), diameter = s.tension.diameter;
  const bool close = s.outer_spacing() <= 5 * (cover + diameter / 2);
  const double spacing =
      close ? s_r_max(cover, diameter, rho, std::max(tie_share, 0.5)) : 1.3 * (s.h - opened);
  return spacing * strain_difference(s.m, stress, rho, 0.4);
}

/// 7.3.4: the same of a column in tension, whose effective area runs round it.
inline double w_k(const Tie& tie, double stress) {
  const Section& s = tie.s;
  const double rho = tie.ratio_within(2.5 * tie.inset), diameter = s.tension.diameter;
  const double by_bond = s_r_max(at_least(tie.inset - diameter / 2, 0), diameter, rho, 1);
  const double between_bars = tie.spacing <= 5 * tie.inset ? 0 : 1.3 * std::min(s.b, s.h);
  return std::max(by_bond, between_bars) * strain_difference(s.m, stress, rho, 0.4);
}

/// (7.21): a bound on what shrinkage adds to the deflection. The curvature is at most about the
/// free strain over d, and that strain 0.6 per mille indoors.
inline double shrinkage_deflection(const Section& s) {
  return 0.6e-3 / s.d() * s.span() * s.span() / 8;
}

}  // namespace prumo::en1992
