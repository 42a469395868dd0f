#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <prumo/code.hpp>

/// The mechanics of axially loaded members, which every steel code shares.
namespace prumo::steel {

/// One member at one point. What the model does not give is NaN.
struct Bar {
  double area = 0;
  double modulus = 0;
  double yield_strength = 0;
  double tensile_strength = 0;
  double length = 0;
  double least_inertia = 0;
  double stiffness_ratio = 0;  ///< the least I / (K L)^2 of the planes in which it can buckle
  double wall_ratio = 0;       ///< D / t of a round tube, else 0

  double squash_load() const { return area * yield_strength; }
  double euler_load() const {
    return std::numbers::pi * std::numbers::pi * modulus * stiffness_ratio;
  }
  /// K L / r
  double strut_slenderness() const { return std::sqrt(area / stiffness_ratio); }
  /// L / r
  double tie_slenderness() const { return length * std::sqrt(area / least_inertia); }
};

/// The column curve of AISC 360 E3 and NBR 8800 5.3.3, by squash load over Euler load.
inline double column_curve(double load_ratio) {
  constexpr double log_of_0_658 = -0.4185503476568198;
  return load_ratio <= 2.25 ? std::exp(log_of_0_658 * load_ratio) : 0.877 / load_ratio;
}

/// The share of a round tube's area that local buckling leaves: AISC 360 E7, NBR 8800:2008 F.4.
inline double effective_share(const Bar& bar) {
  const double ratio = bar.wall_ratio * bar.yield_strength / bar.modulus;
  return ratio <= 0.11 ? 1 : std::min(0.038 / ratio + 2. / 3, 1.0);
}

/// Keeps an absurd size or strength just above zero, where every check fails. NaN stays NaN.
inline double positive(double value) { return std::max(value, 1e-30); }

/// The one with the greater utilisation, or one that cannot be evaluated.
inline Verdict worse(const Verdict& a, const Verdict& b) {
  const double excess = b.demand * a.capacity - a.demand * b.capacity;
  if (std::isnan(excess)) return {excess, excess};
  return excess > 0 ? b : a;
}

/// The least and the greatest axial force, with their signs; tension is positive.
struct AxialRange {
  double least = infinity;
  double greatest = -infinity;

  void include(double force) {
    if (std::isnan(force)) least = greatest = force;
    least = std::min(least, force);
    greatest = std::max(greatest, force);
  }
};

/// A member's bars over the points of a batch.
class Bars {
 public:
  /// `wall_share` thins the wall of a round tube to its design thickness.
  explicit Bars(const Member& member, double wall_share = 1)
      : member_(member),
        wall_share_(wall_share),
        tube_(member.find(PRUMO_DIAMETER) && member.find(PRUMO_WALL)),
        plane_(member.info().flagged(PRUMO_MEMBER_PLANE)),
        area_(member[PRUMO_AREA]),
        modulus_(given(PRUMO_ELASTIC_MODULUS)),
        yield_(given(PRUMO_YIELD_STRENGTH)),
        tensile_(given(PRUMO_TENSILE_STRENGTH)),
        length_(given(PRUMO_LENGTH)),
        inertia_(given(PRUMO_INERTIA)),
        lateral_inertia_(given(PRUMO_LATERAL_INERTIA, inertia_)),
        buckling_length_(given(PRUMO_BUCKLING_LENGTH, length_)),
        lateral_length_(given(PRUMO_LATERAL_BUCKLING_LENGTH, buckling_length_)),
        diameter_(given(PRUMO_DIAMETER)),
        wall_(given(PRUMO_WALL)) {}

  bool tube() const { return tube_; }

  Bar operator[](size_t i) const {
    const double inertia = positive(inertia_[i]);
    const double lateral = plane_ ? inertia : positive(lateral_inertia_[i]);
    const double length = buckling_length_[i];
    const double lateral_length = plane_ ? length : lateral_length_[i];
    const double in_plane = inertia / (length * length);
    const double across = lateral / (lateral_length * lateral_length);
    Bar bar{.area = positive(area_[i]),
            .modulus = positive(modulus_[i]),
            .yield_strength = positive(yield_[i]),
            .tensile_strength = positive(tensile_[i]),
            .length = length_[i],
            .least_inertia = least(inertia, lateral),
            .stiffness_ratio = least(in_plane, across)};
    if (tube_) shape_tube(bar, positive(diameter_[i]), positive(wall_[i]));
    return bar;
  }

  /// Over every station and ultimate combination.
  AxialRange forces(size_t i) const {
    AxialRange range;
    each_section([&](size_t c, size_t s) { range.include(member_.effect(PRUMO_AXIAL, c, s)[i]); });
    return range.least > range.greatest ? AxialRange{0, 0} : range;
  }

  /// Calls `visit(combination, station)` for the ultimate combinations.
  template <class Visit>
  void each_section(Visit visit) const {
    const auto combinations = member_.combinations();
    for (size_t c = 0; c < combinations.size(); ++c) {
      if (combinations[c].kind != PRUMO_ULTIMATE) continue;
      for (size_t s = 0; s < member_.station_count(); ++s) visit(c, s);
    }
  }

  /// A force of the other sign is no demand on a design. In a sample it keeps its sign, so that a
  /// reliability method can follow the limit state to where the load reverses.
  double demand(double force) const { return member_.sampled() || !(force <= 0) ? force : 0; }

 private:
  static double least(double a, double b) { return std::isnan(b) ? b : std::min(a, b); }

  Column given(uint32_t property, Column otherwise = Column::shared(&not_a_number)) const {
    const Column column = member_.find(property);
    return column ? column : otherwise;
  }

  void shape_tube(Bar& bar, double diameter, double full_wall) const {
    bar.wall_ratio = diameter / (wall_share_ * full_wall);
    if (wall_share_ == 1) return;
    const double full = std::min(full_wall, diameter / 2);
    const double thin = wall_share_ * full;
    const auto area = [&](double t) { return t * (diameter - t); };
    const auto gyration = [&](double t) { return (diameter - t) * (diameter - t) + t * t; };
    const double area_share = area(thin) / area(full);
    const double inertia_share = area_share * gyration(thin) / gyration(full);
    bar.area *= area_share;
    bar.least_inertia *= inertia_share;
    bar.stiffness_ratio *= inertia_share;
  }

  const Member& member_;
  double wall_share_;
  bool tube_;
  bool plane_;
  Column area_, modulus_, yield_, tensile_, length_;
  Column inertia_, lateral_inertia_, buckling_length_, lateral_length_;
  Column diameter_, wall_;
};

/// Whether the rules for struts apply: the bar is compressed, or carries nothing and so braces.
inline bool is_strut(const Bar& bar, const AxialRange& forces) {
  const double round_off = 1e-9 * bar.squash_load();
  return !(forces.least >= -round_off && forces.greatest > round_off);
}

/// If the check is wanted, an input error for the first property that the model does not give.
inline void require(const Member& member, const CheckResults& results, uint32_t check,
                    std::initializer_list<uint32_t> properties) {
  if (results.find(check) == nullptr) return;
  for (const uint32_t property : properties) static_cast<void>(member[property]);
}

}  // namespace prumo::steel
