// Loads along members, springs and temperature. Closed forms are from Roark's Formulas for Stress
// and Strain, table 8.1, and Timoshenko and Gere's Theory of Elastic Stability, chapter 1.
#include <cmath>

#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

constexpr double ei = 16000, ea = 2e6, span = 6;

Outputs one_beam(const std::string& supports, const std::string& loads,
                 const Arguments& settings = {}) {
  return analyse(
      "frame",
      steel_beam + "nodes = [[\"A\", 0, 0], [\"B\", 6, 0]]\nmembers = [[\"AB\", \"A\", \"B\"]]\n" +
          "supports = [" + supports + "]\nloads = [" + loads + "]\n",
      settings);
}
std::string on_it(const std::string& keys) {
  return "{ case = \"live\", member = \"AB\", " + keys + " },";
}
Near exactly(double value) { return within(value, 1e-9); }

const std::string simple = R"(["A", "pin"], ["B", "roller"])";
const std::string clamped = R"(["A B", "fixed"])";
const std::string propped = R"(["A", "fixed"], ["B", "roller"])";

TEST_CASE("a point load on a member") {
  const double p = 10, a = 2, b = 4;
  const std::string load = on_it("fy = -10, at = 2");
  const Outputs free = one_beam(simple, load);
  CHECK(free["moment.AB"] == exactly(p * a * b / span));
  CHECK(free["shear.AB"] == exactly(p * b / span));
  CHECK(free["deflection.AB"] ==
        exactly(1e3 * p * a * std::pow(span * span - a * a, 1.5) / (9 * std::sqrt(3) * span * ei)));
  const Outputs fixed = one_beam(clamped, load);
  CHECK(fixed["moment_start.AB"] == exactly(-p * a * b * b / 36));
  CHECK(fixed["moment_end.AB"] == exactly(-p * a * a * b / 36));
  CHECK(fixed["moment.AB.max"] == exactly(2 * p * a * a * b * b / 216));
  CHECK(fixed["reaction_fy.A"] == exactly(p * b * b * (3 * a + b) / 216));
  const Outputs hinged =
      one_beam(clamped, load, {R"(model.members=[{id="AB",from="A",to="B",release="end"}])"});
  CHECK(hinged["reaction_fy.B"] == exactly(p * a * a * (3 * span - a) / (2 * 216)));
  const Outputs along = one_beam(clamped, on_it("fx = 12, at = 2"));
  CHECK(along["axial.AB.max"] == exactly(8));
  CHECK(along["axial.AB.min"] == exactly(-4));
  CHECK(one_beam(simple, on_it("fy = -10, at = 6"))["reaction_fy.B"] == exactly(10));
}

TEST_CASE("a moment on a member") {
  const Outputs free = one_beam(simple, on_it("mz = 12, at = 2"));
  CHECK(free["moment.AB.max"] == exactly(4));
  CHECK(free["moment.AB.min"] == exactly(-8));
  CHECK(free["reaction_fy.A"] == exactly(2));
  CHECK(one_beam(R"(["A", "fixed"])", on_it("mz = 12, at = 2"))["uy.B"] ==
        exactly(1e3 * 12 * 2 * 5 / ei));
  const Outputs twisted = one_beam(clamped, on_it("mx = 12, at = 2") + on_it("fy = 10, at = 3"),
                                   {R"(model.nodes=[["A",0,0,0],["B",6,0,0]])"});
  CHECK(twisted["torsion.AB"] == exactly(8));
  CHECK(twisted["reaction_mx.B"] == exactly(-4));
  CHECK(twisted["lateral_deflection.AB"] == exactly(1e3 * 10 * 216 / (192 * 4000)));
}

TEST_CASE("partial and linearly varying loads") {
  const Outputs half = one_beam(simple, on_it("wy = -8, from = 0, to = 3"));
  CHECK(half["moment.AB"] == exactly(9 * 8 * 36.0 / 128));
  CHECK(one_beam(clamped, on_it("wy = -8, to = 3"))["moment_start.AB"] ==
        exactly(-11 * 8 * 36.0 / 192));
  const Outputs rising = one_beam(simple, on_it("wy = [0, -9]"));
  CHECK(rising["moment.AB"] == exactly(9 * 36 / (9 * std::sqrt(3))));
  const double x = std::sqrt(1 - std::sqrt(8.0 / 15));
  CHECK(rising["deflection.AB"] ==
        exactly(1e3 * 9 * 1296 * x * (7 - 10 * x * x + 3 * x * x * x * x) / (360 * ei)));
  const Outputs fixed = one_beam(clamped, on_it("wy = [0, -9]"));
  CHECK(fixed["moment_start.AB"] == exactly(-9 * 36.0 / 30));
  CHECK(fixed["moment_end.AB"] == exactly(-9 * 36.0 / 20));
  const Outputs peaked =
      one_beam(simple, on_it("wy = [0, -9], to = 3") + on_it("wy = [-9, 0], from = 3"));
  CHECK(peaked["deflection.AB"] == exactly(1e3 * 9 * 1296 / (120 * ei)));
}

TEST_CASE("springs") {
  const Outputs tip =
      one_beam(R"(["A", "fixed"], { node = "B", ky = "500 kN/m" })", on_it("wy = -8"));
  const double force = 8 * 1296 / (8 * ei) / (216 / (3 * ei) + 1.0 / 500);
  CHECK(tip["reaction_fy.B"] == exactly(force));
  CHECK(tip["uy.B"] == exactly(-1e3 * force / 500));
  const Outputs turning = one_beam(
      R"({ node = "A", fix = "pin", krz = "4000 kN*m/rad" }, ["B", "roller"])", on_it("wy = -8"));
  CHECK(turning["reaction_mz.A"] == exactly(36 / (1 + 3 * ei / (4000 * span))));
  // A rigid post on a rotational spring buckles at k / L.
  const Outputs post =
      one_beam(R"({ node = "A", fix = "pin", krz = "6 N*m/rad" })",
               R"({ case = "dead", node = "B", fx = "-0.25 N" })", {"model.buckling_factor=true"});
  CHECK(post["buckling_factor"] == within(4, 1e-5));
}

TEST_CASE("temperature") {
  const Arguments steel{"model.material.thermal_expansion=1.2e-5"};
  const auto heated = [&](const std::string& supports, const std::string& keys) {
    return one_beam(supports, "{ case = \"temperature\", member = \"AB\", " + keys + " }", steel);
  };
  CHECK(heated(simple, "temperature = 30")["ux.B"] == exactly(1e3 * 1.2e-5 * 30 * span));
  CHECK(heated(clamped, "temperature = 30")["axial.AB"] == exactly(-ea * 1.2e-5 * 30));
  const std::string warm_top = "temperature_difference = 20, depth = \"0.3 m\"";
  const double curvature = 1.2e-5 * 20 / 0.3;
  CHECK(heated(simple, warm_top)["deflection.AB"] == exactly(1e3 * curvature * 36 / 8));
  CHECK(heated(clamped, warm_top)["moment_middle.AB"] == exactly(ei * curvature));
  CHECK(heated(propped, warm_top)["moment_start.AB"] == exactly(1.5 * ei * curvature));
}

TEST_CASE("a point load on a strut has Timoshenko's moment") {
  const double p = 2500, k = std::sqrt(p / ei);
  const Outputs out =
      one_beam(simple, on_it("fy = -0.1, at = 3") + R"({ case = "live", node = "B", fx = -2500 })",
               {"model.analysis=second-order"});
  CHECK(out["moment.AB"] == within(0.1 * std::tan(k * 3) / (2 * k), 1e-6));
}

/// A member of 6 m along (0.6, 0.8) in `parts` pieces, with loads that the pieces' nodes can carry.
/// Its axial strain is small, since only the pieces shorten their lever arms by it.
Outputs divided(int parts, bool in_space, const std::string& supports, double thrust) {
  const auto number = [](double value) { return exact(value); };
  const std::string up = in_space ? "z" : "y", turn = in_space ? "my" : "mz";
  std::string nodes, members;
  std::string loads = "{ case = \"live\", node = \"B\", fx = " + number(0.6 * thrust) + ", f" + up +
                      " = " + number(0.8 * thrust) + " },";
  const auto name = [&](int i) {
    return i == 0 ? "\"A\"" : i == parts ? "\"B\"" : std::to_string(i);
  };
  for (int i = 0; i <= parts; ++i) {
    nodes += "[" + name(i) + ", " + number(3.6 * i / parts) + (in_space ? ", 0, " : ", ") +
             number(4.8 * i / parts) + "],";
    if (i < parts)
      members += "[\"m" + std::to_string(i) + "\", " + name(i) + ", " + name(i + 1) + "],";
  }
  const auto at = [&](double x) {
    return "{ case = \"live\", " +
           (parts == 1 ? "member = \"m0\", at = " + number(x)
                       : "node = " + name(static_cast<int>(std::lround(x * parts / 6))));
  };
  loads += at(2) + ", f" + up + " = -9, fx = " + number(0.2 * thrust * 0.01) +
           (in_space ? ", fy = 1" : "") + " },";
  loads +=
      at(3) + ", fx = " + number(0.3 * thrust) + ", f" + up + " = " + number(0.4 * thrust) + " },";
  loads += at(5) + ", " + turn + " = 7 },";
  if (parts == 1) loads += R"({ case = "live", member = "m0", wx = [2, 8], from = 1, to = 4 },)";
  for (int i = parts / 6; parts > 1 && i < 4 * parts / 6; ++i)
    loads += "{ case = \"live\", member = \"m" + std::to_string(i) +
             "\", wx = " + number(12 * (i + 0.5) / parts) + " },";
  return analyse("frame", replaced(steel_beam, "0.01 m^2", "0.05 m^2") +
                              "analysis = \"second-order\"\nnodes = [" + nodes + "]\nmembers = [" +
                              members + "]\nsupports = [" + supports + "]\nloads = [" + loads +
                              "]");
}

TEST_CASE("in second order one member does as well as sixty") {
  constexpr int parts = 60;
  struct Case {
    bool in_space;
    const char* supports;
    double thrust;
  };
  for (const Case& c : {Case{false, R"(["A", "fixed"])", -500},
                        {false, R"(["A", "fixed"])", 3000},
                        {false, R"(["A", "pin"], ["B", "x"])", -1500},
                        {false, R"(["A B", "fixed"])", -4000},
                        {true, R"(["A", "fixed"])", -120}}) {
    INFO(std::string(c.supports));
    CAPTURE(c.thrust);
    const Outputs one = divided(1, c.in_space, c.supports, c.thrust);
    const Outputs many = divided(parts, c.in_space, c.supports, c.thrust);
    for (const std::string effect : {"moment", "deflection", "lateral_moment"}) {
      if (effect == "lateral_moment" && !c.in_space) continue;
      double greatest = 0;
      for (int i = 0; i < parts; ++i)
        greatest = std::max(greatest, many[effect + ".m" + std::to_string(i)]);
      CHECK_MESSAGE(one[effect + ".m0"] == within(greatest, 1e-3), effect);
    }
    for (const char* output : {"reaction_fx.A", "ux.B"})
      CHECK(one[output] == within(many[output], 1e-3));
  }
}

TEST_CASE("so it does on springs, when heated, and under a load along it") {
  const auto post = [](int parts) {
    std::string nodes = "[0, 0, 0],", members;
    for (int i = 1; i <= parts; ++i) {
      const std::string id = i == parts ? "\"top\"" : std::to_string(i);
      nodes += "[" + id + ", 0, " + exact(6.0 * i / parts) + "],";
      members += "[" + std::to_string(i) + ", " + std::to_string(i - 1) + ", " + id + "],";
    }
    return analyse("frame",
                   steel_beam + "analysis = \"second-order\"\nnodes = [" + nodes +
                       "]\nmembers = [" + members + R"(]
supports = [{ node = 0, fix = "pin", krz = "30000 kN*m/rad" }, { node = "top", kx = "50 kN/m", ky = "200000 kN/m" }]
loads = [
  { case = "dead", member = "all", wy = -100, wx = 1 },
  { case = "temperature", member = "all", temperature = 40, temperature_difference = 15, depth = "0.3 m" },
])",
                   {"model.material.thermal_expansion=1.2e-5"});
  };
  const Outputs one = post(1), many = post(40);
  for (const char* output : {"ux.top", "reaction_mz.0", "reaction_fx.top", "reaction_fy.top"})
    CHECK(one[output] == within(many[output], 1e-3));
}

TEST_CASE("a bad load on a member is refused by name") {
  const auto refusal = [](const std::string& supports, const std::string& keys) {
    const Run run =
        run_study(model_study("frame", steel_beam +
                                           "nodes = [[\"A\", 0, 0], [\"B\", 6, 0]]\nmembers = "
                                           "[[\"AB\", \"A\", \"B\"]]\nsupports = [" +
                                           supports + "]\nloads = [" + on_it(keys) + "]"));
    CHECK(run.status == 2);
    return run.err;
  };
  CHECK(contains(refusal(simple, "fy = -1"), "at = "));
  CHECK(contains(refusal(simple, "fy = -1, at = 7"), "is 6 m long"));
  CHECK(contains(refusal(simple, "wy = -1, from = 4, to = 2"), "lies off member 'AB'"));
  CHECK(contains(refusal(simple, "wy = [1, 2, 3]"), "the start and the end"));
  CHECK(contains(refusal(simple, "wy = -1, at = 2"), "no use here"));
  CHECK(contains(refusal(simple, "temperature = 20"), "thermal_expansion"));
  CHECK(contains(refusal(simple + R"(, { node = "B", ky = "1 kN/m" })", "wy = -1"),
                 "both fixed and on a spring"));
}

}  // namespace
}  // namespace prumo::test
