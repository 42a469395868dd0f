// Samples by superposition, against a closed form and against the analysis of each sample.
#include <cmath>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

/// `one` in a stiffness rules superposition out, and changes nothing else.
const std::string scattered_loads = R"(
[random]
g = { distribution = "normal", mean = 1, cov = 0.2 }
q = { distribution = "gumbel", mean = 1, cov = 0.5 }
w = { distribution = "normal", nominal = 1, mean = 0.3, std = 1 }
f = { distribution = "lognormal", mean = 1, cov = 0.1 }
one = { distribution = "normal", mean = 1, cov = 1e-15 }
[reliability]
use = "mc"
verify = false
mc = { samples = 60, target_cov = 0 }
)";

/// A limit state that fails or holds by the far digits of its quantities, so that two runs count
/// the same failures only if their samples agree. With three, chance agreement is 1 in 2,000.
void check_against_analysis(const std::string& model, const std::vector<std::string>& quantities) {
  std::string study = model + scattered_loads + "[limit_states]\n", sum = "0";
  for (const std::string& quantity : quantities) sum += " + " + quantity;
  for (const std::string scale : {"5", "6", "7"})
    study += "e" + scale + " = { g = \"sin(1e" + scale + " * (" + sum + " + 0 * one))\" }\n";
  const Json summed = run_study(replaced(study, "ONE", "1")).json()["reliability"];
  const Json analysed = run_study(replaced(study, "ONE", "one")).json()["reliability"];
  for (const std::string& name : summed.keys()) {
    CHECK(summed[name]["pf"].number() == analysed[name]["pf"].number());
    CHECK(summed[name]["pf"].number() == near(0.5, 0.3));
  }
}

/// A portal with a tie, a hinge, a spring and a cantilever, under every kind of load.
const std::string loaded_portal = R"(
[model]
use = "frame"
nodes = [["A", 0, 0], ["B", 0, 4], ["M", 2.5, 4], ["C", 6, 4], ["D", 6, 0], ["E", 8, 4]]
units = { length = "m" }
members = [["AB", "A", "B", "tube"], ["BM", "B", "M", "tube"], ["CM", "C", "M", "tube"],
           ["DC", "D", "C", "tube", "start"], ["CE", "C", "E", "tube"], ["AC", "A", "C", "tie"]]
supports = [["A", "fixed"], { node = "D", fix = "x", ky = "90000 kN/m" }]
loads = [
  { case = "dead", member = "CE", wy = "-3 kN/m" },
  { case = "dead", node = "A", uy = "-g * 2 mm" },
  { case = "dead", member = "AC", temperature = "20 * g" },
  { case = "dead", member = "BM", temperature_difference = "15 * g" },
  { case = "live", member = "CM", fy = "-q * 20 kN", at = "1 m" },
  { case = "live", member = "BM", wy = ["-q * 4 kN/m", "-q^2 * 1 kN/m"] },
  { case = "live", member = "CE", wy = "-q * 5 kN/m" },
  { case = "wind", member = "AB", wx = "w * 3 kN/m" },
  { case = "wind", node = "E", fy = "w * 4 kN", mz = "2 kN*m" },
]
material = { elastic_modulus = "ONE * 200 GPa", unit_weight = "g * 77 kN/m^3", yield_strength = "f * 300 MPa", thermal_expansion = 1.2e-5 }
sections.tube = { shape = "tube", diameter = "220 mm", wall = "10 mm" }
sections.tie = { shape = "tube", diameter = "60 mm", wall = "4 mm", axial_only = true }
displacement_limits = [{ node = "E", limit = "20 mm" }]
[code]
use = "allowable-stress"
)";

/// Its heavier samples sway enough for second order.
const std::string concrete_storeys = R"(
[model]
use = "frame"
grid = { x = { count = 1, size = "6 m" }, y = { count = 1, size = "4 m" }, storeys = { count = 2, size = "3.6 m" }, columns = "post", beams = "beam" }
loads = [
  { case = "dead", member = "beams", wz = "-g * 25 kN/m" },
  { case = "live", member = "beams", wz = "-q * 25 kN/m" },
  { case = "wind", node = "x_min", fx = "w * 2 kN", fy = "w^2 * 1 kN" },
]
material = { concrete_strength = "f * 30 MPa", steel_strength = "500 MPa", elastic_modulus = "ONE * 27 GPa", cover = "30 mm", stirrup_diameter = "8 mm", bar_diameter = "20 mm" }
sections.post = { shape = "concrete-column", width = "30 cm", height = "30 cm", steel = "25 cm^2", stirrups = "8 cm^2/m" }
sections.beam = { shape = "concrete-beam", width = "30 cm", height = "60 cm", bottom_steel = "15 cm^2", top_steel = "15 cm^2", stirrups = "9 cm^2/m" }
[code]
use = "CODE"
)";

TEST_CASE("a propped cantilever's moment has the closed form's beta") {
  // At the root, M = q L^2 / 8 + 3 P L / 16 + 10 kN m from the constant load: N(62, 5) kN m.
  const Json result = run_study(R"(
[random]
q = { distribution = "normal", mean = "11 kN/m", std = "2 kN/m" }
P = { distribution = "normal", mean = "40 kN", std = "4 kN" }
[limit_states.root]
g = "72 kN*m + moment_start.AB"
[reliability]
verify = false
)" + model_study("frame", steel_beam + R"(
nodes = [["A", 0, 0], ["B", 4, 0]]
members = [["AB", "A", "B", "beam"]]
supports = [["A", "fixed"], ["B", "roller"]]
loads = [{ case = "dead", member = "AB", wy = "-q" }, { case = "dead", member = "AB", wy = -5 },
         { case = "dead", member = "AB", fy = "-P", at = 2 }]
)"))
                          .json();
  CHECK(result["reliability"]["root"]["beta"].number() == near(2, 1e-6));
}

TEST_CASE("a load at a random place is no sum of units") {
  // The left reaction is 10 kN (1 - a / 4 m), and falls below 4 kN past a = 2.4 m.
  const Json result = run_study(R"(
[random]
a = { distribution = "normal", mean = "2 m", std = "0.2 m" }
[limit_states.left]
g = "reaction_fy.A - 4 kN"
[reliability]
verify = false
)" + model_study("frame", steel_beam + R"(
nodes = [["A", 0, 0], ["B", 4, 0]]
members = [["AB", "A", "B", "beam"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", member = "AB", fy = -10, at = "a" }]
)"))
                          .json();
  CHECK(result["reliability"]["left"]["beta"].number() == near(2, 1e-6));
}

TEST_CASE("each design has unit responses of its own") {
  // The tip sags by P L^3 / (3 E I); at beta 3 that is 14 kN, and 10 mm takes I = 6.3e-5 m4.
  const Json result = run_study(R"(
[design]
I = { min = "1e-5 m^4", max = "2e-4 m^4" }
[random]
P = { distribution = "normal", mean = "8 kN", std = "2 kN" }
[optimize]
minimize = "I"
[limit_states.sag]
g = "10 mm + uy.B"
target_beta = 3
[reliability]
verify = false
)" + model_study("frame", replaced(steel_beam, "\"8e-5 m^4\"", "\"I\"") + R"(
nodes = [["A", 0, 0], ["B", 3, 0]]
members = [["AB", "A", "B", "beam"]]
supports = [["A", "fixed"]]
loads = [{ case = "dead", node = "B", fy = "-P" }]
)"))
                          .json();
  CHECK(result["design"]["I"]["value"].number() == within(6.3e-5, 1e-3));
}

TEST_SUITE("slow") {
  TEST_CASE("superposition gives the samples of a frame under every kind of load") {
    check_against_analysis(loaded_portal, {"stress.utilisation", "stress.DC.utilisation",
                                           "stress.AC.utilisation", "stress.CE.utilisation"});
    check_against_analysis(loaded_portal, {"deflection.utilisation", "deflection.AB.utilisation",
                                           "displacement.utilisation"});
    check_against_analysis(loaded_portal, {"reaction_fy.D / 100 kN", "moment.CM / 50 kN*m",
                                           "max_displacement / 20 mm", "sway_ratio"});
  }

  TEST_CASE("superposition gives the lean, and leaves the samples that sway to the analysis") {
    for (const std::string code : {"nbr6118", "en1992", "aci318"}) {
      CAPTURE(code);
      check_against_analysis(replaced(concrete_storeys, "CODE", code),
                             {"hogging.utilisation", "reaction_my.A1_0 / 100 kN*m",
                              "reaction_mx.B2_0 / 100 kN*m", "gamma_z"});
    }
  }

  TEST_CASE("superposition gives the samples of a truss") {
    std::string truss = read_file(source_path("tests/frames/everyday/roof-truss.toml"));
    truss =
        replaced(replaced(truss, "fy = -7", "fy = \"-q * 7 kN\""), "fx = 2", "fx = \"w * 2 kN\"");
    check_against_analysis(replaced(truss, "\"200 GPa", "\"ONE * 200 GPa"),
                           {"buckling.utilisation", "axial.BF / 10 kN", "uy.B / 5 mm"});
  }

  TEST_CASE("samples by superposition are the same on any number of threads") {
    const std::string study = replaced(replaced(concrete_storeys, "CODE", "nbr6118"), "ONE", "1") +
                              replaced(scattered_loads, "60", "700") +
                              "[limit_states.digits]\ng = \"sin(1e17 * hogging.utilisation)\"\n";
    const auto pf = [&](const std::string& threads) {
      return run_study(study, {}, {"--threads", threads}).json()["reliability"]["digits"]["pf"];
    };
    CHECK(pf("1").number() == pf("3").number());
  }
}

}  // namespace
}  // namespace prumo::test
