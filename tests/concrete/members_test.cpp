// The continuous beam, the slab, the column, and flanges.
#include <random>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

/// An example at a design: each of `design` is "NAME=value".
Json at_design(const std::string& example, const Arguments& design, Arguments settings = {}) {
  for (const std::string& value : design) settings.push_back("design." + value);
  return run_file("examples/concrete/" + example + ".toml", settings).json();
}
Json t_beam(const Arguments& settings = {}) {
  return at_design("t-beam",
                   {"h=45 cm", "outer=3", "inner=3", "over=6", "bar=16 mm", "top_bar=16 mm"},
                   settings);
}
Json example_slab(const Arguments& settings = {}) {
  return at_design("slab", {"h=15 cm", "outer=16 cm", "inner=20 cm", "over=13 cm"}, settings);
}
Json example_column(const Arguments& settings = {}) {
  return at_design("column", {"b=25 cm", "h=40 cm", "rows=3", "bar=16 mm"}, settings);
}

Json reference(const std::string& study) {
  return Json::parse(read_file(source_path("tests/concrete/reference.json")))[study];
}

/// Its keys are CHECK.demand.MEMBER and CHECK.capacity.MEMBER.
void compare(const Json& result, const Json& expected, double tolerance) {
  for (const std::string& key : expected.keys()) {
    if (key.starts_with("length")) continue;
    INFO(key);
    const size_t first = key.find('.'), second = key.rfind('.');
    const Json check = check_of(result, key.substr(0, first), key.substr(second + 1));
    CHECK(check[key.substr(first + 1, second - first - 1)].number() ==
          within(expected[key].number(), tolerance));
  }
}

/// The columns of a bar schedule.
namespace cell {
constexpr size_t member = 1, use = 2, count = 3, diameter = 4, start = 6, length = 7;
}

std::vector<Json> scheduled(const Json& result, const std::string& name, const std::string& kind) {
  std::vector<Json> found;
  for (const Json& row : result["tables"].find("name", "bar_schedule")["rows"].items()) {
    if (row[cell::member].text() == name && row[cell::use].text() == kind) found.push_back(row);
  }
  return found;
}

TEST_CASE("a continuous T-beam agrees with every pattern analysed in turn, and so do its bars") {
  const Json result = t_beam(), expected = reference("t-beam");
  compare(result, expected, 2e-4);
  const std::vector<Json> top = scheduled(result, "B", "top"),
                          bottom = scheduled(result, "BC", "bottom");
  REQUIRE(top.size() == 2);
  REQUIRE(bottom.size() == 2);
  CHECK(top[0][cell::count].number() == 3);
  CHECK(top[0][cell::length].number() == near(expected["length.top.long"].number(), 0.005));
  CHECK(top[1][cell::length].number() == near(expected["length.top.short"].number(), 0.005));
  CHECK(bottom[0][cell::count].number() == 2);
  CHECK(bottom[1][cell::length].number() == near(expected["length.bottom.short"].number(), 0.005));

  double steel = 0;
  for (const Json& row : result["tables"][0]["rows"].items()) {
    const double size = row[cell::diameter].number() / 1000;
    steel += 7850 * row[cell::count].number() * row[cell::length].number() * 3.141592653589793 *
             size * size / 4;
  }
  CHECK(output(result, "cost") == within(8 * steel + 19 * (450 * 0.37 + 90 * 3.7), 1e-9));
  CHECK(output(t_beam({"model.curtail=false"}), "steel_mass") > 1.03 * steel);
  CHECK(unchecked_names(result) == NameSet{"end_supports", "flange_shear"});
}

TEST_CASE("without patterns two equal spans have the textbook's moments and reactions") {
  const Json result = example_slab(
      {R"(model.spans=["4 m", "4 m"])", "model.bottom.spacing=15 cm", "model.patterned=false"});
  const double w = 1.35 * (1.5 + 3.75) + 1.5 * 3;
  CHECK(demand(result, "hogging") == within(w * 16 / 8, 1e-9));
  CHECK(demand(result, "bending") == within(w * 16 * 9 / 128, 1e-9));
  CHECK(check_of(result, "bending")["station"]["value"].number() == within(1.5, 1e-9));
  CHECK(output(result, "reaction.B.max") == within(w * 4 * 1.25, 1e-9));
}

TEST_CASE("a short span beside a long one lifts, and has top bars throughout") {
  const Json result =
      example_slab({R"(model.spans=["6 m", "1.5 m"])", "model.bottom.spacing=15 cm"});
  CHECK(result["unchecked"].find("name", "uplift")["members"].dump() == R"(["C"])");
  const Json top = scheduled(result, "B", "top").at(0);
  CHECK(top[cell::start].number() + top[cell::length].number() > 7.5);
  CHECK(top[cell::start].number() + top[cell::length].number() < 8);
}

TEST_CASE("a slab agrees with the independent calculation, and one span with its closed form") {
  compare(example_slab(), reference("slab"), 2e-4);
  const Json simple =
      example_slab({"model.spans=4 m", "model.bottom.spacing=15 cm", "model.top={}"});
  CHECK(demand(simple, "bending") == within((1.35 * 5.25 + 4.5) * 2, 1e-9));
  CHECK(demand(simple, "shear") == within((1.35 * 5.25 + 4.5) * 2, 1e-9));
}

TEST_CASE("a slender column and a round one agree with fibres") {
  compare(example_column(), reference("column"), 5e-4);
  const std::string round =
      replaced(replaced(read_file(source_path("examples/concrete/column.toml")),
                        "width = \"b\"\nheight = \"h\"", "diameter = \"40 cm\""),
               R"(diameter = "bar", along_height = "rows")", R"(diameter = "16 mm", count = 8)");
  const size_t from = round.find("[model]");
  const Json result = run_study(round.substr(from, round.find("[optimize]") - from),
                                {"code.use=en1992", "code.en1992.local_second_order=false"})
                          .json();
  compare(result, reference("round-column"), 5e-4);
  CHECK(check_of(result, "axial_bending")["terms"]["lambda"]["value"].number() == within(55, 1e-9));
}

TEST_CASE("a column takes the wind from either side") {
  const auto with_wind = [](const std::string& moment) {
    return example_column({"model.loads.wind={moment = \"" + moment + " kN*m\"}"});
  };
  const double along = demand(with_wind("40"), "axial_bending");
  CHECK(along > 1.1 * demand(example_column(), "axial_bending"));
  CHECK(check_of(with_wind("-40"), "axial_bending", "column_wind_reversed")["demand"].number() ==
        within(along, 1e-9));
}

TEST_CASE("screening a column's loads finds the same worst one as solving each" *
          doctest::test_suite("slow")) {
  std::mt19937 random(7);
  const auto factor = [&] { return exact(0.2 + static_cast<double>(random() % 1000) / 700); };
  for (const std::string code : {"nbr6118", "en1992", "aci318"}) {
    const Arguments shared{"code.use=" + code, "model.length=3 m", "model.reversible_wind=false",
                           R"(model.loads.live={moment = "60 kN*m"})",
                           R"(model.loads.wind={axial = "-300 kN", lateral_moment = "25 kN*m"})"};
    Arguments all = shared;
    double worst = 0;
    std::string worst_name;
    for (int k = 0; k < 24; ++k) {
      const std::string name = "c" + std::to_string(k);
      std::string setting = "combinations." + name + ".factors={dead = " + factor();
      setting += ", live = " + factor();
      setting += ", wind = " + factor() + "}";
      all.push_back(setting);
      Arguments alone = shared;
      alone.push_back(setting);
      const double share = demand(example_column(alone), "axial_bending");
      if (share > worst) worst = share, worst_name = name;
    }
    const Json check = check_of(example_column(all), "axial_bending");
    CHECK(check["demand"].number() == within(worst, 1e-9));
    CHECK(check["combination"].text() == worst_name);
  }
}

const std::string flanged = R"(
[model]
use = "rc-beam"
span = "8 m"
width = "20 cm"
height = "50 cm"
flange_width = "100 cm"
flange_thickness = "8 cm"
bottom = { count = 2, diameter = "20 mm" }
top = { count = 0 }
concrete_strength = "20 MPa"
steel_strength = "500 MPa"
cover = "30 mm"
[code]
use = "nbr6118"
)";

// S36 to S39 of tests/data/steel-values.json, which names their sources.
TEST_CASE("T beams have their published resistances and effective widths") {
  const auto with_steel = [](double area, double h, double d, Arguments settings) {
    const double size = std::sqrt(2 * area / 3.141592653589793);
    settings.push_back("model.bottom.diameter=" + exact(size) + " mm");
    settings.push_back("model.cover=" + exact(h - d - 5 - size / 2) + " mm");
    return check_of(run_study(flanged, settings).json(), "bending");
  };
  const Json in_flange = with_steel(1123, 500, 450, {});
  CHECK(in_flange["capacity"].number() == within(210, 0.002));
  CHECK(in_flange["terms"]["x"]["value"].number() == within(5.0, 0.01));
  const Json in_web =
      with_steel(1220, 300, 250,
                 {"model.width=18 cm", "model.height=30 cm", "model.flange_width=45 cm",
                  "model.flange_thickness=7 cm", "model.concrete_strength=25 MPa"});
  CHECK(in_web["capacity"].number() == within(112, 0.004));
  CHECK(in_web["terms"]["x"]["value"].number() == within(11.2, 0.01));

  const auto width = [](const Arguments& settings) {
    return output(run_study(flanged, settings).json(), "effective_width");
  };
  CHECK(width({"code.use=en1992", "model.span=3 m"}) == within(20 + 2 * 38, 1e-9));
  CHECK(width({"code.use=en1992", "model.span=3 m", "model.flange_width=70 cm"}) ==
        within(20 + 2 * 25, 1e-9));
  CHECK(width({"code.use=en1992", "model.span=1.5 m", "model.flange_width=180 cm"}) ==
        within(20 + 2 * 30, 1e-9));
  Arguments aci{"code.use=aci318", "model.span=6 m", "model.width=25 cm",
                "model.flange_thickness=12 cm", "model.flange_width=5 m"};
  CHECK(width(aci) == within(175, 1e-9));
  aci.emplace_back("model.flange_sides=1");
  CHECK(width(aci) == within(75, 1e-9));
}

TEST_CASE("a T beam in a frame is the same as by itself") {
  const Json alone =
      run_study(flanged, {"model.dead_load=5 kN/m", "model.top={count = 2, diameter = \"20 mm\"}"})
          .json();
  const std::string two_bars = exact(2 * 3.141592653589793) + " cm^2";
  const Json framed = run_study(R"(
[model]
use = "frame"
nodes = [["A", 0, 0], ["B", "8 m", 0]]
members = [["AB", "A", "B"]]
supports = [["A", "pin"], ["B", "roller"]]
loads = [{ case = "dead", member = "AB", wy = "-5 kN/m" }]
material = { concrete_strength = "20 MPa", steel_strength = "500 MPa", cover = "30 mm", stirrup_diameter = "5 mm", bar_diameter = "20 mm" }
sections.t = { shape = "concrete-beam", width = "20 cm", height = "50 cm", flange_width = "100 cm", flange_thickness = "8 cm" }
[code]
use = "nbr6118"
)",
                                {"model.sections.t.bottom_steel=" + two_bars,
                                 "model.sections.t.top_steel=" + two_bars})
                          .json();
  CHECK(demand(framed, "sagging") == within(1.4 * (5 + 25 * (0.1 + 0.8 * 0.08)) * 8, 1e-9));
  CHECK(capacity(framed, "sagging") == within(capacity(alone, "bending"), 1e-9));
  CHECK(demand(framed, "deflection") == within(demand(alone, "deflection"), 1e-6));
}

TEST_CASE("bad lists and shapes name the fix") {
  const auto error = [](const std::string& example, const std::string& setting) {
    return run_file("examples/concrete/" + example + ".toml", {setting}).err;
  };
  CHECK(contains(error("t-beam", "model.top.count=[2, 3, 4]"),
                 "a list of 2: one for each inner support"));
  CHECK(contains(error("t-beam", "model.flange_sides=3"), "2 for a T, or 1 for an L"));
  CHECK(contains(error("slab", "model.live_load=-1 kPa"), "give it as positive"));
  CHECK(contains(error("column", "model.diameter=40 cm"), "a round column has a diameter"));
}

}  // namespace
}  // namespace prumo::test
