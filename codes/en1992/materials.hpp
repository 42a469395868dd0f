#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/concrete/model_code.hpp>
#include <prumo/concrete/standard.hpp>
#include <prumo/units.hpp>

namespace prumo::en1992 {

using namespace concrete;
using namespace units;

/// Table 3.1: secant modulus.
inline double e_cm(double fc) { return 22 * GPa * std::pow((fc / MPa + 8) / 10, 0.3); }

/// 5.5 (4): the greatest x / d without redistribution.
inline double ductility_limit(double fck) {
  const double k_1 = model_code::high_strength(fck) ? 0.54 : 0.44;
  return (1 - k_1) / (1.25 * (0.6 + 0.0014 / model_code::eps_cu(fck)));
}

/// 8.4.3: basic anchorage length of a ribbed bar.
inline double l_b_rqd(const Materials& m, double diameter, double eta_1) {
  const double c60 = model_code::fctm(60 * MPa, 60 * MPa);  // 8.4.2 (2)
  const double fctd = model_code::fctd(m) * std::min(c60 / m.fctm, 1.0);
  return model_code::bond_length(diameter, m.fyd(), 2.25 * eta_1, fctd);
}

/// 8.4.4: design anchorage length. A hook helps only under a cover of three diameters.
inline double hooked_l_bd(const Section& s) {
  const double diameter = s.tension.diameter;
  const double alpha_1 = s.bar_cover() > 3 * diameter ? 0.7 : 1;
  return std::max({alpha_1 * l_b_rqd(s.m, diameter, 1), 10 * diameter, 100 * mm});
}

/// 8.4.2, 8.4.4: of a straight bar. Top bars bond poorly in a member over 250 mm deep.
inline double straight_l_bd(const Section& s) {
  const double diameter = s.tension.diameter, eta_1 = s.top_bars && s.h > 250 * mm ? 0.7 : 1;
  return std::max({l_b_rqd(s.m, diameter, eta_1), 10 * diameter, 100 * mm});
}

/// 5.3.2.1: what counts of a flange on one side of the web.
inline double b_eff_i(const Section& s, const Flange& flange) {
  const double in_span = flange.continuous_ends < 1 ? 1 : flange.continuous_ends < 2 ? 0.85 : 0.7;
  const double l_0 = (s.cantilever ? 1 : flange.stretched ? 0.3 : in_span) * s.length;
  return std::min(0.2 * flange.projection + 0.1 * l_0, 0.2 * l_0);
}

/// 7.3.2: the steel that takes the tension of the concrete as it cracks in bending.
inline double crack_control_steel(const Section& s, double k) {
  const double stretched = s.gross().tension_depth;
  const double k_c_flange = std::max(0.9 * (1 - s.flange / (2 * stretched)), 0.5);
  return (0.4 * k * s.b * stretched + k_c_flange * s.stretched_overhang * s.flange) * s.m.fctm /
         s.m.fy;
}

/// 9.2.1.1, with the mean width of the tension zone, and 7.3.2 with the bars at yield.
inline double a_s_min(const Section& s) {
  const double k = 1 - 0.35 * ramp(s.h, 300 * mm, 800 * mm);
  const double b_t = s.b + s.stretched_overhang * std::min(s.flange / s.gross().tension_depth, 1.0);
  return std::max(std::max(0.26 * s.m.fctm / s.m.fy, 0.0013) * b_t * s.d(),
                  crack_control_steel(s, k));
}

}  // namespace prumo::en1992
