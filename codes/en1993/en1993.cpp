#include <prumo/actions.hpp>

#include "resistance.hpp"
#include "rules.hpp"
#include "steel/steel_code.hpp"

namespace prumo::en1993 {
namespace {

steel::MemberChecks member_checks(const Node& options) {
  const Choices choices{.gamma_m0 = options["gamma_m0"].number(),
                        .gamma_m1 = options["gamma_m1"].number(),
                        .gamma_m2 = options["gamma_m2"].number(),
                        .net_area = options["net_area"].number(),
                        .tube_curve = imperfection_factor(options["curve"].text()),
                        .rolled_method = options["lateral_torsional"].text() == "rolled",
                        .load_at_top = options["load_height"].text() == "top"};
  return {options,
          std::make_unique<MemberResistance>(choices),
          {options, steel::read_effective_lengths(options), 1},
          {.yield = "6.2.3, 6.2.4",
           .rupture = "6.2.3",
           .buckling = "6.3.1",
           .local_buckling = "table 5.2",
           .slenderness = nullptr,
           .bending = "6.2.5, 6.2.8, 6.3.2",
           .lateral_bending = "6.2.5, 6.2.8",
           .shear = "6.2.6",
           .torsion = "6.2.7",
           .interaction = "6.2.9, 6.3.3",
           .outside_scope = "is of class 4",
           .thickest_plate = 40 * units::mm},
          choices.load_at_top};
}

class En1993 : public steel::SteelCode<Rules> {
 public:
  static Info info() {
    std::vector<Option> options{
        Option::text("curve",
                     "buckling curve of all but I sections: hot-finished tubes a, cold-formed c")
            .choices("a0|a|b|c|d")
            .fallback("c"),
        Option::text("lateral_torsional",
                     "the general case 6.3.2.2, or 6.3.2.3 for rolled sections")
            .choices("general|rolled")
            .fallback("general"),
        Option::text("load_height", "where loads along a beam act, for its critical moment")
            .choices("centre|top")
            .fallback("centre"),
        steel::effective_lengths_option(),
        actions::factor_option("gamma_m0", "partial factor on yield", "1"),
        actions::factor_option("gamma_m1", "partial factor on buckling", "1"),
        actions::factor_option("gamma_m2", "partial factor on rupture", "1.25"),
        steel::net_area_option()};
    return {.name = "en1993",
            .version = "2",
            .summary = "EN 1993-1-1:2005 with EN 1990: steel frames and trusses",
            .limits =
                "sections other than doubly symmetric I shapes and tubes, except as plain bars\n"
                "class 4 sections, which fail local_buckling\n"
                "plastic analysis, annex A and the factor f of 6.3.2.3\n"
                "warping, and torsion together with other forces (6.2.7)\n"
                "rupture, unless the model gives a tensile strength\n"
                "joints (EN 1993-1-8), transverse forces (1-5), fatigue (1-9) and fire (1-2)",
            .member_kinds = steel::member_kinds,
            .options = actions::with_en1990(
                steel::DisplacementLimits::with_options(std::move(options), "250", "300"))};
  }

  explicit En1993(const Node& options)
      : SteelCode(options, {imperfection_factor(options["curve"].text())},
                  {.gamma_yield = options["gamma_m0"].number(),
                   .gamma_rupture = options["gamma_m2"].number(),
                   .gamma_buckling = options["gamma_m1"].number(),
                   .highest_yield_strength = 460 * units::MPa},
                  {.yield = "6.2.3, 6.2.4",
                   .rupture = "6.2.3",
                   .buckling = "6.3.1",
                   .local_buckling = "table 5.2",
                   .slenderness = nullptr,
                   .displacement = "7.2"},
                  member_checks(options),
                  {.stability = stability::en1993(), .elastic_modulus = 210 * units::GPa}),
        actions_(actions::en1990(options, actions::Companions::full)) {}

  void combine(Combinations& all) const { actions_.combine(all); }

 private:
  actions::PartialFactors actions_;
};

}  // namespace
}  // namespace prumo::en1993

PRUMO_CODE(prumo::en1993::En1993)
