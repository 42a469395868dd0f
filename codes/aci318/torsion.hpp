#pragma once

#include <prumo/concrete/torsion.hpp>

#include "shear.hpp"

namespace prumo::aci318 {

/// Table 22.7.4.1(a): threshold torsion, which an axial tension lowers.
inline double t_th(const Web& w) {
  const double root_fc = std::min(root(w.s.m.fc), 8.3 * MPa);
  const double relief = at_least(1 - w.tension / (0.33 * w.s.area() * root_fc), 0);
  return 0.083 * root_fc * w.s.area() * area_over_perimeter(w.s) * std::sqrt(relief);
}

/// 22.7.6.1 at 45 degrees, 22.7.7.1 and 9.5.4.3. A torque below the threshold is ignored.
inline Torsion torsion_with_shear(const Web& w) {
  const double phi_v = phi_shear(w.s.m);
  const double torque = w.torque * ramp(w.torque / at_least(phi_v * t_th(w), 1e-9), 0.8, 1);
  const ShearFlow hoop(w.s, w.stirrup_inset);
  const double by_shear = w.shear / w.area();
  const double by_torque = torque * hoop.perimeter / (1.7 * hoop.area * hoop.area);
  const double greatest = phi_v * (v_c(w, true) + v_s_max(w)) / w.area();
  const double a_t = torque / (phi_v * 2 * 0.85 * hoop.area * f_yt(w.s.m));
  return {.strut_share = std::sqrt(by_shear * by_shear + by_torque * by_torque) / greatest,
          .stirrups = at_least(v_s_required(w), 0) / v_s(w, 1) + 2 * a_t,
          .longitudinal_steel = a_t * hoop.perimeter};
}

}  // namespace prumo::aci318
