// Whole studies. reference_fits.py works out the figures that are no closed form.
#include <prumo/normal.hpp>

#include "tests/support/program.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
using prumo::normal_quantile;

namespace {

std::string drawn(const std::string& name, const std::string& keys) {
  return "random." + name + " = { distribution = " + keys + " }\n";
}

std::string margin(const std::string& g) { return "limit_states.g.g = \"" + g + "\"\n"; }

const std::string unit_normal = R"("normal", mean = 0, std = 1)";

std::string k_of_n(int k, int n) {
  std::string study;
  std::string parts;
  for (int i = 0; i < n; ++i) {
    const std::string index = std::to_string(i);
    study += drawn("u" + index, unit_normal) + "limit_states.e" + index + ".g = \"2 - u" + index +
             "\"\n";
    parts += "\"e" + index + "\", ";
  }
  return study + "limit_states.g = { parallel = [" + parts + "], at_least = " + std::to_string(k) +
         " }\n";
}

double binomial_beta(int k, int n) {
  const double p = normal_cdf(-2);
  double term = std::pow(1 - p, n);
  double pf = 0;
  for (int i = 1; i <= n; ++i) {
    term *= p / (1 - p) * (n - i + 1) / i;
    pf += i >= k ? term : 0;
  }
  return -normal_quantile(pf);
}

Json rating_of(const std::string& study, const Arguments& settings = {}) {
  const Run run = run_study(study, settings);
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json()["reliability"]["g"];
}

const Arguments alone{"reliability.verify=false"};
const std::string defect = drawn("k", R"("discrete", values = [0.7, 1], weights = [0.01, 0.99])") +
                           drawn("R", R"("normal", mean = 12, std = 1)") +
                           drawn("S", R"("normal", mean = 5, std = 1)") + margin("k * R - S");
const double defect_beta = -normal_quantile(0.01 * normal_cdf(-3.4 / std::sqrt(1.49)) +
                                            0.99 * normal_cdf(-7 / std::sqrt(2)));
const std::string hierarchy = drawn("q", R"("normal", mean = 50, std = 5)") +
                              drawn("h", R"("lognormal", mean = "q / 10", cov = 0.2)") +
                              margin("10 - h");
const std::string both_high = R"(copula = [["a", "b", "gumbel", 2]])"
                              "\n" +
                              drawn("a", R"("uniform", min = 0, max = 1)") +
                              drawn("b", R"("uniform", min = 0, max = 1)") +
                              margin("0.99 - min(a, b)");

}  // namespace

TEST_CASE("where one variable decides, FORM gives the exact probability") {
  const double zeta = std::sqrt(std::log1p(0.15 * 0.15));
  const double gumbel_scale = 0.25 * std::sqrt(6) / std::acos(-1);
  const std::tuple<const char*, const char*, double> table[] = {
      {R"("normal", mean = 30, std = 7.5, min = 15)", "x - 17",
       (normal_cdf(-13 / 7.5) - normal_cdf(-2)) / normal_cdf(2)},
      {R"("triangular", min = 49, mode = 50, max = 52)", "51.8 - x", 0.04 / 6},
      {R"("table", x = [0, 10, 12], cdf = [0, 0.99, 1], unit = "kN")", "11.5 kN - x", 0.0025},
      {R"("gumbel", mean = 1, cov = 0.25, largest_of = 50)", "3.2 - x",
       -std::expm1(-50 * std::exp(-2.2 / gumbel_scale - 0.5772156649))},
      {R"("lognormal", nominal = 30, fractile = 0.05, cov = 0.15)", "x - 22",
       normal_cdf(std::log(22 / 30.0) / zeta + normal_quantile(0.05))},
      {R"("normal", mean = 1, std = 0.2)", "0.5 - x * erfc(0.7)",
       normal_cdf((1 - 0.5 / std::erfc(0.7)) / 0.2)},
      {R"("discrete", values = [1, 2, 3], weights = [90, 9, 1])", "2.5 - x", 0.01}};
  for (const auto& row : table) {
    CAPTURE(std::string(std::get<0>(row)));
    CHECK(
        rating_of(drawn("x", std::get<0>(row)) + margin(std::get<1>(row)), alone)["pf"].number() ==
        within(std::get<2>(row), 1e-3));
  }
}

TEST_CASE("curved studies are within 0.05 by default, and within 0.01 by sampling" *
          doctest::test_suite("slow")) {
  const std::pair<std::string, double> table[] = {
      {hierarchy, 3.267},
      {both_high, -normal_quantile(1 - 2 * 0.99 + std::pow(0.99, std::sqrt(2)))},
      {k_of_n(3, 5), binomial_beta(3, 5)},
      {defect, defect_beta},
      {drawn("R", R"("normal", mean = 600, std = 50)") + margin("R - S") +
           drawn("S", R"("gev", location = 200, scale = 40, shape = -0.15)"),
       5.502}};
  for (const auto& row : table) {
    CAPTURE(row.first);
    const Json usual = rating_of(row.first);
    CHECK(usual["believed"]["beta"].number() == near(row.second, 0.05));
    CHECK(usual["second_opinion"].text() == "agrees");
    CHECK(rating_of(row.first, {"reliability={ use = \"importance\", verify = false, "
                                "importance.target_cov = 0.005 }"})["beta"]
              .number() == near(row.second, 0.01));
  }
}

TEST_CASE("a method that searches rates each value of a discrete variable") {
  for (const std::string method : {"form", "hlrf", "sorm", "fosm"}) {
    CAPTURE(method);
    const Json rating = rating_of(defect, {"reliability.use=" + method, alone[0]});
    CHECK(rating["beta"].number() == near(defect_beta, 1e-4));
    CHECK(rating["figures"]["cases"].number() == 2);
  }
  CHECK(rating_of(defect, alone)["design_point"]["k"]["value"].number() == 0.7);
  // As a parameter of another law, it makes a mixture.
  CHECK(rating_of(drawn("m", R"("discrete", values = [0, 3], weights = [0.999, 0.001])") +
                      drawn("x", R"("normal", mean = "m", std = 1)") + margin("4 - x"),
                  alone)["pf"]
            .number() == within(0.999 * normal_cdf(-4) + 0.001 * normal_cdf(-1), 1e-3));
}

TEST_CASE("a rare value between likelier ones is not lost to sampling" *
          doctest::test_suite("slow")) {
  const std::string variables =
      drawn("y", unit_normal) +
      drawn("k", R"("discrete", values = [1, 2, 3], weights = [0.3, 1e-7, 0.7])");
  for (const std::string method : {"form", "importance", "subset", "cross-check"}) {
    CAPTURE(method);
    const Json rating =
        rating_of(variables + margin("7 * abs(k - 2) + y"), {"reliability.use=" + method});
    CHECK(rating["believed"]["beta"].number() == near(-normal_quantile(0.5e-7), 0.05));
    // Subset simulation follows g, which gives no hint here, and is overruled.
    if (method != "subset") CHECK(rating["second_opinion"].text() == "agrees");
  }
  // Interval arithmetic still knows the least value and the greatest.
  CHECK(run_study(variables + margin("3.5 - k") + "limit_states.g.target_beta = 8").status == 0);
  CHECK(contains(
      run_study("copula = [[\"k\", \"y\", \"frank\", 2]]\n" + variables + margin("5 - k - y")).err,
      "k has a rare value"));
}

TEST_CASE("a discrete load reaches a model" * doctest::test_suite("slow")) {
  const std::string beam = "examples/rc-beam/optimize.toml";
  const auto pf = [&](const std::string& live) {
    const Run run = run_file(
        beam, {"design={ b = \"14 cm\", h = \"43 cm\", nt = 2, phi_t = \"20 mm\", nc = 2, phi_c = "
               "\"5 mm\" }",
               "random.live={ nominal = \"18 kN/m\", distribution = " + live + " }", alone[0]});
    return run.json()["reliability"]["bending"]["pf"].number();
  };
  CHECK(pf(R"("discrete", values = [20, 35], weights = [0.999, 0.001], unit = "kN/m")") ==
        within(0.999 * pf(R"("normal", mean = "20 kN/m", std = 0)") +
                   0.001 * pf(R"("normal", mean = "35 kN/m", std = 0)"),
               1e-3));
}

TEST_CASE("a method that cannot take a study says so, or gives way" * doctest::test_suite("slow")) {
  const std::string tied = R"(copula = [["k", "y", "normal", 1]])"
                           "\n" +
                           drawn("k", R"("discrete", values = [0, 1])") + drawn("y", unit_normal) +
                           margin("3 - k - y");
  const std::tuple<std::string, const char*, const char*, double> table[] = {
      {tied, "form", "k is discrete", 2},
      {k_of_n(4, 14), "form", "too many sets", binomial_beta(4, 14)},
      {hierarchy, "fosm", "random parameters", 3.267},
      {both_high, "fosm", "copula", 2.519}};
  for (const auto& row : table) {
    CAPTURE(std::get<0>(row));
    const Run named =
        run_study(std::get<0>(row), {std::string("reliability.use=") + std::get<1>(row), alone[0]});
    CHECK(named.json()["status"].text() == "not_converged");
    CHECK(contains(named.err, std::get<2>(row)));
    CHECK(rating_of(std::get<0>(row))["believed"]["beta"].number() == near(std::get<3>(row), 0.05));
  }
}

TEST_CASE("copulas chain through variables that g does not use, and join correlated ones") {
  std::string study = R"(correlation = [["a", "b", 0.5]]
copula = [["d", "c", "normal", 0.7], ["c", "b", "normal", 0.6]]
)";
  for (const char* name : {"a", "b", "c", "d"}) study += drawn(name, unit_normal);
  CHECK(rating_of(study + margin("4 - a - d"), alone)["beta"].number() ==
        near(4 / std::sqrt(2 + 2 * 0.5 * 0.6 * 0.7), 1e-5));
  CHECK(rating_of(study + margin("4 - d"), alone)["design_point"].size() == 1);
}

TEST_CASE("random parameters are drawn first, in any order of writing, and are nominal in checks") {
  const std::string study = drawn("c", R"("normal", mean = "b", std = 2)") +
                            drawn("b", R"("normal", mean = "a + 1", std = 2)") +
                            drawn("a", R"("normal", mean = 5, std = 1, nominal = 7)") +
                            margin("15 - c") + "optimize.minimize = \"c\"";
  const Json result = run_study(study, alone).json();
  CHECK(result["reliability"]["g"]["beta"].number() == near(3, 1e-5));
  CHECK(result["reliability"]["g"]["design_point"]["b"]["value"].number() == near(11, 1e-3));
  CHECK(result["objective"]["value"].number() == 8);
}

TEST_CASE("samples in which a law is impossible are reported" * doctest::test_suite("slow")) {
  const Run run = run_study(drawn("y", unit_normal) + margin("20 - x") +
                            drawn("x", R"("normal", mean = 0, std = "1 + y / 3")"));
  CHECK(run.json()["reliability"]["g"]["believed"]["beta"].number() == near(3, 0.05));
  CHECK(contains(run.err, "they count as failures"));
}

TEST_CASE("designs meet their targets with such variables" * doctest::test_suite("slow")) {
  const std::string goal =
      "design.d = { min = 1, max = 50 }\noptimize.minimize = \"d\"\n"
      "limit_states.g.target_beta = 3\n" +
      margin("x - 22");
  const auto size = [&](const std::string& keys) {
    return run_study(goal + drawn("x", keys)).json()["design"]["d"]["value"].number();
  };
  CHECK(size(R"("lognormal", nominal = "d", fractile = 0.05, cov = 0.15)") ==
        within(22 * std::exp((3 + normal_quantile(0.05)) * std::sqrt(std::log1p(0.0225))), 1e-4));
  CHECK(size(R"("normal", mean = "d", std = 5, min = "d - 10")") ==
        within(22 - 5 * normal_quantile(normal_cdf(-2) + normal_cdf(-3) * normal_cdf(2)), 1e-4));
  CHECK(
      run_file("examples/reliability/sea-wall.toml").json()["design"]["crest"]["value"].number() ==
      near(5.6264, 0.005));
}

TEST_CASE("a process takes any law as its marginal" * doctest::test_suite("slow")) {
  const Arguments paths{"reliability.first-passage.samples=20000", alone[0]};
  const auto pf = [&](const std::string& keys, const std::string& g) {
    return rating_of("process.q = { steps = 20, " + keys + " }\n" + margin(g), paths)["pf"]
        .number();
  };
  CHECK(pf(R"(distribution = "gumbel", location = 0, scale = 1)", "4 - q") ==
        within(-std::expm1(-20 * std::exp(-4)), 0.06));
  // The same paths of the scores, so the same failures.
  CHECK(pf(R"(distribution = "lognormal", median = 1, log_std = 0.5, ar = [0.9])", "3 - q") ==
        within(pf("mean = 0, std = 0.5, ar = [0.9]", "3 - exp(q)"), 1e-9));
  // A history of exp(x) has the scores of x.
  const Folder folder;
  std::string powers = "q\n";
  for (const auto& row : read_rows(source_path("tests/data/lake-huron.csv")))
    powers += exact(std::exp(std::stod(row.at("value")) - 579)) + "\n";
  const auto fitted = [&](const std::string& keys, const std::string& file) {
    return run_study("process.q = { steps = 2, order = [1, 0], history = \"" + file + "\"" + keys +
                         " }\n" + margin("1 - q"),
                     paths)
        .json()["processes"]["q"]["ar"][0]
        .number();
  };
  CHECK(fitted(R"(, distribution = "lognormal")", folder.write("q.csv", powers)) ==
        near(fitted("", source_path("tests/data/lake-huron.csv")), 1e-5));
}

TEST_CASE("a fault in a variable is named by its key") {
  const std::string y = drawn("y", unit_normal) + margin("x + y");
  const auto x = [&](const std::string& keys) { return drawn("x", keys) + y; };
  const std::tuple<std::string, const char*, const char*> table[] = {
      {x(R"("normal", mean = 30, std = 5, min = 40, max = 35)"), "random.x.min",
       "truncation is empty"},
      {x(R"("lognormal", mean = 30, std = 1, max = -1)"), "random.x.max", "truncation is empty"},
      {x(R"("uniform", min = 0, max = 1, truncate.min = 1)"), "random.x.truncate.min", "is empty"},
      {x(R"("normal", mean = "z", std = 1)") + drawn("z", R"("normal", mean = 1, std = "x")"),
       "random.z.std", "x -> z -> x"},
      {x(R"("table", x = [1, 2, 3], cdf = [0, 0.7, 0.6])"), "random.x.cdf[3]", "not monotone"},
      {x(R"("table", x = [1, 3, 2], cdf = [0, 0.7, 1])"), "random.x.x[3]", "not monotone"},
      {x(R"("table", x = [1, 2], cdf = [0.1, 1])"), "random.x.cdf", "start at 0"},
      {x(R"("discrete", values = [1, 2], weights = [2, -1])"), "random.x.weights[2]", "negative"},
      {x(R"("normal", nominal = 30, fractile = 0.05, cov = 0.7)"), "random.x.fractile", "no mean"},
      {x(R"("normal", nominal = 30, bias = 1.1, mean = 33, cov = 0.1)"), "random.x.bias",
       "remove one"},
      {x(R"("gumbel", mean = 1, cov = 0.2, largest_of = 0)"), "random.x.largest_of", "above 0"},
      {x(R"("gumbel", location = 1, scale = 1, mean = 2)"), "random.x.mean", "either"},
      {x(R"("lognormal", data = [1, -2, 3])"), "random.x.data", "positive"},
      {x(R"("lognormal", data = [1, 2, 3], predictive = true)") + "optimize.minimize = \"x\"",
       "random.x", "add nominal"},
      {"correlation = [[\"x\", \"y\", 0.3]]\n" + x(R"("discrete", values = [0, 1])"),
       "correlation[1]", "copula"},
      {"copula = [[\"x\", \"y\", \"gumbel\", 0.5]]\n" + x(unit_normal), "copula[1][4]", "from 1"},
      {"correlation = [[\"x\", \"y\", 0.3]]\ncopula = [[\"x\", \"y\", \"frank\", 2]]\n" +
           x(unit_normal),
       "copula[1]", "loop"},
      {k_of_n(4, 3), "limit_states.g.at_least", "from 1 to the 3"}};
  for (const auto& row : table) {
    const Run run = run_study(std::get<0>(row));
    INFO(run.err);
    CHECK(run.status == 2);
    CHECK(contains(run.err, std::string(std::get<1>(row)) + ":"));
    CHECK(contains(run.err, std::get<2>(row)));
  }
}
