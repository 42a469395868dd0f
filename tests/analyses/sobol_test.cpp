#include "support.hpp"

using namespace prumo::test;

namespace {

const std::string ishigami = R"study([random]
x1 = { distribution = "uniform", min = "-pi", max = "pi" }
x2 = { distribution = "uniform", min = "-pi", max = "pi" }
x3 = { distribution = "uniform", min = "-pi", max = "pi" }
idle = { distribution = "normal", mean = 0, std = 1 }
[analysis]
use = "sobol"
sobol.of = "sin(x1) + 7 * sin(x2)^2 + 0.1 * x3^4 * sin(x1)"
)study";

struct Indices {
  const char* name;
  double first, total;
};
/// In closed form.
constexpr Indices of_ishigami[] = {
    {"x1", 0.313905, 0.557589}, {"x2", 0.442411, 0.442411}, {"x3", 0, 0.243684}};

}  // namespace

TEST_CASE("Ishigami's indices, on any number of threads and with a large mean") {
  const Json result = run_study(ishigami, {}, {"--threads", "1"}).json();
  CHECK(result["status"].text() == "ok");
  const Json far = run_study(replaced(ishigami, "of = \"", "of = \"1e9 + ")).json();
  for (const auto& [name, first, total] : of_ishigami) {
    for (const Json& answer : {result["analysis"], far["analysis"]}) {
      CHECK(answer["first"][name].number() == near(first, 0.01));
      CHECK(answer["total"][name].number() == near(total, 0.01));
    }
  }
  CHECK(result["analysis"]["total"]["idle"].number() == 0);
  CHECK(result["analysis"]["std"].number() == within(std::sqrt(13.844588), 0.002));
  CHECK(run_study(ishigami, {}, {"--threads", "3"}).json().dump_without_timing() ==
        result.dump_without_timing());
}

TEST_CASE("the truss's indices are the closed form's, and are drawn") {
  const Folder folder;
  const Json answer =
      run_file(example("truss-sag"), {}, {"--out", folder.path()}).json()["analysis"];
  for (const auto& [name, first, total] : {Indices{"E1", .36579, .37113},
                                           {"A1", .36579, .37113},
                                           {"A2", .01245, .01263},
                                           {"P1", .00469, .00476},
                                           {"P5", .03696, .03751},
                                           {"P3", .07649, .07760}}) {
    CHECK(answer["first"][name].number() == near(first, 0.005));
    CHECK(answer["total"][name].number() == near(total, 0.005));
  }
  CHECK(contains(read_file(folder.path("figures/sobol.svg")), ">E1<"));
  CHECK(read_rows(folder.path("tables/sobol.csv")).size() == 10);
}

TEST_CASE("sobol does not stop before it has met a rare value that holds most of the variance") {
  // The variances are 25 and 1000^2 p (1 - p) = 50.
  const std::string study = R"(random.G = { distribution = "normal", mean = 100, std = 5 }
random.impact = { distribution = "discrete", values = [0, 1000], weights = [0.99995, 0.00005] }
analysis = { use = "sobol", sobol = { of = "G + impact", tolerance = 0.1 } })";
  CHECK(run_study(study).json()["analysis"]["total"]["impact"].number() == near(2. / 3, 0.1));
  CHECK(run_study(study, {"analysis.sobol.max_evaluations=20000"}).json()["status"].text() ==
        "not_converged");
}

TEST_CASE("sobol refuses dependent variables by name, and gives no indices without a variance") {
  check_refusal(run_study(ishigami, {R"(correlation=[["x1", "x3", 0.3]])"}), "sobol.of",
                "x1, x3 are");
  check_refusal(
      run_study(ishigami, {R"(random.x2={ distribution = "normal", mean = "idle", std = 1 })"}),
      "sobol.of", "x2, idle are");
  CHECK(
      run_study(ishigami, {R"(correlation=[["x1", "idle", 0.3]])", "analysis.sobol.tolerance=0.1"})
          .status == 0);
  check_refusal(run_study(ishigami, {R"(copula=[["x1", "x2", "gumbel", 2]])"}), "sobol.of",
                "x1, x2 are");
  check_refusal(run_study(ishigami, {"analysis.sobol.of=3"}), "sobol.of", "no random variable");
  for (const char* setting : {"of=sqrt(x1)", "of=x1 > 4", "max_evaluations=100"}) {
    const Json result = run_study(ishigami, {std::string("analysis.sobol.") + setting}).json();
    CHECK(result["status"].text() == "not_converged");
    CHECK(result["warnings"].size() == 1);
  }
}

TEST_SUITE("slow") {
  TEST_CASE("about 95 % of sobol's intervals hold the true index") {
    const Json cases = run_study(ishigami + "[matrix]\nseed = { from = 1, to = 100 }\n",
                                 {"analysis.sobol.tolerance=0.01"})
                           .json()["cases"];
    double held = 0;
    for (const Json& one : cases.items()) {
      for (const auto& [name, first, total] : of_ishigami) {
        for (const auto& [key, value] :
             {std::pair{"first_interval", first}, {"total_interval", total}}) {
          const Json interval = one["analysis"][key][name];
          held += interval[0].number() <= value && value <= interval[1].number() ? 1 : 0;
        }
      }
    }
    CHECK(held / 600 == near(0.95, 0.035));
  }
}
