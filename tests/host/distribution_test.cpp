#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <functional>
#include <numbers>
#include <prumo/internal/nataf.hpp>
#include <prumo/normal.hpp>
#include <prumo/random.hpp>

#include "plugins/distributions/classical/moments.hpp"
#include "tests/support/instruction_sets.hpp"

using namespace prumo::test;
using prumo::laws::Family;

namespace {

const double none = std::nan("");

/// `tail(x, upper)` is the probability beyond x, from the distribution's textbook form.
struct Law {
  const char* name;
  Family family;
  prumo::laws::Given moments;
  std::function<double(double, bool)> tail;
};

prumo::laws::Marginal make_marginal(Family family, const prumo::laws::Given& given) {
  const auto place =
      std::isnan(given.mean) ? prumo::laws::by_own_parameters : prumo::laws::by_moments;
  return {place(family, given), given};
}

double from_hazard(double hazard, bool survival) {
  return survival ? std::exp(-hazard) : -std::expm1(-hazard);
}

std::vector<Law> laws() {
  const double gumbel_scale = 20 * std::sqrt(6.0) / std::numbers::pi;
  const double shift = std::numbers::egamma * gumbel_scale;
  const auto normal = [](double z, bool upper) { return prumo::normal_cdf(upper ? -z : z); };
  const auto with_shape = [](double power) {
    const double mean = std::tgamma(1 + power);
    return prumo::laws::Given{mean, std::sqrt(std::tgamma(1 + 2 * power) - mean * mean), none, none,
                              none};
  };
  return {{"normal",
           Family::normal,
           {3, 2, none, none, none},
           [=](double x, bool upper) { return normal((x - 3) / 2, upper); }},
          {"lognormal",
           Family::lognormal,
           {std::exp(0.125), none, std::sqrt(std::expm1(0.25)), none, none},
           [=](double x, bool upper) { return normal(std::log(x) / 0.5, upper); }},
          {"gumbel",
           Family::gumbel,
           {100, 20, none, none, none},
           [=](double x, bool upper) {
             return from_hazard(std::exp(-(x - 100 + shift) / gumbel_scale), !upper);
           }},
          {"gumbel_min",
           Family::gumbel_min,
           {100, 20, none, none, none},
           [=](double x, bool upper) {
             return from_hazard(std::exp((x - 100 - shift) / gumbel_scale), upper);
           }},
          {"uniform",
           Family::uniform,
           {none, none, none, 0, 4},
           [](double x, bool upper) { return (upper ? 4 - x : x) / 4; }},
          {"exponential",
           Family::exponential,
           {2, none, none, none, none},
           [](double x, bool upper) { return from_hazard(x / 2, upper); }},
          {"weibull", Family::weibull, with_shape(1 / 2.5),
           [](double x, bool upper) { return from_hazard(std::pow(x, 2.5), upper); }},
          {"frechet", Family::frechet, with_shape(-1 / 6.0),
           [](double x, bool upper) { return from_hazard(std::pow(x, -6), !upper); }},
          {"gamma",
           Family::gamma,
           {8, 4, none, none, none},
           [](double x, bool upper) {
             return upper ? boost::math::gamma_q(4.0, x / 2) : boost::math::gamma_p(4.0, x / 2);
           }},
          {"beta",
           Family::beta,
           {0.375, std::sqrt(15.0 / 64 / 9), none, 0, 1},
           [](double x, bool upper) {
             return upper ? boost::math::ibetac(3.0, 5.0, x) : boost::math::ibeta(3.0, 5.0, x);
           }}};
}

std::string lognormals(const std::string& correlation, const std::string& g) {
  std::string study =
      "correlation = " + correlation + "\n[limit_states.g]\ng = \"" + g + "\"\n[random]\n";
  for (const char* name : {"a", "b", "c"})
    study += name + std::string(" = { distribution = \"lognormal\", mean = 1, cov = 1 }\n");
  return study;
}

}  // namespace

TEST_CASE(
    "each distribution's function undoes its transform, out to 8 standard deviations, on every "
    "instruction set") {
  prumo::Random random(prumo::Stream{7, 0});
  std::vector<double> u{-8, 8, 0};
  while (u.size() < 203) u.push_back(16 * random.uniform() - 8);
  for (const Law& law : laws())
    on_every_instruction_set([&] {
      const auto marginal = make_marginal(law.family, law.moments);
      REQUIRE(marginal.fault == nullptr);
      std::vector<double> x(u.size());
      marginal.shape->transform(u.size(), u.data(), x.data(), marginal.location, marginal.scale);
      for (size_t i = 0; i < u.size(); ++i) {
        INFO(std::string(law.name), " at ", u[i]);
        const double expected = prumo::normal_cdf(-std::abs(u[i]));
        // Near a bound other than 0, a double cannot hold the distance to it any better.
        const double rounding = law.family == Family::uniform && u[i] > 0 ? 3e-16 : 0;
        CHECK(law.tail(x[i], u[i] > 0) == near(expected, 1e-8 * expected + rounding));
      }
    });
}

TEST_CASE("a negative mean with a cov has a positive deviation, and a negative std is refused") {
  CHECK(make_marginal(Family::gumbel, {-10, none, 0.1, none, none}).std == near(1, 1e-15));
  const Run run = run_study(
      "random.X = { distribution = \"gumbel\", mean = -10, std = -1 }\nlimit_states.g.g = \"-X\"");
  CHECK(run.status == 2);
  CHECK(contains(run.err, "random.X.std"));
}

TEST_CASE("Nataf's mapping of two lognormals is ln(1 + rho) / ln 2") {
  const auto law = make_marginal(Family::lognormal, {1, none, 1, none, none});
  const auto series =
      prumo::internal::expand([&](double u) { return law.scale * law.shape->at(u); }, 1);
  CHECK(prumo::internal::normal_correlation(series, series, 0.995) == near(0.996389, 1e-6));
  // ln a - ln b is normal with the variance 2 ln 2 - 2 ln(1 + rho).
  const Run run = run_study(lognormals(R"([["a", "b", 0.5]])", "log(a / b) + 2"));
  CHECK(run.json()["reliability"]["g"]["beta"].number() ==
        near(2 / std::sqrt(2 * std::log(2 / 1.5)), 1e-5));
}

TEST_CASE("correlations that cannot exist are refused") {
  const Run pair = run_study(lognormals(R"([["a", "b", -0.6]])", "9 - a - b"));
  CHECK(pair.status == 2);
  CHECK(contains(pair.err, "-0.5"));
  const Run three = run_study(
      lognormals(R"([["a", "b", -0.4], ["a", "c", -0.4], ["b", "c", -0.4]])", "9 - a - b - c"));
  CHECK(three.status == 2);
  CHECK(contains(three.err, "Nataf"));
}
