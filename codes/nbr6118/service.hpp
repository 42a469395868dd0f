#pragma once

#include "materials.hpp"

namespace prumo::nbr6118 {

/// 17.3.1: cracking moment of a rectangle or a T, for deflections.
inline double m_r(const Section& s) {
  return (s.overhang > 0 ? 1.2 : 1.5) * s.m.fctm * s.modulus();
}

/// 17.3.2.1.1: Branson's equivalent stiffness.
inline double ei_eq(const Section& s, double moment) {
  const double r = m_r(s) / std::max(moment, m_r(s));
  const double uncracked = r * r * r;
  const double inertia = uncracked * s.inertia() + (1 - uncracked) * Cracked(s, s.m.ec).inertia;
  return s.m.ec * std::min(inertia, s.inertia());
}

/// 17.3.2.1.2: the time function, to the two decimals of table 17.1.
inline double xi(double months) {
  if (months >= 70) return 2;
  return std::round(100 * 0.68 * std::pow(0.996, months) * std::pow(months, 0.32)) / 100;
}

/// 17.3.2.1.2: the deferred deflection over the immediate one.
inline double alpha_f(double delta_xi, double compression_ratio) {
  return delta_xi / (1 + 50 * compression_ratio);
}

/// 17.3.3.2: the steel ratio of the concrete within 7.5 diameters of the bars.
inline double rho_r(const Section& s) {
  const double reach = 7.5 * std::max(s.tension.diameter, least_size);
  const double bars = s.tension.outer_area / bar_area(reach / 7.5);
  const double height = std::min(s.h - s.tension.inner_depth + reach, s.h);
  return s.tension.area / (std::min(s.b, 2 * reach * bars) * height);
}

/// 17.3.3.2: crack width, the lesser of the two expressions.
inline double w_k(const Materials& m, double diameter, double stress, double ratio, double eta_1) {
  return diameter / (12.5 * eta_1) * stress / m.es * std::min(3 * stress / m.fctm, 4 / ratio + 45);
}

}  // namespace prumo::nbr6118
