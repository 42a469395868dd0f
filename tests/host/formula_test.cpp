#include <functional>
#include <prumo/random.hpp>

#include "host/core/problem/symbols.hpp"
#include "host/core/study/program.hpp"
#include "tests/support/program.hpp"

using namespace prumo::test;
namespace host = prumo::host;

namespace {

/// A formula of x and y, as text and as plain code.
struct Expression {
  std::string text;
  std::function<double(double, double)> at;
};

Expression random_expression(prumo::Random& random, int depth) {
  const double constant = std::round(random.uniform() * 40) / 8 + 0.25;
  const size_t choice = depth == 0 ? random.below(3) : random.below(16);
  if (choice == 0) return {"x", [](double x, double) { return x; }};
  if (choice == 1) return {"y", [](double, double y) { return y; }};
  if (choice == 2) return {exact(constant), [=](double, double) { return constant; }};
  const Expression a = random_expression(random, depth - 1);
  const Expression b = random_expression(random, depth - 1);
  using Binary = double (*)(double, double);
  static const std::pair<const char*, Binary> forms[] = {
      {"(A + B)", [](double p, double q) { return p + q; }},
      {"(A - B)", [](double p, double q) { return p - q; }},
      {"(A * B)", [](double p, double q) { return p * q; }},
      {"(A / (1 + B^2))", [](double p, double q) { return p / (1 + q * q); }},
      {"(-A^2 + B)", [](double p, double q) { return q - p * p; }},
      {"min(A, B, 3)",
       [](double p, double q) {
         return std::min({p, q, 3.0});
       }},
      {"max(A, B)", [](double p, double q) { return std::max(p, q); }},
      {"if(x < y, A, B)", nullptr},
      {"sqrt(abs(A) + 1)", [](double p, double) { return std::sqrt(std::abs(p) + 1); }},
      {"exp(sin(A))", [](double p, double) { return std::exp(std::sin(p)); }},
      {"log(2 + cos(A))", [](double p, double) { return std::log(2 + std::cos(p)); }},
      {"((1 + abs(A))^cos(B))",
       [](double p, double q) { return std::pow(1 + std::abs(p), std::cos(q)); }},
      {"(floor(x) * A - ceil(0.5) * B)", nullptr}};
  const auto [form, function] = forms[choice - 3];
  std::string text;
  for (const char* c = form; *c != '\0'; ++c)
    text += *c == 'A' ? a.text : *c == 'B' ? b.text : std::string(1, *c);
  return {text, [a, b, choice, function = function](double x, double y) {
            if (function != nullptr) return function(a.at(x, y), b.at(x, y));
            if (choice == 10) return x < y ? a.at(x, y) : b.at(x, y);
            return std::floor(x) * a.at(x, y) - b.at(x, y);
          }};
}

struct Compiler {
  host::Study study = host::Study::parse(R"(
design = { x = { min = -2, max = 2 }, y = { min = -2, max = 2 } }
parameters = { m = 2, N = "3 kN", t = "5 mm", g = 7, h = "40 cm", L = "4 m" })",
                                         "study.toml");
  host::Session session{host::Session::Options{}};
  const host::Registry registry{session};
  host::Context context{session};
  host::Symbols symbols{study, registry, context};

  double constant(const std::string& text) { return symbols.constant_of(text, symbols.read(text)); }
};

}  // namespace

TEST_CASE("compiled formulas equal a simple evaluation") {
  constexpr size_t count = 37;
  prumo::Random random(prumo::Stream{11, 0});
  std::vector<double> points(2 * count);
  for (double& value : points) value = 4 * random.uniform() - 2;
  for (int trial = 0; trial < 200; ++trial) {
    const Expression expression = random_expression(random, 3);
    CAPTURE(expression.text);
    Compiler compiler;
    compiler.symbols.finish();
    const host::NodeId node = compiler.symbols.read(expression.text).node;
    const host::Graph& graph = compiler.symbols.graph;
    std::vector<prumo::Column> columns(graph.size());
    for (host::NodeId id = 0; id < graph.size(); ++id)
      columns[id] = prumo::Column::shared(&graph[id].value);
    for (size_t j = 0; j < 2; ++j)
      columns[compiler.symbols.design[j].term.node] = &points[j * count];
    prumo::Arena arena;
    host::Program(graph, {node}).run(count, columns.data(), arena);
    for (size_t i = 0; i < count; ++i) {
      const double expected = expression.at(points[i], points[count + i]);
      CHECK(columns[node][i] == near(expected, 1e-11 * (1 + std::abs(expected))));
    }
  }
}

TEST_CASE("derivatives of formulas equal differences of a simple evaluation") {
  prumo::Random random(prumo::Stream{12, 0});
  for (int trial = 0; trial < 200; ++trial) {
    const Expression expression = random_expression(random, 3);
    const double x = 4 * random.uniform() - 2, y = 4 * random.uniform() - 2, h = 1e-6;
    CAPTURE(expression.text);
    Compiler compiler;
    compiler.symbols.finish();
    const host::NodeId node = compiler.symbols.read(expression.text).node;
    const host::Graph& graph = compiler.symbols.graph;
    std::vector<prumo::Column> columns(graph.size());
    for (host::NodeId id = 0; id < graph.size(); ++id)
      columns[id] = prumo::Column::shared(&graph[id].value);
    const double tangents[2][3] = {{x, h, 0}, {y, 0, h}};
    for (size_t j = 0; j < 2; ++j) columns[compiler.symbols.design[j].term.node] = tangents[j];
    prumo::Arena arena;
    host::Program(graph, {node}).differentiate(3, columns.data(), arena);
    const prumo::Column found = columns[node];
    const double value = expression.at(x, y);
    CHECK(found[0] == near(value, 1e-11 * (1 + std::abs(value))));
    for (size_t j = 0; j < 2; ++j) {
      const double dx = tangents[0][j + 1], dy = tangents[1][j + 1];
      const double slope =
          (expression.at(x + dx, y + dy) - expression.at(x - dx, y - dy)) / (2 * h);
      CHECK((found.uniform() ? 0 : found[j + 1] / h) ==
            near(slope, 1e-7 * (1 + std::abs(value) + std::abs(slope))));
    }
  }
}

TEST_CASE("precedence, units, and variables named like units") {
  const std::pair<const char*, double> table[] = {{"-2^2", -4},
                                                  {"2^3^2", 512},
                                                  {"2^-1", 0.5},
                                                  {"8 / 4 / 2", 1},
                                                  {"30 kN/m", 30e3},
                                                  {"10 in", 0.254},
                                                  {"1.5 tf/m", 1.5 * 9806.65},
                                                  {"2,5 cm", 0.025},
                                                  {"3 m²", 3},
                                                  {"2 kN·m", 2000},
                                                  {"25 MPa * 2 cm^2", 5000},
                                                  {"m * N * g", 42000},
                                                  {"h / t + L / 2 m", 82},
                                                  {"1 ksi", 6894757.293168}};
  for (const auto& row : table) {
    CAPTURE(std::string(row.first));
    CHECK(Compiler().constant(row.first) == within(row.second, 1e-12));
  }
}

TEST_CASE("special functions give their closed forms and tabulated values") {
  // The decimals are from Abramowitz and Stegun, tables 7.1 and 26.1.
  const std::pair<const char*, double> table[] = {{"erf(0.5)", 0.5204998778},
                                                  {"erfc(1)", 1 - 0.8427007929},
                                                  {"normal_cdf(-2)", 1 - 0.977249868051821},
                                                  {"normal_quantile(normal_cdf(-7))", -7},
                                                  {"gamma(0.5)^2 / pi", 1},
                                                  {"exp(lgamma(6))", 120},
                                                  {"floor(log10(1000))", 3},
                                                  {"sinh(log(2))", 0.75},
                                                  {"sinh(1e-12)", 1e-12},
                                                  {"cosh(log(2))", 1.25},
                                                  {"tanh(log(2))", 0.6},
                                                  {"atan2(L, -400 cm) / pi", 0.75},
                                                  {"hypot(L, 3 m) + h", 5.4},
                                                  {"mod(-L, 3 m)", 2},
                                                  {"sign(-N)", -1},
                                                  {"round(-2.5) + round(0.4)", -3}};
  for (const auto& row : table) {
    CAPTURE(std::string(row.first));
    CHECK(Compiler().constant(row.first) == within(row.second, 1e-9));
  }
  for (const std::string text :
       {"gamma(-1)", "normal_quantile(2)", "erf(L)", "hypot(L, N)", "atan2(1)", "round(L)"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(Compiler().constant(text), host::BadInput);
  }
}

TEST_CASE("dimensions that do not agree, and ambiguous numbers, are refused") {
  for (const std::string text :
       {"L + N", "exp(L)", "min(L, 1)", "2^L", "1,250 m", "2 +", "(1", "2 L"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(Compiler().constant(text), host::BadInput);
  }
}

TEST_CASE("results do not depend on the units chosen") {
  const auto solve = [](const Arguments& settings) {
    return run_file("examples/rc-beam/optimize.toml", settings).json();
  };
  const Json usual = solve({});
  const Json other = solve({"parameters.L=4000 mm", "parameters.w=300 N/cm",
                            "parameters.fck=2.5 kN/cm2", "parameters.fyk=0.5 GPa",
                            R"(design.h={ min = "0.25 m", max = "1 m", step = "10 mm" })"});
  CHECK(other["objective"]["value"].number() ==
        within(usual["objective"]["value"].number(), 1e-12));
  CHECK(other["design"]["h"]["value"].number() == 0.43);
  CHECK(other["reliability"]["bending"]["beta"].number() ==
        near(usual["reliability"]["bending"]["beta"].number(), 1e-6));
}
