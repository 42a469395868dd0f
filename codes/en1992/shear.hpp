#pragma once

#include "materials.hpp"

namespace prumo::en1992 {

/// 6.2.2: without shear reinforcement. `sigma_cp` is positive in compression.
inline double v_rd_c(const Web& w, double sigma_cp, double alpha_cc) {
  const Materials& m = w.s.m;
  const double fck = m.fc / MPa;
  const double k = std::min(1 + std::sqrt(200 * mm / w.d), 2.0);
  const double rho_l = std::min(w.steel / w.area(), 0.02);
  const double v_min = 0.035 * k * std::sqrt(k * fck);
  const double v = std::max(0.18 / m.gamma_c * k * std::cbrt(100 * rho_l * fck), v_min) * MPa;
  return std::max(v + 0.15 * std::min(sigma_cp, 0.2 * alpha_cc * m.fcd()), 0.0) * w.area();
}

/// 6.2.3: the truss with vertical links, and its national choices.
struct Truss {
  double alpha_cc = 1;
  double greatest_cot_theta = 2.5;

  /// nu fcd
  double strut_stress(const Materials& m) const {
    return 0.6 * std::max(1 - m.fc / (250 * MPa), 0.1) * alpha_cc * m.fcd();
  }

  /// b z nu fcd
  double crushing(const Web& w) const { return 0.9 * w.area() * strut_stress(w.s.m); }

  /// (6.9)
  double v_rd_max(const Web& w, double cot_theta) const {
    return crushing(w) / (cot_theta + 1 / cot_theta);
  }

  /// (6.8)
  static double v_rd_s(const Web& w, double links, double cot_theta) {
    return links * 0.9 * w.d * w.s.m.fyd() * cot_theta;
  }

  /// With the strut angle at which the links and the struts give most.
  double resistance(const Web& w) const {
    const double balanced = std::sqrt(std::max(crushing(w) / v_rd_s(w, w.stirrups, 1) - 1, 1.0));
    const double cot_theta = std::min(balanced, greatest_cot_theta);
    return std::min(v_rd_s(w, w.stirrups, cot_theta), v_rd_max(w, cot_theta));
  }

  /// With the flattest struts that do not crush.
  double links_for_shear(const Web& w) const {
    const double half = std::max(crushing(w) / (2 * at_least(w.shear, 1e-9)), 1.0);
    const double cot_theta = std::min(half + std::sqrt(half * half - 1), greatest_cot_theta);
    return w.shear / v_rd_s(w, 1, cot_theta);
  }
};

/// 9.2.2 (5): least links.
inline double a_sw_min(const Web& w) {
  return 0.08 * std::sqrt(w.s.m.fc / MPa) / (w.s.m.fy / MPa) * w.s.b;
}

/// 9.5.3 (3): greatest spacing of a column's ties.
inline double tie_spacing(const Section& s) {
  const double by_bars = s.tension.diameter > 0 ? 20 * s.tension.diameter : 400 * mm;
  return std::min({400 * mm, s.b, s.h, by_bars});
}

/// 9.5.3 (1)
inline double thinnest_tie(const Section& s) { return std::max(6 * mm, s.tension.diameter / 4); }

/// Two legs of the thinnest tie at that spacing.
inline double least_ties(const Section& s) {
  return 2 * bar_area(thinnest_tie(s)) / tie_spacing(s);
}

}  // namespace prumo::en1992
