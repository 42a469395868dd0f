// tests/data/reliability-problems.json holds problems from otbenchmark (OpenTURNS) and Pystra, each
// with its source, and answers from independent calculations.
#include <algorithm>
#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;

namespace {

std::vector<Json> problems() {
  return Json::parse(read_file(source_path("tests/data/reliability-problems.json"))).items();
}

std::string benchmark_study(const Json& problem) {
  std::string variables;
  for (const std::string& name : problem["variables"].keys()) {
    const Json law = problem["variables"][name];
    std::string fields;
    for (const std::string& key : law.keys()) {
      fields += (fields.empty() ? "" : ", ") + key + " = " + law[key].dump();
    }
    variables += name + " = { " + fields + " }\n";
  }
  const std::string head =
      problem.has("correlation") ? "correlation = " + problem["correlation"].dump() + "\n" : "";
  return head + study_of(variables, problem["g"].text());
}

/// The share of 95 % intervals that hold the true Pf, over 100 seeds of each problem.
double coverage(const std::string& method, const Arguments& options, const Arguments& ids) {
  double covered = 0;
  double count = 0;
  for (const Json& problem : problems()) {
    if (std::find(ids.begin(), ids.end(), problem["id"].text()) == ids.end()) continue;
    // Other seeds for each problem, or their errors would go together.
    const std::string seeds = "[matrix]\nseed = { from = " + exact(count + 1) +
                              ", to = " + exact(count + 100) + ", step = 1 }\n";
    const Json cases = rate(benchmark_study(problem) + seeds, method, options).result["cases"];
    const double pf = problem["pf"].number();
    for (const Json& result : cases.items()) {
      const Rated rated{result};
      covered += rated.lower() <= pf && pf <= rated.upper() ? 1 : 0;
      ++count;
    }
  }
  REQUIRE(count == 100 * ids.size());
  return covered / count;
}

}  // namespace

TEST_SUITE("slow") {
  TEST_CASE("form finds every benchmark's beta, and all its equally near points") {
    for (const Json& problem : problems()) {
      CAPTURE(problem["id"].text());
      const Rated rated = rate(benchmark_study(problem), "form");
      if (problem["form_beta"].is_null()) {
        // No single tangent plane fits these: FORM warns, or its pieces come close.
        const double beta = -prumo::normal_quantile(problem["pf"].number());
        CHECK((!rated.silent() || std::abs(rated["beta"] - beta) < 0.2));
        continue;
      }
      CHECK(rated.converged());
      CHECK(rated["beta"] == near(problem["form_beta"].number(), 1e-5));
      const double equals = problem["equally_near_design_points"].number();
      if (equals > 1) CHECK(rated.figure("design_points") >= equals);
      if (rated.silent()) CHECK(std::abs(std::log2(rated["pf"] / problem["pf"].number())) < 1);
    }
  }

  TEST_CASE("importance and subset each get every benchmark to three standard errors and 10 %") {
    for (const Json& problem : problems()) {
      for (const std::string method : {"importance", "subset"}) {
        INFO(method, " on ", problem["id"].text());
        const Rated rated = rate(benchmark_study(problem), method);
        CHECK(rated.converged());
        CHECK(rated.errors_from(problem["pf"].number()) < 3);
        CHECK(rated["pf"] == within(problem["pf"].number(), 0.1));
      }
    }
  }

  TEST_CASE("cross-check gets every benchmark's beta to 0.05") {
    for (const Json& problem : problems()) {
      CAPTURE(problem["id"].text());
      const Rated rated = rate(benchmark_study(problem), "cross-check");
      CHECK(rated.converged());
      CHECK(rated["beta"] == near(-prumo::normal_quantile(problem["pf"].number()), 0.05));
    }
  }

  // Of 400 honest intervals, the share that cover has a standard deviation of 0.011.
  TEST_CASE("the 95 % intervals cover the truth about 95 % of the time") {
    const Arguments likely{"RP22", "RP53", "RP57", "R_minus_S"};
    const Arguments rare{"RP25", "RP77", "RP111", "four_branch"};
    CHECK(coverage("mc", {"target_cov=0.1"}, likely) == near(0.95, 0.03));
    CHECK(coverage("lhs", {"samples=20000"}, likely) == near(0.95, 0.03));
    CHECK(coverage("importance", {"target_cov=0.05"}, rare) == near(0.95, 0.03));
    CHECK(coverage("cross-check", {}, rare) == near(0.95, 0.03));
    CHECK(coverage("subset", {"samples=100000"}, rare) == near(0.95, 0.03));
  }
}
