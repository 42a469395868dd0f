// The definitions are pymoo's. Hypervolumes are of the whole fronts, by quadrature.
#include <algorithm>
#include <set>

#include "support.hpp"

using namespace prumo::test;

namespace {

using Values = std::vector<double>;

std::vector<Values> front_of(const Json& result) {
  REQUIRE(result["status"].text() == "ok");
  std::vector<Values> front;
  for (const Json& point : result["analysis"]["front"].items()) {
    Values& values = front.emplace_back();
    for (const Json& value : point["objectives"].items()) values.push_back(value.number());
  }
  return front;
}

/// Of points in the order of their first objective.
void check_hypervolume(const std::vector<Values>& front, double right, double top, double whole) {
  double area = 0;
  for (const Values& point : front) {
    CHECK(point[1] < top);
    area += (right - point[0]) * (top - point[1]);
    top = point[1];
  }
  CHECK(area / whole >= 0.98);
  CHECK(area / whole <= 1.0001);
}

std::string zdt(const std::string& h) {
  std::string variables;
  std::string sum = "0";
  for (int i = 1; i <= 30; ++i) {
    variables += "x" + std::to_string(i) + " = { min = 0, max = 1 }\n";
    if (i > 1) sum += " + x" + std::to_string(i);
  }
  return "[design]\n" + variables + "[parameters]\nG = \"1 + 9 * (" + sum +
         ") / 29\"\ns = \"x1 / G\"\n" +
         "[analysis]\nuse = \"pareto\"\npareto.minimize = [\"x1\", \"G * (" + h + ")\"]\n";
}

const std::string two_bars = R"study([parameters]
a = "sqrt(16 + y^2)"
b = "sqrt(1 + y^2)"
stress = "max(20 * a / (y * A1), 80 * b / (y * A2))"
[design]
A1 = { min = 1e-6, max = 0.01 }
A2 = { min = 1e-6, max = 0.01 }
y = { min = 1, max = 3 }
[optimize]
constraints = ["stress <= 1e5"]
[analysis]
use = "pareto"
pareto.minimize = ["a * A1 + b * A2", "stress"]
)study";

const std::string planks = R"study([design]
b = { min = "5 cm", max = "11 cm", step = "1 cm" }
h = { min = "10 cm", max = "22 cm", step = "2 cm" }
[optimize]
use = "exact"
constraints = "h <= 3 * b"
[analysis]
use = "pareto"
pareto.minimize = ["b * h", "-b * h^2", "h"]
)study";

}  // namespace

TEST_CASE("on a grid the front is the one that enumeration gives" * doctest::test_suite("slow")) {
  for (const size_t count : {2, 3}) {
    std::set<Values> all;
    for (int b = 5; b <= 11; ++b) {
      for (int h = 10; h <= std::min(22, 3 * b); h += 2)
        all.insert({1.0 * b * h, -1.0 * b * h * h, count == 3 ? h : 0.0});
    }
    std::set<Values> expected;
    for (const Values& p : all) {
      const auto beats = [&](const Values& q) {
        return q != p && q[0] <= p[0] && q[1] <= p[1] && q[2] <= p[2];
      };
      if (std::ranges::none_of(all, beats)) expected.insert(p);
    }
    const Json result = run_study(count == 3 ? planks : replaced(planks, ", \"h\"]", "]")).json();
    std::set<Values> found;
    for (const Json& point : result["analysis"]["front"].items()) {
      const double b = point["design"]["b"]["value"].number();
      const double h = point["design"]["h"]["value"].number();
      found.insert({b * h, -b * h * h, count == 3 ? h : 0});
      CHECK(point["proven"].flag());
    }
    CHECK(found.size() == expected.size());
    CHECK(found == expected);
  }
}

TEST_CASE("a front has as many points as were asked for, and a figure for each pair") {
  const Folder folder;
  CHECK(front_of(run_study(planks, {"analysis.pareto.points=5"}, {"--out", folder.path()}).json())
            .size() == 5);
  CHECK(read_rows(folder.path("tables/front.csv")).size() == 5);
  CHECK(contains(read_file(folder.path("figures/front-1-2.svg")), "coloured by h (cm)"));
}

TEST_CASE("pareto refuses what is no trade-off, and says when nothing is feasible") {
  check_refusal(run_study(planks, {R"(analysis.pareto.minimize=["b"])"}), "pareto.minimize",
                "two or three");
  check_refusal(run_study(planks, {R"(analysis.pareto.minimize=["b", "hh"])"}), "minimize[2]",
                "unknown name");
  check_refusal(run_study(planks, {"design.b=5 cm", "design.h=10 cm"}), "pareto.minimize",
                "free variable");
  const Json none = run_study(planks, {"optimize.constraints=h >= 9 * b"}).json();
  CHECK(none["status"].text() == "infeasible");
  CHECK(none["analysis"]["front"].size() == 0);
  CHECK(front_of(run_study(planks, {R"(analysis.pareto.minimize=["b", "b * h"])"}).json()).size() ==
        1);
}

TEST_SUITE("slow") {
  TEST_CASE("five fronts reach 98 % of their hypervolumes") {
    check_hypervolume(front_of(run_study(zdt("1 - sqrt(s)")).json()), 1.1, 1.1, 0.876667);
    check_hypervolume(front_of(run_study(zdt("1 - s^2")).json()), 1.1, 1.1, 0.543333);
    check_hypervolume(front_of(run_study(zdt("1 - sqrt(s) - s * sin(10 * pi * x1)")).json()), 1.1,
                      1.1, 1.331763);
    check_hypervolume(front_of(run_study(two_bars).json()), 0.06, 1.1e5, 5064.27);
    check_hypervolume(front_of(run_file(example("welded-beam")).json()), 40, 0.02, 0.70118);
  }

  TEST_CASE("three objectives spread over an octant of a sphere") {
    const auto front = front_of(run_study(R"study([design]
a = { min = 0, max = "pi / 2" }
b = { min = 0, max = "pi / 2" }
r = { min = 1, max = 2 }
[analysis]
use = "pareto"
pareto.minimize = ["r * cos(a) * cos(b)", "r * cos(a) * sin(b)", "r * sin(a)"]
)study")
                                    .json());
    for (const Values& p : front) CHECK(std::hypot(p[0], p[1], p[2]) == near(1, 1e-3));
    for (const double a : {0.0, 0.4, 0.8, 1.2, 1.57}) {
      for (const double b : {0.0, 0.4, 0.8, 1.2, 1.57}) {
        CHECK(std::ranges::any_of(front, [&](const Values& p) {
          return std::hypot(p[0] - std::cos(a) * std::cos(b), p[1] - std::cos(a) * std::sin(b),
                            p[2] - std::sin(a)) < 0.3;
        }));
      }
    }
  }

  TEST_CASE("each point of the beam's front is what a run of that design alone gives") {
    const Json result =
        run_file(example("beam-front"), {"analysis.pareto.points=6"}, {"--threads", "1"}).json();
    CHECK(front_of(result).size() == 6);
    CHECK(result["unchecked"].size() > 0);
    const std::string text = read_file(source_path(example("beam-front")));
    for (const Json& point : result["analysis"]["front"].items()) {
      Arguments fixed;
      for (const std::string& name : point["design"].keys()) {
        const Json value = point["design"][name];
        fixed.push_back("design." + name + "=" + exact(value["value"].number()) + " " +
                        value["unit"].text());
      }
      const Json alone = run_study(text.substr(0, text.find("[analysis]")), fixed).json();
      CHECK(alone["status"].text() == "ok");
      CHECK(alone["outputs"]["cost"]["value"].number() ==
            within(point["objectives"][0].number(), 1e-9));
      CHECK(alone["outputs"]["carbon"]["value"].number() ==
            within(point["objectives"][1].number(), 1e-9));
      CHECK(alone["reliability"]["bending"]["beta"].number() ==
            near(-point["objectives"][2].number(), 0.1));
    }
    CHECK(run_file(example("beam-front"), {"analysis.pareto.points=6"}, {"--threads", "3"})
              .json()
              .dump_without_timing() == result.dump_without_timing());
  }
}
