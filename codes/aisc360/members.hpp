#pragma once

#include <prumo/units.hpp>

#include "steel/american.hpp"

/// Nominal strengths of I sections and tubes, before phi.
namespace prumo::aisc360 {

using steel::Axis;
using steel::Form;
using steel::Section;
using steel::strong;
using steel::weak;

inline constexpr double shear_modulus = 77200 * units::MPa;
/// B4.1b (d): the flat of a box is its side less this many walls.
inline constexpr double corners = 3;

/// E3-4, and E4-2 where an I can twist over more than it can bend sideways: Fe Ag.
inline double elastic_load(const Section& s, const steel::Lengths& lengths) {
  const double flexural = std::min(steel::euler_load(s, strong, lengths.buckling[strong]),
                                   steel::euler_load(s, weak, lengths.buckling[weak]));
  if (!s.open() || lengths.unbraced <= lengths.buckling[weak]) return flexural;
  return std::min(flexural, steel::torsional_load(s, shear_modulus, lengths.unbraced));
}

/// E3, E7-1: Pn = Fn Ae.
inline double pn(const Section& s, double elastic) {
  const double ratio = steel::column_curve(s.squash_load() / elastic);
  return ratio * s.yield_strength * steel::effective_area(s, ratio, corners);
}

inline bool compact_web(const Section& s) { return steel::web_slenderness(s) <= 3.76 * s.root(); }

/// F2-1 for a compact web, else F4-1 and F4-9: Rpc Myc.
inline double mn_yielding(const Section& s) {
  if (compact_web(s)) return s.plastic_moment(strong);
  const double plastic = std::min(s.plastic_moment(strong), 1.6 * s.yield_moment(strong));
  return steel::transition(std::min(steel::web_slenderness(s), 5.70 * s.root()), 3.76 * s.root(),
                           5.70 * s.root(), plastic, s.yield_moment(strong));
}

/// F3-1, F3-2, F4-13, F4-14.
inline double mn_flange(const Section& s) {
  const double ratio = steel::flange_slenderness(s), kc = steel::kc(s);
  const double limit = (s.form == Form::rolled_i ? 1.0 : 0.95 * std::sqrt(kc / 0.7)) * s.root();
  if (ratio > limit) return 0.9 * s.modulus * kc * s.elastic_modulus[strong] / (ratio * ratio);
  return steel::transition(ratio, 0.38 * s.root(), limit, mn_yielding(s),
                           0.7 * s.yield_moment(strong));
}

/// F6.
inline double mn_weak(const Section& s) {
  const double ratio = steel::flange_slenderness(s);
  if (ratio > s.root()) return 0.69 * s.modulus * s.elastic_modulus[weak] / (ratio * ratio);
  return steel::transition(ratio, 0.38 * s.root(), s.root(),
                           std::min(s.plastic_moment(weak), 1.6 * s.yield_moment(weak)),
                           0.7 * s.yield_moment(weak));
}

/// F7.1 to F7.3.
inline double mn_box(const Section& s, Axis axis) {
  const double root = s.root(), plastic = s.plastic_moment(axis), yielding = s.yield_moment(axis);
  const double flange = s.flange_side(axis) / s.web - corners;
  const double web = std::min(s.web_side(axis) / s.web - corners, 5.70 * root);
  const double by_web = steel::transition(web, 2.42 * root, 5.70 * root, plastic, yielding);
  if (flange <= 1.40 * root)
    return std::min(by_web, steel::transition(flange, 1.12 * root, 1.40 * root, plastic, yielding));
  const double lost = flange * s.web * (1 - steel::winter_share(flange, root, 0.38));
  return std::min(by_web, s.yield_strength * steel::box_effective_modulus(s, axis, lost));
}

/// Mn of a fully braced member.
inline double mn_braced(const Section& s, Axis axis) {
  if (s.form == Form::round) return steel::round_moment(s);
  if (s.form == Form::box) return mn_box(s, axis);
  return axis == weak ? mn_weak(s) : std::min(mn_yielding(s), mn_flange(s));
}

/// Lateral-torsional buckling under a uniform moment.
struct LateralBuckling {
  double lp, lr;
  double moment;  ///< infinite up to Lp
};

/// F2.2, and F4.2 for a noncompact web.
inline LateralBuckling i_lateral_buckling(const Section& s, double length) {
  const double sx = s.elastic_modulus[strong], residual = 0.7 * s.yield_strength;
  const double aw = s.flat_web() * s.web / (s.width * s.flange);
  const double rt = compact_web(s) ? std::sqrt(std::sqrt(s.inertia[weak] * s.warping_constant) / sx)
                                   : s.width / std::sqrt(12 + 2 * aw);
  const double j = s.torsion_constant / (sx * (s.depth - s.flange));
  const double lp = (compact_web(s) ? 1.76 * s.gyration(weak) : 1.1 * rt) * s.root();
  const double lr = 1.95 * rt * s.modulus / residual *
                    std::sqrt(j + std::sqrt(j * j + 6.76 * steel::square(residual / s.modulus)));
  if (length <= lp) return {lp, lr, infinity};
  if (length <= lr)
    return {lp, lr, steel::transition(length, lp, lr, mn_yielding(s), residual * sx)};
  const double u = steel::square(length / rt);
  const double critical =
      steel::square(std::numbers::pi) * s.modulus * std::sqrt(1 + 0.078 * j * u) / u;
  return {lp, lr, std::min(critical, residual) * sx};
}

/// F7.4.
inline LateralBuckling box_lateral_buckling(const Section& s, double length) {
  const double stiffness = s.modulus * s.gyration(weak) * std::sqrt(s.torsion_constant * s.area);
  const double plastic = s.plastic_moment(strong), residual = 0.7 * s.yield_moment(strong);
  const double lp = 0.13 * stiffness / plastic, lr = 2 * stiffness / residual;
  if (length <= lp) return {lp, lr, infinity};
  return {
      lp, lr,
      length <= lr ? steel::transition(length, lp, lr, plastic, residual) : 2 * stiffness / length};
}

inline LateralBuckling lateral_buckling(const Section& s, double length) {
  if (!s.buckles_laterally()) return {infinity, infinity, infinity};
  return s.open() ? i_lateral_buckling(s, length) : box_lateral_buckling(s, length);
}

/// G2.1 (a): the webs for which phi is 1.
inline bool stocky_rolled_web(const Section& s) {
  return s.form == Form::rolled_i &&
         steel::web_slenderness(s) <= 2.24 * std::sqrt(s.modulus / s.grade);
}

/// G2-3, G2-4.
inline double cv1(double slenderness, double root, double kv) {
  return std::min(1.0, 1.10 * root * std::sqrt(kv) / steel::positive(slenderness));
}

/// G2-9 to G2-11.
inline double cv2(double slenderness, double root, double kv) {
  if (slenderness <= 1.37 * root * std::sqrt(kv)) return cv1(slenderness, root, kv);
  return 1.51 * kv * steel::square(root / slenderness);
}

/// G2.1, G4, G5 and G6: the shear that goes with bending about `axis`.
inline double vn(const Section& s, Axis axis, double length) {
  const double stress = 0.6 * s.yield_strength;
  if (s.form == Form::round) return steel::round_shear(s, length);
  if (s.form == Form::box) {
    const double flat = steel::positive(s.web_side(axis) - corners * s.web);
    return stress * 2 * flat * s.web * cv2(flat / s.web, s.root(), 5);
  }
  if (axis == weak)
    return stress * 2 * s.width * s.flange * cv2(steel::flange_slenderness(s), s.root(), 1.2);
  return stress * s.depth * s.web * cv1(steel::web_slenderness(s), s.root(), 5.34);
}

}  // namespace prumo::aisc360
