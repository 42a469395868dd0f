#include <prumo/actions.hpp>

#include "resistance.hpp"
#include "rules.hpp"
#include "steel/steel_code.hpp"

namespace prumo::nbr8800 {
namespace {

Rules read_rules(const Node& options) {
  const std::string mode = options["buckling"].text();
  return {.edition = options["edition"].text() == "2008" ? 2008 : 2024,
          .mode = mode == "euler"          ? Buckling::euler
                  : mode == "hot-finished" ? Buckling::hot_finished
                                           : Buckling::curve,
          .compact_walls = options["compact_walls"].flag()};
}

steel::Clauses clauses_of(const Rules& rules) {
  const bool old = rules.edition == 2008;
  return {.yield = "5.2.2",
          .rupture = "5.2.2",
          .buckling = rules.mode == Buckling::euler          ? "Euler"
                      : rules.mode == Buckling::hot_finished ? "NBR 16239"
                                                             : "5.3.2",
          .local_buckling = old ? "F.4" : "5.3",
          .slenderness = "5.2, 5.3",
          .displacement = old ? "table C.1" : "table B.1"};
}

steel::MemberChecks member_checks(const Node& options, const Rules& rules) {
  const steel::Clauses axial = clauses_of(rules);
  const char* annex = rules.edition == 2008 ? "5.4.2, annex G" : "5.4.2, annex D";
  return {options,
          std::make_unique<MemberResistance>(rules, options["gamma_a1"].number(),
                                             options["gamma_a2"].number(),
                                             options["net_area"].number()),
          {options, steel::read_effective_lengths(options), 1},
          {.yield = axial.yield,
           .rupture = axial.rupture,
           .buckling = axial.buckling,
           .local_buckling = annex,
           .slenderness = axial.slenderness,
           .bending = annex,
           .lateral_bending = annex,
           .shear = "5.4.3",
           .torsion = "5.5.2",
           .interaction = "5.5.1.2",
           .outside_scope = "has a slender web or wall"}};
}

class Nbr8800 : public steel::SteelCode<Rules> {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::text("edition", "the year of the standard").choices("2008|2024").fallback("2024"),
        Option::text("buckling",
                     "the standard's curve, NBR 16239's for hot-finished tubes, or the bare Euler "
                     "load, which no standard allows")
            .choices("curve|hot-finished|euler")
            .fallback("curve"),
        Option::flag("compact_walls", "keep every tube, ties too, to D/t <= 0.11 E/fy")
            .fallback("false"),
        actions::factor_option("gamma_a1", "partial factor on yield and buckling", "1.1"),
        actions::factor_option("gamma_a2", "partial factor on rupture", "1.35"),
        Option::number("storey_drift_ratio", "", "one storey may drift by its height over this")
            .fallback("500")
            .range(1),
        steel::effective_lengths_option(),
        steel::net_area_option()};
    return {
        .name = "nbr8800",
        .version = "2",
        .summary = "ABNT NBR 8800, 2008 and 2024: steel frames and trusses",
        .limits =
            "sections other than doubly symmetric I shapes and tubes, except as plain bars\n"
            "slender webs, which fail local_buckling, and stiffeners\n"
            "warping, and torsion together with other forces\n"
            "rupture, unless the model gives a tensile strength\n"
            "joints, concentrated forces and braces\n"
            "composite members, fatigue, fire and vibration",
        .member_kinds = steel::member_kinds,
        .options = actions::with_nbr8681(
            steel::DisplacementLimits::with_options(std::move(options), "350", ""), "1.4", "1.5")};
  }

  explicit Nbr8800(const Node& options) : Nbr8800(options, read_rules(options)) {}

  void combine(Combinations& all) const { actions_.combine(all); }

 private:
  Nbr8800(const Node& options, const Rules& rules)
      : SteelCode(options, rules,
                  {.gamma_yield = options["gamma_a1"].number(),
                   .gamma_rupture = options["gamma_a2"].number(),
                   .gamma_buckling = options["gamma_a1"].number(),
                   .limit_tie_walls = rules.compact_walls,
                   .highest_yield_strength = 450 * units::MPa},
                  clauses_of(rules), member_checks(options, rules),
                  {.stability = stability::nbr8800(),
                   .elastic_modulus = 200 * units::GPa,
                   .single_storey_drift = options["drift_ratio"] ? 0 : 300.0,
                   .storey_drift = options["storey_drift_ratio"].number()}),
        actions_(actions::nbr8681(options, actions::Companions::full)) {}

  actions::PartialFactors actions_;
};

}  // namespace
}  // namespace prumo::nbr8800

PRUMO_CODE(prumo::nbr8800::Nbr8800)
