// tests/data/truss-optima.csv: the published volumes are from J. N. Castricini (UERJ, 2020), the
// references from an enumeration.
#include "tests/frames/support.hpp"

namespace prumo::test {
namespace {

Json optimum(const std::string& file, const Arguments& settings = {}) {
  const Run run = run_file("examples/" + file + ".toml", settings, {});
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json();
}

double objective(const Json& result) { return result["objective"]["value"].number(); }

void check_tubes(const std::string& bars, const std::string& sections, const Arguments& settings) {
  const Json result = optimum("truss/tubes-" + bars + "-" + sections, settings);
  size_t compared = 0;
  for (const auto& row : read_rows(source_path("tests/data/truss-optima.csv"))) {
    if (row.at("bars") != bars || row.at("sections") != sections) continue;
    const std::string basis = row.at("basis") + (row.at("buckling") == "yes" ? ", buckling" : "");
    CAPTURE(basis);
    const Json found = result["cases"][compared++];
    REQUIRE(found["settings"]["basis"].text() == basis);
    const double ratio = objective(found) * 1e9 / std::stod(row.at("reference_mm3"));
    CHECK(ratio > 1 - 1e-5);
    CHECK(ratio < (row.at("reference_kind") == "exact" ? 1.001 : 1.003));
  }
  CHECK(compared == 8);
}

TEST_CASE("the three-bar truss has its table of Pf by FORM") {
  struct Row {
    std::string diameter, wall;
    double struts, tie, buckling;
  };
  for (const Row& row : {Row{"99", "1.8", 9.90e-6, 6.86e-14, 1.22e-8},
                         {"107.5", "1.4", 1.32e-3, 2.58e-9, 6.74e-9},
                         {"86", "1.2", 0.268, 2.72e-3, 0.497}}) {
    const Json states =
        run_file("examples/truss/tubes-3-one.toml",
                 {"matrix={}", "design.D=" + row.diameter + " mm", "design.t=" + row.wall + " mm"})
            .json()["reliability"];
    CHECK(states["yield"]["pf"].number() == within(row.struts, 0.01));
    CHECK(states["yield"]["members"].find("member", "3")["pf"].number() == within(row.tie, 0.01));
    CHECK(states["buckling"]["pf"].number() == within(row.buckling, 0.01));
  }
}

// Axial strain, which the formulas leave out, moves the optimum slightly.
TEST_CASE("the portal as a frame has the optimum of its formulas") {
  CHECK(objective(optimum("frame/portal")) == within(0.5286, 1e-3));
  CHECK(objective(optimum("frame/portal-rbdo")) ==
        within(objective(optimum("formulas/portal-rbdo")), 1e-3));
}

TEST_SUITE("slow") {
  TEST_CASE("the target betas give the same trusses by pma and by ria") {
    for (const std::string strategy : {"pma", "ria"}) {
      CAPTURE(strategy);
      check_tubes("3", "one", {"optimize.strategy=" + strategy});
      check_tubes("3", "grouped", {"optimize.strategy=" + strategy});
    }
  }

  // About a minute, so only with --no-skip.
  TEST_CASE("so they do for thirteen bars" * doctest::skip()) {
    for (const std::string strategy : {"pma", "ria"}) {
      CAPTURE(strategy);
      check_tubes("13", "one", {"optimize.strategy=" + strategy});
      check_tubes("13", "grouped", {"optimize.strategy=" + strategy});
    }
  }

  // The published costs are no exact answers, but a true optimum should not be dearer.
  TEST_CASE("the concrete frames converge, hold, and cost no more than published") {
    const std::pair<std::string, double> published[] = {{"three-storey", 9871.05},
                                                        {"three-storey-rbdo", 9085.66},
                                                        {"five-storey", 118112.04},
                                                        {"five-storey-rbdo", 122192.11},
                                                        {"four-storey", 198435.17}};
    for (const auto& frame : published) {
      CAPTURE(frame.first);
      const Json result = optimum("frame/" + frame.first);
      CHECK(result["optimization"]["converged"].flag());
      CHECK(objective(result) < 1.001 * frame.second);
      // A regression value. Its ties are exactly at their least diameter, which no step changes.
      if (frame.first == "five-storey") CHECK(objective(result) == within(90937, 1e-4));
    }
  }

  TEST_CASE("the tube trusses reach their optima on every basis") {
    for (const std::string bars : {"3", "13"}) {
      for (const std::string sections : {"one", "grouped"}) {
        CAPTURE(bars + " " + sections);
        check_tubes(bars, sections, {});
      }
    }
  }

  // About a minute, so only with --no-skip.
  TEST_CASE("so does the second-order frame for target betas" * doctest::skip()) {
    CHECK(objective(optimum("frame/four-storey-rbdo")) < 171386.72);
  }

  // Sedaghati 2005, and for the catalogue the best weight in the sizing literature.
  TEST_CASE("the benchmark trusses reach their published weights") {
    CHECK(objective(optimum("truss/ten-bar")) == within(5060.85, 1e-3));
    CHECK(objective(optimum("truss/ten-bar-discrete")) == within(5490.74, 1e-3));
    CHECK(objective(optimum("truss/seventy-two-bar")) == within(379.62, 1e-3));
  }
}

}  // namespace
}  // namespace prumo::test
