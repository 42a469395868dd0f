// Designs that release 1 passed, each with its right value by hand.
#include <numbers>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

using std::numbers::pi;

const std::string in_metres = R"(
[model]
use = "frame"
units = { length = "m", distributed = "kN/m", force = "kN" }
self_weight = false
)";
const std::string concrete_frame = in_metres + R"(
material = { concrete_strength = "30 MPa", steel_strength = "500 MPa", cover = "40 mm", stirrup_diameter = "8 mm", bar_diameter = "16 mm" }
)";
const std::string unfactored = "[combinations.given]\nfactors = { dead = 1 }\n";

Json under(const std::string& code, const std::string& study, const Arguments& settings = {}) {
  return run_study(study + "[code]\nuse = \"" + code + "\"\n", settings).json();
}
double term(const Json& check, const std::string& name) {
  return check["terms"][name]["value"].number();
}

TEST_CASE("eleven bars lie in the four layers that fit") {
  const std::string beam = concrete_frame + R"(
nodes = [["A", 0, 0], ["B", 7, 0]]
members = [["AB", "A", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", member = "AB", wy = -50 }]
sections.b = { shape = "concrete-beam", width = "20 cm", height = "60 cm", bottom_steel = "11 * pi * 64 mm^2", top_steel = "2 cm^2" }
)";
  // Three a layer, 16 + 24 mm apart.
  CHECK(term(check_of(under("en1992", beam), "sagging"), "d") ==
        within(54.4 - 4.0 * (3 + 6 + 6) / 11, 1e-9));
  CHECK(term(check_of(under("en1992", beam, {"model.material.bar_layers=false"}), "sagging"),
             "d") == within(54.4, 1e-9));
  const Json narrow = under("en1992", beam, {"model.sections.b.width=15 cm"});
  CHECK(demand(narrow, "bars_fit") == within(9.6 + 3.2 + 2.4, 1e-9));
  CHECK(narrow["status"].text() == "infeasible");
}

TEST_CASE("a plane column buckles about its weak axis, as it does in space") {
  const std::string section = R"(
members = [["AB", "A", "B"]]
sections.c = { shape = "concrete-column", width = "18 cm", height = "42 cm", steel = "8 cm^2", stirrups = "12 cm^2/m" }
)";
  const std::string plane = concrete_frame + section + R"(
nodes = [["A", 0, 0], ["B", 0, 5]]
supports = [["A", "pin"], ["B", "x"]]
loads = [{ case = "dead", node = "B", fy = -700, mz = "60 kN*m" }]
)";
  const Json flat = under("en1992", plane), space = under("en1992", concrete_frame + section + R"(
nodes = [["A", 0, 0, 0], ["B", 0, 0, 5]]
supports = [["A", "x y z rz"], ["B", "x y"]]
loads = [{ case = "dead", node = "B", fz = -700, my = "60 kN*m" }]
)");
  CHECK(flat["status"].text() == "infeasible");
  CHECK(term(check_of(flat, "axial_bending"), "lambda_lateral") ==
        within(500 * std::sqrt(12) / 18, 1e-9));
  CHECK(demand(flat, "axial_bending") == within(demand(space, "axial_bending"), 1e-6));
  CHECK(unchecked_names(under("en1992", plane, {"code.en1992.weak_axis=false"}))
            .contains("weak_axis"));
}

const std::string twisted_beam = concrete_frame + R"(
nodes = [["A", 0, 0, 0], ["B", 1, 0, 0]]
members = [["AB", "A", "B"]]
supports = [["A", "fixed"]]
loads = [{ case = "dead", node = "B", fz = -60, mx = "30 kN*m" }]
sections.b = { shape = "concrete-beam", width = "25 cm", height = "50 cm", bottom_steel = "6 cm^2", top_steel = "6 cm^2", stirrups = "4 cm^2/m" }
)" + unfactored;

TEST_CASE("torsion adds to shear in the struts and the stirrups, and to bending in the bars") {
  const double fyd = 500 / 1.15, d = 444, torque = 30e6, shear = 60e3;  // N and mm
  // A wall of 2 x 56 mm, and struts at cot theta = 2.5 if they bear it.
  const Json en = under("en1992", twisted_beam);
  const double area = 138 * 388, strut = 0.6 * 0.88 * 20;
  const double share = torque / (strut * area * 112) + shear / (strut * 0.9 * 250 * d / 2);
  const double cotangent = 1 / share + std::sqrt(1 / (share * share) - 1);
  REQUIRE(cotangent > 2.5);
  CHECK(demand(en, "torsion_strut") == within(share, 1e-9));
  CHECK(demand(en, "torsion") ==
        within(10 * (shear / (0.9 * d) + torque / area) / (2.5 * fyd), 1e-9));
  const double bars = torque * 2 * (138 + 388) * 2.5 / (2 * area * fyd) / 100;
  CHECK(demand(en, "torsion_top_steel") == within(6 * utilisation(en, "hogging") + bars / 2, 1e-9));
  CHECK(en["status"].text() == "infeasible");

  // The hoop's axis is 44 mm in, and the concrete carries all of the shear.
  const Json aci = under("aci318", twisted_beam);
  const double hoop = 162 * 412;
  CHECK(demand(aci, "torsion") == within(10 * torque / (0.75 * 0.85 * hoop * 420), 1e-9));
  CHECK(demand(aci, "torsion_strut") ==
        within(std::hypot(shear / (250 * d), torque * 1148 / (1.7 * hoop * hoop)) /
                   (0.75 * 0.83 * std::sqrt(30)),
               1e-9));

  const Json former = under("en1992", twisted_beam, {"code.en1992.torsion=false"});
  CHECK(unchecked_names(former).contains("torsion"));
}

// P. S. Bastos, Torcao em vigas de concreto armado (UNESP), example 3, as a public test suite
// quotes it: 0.65 of the struts, and 4.47 cm2/m in each leg and along a perimeter of 126.6 cm.
TEST_CASE("torsion to NBR 6118 has its published values") {
  const Json result =
      under("nbr6118", twisted_beam,
            {"model.sections.b.width=19 cm", "model.sections.b.height=60 cm",
             "model.material.cover=23.25 mm", "model.material.concrete_strength=35 MPa",
             R"(model.loads=[{case = "dead", node = "B", fz = -89.6, mx = "22.62 kN*m"}])"});
  CHECK(demand(result, "torsion_strut") == near(0.65, 0.005));
  CHECK(demand(result, "torsion") == near(2 * 4.47, 0.01));
  CHECK(term(check_of(result, "torsion"), "Asl") == near(4.47 * 1.266, 0.01));
}

TEST_CASE("allowable stress counts a tube's torque, by von Mises") {
  const Json result = under("allowable-stress", in_metres + R"(
nodes = [["A", 0, 0, 0], ["B", 0.5, 0, 0]]
members = [["stub", "A", "B"]]
supports = [["A", "fixed"]]
loads = [{ case = "live", node = "B", fz = -10, mx = "20 kN*m" }]
material = { elastic_modulus = "210 GPa", yield_strength = "250 MPa" }
sections.s = { shape = "tube", diameter = "109 mm", wall = "4 mm" }
)");
  const double inertia = pi / 64 * (std::pow(109, 4) - std::pow(101, 4));
  const double bending = 5e6 * 54.5 / inertia, torsion = 20e6 * 54.5 / (2 * inertia);
  const double shear = 1e4 * (std::pow(109, 3) - std::pow(101, 3)) / 12 / (inertia * 8);
  double greatest = 0;
  for (int step = 0; step <= 900; ++step) {
    const double angle = step * pi / 1800;
    greatest = std::max(greatest, std::hypot(bending * std::cos(angle),
                                             std::sqrt(3) * (torsion + shear * std::sin(angle))));
  }
  CHECK(demand(result, "shear") == within(torsion + shear, 1e-9));
  CHECK(demand(result, "combined_stress") == within(greatest, 1e-6));
  CHECK(capacity(result, "shear") == within(250 / 1.67 / std::sqrt(3), 1e-9));
}

const std::string narrow_joist = in_metres + R"(
nodes = [["A", 0, 0], ["B", 6, 0]]
members = [["AB", "A", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "live", member = "AB", wy = -8 }]
material = { elastic_modulus = "11 GPa", shear_modulus = "0.6875 GPa" }
sections.s = { shape = "rectangle", width = "4 cm", height = "62.1 cm" }
[code.allowable-stress]
tension = "14 MPa"
)";

TEST_CASE("a narrow beam buckles sideways unless it is braced") {
  const Json result = under("allowable-stress", narrow_joist);
  const double lateral = 621 * 64000 / 12.0, twisting = 621 * 64000 / 3.0 * (1 - 0.63 * 40 / 621);
  const double critical = 1.13 * pi / 6000 * std::sqrt(11000 * lateral * 687.5 * twisting) / 1e6;
  CHECK(capacity(result, "lateral_buckling") == within(critical / 1.92, 0.01));
  CHECK(demand(result, "shear") == within(1.5 * 24e3 / (40 * 621), 1e-9));
  CHECK(unchecked_names(result) ==
        NameSet{"connections", "load_height", "out_of_plane_bracing", "shear_strength"});
  CHECK(utilisation(under("allowable-stress", narrow_joist, {"model.sections.s.unbraced_length=0"}),
                    "lateral_buckling") < 0.01);
}

TEST_CASE("allowable stress limits a portal's sway unasked") {
  const Json result = under("allowable-stress", in_metres + R"(
grid = { x = [6], storeys = [5], columns = "s", beams = "s", base = "pin" }
loads = [{ case = "wind", node = "x_min", fx = 15 }]
material = { elastic_modulus = "210 GPa", yield_strength = "355 MPa" }
sections.s = { shape = "tube", diameter = "220 mm", wall = "6 mm" }
)");
  const double stiffness = 210e3 * pi / 64 * (std::pow(220, 4) - std::pow(208, 4));
  CHECK(demand(result, "drift") == within(15e3 * 25e6 * 16e3 / (12 * stiffness), 0.005));
  CHECK(capacity(result, "drift") == within(5000.0 / 300, 1e-9));
}

TEST_CASE("a span through a node is one span, and the node sags as the cracked span does") {
  const Json result = under("nbr6118", concrete_frame + R"(
nodes = [["A", 0, 0], ["P", 1, 0], ["M", 4, 0], ["B", 8, 0]]
members = [["AP", "A", "P"], ["PM", "P", "M"], ["MB", "M", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", node = "M", fy = -50 }, { case = "dead", member = "all", wy = -6 }]
displacement_limits = [{ node = "M", span = 8 }]
sections.b = { shape = "concrete-beam", width = "25 cm", height = "50 cm", bottom_steel = "14 cm^2", top_steel = "4.2 cm^2", stirrups = "5 cm^2/m" }
)",
                            {"model.material.bar_layers=false"});
  // Branson's inertia under 148 kN m, in N and mm.
  const double modulus = 0.875 * 5600 * std::sqrt(30), n = 210000 / modulus;
  const double steel = n * 1820,
               x = (std::sqrt(steel * steel + 500 * n * (1400 * 444 + 420 * 56)) - steel) / 250;
  const double cracked =
      250 * x * x * x / 3 + n * (1400 * std::pow(444 - x, 2) + 420 * std::pow(x - 56, 2));
  const double gross = 250 * 125e6 / 12,
               r = std::pow(1.5 * 0.3 * std::cbrt(900) * gross / 250 / 148e6, 3);
  const double sag = (50e3 * 512e9 / 48 + 5 * 6 * 4096e12 / 384) /
                     (modulus * (r * gross + (1 - r) * cracked)) *
                     (1 + 1.32 / (1 + 50 * 420 / (250 * 444.0)));
  CHECK(sag == near(51.8, 0.1));
  CHECK(demand(result, "displacement") == within(sag, 1e-6));
  CHECK(demand(result, "deflection") == within(sag, 1e-6));
  CHECK(check_of(result, "span_to_depth", "AP")["capacity"].number() == within(8, 1e-9));
}

TEST_CASE("a random strength with no nominal value is checked at its characteristic value") {
  const std::string beam = R"(
[random]
fc = { distribution = "lognormal", mean = "25.7 MPa", std = "2.77 MPa" }
[model]
use = "rc-beam"
span = "5.5 m"
dead_load = "14 kN/m"
live_load = "9 kN/m"
width = "20 cm"
height = "50 cm"
bottom = { count = 4, diameter = "16 mm" }
concrete_strength = "fc"
steel_strength = "500 MPa"
cover = "25 mm"
)";
  const Json found = under("nbr6118", beam);
  const double sigma = std::sqrt(std::log1p(std::pow(2.77 / 25.7, 2)));
  const double fractile = 25.7 * std::exp(-sigma * sigma / 2 - 1.644854 * sigma);
  const Json given =
      under("nbr6118", beam, {"model.concrete_strength=" + exact(fractile) + " MPa"});
  CHECK(utilisation(found, "deflection") == within(utilisation(given, "deflection"), 1e-4));
  // A normal law's fractile, 21.1 MPa, gives 1.038; the mean gave 0.965.
  CHECK(utilisation(found, "deflection") == near(1.038, 0.006));
}

}  // namespace
}  // namespace prumo::test
