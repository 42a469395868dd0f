// Formulas with min, max, abs and if. Each expected value is a closed form.
#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
using prumo::normal_quantile;

namespace {

Rated by_form(const std::string& g, int variables = 3, const Arguments& options = {}) {
  return rate(study_of(standard_normals(variables), g), "form", options);
}

double either(double a, double b) { return a + b - a * b; }

}  // namespace

TEST_CASE("a mode of another scale cannot hide in a min") {
  const std::string g = "min(5 - u7, 10 * (4.5 - " + sum_of("u", 6) + " / sqrt(6)))";
  const Rated rated = by_form(g, 7);
  CHECK(rated["beta"] == near(4.5, 1e-6));
  CHECK(rated.figure("pf_all_points") == within(either(normal_cdf(-4.5), normal_cdf(-5)), 1e-4));
  // A regression value: without pieces, only the mode that governs at the origin is found.
  CHECK(by_form(g, 7, {"pieces=false"})["beta"] == near(5, 1e-6));
}

TEST_CASE("a kink is split wherever it stands") {
  const std::string hidden = "1000 * (3 - " + sum_of("u", 9) + " / 3)";
  const std::string least = "min(5 - u10, " + hidden + ")";
  for (const std::string& g :
       {"exp(" + least + " / 1000) - 1", "-2 * max(u10 - 5, -" + hidden + ")",
        least + " * (2 + sin(u11))", "atan(" + least + " / 1000)",
        "if(5 - u10 < " + hidden + ", 5 - u10, " + hidden + ")"}) {
    CAPTURE(g);
    const Rated rated = by_form(g, 11);
    CHECK(rated.converged());
    CHECK(rated["beta"] == near(3, 1e-4));
  }
}

TEST_CASE("a two-sided limit state has two design points") {
  const Rated rated = by_form("3.5 - abs(u1 + 0.2)");
  CHECK(rated["beta"] == near(3.3, 1e-6));
  CHECK(rated.figure("design_points") == 2);
  CHECK(rated.figure("pf_all_points") == within(normal_cdf(-3.3) + normal_cdf(-3.7), 1e-6));
}

TEST_CASE("a max and a band count by the joint probability of their pieces") {
  CHECK(by_form("max(3 - u1, 1000 * (4 - u2))")["pf"] ==
        within(normal_cdf(-3) * normal_cdf(-4), 1e-3));
  CHECK(by_form("max(-1 - u1, -0.5 - u2)")["pf"] == within(normal_cdf(1) * normal_cdf(0.5), 1e-3));
  CHECK(by_form("abs(u1 - 3) - 0.05")["pf"] == within(normal_cdf(-2.95) - normal_cdf(-3.05), 1e-3));
}

TEST_CASE("a rare switch is found, however it is written") {
  const std::string variables = normal("R", 12, 1) + normal("S", 5, 1) +
                                "c = { distribution = \"uniform\", min = 0, max = 1 }\n";
  const double with_defect = 0.01 * normal_cdf(-3.4 / std::hypot(0.7, 1));
  const double without = 0.99 * normal_cdf(-7 / std::sqrt(2));
  for (const char* g : {"if(c < 0.01, 0.7 * R, R) - S", "R * if(c >= 0.01, 1, 0.7) - S",
                        "R - 0.3 * R * (c > 0.99) - S"}) {
    CAPTURE(g);
    const Rated form = rate(study_of(variables, g), "form");
    CHECK(form["pf"] == within(with_defect, 1e-3));
    CHECK(form.figure("pf_all_points") == within(with_defect + without, 0.01));
    CHECK(rate(study_of(variables, g), "sorm")["pf"] == within(with_defect + without, 0.01));
  }
}

TEST_CASE("a strict comparison differs from a weak one where its side is flat") {
  CHECK(by_form("if(max(0, u1 - 3) > 0, -1, 6 - u2)")["beta"] == near(3, 1e-3));
  CHECK(by_form("if(max(0, u1 - 3) >= 0, 4 - u2, -1)")["beta"] == near(4, 1e-6));
}

TEST_CASE("a flat margin has the design point of its sloped piece") {
  const Rated rated = by_form("2 - max(0, " + sum_of("u", 30) + " - 12)", 30);
  CHECK(rated["beta"] == near(14 / std::sqrt(30), 1e-6));
  CHECK(rated.silent());
}

TEST_CASE("pieces cannot be evaluated just where g cannot") {
  // The guard keeps the root from every negative number.
  const Rated guarded = by_form("3 - u2 - 0.001 * sqrt(max(0, u1 + 1))");
  CHECK(guarded.converged());
  CHECK(guarded["beta"] == near(2.999, 1e-4));

  // Unlike a parallel system, a formula's max has no value if a branch has none.
  const std::string study = study_of(standard_normals(2), "max(-sqrt(u1 + 2), 4 - u2)");
  CHECK_FALSE(rate(study, "form").converged());
  CHECK(rate(study, "subset", {"samples=100000"})["pf"] == within(normal_cdf(-2), 0.1));
}

TEST_CASE("too many pieces are left to sampling, with a warning") {
  std::string g = "40";
  for (int i = 1; i <= 8; ++i) g += " - abs(u" + std::to_string(i) + " + 4)";
  const Rated rated = by_form(g, 8);
  CHECK(rated.warns("too many kinks"));
  CHECK(rated["beta"] == near(std::sqrt(8), 1e-5));
}

TEST_CASE("SORM adds up every link of a chain" * doctest::test_suite("slow")) {
  std::string links = "u1";
  for (int i = 2; i <= 50; ++i) links += ", u" + std::to_string(i);
  const Rated rated = rate(study_of(standard_normals(50), "4.5 + min(" + links + ")"), "sorm");
  CHECK(rated.figure("design_points") == 50);
  CHECK(rated["beta"] == near(normal_quantile(std::pow(normal_cdf(4.5), 50)), 0.005));
}
