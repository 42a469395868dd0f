#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <prumo/names.hpp>
#include <prumo/steel/bar.hpp>
#include <prumo/steel/bracing.hpp>
#include <prumo/steel/profile.hpp>

/// Elastic stresses in a member of one material.
namespace prumo::allowable {

using steel::positive;

/// The numbers of the properties that go by name.
struct Named {
  explicit Named(const Names& names)
      : profile(names),
        bracing(names),
        shear_area(names.property("shear_area", "cm^2")),
        torsion_modulus(names.property("torsion_modulus", "cm^3")),
        shear_modulus(names.property("shear_modulus", "MPa")),
        position(names.effect(PRUMO_EFFECT_POSITION, "m")) {}
  steel::ProfileNames profile;
  steel::BracingReader bracing;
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

/// The greatest tension and compression of some points, which a NaN enters and never leaves.
struct FibreStresses {
  static constexpr size_t capacity = 32;
  size_t count = 0;
  /// What the axial force and the two moments are multiplied by.
  std::array<double, capacity> by_axial, by_moment, by_lateral;
  std::array<double, capacity> tension, compression;
};

/// A round section has no corner at which both peaks meet.
inline double bending_stress(double main, double lateral, bool round) {
  return round ? std::sqrt(main * main + lateral * lateral) : std::abs(main) + std::abs(lateral);
}

/// Widens them to hold `sections` rows of forces, which lie `stride` apart.
template <bool round>
PRUMO_VECTORISED void include_sections(size_t sections, size_t stride,
                                       const double* __restrict axial,
                                       const double* __restrict moment,
                                       const double* __restrict lateral,
                                       FibreStresses& __restrict all) {
  const size_t count = all.count;
  for (size_t row = 0; row < sections * stride; row += stride) {
    for (size_t i = 0; i < count; ++i) {
      const double uniform = axial[row + i] * all.by_axial[i];
      const double bending = bending_stress(moment[row + i] * all.by_moment[i],
                                            lateral[row + i] * all.by_lateral[i], round);
      const double pull = bending + uniform, push = bending - uniform;
      const double tension = all.tension[i], compression = all.compression[i];
      const double unknown = 0 * pull;
      all.tension[i] = (pull > tension ? pull : tension) + unknown;
      all.compression[i] = (push > compression ? push : compression) + unknown;
    }
  }
}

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
    return {member_.effect(PRUMO_AXIAL, combination, station)[i] / positive(area_[i]),
            bending_stress(main, lateral, round_)};
  }

  /// Of the points from `first`, over all stations and ultimate combinations.
  void find_extremes(size_t first, FibreStresses& all) const {
    // An effect that the model leaves out is zero: another stands in for it, times 0.
    std::array<uint32_t, 3> effects{PRUMO_AXIAL, PRUMO_MOMENT, PRUMO_LATERAL_MOMENT};
    std::array<Column, 3> sizes{area_, modulus_, lateral_modulus_};
    std::optional<uint32_t> given;
    for (size_t k = 0; k < 3; ++k) {
      if (member_.effect(effects[k], 0, 0).uniform()) sizes[k] = {};
      if (sizes[k]) given = effects[k];
    }
    all.count = std::min(all.capacity, member_.count() - first);
    const std::array factors{all.by_axial.data(), all.by_moment.data(), all.by_lateral.data()};
    for (size_t k = 0; k < 3; ++k) {
      if (!sizes[k]) effects[k] = given.value_or(0);
      if (sizes[k].uniform()) {
        std::fill_n(factors[k], all.count, sizes[k] ? 1 / positive(sizes[k][0]) : 0);
        continue;
      }
      for (size_t i = 0; i < all.count; ++i) factors[k][i] = 1 / positive(sizes[k][first + i]);
    }
    std::fill_n(all.tension.begin(), all.count, 0.0);
    std::fill_n(all.compression.begin(), all.count, 0.0);
    for (size_t c = 0; given && c < member_.combinations().size(); ++c) {
      if (member_.combinations()[c].kind != PRUMO_ULTIMATE) continue;
      const auto rows = [&](size_t k) { return member_.effect(effects[k], c, 0).values + first; };
      const auto include = round_ ? include_sections<true> : include_sections<false>;
      include(member_.station_count(), member_.count(), rows(0), rows(1), rows(2), all);
    }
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
