#pragma once

#include <prumo/units.hpp>

#include "steel/american.hpp"

/// Resistances of I sections and tubes, before gamma_a1. Annex G of 2008 is annex D of 2024.
namespace prumo::nbr8800 {

using steel::Axis;
using steel::Form;
using steel::Section;
using steel::strong;
using steel::weak;

inline constexpr double shear_modulus = 77000 * units::MPa;
/// The flat of a box is its side less this many walls.
inline constexpr double corners = 4;

/// E.1.1: Ne, the least of the two flexural modes and the torsional one.
inline double ne(const Section& s, const steel::Lengths& lengths) {
  const double flexural = std::min(steel::euler_load(s, strong, lengths.buckling[strong]),
                                   steel::euler_load(s, weak, lengths.buckling[weak]));
  return s.open() ? std::min(flexural, steel::torsional_load(s, shear_modulus, lengths.unbraced))
                  : flexural;
}

/// F.2 of 2008, groups 4 and 5: Qs of a flange.
inline double qs(const Section& s) {
  const double ratio = steel::flange_slenderness(s) / s.root();
  if (s.form == Form::rolled_i)
    return ratio <= 0.56
               ? 1
               : std::min(1.0, ratio <= 1.03 ? 1.415 - 0.74 * ratio : 0.69 / (ratio * ratio));
  const double welded = ratio / std::sqrt(steel::kc(s));
  return welded <= 0.64 ? 1 : welded <= 1.17 ? 1.415 - 0.65 * welded : 0.90 / (welded * welded);
}

/// F.3.2 of 2008: the area that a stiffened plate loses, with the stress taken as fy.
inline double lost_area(const Section& s, double flat, double limit, double ca) {
  if (flat / s.web <= limit * s.root()) return 0;
  return flat * s.web * (1 - steel::winter_share(flat / s.web, s.root(), ca));
}

/// F.1.3 and F.4 of 2008: Q = Qs Qa.
inline double q(const Section& s) {
  if (s.form == Form::round) return steel::round_area_share(s);
  if (s.open()) return qs(s) * (1 - lost_area(s, s.flat_web(), 1.49, 0.34) / s.area);
  return 1 - 2 *
                 (lost_area(s, s.depth - corners * s.web, 1.40, 0.38) +
                  lost_area(s, s.width - corners * s.web, 1.40, 0.38)) /
                 s.area;
}

/// 5.3.2: chi Q Ag fy in 2008, chi Aef fy in 2024. `chi` takes lambda_0 squared.
inline double nc(const Section& s, double elastic, int edition, double (*chi)(double)) {
  if (edition == 2008) {
    const double squash = q(s) * s.squash_load();
    return chi(squash / elastic) * squash;
  }
  const double reduction = chi(s.squash_load() / elastic);
  return reduction * s.yield_strength * steel::effective_area(s, reduction, corners);
}

/// Table G.1, FLM of an I, about either axis.
inline double m_flm(const Section& s, Axis axis) {
  const bool rolled = s.form == Form::rolled_i;
  const double ratio = steel::flange_slenderness(s), kc = steel::kc(s);
  const double limit = (rolled ? 0.83 : 0.95 * std::sqrt(kc)) * s.root() / std::sqrt(0.7);
  if (ratio > limit)
    return (rolled ? 0.69 : 0.90 * kc) * s.modulus * s.elastic_modulus[axis] / (ratio * ratio);
  return steel::transition(ratio, 0.38 * s.root(), limit, s.plastic_moment(axis),
                           0.7 * s.yield_moment(axis));
}

/// Table G.1, FLA of an I or a box. A web past lambda_r is outside annex G.
inline double m_fla(const Section& s, Axis axis) {
  const double ratio = s.open() ? steel::web_slenderness(s) : s.web_side(axis) / s.web - corners;
  return steel::transition(std::min(ratio, 5.70 * s.root()), (s.open() ? 3.76 : 2.42) * s.root(),
                           5.70 * s.root(), s.plastic_moment(axis), s.yield_moment(axis));
}

/// Table G.1, FLM of a box.
inline double m_flm_box(const Section& s, Axis axis, int edition) {
  const double root = s.root(), ratio = s.flange_side(axis) / s.web - corners;
  if (ratio <= 1.40 * root) {
    return steel::transition(ratio, 1.12 * root, 1.40 * root, s.plastic_moment(axis),
                             s.yield_moment(axis));
  }
  const double share = edition == 2008
                           ? steel::winter_share(ratio, root, 0.38)
                           : steel::effective_width_share(ratio, 1.40 * root, 1, steel::tube_wall);
  const double effective = steel::box_effective_modulus(s, axis, ratio * s.web * (1 - share));
  return s.yield_strength * effective * (edition == 2008 ? effective / s.elastic_modulus[axis] : 1);
}

/// 5.4.2: the moment of a fully braced member, at most 1.5 W fy.
inline double m_braced(const Section& s, Axis axis, int edition) {
  const double limit = 1.5 * s.yield_moment(axis);
  if (s.form == Form::round) return std::min(limit, steel::round_moment(s));
  if (s.form == Form::box) return std::min({limit, m_flm_box(s, axis, edition), m_fla(s, axis)});
  return std::min({limit, m_flm(s, axis), axis == strong ? m_fla(s, axis) : infinity});
}

struct Flt {
  double lambda_p, lambda_r;
  double critical;  ///< Mcr
  double moment;
};

/// Table G.1, FLT. In 2008 Cb, at most 3, lifts the inelastic line; in 2024 it lengthens it.
inline Flt flt(const Section& s, double length, double cb, int edition) {
  const double plastic = s.plastic_moment(strong), residual = 0.7 * s.yield_moment(strong);
  if (!s.buckles_laterally()) return {infinity, infinity, infinity, plastic};
  if (edition == 2008) cb = std::min(cb, 3.0);
  const double in_limit = edition == 2008 ? 1 : cb, on_line = cb / in_limit;
  const double iy = s.inertia[weak], j = s.torsion_constant, ry = s.gyration(weak);
  const double lambda = steel::positive(length / ry);
  Flt found{};
  if (s.open()) {
    const double beta1 = residual / (s.modulus * j);
    const double warping = 27 * s.warping_constant * steel::square(beta1 / in_limit) / iy;
    found.lambda_p = 1.76 * s.root();
    found.lambda_r = 1.38 * in_limit * std::sqrt(iy * j) / (ry * j * beta1) *
                     std::sqrt(1 + std::sqrt(1 + warping));
    found.critical = cb * steel::euler_load(s, weak, length) *
                     std::sqrt((s.warping_constant + 0.039 * j * length * length) / iy);
  } else {
    const double stiffness = s.modulus * std::sqrt(j * s.area);
    found.lambda_p = 0.13 * stiffness / plastic;
    found.lambda_r = 2 * in_limit * stiffness / residual;
    found.critical = 2 * cb * stiffness / lambda;
  }
  found.moment = std::min(
      plastic,
      lambda > std::max(found.lambda_p, found.lambda_r)
          ? std::min(found.critical, on_line * residual)
          : on_line * steel::transition(lambda, found.lambda_p, found.lambda_r, plastic, residual));
  return found;
}

/// 5.4.3.1.1: the share of Vpl that shear buckling leaves.
inline double shear_share(double slenderness, double root, double kv) {
  const double compact = 1.10 * root * std::sqrt(kv);
  if (slenderness <= compact) return 1;
  return slenderness <= 1.37 * root * std::sqrt(kv) ? compact / slenderness
                                                    : 1.24 * steel::square(compact / slenderness);
}

/// 5.4.3: the shear that goes with bending about `axis`, of a web without stiffeners.
inline double v(const Section& s, Axis axis, double length, int edition) {
  const double stress = 0.6 * s.yield_strength;
  if (s.form == Form::round) return steel::round_shear(s, length);
  if (s.form == Form::box) {
    const double flat = steel::positive(s.web_side(axis) - corners * s.web);
    return stress * 2 * flat * s.web * shear_share(flat / s.web, s.root(), 5);
  }
  if (axis == weak) {
    return stress * 2 * s.width * s.flange *
           shear_share(steel::flange_slenderness(s), s.root(), 1.2);
  }
  return stress * s.depth * s.web *
         shear_share(steel::web_slenderness(s), s.root(), edition == 2008 ? 5 : 5.34);
}

}  // namespace prumo::nbr8800
