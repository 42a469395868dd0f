// What a code brings to a frame unasked. The head of each study in faults/ says where its right
// value comes from; everyday/brute_force.py works out everyday/expected.csv.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

Run fault(const std::string& name, const Arguments& settings = {}) {
  return run_file("tests/frames/faults/" + name + ".toml", settings);
}

/// The most utilised check of that name, on a member if one is given.
Json governing(const Json& result, const std::string& name, const std::string& member = "") {
  std::vector<Json> found = result["checks"].items();
  std::erase_if(found, [&](const Json& check) {
    return check["name"].text() != name || (!member.empty() && check["member"].text() != member);
  });
  REQUIRE_MESSAGE(!found.empty(), name);
  return std::ranges::max(found, {},
                          [](const Json& check) { return check["utilisation"].number(); });
}
double demand(const Run& run, const std::string& name) {
  return governing(run.json(), name)["demand"].number();
}
double used(const Run& run, const std::string& name) {
  return governing(run.json(), name)["utilisation"].number();
}
bool warns(const Run& run, const std::string& text) {
  return contains(run.json()["warnings"].dump(), text);
}
bool leaves(const Run& run, const std::string& name) {
  return contains(run.json()["unchecked"].dump(), '"' + name + '"');
}

const Arguments some_steel{"design.bottom=9 cm^2", "design.top=11 cm^2"};
Arguments with(Arguments settings, const std::string& more) {
  settings.push_back(more);
  return settings;
}

TEST_CASE("live load is patterned by span, however it is split into cases") {
  const Run three = fault("no-pattern", some_steel);
  CHECK(demand(three, "sagging") == near(177.4, 0.05));
  CHECK(demand(three, "hogging") == near(209.5, 0.05));
  CHECK(contains(governing(three.json(), "sagging")["combination"].text(), "arranged for sagging"));
  const Run whole = fault("no-pattern", with(some_steel, "model.actions.live.patterned=false"));
  CHECK(demand(whole, "sagging") == near(150.3, 0.05));
  CHECK(leaves(whole, "load_patterns"));
  const Run two = fault("split-live-cases", some_steel);
  CHECK(demand(two, "sagging") == near(157.5, 0.05));
  CHECK(demand(two, "hogging") == near(226.8, 0.05));
  CHECK(demand(fault("split-live-cases", with(some_steel, "model.actions=false")), "hogging") ==
        near(189.0, 0.05));
  // One span at a time: (1.4 * 12 / 8 + 1.4 * 24 / 16) * 36.
  CHECK(demand(fault("split-live-cases",
                     with(some_steel, R"(model.actions.live.alternatives=["odd","even"])")),
               "hogging") == near(151.2, 0.05));
}

TEST_CASE("one random variable acts at once") {
  const auto beta = [](const Arguments& settings) {
    return fault("split-live-cases-beta", with(settings, "reliability.verify=false"))
        .json()["reliability"]["hog"]["beta"]
        .number();
  };
  CHECK(beta({}) == near(2.88, 0.02));
  CHECK(beta({R"(model.actions={first={parts=["a"]},second={parts=["b"]}})"}) == near(2.88, 0.02));
}

TEST_CASE("cases of snow or wind are read both ways unless the study says") {
  const Arguments sizes{"design.rafter=100 mm", "design.tie=100 mm"};
  const Run unsaid = fault("snow-cases-exclude", sizes);
  CHECK(Outputs(unsaid)["axial.1"] == near(-119.0, 0.05));
  CHECK(warns(unsaid, "actions.snow.parts"));
  const Run said = fault("snow-cases-exclude",
                         with(sizes, R"(model.actions.snow.alternatives=["snow","drift"])"));
  CHECK(Outputs(said)["axial.1"] == near(-78.4, 0.05));
  CHECK(!warns(said, "actions.snow"));
}

TEST_CASE("wind acts both ways, and uplift is shown") {
  const Arguments sizes{"design.post=100 mm", "design.rail=100 mm", "design.brace=30 mm"};
  CHECK(Outputs(fault("wind-one-way", sizes))["axial.brace.min"] == near(-96.0, 0.05));
  CHECK(Outputs(fault("wind-one-way",
                      with(sizes, "model.actions.wind.reversible=false")))["axial.brace.min"] ==
        near(0, 1e-9));
  const Run roof = fault("uplift-reaction-output", {"design.rafter=100 mm", "design.tie=100 mm"});
  CHECK(Outputs(roof)["reaction_fy.1.min"] == near(-23.75, 1e-9));
  CHECK(warns(roof, "uplift"));
  CHECK(leaves(roof, "displacement"));
  CHECK(leaves(roof, "out_of_plane_bracing"));
  const Run beam = fault("uplift-hidden");
  CHECK(Outputs(beam)["reaction_fy.A.min"] == near(-15.1, 0.05));
  CHECK(leaves(beam, "uplift"));
  CHECK(!warns(fault("uplift-hidden",
                     {R"(model.supports=[{node="A",fix="pin",anchored=true},["B","roller"]])"}),
               "uplift"));
}

TEST_CASE("each permanent case relieves by itself, and none is dropped in silence") {
  CHECK(demand(fault("favourable-dead", {"design.As=5 cm^2"}), "sagging") == near(95.2, 0.05));
  const Run dropped = fault("own-combination-drops-case");
  CHECK(dropped.status == 2);
  CHECK(contains(dropped.err, "where self-weight goes"));
  CHECK(warns(fault("own-combination-drops-case",
                    {"design.As=12 cm^2", "combinations.uls.factors={G=1.35,dead=1.35}"}),
              "load case 'Q'"));
  const Run undeclared = fault("dead-declared-live", {"model.cases={}"});
  CHECK(contains(undeclared.err, "DL = \"KIND\""));
  CHECK(warns(fault("dead-declared-live", {"design.h=60 cm", "design.As=12 cm^2"}),
              "if it is a permanent load"));
}

TEST_CASE("a span runs between real supports") {
  const Run girder = fault("girder-deflection", {"design.h=40 cm"});
  const Json sag = governing(girder.json(), "deflection", "girder0");
  CHECK(sag["demand"].number() == within(1e3 * 30 * 1000 / (48 * 11e6 * 0.2 * 0.064 / 12), 1e-9));
  CHECK(sag["capacity"].number() == within(40, 1e-9));
  CHECK(fault("point-load-near-support", {"design.h=65 cm", "design.bottom=10 cm^2",
                                          "design.top=12 cm^2", "design.asw=9 cm^2/m"})
            .status == 0);
  const Run cracked = fault("node-deflection-uncracked", {"model.material.bar_layers=false"});
  CHECK(demand(cracked, "deflection") == within(51.8, 0.02));
  CHECK(demand(cracked, "displacement") == within(51.8, 0.02));
  CHECK(demand(fault("node-deflection-uncracked", {"model.cracked_nodes=false"}), "displacement") ==
        within(28.3, 0.02));
  CHECK(Outputs(fault("refused-point-load"))["moment.AB"] == within(40.0 / 3, 1e-9));
  CHECK(used(fault("column-with-arm", {"design.h=32 cm", "design.As=4 cm^2"}), "axial_bending") >
        1.5);
}

/// A frame of steel tubes, 200 x 8 mm, under allowable stresses.
Run tubes(const std::string& body) {
  return run_study(R"(code.use = "allowable-stress"
[model]
use = "frame"
units = { length = "m", force = "kN", distributed = "kN/m" }
material = { elastic_modulus = "200 GPa", yield_strength = "350 MPa", density = "7850 kg/m^3" }
sections.tube = { shape = "tube", diameter = "200 mm", wall = "8 mm" }
)" + body);
}
double buckling_length(const Run& run, const std::string& member) {
  const double pi = std::numbers::pi,
               ei = 200e6 * pi * (std::pow(0.2, 4) - std::pow(0.184, 4)) / 64;
  return pi *
         std::sqrt(ei / (1.92 * governing(run.json(), "buckling", member)["capacity"].number()));
}

TEST_CASE("only what leads to the ground holds a member") {
  const Run bracket = tubes(R"(nodes = [["A", 0, 0], ["K", 0, 3], ["B", 0, 4], ["C", 1, 4]]
members = [["AK", "A", "K"], ["KB", "K", "B"], ["BC", "B", "C"], ["KC", "K", "C"]]
supports = [["A", "fixed"]]
loads = [{ case = "live", node = "C", fy = -5 }])");
  CHECK(buckling_length(bracket, "AK") == within(8, 1e-9));
  const Run one_way = tubes(
      R"(nodes = [["A", 0, 0, 0], ["B", 0, 0, 3], ["C", 0, 0, 6], ["W", 4, 0, 3], ["X", 4, 0, 6], ["Y", 0, 4, 6]]
members = [["AB", "A", "B"], ["BC", "B", "C"], ["BW", "B", "W"], ["CX", "C", "X"], ["CY", "C", "Y"]]
supports = [["A W X Y", "pin"]])");
  CHECK(buckling_length(one_way, "AB") == within(6, 1e-9));
  const Run transfer = tubes(R"(nodes = [["A", 0, 0], ["M", 4, 0], ["B", 8, 0], ["T", 4, 3]]
members = [["AM", "A", "M"], ["MB", "M", "B"], ["MT", "M", "T"]]
supports = [["A", "pin"], ["B", "roller"]])");
  CHECK(governing(transfer.json(), "deflection", "AM")["capacity"].number() ==
        within(8000.0 / 250, 1e-9));
  const Run knees = tubes(
      R"(nodes = [["A", 0, 0], ["K", 0, 3], ["B", 0, 4], ["C", 1, 4], ["D", 8, 4], ["E", 8, 0]]
members = [["AK", "A", "K"], ["KB", "K", "B"], ["BC", "B", "C"], ["CD", "C", "D"], ["ED", "E", "D"], ["KC", "K", "C"]]
supports = [["A E", "pin"]])");
  CHECK(governing(knees.json(), "deflection", "CD")["capacity"].number() ==
        within(8000.0 / 250, 1e-9));
  const Run varying = tubes(R"(nodes = [["A", 0, 0], ["M", "L / 2", "L / 8"], ["B", "L", "L / 4"]]
members = [["AM", "A", "M"], ["MB", "M", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
[random]
L = { distribution = "normal", mean = "8 m", cov = 0.01 })");
  CHECK(buckling_length(varying, "AM") == within(std::hypot(8, 2), 1e-9));
}

TEST_CASE("the posts of a roof truss make no storey, and its ridge has a limit") {
  const Run run = tubes(
      R"(nodes = [["A", 0, 0], ["B", 0, 4], ["C", 4, 4], ["D", 12, 4], ["E", 12, 0], ["R", 4, 6]]
members = [["AB", "A", "B"], ["ED", "E", "D"], ["BC", "B", "C"], ["CD", "C", "D"], ["BR", "B", "R"], ["RD", "R", "D"], ["CR", "C", "R"]]
supports = [["A E", "fixed"]]
loads = [{ case = "wind", node = "B", fx = 2 }])");
  CHECK(governing(run.json(), "drift", "top_x")["capacity"].number() == within(4000.0 / 300, 1e-9));
  CHECK(!contains(run.out, "storey_"));
  const Json ridge = governing(run.json(), "displacement", "node_R_y");
  CHECK(ridge["capacity"].number() == within(12000.0 / 250, 1e-9));
  CHECK(ridge["demand"].number() == within(-Outputs(run)["uy.R.min"], 1e-9));
}

TEST_CASE("sway is classified, and brings a lean, cracking and second order") {
  const Run tall = fault("eight-storeys-sway");
  CHECK(Outputs(tall)["gamma_z"] == near(1.39, 0.02));
  CHECK(used(tall, "hogging") > 1.05);
  CHECK(used(tall, "hogging") < 1.25);
  const Arguments portal{"design.h=35 cm", "design.As=8 cm^2"};
  CHECK(Outputs(fault("sway-longer-buckling-length", portal))["moment.left"] > 103.7);
  const Run waived = fault("sway-linear", with(portal, "model.stability=false"));
  CHECK(Outputs(waived)["moment.left"] == near(84.4, 0.1));
  CHECK(leaves(waived, "frame_stability"));
  CHECK(
      warns(fault("sway-linear", with(portal, "model.analysis=linear")), "second order would add"));
  CHECK(Outputs(fault("sway-linear", portal))["moment.left"] > 113.4);
  CHECK(fault("gross-stiffness-no-imperfection", {"design.h=25 cm", "design.As=8 cm^2"}).status !=
        0);
}

TEST_CASE("drift is limited unasked") {
  const Run run = fault("drift-unchecked", {"design.d=300 mm"});
  const double ei = 210e6 * 3.141592653589793 * (std::pow(0.3, 4) - std::pow(0.288, 4)) / 64;
  CHECK(demand(run, "drift") == within(1e3 * 15 * 25 * 16 / (12 * ei), 0.01));
  CHECK(governing(run.json(), "drift")["capacity"].number() == within(5000.0 / 300, 1e-9));
  CHECK(leaves(fault("drift-unchecked", {"design.d=300 mm", "model.storey_drift=false"}), "drift"));
}

TEST_CASE("everyday structures agree with an independent calculation" *
          doctest::test_suite("slow")) {
  std::map<std::string, Json> results;
  for (const auto& row : read_rows(source_path("tests/frames/everyday/expected.csv"))) {
    const std::string& study = row.at("study");
    if (!results.contains(study))
      results.emplace(study, run_file("tests/frames/everyday/" + study + ".toml").json());
    INFO(study << " " << row.at("check") << " " << row.at("member"));
    const double ours =
        governing(results.at(study), row.at("check"), row.at("member"))["utilisation"].number();
    const double expected = std::stod(row.at("utilisation"));
    CHECK(ours > 0.98 * expected);
    // A concrete column's check adds the code's own moment for slenderness.
    CHECK(ours < (row.at("check") == "axial_bending" ? 1.25 : 1.05) * expected + 0.02);
  }
  CHECK(results.size() == 11);
}

}  // namespace
}  // namespace prumo::test
