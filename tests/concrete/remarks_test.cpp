// What a result says besides its numbers, and what several codes or a very small one do.
#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

const std::string plain_beam = R"(
[model]
use = "rc-beam"
span = "4 m"
dead_load = "12 kN/m"
live_load = "18 kN/m"
unit_weight = 0
width = "20 cm"
height = "45 cm"
bottom = { count = 2, diameter = "20 mm" }
top = { count = 0 }
concrete_strength = "25 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
spacing_step = 0
[code]
use = "nbr6118"
)";

TEST_CASE("a check names its combination, its station and its terms, where they mean something") {
  const Json result = run_study(plain_beam).json();
  const Json bending = check_of(result, "bending");
  CHECK(bending["combination"].text() == "1.4 dead + 1.4 live");
  CHECK(bending["station"]["value"].number() == 2);
  CHECK(bending["terms"]["d"]["value"].number() == within(40.5, 1e-9));
  CHECK(check_of(result, "shear")["station"]["value"].number() == 0);
  CHECK(check_of(result, "deflection")["combination"].text() == "dead + 0.3 live");
  CHECK_FALSE(check_of(result, "minimum_stirrups").has("combination"));
}

TEST_CASE("unchecked lists what applies, and nothing else") {
  const auto names = [](const Arguments& settings) {
    return unchecked_names(run_study(plain_beam, settings).json());
  };
  for (const std::string code : {"nbr6118", "en1992"})
    CHECK(names({"code.use=" + code}) == NameSet{"anchorage"});
  CHECK(names({"code.use=aci318"}) == NameSet{"anchorage", "cover", "finishes_deflection"});
  CHECK(names({"model.span=11 m"}) ==
        NameSet{"anchorage", "finishes_deflection", "lateral_buckling"});
  CHECK(names({"model.live_load=-30 kN/m"}) == NameSet{"anchorage", "uplift"});
  CHECK(names({R"(code.skip=["deflection"])"}) == NameSet{"anchorage", "deflection"});
  const Arguments rated{R"(code.skip=["bending"])", "model.live_load=q",
                        R"(random.q={distribution = "normal", mean = "18 kN/m", cov = 0.2})",
                        R"(limit_states.bending={check = "bending", target_beta = 2})"};
  CHECK(names(rated) == NameSet{"anchorage"});
  CHECK(unchecked_names(run_study(replaced(plain_beam, "[code]\nuse = \"nbr6118\"", "")).json()) ==
        NameSet{"members"});
}

TEST_CASE("a code of bending and shear alone works, and passes nothing that it leaves out") {
  const Json result = run_study(plain_beam, {"code.use=least-concrete"},
                                {"--plugin-dir", build_path("tests/concrete/plugins")})
                          .json();
  const double force = 200 * 3.141592653589793 * 500 / 1.15, fcd = 25 / 1.5;
  CHECK(demand(result, "bending") == within(90, 1e-9));
  CHECK(capacity(result, "bending") ==
        within(force * (405 - force / (2 * 0.85 * fcd * 200)) / 1e6, 1e-9));
  CHECK(capacity(result, "shear") == within(90, 1e-6));  // the stirrups are sized by its one clause
  CHECK(unchecked_names(result) == NameSet{"anchorage", "crack_width", "deflection", "ductility",
                                           "maximum_steel", "minimum_steel", "minimum_stirrups",
                                           "stirrup_spacing", "strut"});
  for (const Json& check : result["checks"].items())
    CHECK_FALSE(unchecked_names(result).contains(check["name"].text()));
}

const std::string tied_beam = R"(
[model]
use = "frame"
units = { length = "m", distributed = "kN/m" }
self_weight = false
nodes = [["A", 0, 0], ["B", 4, 0], ["C", 0, 3]]
members = [["beam", "A", "B", "beam"], ["tie", "B", "C", "tie"]]
supports = [["A", "pin"], ["C", "pin"]]
loads = [{ case = "dead", member = "beam", wy = -15 }]
sections.beam = { shape = "concrete-beam", width = "20 cm", height = "40 cm", bottom_steel = "4 cm^2", top_steel = "2 cm^2", stirrups = "3 cm^2/m", concrete_strength = "30 MPa", steel_strength = "500 MPa", cover = "30 mm", stirrup_diameter = "5 mm", bar_diameter = "16 mm" }
sections.tie = { area = "500 mm^2", axial_only = true, elastic_modulus = "200 GPa", yield_strength = "250 MPa" }
[code]
use = ["nbr6118", "allowable-stress"]
)";

TEST_CASE("with two codes each member is checked under its own code's combinations") {
  for (const std::string order :
       {R"(["nbr6118", "allowable-stress"])", R"(["allowable-stress", "nbr6118"])"}) {
    const Json result = run_study(tied_beam, {"code.use=" + order, "model.stability=false",
                                              R"(code.skip=["ductility"])"})
                            .json();
    CHECK(demand(result, "sagging") == within(1.4 * 15 * 16 / 8, 1e-9));
    CHECK(demand(result, "stress") == within(30e3 / 0.6 / 500, 1e-9));
    CHECK(result["versions"].has("allowable-stress"));
    CHECK(result["unchecked"].find("name", "ductility")["members"].dump() == R"(["beam"])");
  }
  CHECK(contains(run_study(tied_beam, {"code.use=nbr6118"}).err, R"(use = ["nbr6118", "NAME"])"));
  CHECK(warns(run_study(plain_beam, {R"(code.use=["nbr6118", "aci318"])"}).json(),
              "'aci318' checks no member"));
}

}  // namespace
}  // namespace prumo::test
