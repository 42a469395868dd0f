#pragma once

#include <numbers>

#include "materials.hpp"

namespace prumo::aci318 {

/// 6.6.4.5.4
inline double m_2_min(const Section& s, double axial) { return axial * (15 * mm + 0.03 * s.h); }

/// 6.2.5.1: the slenderness up to which second order may be ignored.
inline double slenderness_limit(const Section& s, const ColumnLoad& load) {
  if (s.cantilever) return 22;
  return std::min(34 - 12 * load.end_ratio(m_2_min(s, load.axial)), 40.0);
}

/// 6.6.4.4.4: the dead load's share of a compression, with the factor that it has alone, and no
/// less than the usual 0.6.
inline double sustained_share(const Section& s, const ColumnLoad& load) {
  const double sustained = (s.m.sampled ? 1 : 1.4) * load.permanent;
  return load.axial > 0 ? std::clamp(sustained / load.axial, 0.6, 1.0) : 1;
}

/// 6.6.4.4.2, 6.6.4.4.4 a): critical load.
inline double p_c(const Section& s, double beta_dns) {
  const double ei_eff = 0.4 * s.m.ec * s.inertia() / (1 + beta_dns);
  return std::numbers::pi * std::numbers::pi * ei_eff / (s.buckling_length * s.buckling_length);
}

/// 6.6.4.5.2: the moment magnifier, or 1 for a short column. Close to buckling it goes on along
/// its tangent, so that an unstable column has a large but finite demand.
inline double delta(const Section& s, const ColumnLoad& load, double beta_dns) {
  const double c_m = s.cantilever ? 1 : load.uniformity(m_2_min(s, load.axial));
  const double margin = 1 - load.axial / ((s.m.sampled ? 1 : 0.75) * p_c(s, beta_dns));
  constexpr double least = 0.02;
  const double growth = margin > least ? 1 / margin : (2 - margin / least) / least;
  return 1 + slender_share(s.slenderness(), slenderness_limit(s, load)) *
                 std::max(c_m * growth - 1, 0.0);
}

/// 6.6.4.5.4: the magnified minimum moment, which only slender columns need.
inline double magnified_minimum(const Section& s, double axial, double beta_dns) {
  const ColumnLoad load = ColumnLoad::uniform(axial, m_2_min(s, axial));
  return slender_share(s.slenderness(), slenderness_limit(s, load)) * delta(s, load, beta_dns) *
         load.peak;
}

}  // namespace prumo::aci318
