// The second opinion, run as the only method. Each expected value is a closed form.
#include <boost/math/special_functions/gamma.hpp>
#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
using prumo::normal_quantile;

namespace {

struct Case {
  const char* name;
  int variables;
  std::string g;
  double pf;
};

double tail(double beta) { return normal_cdf(-beta); }

void check_case(const Case& c) {
  INFO(std::string(c.name));
  const Rated rated = rate(study_of(standard_normals(c.variables), c.g), "cross-check");
  CHECK(rated.converged());
  CHECK(rated["beta"] == near(-normal_quantile(c.pf), 0.05));
  CHECK(normal_quantile(rated.upper()) - normal_quantile(rated.lower()) < 0.1);
}

std::string squares(int count) {
  std::string sum = "u1^2";
  for (int i = 2; i <= count; ++i) sum += " + u" + std::to_string(i) + "^2";
  return "(" + sum + ")";
}

}  // namespace

TEST_CASE("cross-check rates a plane, and returns a failed point near its design point") {
  const Rated rated = rate(study_of(standard_normals(2), "4 - 0.6 * u1 - 0.8 * u2"), "cross-check");
  CHECK(rated["beta"] == near(4, 0.04));
  const Json point = rated.entry()["design_point"];
  CHECK(0.6 * point["u1"]["value"].number() + 0.8 * point["u2"]["value"].number() ==
        near(4.1, 0.1));
}

TEST_SUITE("slow") {
  TEST_CASE("cross-check is right within 0.05 on every kind of limit state") {
    const std::string hundred = sum_of("u", 100) + " / 10";
    for (const Case& c : std::vector<Case>{
             {"likely", 2, "1 - u1", tail(1)},
             {"remote", 2, "7 - u1", tail(7)},
             {"many variables", 400, "5 - " + sum_of("u", 400) + " / 20", tail(5)},
             {"steps", 2, "floor(6 - u1 - u2)", tail(5 / std::sqrt(2))},
             {"one jump and no slope", 100, "0.5 - ceil((" + hundred + " - 5) / 1000)", tail(5)},
             {"plateau", 100, "0.1 - max(0, " + hundred + " - 4)", tail(4.1)},
             {"narrow band", 2, "min(1000 * (abs(u1 - 3) - 0.001), 5 - u2)",
              tail(2.999) - tail(3.001) + tail(5)},
             {"smooth band", 2, "(u1 - 4)^2 - 0.0001", tail(3.99) - tail(4.01)},
             {"sphere", 12, "50 - " + squares(12), boost::math::gamma_q(6.0, 25.0)},
             {"hidden mode", 101, "1 - exp(0.3 * (u101 - 5.5)) - exp(300 * (" + hundred + " - 4))",
              tail(4) + tail(5.5)},
             {"no value", 101, "6 - u101 + 0 * sqrt(4.5 - " + hundred + ")", tail(4.5) + tail(6)},
             {"switch without pieces", 2, "7 - u1 - 5 * ceil((u2 - 5) / 1000)",
              tail(5) * tail(2) + tail(7)},
             {"the same among many variables", 101,
              "8 - " + hundred + " - 4.5 * ceil((u101 - 5) / 1000)", tail(5) * tail(3.5) + tail(8)},
             {"corner", 4, "max(2 - u1, 1000 * (2 - u2), 0.001 * (2 - u3), 2 - u4)",
              std::pow(tail(2), 4)}}) {
      check_case(c);
    }
  }

  TEST_CASE("cross-check finds links of unlike scales, past the limit of pieces") {
    std::string links = "5 - u1";
    for (int i = 2; i <= 130; ++i)
      links += ", " + exact(std::pow(10, i % 4)) + " * (5 - u" + std::to_string(i) + ")";
    check_case({"links", 130, "min(" + links + ")", 130 * tail(5)});
  }

  TEST_CASE("cross-check does not depend on the threads") {
    const std::string study =
        study_of(standard_normals(3), "min(abs(u1 - 3) - 0.001, 100 * (4.5 - u2), 5 + u3)");
    CHECK(rate(study, "cross-check", {}, "1").entry().dump() ==
          rate(study, "cross-check", {}, "3").entry().dump());
  }
}

TEST_CASE("finding nothing gives only the bound that plain sampling proves") {
  // No method can find this: 1e-9 of the space fails, and nothing leads there.
  const std::string study =
      study_of(standard_normals(2), "exp(u2) - 1e9 * exp(-((u1 - 1) * 1e9)^2)");
  for (const char* method : {"cross-check", "subset"}) {
    INFO(std::string(method));
    const Rated rated = rate(study, method, {method[0] == 'c' ? "work=4e6" : "samples=20000"});
    CHECK(rated.entry()["beta"].is_null());
    CHECK(rated.upper() > 3 / rated["evaluations"]);
    CHECK(rated.upper() < 1e-3);
  }
}

TEST_CASE("cross-check says when its budget is too small") {
  const Rated rated =
      rate(study_of(standard_normals(2), "(u1 - 4)^2 - 1e-8"), "cross-check", {"work=1e4"});
  CHECK_FALSE(rated.converged());
  CHECK(rated.warns("raise work"));
}
