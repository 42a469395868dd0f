// Published problems, with default options.
#include "tests/support/program.hpp"

using namespace prumo::test;

namespace {

/// Checks the objective, and that every limit state reaches the target.
void check_optimum(const Run& run, const Near& objective, double target) {
  REQUIRE_MESSAGE(run.status == 0, run.err);
  const Json result = run.json();
  CHECK(result["objective"]["value"].number() == objective);
  for (const std::string& name : result["reliability"].keys()) {
    CAPTURE(name);
    CHECK(result["reliability"][name]["beta"].number() >= target - 0.01);
  }
}

void check_benchmarks(const std::string& optimizer, double tolerance) {
  struct Benchmark {
    std::string name;
    double optimum, target;
  };
  // The optima come from an independent calculation; the files name the problems' sources.
  for (const Benchmark& benchmark : {Benchmark{"youn-choi", 6.725659, 3},
                                     {"highly-nonlinear", -1.724735, 3},
                                     {"speed-reducer", 3038.613, 3},
                                     {"short-column", 216.7125, 2.5}}) {
    for (const std::string strategy : {"ria", "pma", "sora"}) {
      INFO(benchmark.name, " by ", optimizer, " and ", strategy);
      check_optimum(run_file("examples/rbdo/" + benchmark.name + ".toml",
                             {"optimize.use=" + optimizer, "optimize.strategy=" + strategy,
                              "reliability.verify=false"}),
                    within(benchmark.optimum, tolerance), benchmark.target);
    }
  }
}

/// The least volumes of the pinned portal of a 2018 dissertation on reliability-based optimization
/// of frames, by an independent calculation. Four of its published values are local optima.
struct Portal {
  double alpha;
  double allowable;
  std::map<double, double> by_beta;
};
const Portal portals[] = {{1.0, 0.5286, {{1.9, 0.3922}, {2.3, 0.5328}, {4.2, 2.3769}}},
                          {0.6, 0.5185, {{1.9, 0.3849}, {2.3, 0.5225}, {4.2, 2.4861}}},
                          {0.4, 0.5694, {{1.9, 0.4107}, {2.3, 0.5737}, {4.2, 2.4518}}},
                          {0.2, 0.4906, {{1.9, 0.3673}, {2.3, 0.4947}, {4.2, 2.0542}}}};

const std::string allowable_portal = R"toml(
[parameters]
L = 5.5
w = 1.5
alpha = 1
M = "w * L^2 / (4 * (3 + 2 * alpha * x2^4 / x1^4))"
N = "M / (alpha * L)"
[design]
x1 = { min = 0.02, max = 1.0, start = 0.2 }
x2 = { min = 0.02, max = 1.0, start = 0.6 }
[optimize]
minimize = "2 * alpha * L * x1^2 + L * x2^2"
constraints = ["w * L / (2 * x1^2) + 6 * M / x1^3 <= 1300", "N / x2^2 + 6 * M / x2^3 <= 1300",
               "N / x2^2 + 6 * (w * L^2 / 8 - M) / x2^3 <= 1300"]
)toml";

/// The 756 beams of a 2020 dissertation at UFPE, with the optima of an independent exhaustive
/// search. Returns how many of them the optimizer finds.
size_t count_best_beams(const Arguments& settings) {
  const Json cases = run_file("examples/rc-beam/756-cases.toml", settings).json()["cases"];
  std::map<std::string, double> best;
  for (const auto& row : read_rows(source_path("tests/data/rc-beam-756.csv"))) {
    best[row.at("L_m") + " m" + row.at("w_kN_m") + " kN/m" + row.at("r") + row.at("fck_MPa") +
         " MPa"] = std::stod(row.at("best_cost"));
  }
  size_t found = 0;
  for (const Json& result : cases.items()) {
    const Json given = result["settings"];
    const double least = best.at(given["parameters.L"].text() + given["parameters.w"].text() +
                                 given["parameters.r"].dump() + given["parameters.fck"].text());
    const double cost = result["objective"]["value"].number();
    CHECK(result["status"].text() == "ok");
    CHECK(cost > least - 0.01);
    found += cost < least + 0.01 ? 1 : 0;
  }
  return found;
}

}  // namespace

TEST_CASE("the portal's optima for an allowable stress") {
  for (const std::string optimizer : {"sqp", "ga", "pso"}) {
    for (const Portal& portal : portals) {
      INFO(optimizer, ", alpha ", portal.alpha);
      const Run run = run_study(allowable_portal, {"optimize.use=" + optimizer,
                                                   "parameters.alpha=" + exact(portal.alpha)});
      CHECK(run.json()["objective"]["value"].number() == within(portal.allowable, 1e-3));
    }
  }
}

TEST_SUITE("slow") {
  TEST_CASE("ga finds 99 % of the 756 cheapest beams") { CHECK(count_best_beams({}) >= 749); }

  TEST_CASE("exact finds the cheapest beam of every span") {
    CHECK(count_best_beams({"optimize.use=exact", "parameters.w=15 kN/m", "parameters.r=0.8",
                            "parameters.fck=30 MPa"}) == 9);
  }

  // About ten seconds, so only with --no-skip.
  TEST_CASE("exact finds all 756 cheapest beams" * doctest::skip()) {
    CHECK(count_best_beams({"optimize.use=exact"}) == 756);
  }

  TEST_CASE("sqp reaches the RBDO optima by every strategy") { check_benchmarks("sqp", 1e-3); }
  TEST_CASE("scp reaches the RBDO optima by every strategy") { check_benchmarks("scp", 1e-3); }
  TEST_CASE("ga reaches the RBDO optima by every strategy") { check_benchmarks("ga", 1e-2); }
  TEST_CASE("pso reaches the RBDO optima by every strategy") { check_benchmarks("pso", 1e-2); }

  TEST_CASE("the portal's optima for target betas, by every strategy") {
    for (const Portal& portal : portals) {
      for (const auto& [beta, volume] : portal.by_beta) {
        for (const std::string strategy : {"pma", "ria", "sora"}) {
          const Arguments settings{"parameters.alpha=" + exact(portal.alpha),
                                   "parameters.target=" + exact(beta),
                                   "optimize.strategy=" + strategy, "reliability.verify=false"};
          INFO(settings[0], " ", settings[1], " ", settings[2]);
          check_optimum(run_file("examples/formulas/portal-rbdo.toml", settings),
                        within(volume, 1e-3), beta);
        }
      }
    }
  }
}
