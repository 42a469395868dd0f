#pragma once

#include "materials.hpp"

namespace prumo::nbr6118 {

/// 17.4.2.2 a): the efficiency of cracked concrete.
inline double alpha_v2(const Materials& m) { return std::max(1 - m.fc / (250 * MPa), 0.1); }

/// 17.4.2.2 b): a design counts on no more than 435 MPa in its stirrups.
inline double f_ywd(const Materials& m) { return m.sampled ? m.fy : std::min(m.fyd(), 435 * MPa); }

/// 17.4.2.2 a): crushing of the struts, model I.
inline double v_rd2(const Web& w) { return 0.27 * alpha_v2(w.s.m) * w.s.m.fcd() * w.area(); }

/// 17.4.2.2 b): the concrete's share, which is lost as the neutral axis leaves a tie's section.
inline double v_c(const Web& w) {
  const double bent = w.tension > 0 ? ramp(6 * w.moment / (w.tension * w.s.h), 1, 1.2) : 1;
  const double tie = (1 - bent) * ramp(w.tension / (w.s.area() * fctd(w.s.m)), 0, 0.01);
  return (1 - tie) * 0.6 * fctd(w.s.m) * w.area();
}

/// 17.4.2.2 b): the shear that a unit area of stirrups per length carries.
inline double v_sw_per_area(const Web& w) { return 0.9 * w.d * f_ywd(w.s.m); }

/// 17.4.1.1.1: least stirrups. The steel counts up to 500 MPa, as it does in the resistance.
inline double a_sw_min(const Web& w) {
  return 0.2 * w.s.m.fctm / std::min(w.s.m.fy, 500 * MPa) * w.s.b;
}

/// 18.3.3.2: greatest spacing of a beam's stirrups.
inline double s_max(const Web& w) {
  return w.shear <= 0.67 * v_rd2(w) ? std::min(0.6 * w.d, 30 * cm) : std::min(0.3 * w.d, 20 * cm);
}

/// 17.4.1.1.2 c): a column needs only its ties while it is uncracked and its concrete carries the
/// shear. This rises from 0 to 1 over the last fifth of the way to either limit.
inline double beam_likeness(const Web& w) {
  return ramp(std::max(w.shear / at_least(v_c(w), 1), w.fibre_tension / (0.7 * w.s.m.fctm)), 0.8,
              1);
}

/// 18.4.3: greatest spacing of a column's ties.
inline double tie_spacing(const Section& s) {
  const double by_bars = s.tension.diameter > 0 ? 12 * s.tension.diameter : 20 * cm;
  return std::min({20 * cm, s.b, s.h, by_bars});
}

/// 18.4.3: two legs of the thinnest tie at that spacing.
inline double least_ties(const Section& s) {
  return 2 * bar_area(std::max(5 * mm, s.tension.diameter / 4)) / tie_spacing(s);
}

/// 19.4.1: a slab without stirrups, with at least half its bottom steel reaching the support.
inline double v_rd1(const Web& w) {
  const Materials& m = w.s.m;
  const double c60 = model_code::fctm(60 * MPa, 60 * MPa);
  const double tau_rd = 0.25 * fctd(m) * (m.grade > 60 * MPa ? std::min(c60 / m.fctm, 1.0) : 1);
  const double k = std::max(1.6 - w.d, 1.0);
  const double rho_1 = std::min(w.steel / w.area(), 0.02);
  return std::max(tau_rd * k * (1.2 + 40 * rho_1) - 0.15 * w.tension / w.s.area(), 0.0) * w.area();
}

}  // namespace prumo::nbr6118
