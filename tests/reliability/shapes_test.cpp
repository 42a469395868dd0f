// Limit states whose shape an approximation does not fit: it is right, or it says so by itself.
#include <boost/math/special_functions/gamma.hpp>
#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
using prumo::normal_quantile;

namespace {

/// x1, x2, ..., each with these keys.
std::string alike(int count, const std::string& keys) {
  std::string lines;
  for (int i = 1; i <= count; ++i) lines += "x" + std::to_string(i) + " = { " + keys + " }\n";
  return lines;
}

void check_second_opinion(const std::string& study, double beta) {
  CHECK(rate(study, "cross-check")["beta"] == near(beta, 0.05));
}

}  // namespace

TEST_CASE("FORM's curvature check holds at any size" * doctest::test_suite("slow")) {
  const std::string study = study_of(alike(201, "distribution = \"gamma\", mean = 1, cov = 0.25"),
                                     "213.64 - " + sum_of("x", 201));
  CHECK(rate(study, "form").warns("much too low"));
  check_second_opinion(study, -normal_quantile(boost::math::gamma_q(201 * 16.0, 213.64 * 16)));
}

TEST_CASE("FORM does not take a step for the surface") {
  const std::string study = study_of(normal("R", 12, 1) + normal("S", 6, 1), "floor(R - S)");
  for (const char* method : {"form", "sorm", "ihlrf", "hlrf"}) {
    INFO(std::string(method));
    CHECK_FALSE(rate(study, method).converged());
  }
  check_second_opinion(study, 5 / std::sqrt(2));
}

TEST_CASE("FORM does not overlook a variable that acts in steps") {
  // The slope along u2 alone gives beta 5. The nearest failure lies at 3.48.
  const Rated rated =
      rate(study_of(standard_normals(2), "5 + floor(10 * u1 + 0.5) / 10 - u2"), "form");
  CHECK((!rated.converged() || rated["beta"] == near(3.5, 0.1)));
}

TEST_CASE("FORM and SORM see a failure domain that ends behind the design point") {
  const std::string study = study_of(standard_normals(2), "(u1 - 3)^2 - 0.0025");
  CHECK(rate(study, "form").warns("ends close behind"));
  CHECK_FALSE(rate(study, "sorm").converged());
}

TEST_CASE("SORM does not take a ripple for the curvature") {
  const std::string study =
      study_of(standard_normals(2), "5 - u1 - u2 + 0.01 * sin(100 * u1) + 0.01 * sin(100 * u2)");
  CHECK(rate(study, "sorm").warns("cannot be trusted"));
  check_second_opinion(study, 5 / std::sqrt(2));
}

TEST_CASE("SORM sees that a sum of exponentials is no paraboloid") {
  const std::string study =
      study_of(alike(10, "distribution = \"exponential\", mean = 1"), "21 - " + sum_of("x", 10));
  CHECK(rate(study, "sorm").warns("cannot be trusted"));
  check_second_opinion(study, -normal_quantile(boost::math::gamma_q(10.0, 21.0)));
}

TEST_CASE("FOSM tests the parts of a system, and the branches of a formula") {
  const auto series = [](const std::string& load) {
    return "[random]\n" + normal("R", 20, 2) + normal("Q", 20, 2) + variable("S", load, 5, 2) +
           limit_state("a", "R - S") + "use = \"form\"\n" + limit_state("b", "Q - S") +
           "use = \"form\"\n[limit_states.it]\nseries = [\"a\", \"b\"]\n";
  };
  CHECK(rate(series("gumbel"), "fosm").warns("too high"));
  CHECK(rate(series("normal"), "fosm").silent());
  CHECK(rate(study_of(standard_normals(2), "min(4 - u1, 100 * (3 - u2))"), "fosm").warns("kinks"));
  CHECK(rate(study_of(standard_normals(2), "min(4 - u1, 100 * (7 - u2))"), "fosm").silent());
}

TEST_CASE("a limit state that ends at its own zero has a design point") {
  const std::string study = study_of(
      standard_normals(2), "4 - 0.6 * u1 - 0.8 * u2 + 0 * sqrt(3.99 - 0.6 * u1 - 0.8 * u2)");
  for (const char* method : {"form", "sorm"}) {
    const Rated rated = rate(study, method);
    CHECK(rated.converged());
    CHECK(rated["beta"] == near(4, 1e-3));
  }
}

TEST_CASE("two struts are rated for buckling in second order") {
  const std::string study = R"(
[random]
E = { distribution = "lognormal", mean = "200 GPa", std = "10 GPa" }
P = { distribution = "normal", mean = "100 kN", std = "20 kN" }
[model]
use = "truss"
analysis = "second-order"
units = { length = "m" }
nodes = [[1, 0, 0], [2, 2, 2], [3, 4, 0]]
members = [[1, 1, 2], [2, 2, 3], [3, 1, 3]]
supports = [[1, "pin"], [3, "roller"]]
loads = [{ case = "live", node = 2, fy = "-P" }]
self_weight = false
material = { elastic_modulus = "E", yield_strength = "250 MPa" }
sections.bars = { shape = "tube", diameter = "99 mm", wall = "1.8 mm" }
[code]
use = "nbr8800"
nbr8800 = { buckling = "euler" }
[limit_states.it]
check = "buckling"
)";
  // Euler's load is nearly that of a linear analysis, in which g has no end.
  const Rated rated = rate(study, "form");
  const Rated linear = rate(replaced(study, "second-order", "linear"), "form");
  CHECK(rated.converged());
  CHECK(rated["beta"] == near(linear["beta"] - 0.02, 0.02));
  CHECK(rated["beta"] == near(5.56, 0.02));
}
