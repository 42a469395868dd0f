#pragma once

#include "materials.hpp"

namespace prumo::nbr6118 {

/// 13.2.3: the further factor on the forces of a column thinner than 19 cm.
inline double gamma_n(const Section& s) { return std::max(1.95 - 5 * std::min(s.b, s.h), 1.0); }

/// 11.3.3.4.3: minimum first-order moment.
inline double m_1d_min(const Section& s, double axial) { return axial * (15 * mm + 0.03 * s.h); }

/// 15.8.2. A cantilever takes 1, which is safe in every edition.
inline double alpha_b(const Section& s, const ColumnLoad& load) {
  return s.cantilever ? 1 : std::max(load.uniformity(m_1d_min(s, load.axial)), 0.4);
}

/// 15.8.2: the slenderness up to which local second order may be ignored.
inline double lambda_1(const Section& s, const ColumnLoad& load) {
  return std::clamp((25 + 12.5 * load.peak / (load.axial * s.h)) / alpha_b(s, load), 35.0, 90.0);
}

/// 15.8.3.3.2: the standard column with approximate curvature.
inline double m_tot_by_curvature(const Section& s, const ColumnLoad& load) {
  const double nu = load.axial / (s.area() * s.m.fcd());
  const double curvature = 0.005 / (s.h * std::max(nu + 0.5, 1.0));
  const double le = s.buckling_length;
  return alpha_b(s, load) * load.peak + load.axial * le * le / 10 * curvature;
}

/// 15.8.3.3.3: the standard column with approximate stiffness kappa.
inline double m_tot_by_stiffness(const Section& s, const ColumnLoad& load) {
  const double first = alpha_b(s, load) * load.peak, le = s.buckling_length;
  const double a = 5 * s.h;
  const double b = load.axial * (s.h * s.h - le * le / 320) - a * first;
  const double c = -load.axial * s.h * s.h * first;
  return (std::sqrt(b * b - 4 * a * c) - b) / (2 * a);
}

enum class Method { curvature, stiffness };

/// 15.8.3.3: the total moment, never less than the first-order one.
inline double m_d_tot(const Section& s, const ColumnLoad& load, Method method) {
  if (!(load.axial > 0)) return load.peak;
  // The stiffness kappa is only for rectangles.
  const double total = method == Method::curvature || s.round ? m_tot_by_curvature(s, load)
                                                              : m_tot_by_stiffness(s, load);
  return load.peak +
         slender_share(s.slenderness(), lambda_1(s, load)) * std::max(total - load.peak, 0.0);
}

}  // namespace prumo::nbr6118
