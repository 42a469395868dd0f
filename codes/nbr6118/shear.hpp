#pragma once

#include "materials.hpp"

namespace prumo::nbr6118 {

/// 17.4.2.2 a): the efficiency of cracked concrete.
inline double alpha_v2(const Materials& m) { return std::max(1 - m.fc / (250 * MPa), 0.1); }

/// 17.4.2.2 b): a design counts on no more than 435 MPa in its stirrups.
inline double f_ywd(const Materials& m) { return m.sampled ? m.fy : std::min(m.fyd(), 435 * MPa); }

/// 17.4.2.2 a): crushing of the struts, model I.
inline double v_rd2(const Web& w) { return 0.27 * alpha_v2(w.s.m) * w.s.m.fcd() * w.area(); }

/// 17.4.2.2 b): the concrete's share, while the neutral axis cuts the section.
inline double v_c(const Web& w) { return 0.6 * fctd(w.s.m) * w.area(); }

/// 17.4.2.2 b): the greatest shear at a section that may be wholly in tension, and has no Vc. The
/// tension then acts between the bars, M <= N (d - h / 2), and half a depth from where the moment
/// is 0 that moment is V d / 2.
inline double v_in_tension(const Web& w) {
  return std::min(w.shear, w.tension * at_least(2 * w.d - w.s.h, w.d / 2) / w.d);
}

/// 17.4.2.2 b): the shear that a unit area of stirrups per length carries.
inline double v_sw_per_area(const Web& w) { return 0.9 * w.d * f_ywd(w.s.m); }

/// 17.4.2.2 b): what the stirrups must carry.
inline double v_sw_required(const Web& w) { return std::max(w.shear - v_c(w), v_in_tension(w)); }

/// 17.4.2.2 b): the greatest shear along the member at which a section reaches its VRd3.
inline double v_rd3(const Web& w) {
  const double v_sw = w.stirrups * v_sw_per_area(w), alone = v_in_tension(w);
  return alone > 0 ? std::min(v_c(w) + v_sw, v_sw * w.shear / alone) : v_c(w) + v_sw;
}

/// 17.4.1.1.1: least stirrups. The steel counts up to 500 MPa, as it does in the resistance.
inline double a_sw_min(const Web& w) {
  return 0.2 * w.s.m.fctm / std::min(w.s.m.fy, 500 * MPa) * w.s.b;
}

/// 18.3.3.2: greatest spacing of a beam's stirrups.
inline double s_max(const Web& w) {
  return w.shear <= 0.67 * v_rd2(w) ? std::min(0.6 * w.d, 30 * cm) : std::min(0.3 * w.d, 20 * cm);
}

/// 18.3.3.2: greatest spacing of their legs across it.
inline double s_t_max(const Web& w) {
  return w.shear <= 0.2 * v_rd2(w) ? std::min(w.d, 80 * cm) : std::min(0.6 * w.d, 35 * cm);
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

/// 18.4.3
inline double thinnest_tie(const Section& s) { return std::max(5 * mm, s.tension.diameter / 4); }

/// 18.4.3: two legs of the thinnest tie at that spacing.
inline double least_ties(const Section& s) {
  return 2 * bar_area(thinnest_tie(s)) / tie_spacing(s);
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
