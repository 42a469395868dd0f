#include <numbers>

#include "tests/concrete/checks.hpp"
#include "tests/steel/rig.hpp"

namespace prumo::test {
namespace {

const Arguments steel_codes{"aisc360", "en1993", "nbr8800"};
const std::string ipe300 = profile("IPE300");

TEST_CASE("a beam is unbraced unless the study says otherwise") {
  const Arguments sagging{"L=8 m", "w=5 kN/m"}, lifted{"L=8 m", "w=-5 kN/m"};
  const double plastic = 628.4 * 0.344738;
  for (const auto& [code, factor] :
       {std::pair{"aisc360", 0.9}, {"en1993", 1.0}, {"nbr8800", 1 / 1.1}}) {
    const Tried bare(code, ipe300, sagging);
    CHECK(bare.capacity("bending") < 0.3 * plastic);
    CHECK(bare.lists("load_height"));
    CHECK(bare.lists("connections"));
    const std::string floored = ipe300 + ", top_flange_braced = true";
    CHECK(Tried(code, floored, sagging).capacity("bending") == within(factor * plastic, 1e-4));
    CHECK(Tried(code, floored, lifted).capacity("bending") ==
          within(bare.capacity("bending"), 1e-9));
  }
}

TEST_SUITE("slow") {
  TEST_CASE("braces at unknown places, and cantilevers, get no moment gradient") {
    const Arguments beam{"L=8 m", "w=5 kN/m"};
    CHECK(Tried("aisc360", ipe300 + ", unbraced_length = '4 m'", beam).term("bending", "Cb") ==
          within(12.5 / (2.5 + 3 * 0.4375 + 4 * 0.75 + 3 * 0.9375), 1e-6));
    CHECK(Tried("aisc360", ipe300 + ", unbraced_length = '5 m'", beam).term("bending", "Cb") == 1);
    const Tried arm("aisc360", ipe300, {"w=5 kN/m", "model.supports=[[1, 'fixed']]"});
    CHECK(arm.term("bending", "Cb") == 1);
    CHECK(arm.term("bending", "Lb") == near(4, 1e-9));
    CHECK(arm.term("buckling", "Lcy") == near(8, 1e-9));
  }

  TEST_CASE("a load on the top flange lowers the critical moment") {
    // C1 = 1.127 and C2 = 0.454, from NCCI SN003.
    const double lateral = std::pow(std::numbers::pi / 6, 2) * 210e6 * 603.8e-8,
                 height = 0.454 * 0.15;
    const double root =
        std::sqrt(125.9e-9 / 603.8e-8 + 81e6 * 20.12e-8 / lateral + height * height);
    const Tried top("en1993", ipe300, {"L=6 m", "w=5 kN/m", "code.en1993.load_height=top"});
    CHECK(top.term("bending", "Mcr") == within(1.127 * lateral * (root - height), 0.01));
    CHECK(!top.lists("load_height"));
  }

  TEST_CASE("high shear lowers the moment under en1993") {
    // The web of 278.6 x 7.1 mm takes 3/4 of Vpl at the ends, where the moment is.
    const double shear = 0.75 * 2568 * 0.235 / std::sqrt(3);
    const Tried link("en1993", ipe300 + ", unbraced_length = 0",
                     {"fy=235 MPa", "L=1 m", "M1=" + exact(shear / 2) + " kN*m", "M2=-M1"});
    CHECK(link.capacity("bending") ==
          within((628.4e3 - 0.25 * 278.6 * 278.6 * 7.1 / 4) * 235e-6, 1e-3));
  }

  TEST_CASE("a section of class 3 adds its elastic stresses") {
    const Tried wide("en1993", profile("HEA300") + ", unbraced_length = 0",
                     {"fy=355 MPa", "N=-400 kN", "M1=200 kN*m", "Mz=30 kN*m"});
    CHECK(wide.term("bending", "class") == 3);
    CHECK(wide.demand("interaction") ==
          within((4000 / 112.5 + 200e3 / 1260 + 30e3 / 420.6) / 355, 1e-3));
  }

  TEST_CASE("a section outside the clauses is never passed, and a search avoids it") {
    const std::string girder =
        "shape = 'welded-i', height = '1 m', width = '300 mm', flange = '20 mm', unbraced_length = "
        "0, web = ";
    for (const std::string& code : steel_codes) {
      CAPTURE(code);
      const Tried fixed(code, girder + "'5 mm'", {"w=1 kN/m"});
      CHECK(fixed.run.status == 1);
      CHECK(warns(fixed.result, code == "en1993" ? "section 's' is of class 4"
                                                 : "section 's' has a slender web"));
      const Tried free(code, girder + "'t'",
                       {"w=1 kN/m", "design.t={min = '4 mm', max = '20 mm', step = '1 mm'}",
                        "optimize.minimize=mass"});
      // 960 mm over 124 epsilon, or over 5.70 sqrt(E / fy).
      CHECK(free.result["design"]["t"]["value"].number() == near(code == "en1993" ? 10 : 7, 1e-9));
      CHECK(free.run.status == 0);
    }
    const Tried strut("en1993", profile("IPE600"), {"fy=355 MPa", "N=1000 kN"});
    CHECK(warns(strut.result, "class 4"));
    CHECK(Tried("en1993", profile("IPE600"), {"fy=355 MPa", "N=100 kN", "w=50 kN/m"}).run.status ==
          0);
  }

  TEST_CASE("a brace from a catalogue has the strength of the same column") {
    const std::string truss = R"(
[model]
use = "truss"
self_weight = false
nodes = [[1, "0 m", "0 m"], [2, "0 m", "24 ft"]]
members = [[1, 1, 2]]
supports = [[1, "pin"], [2, "x"]]
loads = [{ case = "dead", node = 2, fy = "-100 kN" }]
sections.s = { profile = "HSS12x8x3/16", yield_strength = "50 ksi" }
[code]
use = "aisc360"
)";
    const Json result = run_study(truss).json();
    CHECK(result["checks"].find("name", "buckling")["capacity"].number() ==
          within(671.682, 0.005));  // S04
  }

  TEST_CASE("a box given by its nominal wall is the catalogue's") {
    const Tried listed("aisc360", profile("HSS10x6x1/4"));
    const Tried given("aisc360",
                      "shape = 'box', height = '10 in', width = '6 in', wall = '0.25 in'");
    for (const char* check : {"bending", "lateral_bending", "shear", "buckling"})
      CHECK(given.capacity(check) == within(listed.capacity(check), 0.01));
  }

  TEST_CASE("a twisted member is checked for uniform torsion, and says what is left") {
    const Arguments twisted{"model.supports=[[1, 'fixed']]",
                            "model.loads=[{case = 'dead', node = 2, mx = '20 kN*m'}]"};
    const Tried tube("aisc360", profile("HSS6x4x1/4"), twisted);
    // The Manual's torsional constant C is 10.1 in^3.
    CHECK(tube.capacity("torsion") == within(0.9 * 0.6 * 50 * 10.1 * 0.112985, 0.005));
    CHECK(tube.lists("combined_torsion"));
    CHECK(Tried("aisc360", ipe300, twisted).run.status == 1);
    CHECK(!Tried("aisc360", ipe300, {"w=5 kN/m"}).lists("combined_torsion"));
  }

  TEST_CASE("each check is a limit state, without partial factors") {
    // A short, braced, compact member: each resistance is its plastic one, in proportion to fy.
    // With lognormal fy and load, beta has a closed form.
    const std::string study = replaced(rig, "fy = \"50 ksi\"\n", "") + R"(
[random]
fy = { distribution = "lognormal", nominal = "300 MPa", mean = "300 MPa", cov = 0.1 }
k = { distribution = "lognormal", mean = 1, cov = 0.1 }
[reliability]
verify = false
)";
    const std::string section =
        profile("HEB200") + ", unbraced_length = 0, tensile_strength = 'fy'";
    const Arguments unfactored{
        "code.aisc360={phi_yield = 1, phi_buckling = 1, phi_rupture = 1, phi_bending = 1, "
        "phi_shear = 1}",
        "code.en1993.gamma_m2=1", "code.nbr8800={gamma_a1 = 1, gamma_a2 = 1}"};
    for (const std::string& code : steel_codes) {
      for (const auto& [check, load] :
           std::vector<std::pair<std::string, std::string>>{{"bending", "M1=k * 120 kN*m"},
                                                            {"lateral_bending", "Mz=k * 60 kN*m"},
                                                            {"shear", "w=k * 4000 kN/m"},
                                                            {"lateral_shear", "wy=k * 12000 kN/m"},
                                                            {"torsion", "T=k * 4 kN*m"},
                                                            {"deflection", "w=k * 2.5e6 kN/m"},
                                                            {"yield", "N=-k * 1500 kN"},
                                                            {"rupture", "N=-k * 1500 kN"},
                                                            {"buckling", "N=k * 1500 kN"},
                                                            {"interaction", "M1=k * 120 kN*m"}}) {
        const std::string name = code + " " + check;
        CAPTURE(name);
        Arguments settings = Tried::with(code, section, {"L=0.1 m", load});
        settings.push_back("limit_states.g.check=" + check);
        const double beta = run_study(study, settings).json()["reliability"]["g"]["beta"].number();
        settings.pop_back();
        settings.insert(settings.end(), unfactored.begin(), unfactored.end());
        const double used =
            run_study(study, settings).json()["checks"].find("name", check)["utilisation"].number();
        const double spread = std::sqrt(std::log(1.01));
        // Deflection alone does not depend on the strength.
        CHECK(beta == near(check == "deflection" ? spread / 2 - std::log(used) / spread
                                                 : -std::log(used) / spread / std::sqrt(2),
                           0.005));
      }
    }
  }
}

}  // namespace
}  // namespace prumo::test
