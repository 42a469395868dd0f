#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/concrete/model_code.hpp>
#include <prumo/concrete/standard.hpp>
#include <prumo/units.hpp>

namespace prumo::nbr6118 {

using namespace concrete;
using namespace units;
using model_code::fctd;
using model_code::high_strength;

enum class Edition { of_2014, of_2023 };

/// 8.2.5: mean tensile strength. `fck` chooses the formula.
inline double fctm(double fc, double fck, Edition edition) {
  if (edition == Edition::of_2014 && high_strength(fck)) {
    return 2.12 * std::log(1 + 0.11 * fc / MPa) * MPa;
  }
  return model_code::fctm(fc, fck);
}

/// 8.2.8: secant modulus.
inline double e_cs(double fc, double fck, double alpha_e) {
  const double f = fc / MPa;
  const double e_ci = high_strength(fck) ? 21500 * std::cbrt(f / 10 + 1.25) : 5600 * std::sqrt(f);
  return std::min(0.8 + f / 400, 1.0) * alpha_e * e_ci * MPa;
}

/// 8.2.10.1: brittleness factor.
inline double eta_c(double fck, Edition edition) {
  return edition == Edition::of_2023 && fck > 40 * MPa ? std::cbrt(40 * MPa / fck) : 1;
}

/// 8.2.10.1: the parabola-rectangle.
inline ConcreteLaw parabola(const Materials& m, Edition edition) {
  return model_code::parabola(0.85 * eta_c(m.grade, edition) * m.fcd(), m.grade);
}

/// 17.2.2 e): the rectangular block.
inline StressBlock stress_block(double fck, Edition edition) {
  return model_code::block(0.85 * eta_c(fck, edition), fck);
}

/// 14.6.4.3: the greatest x / d.
inline double ductility_limit(double fck) { return high_strength(fck) ? 0.35 : 0.45; }

/// 14.6.2.2: a tenth of the distance between the points of zero moment.
inline double b_1(const Section& s, const Flange& flange) {
  const double share = flange.continuous_ends < 1 ? 1 : flange.continuous_ends < 2 ? 0.75 : 0.6;
  return 0.1 * (s.cantilever ? 2 : share) * s.length;
}

/// 9.3.1, 9.3.2.1: top bars bond poorly over more than 30 cm of fresh concrete.
inline double eta_2(const Section& s) {
  return s.top_bars && s.tension.outer_depth > 30 * cm ? 0.7 : 1;
}

/// 9.3.2.1, 9.4.2.4: basic anchorage length.
inline double l_b(const Materials& m, double diameter, double eta_1, double eta_2) {
  return std::max(model_code::bond_length(diameter, m.fyd(), eta_1 * eta_2, fctd(m)),
                  25 * diameter);
}

}  // namespace prumo::nbr6118
