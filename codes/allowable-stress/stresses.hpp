#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/names.hpp>
#include <prumo/steel/bar.hpp>
#include <prumo/steel/profile.hpp>

/// Elastic stresses in a member of one material.
namespace prumo::allowable {

using steel::positive;

/// The numbers of the properties that go by name.
struct Named {
  explicit Named(const Names& names)
      : profile(names),
        shear_area(names.property("shear_area", "cm^2")),
        torsion_modulus(names.property("torsion_modulus", "cm^3")),
        shear_modulus(names.property("shear_modulus", "MPa")),
        position(names.effect(PRUMO_EFFECT_POSITION, "m")) {}
  steel::ProfileNames profile;
  uint32_t shear_area, torsion_modulus, shear_modulus, position;
};

inline bool is_tube(const MemberInfo& info) {
  return info.has(PRUMO_DIAMETER) && info.has(PRUMO_WALL);
}
inline bool is_rectangle(const MemberInfo& info) {
  return info.has(PRUMO_WIDTH) && info.has(PRUMO_HEIGHT) && !info.has(PRUMO_WALL);
}

/// The forces over the greatest shear stresses that they cause. Infinite where the section is not
/// known well enough, which the result then lists as unchecked.
struct ShearProperties {
  ShearProperties(const Member& member, const Named& named, size_t i) {
    if (member.find(PRUMO_DIAMETER) && member.find(PRUMO_WALL)) {
      const double outer = positive(member[PRUMO_DIAMETER][i]);
      const double inner = std::max(outer - 2 * positive(member[PRUMO_WALL][i]), 0.0);
      // Jourawski: I t / Q at the neutral axis.
      area = 12 * member[PRUMO_INERTIA][i] / (outer * outer + outer * inner + inner * inner);
      torsion_modulus = 2 * member[PRUMO_SECTION_MODULUS][i];
    } else if (member.find(PRUMO_WIDTH) && member.find(PRUMO_HEIGHT) && !member.find(PRUMO_WALL)) {
      const double b = positive(member[PRUMO_WIDTH][i]), h = positive(member[PRUMO_HEIGHT][i]);
      const double thin = std::min(b, h), r = thin / std::max(b, h);
      area = b * h / 1.5;
      // Roark's fit to Saint-Venant's series.
      torsion_modulus =
          b * h * thin / (3 * (1 + r * (0.6095 + r * (0.8865 + r * (-1.8023 + r * 0.91)))));
    } else if (member.find(named.profile.depth)) {
      measure_plates(member, named.profile, i);
    }
    if (const Column given = member.find(named.shear_area)) area = given[i];
    if (const Column given = member.find(named.torsion_modulus)) torsion_modulus = given[i];
  }
  double area = infinity, torsion_modulus = infinity;

 private:
  /// An I or a rectangular tube, by Jourawski's formula and Saint-Venant's or Bredt's.
  void measure_plates(const Member& member, const steel::ProfileNames& names, size_t i) {
    const double depth = member[names.depth][i], width = member[names.width][i];
    const bool open = static_cast<bool>(member.find(names.web));
    const uint32_t wall = member.find(names.design_wall) ? names.design_wall : uint32_t{PRUMO_WALL};
    const double flange = member[open ? names.flange : wall][i];
    const double webs = open ? member[names.web][i] : 2 * flange, half_web = depth / 2 - flange;
    const double first_moment =
        (width * flange * (depth - flange) + webs * half_web * half_web) / 2;
    area = member[PRUMO_INERTIA][i] * webs / first_moment;
    torsion_modulus = open ? member[names.torsion_constant][i] / std::max(flange, webs)
                           : 2 * (depth - flange) * (width - flange) * flange;
  }
};

/// The stresses of one section, each at the fibre where it is greatest.
struct SectionStresses {
  double axial = 0;  ///< tension is positive
  double bending = 0, shear = 0, torsion = 0;

  /// The greatest of sqrt(sigma^2 + (k tau)^2) round the section, which is von Mises's stress for
  /// k = sqrt(3). Bending falls as a cosine from the extreme fibre, while shear rises as a sine.
  double equivalent(double k) const {
    const double m = bending, v = k * shear, t = k * torsion, n = std::abs(axial);
    const double sine = m * m - v * v > t * v ? t * v / (m * m - v * v) : 1;
    const double across = t + v * sine;
    return std::sqrt(n * n + 2 * n * m + m * m * (1 - sine * sine) + across * across);
  }
};

class Stresses {
 public:
  explicit Stresses(const Member& member)
      : member_(member), area_(member[PRUMO_AREA]), round_(is_tube(member.info())) {
    if (member.info().kind() == PRUMO_BAR) return;
    modulus_ = member[PRUMO_SECTION_MODULUS];
    if (!member.info().flagged(PRUMO_MEMBER_PLANE))
      lateral_modulus_ = member[PRUMO_LATERAL_SECTION_MODULUS];
  }

  SectionStresses normal(size_t combination, size_t station, size_t i) const {
    const auto bending = [&](uint32_t moment, Column modulus) {
      if (!modulus) return 0.0;
      return std::abs(member_.effect(moment, combination, station)[i]) / positive(modulus[i]);
    };
    const double main = bending(PRUMO_MOMENT, modulus_);
    const double lateral = bending(PRUMO_LATERAL_MOMENT, lateral_modulus_);
    // A round section has no corner at which both peaks meet.
    return {member_.effect(PRUMO_AXIAL, combination, station)[i] / positive(area_[i]),
            round_ ? std::sqrt(main * main + lateral * lateral) : main + lateral};
  }

  static SectionStresses tangential(const Member& member, const ShearProperties& section,
                                    size_t combination, size_t station, size_t i) {
    const auto force = [&](uint32_t which) {
      return member.effect(which, combination, station)[i];
    };
    const double main = force(PRUMO_SHEAR), lateral = force(PRUMO_LATERAL_SHEAR);
    return {.shear = std::sqrt(main * main + lateral * lateral) / positive(section.area),
            .torsion = std::abs(force(PRUMO_TORSION)) / positive(section.torsion_modulus)};
  }

 private:
  const Member& member_;
  Column area_, modulus_, lateral_modulus_;
  bool round_;
};

}  // namespace prumo::allowable
