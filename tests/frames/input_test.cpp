#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

const std::string simple_span = steel_beam + R"(
nodes = [["A", 0, 0], ["B", 3, 0], ["C", 6, 0]]
members = [["AB", "A", "B"], ["BC", "B", "C"]]
supports = [["A", "pin"], ["C", "roller"]]
)";

void check_refused(const Run& run, const std::vector<std::string>& parts) {
  CHECK_MESSAGE(run.status == 2, run.err);
  for (const std::string& part : parts) CHECK_MESSAGE(contains(run.err, part), run.err);
}

void check_refused(const std::string& setting, const std::vector<std::string>& parts) {
  check_refused(run_study(model_study("frame", simple_span), {"model." + setting}), parts);
}

TEST_CASE("a mechanism names a node and a direction, even without a load") {
  check_refused(R"(members=[["AB", "A", "B", "beam", "end"], ["BC", "B", "C"]])",
                {"mechanism", "node 'B' can move in y"});
  check_refused(R"(supports=[["A C", "roller"]])", {"mechanism", "move in x"});
  check_refused(run_study(model_study("frame", simple_span),
                          {R"(model.nodes=[["A", 0, 0, 0], ["B", 3, 0, 0], ["C", 6, 0, 0]])",
                           R"(model.supports=[["A C", "pin"]])"}),
                {"mechanism", "turn about x"});
  // Two bars in one slanted line are singular only to rounding.
  check_refused(run_study(model_study("truss", simple_span),
                          {R"(model.nodes=[["A", 0, 0], ["B", 0.7, 0.1], ["C", 2.1, 0.3]])",
                           R"(model.supports=[["A C", "pin"]])"}),
                {"mechanism", "node 'B' can move in y"});
}

TEST_CASE("a geometry that depends on the design is checked too") {
  check_refused(run_study("random.rise = { distribution = \"normal\", mean = 0, std = 1 }\n" +
                              model_study("truss", simple_span),
                          {R"(model.nodes=[["A", 0, 0], ["B", 3, "rise"], ["C", 6, 0]])",
                           R"(model.supports=[["A C", "pin"]])"}),
                {"mechanism", "node 'B'"});
}

TEST_CASE("a very flexible member is no mechanism") {
  const Outputs out =
      analyse("frame", simple_span + R"(
sections.thread = { area = "0.01 m^2", inertia = "8e-15 m^4" }
loads = [{ case = "live", node = "B", fy = -1e-9 }])",
              {R"(model.members=[["AB", "A", "B", "thread"], ["BC", "B", "C", "thread"]])"});
  CHECK(out["uy.B"] == within(-1000 * 10 * 216 / (48 * 16000.0), 1e-9));
}

TEST_CASE("faults in the tables are named") {
  check_refused(R"(nodes=[["A", 0, 0], ["B", 0, 0], ["C", 6, 0]])",
                {"member 'AB' has zero length"});
  check_refused(R"(members=[["AB", "A", "B"], ["BC", "B", "D"]])", {"no node 'D'"});
  check_refused(R"(members=[["AC", "A", "C"]])", {"no member reaches node 'B'"});
  check_refused(R"(members=[["AB", "A", "B"], ["AB", "B", "C"]])", {"two members", "'AB'"});
  check_refused(R"(members=[["AB", "A", "B", "baem"]])", {"'baem'", "beam"});
  check_refused(R"(members=[["A-B", "A", "B"]])", {"'A-B'", "letters"});
  check_refused(R"(nodes=[["A", 0, 0], ["B", 3, 0, 0], ["C", 6, 0]])", {"'z' is missing"});
  check_refused(R"(supports=[["A", "hinge"]])", {"'hinge'", "pin"});
  check_refused("sections.beam.area=0", {"above 0"});
  check_refused("sections.beam.inertai=1", {"inertai"});
  check_refused("self_weight=true", {"density", "self_weight = false"});
}

TEST_CASE("a load that would be lost is refused") {
  check_refused(R"(loads=[{ case = "crane", node = "B", fy = -1 }])", {"cases = { crane = "});
  check_refused(R"(loads=[{ case = "live", node = "B", fz = -1 }])", {"out of the plane"});
  check_refused(R"(loads=[{ case = "live", node = "B", wy = -1 }])", {"fy ="});
  check_refused(R"(loads=[{ case = "live", node = "B", fy = -1, wy = -1 }])", {"wy"});
  check_refused(R"(loads=[{ case = "live", node = "B", uy = -1 }])", {"fix node 'B' in y"});
  check_refused(R"(loads=[{ case = "live", member = "beams", wy = -1 }])", {"no member 'beams'"});
  check_refused(run_study(model_study("truss", simple_span),
                          {R"(model.loads=[{ case = "live", member = "AB", wy = -1 }])"}),
                {"member 'AB' is a bar"});
}

TEST_CASE("CSV tables with units in their headers give what the study's own tables give") {
  const Folder folder;
  folder.write("nodes.csv", "ID;X (cm);Y (cm)\nA;0;0\nB;300,5;0\nC;600;0\n");
  folder.write("members.csv", "from,to,section,release\nA,B,beam,\nB,C,beam,end\n");
  folder.write("sections.csv", "name,shape,width (cm),height (cm)\nbeam,rectangle,20,2 * depth\n");
  folder.write("supports.csv", "node,fix\nA,fixed\nC,y\n");
  folder.write("loads.csv", "case,node,member,fy (kN),wy (kN/m)\nlive,B,,-10,\ndead,,all,,-4\n");
  const std::string common = "material.elastic_modulus = \"30 GPa\"\n";
  const std::string study = folder.write(
      "beam.toml", "parameters.depth = 20\n" + model_study("frame", common + R"(nodes = "nodes.csv"
members = "members.csv"
sections = "sections.csv"
supports = "supports.csv"
loads = "loads.csv")"));
  const Outputs from_files(run_prumo({"run", study, "--json"}));
  const Outputs written = analyse("frame", common + R"(units.length = "m"
nodes = [["A", 0, 0], ["B", 3.005, 0], ["C", 6, 0]]
members = [[1, "A", "B"], [2, "B", "C", "beam", "end"]]
sections.beam = { shape = "rectangle", width = "0.2 m", height = "0.4 m" }
supports = [["A", "fixed"], ["C", "roller"]]
loads = [{ case = "live", node = "B", fy = "-10 kN" }, { case = "dead", member = [1, 2], wy = "-4 kN/m" }])");
  for (const char* name : {"uy.B", "moment.1", "reaction_fy.C", "volume"}) {
    CHECK(from_files[name] == within(written[name], 1e-12));
  }
}

TEST_CASE("a grid gives its sets their sections and loads") {
  const std::string body =
      R"(units = { length = "m", area = "m^2", inertia = "m^4", force = "kN", distributed = "kN/m" }
material.elastic_modulus = "30 GPa"
sections = [["a", "general", 1, 1], ["b", "general", 10, 1], ["c", "general", 100, 1], ["d", "general", 1000, 1]]
loads = [{ case = "wind", node = "x_min", fx = 7 }, { case = "live", member = "beams_2", wy = -2 }]
grid = { x = [4, 5, 6], storeys = [3, 2], columns = "a", outer_columns = ["b", "a"], beams = "c", middle_beams = "d" })";
  const Outputs out = analyse("frame", body);
  CHECK(out["volume"] == within(2 * 5 + 2 * (3 * 10 + 2) + 2 * (10 * 100 + 5 * 1000), 1e-12));
  double shear = 0, weight = 0;
  for (const std::string line : {"A", "B", "C", "D"}) {
    shear += out["reaction_fx." + line + "_0"];
    weight += out["reaction_fy." + line + "_0"];
  }
  CHECK(shear == within(-14, 1e-9));
  CHECK(weight == within(30, 1e-9));
  check_refused(
      run_study(model_study("frame", body), {"model.grid.x={ count = 1000, size = 1 }",
                                             "model.grid.storeys={ count = 1000, size = 1 }"}),
      {"nodes at most"});
}

TEST_CASE("a wall thicker than the radius fails its check, with the area of a rod") {
  const Run run =
      run_study(model_study("frame", simple_span),
                {R"(model.sections.beam={ shape = "tube", diameter = "20 mm", wall = "15 mm" })"});
  CHECK(run.status == 1);
  CHECK(run.json()["checks"].find("name", "wall")["utilisation"].number() == within(1.5, 1e-12));
  CHECK(Outputs(run)["volume"] == within(6 * 3.14159265e-4, 1e-8));
}

TEST_CASE("a code checks the pieces of a split member as one span") {
  const Run run =
      run_study("code = { use = \"allowable-stress\", allowable-stress.tension = \"150 MPa\" }\n" +
                    model_study("frame", simple_span),
                {"model.sections.beam.section_modulus=500 cm^3"});
  CHECK(run.json()["warnings"].size() == 0);
  CHECK(run.json()["checks"].find("name", "deflection")["capacity"].number() ==
        near(6000.0 / 250, 1e-9));
}

}  // namespace
}  // namespace prumo::test
