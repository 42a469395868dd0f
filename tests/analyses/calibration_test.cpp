// The load factors' values are from an independent FORM calculation, which OpenTURNS confirms.
#include "support.hpp"

using namespace prumo::test;

namespace {

const std::string options = "analysis.calibration.";

Json calibrated(const Run& run) {
  REQUIRE_MESSAGE(run.status == 0, run.err);
  return run.json()["analysis"];
}

void check_betas(const Json& figures, double lowest, double highest) {
  CHECK(figures["lowest_beta"].number() == near(lowest, 1e-3));
  CHECK(figures["highest_beta"].number() == near(highest, 1e-3));
}

}  // namespace

TEST_CASE("two load factors over six load ratios") {
  const Folder folder;
  const Json answer = calibrated(run_file(example("load-factors"), {}, {"--out", folder.path()}));
  CHECK(answer["factors"]["gamma_d"].number() == near(1.1787, 3e-4));
  CHECK(answer["factors"]["gamma_l"].number() == near(1.9449, 3e-4));
  CHECK(answer["penalty"].number() == near(0.000401, 2e-6));
  check_betas(answer, 2.951, 3.027);
  check_betas(answer["start"], 2.371, 2.566);
  CHECK(answer["start"]["penalty"].number() == near(0.26830, 2e-5));
  CHECK(run_file(example("load-factors"), {"analysis={}"}).json()["cases"].size() == 6);
  CHECK(read_rows(folder.path("tables/situations.csv")).size() == 6);
  CHECK(contains(read_file(folder.path("report.html")), "Beta of each situation"));
}

TEST_CASE("a calibration's bad input is refused by key, also by validate") {
  const auto run = [](const std::string& setting) {
    return run_file(example("load-factors"), {setting});
  };
  check_refusal(run(options + "weight=w - 0.05"), "calibration.weight", "ratio = 5");
  check_refusal(run_prumo({"validate", source_path(example("load-factors")), "--set",
                           options + "weight=w - 0.05"}),
                "calibration.weight", "ratio = 5");
  check_refusal(run(options + "weight=0"), "calibration.weight", "every weight");
  check_refusal(run(options + "weight=R"), "calibration.weight", "constant parameters");
  check_refusal(run(options + "factors.gamma={ min = 1, max = 2 }"), "factors.gamma",
                "[parameters]");
  check_refusal(run(options + "factors.gamma_d.min=3"), "factors.gamma_d", "below max");
  check_refusal(run(options + "limit_state=beam"), "limit_state", "member");
  check_refusal(run("matrix." + options + "target_beta=[3, 4]"), "target_beta",
                "all the cases at once");
}

TEST_SUITE("slow") {
  TEST_CASE("a floor, the resistance factor alone, and factors that repeat each other") {
    const Json floored = calibrated(run_file(example("load-factors"), {options + "min_beta=3"}));
    CHECK(floored["factors"]["gamma_d"].number() == near(1.1740, 5e-4));
    CHECK(floored["factors"]["gamma_l"].number() == near(1.9778, 5e-4));
    check_betas(floored, 3, 3.067);
    const Json alone = calibrated(
        run_file(example("load-factors"), {options + "factors={ phi = { min = 0.5, max = 1 } }"}));
    CHECK(alone["factors"]["phi"].number() == near(0.7975, 3e-4));
    check_betas(alone, 2.785, 3.230);
    const Run all =
        run_file(example("load-factors"), {options + "factors.phi={ min = 0.5, max = 1 }"});
    CHECK(contains(all.err, "hold one of them fixed"));
    const Json three = calibrated(all)["factors"];
    CHECK(three["gamma_l"].number() / three["phi"].number() == near(1.9449 / 0.9, 2e-3));
    CHECK(run_file(example("load-factors"), {options + "min_beta=6"}).json()["status"].text() ==
          "infeasible");
  }

  TEST_CASE("with the betas of integration the factors are integration's") {
    const Json answer = calibrated(run_file(example("load-factors"), {"reliability.use=sorm"}));
    CHECK(answer["factors"]["gamma_d"].number() == near(1.2006, 0.005));
    CHECK(answer["factors"]["gamma_l"].number() == near(1.9401, 0.005));
  }

  TEST_CASE("factors are not fitted to a wrong first-order beta") {
    // FORM sees one of the two sides, and would give 2.
    const Run run = run_study(R"study([parameters]
gamma = 1.5
[random]
U = { distribution = "normal", mean = 0, std = 1 }
[limit_states.sides]
g = "gamma - abs(U)"
[analysis]
use = "calibration"
calibration = { factors.gamma = { min = 1, max = 4 }, target_beta = 2 }
)study");
    const double gamma = root_of([](double x) { return 2 * tail(x) - tail(2); }, 1, 4);
    CHECK(calibrated(run)["factors"]["gamma"].number() == near(gamma, 0.04));
    CHECK(contains(run.err, "overruled"));
  }

  TEST_CASE("the Eurocodes' 810 situations give CodeCal's factors") {
    const Json answer = calibrated(run_file(example("eurocode")));
    CHECK(answer["situations"].size() == 810);
    CHECK(answer["factors"]["gamma_g"].number() == near(1.215, 0.002));
    CHECK(answer["factors"]["gamma_q"].number() == near(1.750, 0.002));
    CHECK(answer["penalty"].number() == near(0.1366, 2e-4));
    CHECK(answer["start"]["mean_beta"].number() == near(3.741, 1e-3));
  }

  TEST_CASE("calibrated beams are those that the code gives under the factors found") {
    const Arguments few{"parameters.L=4 m", "parameters.w=40 kN/m"};
    const Json answer = calibrated(run_file(example("nbr6118"), few));
    CHECK(answer["penalty"].number() < answer["start"]["penalty"].number() / 2);
    const std::string text = read_file(source_path(example("nbr6118")));
    Arguments settings = few;
    for (const std::string& name : answer["factors"].keys())
      settings.push_back("parameters." + name + "=" + exact(answer["factors"][name].number()));
    const Json cases =
        run_study(text.substr(0, text.find("[analysis]")) + text.substr(text.find("[matrix]")),
                  settings)
            .json()["cases"];
    for (size_t i = 0; i < 4; ++i) {
      CHECK(cases[i]["design"].dump() == answer["situations"][i]["design"].dump());
      CHECK(cases[i]["reliability"]["bending"]["believed"]["beta"].number() ==
            near(answer["situations"][i]["beta"].number(), 1e-9));
    }
  }
}
