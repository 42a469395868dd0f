#include <prumo/normal.hpp>

#include "studies.hpp"

using namespace prumo::test;
using prumo::normal_cdf;

namespace {

const Arguments searches{"form", "ihlrf", "hlrf"};

void check_beta(const std::string& study, double beta, double tolerance,
                const Arguments& methods = searches) {
  for (const std::string& method : methods) {
    CAPTURE(method);
    const Rated rated = rate(study, method);
    CHECK(rated.status == 0);
    CHECK(rated["beta"] == near(beta, tolerance));
  }
}

Json size(const std::string& example, const Arguments& settings) {
  const Run run =
      run_file("examples/reliability/size-for-" + example + ".toml", settings, {"--threads", "1"});
  return run.json();
}

}  // namespace

TEST_CASE("beta keeps its sign when the mean fails") {
  const std::string study = study_of(normal("R", 100, 10) + normal("S", 120, 10), "R - S");
  check_beta(study, -1.414214, 1e-6, {"form", "ihlrf", "hlrf", "sorm", "fosm"});
  CHECK(rate(study, "form")["pf"] == near(0.921350, 1e-6));
}

TEST_CASE("a limit state with no gradient at the mean has a beta") {
  check_beta(study_of(standard_normals(2), "3 - u1 * u2"), 2.449490, 1e-5);
}

TEST_CASE("a saddle is left, and both design points are reported") {
  const std::string study = study_of(standard_normals(2), "3 - u1 - 0.25 * u2^2");
  check_beta(study, 2.828427, 1e-5);
  const Rated form = rate(study, "form");
  CHECK(form.warns("two design points"));
  CHECK(form.figure("design_points") == 2);

  // The curvature at (2, 2) is -1 / (4 sqrt 2), so that 1 + beta k = 1 / 2.
  const Rated sorm = rate(study, "sorm");
  CHECK(sorm.figure("pf_breitung") == within(2 * std::sqrt(2) * normal_cdf(-std::sqrt(8)), 0.02));
  CHECK(sorm["pf"] == within(6.671e-3, 0.15));
}

TEST_CASE("a limit state that cannot fail has no design point") {
  for (const char* method : {"form", "ihlrf", "hlrf", "sorm"}) {
    const Rated rated = rate(never_failing_study(), method);
    CHECK(rated.entry()["beta"].is_null());
    CHECK_FALSE(rated.converged());
    CHECK(rated.warns("no design point"));
  }
}

TEST_CASE("unused variables change nothing and have no importance") {
  const std::string study = study_of(standard_normals(8), "5 - u1 - u2");
  check_beta(study, 3.535534, 1e-6);
  const Rated rated = rate(study, "form");
  CHECK(rated.silent());
  CHECK(rated.entry()["importance"]["u1"].number() == near(0.5, 1e-6));
  CHECK(rated.entry()["importance"]["u8"].number() == 0);
}

TEST_CASE("beta does not depend on the unit") {
  for (const double unit : {1.0, 1e-9, 1e-22}) {
    check_beta(study_of(normal("E", 2e11 * unit, 2e10 * unit), "E - " + exact(1.4e11 * unit)), 3,
               1e-6);
  }
}

TEST_CASE(
    "a search backs out of where g is undefined, and says so if that is nearer than failure") {
  check_beta(study_of(normal("X", 2, 1), "sqrt(X) - sqrt(0.5)"), 1.5, 1e-6);
  const Rated rated = rate(study_of(standard_normals(2), "4 - u1 + 0.01 * sqrt(2 + u2)"), "form");
  CHECK_FALSE(rated.converged());
  CHECK(rated.warns("cannot be evaluated"));
  CHECK(rate(study_of(standard_normals(1), "sqrt(u1 - 1)"), "form").warns("median"));
}

TEST_CASE("the far tail of a Gumbel variable") {
  const std::string load = variable("S", "gumbel", 100, 20);
  check_beta(study_of(load, "200 - S"), 3.114702, 1e-6);
  check_beta(study_of(load, "800 - S"), 9.19966, 1e-5);
  CHECK(rate(study_of(load, "800 - S"), "form")["pf"] == within(1.79543e-20, 1e-4));
}

TEST_CASE("plain HLRF says that it cycles on a cubic, which the other searches solve") {
  const std::string study =
      study_of(normal("x1", 10, 5) + normal("x2", 9.9, 5), "x1^3 + x2^3 - 18");
  check_beta(study, 2.2260, 1e-4, {"form", "ihlrf"});
  const Rated plain = rate(study, "hlrf");
  CHECK(plain.status == 1);
  CHECK(plain.result["status"].text() == "not_converged");
  CHECK(plain.entry()["beta"].is_null());
  CHECK(plain.warns("not converged"));
}

TEST_CASE("Ghali and Neville's lognormal beam") {
  for (const std::string& method : searches) {
    const Json result = run_file("examples/reliability/steel-beam.toml", use(method)).json();
    CHECK(result["reliability"]["bending"]["beta"].number() == near(3.2052, 1e-4));
  }
}

TEST_CASE("correlated normal loads") {
  const std::string study = study_of(normal("V", 6000, 1000) + normal("q", 360, 36) +
                                         normal("P1", 400, 60) + normal("P2", 300, 45),
                                     "V - 10 * q - P1 - 2 / 3 * P2");
  const auto correlated = [&](double rho) {
    return "correlation = [[\"P1\", \"P2\", " + exact(rho) + "]]\n" + study;
  };
  check_beta(correlated(2500.0 / (60 * 45)), 1.6878, 1e-4, {"form", "ihlrf", "hlrf", "fosm"});
  check_beta(correlated(0.056), 1.6901, 1e-4, {"form"});
}

TEST_CASE("Scherer's (2018) beams, in kN and cm") {
  struct Beam {
    double fck, h, w, steel, beta;
  };
  for (const Beam& beam : {Beam{25, 40, 15, 4.62, 4.058}, Beam{25, 60, 25, 4.78, 3.990},
                           Beam{35, 40, 15, 4.48, 4.003}, Beam{45, 60, 25, 4.65, 3.949}}) {
    const double dead = 1.05 * beam.w * 2 / 3;
    const double live = beam.w / 3 / (1 + 0.35 * 0.25);
    const double fc = beam.fck / 10 / (1 - 1.645 * 0.10);
    const double fy = 50 / (1 - 1.645 * 0.05);
    const std::string study =
        "[parameters]\nAs = " + exact(beam.steel) + "\nd = " + exact(beam.h - 4) + "\n" +
        study_of(variable("theta_r", "lognormal", 1, 0.05) +
                     variable("theta_s", "lognormal", 1, 0.05) + normal("dead", dead, 0.1 * dead) +
                     variable("live", "gumbel", live, 0.25 * live) + normal("fc", fc, 0.1 * fc) +
                     normal("fy", fy, 0.05 * fy),
                 "theta_r * As * fy * (d - 0.4 * As * fy / (0.68 * fc * 20))"
                 " - theta_s * (dead + live) / 100 * 500^2 / 8");
    check_beta(study, beam.beta, 0.002);
  }
}

TEST_CASE("FORM warns where its Pf is far off") {
  const Rated corner =
      rate(study_of(standard_normals(2), "max(3 - u1, 4 - u2)"), "form", {"pieces=false"});
  CHECK(corner["beta"] == near(5, 1e-4));
  CHECK(corner.warns("use = \\\"importance\\\""));
  CHECK(rate(study_of(standard_normals(2), "3 - u1 + u2^2"), "form").warns("much too high"));
  CHECK(rate(study_of(standard_normals(2), "3 - u1 - 0.15 * u2^2"), "form").warns("much too low"));
}

TEST_CASE("a nearer design point is found behind a branch that looks safer at the mean") {
  check_beta(study_of(standard_normals(2), "min(4 - u1, 100 * (2.5 + u2))"), 2.5, 1e-6, {"form"});
}

TEST_CASE("SORM's three formulas on a parabola of curvature 0.4") {
  const std::string study = study_of(standard_normals(2), "2.5 - u1 + 0.2 * u2^2");
  const double form = normal_cdf(-2.5);
  const Rated rated = rate(study, "sorm");
  CHECK(rated.figure("pf_breitung") == within(form / std::sqrt(2), 1e-4));
  CHECK(rated.figure("pf_hohenbichler") ==
        within(form / std::sqrt(1 + 0.4 * prumo::normal_pdf(2.5) / form), 1e-4));
  CHECK(rated["pf"] == within(4.20731e-3, 0.005));  // the exact value, of otbenchmark's RP22
  CHECK(rate(study, "sorm", {"formula=breitung"})["pf"] == within(form / std::sqrt(2), 1e-4));

  const Rated failed = rate(study_of(standard_normals(2), "u1 - 2.5 - 0.2 * u2^2"), "sorm");
  CHECK(1 - failed["pf"] == within(4.20731e-3, 0.005));
}

TEST_CASE("SORM refuses to vouch for a sphere") {
  const Rated rated = rate(study_of(standard_normals(3), "16 - u1^2 - u2^2 - u3^2"), "sorm");
  CHECK_FALSE(rated.converged());
  CHECK(rated.warns("cannot be trusted"));
}

TEST_CASE("FOSM uses two moments, and says when that is not enough") {
  const Rated rated = rate(
      study_of(variable("R", "lognormal", 200, 30) + variable("S", "gumbel", 100, 40), "R - S"),
      "fosm");
  CHECK(rated["beta"] == near(2, 1e-9));
  CHECK(rated.figure("std") == near(50, 1e-7));
  CHECK(rate(study_of(variable("S", "gumbel", 100, 20), "200 - S"), "fosm").warns("too high"));
  CHECK_FALSE(rate(study_of(standard_normals(2), "3 - u1 * u2"), "fosm").converged());
}

TEST_CASE("the 20 x 40 cm section of the sizing examples has its published betas") {
  const auto beta = [](const std::string& name) {
    return size(name, {"design.h=40 cm"})["reliability"][name]["beta"].number();
  };
  CHECK(beta("bending") == near(5.5837, 5e-5));
  CHECK(beta("shear") == near(3.4884, 5e-5));
  // By SciPy's SLSQP on the same g. The source's -2.690 is not the least distance.
  CHECK(beta("both") == near(-2.68306, 5e-5));
}

TEST_CASE("the sizing examples reach their depths" * doctest::test_suite("slow")) {
  struct Sizing {
    const char* name;
    const char* setting;
    double depth;
  };
  for (const Sizing& sizing :
       {Sizing{"bending", "fck=25", 33.382}, Sizing{"bending", "fck=20", 33.431},
        Sizing{"bending", "fck=30", 33.349}, Sizing{"bending", "fyk=400", 40.888},
        Sizing{"bending", "fyk=600", 28.391}, Sizing{"shear", "fck=25", 40.005},
        Sizing{"shear", "fck=20", 40.270}, Sizing{"shear", "fck=30", 39.751},
        Sizing{"shear", "fyk=400", 40.604}, Sizing{"shear", "fyk=600", 39.417},
        Sizing{"both", "fck=25", 45.823}}) {
    for (const std::string strategy : {"ria", "pma", "sora"}) {
      INFO(std::string(sizing.name), " ", std::string(sizing.setting), " ", strategy);
      const Json result = size(sizing.name, {"parameters." + std::string(sizing.setting) + " MPa",
                                             "optimize.strategy=" + strategy});
      CHECK(result["status"].text() == "ok");
      CHECK(result["design"]["h"]["value"].number() == near(sizing.depth, 0.002));
    }
  }
}
