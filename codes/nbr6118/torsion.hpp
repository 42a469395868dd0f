#pragma once

#include <prumo/concrete/torsion.hpp>

#include "shear.hpp"

namespace prumo::nbr6118 {

/// 17.5.1.4.1: the equivalent hollow section. A narrow one is bounded by its corner bars.
struct HollowSection {
  explicit HollowSection(const Web& w)
      : flow(w.s, std::max(area_over_perimeter(w.s) / 2, w.corner_inset)),
        h_e(std::min(area_over_perimeter(w.s),
                     at_least(std::min(w.s.b, w.s.h) - 2 * w.corner_inset, least_size))) {}
  ShearFlow flow;
  double h_e;
};

/// 17.5.1.5: crushing of the struts, at the 45 degrees of shear model I.
inline double t_rd2(const Web& w) {
  const HollowSection hollow(w);
  return 0.5 * alpha_v2(w.s.m) * w.s.m.fcd() * hollow.flow.area * hollow.h_e;
}

/// 17.5.1.6, 17.7.2
inline Torsion torsion_with_shear(const Web& w) {
  const ShearFlow flow = HollowSection(w).flow;
  const double a_90 = w.torque / (2 * flow.area * f_ywd(w.s.m));
  return {.strut_share = w.shear / v_rd2(w) + w.torque / t_rd2(w),
          .stirrups = v_sw_required(w) / v_sw_per_area(w) + 2 * a_90,
          .longitudinal_steel = a_90 * flow.perimeter};
}

}  // namespace prumo::nbr6118
