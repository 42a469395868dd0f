#include <cmath>
#include <numbers>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

constexpr double rigidity = 16000;  // of steel_beam
constexpr double to_rounding = 1e-9;

const std::string five_storey_parts = R"(
self_weight = true
loads = [{ case = "live", member = "beam", wz = "-1.5 * 15 kN/m" }]
material = { elastic_modulus = "27 GPa", poisson_ratio = 0.2, unit_weight = "1.35 * 25 kN/m^3" }
sections.beam = { shape = "rectangle", width = "20 cm", height = "50 cm", stiffness_factor = 0.4 }
sections.column = { shape = "rectangle", width = "20 cm", height = "35 cm", stiffness_factor = 0.8 }
)";

/// The five-storey frame node by node, with one roof beam split at the node `point`.
std::string five_storey_tables() {
  const auto id = [](int i, int j, int k) { return std::to_string(1000 + 100 * k + 10 * j + i); };
  std::string nodes = "nodes = [[\"point\", 15, 7.5, 17.5],";
  std::string members = "members = [";
  const auto join = [&](const std::string& from, const std::string& to, const char* section) {
    members += "{ from = " + from + ", to = " + to + ", section = \"" + section + "\" },";
  };
  std::string base;
  for (int n = 0; n < 72; ++n) {
    const int i = n % 4, j = n / 4 % 3, k = n / 12;
    nodes +=
        "[" + id(i, j, k) + "," + exact(5 * i) + "," + exact(5 * j) + "," + exact(3.5 * k) + "],";
    if (k == 0) {
      base += id(i, j, k) + " ";
      continue;
    }
    join(id(i, j, k - 1), id(i, j, k), "column");
    if (i > 0) join(id(i - 1, j, k), id(i, j, k), "beam");
    if (j > 0) join(id(i, j - 1, k), n == 71 ? "\"point\"" : id(i, j, k), "beam");
  }
  join("\"point\"", id(3, 2, 5), "beam");
  return "units.length = \"m\"\n" + nodes + "]\n" + members + "]\nsupports = [[\"" + base +
         "\", \"fixed\"]]";
}

// D. L. Logan, A First Course in the Finite Element Method, as a 2018 dissertation reproduces it.
TEST_CASE("Logan's space frame moves as published") {
  const Outputs out = analyse("frame", R"(
units = { length = "in", force = "kip", moment = "kip*in", area = "in^2", inertia = "in^4" }
nodes = [[1, 100, 0, 0], [2, 0, 0, 0], [3, 100, 0, -100], [4, 100, -100, 0]]
members = [[1, 2, 1], [2, 3, 1], [3, 4, 1]]
supports = [{ node = [2, 3, 4], fix = "fixed" }]
loads = [{ case = "live", node = 1, fy = -50, mx = -1000 }]
material = { elastic_modulus = "30000 ksi", shear_modulus = "10000 ksi" }
sections.all_bars = { area = 10, inertia = 100, lateral_inertia = 100, torsion_constant = 50 })");
  CHECK(out["ux.1"] / mm_per_inch == near(7.098e-5, 0.0005e-5));
  CHECK(out["uy.1"] / mm_per_inch == near(-1.3995e-2, 0.00005e-2));
  CHECK(out["uz.1"] / mm_per_inch == near(-2.352e-3, 0.0005e-3));
  CHECK(out["rx.1"] == near(-3.996e-3, 0.0005e-3));
  CHECK(out["ry.1"] == near(1.780e-5, 0.0005e-5));
  CHECK(out["rz.1"] == near(-1.033e-4, 0.0005e-4));
}

// The same dissertation's comparison with SAP2000.
TEST_CASE("the five-storey frame matches SAP2000") {
  const std::string head = "[model]\nuse = \"frame\"\n";
  const Outputs split(run_study(head + five_storey_tables() + five_storey_parts));
  CHECK(split["ux.point"] == near(-4.969e-2, 0.0005e-2));
  CHECK(split["uy.point"] == near(-1.000e-2, 0.0005e-2));
  CHECK(split["uz.point"] == near(-8.204, 0.0005));
  CHECK(split["rx.point"] == near(6.187e-5, 0.0005e-5));
  CHECK(split["ry.point"] == near(-1.656e-3, 0.0005e-3));

  const Outputs grid(run_study(head + five_storey_parts + R"([model.grid]
x = { count = 3, size = "5 m" }
y = ["5 m", "5 m"]
storeys = { count = 5, size = "3.5 m" }
columns = "column"
beams = "beam")"));
  CHECK(grid["axial.beam_D2D3_5"] == near(-10.80, 0.005));
  CHECK(grid["shear.beam_D2D3_5"] == near(73.57, 0.005));
  CHECK(grid["moment_start.beam_D2D3_5"] == near(-64.45, 0.005));
  CHECK(grid["moment_middle.beam_D2D3_5"] == near(38.61, 0.005));
  CHECK(grid["axial.column_B2_1"] == near(-1414.6, 0.05));
  CHECK(std::abs(grid["moment_start.column_B2_1"]) == near(0.6757, 0.00005));
  CHECK(grid["uz.D3_5"] == within(split["uz.1523"], to_rounding));
}

TEST_CASE("rolling a cantilever swaps its inertias and keeps its moment") {
  const std::string column = steel_beam + R"(
nodes = [[1, 0, 0, 0], [2, 0, 0, 3]]
supports = [[1, "fixed"]]
loads = [{ case = "live", node = 2, fx = 10 }]
)";
  const Outputs upright = analyse("frame", column + "members = [[1, 1, 2]]");
  CHECK(upright["ux.2"] == within(5.625, to_rounding));
  CHECK(upright["moment.1"] == within(30, to_rounding));
  CHECK(upright["deflection.1"] == within(5.625, to_rounding));
  const Outputs rolled =
      analyse("frame", column + R"(members = [{ from = 2, to = 1, roll = "90 deg" }])");
  CHECK(rolled["ux.2"] == within(22.5, to_rounding));
  CHECK(rolled["lateral_moment.1"] == within(30, to_rounding));
  CHECK(rolled["lateral_deflection.1"] == within(22.5, to_rounding));
  CHECK(rolled["reaction_my.1"] == within(-30, to_rounding));
}

TEST_CASE("two equal spans have the textbook moments, whichever way their members run") {
  const Outputs out = analyse("frame", steel_beam + R"(
nodes = [["A", 0, 0], ["B", 6, 0], ["C", 12, 0]]
members = [["left", "A", "B"], ["right", "C", "B"]]
supports = [["A", "pin"], ["B C", "roller"]]
loads = [{ case = "dead", member = "all", wy = -10 }])");
  const double root = (1 + std::sqrt(33.0)) / 16;
  const double sag =
      10 * 1296 / (48 * rigidity) * root * (1 - 3 * root * root + 2 * std::pow(root, 3));
  for (const std::string span : {"left", "right"}) {
    CHECK(out["moment_end." + span] == within(-45, to_rounding));
    CHECK(out["moment_middle." + span] == within(22.5, to_rounding));
    CHECK(out["shear." + span] == within(37.5, to_rounding));
    CHECK(out["deflection." + span] == within(1000 * sag, to_rounding));
  }
  CHECK(out["reaction_fy.B"] == within(75, to_rounding));
}

TEST_CASE("the peak of a moment is found away from the middle") {
  const Outputs out = analyse("frame", steel_beam + R"(
nodes = [[1, 0, 0], [2, 6, 0]]
members = [[1, 1, 2]]
supports = [[1, "pin"], [2, "roller"]]
loads = [{ case = "dead", member = 1, wy = -10 }, { case = "dead", node = 2, mz = -12 }])");
  CHECK(out["moment.1"] == within(28.0 * 28 / 20, to_rounding));  // R^2 / 2w, with R = 30 - 12/6
}

TEST_CASE("a release makes a propped cantilever, and two make a simple span") {
  const std::string beam = steel_beam + R"(
nodes = [[1, 0, 0], [2, 4, 0]]
supports = [["all", "fixed"]]
loads = [{ case = "dead", member = 1, wy = -10 }]
)";
  const Outputs propped = analyse("frame", beam + R"(members = [[1, 1, 2, "beam", "end"]])");
  CHECK(propped["moment_start.1"] == within(-20, to_rounding));
  CHECK(propped["moment_end.1"] == 0);
  CHECK(propped["reaction_fy.2"] == within(15, to_rounding));
  const Outputs simple = analyse("frame", beam + R"(members = [[1, 1, 2, "beam", "both"]])");
  CHECK(simple["moment.1"] == within(20, to_rounding));
  CHECK(simple["deflection.1"] == within(1000 * 5 * 10 * 256 / (384 * rigidity), to_rounding));
}

TEST_CASE("a support that settles bends a fixed beam by 6 EI d / L^2") {
  const Outputs out = analyse("frame", steel_beam + R"(
nodes = [[1, 0, 0], [2, 4, 0]]
members = [[1, 1, 2]]
supports = [["all", "fixed"]]
loads = [{ case = "dead", node = 2, uy = "-10 mm" }])");
  CHECK(out["moment_start.1"] == within(-6 * rigidity * 0.01 / 16, to_rounding));
  CHECK(out["reaction_fy.2"] == within(-12 * rigidity * 0.01 / 64, to_rounding));
  CHECK(out["uy.2"] == within(-10, to_rounding));
}

TEST_CASE("a rafter takes loads per length, per plan length and normal to itself") {
  const auto moment = [](const std::string& load) {
    return analyse("frame", steel_beam + R"(
nodes = [[1, 0, 0], [2, 4, 3]]
members = [[1, 1, 2]]
supports = [[1, "pin"], [2, "roller"]]
loads = [{ case = "snow", member = 1, )" +
                                load + " }]")["moment_middle.1"];
  };
  CHECK(moment("wy = -8") == within(8 * 5 * 4 / 8.0, to_rounding));
  CHECK(moment("wy = -8, projected = true") == within(8 * 4 * 4 / 8.0, to_rounding));
  CHECK(moment("normal = 8") == within(8 * 5 * 5 / 8.0, to_rounding));
}

TEST_CASE("a cranked cantilever twists") {
  const Outputs out = analyse("frame", steel_beam + R"(
nodes = [[1, 0, 0, 0], [2, 3, 0, 0], [3, 3, 2, 0]]
members = [[1, 1, 2], [2, 2, 3]]
supports = [[1, "fixed"]]
loads = [{ case = "live", node = 3, fz = -1 }])");
  CHECK(out["torsion.1"] == within(2, to_rounding));
  CHECK(out["uz.3"] == within(-1000 * ((27 + 8) / (3 * rigidity) + 4 * 3 / 800.0), to_rounding));
}

TEST_CASE("a truss, and frames of bars or of released members, share forces and weight") {
  const std::string common = R"(
units = { length = "m" }
nodes = [[1, 0, 0], [2, 2, 2], [3, 4, 0]]
members = [[1, 1, 2], [2, 2, 3], [3, 1, 3]]
supports = [[1, "pin"], [3, "roller"]]
loads = [{ case = "live", node = 2, fy = "-100 kN" }]
material = { elastic_modulus = "200 GPa", density = "7850 kg/m^3" }
sections.bars = { shape = "tube", diameter = "100 mm", wall = "4 mm" }
prices = { steel = 9 }
)";
  const double area = std::numbers::pi * 0.004 * 0.096;
  const double length = 4 + 4 * std::numbers::sqrt2;
  const std::string released =
      R"(model.members=[[1, 1, 2, "bars", "both"], [2, 2, 3, "bars", "both"],
                                                 [3, 1, 3, "bars", "both"]])";
  for (const Outputs& out : {analyse("truss", common), analyse("frame", common, {released}),
                             analyse("frame", common, {"model.sections.bars.axial_only=true"})}) {
    CHECK(out["axial.1"] == within(-100 / std::numbers::sqrt2, to_rounding));
    CHECK(out["axial.3"] == within(50, to_rounding));
    // By virtual work: the sum of N n L / EA.
    CHECK(out["uy.2"] ==
          within(-1e3 * (200 * std::numbers::sqrt2 + 100) / (2e8 * area), to_rounding));
    CHECK(out["volume"] == within(area * length, to_rounding));
    CHECK(out["cost"] == within(9 * 7850 * area * length, to_rounding));
  }
  const Outputs heavy = analyse("truss", common, {"model.self_weight=true"});
  CHECK(heavy["reaction_fy.3"] == within(50 + 7.850 * 9.80665 * area * length / 2, to_rounding));
}

TEST_CASE("a concrete frame is priced by its concrete, bars, hoops and formwork") {
  const Outputs out = analyse("frame", R"(
grid = { x = ["6 m"], storeys = ["3 m"], columns = "column", beams = "beam" }
units = { section = "cm", area = "cm^2", stirrups = "cm^2/m", stress = "MPa" }
material = { elastic_modulus = 27000, concrete_strength = 30, steel_strength = 500, cover = 3, stirrup_diameter = 0.5, bar_diameter = 1.6 }
sections.beam = { shape = "concrete-beam", width = 20, height = 50, bottom_steel = 6, top_steel = 4, stirrups = 3 }
sections.column = { shape = "concrete-column", width = 20, height = 30, steel = 8, formwork_price = 40 }
prices = { concrete = 300, steel = 7, stirrups = 12, formwork = 60 })");
  CHECK(out["cost.concrete"] == within(300 * 6 * (0.10 + 0.06), to_rounding));
  CHECK(out["cost.steel"] ==
        within(7850 * 6 * (7 * 18e-4 + 12 * 1.5e-4 * 2 * (0.14 + 0.44)), to_rounding));
  CHECK(out["cost.formwork"] == within(6 * (60 * 1.2 + 40 * 1.0), to_rounding));
  CHECK(out["cost"] ==
        within(out["cost.concrete"] + out["cost.steel"] + out["cost.formwork"], to_rounding));
}

}  // namespace
}  // namespace prumo::test
