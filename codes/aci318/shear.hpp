#pragma once

#include "materials.hpp"

namespace prumo::aci318 {

/// 21.2.1
inline double phi_shear(const Materials& m) { return m.sampled ? 1 : 0.75; }

/// 20.2.2.4: a design counts on no more than this.
inline double f_yt(const Materials& m) { return m.sampled ? m.fy : std::min(m.fy, 420 * MPa); }

/// 9.6.3.4: least stirrups. It goes by the specified strength, so that no sample falls short of it.
inline double a_v_min(const Web& w) {
  return std::max(0.062 * root(w.s.m.grade), 0.35 * MPa) * w.s.b / std::min(w.s.m.fy, 420 * MPa);
}

/// Table 22.5.5.1: the concrete's share, with or without the least stirrups.
inline double v_c(const Web& w, bool stirrups) {
  const double root_fc = std::min(root(w.s.m.fc), 8.3 * MPa);
  const double by_steel = 0.66 * std::cbrt(w.steel / w.area()) * root_fc;
  const double lambda_s = std::min(std::sqrt(2 / (1 + 0.004 * w.d / mm)), 1.0);
  const double v = stirrups ? std::max(0.17 * root_fc, by_steel) : lambda_s * by_steel;
  return std::clamp(v - w.tension / (6 * w.s.area()), 0.0, 0.42 * root_fc) * w.area();
}

/// 22.5.8.5.3
inline double v_s(const Web& w, double stirrups) { return stirrups * f_yt(w.s.m) * w.d; }

/// 22.5.1.2: the most that stirrups may add.
inline double v_s_max(const Web& w) { return 0.66 * root(w.s.m.fc) * w.area(); }

/// 22.5.1.1. The concrete's share rises over the last tenth below the least stirrups.
inline double phi_v_n(const Web& w) {
  if (w.s.kind == slab) return phi_shear(w.s.m) * v_c(w, false);
  const double enough = ramp(w.stirrups / a_v_min(w), 0.9, 1);
  const double concrete = enough * v_c(w, true) + (enough < 1 ? (1 - enough) * v_c(w, false) : 0);
  return phi_shear(w.s.m) * (concrete + v_s(w, w.stirrups));
}

/// What the stirrups must carry.
inline double v_s_required(const Web& w) { return w.shear / phi_shear(w.s.m) - v_c(w, true); }

/// 9.7.6.2.2: greatest spacing of stirrups.
inline double s_max(const Web& w) {
  return std::min(w.d / 2, 600 * mm) / (v_s_required(w) > v_s_max(w) / 2 ? 2 : 1);
}

/// Table 9.7.6.2.2: greatest spacing of their legs across the width.
inline double s_w_max(const Web& w) {
  return std::min(w.d, 600 * mm) / (v_s_required(w) > v_s_max(w) / 2 ? 2 : 1);
}

/// 25.7.2: greatest spacing of a column's ties, of 9.5 mm.
inline double tie_spacing(const Section& s) {
  const double by_bars = s.tension.diameter > 0 ? 16 * s.tension.diameter : s.b;
  return std::min({48 * 9.5 * mm, s.b, s.h, by_bars});
}

/// 25.7.2.2
inline double thinnest_tie(const Section& s) {
  return s.tension.diameter > 33 * mm ? 12.7 * mm : 9.5 * mm;
}

/// Two legs of the thinnest tie at that spacing.
inline double least_ties(const Section& s) {
  return 2 * bar_area(thinnest_tie(s)) / tie_spacing(s);
}

}  // namespace prumo::aci318
