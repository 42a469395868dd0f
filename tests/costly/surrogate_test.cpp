// Youn and Choi's benchmark is in figures.py.
#include <prumo/normal.hpp>

#include "tests/costly/bench.hpp"

namespace prumo::test {
namespace {

Run design_on_surrogate(const std::string& g, const Arguments& settings = {}) {
  return run_study(unit_normals(2) +
                       "[design]\na = { min = 1, max = 10 }\nb = { min = 1, max = 10 }\n"
                       "[optimize]\nminimize = \"a + 2*b\"\nstrategy = \"surrogate\"\n"
                       "[limit_states.g]\ntarget_beta = 3\ng = \"" +
                       g + "\"\n",
                   settings);
}

double objective_of(const Run& run) {
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json()["objective"]["value"].number();
}

TEST_SUITE("slow") {
  // a b >= 8 at the target, so a = 4 and b = 2.
  TEST_CASE("a surrogate finds an optimum that only the slopes decide, also on a grid") {
    const std::string g = "a*b - 5 - 0.6*x1 - 0.8*x2";
    CHECK(objective_of(design_on_surrogate(g)) == within(8, 2e-3));
    // The neighbours (3, 3) and (5, 2) both cost 9, and (4, 2) is short by 0.5.
    CHECK(objective_of(design_on_surrogate(g + " - 0.5", {"design.a.step=1", "design.b.step=1"})) ==
          9);
  }

  TEST_CASE("a design on a surrogate counts both sides of a limit state") {
    const double reach = -normal_quantile(normal_cdf(-3) / 2);
    for (const char* method : {"reliability.use=kriging", "reliability.verify=true"}) {
      CAPTURE(method);
      CHECK(objective_of(design_on_surrogate("a^2 - (0.6*x1 + 0.8*x2)^2", {method})) ==
            near(reach + 2, 0.03));
    }
  }

  // With Phi(-a) + Phi(-b) = Phi(-3), the least of a + 10 b is found by a scan. Equal betas cost
  // 3.8 % more.
  TEST_CASE("a design on a surrogate makes the cheap way to fail the safer") {
    double least = 1e9;
    for (int i = 1; i < 300; ++i) {
      const double a = 3 + 0.005 * i;
      least = std::min(least, a - 10 * normal_quantile(normal_cdf(-3) - normal_cdf(-a)));
    }
    const Run run = design_on_surrogate(
        "min(a - x1, b - x2)", {"optimize.minimize=a + 10*b", "optimize.use=sqp",
                                "reliability.use=importance", "design.a.max=5", "design.b.max=5"});
    CHECK(objective_of(run) == within(least, 8e-3));
  }

  TEST_CASE("a surrogate that allows no design, or has too few runs, claims nothing") {
    const Run none = design_on_surrogate("0.1*(a + b) - x1 - x2");
    CHECK(none.json()["status"].text() == "not_converged");
    const Run capped =
        design_on_surrogate("a*b - 5 - exp(x1/2) - x2", {"optimize.surrogate.max_evaluations=10"});
    CHECK(capped.json()["status"].text() == "not_converged");
    CHECK(contains(capped.err, "max_evaluations"));
  }

  // With b at 3 by its constraint, the target needs a = 8 / 3.
  TEST_CASE("an objective and a constraint that run the program are learnt too") {
    const Bench bench;
    bench.script(
        "solve",
        R"(awk -v a="$1" -v b="$2" -v p="$3" 'BEGIN { printf "%.6e %.6e %.6e\n", a + 2*b, 9/b^2, p/(a*b) }')");
    bench.write("study.toml", R"toml([design]
a = { min = 1, max = 10 }
b = { min = 1, max = 10 }
[random]
P = { distribution = "normal", mean = 5, std = 1 }
[model]
use = "external"
command = ["./solve", "{{a}}", "{{b}}", "{{P}}"]
inputs = { a = "a", b = "b", P = "P" }
outputs = { mass.pattern = '^(\S+)', sway.pattern = ' (\S+) ', stress.pattern = '(\S+)$' }
[limit_states.g]
g = "1 - stress"
target_beta = 3
[optimize]
minimize = "mass"
constraints = ["sway <= 1"]
[reliability]
use = "kriging"
)toml");
    CHECK(objective_of(bench.run()) == within(8.0 / 3 + 6, 2e-3));
    CHECK(bench.runs() < 100);
    CHECK(objective_of(bench.run({R"(optimize.constraints=["b >= 3"])"})) ==
          within(8.0 / 3 + 6, 2e-3));
    CHECK(bench.runs() < 200);
  }
}

}  // namespace
}  // namespace prumo::test
