#include <optional>
#include <prumo/actions.hpp>
#include <prumo/stability.hpp>
#include <prumo/steel/displacement.hpp>

#include "buckling.hpp"

namespace prumo::allowable {
namespace {

using steel::Bars;

std::optional<double> read_stress(const Node& node) {
  return node ? std::optional(node.number("MPa")) : std::nullopt;
}

/// Keeps the greater value, or a NaN.
void keep_greater(double& kept, double value) {
  if (value > kept || std::isnan(value)) kept = value;
}

class AllowableStress {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::number("tension", "MPa", "allowable stress; else yield strength / safety_factor")
            .range(1),
        Option::number("compression", "MPa", "the same in compression; else as in tension")
            .range(1),
        Option::number("shear", "MPa", "the same in shear; else that in tension over sqrt(3)")
            .range(1),
        actions::factor_option("safety_factor", "divides the yield strength", "1.67"),
        Option::flag("buckling", "check the Euler load, lateral buckling and the frame's sway")
            .fallback("true"),
        actions::factor_option("buckling_factor", "divides the critical loads", "1.92"),
        Option::flag("weak_axis", "a plane frame's members may buckle out of their plane too")
            .fallback("true"),
        Option::flag("separate_cases", "each variable load case acts alone, with the dead load")
            .fallback("false")};
    return {.name = "allowable-stress",
            .version = "2",
            .summary = "Elastic stresses, buckling and displacement under unfactored loads",
            .limits =
                "it is no standard: the limits are the study's\n"
                "the normal stresses of warping, and loads above the shear centre\n"
                "inelastic and local buckling\n"
                "the interaction of buckling with bending, unless the analysis is of second order\n"
                "joints and fatigue",
            .member_kinds = PRUMO_BAR "|" PRUMO_BEAM_COLUMN "|" PRUMO_NODE,
            .options = steel::DisplacementLimits::with_options(std::move(options), "250", "300")};
  }

  explicit AllowableStress(const Node& options)
      : host_(options.host()),
        tension_node_(options["tension"]),
        tension_(read_stress(tension_node_)),
        compression_(read_stress(options["compression"])),
        shear_(read_stress(options["shear"])),
        safety_factor_(options["safety_factor"].number()),
        buckling_factor_(options["buckling_factor"].number()),
        buckling_(options["buckling"].flag()),
        separate_cases_(options["separate_cases"].flag()),
        weak_axis_(options["weak_axis"].flag()),
        limits_(options),
        named_(Names(options)),
        stability_(options,
                   buckling_ ? stability::elastic(buckling_factor_) : stability::Method{}) {
    if (separate_cases_) Names(options).property(framing::cases_act_alone);
  }

  /// Working loads serve every purpose. Any variable load may be absent, in case it relieves.
  void combine(Combinations& all) const {
    const actions::Variable whole{1, 1, 1};
    const actions::Expression working{1, whole, separate_cases_ ? actions::Variable{} : whole,
                                      true};
    for (const uint32_t kind :
         {PRUMO_ULTIMATE, PRUMO_CHARACTERISTIC, PRUMO_FREQUENT, PRUMO_QUASI_PERMANENT}) {
      const bool any = actions::add_leading(all, kind, working);
      if (!any || actions::has_dead(all)) actions::add_dead(all, kind);
    }
    actions::add_dead(all, PRUMO_PERMANENT);
  }

  std::vector<Check> checks(const MemberInfo& member) const {
    if (member.kind() == PRUMO_NODE) return {limits_.describe(member, "")};
    if (!tension_ && !member.has(PRUMO_YIELD_STRENGTH)) {
      tension_node_.fail("member '" + std::string(member.name()) +
                         "' has no yield strength; give it one, or set the allowable stress, as "
                         "in [code.allowable-stress] tension = \"150 MPa\"");
    }
    std::vector<Check> all{{stress, "stress", "", "MPa", PRUMO_ULTIMATE}};
    if (buckling_ && member.has(PRUMO_INERTIA)) {
      all.push_back({buckling, "buckling", "Euler", "kN", PRUMO_ULTIMATE});
    }
    if (member.kind() != PRUMO_BEAM_COLUMN) return all;
    const bool twists =
        !member.flagged(PRUMO_MEMBER_PLANE) && knows(member, named_.torsion_modulus);
    if (twists || knows(member, named_.shear_area))
      all.push_back({shear, "shear", "", "MPa", PRUMO_ULTIMATE});
    if (twists)
      all.push_back({combined_stress, "combined_stress", "von Mises", "MPa", PRUMO_ULTIMATE});
    if (checks_lateral_buckling(member))
      all.push_back({lateral_buckling, "lateral_buckling", "Timoshenko", "kN*m", PRUMO_ULTIMATE});
    all.push_back(limits_.describe(member, ""));
    return all;
  }

  void check(const Member& member, const CheckResults& results) const {
    limits_.check(member, results);
    if (member.info().kind() == PRUMO_NODE) return;
    const Bars bars(member);
    if (results.find(stress) != nullptr) check_stress(member, results);
    if (results.find(combined_stress) != nullptr) check_combined_stress(member, bars, results);
    results.fill(shear, [&](size_t i) { return check_shear(member, bars, i); });
    results.fill(lateral_buckling, [&](size_t i) { return check_lateral_buckling(member, i); });
    results.fill(buckling, [&](size_t i) {
      return Verdict{bars.demand(-bars.forces(i).least),
                     critical_load(member, i) / member.factor(buckling_factor_)};
    });
    if (member.reporting() && buckling_ && !member.find(PRUMO_INERTIA) &&
        bars.forces(0).least < 0) {
      host_.warn(
          "a strut whose section has no inertia is not checked for buckling; give it one, or set "
          "buckling = false under [code.allowable-stress]");
    }
  }

  /// Of a bar's stress, at the section that governs. The other checks are left to differences.
  bool tangents(const Member& member, const CheckResults& results) const {
    const prumo_check_result* result = results.find(stress);
    if (member.info().kind() != PRUMO_BAR || result == nullptr || results.find(buckling) != nullptr)
      return false;
    const Bars bars(member);
    const steel::Bar bar = bars[0];
    const Allowed limit = allowed(member, bar);
    Column force;
    double worst = -infinity;
    bars.each_section([&](size_t c, size_t s) {
      const Column axial = member.effect(PRUMO_AXIAL, c, s);
      const double share = std::max(axial[0] / limit.tension, -axial[0] / limit.compression);
      if (share > worst) force = axial;
      keep_greater(worst, share);
    });
    if (!(worst > 0) || force.uniform()) return false;
    const size_t count = member.count();
    const Column area = member[PRUMO_AREA];
    const double per_force = std::copysign(1 / bar.area, force[0]), demand = force[0] * per_force;
    const double per_area = area.uniform() ? 0 : demand / bar.area;
    for (size_t i = 1; i < count; ++i)
      result->demand[i] = per_force * force.values[i] - per_area * area[i];
    result->demand[0] = demand;
    const bool is_given = tension_ || (force[0] < 0 && compression_);
    const Column strength = is_given ? Column() : member[PRUMO_YIELD_STRENGTH];
    std::fill_n(result->capacity, count, 0.0);
    for (size_t i = 1; i < count && !strength.uniform(); ++i)
      result->capacity[i] = strength[i] / member.factor(safety_factor_);
    result->capacity[0] = force[0] < 0 ? limit.compression : limit.tension;
    return true;
  }

  bool derive(const Member& member, uint32_t property, std::span<double> values) const {
    return stability_.derive(member, property, values);
  }

  void explain(const Member& member, uint32_t id, Working& working) const {
    if (id != lateral_buckling || working.combination == Working::none) return;
    const size_t c = working.combination;
    const BetweenForks forks =
        between_forks(member, named_, 0, unbraced(member, named_, 0), c, peak_moment(member, c, 0));
    working.term("Lb", forks.length, "m");
    working.term("Mcr_uniform", critical_moment(member, named_, 0, forks.length), "kN*m");
    working.term("Cb", forks.gradient);
  }

  /// Of the normal stress: each fibre of each station is offered, and the host shows the worst.
  static void calculate(const Member& member, uint32_t id, const Steps& steps) {
    if (id != stress || steps.combination() == Steps::none) return;
    const auto given = [&](const char* name, uint32_t property, const char* unit) {
      if (const Column column = member.find(property)) steps.given(name, column[0], unit);
    };
    for (size_t k = 0; k < 2 * member.station_count(); ++k) {
      const auto force = [&](uint32_t effect) {
        return member.effect(effect, steps.combination(), k / 2)[0];
      };
      given("A", PRUMO_AREA, "cm^2");
      given("W", PRUMO_SECTION_MODULUS, "cm^3");
      given("W_lat", PRUMO_LATERAL_SECTION_MODULUS, "cm^3");
      steps.given("Nd", force(PRUMO_AXIAL), "kN", "tension is positive");
      steps.given("M", std::abs(force(PRUMO_MOMENT)), "kN*m", "from the analysis");
      steps.given("M_lat", std::abs(force(PRUMO_LATERAL_MOMENT)), "kN*m", "from the analysis");
      std::string formula = k % 2 == 0 ? "Nd / A" : "-Nd / A";
      if (force(PRUMO_LATERAL_MOMENT) != 0) {
        formula +=
            is_tube(member.info()) ? " + sqrt(M^2 + M_lat^2) / W" : " + M / W + M_lat / W_lat";
      } else if (force(PRUMO_MOMENT) != 0) {
        formula += " + M / W";
      }
      steps.given("allowed", steps.capacity(), "MPa");
      steps.compare(formula, "allowed");
    }
  }

  void unchecked(const Member& member, const Unchecked& list) const {
    const MemberInfo info = member.info();
    if (info.kind() == PRUMO_NODE) return;
    list.add("connections", "the joints and the supports are not checked");
    const Bars bars(member);
    const steel::Bar bar = bars[0];
    const auto greatest = [&](uint32_t effect) {
      return member.envelope(effect, PRUMO_ULTIMATE, 0).magnitude();
    };
    // A force counts from this share of the section's strength; below it is mostly rounding.
    constexpr double negligible = 1e-3;
    const double strength = allowed(member, bar).tension * bar.area;
    const double least_force = negligible * strength,
                 least_moment = least_force * std::sqrt(bar.area);
    const bool bent =
        std::max(greatest(PRUMO_MOMENT), greatest(PRUMO_LATERAL_MOMENT)) > least_moment;
    const double compression = -bars.forces(0).least;
    if (compression > least_force) list_buckling(member, bar, compression, bent, list);
    // The limit of AISC 360 table B4.1a.
    if ((bent || compression > least_force) &&
        bar.wall_ratio > 0.11 * bar.modulus / bar.yield_strength)
      list.add("local_buckling", "the tube's wall is slender: D / t is above 0.11 E / fy");

    const bool sheared =
        std::max(greatest(PRUMO_SHEAR), greatest(PRUMO_LATERAL_SHEAR)) > least_force;
    if (sheared && !knows(info, named_.shear_area)) {
      list.add("shear", "the section's shape is not known; give it a shear_area");
    } else if (sheared && !shear_ && !info.has(PRUMO_YIELD_STRENGTH)) {
      list.add(
          "shear_strength",
          "it is taken as a metal's, and timber has far less; set code.allowable-stress.shear");
    }
    if (greatest(PRUMO_TORSION) > least_moment && !knows(info, named_.torsion_modulus))
      list.add("torsion", "the section's shape is not known; give it a torsion_modulus");
    const bool braced = bent && unbraced(member, named_, 0).twisting < std::sqrt(bar.area);
    if (greatest(PRUMO_MOMENT) > least_moment && !braced && !is_tube(info) &&
        !checks_lateral_buckling(info)) {
      list.add("lateral_buckling", buckling_
                                       ? "the section has no lateral_inertia or torsion_constant"
                                       : "the study sets buckling = false");
    }
    if (info.kind() != PRUMO_BEAM_COLUMN) return;
    if (const Column shear_modulus = member.find(named_.shear_modulus)) {
      const double bending = member[PRUMO_ELASTIC_MODULUS][0] * member[PRUMO_INERTIA][0];
      limits_.list_shear_deformation(
          member, bending / (shear_modulus[0] * ShearProperties(member, named_, 0).area), list);
    }
    if (info.has(named_.profile.unbraced_length))
      list.add("lateral_bracing", "the braces that the study states are taken as stiff and strong");
    if (info.has(named_.profile.web) && greatest(PRUMO_TORSION) > least_moment)
      list.add("warping", "an I in torsion also has the normal stresses of warping");
    if (!sheared || braced || !checks_lateral_buckling(info)) return;
    // A load on top can take over half of a cantilever's critical moment.
    const Verdict buckling_moment = check_lateral_buckling(member, 0);
    if (buckling_moment.demand > buckling_moment.capacity / 3) {
      list.add("load_height",
               "loads act at the shear centre; on top of an unbraced beam they buckle it sooner");
    }
  }

 private:
  enum : uint32_t { stress, buckling, shear, combined_stress, lateral_buckling };

  struct Allowed {
    double tension, compression, shear;
  };
  Allowed allowed(const Member& member, const steel::Bar& bar) const {
    const double tension = tension_.value_or(bar.yield_strength / member.factor(safety_factor_));
    return {tension, compression_.value_or(tension),
            shear_.value_or(tension / std::numbers::sqrt3)};
  }

  /// Whether a property of shear is given, or follows from the shape.
  bool knows(const MemberInfo& info, uint32_t property) const {
    return is_tube(info) || is_rectangle(info) || info.has(named_.profile.depth) ||
           info.has(property);
  }
  bool checks_lateral_buckling(const MemberInfo& info) const {
    return buckling_ && !is_tube(info) && info.has(PRUMO_LATERAL_INERTIA) &&
           info.has(named_.profile.torsion_constant) && info.has(named_.shear_modulus);
  }
  bool buckles_sideways(const Member& member) const {
    return !member.info().flagged(PRUMO_MEMBER_PLANE) ||
           (weak_axis_ && member.find(PRUMO_LATERAL_INERTIA));
  }

  double critical_load(const Member& member, size_t i) const {
    const double main = euler_load(member, named_, false, i);
    const double lateral = buckles_sideways(member) ? euler_load(member, named_, true, i) : main;
    return std::isnan(lateral) ? lateral : std::min(main, lateral);
  }

  void check_stress(const Member& member, const CheckResults& results) const {
    const Stresses stresses(member);
    const Column yield = member.find(PRUMO_YIELD_STRENGTH);
    FibreStresses fibres;
    results.fill(stress, [&](size_t i) {
      const size_t k = i % fibres.capacity;
      if (k == 0) stresses.find_extremes(i, fibres);
      const Allowed limit = allowed(member, {.yield_strength = yield ? positive(yield[i]) : 0});
      return steel::worse({fibres.tension[k], limit.tension},
                          {fibres.compression[k], limit.compression});
    });
  }

  Verdict check_shear(const Member& member, const Bars& bars, size_t i) const {
    const ShearProperties section(member, named_, i);
    double greatest = 0;
    bars.each_section([&](size_t c, size_t s) {
      const SectionStresses at = Stresses::tangential(member, section, c, s, i);
      keep_greater(greatest, at.shear + at.torsion);
    });
    return {greatest, allowed(member, bars[i]).shear};
  }

  /// Each stress counts by its share of its own limit.
  void check_combined_stress(const Member& member, const Bars& bars,
                             const CheckResults& results) const {
    const Stresses stresses(member);
    results.fill(combined_stress, [&](size_t i) {
      const ShearProperties section(member, named_, i);
      const Allowed limit = allowed(member, bars[i]);
      double greatest = 0;
      bars.each_section([&](size_t c, size_t s) {
        SectionStresses at = Stresses::tangential(member, section, c, s, i);
        const SectionStresses normal = stresses.normal(c, s, i);
        for (const double side : {1.0, -1.0}) {
          // The fibre's own limit, with its stress in terms of the limit in tension.
          const double fibre = normal.axial + side * normal.bending;
          const double scale = fibre < 0 ? limit.tension / limit.compression : 1;
          at.bending = scale * std::min(normal.bending, std::abs(fibre));
          at.axial = scale * std::abs(fibre) - at.bending;
          keep_greater(greatest, at.equivalent(limit.tension / limit.shear));
        }
      });
      return Verdict{greatest, limit.tension};
    });
  }

  static double peak_moment(const Member& member, size_t combination, size_t i) {
    double peak = 0;
    for (size_t s = 0; s < member.station_count(); ++s)
      keep_greater(peak, std::abs(member.effect(PRUMO_MOMENT, combination, s)[i]));
    return peak;
  }

  Verdict check_lateral_buckling(const Member& member, size_t i) const {
    const steel::Unbraced free = unbraced(member, named_, i);
    const auto allowed_moment = [&](const BetweenForks& forks) {
      return forks.gradient * critical_moment(member, named_, i, forks.length) /
             member.factor(buckling_factor_);
    };
    const double uniform = allowed_moment(between_forks(member, named_, i, free));
    Verdict worst{0, uniform};
    for (size_t c = 0; c < member.combinations().size(); ++c) {
      if (member.combinations()[c].kind != PRUMO_ULTIMATE) continue;
      const double peak = peak_moment(member, c, i);
      if (peak * worst.capacity <= worst.demand * uniform) continue;  // no gradient makes it govern
      worst = steel::worse(worst,
                           {peak, allowed_moment(between_forks(member, named_, i, free, c, peak))});
    }
    return worst;
  }

  void list_buckling(const Member& member, const steel::Bar& bar, double compression, bool bent,
                     const Unchecked& list) const {
    if (!buckling_) return list.add("buckling", "the study sets buckling = false");
    if (!member.find(PRUMO_INERTIA)) return list.add("buckling", "the section has no inertia");
    if (!buckles_sideways(member)) {
      list.add("weak_axis", weak_axis_ ? "the section has no lateral_inertia"
                                       : "weak_axis = false takes the frame as held in its plane");
    }
    const double critical = critical_load(member, 0);
    // Rankine's formula is a lower bound of the column curves.
    if (compression / (allowed(member, bar).compression * bar.area) +
            compression * buckling_factor_ / critical >
        1)
      list.add("inelastic_buckling", "Euler's load overstates the strength of a strut this stocky");
    constexpr double felt = 0.1;  // of the Euler load: it then adds a tenth to the moments
    if (bent && compression > felt * critical && !member.info().flagged(PRUMO_MEMBER_SECOND_ORDER))
      list.add("buckling_with_bending",
               "compression adds to the moments; set model.analysis = \"second-order\"");
  }

  Host host_;
  Node tension_node_;
  std::optional<double> tension_;
  std::optional<double> compression_;
  std::optional<double> shear_;
  double safety_factor_;
  double buckling_factor_;
  bool buckling_;
  bool separate_cases_;
  bool weak_axis_;
  steel::DisplacementLimits limits_;
  Named named_;
  stability::Rules stability_;
};

}  // namespace
}  // namespace prumo::allowable

PRUMO_CODE(prumo::allowable::AllowableStress)
