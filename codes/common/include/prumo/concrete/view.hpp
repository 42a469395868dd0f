#pragma once

#include <array>
#include <prumo/column.hpp>
#include <prumo/concrete/bending.hpp>
#include <prumo/concrete/standard.hpp>
#include <prumo/member.hpp>
#include <string_view>
#include <vector>

namespace prumo::concrete {

inline Kind kind_of(const MemberInfo& info) {
  const std::string_view kind = info.kind();
  if (kind == PRUMO_CONCRETE_BEAM) return beam;
  if (kind == PRUMO_CONCRETE_SLAB) return slab;
  return kind == PRUMO_CONCRETE_COLUMN ? column : node;
}

/// An effect's extremes at each point, as magnitudes: [0] the positive one, [1] the negative.
struct Extremes : std::array<double*, 2> {
  double magnitude(size_t i) const { return at_least((*this)[0][i], (*this)[1][i]); }
};

/// Widens the extremes to hold `values`. A NaN stays in both.
PRUMO_VECTORISED inline void widen(size_t count, const double* __restrict values,
                                   double* __restrict positive, double* __restrict negative) {
  for (size_t i = 0; i < count; ++i) {
    const double value = values[i], up = positive[i], down = negative[i];
    const double higher = value > up ? value : up, lower = -value > down ? -value : down;
    positive[i] = value == value ? higher : value;
    negative[i] = value == value ? lower : value;
  }
}

/// Storage that a code keeps from one batch to the next.
struct Workspace {
  struct Envelope {
    uint32_t effect, kinds;
    Extremes extremes;
  };
  Arena arena;
  std::vector<Envelope> envelopes;
  std::array<std::vector<Steel>, 2> steel;
  std::array<std::vector<Section>, 2> sections;
  std::vector<Bending::Layer> layers;
  std::vector<Bar> bars;
  std::vector<Forces> loads;
  std::vector<double> estimates;
};

/// A member over a batch, with whatever several checks need worked out once.
///
/// A member has two sides. Those of a beam or a slab are sagging (0) and hogging (1); those of a
/// column are bending across its height (0) and across its width (1).
class View {
 public:
  struct Flexure {
    double* moment = nullptr;
    double* neutral_axis = nullptr;
  };

  View(const Member& viewed, const Standard& clauses, Workspace& workspace)
      : member(viewed), standard(clauses), work(workspace), kind(kind_of(viewed.info())) {
    work.arena.reset();
    work.envelopes.clear();
  }

  size_t count() const { return member.count(); }
  /// The sides that need steel run from first_side() to before sides().
  size_t first_side() const { return member.info().flagged(over_support) ? 1 : 0; }
  size_t sides() const {
    if (kind != column) return member.info().flagged(PRUMO_MEMBER_SIMPLE_SPAN) ? 1 : 2;
    return member.info().flagged(PRUMO_MEMBER_PLANE) && !standard.checks_weak_axis ? 1 : 2;
  }
  bool round() const { return kind == column && member.find(PRUMO_DIAMETER); }
  /// PRUMO_WIDTH or PRUMO_HEIGHT; of a round column, its diameter.
  Column size(uint32_t which) const { return member[round() ? uint32_t{PRUMO_DIAMETER} : which]; }
  Column property_or(uint32_t property, double fallback) {
    const Column given = member.find(property);
    return given ? given : work.arena.constant(fallback);
  }
  Column grade() const {
    const Column given = member.find(PRUMO_CONCRETE_CLASS);
    return given ? given : member[PRUMO_CONCRETE_STRENGTH];
  }
  /// A law of the concrete, such as Standard::elastic_modulus, at each point.
  Column concrete_law(double (Standard::*law)(double, double) const) {
    const auto at = [&](double fc, double fck) {
      return (standard.*law)(at_least(fc, least_strength), at_least(fck, least_strength));
    };
    return work.arena.map(count(), at, member[PRUMO_CONCRETE_STRENGTH], grade());
  }

  template <class Visit>
  void for_each_station(uint32_t kinds, Visit visit) const {
    for (size_t c = 0; c < member.combinations().size(); ++c) {
      if ((member.combinations()[c].kind & kinds) == 0) continue;
      for (size_t station = 0; station < member.station_count(); ++station) visit(c, station);
    }
  }

  /// Over all stations, and the combinations of the given kinds.
  Extremes extremes(uint32_t effect, uint32_t kinds) {
    for (const Workspace::Envelope& known : work.envelopes) {
      if (known.effect == effect && known.kinds == kinds) return known.extremes;
    }
    const Extremes found = zeros();
    const bool given = !member.combinations().empty() && !member.effect(effect, 0, 0).uniform();
    if (given && count() == 1) {
      // One point is not worth a call of the vectorised loop for each station.
      const double* all = member.effect(effect, 0, 0).values;
      double highest = 0, lowest = 0, unknown = 0;
      for_each_station(kinds, [&](size_t combination, size_t station) {
        const double value = all[combination * member.station_count() + station];
        highest = std::max(highest, value);
        lowest = std::min(lowest, value);
        if (std::isnan(value)) unknown = value;
      });
      *found[0] = highest + unknown;
      *found[1] = unknown - lowest;
    } else if (given) {
      for_each_station(kinds, [&](size_t combination, size_t station) {
        widen(count(), member.effect(effect, combination, station).values, found[0], found[1]);
      });
    }
    work.envelopes.push_back({effect, kinds, found});
    return found;
  }

  /// Sagging and hogging moments, where an axial tension T counts as a further T h / 2.
  Extremes bending_moments(uint32_t kinds) {
    if (member.combinations().empty() || member.effect(PRUMO_AXIAL, 0, 0).uniform()) {
      return extremes(PRUMO_MOMENT, kinds);
    }
    for (const Workspace::Envelope& known : work.envelopes) {
      if (known.effect == moments_with_tension && known.kinds == kinds) return known.extremes;
    }
    const Extremes found = zeros();
    work.envelopes.push_back({moments_with_tension, kinds, found});
    const Column h = member[PRUMO_HEIGHT];
    for_each_station(kinds, [&](size_t combination, size_t station) {
      const Column moment = member.effect(PRUMO_MOMENT, combination, station);
      const Column axial = member.effect(PRUMO_AXIAL, combination, station);
      for (size_t i = 0; i < count(); ++i) {
        const double tie = at_least(axial[i], 0) * h[i] / 2;
        for (const size_t side : {0, 1}) {
          const double value = tie + (side == 0 ? moment[i] : -moment[i]);
          if (value > found[side][i] || std::isnan(value)) found[side][i] = value;
        }
      }
    });
    return found;
  }

  /// Of a column: the greatest ultimate stress of its uncracked section.
  double fibre_tension(size_t point) {
    if (fibre_tension_ != nullptr) return fibre_tension_[point];
    fibre_tension_ = zeros()[0];
    for (size_t i = 0; i < count(); ++i) {
      const Section& s = section(0, i);
      const double per_moment = (s.round ? 8 : 6) / s.h, per_lateral = (s.round ? 8 : 6) / s.b;
      double greatest = 0;
      for_each_station(PRUMO_ULTIMATE, [&](size_t combination, size_t station) {
        const auto force = [&](uint32_t which) {
          return member.effect(which, combination, station)[i];
        };
        greatest =
            std::max(greatest, force(PRUMO_AXIAL) + per_moment * std::abs(force(PRUMO_MOMENT)) +
                                   per_lateral * std::abs(force(PRUMO_LATERAL_MOMENT)));
      });
      fibre_tension_[i] = greatest / s.area();
    }
    return fibre_tension_[point];
  }

  const Section& section(size_t side, size_t point) {
    if (!gathered_[side]) gather(side);
    return work.sections[side][point * section_step_[side]];
  }

  /// The design resistance of a beam or a slab.
  Flexure flexure(size_t side) {
    if (flexure_[side].moment == nullptr) solve(side);
    return flexure_[side];
  }

  const Member& member;
  const Standard& standard;
  Workspace& work;
  const Kind kind;
  /// Makes `on_deflection` give the flexibility: the deflection for a quasi-permanent EI delta
  /// of 1.
  bool unit_deflection = false;

 private:
  Extremes zeros() {
    double* values = work.arena.take(2 * count());
    std::fill_n(values, 2 * count(), 0.0);
    return {{values, values + count()}};
  }

  /// The tension steel of a side: one entry if all points share it.
  const std::vector<Steel>& steel(size_t side);
  void sum_face(size_t side, Column h, Column diameter);
  void sum_column(size_t side, Column h);
  void gather(size_t side);
  void add_flange(size_t side);
  void solve(size_t side);
  void solve_flanged(Bending problem, const Flexure& result);

  /// The key of bending_moments() among the envelopes.
  static constexpr uint32_t moments_with_tension = ~uint32_t{0};

  double* fibre_tension_ = nullptr;
  std::array<bool, 2> summed_{}, gathered_{};
  std::array<Flexure, 2> flexure_{};
  std::array<size_t, 2> section_step_{};
};

}  // namespace prumo::concrete

#include <prumo/concrete/view_sections.hpp>
