// [outputs], and NAME.beta and NAME.pf in formulas.
#include "support.hpp"

using namespace prumo::test;

namespace {

/// Beta is (d - 5) / sqrt(0.01 d^2 + 1).
const std::string linear_margin = R"([design]
d = { min = 5, max = 30 }
[random]
R = { distribution = "normal", mean = "d", cov = 0.1 }
S = { distribution = "normal", mean = 5, std = 1 }
[limit_states.g]
g = "R - S"
[optimize]
minimize = "d + 1e4 * g.pf"
)";

double linear_beta(double d) { return (d - 5) / std::sqrt(0.01 * d * d + 1); }

/// FORM finds beta = d, and is wrong by over 1: Pf is the tail of chi-squared with 6 degrees.
std::string sphere_study() {
  std::string text = "[design]\nd = { min = 2, max = 8 }\n[random]\n";
  for (const char name : std::string("abcefh"))
    text += name + std::string(" = { distribution = \"normal\", mean = 0, std = 1 }\n");
  return text + "[limit_states.g]\ng = \"d - sqrt(a^2 + b^2 + c^2 + e^2 + f^2 + h^2)\"\n" +
         "[optimize]\nminimize = \"d + 1e4 * g.pf\"\n";
}

double sphere_pf(double d) {
  const double s = d * d / 2;
  return std::exp(-s) * (1 + s + s * s / 2);
}

double design_of(const Json& result, const char* name = "d") {
  REQUIRE(result["status"].text() == "ok");
  return result["design"][name]["value"].number();
}

const std::string plates = R"([parameters]
L = "4 m"
h = "40 cm"
[outputs]
slenderness = { value = "h / L", unit = "%" }
twice = "2 * depth"
depth = "h - 4 cm"
L = "L"
time = "1 / slenderness"
)";

}  // namespace

TEST_CASE("outputs keep their units, may use each other, and reach the table of a matrix") {
  const Json outputs = run_study(plates).json()["outputs"];
  CHECK(outputs["slenderness"]["value"].number() == near(10, 1e-12));
  CHECK(outputs["twice"]["value"].number() == near(72, 1e-12));
  CHECK(outputs["twice"]["unit"].text() == "cm");
  CHECK(outputs["L"]["value"].number() == 4);

  const Folder folder;
  const std::string matrix =
      "[matrix]\n\"parameters.L\" = [\"4 m\", \"5 m\"]\n"
      "\"parameters.h\" = { from = \"10 cm\", to = \"70 cm\", step = \"2 cm\" }\n";
  const Run run =
      run_prumo({"run", folder.write("s.toml", plates + matrix), "--out", folder.path("out")});
  CHECK_MESSAGE(contains(run.out, "mean slenderness (%)"), run.out);
  const auto rows = read_rows(folder.path("out/results.csv"));
  CHECK(rows.at(0).at("slenderness (%)") == "2.5");
  CHECK(rows.at(0).at("outputs.time") == "40");
  CHECK(
      contains(read_file(folder.path("out/figures/effect-slenderness-L.svg")), "mean slenderness"));
  const Json anova = run_prumo({"analyze", folder.path("out/results.csv"), "--response",
                                "slenderness", "--factors", "parameters.L", "--json"})
                         .json();
  CHECK(anova["mean"].number() == near((10 + 8) / 2.0, 1e-9));
}

TEST_CASE("bad outputs and misplaced ratings are refused by key") {
  check_refusal(run_study(plates, {"outputs.h=2 * L"}), "outputs.h", "another meaning");
  check_refusal(run_study(plates, {"outputs.slenderness.unit=kN"}), "slenderness.unit",
                "no unit of");
  check_refusal(run_study(plates, {"outputs.depth=twice"}), "outputs.", "circular");
  check_refusal(run_study(linear_margin, {"limit_states.g.g=R - S - g.beta"}), "limit_states.g",
                "beta");
  check_refusal(run_study(linear_margin, {"random.S.mean=g.beta"}), "random.S.mean", "beta");
  check_refusal(run_study(linear_margin, {"optimize.minimize=h.pf"}), "optimize.minimize", "g.pf");
  check_refusal(run_file("examples/rc-beam/optimize.toml", {"model.span=bending.beta * (1 m)"}),
                "model.span", "beta");
}

TEST_CASE("the least expected costs are those of the closed form") {
  const Json cases = run_file(example("least-expected-cost")).json()["cases"];
  const double expected[][2] = {{2.46139, 1.272112}, {3.03140, 1.329992}, {3.64790, 1.393044}};
  for (size_t i = 0; i < 3; ++i) {
    CHECK(design_of(cases[i], "p") == within(expected[i][0], 1e-3));
    CHECK(cases[i]["objective"]["value"].number() == near(expected[i][1], 1e-5));
    CHECK(cases[i]["reliability"]["collapse"]["second_opinion"].text() == "agrees");
  }
}

TEST_CASE("a beta serves in a constraint, and as the objective within a budget") {
  const double d = root_of([](double x) { return linear_beta(x) - 3; }, 5, 30);
  for (const char* bound : {"g.beta >= 3", "g.pf <= 0.0013499", "g.beta == 3"}) {
    const Arguments settings{"optimize.minimize=d", std::string("optimize.constraints=") + bound};
    CHECK(design_of(run_study(linear_margin, settings).json()) == within(d, 1e-4));
  }
  const Json best = run_study(replaced(linear_margin, "minimize = \"d + 1e4 * g.pf\"",
                                       "maximize = \"g.beta\"\nconstraints = \"d <= 12\""))
                        .json();
  CHECK(best["objective"]["value"].number() == near(linear_beta(12), 1e-4));
  const Json fixed =
      run_study(linear_margin, {"design.d=8", "optimize.constraints=g.beta >= 3"}).json();
  CHECK(fixed["status"].text() == "infeasible");
}

TEST_CASE("a design point gives partial factors, in the JSON and the table") {
  // Sørensen's problem, recalculated: z and the factors of R, G and Q.
  const double expected[][5] = {{0.2, 11.2555, 1.1026, 1.0390, 1.2777},
                                {0.4, 15.5814, 1.0166, 1.0198, 1.6070}};
  for (const auto& [V, z, R, G, Q] : expected) {
    const Folder folder;
    const Json result =
        run_file(example("design-values"), {"parameters.V=" + exact(V), "optimize.use=sqp"},
                 {"--out", folder.path()})
            .json();
    CHECK(design_of(result, "z") == near(z, 1e-3));
    const Json factors = result["reliability"]["member"]["partial_factors"];
    CHECK(factors["R"].number() == near(R, 3e-4));
    CHECK(factors["G"].number() == near(G, 3e-4));
    const auto row = read_rows(folder.path("results.csv")).at(0);
    CHECK(std::stod(row.at("partial_factors.member.Q")) == near(Q, 3e-4));
    CHECK(std::stod(row.at("design_point.member.G")) == near(2 * G, 6e-4));
    double shares = 0;
    for (const std::string name : {"R", "G", "Q"})
      shares += std::stod(row.at("importance.member." + name));
    CHECK(shares == near(1, 1e-9));
  }
  // A load that points down is a load all the same: its design value is -5 - 3 / sqrt(2).
  const Json down = run_study(linear_margin, {"design.d=10", "random.R.mean=5 + 3 * sqrt(2)",
                                              "random.R.cov=1 / (5 + 3 * sqrt(2))",
                                              "random.S.mean=-5", "limit_states.g.g=R + S"})
                        .json();
  CHECK(down["reliability"]["g"]["partial_factors"]["S"].number() ==
        near(1 + 0.6 / std::sqrt(2), 1e-4));
}

TEST_SUITE("slow") {
  TEST_CASE("the 756 beams report their slenderness and their steel ratio") {
    const Json cases = run_file("examples/rc-beam/756-cases.toml",
                                {"parameters.L=4 m", "parameters.r=0.6", "parameters.w=30 kN/m"})
                           .json()["cases"];
    REQUIRE(cases.size() == 3);
    for (const Json& beam : cases.items()) {
      const double h = design_of(beam, "h");
      const double bars = design_of(beam, "nt") * M_PI * std::pow(design_of(beam, "phi_t") / 20, 2);
      CHECK(beam["outputs"]["slenderness"]["value"].number() == within(100 * h / 400, 1e-12));
      CHECK(beam["outputs"]["steel_ratio"]["value"].number() ==
            within(100 * bars / (design_of(beam, "b") * h), 1e-12));
    }
  }

  TEST_CASE("a design is not left where a wrong first-order beta put it") {
    const auto total = [](double d) { return d + 1e4 * sphere_pf(d); };
    const double best = root_of([&](double d) { return total(d + 1e-6) - total(d); }, 4, 8);
    const Json cheapest = run_study(sphere_study()).json();
    CHECK(total(design_of(cheapest)) == within(total(best), 0.005));
    CHECK(cheapest["objective"]["value"].number() == within(total(design_of(cheapest)), 0.005));

    const Json bounded =
        run_study(sphere_study(), {"optimize.minimize=d", "optimize.constraints=g.beta >= 3"})
            .json();
    CHECK(sphere_pf(design_of(bounded)) == within(tail(3), 0.17));
    const Json fixed =
        run_study(sphere_study(), {"design.d=3.5", "optimize.constraints=g.beta >= 3"}).json();
    CHECK(fixed["status"].text() == "infeasible");
  }

  TEST_CASE("both sides of a margin count in its expected cost") {
    // d + 2e4 Phi(-d) is least where 2e4 phi(d) = 1. One side alone would give 4.072.
    const Json result = run_study(sphere_study(), {"limit_states.g.g=d - abs(a)"}).json();
    CHECK(design_of(result) == near(std::sqrt(2 * std::log(2e4 / std::sqrt(2 * M_PI))), 0.04));
  }

  TEST_CASE("a constraint on a beam's beta gives the design that a target does") {
    const auto cost = [](const std::string& setting) {
      const Json result =
          run_file("examples/rc-beam/target-beta.toml", {"matrix={}", setting}).json();
      CHECK(result["optimization"]["proven"].flag());
      return result["objective"]["value"].number();
    };
    CHECK(cost(R"(optimize.constraints=["nt >= nc", "phi_t >= phi_c", "bending.beta >= 3.8"])") ==
          cost("limit_states.bending.target_beta=3.8"));
  }
}
