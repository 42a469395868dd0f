#include <prumo/actions.hpp>

#include "resistance.hpp"
#include "rules.hpp"
#include "steel/steel_code.hpp"

namespace prumo::aisc360 {
namespace {

Option phi_option(const char* name, const char* help, const char* fallback) {
  return Option::number(name, "", help).fallback(fallback).range(0.1, 1);
}

bool is_direct(const Node& options) { return options["stability"].text() == "direct"; }

steel::MemberChecks member_checks(const Node& options) {
  const auto number = [&](const char* key) { return options[key].number(); };
  return {options,
          std::make_unique<MemberResistance>(Factors{number("phi_yield"), number("phi_rupture"),
                                                     number("phi_buckling"), number("phi_bending"),
                                                     number("phi_shear"), number("net_area")}),
          {options, steel::read_effective_lengths(options, is_direct(options) ? "model" : "sway"),
           number("design_wall")},
          {.yield = "D2",
           .rupture = "D2",
           .buckling = "E3, E4, E7",
           .local_buckling = "B4.1",
           .slenderness = "D1, E2",
           .bending = "F2 to F4, F7, F8",
           .lateral_bending = "F6 to F8",
           .shear = "G2 to G6",
           .torsion = "H3",
           .interaction = "H1",
           .outside_scope = "has a slender web or wall"}};
}

class Aisc360 : public steel::SteelCode<Rules> {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::number("design_wall", "",
                       "a tube's design wall over the model's wall (B4.2); 1 for A1085")
            .fallback("0.93")
            .range(0.5, 1),
        phi_option("phi_yield", "resistance factor on yield", "0.9"),
        phi_option("phi_buckling", "resistance factor on buckling", "0.9"),
        phi_option("phi_rupture", "resistance factor on rupture", "0.75"),
        phi_option("phi_bending", "resistance factor on bending", "0.9"),
        phi_option("phi_shear", "resistance factor on shear; stocky rolled webs take it over 0.9",
                   "0.9"),
        Option::text("stability", "the method of chapter C, or that of appendix 7.2")
            .choices("direct|effective-length")
            .fallback("direct"),
        steel::effective_lengths_option(),
        steel::net_area_option()};
    return {.name = "aisc360",
            .version = "2",
            .summary = "AISC 360-16 and -22, LRFD, with ASCE 7-16: steel frames and trusses",
            .limits =
                "allowable strength design\n"
                "sections other than doubly symmetric I shapes and tubes, except as plain bars\n"
                "slender webs (F5), which fail local_buckling; stiffeners and tension fields\n"
                "warping, and torsion together with other forces (H3.2)\n"
                "rupture, unless the model gives a tensile strength\n"
                "connections and concentrated forces (J, K), braces (appendix 6)\n"
                "composite members, fatigue, fire and earthquake",
            .member_kinds = steel::member_kinds,
            .options = actions::with_asce7(
                steel::DisplacementLimits::with_options(std::move(options), "240", "400"))};
  }

  explicit Aisc360(const Node& options)
      : SteelCode(options, {},
                  {.gamma_yield = 1 / options["phi_yield"].number(),
                   .gamma_rupture = 1 / options["phi_rupture"].number(),
                   .gamma_buckling = 1 / options["phi_buckling"].number(),
                   .wall_share = options["design_wall"].number()},
                  {.yield = "D2",
                   .rupture = "D2",
                   .buckling = "E3, E7",
                   .local_buckling = "E7",
                   .slenderness = "D1, E2",
                   .displacement = "chapter L"},
                  member_checks(options),
                  {.stability = is_direct(options) ? stability::aisc360()
                                                   : stability::aisc360_effective_length(),
                   .elastic_modulus = 199948 * units::MPa}),
        actions_(actions::asce7(options)) {}

  void combine(Combinations& all) const { actions_.combine(all); }

 private:
  actions::LoadFactors actions_;
};

}  // namespace
}  // namespace prumo::aisc360

PRUMO_CODE(prumo::aisc360::Aisc360)
