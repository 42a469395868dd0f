#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;
using prumo::normal_cdf;

namespace {

/// Independent parts a, b and c, and the system "it".
std::string system_of(const std::string& tables) {
  return "[random]\n" + standard_normals(3) + limit_state("a", "1.5 - u1") +
         limit_state("b", "1000 * (2 + u2)") + limit_state("c", "0.001 * (1 - u3)") + tables;
}

const double a = normal_cdf(-1.5);
const double b = normal_cdf(-2);
const double c = normal_cdf(-1);

void check_planes(const std::string& study, double pf, double tolerance) {
  for (const char* method : {"form", "sorm", "fosm"}) {
    INFO(std::string(method));
    const Rated rated = rate(study, method);
    CHECK(rated.converged());
    CHECK(rated["pf"] == within(pf, tolerance));
  }
}

void check_samplers(const std::string& study, double pf) {
  for (const char* method : {"mc", "lhs", "importance", "subset"}) {
    INFO(std::string(method));
    CHECK(rate(study, method, {"samples=300000", "target_cov=0.03"}).errors_from(pf) < 3.5);
  }
}

const std::string series = system_of("[limit_states.it]\nseries = [\"a\", \"b\", \"c\"]\n");
const std::string parallel = system_of("[limit_states.it]\nparallel = [\"a\", \"b\", \"c\"]\n");
const std::string nested = system_of(
    "[limit_states.ab]\nparallel = [\"a\", \"b\"]\n[limit_states.it]\nseries = [\"ab\", \"c\"]\n");

}  // namespace

TEST_CASE("systems of independent planes are exact to first order") {
  check_planes(series, 1 - (1 - a) * (1 - b) * (1 - c), 1e-6);
  check_planes(parallel, a * b * c, 1e-4);
  check_planes(nested, 1 - (1 - a * b) * (1 - c), 1e-4);
  for (const char* method : {"hlrf", "ihlrf"}) {
    CHECK(rate(series, method)["pf"] == within(1 - (1 - a) * (1 - b) * (1 - c), 1e-6));
    CHECK(rate(parallel, method)["pf"] == within(a * b * c, 1e-4));
  }
}

TEST_CASE("systems by sampling" * doctest::test_suite("slow")) {
  check_samplers(series, 1 - (1 - a) * (1 - b) * (1 - c));
  check_samplers(parallel, a * b * c);
  check_samplers(nested, 1 - (1 - a * b) * (1 - c));
}

TEST_CASE("correlated parts, and parts that fail at the mean") {
  const auto pair = [](const char* kind, const char* first, const char* second) {
    return "[random]\n" + standard_normals(3) + limit_state("a", first) + limit_state("b", second) +
           "[limit_states.it]\n" + kind + " = [\"a\", \"b\"]\n";
  };
  // The two planes of otbenchmark's RP33.
  check_planes(pair("series", "3 * sqrt(3) - u1 - u2 - u3", "3 - u3"), 2.575598e-3, 1e-4);
  check_planes(pair("series", "-1 - u1", "2 - u2"), 1 - c * (1 - b), 1e-6);
  check_planes(pair("parallel", "-1 - u1", "2 - u2"), (1 - c) * b, 1e-4);
  check_planes(pair("parallel", "-1 - u1", "-2 - u2"), (1 - c) * (1 - b), 1e-4);
  check_planes(pair("parallel", "1 - u1", "2 - u1"), b, 1e-4);

  // otbenchmark's RP25: curved parts, whose planes at the corner hold a somewhat larger wedge.
  const Rated wedge = rate(pair("parallel", "u1^2 - 8 * u2 + 16", "32 - 16 * u1 + u2"), "form");
  CHECK(wedge["pf"] > 4.14857e-5);
  CHECK(wedge["pf"] < 2 * 4.14857e-5);

  CHECK(rate(pair("series", "exp(u1)", "2 - u2"), "form")["beta"] == near(2, 1e-6));
  CHECK(rate(pair("parallel", "1 - u1", "1 + u1"), "form").warns("no design point"));
}

TEST_CASE("the portal's mechanisms together lie between the likeliest and the sum") {
  const Json ratings = run_file("examples/reliability/frame-mechanisms.toml").json()["reliability"];
  double sum = 0;
  for (const char* name : {"sway", "beam", "combined"}) {
    CHECK(ratings["collapse"]["pf"].number() > ratings[name]["pf"].number());
    sum += ratings[name]["pf"].number();
  }
  CHECK(ratings["collapse"]["pf"].number() < sum);
}

TEST_CASE("sampling does not depend on the units of a system's parts" *
          doctest::test_suite("slow")) {
  // The deflection is the smaller number everywhere, but it cannot fail.
  const std::string study = R"(
[random]
R = { distribution = "normal", mean = "300 kN*m", std = "20 kN*m" }
d = { distribution = "uniform", min = "5 mm", max = "15 mm" }
[limit_states]
a = { g = "R - 205 kN*m", use = "fosm" }
b = { g = "20 mm - d", use = "fosm" }
it = { series = ["a", "b"] }
)";
  for (const char* method : {"subset", "importance", "cross-check"}) {
    INFO(std::string(method));
    CHECK(rate(study, method)["beta"] == near(4.75, 0.04));
  }
}

TEST_CASE(
    "a part that cannot be evaluated does not fail a parallel system that another part holds" *
    doctest::test_suite("slow")) {
  const std::string study = "[random]\n" + standard_normals(2) +
                            limit_state("a", "sqrt(2 + u1) - 0.1") + "use = \"fosm\"\n" +
                            limit_state("b", "2 - u2") + "use = \"fosm\"\n" +
                            "[limit_states.it]\nparallel = [\"a\", \"b\"]\n";
  for (const char* method : {"mc", "subset", "importance", "cross-check"}) {
    INFO(std::string(method));
    CHECK(rate(study, method)["pf"] == within(normal_cdf(-1.99) * normal_cdf(-2), 0.12));
  }
}
