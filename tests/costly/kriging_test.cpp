// The benchmarks are in figures.py. These are the shapes that could mislead a surrogate.
#include <prumo/normal.hpp>

#include "tests/costly/bench.hpp"

namespace prumo::test {
namespace {

Run learn(size_t variables, const std::string& g, const Arguments& settings = {},
          const Arguments& flags = {}) {
  return run_study(unit_normals(variables) + "[limit_states.g]\ng = \"" + g +
                       "\"\n[reliability]\nuse = \"kriging\"\nverify = false\n",
                   settings, flags);
}

void expect_pf(const Run& run, double pf) {
  REQUIRE_MESSAGE(run.status == 0, run.err);
  const Json rating = run.json()["reliability"]["g"];
  CHECK(rating["pf"].number() == near(pf, 0.05 * std::min(pf, 1 - pf)));
  CHECK(rating["pf_interval"][0].number() < pf);
  CHECK(rating["pf_interval"][1].number() > pf);
}

TEST_SUITE("slow") {
  TEST_CASE("kriging finds a plane at any beta, on either side and in any unit") {
    expect_pf(learn(1, "3 - x1"), normal_cdf(-3));
    expect_pf(learn(2, "1e-200 * (-3 - 0.6*x1 - 0.8*x2)"), normal_cdf(3));
    const Run remote = learn(2, "1e200 * (9 - 0.6*x1 - 0.8*x2)");
    const Json rating = remote.json()["reliability"]["g"];
    CHECK(rating["beta"].number() == near(9, 0.05));
    CHECK(rating["importance"]["x1"].number() == near(0.36, 0.02));
  }

  TEST_CASE("kriging gives one result on any number of threads, in batches of any size") {
    const auto on = [](const char* threads) {
      return learn(3, "16 - x1^2 - x2^2 - x3^2", {"reliability.kriging.batch=8"},
                   {"--threads", threads});
    };
    const Run run = on("1");
    expect_pf(run, 2 * normal_cdf(-4) + 8 * normal_pdf(4));  // chi-squared, of three degrees
    CHECK(on("3").json().dump_without_timing() == run.json().dump_without_timing());
  }

  TEST_CASE("kriging finds a steep way to fail that the first runs do not show") {
    expect_pf(learn(3, "min(4.8 - x1 + 0*x3, 10*(4.6 + x2))"), normal_cdf(-4.8) + normal_cdf(-4.6));
  }

  TEST_CASE("kriging rates each value of a discrete variable, however rare") {
    const Run run = learn(
        1, "k - x1",
        {R"(random.k={ distribution = "discrete", values = [4.5, 1], weights = [0.9999, 0.0001] })"});
    CHECK(run.json()["reliability"]["g"]["pf"].number() ==
          within(0.9999 * normal_cdf(-4.5) + 0.0001 * normal_cdf(-1), 0.05));
  }

  TEST_CASE("kriging does not converge without a failure, or at its cap") {
    const Run safe =
        learn(2, "1 + x1^2 + x2^2",
              {"limit_states.g.target_beta=3", "reliability.kriging.max_evaluations=20"});
    CHECK(safe.status == 1);
    CHECK(safe.json()["reliability"]["g"]["pf"].is_null());
    CHECK(safe.json()["reliability"]["g"]["target_met"].is_null());
    const Run step =
        learn(2, "if(x1 + x2 > 3.5, -1, 1)", {"reliability.kriging.max_evaluations=30"});
    CHECK(step.status == 1);
    CHECK(step.json()["reliability"]["g"]["evaluations"].number() <= 30);
    CHECK(contains(step.err, "has not settled"));
    CHECK(step.json()["reliability"]["g"]["pf_interval"][0].number() == 0);
    CHECK(!learn(2, "floor(10*(3 - 0.6*x1 - 0.8*x2))", {"reliability.kriging.max_evaluations=60"})
               .err.empty());
  }

  TEST_CASE("kriging takes no run without an answer for a safe one") {
    const Run collapse = learn(2, "sqrt(3 - 0.6*x1 - 0.8*x2)^2");
    expect_pf(collapse, normal_cdf(-3));
    CHECK(contains(collapse.err, "If they are safe"));
    const Run elsewhere = learn(2, "3 - x1 + 0*sqrt(2.5 + x2)");
    CHECK(elsewhere.status == 1);
    CHECK(contains(elsewhere.err, "expects no failure"));
  }

  TEST_CASE("kriging learns each part of a program's margin in its own unit, and counts its runs") {
    const Bench bench;
    bench.script(
        "solve",
        R"(awk -v a="$1" -v b="$2" 'BEGIN { printf "%.6e %.6e\n", 2e8 + 2e7*a, 0.01 + 0.001*b }')");
    bench.write("study.toml", unit_normals(2) + R"toml([model]
use = "external"
command = ["./solve", "{{a}}", "{{b}}"]
inputs = { a = "x1", b = "x2" }
outputs = { stress.pattern = '^(\S+)', sag.pattern = ' (\S+)' }
[limit_states.g]
g = "min(2.6e8 - stress, 0.013 - sag)"
[reliability]
use = "kriging"
)toml");
    const Run run = bench.run();
    expect_pf(run, 1 - normal_cdf(3) * normal_cdf(3));
    CHECK(run.json()["reliability"]["g"]["evaluations"].number() ==
          static_cast<double>(bench.runs()));
    CHECK(bench.runs() < 30);
  }
}

}  // namespace
}  // namespace prumo::test
