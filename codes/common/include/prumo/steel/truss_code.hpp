#pragma once

#include <prumo/code.hpp>
#include <prumo/steel/bar.hpp>
#include <prumo/steel/displacement.hpp>
#include <prumo/units.hpp>
#include <string>
#include <utility>
#include <vector>

namespace prumo::steel {

/// Where a standard states each check. One without a limit on slenderness leaves that null.
struct Clauses {
  const char* yield;
  const char* rupture;
  const char* buckling;
  const char* local_buckling;
  const char* slenderness;
  const char* displacement;
};

/// The numbers in which limit-state standards differ.
struct Provisions {
  double gamma_yield = 1;  ///< each divides a resistance, in a design only
  double gamma_rupture = 1;
  double gamma_buckling = 1;
  double wall_share = 1;         ///< a tube's design wall over its nominal wall
  bool limit_tie_walls = false;  ///< the limit on D / t also holds in tension
  double highest_yield_strength = infinity;
};

inline Option net_area_option() {
  return Option::number("net_area", "", "effective net area at the joints, over the gross area")
      .fallback("1")
      .range(0.05, 1);
}

inline void list_connections(const Unchecked& list) {
  list.add("connections", "bolts, welds, plates and anchors are not checked");
}

/// The checks of truss members and nodes. `Rules` gives a standard's unfactored resistances of a
/// `Bar`, as `stub`, `rupture` and `buckling`, and the greatest D / t, as `wall_limit`.
template <class Rules>
class TrussCode {
 public:
  std::vector<Check> checks(const MemberInfo& member) const {
    if (member.kind() == PRUMO_NODE) return {limits_.describe(member, clauses_.displacement)};
    std::vector<Check> all{{yield, "yield", clauses_.yield, "kN", PRUMO_ULTIMATE}};
    // Joints that weaken the bar call for the check, which then asks for the missing strength.
    if (member.has(PRUMO_TENSILE_STRENGTH) || net_area_ < 1) {
      all.push_back({rupture, "rupture", clauses_.rupture, "kN", PRUMO_ULTIMATE});
    }
    all.push_back({buckling, "buckling", clauses_.buckling, "kN", PRUMO_ULTIMATE});
    if (member.has(PRUMO_DIAMETER) && member.has(PRUMO_WALL)) {
      all.push_back({wall, "local_buckling", clauses_.local_buckling, "", PRUMO_ULTIMATE});
    }
    if (clauses_.slenderness != nullptr) {
      all.push_back({slenderness, "slenderness", clauses_.slenderness, "", PRUMO_ULTIMATE});
    }
    return all;
  }

  void check(const Member& member, const CheckResults& results) const {
    if (member.info().kind() == PRUMO_NODE) return limits_.check(member, results);
    for (const uint32_t id : {yield, buckling, wall, slenderness}) {
      require(member, results, id, {PRUMO_YIELD_STRENGTH, PRUMO_ELASTIC_MODULUS});
    }
    require(member, results, rupture, {PRUMO_TENSILE_STRENGTH});
    require(member, results, buckling, {PRUMO_LENGTH, PRUMO_INERTIA});
    require(member, results, slenderness, {PRUMO_LENGTH, PRUMO_INERTIA});
    const Bars bars(member, provisions_.wall_share);
    check_resistances(member, bars, results);
    check_proportions(bars, results);
    if (member.reporting()) warn_outside_scope(member, bars);
  }

 protected:
  TrussCode(const Node& options, Rules rules, const Provisions& provisions, const Clauses& clauses)
      : host_(options.host()),
        rules_(std::move(rules)),
        provisions_(provisions),
        clauses_(clauses),
        net_area_(options["net_area"].number()),
        limits_(options) {}

  /// A code that has no other gaps calls this from its `unchecked`.
  void list_unchecked(const Member& member, const Unchecked& list) const {
    if (member.info().kind() == PRUMO_NODE) return;
    list_connections(list);
    const Bars bars(member);
    const AxialRange forces = bars.forces(0);
    const double round_off = 1e-9 * bars[0].squash_load();
    if (forces.greatest > round_off && !member.find(PRUMO_TENSILE_STRENGTH))
      list.add("rupture", "the net section of a tie needs tensile_strength");
    if (forces.least < -round_off && !bars.tube() && !member.find(PRUMO_WIDTH)) {
      list.add("local_buckling",
               "a strut that is known by its properties is checked for flexural buckling alone, "
               "not for local or torsional buckling");
    }
  }

  void warn_of_strength(const Member& member) const {
    const Column strength = member.find(PRUMO_YIELD_STRENGTH);
    if (!strength || !(strength[0] > provisions_.highest_yield_strength * (1 + 1e-9))) return;
    const long limit = std::lround(provisions_.highest_yield_strength / units::MPa);
    host_.warn("the standard covers steel with a yield strength up to " + std::to_string(limit) +
               " MPa, and a member's is higher");
  }

 private:
  enum : uint32_t { yield, rupture, buckling, wall, slenderness };

  void check_resistances(const Member& member, const Bars& bars,
                         const CheckResults& results) const {
    const double yield_share = 1 / member.factor(provisions_.gamma_yield);
    const double rupture_share = net_area_ / member.factor(provisions_.gamma_rupture);
    const double buckling_share = 1 / member.factor(provisions_.gamma_buckling);
    results.fill(yield, [&](size_t i) {
      const Bar bar = bars[i];
      const AxialRange forces = bars.forces(i);
      return worse({forces.greatest, yield_share * bar.squash_load()},
                   {-forces.least, yield_share * rules_.stub(bar)});
    });
    results.fill(rupture, [&](size_t i) {
      return Verdict{bars.demand(bars.forces(i).greatest), rupture_share * rules_.rupture(bars[i])};
    });
    results.fill(buckling, [&](size_t i) {
      return Verdict{bars.demand(-bars.forces(i).least), buckling_share * rules_.buckling(bars[i])};
    });
  }

  void check_proportions(const Bars& bars, const CheckResults& results) const {
    results.fill(wall, [&](size_t i) {
      const Bar bar = bars[i];
      const bool applies = provisions_.limit_tie_walls || is_strut(bar, bars.forces(i));
      return Verdict{applies ? bar.wall_ratio : 0, rules_.wall_limit(bar)};
    });
    results.fill(slenderness, [&](size_t i) {
      const Bar bar = bars[i];
      return is_strut(bar, bars.forces(i)) ? Verdict{bar.strut_slenderness(), 200}
                                           : Verdict{bar.tie_slenderness(), 300};
    });
  }

  void warn_outside_scope(const Member& member, const Bars& bars) const {
    warn_of_strength(member);
    if (!bars.tube() && !member.find(PRUMO_WIDTH) && bars.forces(0).least < 0) {
      host_.warn(
          "a strut whose section is given by its properties is checked for flexural buckling "
          "alone; check its local and torsional buckling yourself");
    }
  }

  Host host_;
  Rules rules_;
  Provisions provisions_;
  Clauses clauses_;
  double net_area_;
  DisplacementLimits limits_;
};

}  // namespace prumo::steel
