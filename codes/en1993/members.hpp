#pragma once

#include "sections.hpp"

/// 6.3 and annex B: the buckling of members.
namespace prumo::en1993 {

inline constexpr double shear_modulus = 81000 * units::MPa;

/// Table 6.1 and table 6.3.
namespace curve {
inline constexpr double a0 = 0.13, a = 0.21, b = 0.34, c = 0.49, d = 0.76;
}

/// Table 6.2 for an I of S235 to S420, which is safe for S460: the imperfection factor.
inline double i_section_curve(const Section& s, Axis axis) {
  const auto pick = [axis](double y, double z) { return axis == strong ? y : z; };
  const bool thin = s.flange <= 40 * units::mm;
  if (s.form == Form::welded_i) return thin ? pick(curve::b, curve::c) : pick(curve::c, curve::d);
  if (s.flange > 100 * units::mm) return curve::d;
  const bool deep = s.depth > 1.2 * (1 + 1e-9) * s.width;  // HEB360 is at 1.2 exactly
  return thin && deep ? pick(curve::a, curve::b) : pick(curve::b, curve::c);
}

/// 6.3.1.2 (6.49) and 6.3.2.2 (6.56); with a plateau of 0.4 and beta = 0.75, 6.3.2.3 (6.57).
inline double chi(double lambda, double alpha, double plateau = 0.2, double beta = 1) {
  if (lambda <= plateau) return 1;
  const double phi = 0.5 * (1 + alpha * (lambda - plateau) + beta * lambda * lambda);
  return std::min(
      {1 / (phi + std::sqrt(phi * phi - beta * lambda * lambda)), 1 / square(lambda), 1.0});
}

/// Table 6.4, or table 6.5 for the method of rolled and equivalent welded sections.
inline double lateral_curve(const Section& s, bool rolled_method) {
  if (!s.open()) return curve::d;
  const bool deep = s.depth > 2 * (1 + 1e-9) * s.width;  // IPE200 is at 2 exactly
  if (s.form == Form::welded_i) return deep ? curve::d : curve::c;
  return rolled_method ? (deep ? curve::c : curve::b) : (deep ? curve::b : curve::a);
}

/// 6.3.2.2, or 6.3.2.3 without its factor f.
inline double chi_lt(const Section& s, double lambda, bool rolled_method) {
  const double alpha = lateral_curve(s, rolled_method);
  return rolled_method && s.open() ? chi(lambda, alpha, 0.4, 0.75) : chi(lambda, alpha);
}

/// C1 for end moments alone, between the tabulated ratios of -1, -0.5, 0, 0.5 and 1.
inline double c1_of_end_moments(double psi) {
  constexpr std::array<double, 5> table{2.55, 2.33, 1.77, 1.31, 1};
  const double place = 2 * (psi + 1);
  const size_t i = place >= 3 ? 3 : place >= 2 ? 2 : place >= 1 ? 1 : 0;
  return table[i] + (table[i + 1] - table[i]) * (place - static_cast<double>(i));
}

/// C1 of any diagram, by Serna and others (2006), from the moments over the greatest.
inline double c1_of_quarter_points(double a, double b, double c) {
  return std::sqrt(35 / (1 + 9 * a * a + 16 * b * b + 9 * c * c));
}

/// The quarter-point formula is up to 7 % above the table for end moments, so it is lowered by that
/// gap, in proportion to the end moment's share of the peak.
inline double c1(const steel::Moments& m) {
  const double peak = m.peak(), psi = m.end_ratio();
  if (peak == 0) return 1;
  const double straight = c1_of_quarter_points((3 + psi) / 4, (1 + psi) / 2, (1 + 3 * psi) / 4);
  const double gap = std::max(0.0, 1 - c1_of_end_moments(psi) / straight);
  return c1_of_quarter_points(m.at[1] / peak, m.at[2] / peak, m.at[3] / peak) *
         (1 - gap * std::abs(m.end()) / peak);
}

/// Mcr between forks. `height` is C2 zg, for a load above the shear centre.
inline double m_cr(const Section& s, double length, double c1, double height = 0) {
  const double lateral = steel::euler_load(s, weak, length);
  return c1 * lateral *
         (std::sqrt(s.warping_constant / s.inertia[weak] +
                    shear_modulus * s.torsion_constant / lateral + height * height) -
          height);
}

/// C2, from the moment that the span's own load adds at the middle. It is 0.46 for a simple span
/// under uniform load, where tables give 0.45, and 0.69 under a central one, where they give 0.63.
inline double c2(const steel::Moments& m, double c1) {
  if (m.peak() == 0) return 0;
  const double free_moment = m.at[2] - (m.at[0] + m.at[4]) / 2;
  const double quarters = m.at[1] + m.at[3] - (m.at[0] + m.at[4]);
  // This is w L^2 / 8 for a uniform load, and P L / 3 for one at the middle.
  const double load = std::max(2 * free_moment - 2 * quarters / 3, 0.0);
  return 4 / square(std::numbers::pi) * c1 * load / m.peak();
}

/// Where the diagram between braces is not known: that of a central load on a simple span.
inline constexpr double unknown_c2 = 0.63;
/// Table B.3, for a member that buckles in a sway mode.
inline constexpr double sway_cm = 0.9;

/// Table B.3, by its column for a uniform load, which is the greater and holds the straight line.
inline double cm(const steel::Moments& m) {
  const double end = m.end(), psi = m.end_ratio();
  if (m.peak() == 0) return 1;
  // A peak that the end moment all but equals is the end moment.
  const bool peak_in_span = m.peak() > 1.02 * std::abs(end);
  const double span = !peak_in_span ? m.at[2] : m.greatest > -m.least ? m.greatest : m.least;
  if (std::abs(span) > std::abs(end)) {
    const double alpha = end / span;
    return 0.95 + 0.05 * alpha * (alpha < 0 && psi < 0 ? 1 + 2 * psi : 1);
  }
  const double alpha = span / end;
  return std::max(0.4, alpha >= 0 ? 0.2 + 0.8 * alpha : 0.1 * std::max(1.0, 1 - psi) - 0.8 * alpha);
}

/// What annex B needs about one axis: the slenderness, NEd / Nb,Rd and Cm.
struct Strut {
  double lambda = 0, n = 0, cm = 1;
};

/// Table B.1.
inline double k_yy(const Strut& y, bool plastic) {
  return y.cm *
         (1 + (plastic ? std::min(y.lambda - 0.2, 0.8) : 0.6 * std::min(y.lambda, 1.0)) * y.n);
}

/// Table B.1.
inline double k_zz(const Strut& z, bool plastic, bool open) {
  if (!plastic || !open) return k_yy(z, plastic);
  return z.cm * (1 + std::min(2 * z.lambda - 0.6, 1.4) * z.n);
}

/// Table B.1.
inline double k_yz(double kzz, bool plastic) { return plastic ? 0.6 * kzz : kzz; }

/// Table B.1: of a member that cannot twist.
inline double k_zy_held(double kyy, bool plastic) { return (plastic ? 0.6 : 0.8) * kyy; }

/// Table B.2: of a member that can.
inline double k_zy_twisting(const Strut& z, double cm_lt, bool plastic) {
  const double relief = std::min(z.lambda, 1.0) * z.n / (cm_lt - 0.25);
  if (!plastic) return 1 - 0.05 * relief;
  return z.lambda < 0.4 ? std::min(0.6 + z.lambda, 1 - 0.1 * relief) : 1 - 0.1 * relief;
}

}  // namespace prumo::en1993
