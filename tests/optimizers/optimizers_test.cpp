// What every optimizer must do, through the program.
#include <prumo/random.hpp>

#include "tests/support/program.hpp"

using namespace prumo::test;

namespace {

const Arguments for_continuous{"ga", "pso", "sqp"};
const Arguments all{"ga", "pso", "sqp", "exact"};

std::string study(const std::string& design, const std::string& objective,
                  const std::string& constraints = "") {
  return "[design]\n" + design + "\n[optimize]\nminimize = '" + objective + "'\nconstraints = [" +
         constraints + "]\n";
}

Run run_with(const std::string& optimizer, const std::string& text, Arguments settings = {}) {
  settings.push_back("optimize.use=" + optimizer);
  return run_study(text, settings);
}

/// The result of a run that must succeed.
Json solve(const std::string& optimizer, const std::string& text, const Arguments& settings = {}) {
  const Run run = run_with(optimizer, text, settings);
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json();
}

double objective(const Json& result) { return result["objective"]["value"].number(); }
double design(const Json& result, const char* name) {
  return result["design"][name]["value"].number();
}
std::string note(const Json& result) { return result["optimization"]["note"].text(); }

const std::string valley =
    study("x = { min = -2, max = 2 }\ny = { min = -2, max = 2 }", "100 * (y - x^2)^2 + (1 - x)^2");

}  // namespace

TEST_CASE("an inequality is followed to the optimum, away from the saddle at the start") {
  const std::string text =
      study("x = { min = 0, max = 5, start = 0 }\ny = { min = 0, max = 5, start = 0 }",
            "x^2 + y^2 - 3*x*y", "'x^2 + y^2 <= 6'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    const Json result = solve(optimizer, text);
    CHECK(objective(result) == near(-3, 5e-5));
    CHECK(design(result, "x") == near(std::sqrt(3), 5e-5));
    CHECK(design(result, "y") == near(std::sqrt(3), 5e-5));
  }
}

TEST_CASE("an equality is met") {
  const std::string text =
      study("x = { min = 1, max = 5 }\ny = { min = 2, max = 4 }", "x^2 + y", "'x^2 + y^2 == 9'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    const Json result = solve(optimizer, text);
    CHECK(design(result, "x") == near(1, 5e-5));
    CHECK(design(result, "y") == near(std::sqrt(8), 5e-5));
  }
}

TEST_CASE("units and the size of the objective do not matter") {
  // The least b + h / 4 with b h >= 1 mm2 has b = 0.5 mm, h = 2 mm.
  const std::string text =
      study("b = { min = '0.01 mm', max = '1 m' }\nh = { min = '0.01 mm', max = '1 m' }",
            "1e5 * (b + h / 4) / (1 mm)", "'b * h >= 1 mm^2'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, text)) == within(1e5, 1e-5));
  }
}

TEST_CASE("a problem without a feasible design exits with 1 and the least violation") {
  for (const std::string& optimizer : all) {
    CAPTURE(optimizer);
    const std::string step = optimizer == "exact" ? ", step = 0.1" : "";
    const Run run =
        run_with(optimizer, study("x = { min = 0, max = 1" + step + " }", "x", "'x >= 2'"));
    CHECK(run.status == 1);
    CHECK(run.json()["status"].text() == "infeasible");
    CHECK(design(run.json(), "x") == near(1, 1e-9));
  }
}

TEST_CASE("designs that cannot be evaluated are never chosen") {
  for (const std::string& optimizer : all) {
    CAPTURE(optimizer);
    const std::string step = optimizer == "exact" ? ", step = 0.25" : "";
    const std::string text =
        study("x = { min = -10, max = 4" + step + " }", "x", "'sqrt(x - 1) >= 0.5'");
    CHECK(design(solve(optimizer, text), "x") == near(1.25, 1e-4));
  }
}

TEST_CASE("a reported optimum is feasible, and has the objective that is reported") {
  prumo::Random random(prumo::Stream{5, 0});
  for (const std::string& optimizer : all) {
    for (int trial = 0; trial < 3; ++trial) {
      const double a = 1 + random.uniform(), b = 2 + 6 * random.uniform(),
                   c = 1 + 2 * random.uniform();
      const std::string text =
          study("x = { min = 0.5, max = 9, step = 0.25 }\ny = { min = 0.5, max = 9, step = 0.5 }",
                exact(a) + " * x + y + sin(3 * x)",
                "'x * y >= " + exact(b) + "', 'y <= " + exact(c) + " * x'");
      INFO(optimizer, " on ", text);
      const Json result = solve(optimizer, text);
      const double x = design(result, "x"), y = design(result, "y");
      CHECK((x * y >= b && y <= c * x));
      CHECK(objective(result) == within(a * x + y + std::sin(3 * x), 1e-12));
    }
  }
}

TEST_CASE("an optimum on a kink is found") {
  const std::string text = study("x = { min = -5, max = 5 }\ny = { min = -5, max = 5 }",
                                 "1 + abs(x - 1) + 2 * abs(y + x)");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, text)) == near(1, 1e-4));
  }
}

TEST_CASE("the pressure vessel mixes plates in sixteenths of an inch with continuous sizes") {
  // The optimum has plates of 13/16 and 7/16 in, the radius that the shell allows, and the length
  // that gives the volume.
  const double pi = std::acos(-1.0), r = 0.8125 / 0.0193;
  const double length = 1296000 / (pi * r * r) - 4 * r / 3;
  const double least = 0.6224 * 0.8125 * r * length + 1.7781 * 0.4375 * r * r +
                       (3.1661 * length + 19.84 * r) * 0.8125 * 0.8125;
  const std::string text = study(
      "s = { min = 0.0625, max = 6.1875, step = 0.0625 }\n"
      "h = { min = 0.0625, max = 6.1875, step = 0.0625 }\n"
      "r = { min = 10, max = 200 }\nL = { min = 10, max = 200 }",
      "0.6224*s*r*L + 1.7781*h*r^2 + 3.1661*s^2*L + 19.84*s^2*r",
      "'s >= 0.0193*r', 'h >= 0.00954*r', 'pi*r^2*L + 4/3*pi*r^3 >= 1296000'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, text)) == within(least, 1e-5));
  }
}

TEST_CASE("on a grid the best design is found where rounding would miss it") {
  // The relaxed optimum is (2.25, 3.75); the best of the 49 grid points is (0, 5).
  const std::string text =
      study("x = { min = 0, max = 6, step = 1 }\ny = { values = [0, 1, 2, 3, 4, 5, 6] }",
            "-5*x - 8*y", "'x + y <= 6', '5*x + 9*y <= 45'");
  for (const std::string& optimizer : all) {
    CAPTURE(optimizer);
    const Json result = solve(optimizer, text);
    CHECK(objective(result) == -40);
    CHECK(result["optimization"]["proven"].flag() == (optimizer == "exact"));
    CHECK(contains(note(result), "relaxed") == (optimizer == "sqp"));
  }
  // No design is evaluated twice. The local search is off, as it also visits points off the grid.
  const Json plain = solve("ga", text, {"optimize.ga.local_search=false"});
  CHECK(plain["optimization"]["evaluations"].number() <= 49);
}

TEST_CASE("ga is the default, and one seed gives one result on any number of threads") {
  CHECK(run_study(valley).json()["optimization"]["method"].text() == "ga");
  for (const std::string& optimizer : for_continuous) {
    const auto with = [&](const char* threads) {
      const Json result =
          run_study(valley, {"optimize.use=" + optimizer}, {"--threads", threads}).json();
      return result["design"].dump() + result["optimization"].dump_without_timing();
    };
    CHECK(with("1") == with("2"));
  }
}

TEST_CASE("ga and pso find an optimum without the local search too") {
  const std::string text = study("x = { min = 0.1, max = 10 }\ny = { min = 0.1, max = 10 }",
                                 "x + 4 * y", "'x * y >= 1'");
  for (const std::string optimizer : {"ga", "pso"}) {
    CAPTURE(optimizer);
    const Json result = solve(optimizer, text, {"optimize." + optimizer + ".local_search=false"});
    CHECK(objective(result) == within(4, 0.01));
    CHECK_FALSE(contains(note(result), "local search"));
  }
}

TEST_CASE("a search that is cut short says that it has not converged") {
  for (const auto& [optimizer, option] : std::map<std::string, std::string>{
           {"ga", "generations"}, {"pso", "generations"}, {"sqp", "iterations"}}) {
    const Run run = run_with(optimizer, valley, {"optimize." + optimizer + "." + option + "=2"});
    CHECK(run.status == 1);
    CHECK(run.json()["status"].text() == "not_converged");
    CHECK(contains(note(run.json()), option));
  }
}

TEST_CASE("sqp leaves the poor basin of its start, unless it is given one start") {
  // The minima are -1 at x = -1, and 1 at x = 1.
  const std::string text =
      study("x = { min = -2, max = 2, start = 1.1 }", "10 * (x^2 - 1)^2 + (3*x - x^3) / 2");
  CHECK(objective(solve("sqp", text)) == near(-1, 1e-6));
  CHECK(objective(solve("sqp", text, {"optimize.sqp.starts=1"})) == near(1, 1e-6));
}

TEST_CASE("exact finds a needle that no neighbour hints at") {
  const std::string text =
      study("x = { min = 1, max = 300, step = 1 }\ny = { min = 1, max = 300, step = 1 }",
            "if(x * y == 211 * 223, x, 1000 + x + y)");
  CHECK(objective(solve("exact", text)) == 211);
}

TEST_CASE("bounds let exact prove a grid of 1e12 designs") {
  // Each term is at least twice the root of its constant, at the root.
  std::string variables;
  for (const std::string name : {"a", "b", "c", "d"}) {
    variables += name + " = { min = 1, max = 1000, step = 1 }\n";
  }
  const Json result = solve("exact", study(variables, "a + 4/a + b + 9/b + c + 49/c + d + 400/d"));
  CHECK(objective(result) == near(2 * (2 + 3 + 7 + 20), 1e-12));
  CHECK(result["optimization"]["proven"].flag());
  CHECK(result["optimization"]["evaluations"].number() < 1e5);
}

TEST_CASE("exact refuses a continuous variable, and a grid that it cannot finish") {
  const Run continuous = run_with("exact", valley);
  CHECK(continuous.status == 2);
  CHECK(contains(continuous.err, "'x' is continuous"));

  std::string variables;
  for (const std::string name : {"a", "b", "c", "d", "e"}) {
    variables += name + " = { min = 1, max = 1000, step = 1 }\n";
  }
  const Run vast = run_with("exact", study(variables, "sin(a * b + c * d + e)"));
  CHECK(vast.status == 2);
  CHECK(contains(vast.err, "1.0e+15 designs"));
  CHECK(contains(vast.err, "max_evaluations"));
}

TEST_CASE("a grid holds the decimal values that a formula names") {
  for (const std::string unit : {"", " mm", " in", " deg"}) {
    const std::string grid =
        "e = { min = '-0.3" + unit + "', max = '0.3" + unit + "', step = '0.1" + unit + "' }";
    for (const std::string value : {"0", "-0.1", "0.3"}) {
      INFO(value, unit);
      const Json result = solve("exact", study(grid, "if(e == " + value + unit + ", 1, 5)"));
      CHECK(objective(result) == 1);
      CHECK(design(result, "e") == near(std::stod(value), 1e-14));
    }
  }
  const std::string far = "e = { min = 10000000.1, max = 10000000.4, step = 0.1 }";
  CHECK(design(solve("exact", study(far, "-e")), "e") == 10000000.4);
}

TEST_CASE("equalities may repeat each other, and outnumber the variables") {
  const std::string sizes = "a = { min = 1, max = 10 }\nb = { min = 1, max = 10 }";
  const std::string point = study(sizes, "a + b", "'a == 2 * b', 'a * b == 18', 'a - b == 3'");
  const std::string line = study(sizes, "a + b", "'a == 2 * b', 'b / a == 0.5', 'a * b >= 18'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, point)) == near(9, 1e-4));
    CHECK(objective(solve(optimizer, line)) == near(9, 1e-4));
    CHECK(run_with(optimizer, replaced(point, "== 3", "== 4")).status == 1);
  }
}

TEST_CASE("equalities on a grid are met at the best of the few points that can") {
  const std::string counts = study(
      "x = { min = 0, max = 10 }\na = { min = 1, max = 20, step = 1 }\n"
      "b = { min = 1, max = 20, step = 1 }\nc = { min = 1, max = 20, step = 1 }",
      "x", "'a == x', 'b == 2 * x', 'c == 3 * x', 'x >= 1.5'");
  // 97 a + 89 b = 8633 + 186 only at (1, 98) and (90, 1), since 97 x 89 = 8633.
  const std::string lengths =
      study("a = { min = 1, max = 200, step = 1 }\nb = { min = 1, max = 200, step = 1 }",
            "2 * a + b", "'97 * a + 89 * b == 8819'");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, counts)) == near(2, 1e-4));
    CHECK(objective(solve(optimizer, lengths)) == 100);
  }
}

TEST_CASE("the search goes on while the objective rests and a constraint is still broken") {
  const std::string text = study("x = { min = 0, max = 10 }\ny = { min = 1, max = 40, start = 40 }",
                                 "x", "'y == 4 * x', 'x >= 2.183'");
  const Json result = solve("sqp", text, {"optimize.sqp.starts=1"});
  CHECK(objective(result) == near(2.183, 1e-4));
}

TEST_CASE("bounds that span ten decades do not hide the optimum") {
  // The least of x + 4 / x is 4 and of y^2 + 2 / y is 3.
  const std::string text = study("x = { min = 1e-4, max = 1e6 }\ny = { min = 1e-4, max = 1e6 }",
                                 "x + 4 / x + y^2 + 2 / y");
  for (const std::string& optimizer : for_continuous) {
    CAPTURE(optimizer);
    CHECK(objective(solve(optimizer, text)) == within(7, 1e-4));
  }
}

TEST_CASE("a search that could evaluate nothing claims nothing") {
  for (const std::string& optimizer : all) {
    CAPTURE(optimizer);
    const Run run = run_with(optimizer, study("x = { min = 1, max = 9, step = 1 }", "sqrt(-x)"));
    CHECK(run.status == 1);
    CHECK_FALSE(run.json()["optimization"]["converged"].flag());
    CHECK_FALSE(run.json()["optimization"]["proven"].flag());
  }
}
