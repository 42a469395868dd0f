// A design code for timber beams, to learn from. It has a kind of member, strengths and durations
// of load that Prumo knows nothing of. Its rules are in the manner of Eurocode 5, but its clause
// numbers are its own: do not design with it.
#include <algorithm>
#include <cmath>
#include <prumo/code.hpp>
#include <prumo/names.hpp>
#include <vector>

namespace {

using prumo::Column;
using prumo::Option;
using prumo::Verdict;

class Timber {
 public:
  static prumo::Info info() {
    return {
        .name = "timber",
        .version = "2",
        .summary = "A tutorial code for timber beams",
        .limits = "axial force, lateral buckling and bearing\nloads that relieve a member",
        .member_kinds = "timber-beam",
        .options = {Option::number("gamma_m", "", "on the material").fallback("1.3").range(1, 3),
                    Option::number("k_def", "", "creep over elastic deflection").fallback("0.6")}};
  }

  /// A study gives what is declared here: `bending_strength = "24 MPa"` in its material, and
  /// `case = "short_term"` in its loads.
  explicit Timber(const prumo::Node& options)
      : gamma_m_(options["gamma_m"].number()), k_def_(options["k_def"].number()) {
    const prumo::Names names(options);
    bending_strength_ = names.property("bending_strength", "MPa");
    shear_strength_ = names.property("shear_strength", "MPa");
    long_term_ = names.action("long_term");
    short_term_ = names.action("short_term");
  }

  /// 2: timber is stronger under a brief load, so each duration acts with all the longer ones.
  void combine(prumo::Combinations& all) {
    cases_.clear();
    for (const prumo::LoadCase& load : all.cases()) cases_.push_back(k_mod(load.action));
    for (const prumo::LoadCase& briefest : all.cases()) {
      all.add(PRUMO_ULTIMATE, std::string("loads up to ") + briefest.name,
              [&](const prumo::LoadCase& load) {
                if (k_mod(load.action) > k_mod(briefest.action)) return 0.0;
                return all.factor(load.action == PRUMO_DEAD ? 1.35 : 1.5);
              });
    }
    all.add(PRUMO_CHARACTERISTIC, "all loads, with creep", [&](const prumo::LoadCase& load) {
      return load.action == PRUMO_DEAD || load.action == long_term_ ? 1 + k_def_ : 1;
    });
  }

  static std::vector<prumo::Check> checks(const prumo::MemberInfo& /*member*/) {
    return {{bending, "bending", "3", "kN*m", PRUMO_ULTIMATE},
            {shear, "shear", "4", "kN", PRUMO_ULTIMATE},
            {deflection, "deflection", "5", "mm", PRUMO_CHARACTERISTIC}};
  }

  /// Written once for design and reliability: factor() is 1 for a sample.
  void check(const prumo::Member& member, const prumo::CheckResults& results) const {
    const Column modulus = member[PRUMO_SECTION_MODULUS], area = member[PRUMO_AREA];
    const Column f_m = member[bending_strength_], f_v = member[shear_strength_];
    const Column length = member[PRUMO_LENGTH];
    results.fill(bending,
                 [&](size_t i) { return worst(member, PRUMO_MOMENT, i, modulus[i] * f_m[i]); });
    results.fill(shear,
                 [&](size_t i) { return worst(member, PRUMO_SHEAR, i, area[i] * f_v[i] / 1.5); });
    results.fill(deflection, [&](size_t i) {
      return Verdict{member.envelope(PRUMO_DEFLECTION, PRUMO_CHARACTERISTIC, i).magnitude(),
                     length[i] / 250};
    });
  }

  void explain(const prumo::Member& member, uint32_t check, prumo::Working& working) const {
    if (check != deflection && working.combination != prumo::Working::none)
      working.term("k_mod", k_mod(member.combinations()[working.combination]));
  }

  /// Only what applies to this member.
  static void unchecked(const prumo::Member& member, const prumo::Unchecked& list) {
    list.add("bearing", "compression across the grain at the supports");
    const Column width = member.find(PRUMO_WIDTH), height = member.find(PRUMO_HEIGHT);
    if (!width || !height || height[0] > 4 * width[0])
      list.add("lateral_buckling", "a beam this narrow must be held sideways");
    if (member.envelope(PRUMO_AXIAL, PRUMO_ULTIMATE, 0).magnitude() > 1)
      list.add("axial_force", "this code is for beams");
  }

 private:
  enum CheckId : uint32_t { bending, shear, deflection };

  /// 1: the share of its strength that timber keeps under a load of some duration.
  double k_mod(uint32_t action) const {
    if (action == PRUMO_DEAD) return 0.6;
    if (action == long_term_) return 0.7;
    return action == short_term_ || action == PRUMO_WIND ? 0.9 : 0.8;
  }
  /// That of the briefest load in it.
  double k_mod(const prumo::Combination& combination) const {
    double greatest = k_mod(PRUMO_DEAD);
    for (size_t k = 0; k < cases_.size(); ++k) {
      if (combination.factors[k] != 0) greatest = std::max(greatest, cases_[k]);
    }
    return greatest;
  }

  /// The combination that uses most of its own resistance.
  Verdict worst(const prumo::Member& member, uint32_t effect, size_t i, double resistance) const {
    const double design = resistance / member.factor(gamma_m_);
    Verdict found{0, k_mod(PRUMO_DEAD) * design};
    for (size_t c = 0; c < member.combinations().size(); ++c) {
      if (member.combinations()[c].kind != PRUMO_ULTIMATE) continue;
      const double capacity = k_mod(member.combinations()[c]) * design;
      for (size_t s = 0; s < member.station_count(); ++s) {
        const double demand = std::abs(member.effect(effect, c, s)[i]);
        if (std::isnan(demand)) return {demand, capacity};
        if (demand * found.capacity > found.demand * capacity) found = {demand, capacity};
      }
    }
    return found;
  }

  double gamma_m_, k_def_;
  uint32_t bending_strength_ = 0, shear_strength_ = 0, long_term_ = 0, short_term_ = 0;
  std::vector<double> cases_;  ///< k_mod by load case; every instance is told the cases
};

}  // namespace

PRUMO_CODE(Timber)
