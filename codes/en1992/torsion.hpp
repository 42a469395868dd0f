#pragma once

#include <prumo/concrete/torsion.hpp>

#include "shear.hpp"

namespace prumo::en1992 {

/// 6.3.2 (1): the thickness of the wall. Two walls cannot be thicker than the web.
inline double t_ef(const Web& w) {
  return std::min(std::max(area_over_perimeter(w.s), 2 * w.corner_inset),
                  std::min(w.s.b, w.s.h) / 2);
}

/// 6.3.2. Shear and torsion share one strut angle. The links are sized for the flattest struts
/// that do not crush, and the bars for the steepest that the links provided allow.
inline Torsion torsion_with_shear(const Web& w, const Truss& truss, double v_rd_c) {
  const Materials& m = w.s.m;
  const double wall = t_ef(w);
  const ShearFlow flow(w.s, std::max(wall / 2, w.corner_inset));
  const double t_rd_max = truss.strut_stress(m) * flow.area * wall;  // (6.30) at 45 degrees
  const double strut_share = w.torque / t_rd_max + w.shear / truss.v_rd_max(w, 1);  // (6.29)

  const double half = std::max(1 / at_least(strut_share, 1e-9), 1.0);
  const double flattest = std::min(half + std::sqrt(half * half - 1), truss.greatest_cot_theta);
  const double links = w.shear / Truss::v_rd_s(w, 1, 1) + w.torque / (flow.area * m.fyd());
  const double steepest = std::clamp(links / w.stirrups, 1.0, at_least(flattest, 1));
  const double bars = w.torque * flow.perimeter * steepest / (2 * flow.area * m.fyd());  // (6.28)

  // (6.31): what the concrete carries needs only the minimum steel.
  const double t_rd_c = 2 * flow.area * wall * model_code::fctd(m);
  const double needed = ramp(w.torque / t_rd_c + w.shear / at_least(v_rd_c, 1), 0.8, 1);
  return {strut_share, needed * links / flattest, needed * bars};
}

}  // namespace prumo::en1992
