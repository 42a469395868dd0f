#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/concrete/biaxial.hpp>
#include <prumo/units.hpp>

/// Laws of concrete that NBR 6118 and EN 1992-1-1 have in common. They change above class C50.
namespace prumo::concrete::model_code {

/// In MPa; 0 up to C50. Classes above C90 take its laws.
inline double above_c50(double fck) { return std::clamp(fck / units::MPa, 50.0, 90.0) - 50; }
inline bool high_strength(double fck) { return above_c50(fck) > 1e-6; }

inline double fctm(double fc, double fck) {
  const double f = fc / units::MPa;
  return (high_strength(fck) ? 2.12 * std::log(1 + (f + 8) / 10) : 0.3 * std::cbrt(f * f)) *
         units::MPa;
}

/// ((90 - fck) / 100)^4
inline double ductile_reserve(double fck) {
  const double rest = (40 - above_c50(fck)) / 100;
  return rest * rest * rest * rest;
}

inline double eps_cu(double fck) {
  return (high_strength(fck) ? 2.6 + 35 * ductile_reserve(fck) : 3.5) * units::per_mille;
}

/// The block whose stress is `stress` times fcd up to C50.
inline StressBlock block(double stress, double fck) {
  return {stress * (1 - above_c50(fck) / 200), 0.8 - above_c50(fck) / 400, eps_cu(fck)};
}

inline ConcreteLaw parabola(double peak, double fck) {
  if (!high_strength(fck)) return ConcreteLaw::parabola(peak, 2 * units::per_mille, eps_cu(fck), 2);
  const double eps_c2 = (2 + 0.085 * std::pow(above_c50(fck), 0.53)) * units::per_mille;
  return ConcreteLaw::parabola(peak, eps_c2, eps_cu(fck), 1.4 + 23.4 * ductile_reserve(fck));
}

/// The length over which a bar develops `stress`. `bond` is the product of the factors for its
/// surface and its position.
inline double bond_length(double diameter, double stress, double bond, double fctd) {
  const double thick_bar = std::clamp((132 - diameter / units::mm) / 100, 0.1, 1.0);
  return diameter * stress / (4 * bond * thick_bar * fctd);
}

inline double fctd(const Materials& m) { return 0.7 * m.fctm / m.gamma_c; }

}  // namespace prumo::concrete::model_code
