#include <prumo/ext/copula.h>

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <functional>
#include <numbers>
#include <prumo/normal.hpp>

#include "host/core/problem/symbols.hpp"
#include "tests/support/program.hpp"

using namespace prumo::test;
using prumo::normal_cdf;
namespace host = prumo::host;

namespace {

struct Installed {
  host::Session session{host::Session::Options{}};
  const host::Registry registry{session};
};

/// One variable, as a study gives it.
struct Variable {
  Variable(Installed& installed, const std::string& keys)
      : study(host::Study::parse("random.x = { distribution = " + keys + " }", "study.toml")),
        context(installed.session),
        symbols(study, installed.registry, context) {
    symbols.finish();
  }
  const host::Marginal& law() const { return symbols.random[0].law->constant; }

  host::Study study;
  host::Context context;
  host::Symbols symbols;
};

/// The probability beyond x, above it or below.
using Tail = std::function<double(double x, bool upper)>;

/// Of a distribution function exp(-hazard), or with `mirrored` of such a survival function.
Tail by_hazard(const std::function<double(double)>& hazard, bool mirrored = false) {
  return [=](double x, bool upper) {
    return upper != mirrored ? -std::expm1(-hazard(x)) : std::exp(-hazard(x));
  };
}

Tail student_tail(double degrees, const std::function<double(double)>& t) {
  return [=](double x, bool upper) {
    return cdf(boost::math::students_t(degrees), upper ? -t(x) : t(x));
  };
}

/// A standard normal variable between two bounds.
Tail cut_normal(double min, double max) {
  const auto between = [](double a, double b) { return normal_cdf(-a) - normal_cdf(-b); };
  return [=](double x, bool upper) {
    return (upper ? between(x, max) : between(min, x)) / between(min, max);
  };
}

std::vector<std::pair<std::string, Tail>> tails() {
  const auto gev = [](double shape) {
    return by_hazard([=](double x) { return std::pow(1 + shape * (x - 2) / 3, -1 / shape); });
  };
  const auto gumbel = [](double periods) {
    return by_hazard([=](double x) { return periods * std::exp((2 - x) / 3); });
  };
  const double inf = std::numeric_limits<double>::infinity();
  return {
      {R"("gev", location = 2, scale = 3, shape = 0.2)", gev(0.2)},
      {R"("gev", location = 2, scale = 3, shape = -0.15)", gev(-0.15)},
      {R"("gev", location = 2, scale = 3, shape = 0)", gumbel(1)},
      {R"("gumbel", location = 2, scale = 3)", gumbel(1)},
      {R"("gumbel", location = 2, scale = 3, largest_of = 50)", gumbel(50)},
      {R"("gumbel", location = 2, scale = 3, largest_of = 0.02)", gumbel(0.02)},
      {R"("gumbel-min", location = 2, scale = 3)",
       by_hazard([](double x) { return std::exp((x - 2) / 3); }, true)},
      {R"("weibull", scale = 2, shape = 3, smallest_of = 20)",
       by_hazard([](double x) { return 20 * std::pow(x / 2, 3); }, true)},
      {R"("frechet", scale = 2, shape = 3)",
       by_hazard([](double x) { return std::pow(x / 2, -3); })},
      {R"("exponential", scale = 2, truncate = { min = 5 })",
       by_hazard([](double x) { return (x - 5) / 2; }, true)},
      {R"("lognormal", median = 2, log_std = 0.3)",
       [](double x, bool upper) { return normal_cdf((upper ? -1 : 1) * std::log(x / 2) / 0.3); }},
      {R"("gamma", scale = 2, shape = 3)",
       [](double x, bool upper) {
         return upper ? boost::math::gamma_q(3.0, x / 2) : boost::math::gamma_p(3.0, x / 2);
       }},
      {R"("beta", alpha = 2, beta = 1, min = 0, max = 4)",
       [](double x, bool upper) { return (upper ? (4 - x) * (4 + x) : x * x) / 16; }},
      {R"("student", location = 2, scale = 3, degrees = 4)",
       student_tail(4, [](double x) { return (x - 2) / 3; })},
      {R"("log-student", median = 2, log_scale = 0.1, degrees = 29)",
       student_tail(29, [](double x) { return std::log(x / 2) / 0.1; })},
      {R"("triangular", min = 0, mode = 1, max = 3)",
       [](double x, bool upper) {
         const double own = x < 1 ? x * x / 3 : (3 - x) * (3 - x) / 6;
         return upper == (x < 1) ? 1 - own : own;
       }},
      {R"("triangular", min = 0, mode = 0, max = 1)",
       [](double x, bool upper) { return upper ? (1 - x) * (1 - x) : x * (2 - x); }},
      {R"("table", x = [0, 1, 2, 4], cdf = [0, 0.5, 0.5, 1])",
       [](double x, bool upper) { return upper ? (4 - x) / 4 : x / 2; }},
      {R"("normal", mean = 0, std = 1, min = -2)", cut_normal(-2, inf)},
      {R"("normal", mean = 0, std = 1, min = 7)", cut_normal(7, inf)},
      {R"("normal", mean = 0, std = 1, min = -1, max = 0.5)", cut_normal(-1, 0.5)}};
}

/// dC / da of each family, as its textbook has it.
long double conditional_share(const std::string& family, long double t, long double a,
                              long double b) {
  if (family == "clayton")
    return std::pow(a, -t - 1) * std::pow(std::pow(a, -t) + std::pow(b, -t) - 1, -1 / t - 1);
  if (family == "frank") {
    return std::exp(-t * a) * std::expm1(-t * b) /
           (std::expm1(-t) + std::expm1(-t * a) * std::expm1(-t * b));
  }
  const long double z = std::pow(std::pow(-std::log(a), t) + std::pow(-std::log(b), t), 1 / t);
  return std::exp(-z) / a * std::pow(-std::log(a) / z, t - 1);
}

}  // namespace

TEST_CASE("each law's tails match its distribution function, out to 8 standard deviations") {
  Installed installed;
  std::vector<double> u{-8, 8};
  while (u.size() < 45) u.push_back(-7.9 + 0.37 * static_cast<double>(u.size() - 2));
  for (const auto& entry : tails()) {
    const Variable variable(installed, entry.first);
    std::vector<double> batch(u.size());
    variable.law().transform(u.size(), u.data(), batch.data());
    for (size_t i = 0; i < u.size(); ++i) {
      INFO(entry.first, " at ", u[i]);
      const double expected = normal_cdf(-std::abs(u[i]));
      for (const double x : {batch[i], variable.law().at(u[i])}) {
        // Next to a bound, a double cannot hold the distance to it any better than this.
        const double nearer = x + (u[i] > 0 ? -2e-14 : 2e-14) * std::abs(x);
        const double found = entry.second(x, u[i] > 0);
        CHECK(found == near(expected, 1e-7 * expected + entry.second(nearer, u[i] > 0) - found));
      }
    }
  }
}

TEST_CASE("a discrete law steps at the scores of its weights, however rare") {
  Installed installed;
  const Variable x(installed, R"("discrete", values = [5, 1, 3, 3, 9], weights = [)" +
                                  exact(normal_cdf(-8)) + ", " + exact(normal_cdf(-8)) +
                                  ", 0.5, 0.5, 0]");
  CHECK(x.law().at(-8.000001) == 1);
  CHECK(x.law().at(-7.999999) == 3);
  CHECK(x.law().at(7.999999) == 3);
  CHECK(x.law().at(8.000001) == 5);
  CHECK(x.law().at(40) == 5);
}

TEST_CASE("each law declares the moments of its closed forms") {
  Installed installed;
  const double pi = std::numbers::pi;
  const double g1 = std::tgamma(0.8);
  const std::tuple<const char*, double, double> table[] = {
      {R"("normal", mean = 0, std = 1, min = 0)", std::sqrt(2 / pi), std::sqrt(1 - 2 / pi)},
      {R"("uniform", min = 0, max = 1, largest_of = 3)", 0.75, std::sqrt(3.0 / 80)},
      {R"("discrete", values = [0, 1, 2], max = 1, largest_of = 2)", 0.75, std::sqrt(3.0) / 4},
      {R"("table", x = [0, 1, 2], cdf = [0, 0.5, 1])", 1, 1 / std::sqrt(3.0)},
      {R"("triangular", min = 0, mode = 0, max = 3)", 1, std::sqrt(0.5)},
      {R"("gev", location = 2, scale = 3, shape = 0.2)", 2 + 15 * (g1 - 1),
       15 * std::sqrt(std::tgamma(0.6) - g1 * g1)},
      {R"("weibull", scale = 2, shape = 2, min = 1)", 1 + std::sqrt(pi), std::sqrt(4 - pi)},
      {R"("normal", nominal = 10, bias = 1.05, cov = 0.1)", 10.5, 1.05},
      {R"F("normal", nominal = 10, fractile = "normal_cdf(2)", cov = 0.125)F", 8, 1},
      {R"F("normal", nominal = 0, fractile = "normal_cdf(-2)", std = 3)F", 6, 3}};
  for (const auto& row : table) {
    CAPTURE(std::string(std::get<0>(row)));
    const Variable x(installed, std::get<0>(row));
    CHECK(x.law().mean == within(std::get<1>(row), 1e-9));
    CHECK(x.law().std == within(std::get<2>(row), 1e-9));
  }
  const Variable heavy(installed, R"("frechet", scale = 1, shape = 1.5, largest_of = 8)");
  CHECK(heavy.law().mean == within(4 * std::tgamma(1 / 3.0), 1e-9));
  CHECK(std::isinf(heavy.law().std));
  const Variable by_moments(installed, R"("gev", mean = 5, std = 2, shape = 0.2)");
  const double scale = 0.4 / std::sqrt(std::tgamma(0.6) - g1 * g1);
  CHECK(by_moments.law().at(0) ==
        within(5 + 5 * scale * (std::pow(std::log(2), -0.2) - g1), 1e-12));
}

TEST_CASE("a law that follows the design has the moments of the same law held constant") {
  Installed installed;
  for (const std::string keys :
       {R"("lognormal", median = "D", log_std = 0.3, min = 1)",
        R"("gumbel", location = "D", scale = 2)", R"("gumbel-min", location = "D", scale = 2)",
        R"("exponential", scale = "D", min = 1)", R"("weibull", scale = 2, shape = "D")",
        R"("frechet", scale = 2, shape = "D", min = 1)", R"("gamma", scale = 2, shape = "D")",
        R"("beta", alpha = 2, beta = "D", min = 1, max = 3)",
        R"("gev", location = 1, scale = 2, shape = "-1 / D")",
        R"("gev", location = 1, scale = "D", shape = 0)",
        R"("student", location = 1, scale = 2, degrees = "D")",
        R"("triangular", min = 1, mode = "D", max = 9)"}) {
    CAPTURE(keys);
    const Variable fixed(installed, replaced(keys, "D", "4"));
    Variable free(installed, keys + " }\ndesign.D = { min = 3, max = 5");
    host::Graph& graph = free.symbols.graph;
    const auto at_four = [&](host::NodeId formula) {
      const host::NodeId four = graph.constant(4);
      return graph[graph.substitute(formula, {{free.symbols.design[0].term.node, four}})].value;
    };
    CHECK(at_four(free.symbols.random[0].mean) == within(fixed.law().mean, 1e-12));
    CHECK(at_four(free.symbols.random[0].std) == within(fixed.law().std, 1e-12));
  }
}

TEST_CASE("each copula inverts its conditional law, out to 8 standard deviations") {
  Installed installed;
  const auto* copulas = installed.registry.find(PRUMO_KIND_DISTRIBUTION, "normal")
                            ->extension<prumo_copulas>(PRUMO_EXTENSION_COPULAS);
  const auto phi = [](long double u) { return std::erfc(-u / std::sqrt(2.0L)) / 2; };
  const std::pair<std::string, double> table[] = {{"gumbel", 1},  {"gumbel", 3}, {"clayton", 0.3},
                                                  {"clayton", 4}, {"frank", 5},  {"frank", -5}};
  for (const auto& row : table) {
    const prumo_copula* family = copulas->families;
    while (family->name != row.first) ++family;
    for (const double given : {-8.0, -3.0, 0.4, 4.0}) {
      // Past 4 the textbook's forms lose the digits of the upper tail.
      for (const double u : {-8.0, -2.0, 0.0, 1.0, 4.0}) {
        INFO(row.first, " ", row.second, " at ", given, ", ", u);
        double z = 0;
        family->condition(row.second, 1, &given, &u, &z);
        const long double share = conditional_share(row.first, row.second, phi(given), phi(z));
        CHECK(static_cast<double>(u > 0 ? 1 - share : share) ==
              within(normal_cdf(-std::abs(u)), 1e-7));
      }
    }
  }
  // Far up, Gumbel's y^3 is s^3 (W^-1.5 - 1), where y and s are the two upper tails.
  const double top = 8;
  double z = 0;
  copulas->families[1].condition(3, 1, &top, &top, &z);
  CHECK(normal_cdf(-z) == within(normal_cdf(-8) * std::cbrt(1.5 * normal_cdf(-8)), 1e-7));
}
