// Many variables, against closed forms.
#include <numbers>

#include "tests/support/program.hpp"

using namespace prumo::test;

namespace {

/// A cantilever truss of square panels of 1 m, with an area for each bar and 100 kN at its tip. It
/// is statically determinate: in panel i from the tip the chords carry i and i - 1 times the load,
/// the diagonal the root of 2 times, and the post once.
struct Cantilever {
  explicit Cantilever(int panels) {
    std::string design, nodes, members, sections;
    const auto add = [&](const std::string& from, const std::string& to, double force,
                         double length) {
      const std::string name = from + to;
      design += "a" + name + " = { min = \"0.01 cm^2\", max = \"1 m^2\" }\n";
      members += "[\"" + name + "\", \"" + from + "\", \"" + to + "\", \"" + name + "\"], ";
      sections += "sections." + name + ".area = \"a" + name + "\"\n";
      force_by_length += force * length;
    };
    nodes = "[\"b0\", 0, 0], ";
    for (int i = 1; i <= panels; ++i) {
      const std::string here = std::to_string(i), before = std::to_string(i - 1);
      nodes += "[\"b" + here + "\", " + here + ", 0], [\"t" + here + "\", " + here + ", 1], ";
      add("b" + before, "b" + here, i, 1);
      add("b" + before, "t" + here, std::numbers::sqrt2, std::numbers::sqrt2);
      if (i > 1) add("t" + before, "t" + here, i - 1, 1);
      if (i < panels) add("b" + here, "t" + here, 1, 1);
    }
    const std::string root = std::to_string(panels);
    text = "[design]\n" + design + "[model]\nuse = \"truss\"\nself_weight = false\nnodes = [" +
           nodes + "]\nmembers = [" + members + "]\nsupports = [[\"b" + root +
           "\", \"pin\"], [\"t" + root + "\", \"pin\"]]\n" + sections + R"(units.length = "m"
loads = [{ case = "live", node = "b0", fy = "-P" }]
material = { elastic_modulus = "200 GPa", yield_strength = "fy", density = "7850 kg/m^3" }
[code]
use = "allowable-stress"
allowable-stress = { safety_factor = 1, buckling = false }
[optimize]
minimize = "volume"
)";
  }

  std::string text;
  double force_by_length = 0;  ///< the sum over the bars, for a unit load
};

const Arguments fixed_loads{"parameters={ P = \"100 kN\", fy = \"250 MPa\" }"};

Arguments with(Arguments settings, const Arguments& more) {
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

Json solved(const std::string& text, const Arguments& settings) {
  const Run run = run_study(text, settings);
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json();
}

}  // namespace

TEST_CASE(
    "a study of many continuous variables gets scp, which stresses a determinate truss fully") {
  const Cantilever truss(12);
  const Json result = solved(truss.text, fixed_loads);
  CHECK(result["optimization"]["method"].text() == "scp");
  CHECK(result["objective"]["value"].number() == within(truss.force_by_length * 1e5 / 250e6, 1e-5));
  CHECK(solved(Cantilever(2).text, fixed_loads)["optimization"]["method"].text() == "ga");
}

TEST_CASE("scp gives the same design on one thread and on two") {
  const std::string text = Cantilever(20).text;
  CHECK(run_study(text, fixed_loads, {"--threads", "1"}).json()["objective"]["value"].number() ==
        run_study(text, fixed_loads, {"--threads", "2"}).json()["objective"]["value"].number());
}

TEST_CASE("scp follows equalities and kinks, and does not call an impossible study solved") {
  // The least sum of x_i with a given product has them all equal.
  std::string design = "[design]\n", sum = "0", product = "1", worst = "0";
  constexpr int count = 50;
  for (int i = 0; i < count; ++i) {
    const std::string x = "x" + std::to_string(i);
    design += x + " = { min = 0.1, max = " + std::to_string(10 + i) + " }\n";
    sum += " + " + x;
    product += " * (" + x + " / 2)";
    if (i < 4) worst += ", 3 / " + x;
  }
  const auto study = [&](const std::string& constraints) {
    return design + "[optimize]\nminimize = \"" + sum + "\"\nconstraints = [" + constraints + "]\n";
  };
  CHECK(solved(study("\"log(" + product + ") == 0\""), {})["objective"]["value"].number() ==
        within(2 * count, 1e-5));
  CHECK(solved(study("\"max(" + worst + ") <= 1\""), {})["objective"]["value"].number() ==
        within(4 * 3 + (count - 4) * 0.1, 1e-4));
  CHECK(run_study(study("\"x0 + x1 >= 22\"")).json()["status"].text() == "infeasible");
}

TEST_CASE("scp does not stop on the saddle in the middle of the ranges") {
  std::string design = "[design]\nw = { min = 1, max = 2 }\n", objective = "w";
  for (int i = 0; i < 45; ++i) {
    design += "x" + std::to_string(i) + " = { min = -1, max = 1 }\n";
    objective += " + 2 - x" + std::to_string(i) + "^2";
  }
  CHECK(solved(design + "[optimize]\nminimize = \"" + objective + "\"", {})["objective"]["value"]
            .number() == within(46, 1e-5));
}

TEST_SUITE("slow") {
  TEST_CASE("every optimizer sizes 158 bars for a deflection") {
    // By virtual work the least volume is P (sum |n| L)^2 / (E d).
    const Cantilever truss(40);
    for (const std::string use : {"scp", "sqp", "ga", "pso"}) {
      CAPTURE(use);
      const Json result = solved(
          truss.text,
          with(fixed_loads, {"optimize.use=" + use,
                             R"(model.displacement_limits=[{ node = "b0", limit = "0.5 m" }])"}));
      CHECK(result["objective"]["value"].number() ==
            within(1e5 * std::pow(truss.force_by_length, 2) / (200e9 * 0.5), 1e-4));
    }
  }

  TEST_CASE("a minimax of many terms is solved through a bound, and never claimed short of it") {
    // With sum x = 100, every c / x is equal at the optimum, and so is sum c / 100.
    std::string design = "[design]\n", terms, sum = "0", bounds;
    double optimum = 0;
    for (int i = 0; i < 45; ++i) {
      const std::string x = "x" + std::to_string(i), term = exact(1 + i % 7 / 3.) + " / " + x;
      design += x + " = { min = 0.1, max = 10 }\n";
      terms += (i > 0 ? ", " : "") + term;
      sum += " + " + x;
      bounds += ", \"" + term + " <= t\"";
      optimum += (1 + i % 7 / 3.) / 100;
    }
    const std::string budget = "[optimize]\nconstraints = [\"" + sum + " <= 100\"";
    CHECK(solved(design + "t = { min = 0.1, max = 10 }\n" + budget + bounds + "]\nminimize = \"t\"",
                 {})["objective"]["value"]
              .number() == within(optimum, 1e-5));
    const Json direct = run_study(design + budget + "]\nminimize = \"max(" + terms + ")\"",
                                  {"optimize.scp.iterations=3000"})
                            .json();
    CHECK((direct["status"].text() == "not_converged" ||
           direct["objective"]["value"].number() == within(optimum, 1e-3)));
  }

  TEST_CASE("scp meets a target for every bar under every strategy") {
    // With lognormal P and fy, each bar needs A = |n| exp(mean ln(P / fy) + beta std ln(P / fy)).
    const Cantilever truss(12);
    const double of_load = std::log1p(0.2 * 0.2), of_strength = std::log1p(0.07 * 0.07);
    const double area =
        1e5 / 300e6 *
        std::exp((of_strength - of_load) / 2 + 3.8 * std::sqrt(of_load + of_strength));
    for (const std::string strategy : {"sora", "pma", "ria"}) {
      CAPTURE(strategy);
      const Json result = solved(
          truss.text, {R"(random.P={ distribution = "lognormal", mean = "100 kN", cov = 0.2 })",
                       R"(random.fy={ distribution = "lognormal", mean = "300 MPa", cov = 0.07 })",
                       R"(limit_states.yield={ check = "stress", target_beta = 3.8 })",
                       "optimize.strategy=" + strategy});
      CHECK(result["objective"]["value"].number() == within(truss.force_by_length * area, 1e-3));
      CHECK(result["reliability"]["yield"]["beta"].number() == near(3.8, 0.005));
    }
  }
}
