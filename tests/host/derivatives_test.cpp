// The derivatives that optimizers and reliability methods get, against central differences.
#include <prumo/internal/format.hpp>
#include <prumo/random.hpp>

#include "host/core/problem/gradients.hpp"
#include "host/core/run/design_task.hpp"
#include "tests/support/program.hpp"

using namespace prumo::test;
namespace host = prumo::host;

namespace {

/// A cross-braced girder of uneven shape, with a size and a load for each panel. Of the bits of
/// `extras`, 1 adds self-weight, 2 a spring and a settlement, 4 warmth, and 8 a depth that varies.
std::string uneven_girder(uint64_t seed, const std::string& use, size_t panels, unsigned extras,
                          const std::string& code = "allowable-stress") {
  prumo::Random random(prumo::Stream{seed, 0});
  std::string design, laws, nodes, members, loads, sections;
  for (size_t i = 0; i <= panels; ++i) {
    nodes +=
        fmt::format(R"t(["b{0}", {1}, 0], ["t{0}", {2}, "{3} * depth"], )t", i, 2 * i,
                    2. * static_cast<double>(i) + random.uniform() / 2, 1 + random.uniform() / 4);
    members += fmt::format(R"(["v{0}", "b{0}", "t{0}", "s{1}"], )", i, i % 5);
    if (i == panels) break;
    for (const char* ends : {"bb", "tt", "bt", "tb"}) {
      members += fmt::format(R"(["{0}{1}", "{2}{1}", "{3}{4}", "s{5}"], )", ends, i, ends[0],
                             ends[1], i + 1, random.below(5));
    }
    if (i >= 8) continue;
    laws += fmt::format("P{} = {{ distribution = \"gumbel\", mean = \"{} kN\", cov = 0.2 }}\n", i,
                        20 + 20 * random.uniform());
    loads += fmt::format(R"({{ case = "{}", node = "t{}", fy = "-P{} * share" }}, )",
                         i % 2 == 0 ? "dead" : "live", i + 1, i);
  }
  for (size_t s = 0; s < 5; ++s) {
    design += fmt::format("d{} = {{ min = \"50 mm\", max = \"300 mm\", start = \"{} mm\" }}\n", s,
                          100 + 60 * random.uniform());
    sections += s < 2 && use == "truss" && code == "allowable-stress"
                    ? fmt::format("sections.s{0} = {{ area = \"d{0}^2 / 10\" }}\n", s)
                    : fmt::format(
                          "sections.s{0} = {{ shape = \"tube\", diameter = \"d{0}\", wall = \"d{0} "
                          "/ 25\" }}\n",
                          s);
  }
  if ((extras & 2) != 0) loads += R"({ case = "dead", node = "b0", uy = "-5 mm * share" }, )";
  if ((extras & 4) != 0)
    loads += R"({ case = "live", member = "bb1", temperature = "30 * share" }, )";
  return fmt::format(
      R"toml([design]
share = {{ min = 0.5, max = 2, start = 1.1 }}
depth = {{ {} }}
{}[random]
E = {{ distribution = "lognormal", mean = "200 GPa", cov = 0.05 }}
fy = {{ distribution = "lognormal", mean = "300 MPa", cov = 0.07 }}
{}[model]
use = "{}"
self_weight = {}
actions = false
units = {{ length = "m" }}
nodes = [{}]
members = [{}]
supports = [["b0", "pin"], ["b{}", "roller"], {}]
loads = [{}]
displacement_limits = [{{ node = "b2", limit = "20 mm * share" }}]
material = {{ elastic_modulus = "E * sqrt(share)", yield_strength = "fy / share", tensile_strength = "450 MPa", thermal_expansion = 1.2e-5, density = "7850 kg/m^3" }}
{}[code]
use = "{}"
{}
[optimize]
minimize = "mass"
[limit_states]
sag = {{ check = "displacement" }}
)toml",
      (extras & 8) != 0 ? R"(min = "1 m", max = "3 m")" : R"(values = ["2 m"])", design, laws, use,
      (extras & 1) != 0, nodes, members, panels,
      (extras & 2) != 0 ? R"({ node = "b3", ky = "2e4 kN/m * share" })" : "", loads, sections, code,
      use == "frame" ? "allowable-stress.buckling = false" : "");
}

struct Posed {
  explicit Posed(const std::string& text) : study(host::Study::parse(text, "study.toml")) {}

  host::Study study;
  host::Session session{host::Session::Options{}};
  const host::Registry registry{session};
  host::Context context{session};
  host::Problem problem{study, registry, context};
};

constexpr double relative_step = 1e-5;

void check_design_derivatives(const std::string& text, double tolerance) {
  Posed posed(text);
  host::DesignTask task(posed.problem);
  const prumo_design_problem& raw = *task.raw();
  const std::vector<double> x = posed.problem.free_part(posed.problem.first_design());
  const auto at = [&](size_t j, double factor) {
    std::vector<double> moved = x, values(raw.constraint_count + 1);
    moved[j] *= factor;
    const prumo_design_batch batch{sizeof batch,      1,           moved.data(), values.data(),
                                   values.data() + 1, std::nan("")};
    REQUIRE(raw.evaluate(raw.context, &batch) == PRUMO_OK);
    return values;
  };
  const std::vector<double> centre = at(0, 1);
  std::vector<double> values(centre.size()), gradients(centre.size() * x.size());
  REQUIRE(raw.differentiate(raw.context, x.data(), values.data(), gradients.data()) == PRUMO_OK);
  REQUIRE(centre.size() > 20);
  for (size_t j = 0; j < x.size(); ++j) {
    const std::vector<double> below = at(j, 1 - relative_step), above = at(j, 1 + relative_step);
    for (size_t k = 0; k < centre.size(); ++k) {
      INFO("row ", k, ", variable ", raw.variables[j].name);
      const double size = std::max(1.0, std::abs(centre[k]));
      CHECK(values[k] == near(centre[k], 1e-10 * size));
      CHECK(gradients[k * x.size() + j] * x[j] ==
            near((above[k] - below[k]) / (2 * relative_step), tolerance * size));
    }
  }
}

}  // namespace

TEST_CASE("a truss's derivatives equal differences, whatever loads and holds it") {
  for (unsigned extras = 0; extras <= 8; ++extras) {
    CAPTURE(extras);
    check_design_derivatives(uneven_girder(extras, "truss", 8, extras), 2e-5);
  }
  check_design_derivatives(uneven_girder(9, "truss", 8, 7, "en1993"), 2e-5);
}

TEST_CASE("a frame's derivatives on one factorization equal differences") {
  for (const unsigned extras : {1, 15}) {
    CAPTURE(extras);
    check_design_derivatives(uneven_girder(extras, "frame", 36, extras), 1e-3);
  }
}

TEST_CASE("a limit state's derivatives equal differences, in u and in the design") {
  for (const unsigned extras : {0, 7}) {
    CAPTURE(extras);
    Posed posed(uneven_girder(extras, "truss", 8, extras));
    host::Problem& problem = posed.problem;
    const host::LimitState& state = problem.limit_states[0];
    const host::DesignPoint point = problem.point(problem.first_design());
    const host::Space space(problem, state, point);
    const std::vector<double> u(space.dimension(), 0.7);
    const double g = space.margin(0, u);

    REQUIRE(host::has_gradient_in_u(space, state.modes[0].plan));
    std::vector<double> slopes(u.size());
    CHECK(host::gradient_in_u(space, state.modes[0].plan, u.data(), slopes.data()) ==
          within(g, 1e-10));
    for (size_t j = 0; j < u.size(); ++j) {
      std::vector<double> below = u, above = u;
      below[j] -= relative_step;
      above[j] += relative_step;
      CHECK(slopes[j] ==
            near((space.margin(0, above) - space.margin(0, below)) / (2 * relative_step),
                 1e-5 * std::abs(g)));
    }

    slopes.resize(problem.free.size());
    REQUIRE(host::gradients_in_design(space, state.modes[0].plan, u.data(), slopes.data()));
    for (size_t j = 0; j < slopes.size(); ++j) {
      const auto at = [&](double factor) {
        std::vector<double> x = point.x;
        x[problem.free[j]] *= factor;
        return host::Space(problem, state, problem.point(x)).margin(0, u);
      };
      CHECK(slopes[j] * point.x[problem.free[j]] ==
            near((at(1 + relative_step) - at(1 - relative_step)) / (2 * relative_step),
                 1e-5 * std::abs(g)));
    }
  }
}
