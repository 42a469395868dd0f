#include <string>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

const std::string material = R"(
[model.material]
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
stirrup_diameter = "5 mm"
bar_diameter = "20 mm"
bar_layers = false
)";

/// The design forces are the loads as given.
const std::string as_given = R"(
[combinations.given]
factors = { dead = 1 }
)";

/// 30 x 25 cm and 4 m long, with 16 cm2 in the corners at 45 mm, under 800 kN and a uniform 30 kN
/// m.
const std::string section = R"(
members = [{ id = "post", from = 1, to = 2 }]
self_weight = false
[model.sections.post]
shape = "concrete-column"
width = "30 cm"
height = "25 cm"
steel = "16 cm^2"
stirrups = "6 cm^2/m"
)";
const std::string plane_column = R"(
[model]
use = "frame"
nodes = [[1, "0 m", "0 m"], [2, "0 m", "4 m"]]
supports = [[1, "pin"], [2, "x"]]
loads = [{ case = "dead", node = 1, mz = "30 kN*m" }, { case = "dead", node = 2, mz = "-30 kN*m", fy = "-800 kN" }]
)" + section + material;
const std::string space_column = R"(
[model]
use = "frame"
nodes = [[1, "0 m", "0 m", "0 m"], [2, "0 m", "0 m", "4 m"]]
supports = [[1, "x y z rz"], [2, "x y"]]
loads = [{ case = "dead", node = 1, my = "30 kN*m" }, { case = "dead", node = 2, my = "-30 kN*m", fz = "-800 kN" }]
)" + section + material;

Json run_code(const std::string& study, const std::string& code, const Arguments& settings = {}) {
  return run_study(study + "[code]\nuse = \"" + code + "\"\n", settings).json();
}

// The shares of the resistance come from an independent fibre model, at the moments in the
// comments.
TEST_CASE("a slender column to each code") {
  const Json nbr = run_code(plane_column + as_given, "nbr6118", {"code.nbr6118.weak_axis=false"});
  CHECK(demand(nbr, "axial_bending") == near(0.76179, 2e-4));   // 30 + 25.6 kN m
  CHECK(demand(nbr, "minimum_moment") == near(0.66862, 2e-4));  // 18 + 25.6
  CHECK(demand(nbr, "slenderness") == within(16 * std::sqrt(12), 1e-9));
  CHECK(demand(nbr, "minimum_steel") == within(3, 1e-9));

  const Json en = run_code(plane_column + as_given, "en1992", {"code.en1992.weak_axis=false"});
  CHECK(demand(en, "axial_bending") == near(0.84601, 2e-4));   // 30 + 8 + 33.75
  CHECK(demand(en, "minimum_moment") == near(0.45715, 2e-4));  // 16

  const Json aci = run_code(plane_column + as_given, "aci318",
                            {"code.aci318.weak_axis=false", "code.aci318.beta_dns=0.6"});
  CHECK(demand(aci, "magnification") == within(3.20353, 1e-5));
  CHECK(demand(aci, "axial_bending") == near(1.42134, 2e-4));  // 96.1, with phi 0.65
}

TEST_CASE(
    "in space a column takes second order about both axes, and an ellipse of minimum moments") {
  const Json result = run_code(space_column + as_given, "nbr6118");
  CHECK(demand(result, "axial_bending") == near(0.8306, 0.001));  // 55.6 and 21.3 kN m
  CHECK(demand(result, "minimum_moment") == near(0.682, 0.001));  // semi-axes 43.6 and 40.5
}

TEST_CASE("ACI caps the axial force of a column without moments") {
  const Json result = run_code(plane_column + as_given, "aci318",
                               {R"(model.loads=[{case = "dead", node = 2, fy = "-800 kN"}])",
                                "code.aci318.local_second_order=false"});
  CHECK(demand(result, "axial_bending") ==
        within(800e3 / (0.8 * 0.65 * (25.5 * (75000 - 1600) + 500 * 1600)), 1e-9));
}

TEST_CASE("a column under 19 cm takes gamma_n, and its samples do not") {
  const std::string tie = plane_column + R"(
[random]
P = { distribution = "normal", mean = "400 kN", std = "100 kN" }
[limit_states.pull]
check = "axial_bending"
)" + as_given;
  const Json result = run_code(
      tie, "nbr6118",
      {R"(model.loads=[{case = "dead", node = 2, fy = "P"}])", "model.sections.post.width=15 cm"});
  CHECK(demand(result, "axial_bending") == within(1.2 * 400 / (800 / 1.15), 1e-9));
  CHECK(beta(result, "pull") == near((800.0 - 400) / 100, 1e-4));
}

const std::string girder = R"(
self_weight = false
loads = [{ case = "dead", member = "all", wy = "-20 kN/m" }]
[model.sections.girder]
shape = "concrete-beam"
width = "20 cm"
height = "50 cm"
bottom_steel = "6 cm^2"
top_steel = "9 cm^2"
stirrups = "4 cm^2/m"
stiffness_factor = 0.4
)" + material;

/// The same section as a simple span, with `bottom` cm2 below and `top` cm2 above.
Json as_simple_span(const std::string& code, double span, double bottom, double top) {
  const double bar = 3.141592653589793;
  return run_code(R"(
[model]
use = "rc-beam"
dead_load = "20 kN/m"
unit_weight = 0
width = "20 cm"
height = "50 cm"
concrete_strength = "30 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
vibrator_diameter = 0
span = ")" + exact(span) +
                      " m\"\nbottom = { diameter = \"20 mm\", count = " + exact(bottom / bar) +
                      " }\ntop = { diameter = \"20 mm\", count = " + exact(top / bar) + " }\n",
                  code);
}

TEST_CASE("a propped beam and a cantilever resist hogging as the section upside down") {
  const std::string nodes =
      "[model]\nuse = \"frame\"\nmembers = [[\"span\", 1, 2]]\nnodes = [[1, 0, 0], [2, \"3 m\", "
      "0]]\n";
  for (const std::string code : {"nbr6118", "en1992", "aci318"}) {
    INFO(code);
    const Json propped =
        run_code(nodes + R"(supports = [[1, "fixed"], [2, "roller"]])" + girder + as_given, code);
    // Under w the cantilever has the moment of a span of 6 m, and 0.6 of its deflection.
    const Json cantilever = run_code(nodes + R"(supports = [[1, "fixed"]])" + girder, code);
    const Json upright = as_simple_span(code, 6, 6, 9), inverted = as_simple_span(code, 6, 9, 6);
    CHECK(demand(propped, "hogging") == within(20.0 * 9 / 8, 1e-9));
    CHECK(demand(propped, "sagging") == within(20.0 * 9 * 9 / 128, 1e-9));
    CHECK(demand(propped, "shear") == within(20.0 * 3 * 5 / 8, 1e-9));
    CHECK(capacity(propped, "sagging") == within(capacity(upright, "bending"), 1e-9));
    CHECK(capacity(propped, "hogging") == within(capacity(inverted, "bending"), 1e-9));
    CHECK(utilisation(cantilever, "deflection") ==
          within(0.6 * utilisation(inverted, "deflection"), 1e-9));
    if (code != "aci318")
      CHECK(demand(cantilever, "crack_width") == within(demand(inverted, "crack_width"), 1e-9));
  }
}

TEST_CASE("a node's displacement includes creep, and its drift does not") {
  const Json result = run_code(R"(
[model]
use = "frame"
nodes = [[1, 0, 0], [2, 0, "4 m"]]
supports = [[1, "fixed"]]
loads = [{ case = "dead", node = 2, fy = "-600 kN" }, { case = "wind", node = 2, fx = "1 kN" }]
displacement_limits = [{ node = 2, direction = "x y", span = "4 m" }]
)" + section + "elastic_modulus = \"25 GPa\"\n" +
                                   material,
                               "nbr6118");
  CHECK(demand(result, "displacement") == within(2.32 * 600e3 * 4000 / (25e3 * 75000), 1e-9));
  CHECK(demand(result, "drift") ==
        within(0.3 * 1e3 * 64e9 / (3 * 25e3 * 300 * 250 * 250 * 250 / 12), 1e-9));
  CHECK(capacity(result, "drift") == within(4000.0 / 1700, 1e-9));
}

}  // namespace
}  // namespace prumo::test
