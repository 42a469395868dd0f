// Designs to a target, judged by their true reliability, which each case has in closed form.
#include <prumo/normal.hpp>

#include "tests/support/program.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
using prumo::normal_quantile;

namespace {

Json design(const std::string& study, const Arguments& settings = {}) {
  const Run run = run_study(study, settings);
  REQUIRE_MESSAGE(run.status == 0, run.out, run.err);
  return run.json();
}

double objective(const Json& result) { return result["objective"]["value"].number(); }
double size(const Json& result, const char* name) {
  return result["design"][name]["value"].number();
}

const char* const tolerance_band = R"toml(
design = { t = { min = 0, max = 10 }, m = { min = -1, max = 1 } }
random.X = { distribution = "normal", mean = "m", std = 1 }
limit_states.g = { g = "t - abs(X)", target_beta = 3 }
optimize.minimize = "t")toml";

const char* const prestress = R"toml(
design = { r = { min = 10, max = 500 }, p = { min = 0, max = 200 } }
random.M = { distribution = "normal", mean = 100, std = 20 }
random.R = { distribution = "normal", mean = "r", cov = 0.1 }
limit_states.g = { g = "R - abs(M - p)", target_beta = 3.5 }
optimize.minimize = "r + 0.2 * p")toml";

}  // namespace

TEST_CASE("a constraint holds on the scale of its terms at the design, not of the bounds") {
  // pi d^4 / 64 = 0.5 cm^4
  for (const char* constraint :
       {"pi * d^4 / 64 - 0.5 cm^4 >= 0", "(pi * d^4 / 64 - 0.5 cm^4) * d >= 0",
        "pi * d^5 / 64 >= 0.5 cm^4 * d"}) {
    const Json result =
        design("design.d = { min = \"1 mm\", max = \"4 m\" }\noptimize.minimize = \"d\"",
               {std::string("optimize.constraints=[\"") + constraint + "\"]"});
    CHECK(size(result, "d") == near(17.865, 0.001));
  }
}

TEST_CASE("a constraint whose terms all vanish at the optimum is met there") {
  const Json result = design(R"(
design = { x = { min = -1, max = 3 }, y = { min = -2, max = 1 } }
optimize = { minimize = "1 + x + (y - 1)^2", constraints = ["x >= 0", "y == 0"] })");
  CHECK(objective(result) == near(2, 1e-6));
}

TEST_CASE("infeasible is proven where intervals can, and a search that gave up does not claim it") {
  const Run impossible = run_study(
      "design.x = { min = 0, max = 1 }\noptimize = { minimize = \"x\", constraints = [\"x >= 2\"] "
      "}");
  CHECK(impossible.json()["status"].text() == "infeasible");
  CHECK(impossible.json()["optimization"]["proven"].flag());
  const Run gave_up = run_study(R"toml(
design = { x = { min = -2, max = 2, start = -1.2 }, y = { min = -2, max = 2, start = 1 } }
[optimize]
use = "sqp"
minimize = "x"
constraints = ["100 * (y - x^2)^2 + (1 - x)^2 <= 0.01"]
sqp = { starts = 1, iterations = 1 })toml");
  CHECK(gave_up.json()["status"].text() != "infeasible");
}

TEST_CASE("a target is met by nothing found only with a bound or a proof") {
  const std::string study = R"(
random.R = { distribution = "uniform", min = 2, max = 3 }
random.S = { distribution = "uniform", min = 0, max = 1 }
limit_states.g = { g = "R - S", target_beta = 6 }
reliability.cross-check.work = 1e5)";
  CHECK(design(study)["reliability"]["g"]["target_met"].flag());
  const Run unverified = run_study(study, {"reliability.verify=false"});
  CHECK(unverified.json()["status"].text() == "not_converged");
  CHECK(unverified.json()["reliability"]["g"]["target_met"].is_null());
  CHECK(unverified.json()["reliability"]["g"]["second_opinion"].text() == "off");
}

TEST_SUITE("slow") {
  TEST_CASE("a two-sided limit state meets its target with both sides counted") {
    for (const std::string strategy : {"sora", "pma", "ria"}) {
      INFO(strategy);
      const std::string chosen = "optimize.strategy=" + strategy;
      CHECK(objective(design(tolerance_band, {chosen})) ==
            within(-normal_quantile(normal_cdf(-3) / 2), 0.01));
      // By the nearest design point alone: t - |m| = 3, and r = 3.5 hypot(0.1 r, 20).
      CHECK(objective(design(tolerance_band, {chosen, "reliability.verify=false"})) ==
            near(3, 0.002));
      CHECK(objective(design(prestress, {chosen, "reliability.verify=false"})) ==
            near(94.73, 0.05));
      const Json result = design(prestress, {chosen});
      const double r = size(result, "r");
      const double bias = 100 - size(result, "p");
      const double spread = std::hypot(0.1 * r, 20);
      CHECK(-normal_quantile(normal_cdf((bias - r) / spread) + normal_cdf((-bias - r) / spread)) ==
            near(3.5, 0.03));
      // At p = 100 each side needs beta 3.679, which gives r = 79.14.
      CHECK(objective(result) == within(99.14, 0.01));
    }
  }

  TEST_CASE("so does one whose two sides lie inside a model") {
    const std::string study = R"toml(
design = { A = { min = "1 cm^2", max = "40 cm^2" }, p = { min = "0 kN", max = "200 kN" } }
random.F = { distribution = "normal", mean = "100 kN", std = "20 kN" }
code = { use = "allowable-stress", allowable-stress = { tension = "1e4 MPa", buckling = false } }
limit_states.g = { check = "drift", target_beta = 3.5 }
optimize = { minimize = "A / (1 cm^2) + p / (50 kN)", strategy = "pma" }
[model]
use = "truss"
units = { length = "m" }
nodes = [[1, 0, 0], [2, 4, 0]]
members = [[1, 1, 2, "bar"]]
supports = [[1, "pin"], [2, "roller"]]
self_weight = false
loads = [{ case = "live", node = 2, fx = "F - p" }]
displacement_limits = [{ node = 2, direction = "x", limit = "2 mm" }]
material = { elastic_modulus = "200 GPa" }
sections.bar = { area = "A" })toml";
    // Each side has beta (10 A - |100 - p|) / 20: 3.5 for one alone, 3.679 for both.
    CHECK(objective(design(study, {"reliability.verify=false"})) == near(9, 0.01));
    CHECK(objective(design(study)) == within(9.358, 0.01));
  }

  TEST_CASE("a mode of another scale is designed for") {
    std::string study =
        "design.d = { min = 50, max = 200, start = 150 }\noptimize.minimize = \"d\"\n"
        "random.R = { distribution = \"normal\", mean = \"d\", cov = 0.1 }\n";
    std::string sum = "q0";
    for (int i = 0; i < 40; ++i) {
      study +=
          "random.q" + std::to_string(i) + " = { distribution = \"normal\", mean = 10, std = 2 }\n";
      if (i > 0) sum += " + q" + std::to_string(i);
    }
    const double d = objective(design(study + "limit_states.g = { g = \"min(R - 50, 4.8 * d - (" +
                                      sum + "))\", target_beta = 4.7 }"));
    const double pf =
        normal_cdf((50 - d) / (0.1 * d)) + normal_cdf((400 - 4.8 * d) / std::sqrt(160));
    CHECK(-normal_quantile(pf) == near(4.7, 0.04));
  }

  TEST_CASE("a margin that is flat at the mean is designed for") {
    std::string study = "design.d = { min = 325, max = 400 }\noptimize.minimize = \"d\"\n";
    std::string excess = "-d";
    for (int i = 0; i < 30; ++i) {
      const std::string name = "q" + std::to_string(i);
      study += "random." + name + " = { distribution = \"normal\", mean = 10, std = 2 }\n";
      excess += " + " + name;
    }
    study += "limit_states.g = { g = \"2 - max(0, " + excess + ")\", target_beta = 3.8 }";
    CHECK(objective(design(study)) == near(300 - 2 + 3.8 * std::sqrt(120), 0.05));
  }

  TEST_CASE("where sora does not settle, another strategy finishes") {
    const Json result = design(R"(
design = { a = { min = 0.01, max = 60 }, b = { min = 0.01, max = 60 } }
random.A = { distribution = "normal", mean = "a", cov = 0.3 }
random.B = { distribution = "normal", mean = "b", cov = 0.05 }
random.S = { distribution = "normal", mean = 20, std = 1 }
limit_states.g = { g = "A + B - S", target_beta = 3 }
optimize.minimize = "a + 2 * b")");
    // The least a + 2 b with a + b - 20 = 3 sqrt(0.09 a^2 + 0.0025 b^2 + 1), a convex problem.
    double least = 1e9;
    for (int step = 0; step < 6000; ++step) {
      const double a = 0.01 * step;
      double b = 20;
      for (int i = 0; i < 30; ++i) b = 20 - a + 3 * std::sqrt(0.09 * a * a + 0.0025 * b * b + 1);
      least = std::min(least, a + 2 * b);
    }
    CHECK(objective(result) == within(least, 1e-4));
  }

  TEST_CASE("a band is cleared by no more than the target needs") {
    const double d = objective(design(R"toml(
design.d = { min = 1.9, max = 4, start = 3 }
random.f = { distribution = "normal", mean = "d", cov = 0.03 }
random.fe = { distribution = "normal", mean = 2, std = 0.05 }
limit_states.g = { g = "abs(f / fe - 1) - 0.02", target_beta = 3 }
optimize = { minimize = "d", use = "sqp" }
reliability.use = "importance")toml"));
    const auto below = [&](double ratio) {
      return normal_cdf((2 * ratio - d) / std::hypot(0.03 * d, 0.05 * ratio));
    };
    CHECK(-normal_quantile(below(1.02) - below(0.98)) == near(3, 0.03));
  }

  TEST_CASE("a rare defect is designed for, also where only the second opinion sees it") {
    const std::string study = R"toml(
design.d = { min = 5, max = 40 }
random.R = { distribution = "normal", mean = "d", cov = 0.08 }
random.S = { distribution = "normal", mean = 5, std = 1 }
random.c = { distribution = "uniform", min = 0, max = 1 }
limit_states.g = { g = "if(c < 0.01, 0.6 * R, R) - S", target_beta = 4.2 }
optimize.minimize = "d")toml";
    for (const char* setting :
         {"seed=1", "reliability.form.pieces=false", "reliability.use=fosm"}) {
      INFO(std::string(setting));
      const double d = objective(design(study, {setting}));
      const auto fails = [](double mean) {
        return normal_cdf((5 - mean) / std::hypot(0.08 * mean, 1));
      };
      CHECK(-normal_quantile(0.01 * fails(0.6 * d) + 0.99 * fails(d)) == near(4.2, 0.05));
    }
  }

  TEST_CASE("a corrected design does not depend on the threads") {
    CHECK(run_study(prestress, {}, {"--threads", "1"}).json().dump_without_timing() ==
          run_study(prestress, {}, {"--threads", "3"}).json().dump_without_timing());
  }
}

TEST_CASE("a bar's random strength with no nominal is not taken for characteristic in silence") {
  const std::string study = R"toml(
random.fy = { distribution = "normal", mean = "400 MPa", std = "20 MPa" }
code.use = "en1993"
[model]
use = "truss"
units = { length = "m", force = "kN" }
nodes = [[1, 0, 0], [2, 4, 0]]
members = [[1, 1, 2]]
supports = [[1, "pin"], [2, "roller"]]
self_weight = false
loads = [{ case = "dead", node = 2, fx = 10 }]
material = { elastic_modulus = "210 GPa", yield_strength = "fy" }
sections.bar = { shape = "tube", diameter = "60 mm", wall = "4 mm" })toml";
  CHECK(contains(design(study)["unchecked"].dump(), "characteristic_strength"));
  CHECK(!contains(design(study, {"random.fy.nominal=355 MPa"})["unchecked"].dump(),
                  "characteristic_strength"));
}

TEST_CASE("a slight error of beta is corrected where it is worth 1 % of the design") {
  // |F| <= d fails on both sides. FORM counts the nearer, and stops at 9.4 + 2.01 * 21.8 = 53.2.
  const auto pf = [](double d) {
    return prumo::normal_cdf((9.4 - d) / 21.8) + prumo::normal_cdf((-9.4 - d) / 21.8);
  };
  double optimum = 50;
  while (pf(optimum) > prumo::normal_cdf(-2.01)) optimum += 0.001;
  const Json result = run_study(R"toml(design.d = { min = 40, max = 140 }
random.F = { distribution = "normal", mean = 9.4, std = 21.8 }
limit_states.g = { g = "d - abs(F)", target_beta = 2.01 }
optimize.minimize = "d")toml")
                          .json();
  CHECK(result["status"].text() == "ok");
  CHECK(result["objective"]["value"].number() == within(optimum, 0.007));
}
