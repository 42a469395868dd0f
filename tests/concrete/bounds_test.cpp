// The bounds by which `exact` rules beams out must never exclude one that passes.
#include <string>

#include "tests/concrete/checks.hpp"

namespace prumo::test {
namespace {

/// Every input varies, over ranges that include absurd beams, no top bars and lifting loads.
const std::string any_beam = R"(
[design]
L = { min = "2 m", max = "9 m" }
dead = { min = "-5 kN/m", max = "40 kN/m" }
live = { min = "-10 kN/m", max = "40 kN/m" }
b = { min = "9 cm", max = "40 cm" }
h = { min = "12 cm", max = "110 cm" }
nt = { min = 1, max = 14 }
phi_t = { min = "5 mm", max = "32 mm" }
nc = { min = 0, max = 8 }
phi_c = { min = "5 mm", max = "25 mm" }
loss = { min = 0, max = 0.3 }
fck = { min = "20 MPa", max = "90 MPa" }
fyk = { min = "250 MPa", max = "600 MPa" }
c = { min = "15 mm", max = "50 mm" }
phi_w = { min = "5 mm", max = "10 mm" }
stone = { min = "9 mm", max = "32 mm" }

[model]
use = "rc-beam"
span = "L"
dead_load = "dead"
live_load = "live"
width = "b"
height = "h"
bottom = { count = "nt", diameter = "phi_t", loss = "loss" }
top = { count = "nc", diameter = "phi_c" }
concrete_strength = "fck"
steel_strength = "fyk"
cover = "c"
stirrup_diameter = "phi_w"
aggregate_size = "stone"
prices = { concrete = 330, steel = 6, formwork = 78 }

[code]
use = "CODE"

[optimize]
use = "bounds-auditor"
minimize = "cost"
)";

/// With every check but `kept` skipped, if that is given. Returns how many of the designs near the
/// edge that fail were ruled out.
int audit_bounds(const std::string& code, const std::string& kept, Arguments settings = {}) {
  CAPTURE(code);
  CAPTURE(kept);
  const std::string study = replaced(any_beam, "CODE", code);
  const Arguments flags{"--plugin-dir", build_path("tests/concrete/plugins")};
  if (!kept.empty()) {
    std::string skipped;
    const Json all = run_study(study, {"optimize.bounds-auditor.walks=1"}, flags).json()["checks"];
    for (const Json& check : all.items()) {
      if (check["name"].text() != kept) skipped += "\"" + check["name"].text() + "\",";
    }
    settings.push_back("code.skip=[" + skipped + "]");
  }
  const Run run = run_study(study, settings, flags);
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return std::stoi(run.json()["optimization"]["note"].text());
}

const std::string beam_study = "examples/rc-beam/optimize.toml";

TEST_CASE("a beam that no section of the grid can carry is proven so at once") {
  // Even 20 bars of 25 mm on each face, 1 m apart, resist under 4,300 kN m of the 12,600.
  const Json result =
      run_file(beam_study, {"optimize.use=exact", "parameters.L=6 m", "parameters.w=2000 kN/m"})
          .json();
  CHECK(result["status"].text() == "infeasible");
  CHECK(result["optimization"]["proven"].flag());
  CHECK(result["optimization"]["evaluations"].number() < 1e5);
}

TEST_SUITE("slow") {
  TEST_CASE("no bound excludes a beam that passes a check, and each excludes some that fail") {
    for (const std::string code : {"nbr6118", "en1992", "aci318"}) {
      for (const std::string kept : {"", "bending", "ductility", "deflection"})
        CHECK(audit_bounds(code, kept) > 5);
    }
    CHECK(audit_bounds("nbr6118", "bottom_bars_fit") > 250);
    CHECK(audit_bounds("nbr6118", "top_bars_fit") > 250);
  }

  TEST_CASE("a skipped check rules nothing out, and the stirrups and skin bars are bounded") {
    for (const std::string code : {"nbr6118", "en1992", "aci318"}) {
      for (const std::string objective : {"cost.stirrups", "cost.bars"})
        CHECK(audit_bounds(code, "span_to_depth", {"optimize.minimize=" + objective}) == 0);
    }
  }

  TEST_CASE("the bounds follow the study's options") {
    for (const Arguments& settings :
         {Arguments{"model.concrete_modulus=45 GPa", "model.steel_modulus=230 GPa"},
          {"model.deflection_limit=h / 10", "model.spacing_step=0 cm"},
          {"code.nbr6118.creep_factor=0.2", "model.stirrup_spacing=h / 3"},
          {"code.nbr6118.gamma_c=1", "code.nbr6118.gamma_s=1", "model.unit_weight=0"}}) {
      for (const std::string kept : {"bending", "deflection"})
        CHECK(audit_bounds("nbr6118", kept, settings) > 5);
    }
    CHECK(audit_bounds("nbr6118", "bending",
                       {"model.flange_width=3 * b", "model.flange_thickness=8 cm"}) == 0);
  }

  TEST_CASE("exact finds the optima of an independent exhaustive search") {
    const auto rows = read_rows(source_path("tests/data/rc-beam-756.csv"));
    for (size_t i = 17; i < rows.size(); i += 47) {
      const auto& row = rows[i];
      const Json result =
          run_file(beam_study,
                   {"optimize.use=exact", "parameters.L=" + row.at("L_m") + " m",
                    "parameters.w=" + row.at("w_kN_m") + " kN/m", "parameters.r=" + row.at("r"),
                    "parameters.fck=" + row.at("fck_MPa") + " MPa"})
              .json();
      CHECK(result["optimization"]["proven"].flag());
      CHECK(output(result, "cost") == near(std::stod(row.at("best_cost")), 0.006));
    }
  }
}

}  // namespace
}  // namespace prumo::test
