// Members in tension, ties, legs and cover, against hand calculations in N and mm.
#include <numbers>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

const std::string pulled_member = R"(
[parameters]
N = "500 kN"
w = "40 kN/m"
[model]
use = "frame"
self_weight = false
nodes = [["A", "0 m", "0 m"], ["B", "4 m", "0 m"]]
members = [["AB", "A", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", member = "AB", wy = "-w" }, { case = "dead", node = "B", fx = "N" }]
material = { concrete_strength = "30 MPa", steel_strength = "500 MPa", cover = "35 mm", stirrup_diameter = "10 mm", bar_diameter = "20 mm" }
sections.s = { shape = "concrete-beam", width = "30 cm", height = "60 cm", bottom_steel = "12 cm^2", top_steel = "12 cm^2", stirrups = "3.6 cm^2/m" }
[code]
use = "nbr6118"
)";

const std::string lone_column = R"(
[model]
use = "rc-column"
length = "4.5 m"
width = "40 cm"
height = "40 cm"
bars = { diameter = "25 mm" }
loads.dead = { axial = "950 kN", moment = "85 kN*m" }
unit_weight = 0
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "40 mm"
[code]
use = "aci318"
)";

const std::string wide_beam = R"(
[model]
use = "rc-beam"
span = "5 m"
width = "150 cm"
height = "45 cm"
dead_load = "80 kN/m"
live_load = "50 kN/m"
bottom = { count = 14, diameter = "25 mm" }
stirrup_diameter = "12 mm"
stirrup_spacing = "15 cm"
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "40 mm"
[code]
use = "aci318"
)";

const double fctm_c30 = 0.3 * std::cbrt(900);

bool is_listed(const std::string& study, const Arguments& settings, const std::string& name) {
  return unchecked_names(run_study(study, settings).json()).contains(name);
}

TEST_CASE("the concrete's share of the shear goes as a beam is pulled") {
  const auto resistance = [](const Arguments& settings) {
    return capacity(run_study(pulled_member, settings).json(), "shear") * 1e3;
  };
  const double d = 545, stirrups = 0.36 * 0.9 * d * 500 / 1.15;
  // 700 kN acts 160 mm off the axis, between the bars.
  CHECK(resistance({}) == within(stirrups, 1e-6));
  CHECK(resistance({"parameters.N=5 kN"}) == within(stirrups + 0.3 * fctm_c30 * 300 * d, 1e-6));
  // ACI 318: 0.17 sqrt(30) is less than 1.4 N / 6 Ag. EN 1992 has no share beside its links.
  CHECK(resistance({"code.use=aci318", "parameters.N=800 kN"}) ==
        within(0.75 * 0.36 * 420 * d, 1e-6));
  CHECK(resistance({"code.use=en1992"}) == within(2.5 * stirrups, 1e-6));
}

TEST_CASE("a column in tension has its cracks checked") {
  const auto pulled = [](const std::string& code) {
    return run_study(lone_column, {"code.use=" + code, "model.loads.dead={axial = '-600 kN'}"})
        .json();
  };
  const double steel = 625 * std::numbers::pi, stress = 600e3 / steel;
  const double rho = steel / (400 * 400 - std::pow(400 - 5 * 62.5, 2));
  const double strain = stress - 0.4 * fctm_c30 / rho * (1 + rho * 200 / (22 * std::pow(3.8, 0.3)));
  CHECK(demand(pulled("en1992"), "crack_width") ==
        within((3.4 * 50 + 0.8 * 0.425 * 25 / rho) * strain / 200e3, 1e-6));
  CHECK(demand(pulled("nbr6118"), "crack_width") ==
        within(25 / (12.5 * 2.25) * stress / 210e3 * 3 * stress / fctm_c30, 1e-6));
  CHECK(unchecked_names(pulled("aci318")).contains("crack_width"));
  CHECK_FALSE(is_listed(lone_column, {}, "crack_width"));
}

TEST_CASE("a wide beam needs more legs") {
  const double d = 450 - 40 - 12 - 12.5;
  for (const auto& [code, limit] : {std::pair{"aci318", d}, {"en1992", 0.75 * d}, {"nbr6118", d}}) {
    const Json two = run_study(wide_beam, {std::string("code.use=") + code}).json();
    CHECK(demand(two, "leg_spacing") == within(140.8, 1e-9));
    CHECK(capacity(two, "leg_spacing") == within(limit / 10, 1e-9));
  }
  const Json two = run_study(wide_beam).json();
  const Json five = run_study(wide_beam, {"model.stirrup_legs=5"}).json();
  const double leg = 36 * std::numbers::pi;
  CHECK(demand(five, "leg_spacing") == within(35.2, 1e-9));
  CHECK(capacity(five, "shear") - capacity(two, "shear") ==
        within(0.75 * 3 * leg / 150 * 420 * d / 1e3, 1e-6));
  CHECK(output(five, "steel_mass") - output(two, "steel_mass") ==
        within(34 * 3 * 370 * leg * 7850e-9, 1e-6));
}

TEST_SUITE("slow") {
  TEST_CASE("the other models know their legs too") {
    CHECK(is_listed(pulled_member, {"model.sections.s.width=1.2 m"}, "leg_spacing"));
    CHECK_FALSE(is_listed(pulled_member, {}, "leg_spacing"));
    const Arguments four{"model.sections.s.width=1.2 m", "model.sections.s.stirrup_legs=4"};
    CHECK(demand(run_study(pulled_member, four).json(), "leg_spacing") == within(112.0 / 3, 1e-9));
    std::string continuous = replaced(wide_beam, "rc-beam\"\nspan", "rc-continuous-beam\"\nspans");
    continuous = replaced(continuous, "stirrup_spacing", "stirrup_spacing.spans");
    const Json five = run_study(continuous, {"model.stirrup_legs=5"}).json();
    CHECK(demand(five, "leg_spacing") == within(35.2, 1e-9));
    CHECK(check_of(five, "shear")["terms"]["Asw/s"]["value"].number() ==
          within(5 * 0.36 * std::numbers::pi / 0.15, 1e-9));
  }

  TEST_CASE("a beam that is only pulled cracks as a tie under en1992") {
    const Json tie = run_study(pulled_member, {"code.use=en1992", "parameters.w=0 kN/m"}).json();
    const double stress = 500e3 / 2400, rho = 1200 / (300 * 2.5 * 55);
    const double strain = stress - 0.4 * fctm_c30 / rho * (1 + rho * 200 / 32.84);
    // The tension counts as a moment of N h / 2, which is up to a quarter on the safe side here.
    CHECK(demand(tie, "crack_width") / ((3.4 * 45 + 0.34 * 20 / rho) * strain / 200e3) ==
          near(1.17, 0.17));
  }

  TEST_CASE("ties have the code's least diameter") {
    for (const auto& [code, least] :
         {std::pair{"aci318", 9.5}, {"en1992", 8.0}, {"nbr6118", 8.0}}) {
      Arguments settings{std::string("code.use=") + code, "model.bars.diameter=32 mm"};
      CHECK(check_of(run_study(lone_column, settings).json(), "tie_diameter")["met"].flag());
      settings.emplace_back("model.stirrup_diameter=5 mm");
      CHECK(utilisation(run_study(lone_column, settings).json(), "tie_diameter") ==
            within(least / 5, 1e-9));
    }
  }

  TEST_CASE("under dead load alone all of a column's force is sustained") {
    const auto magnifier = [](double beta_dns) {
      const double stiffness = 0.4 * 4700 * std::sqrt(30) * std::pow(400, 4) / 12 / (1 + beta_dns);
      return 1 / (1 - 1.4 * 950e3 / (0.75 * std::pow(std::numbers::pi / 4500, 2) * stiffness));
    };
    CHECK(demand(run_study(lone_column).json(), "magnification") == within(magnifier(1), 1e-6));
    CHECK(demand(run_study(lone_column, {"code.aci318.beta_dns=0.6"}).json(), "magnification") ==
          within(magnifier(0.6), 1e-6));
  }

  TEST_CASE("a stated exposure makes the cover a check, and the default one lists it") {
    const Arguments thin{"code.use=en1992", "model.cover=10 mm", "model.concrete_strength=16 MPa"};
    CHECK(is_listed(wide_beam, thin, "cover"));
    Arguments at_sea = thin;
    at_sea.emplace_back("code.en1992.exposure=XS3");
    const Json result = run_study(wide_beam, at_sea).json();
    CHECK(utilisation(result, "cover") == within(5.5, 1e-9));
    CHECK(contains(result["unchecked"].find("name", "scope")["why"].text(), "35 MPa"));
    const Json weak = run_study(wide_beam, {"code.use=nbr6118", "code.nbr6118.exposure=IV"}).json();
    CHECK(utilisation(weak, "concrete_class") == within(40.0 / 30, 1e-9));
  }

  TEST_CASE("shrinkage, slender beams and cracked columns are listed where they could govern") {
    CHECK(is_listed(wide_beam, {"code.use=en1992", "model.span=6 m"}, "shrinkage"));
    CHECK_FALSE(is_listed(wide_beam, {"code.use=en1992", "model.span=3 m"}, "shrinkage"));
    const Arguments narrow{"code.use=nbr6118", "model.width=20 cm", "model.height=1 m",
                           "model.bottom.count=3", "model.span=9 m"};
    CHECK(is_listed(wide_beam, narrow, "lateral_buckling"));
    CHECK_FALSE(is_listed(wide_beam, {"code.use=nbr6118", "model.span=9 m"}, "lateral_buckling"));
    CHECK(is_listed(lone_column, {"code.use=en1992", "model.loads.dead.axial=50 kN"},
                    "column_cracks"));
    CHECK_FALSE(is_listed(lone_column, {"code.use=en1992"}, "column_cracks"));
  }
}

}  // namespace
}  // namespace prumo::test
