// A recursive-descent parser that checks dimensions and builds graph nodes as it reads.
#include "host/core/study/formula.hpp"

#include <numbers>
#include <prumo/internal/format.hpp>

#include "host/core/study/limits.hpp"
#include "host/core/study/scanner.hpp"

namespace prumo::host {
namespace {

struct Function {
  std::string_view name;
  Op op;
  const char* meaning = nullptr;  ///< in place of `op`: a formula of x, or of x and y
};
constexpr Function functions[] = {{"sqrt", Op::sqrt},
                                  {"exp", Op::exp},
                                  {"log", Op::log},
                                  {"ln", Op::log},
                                  {"sin", Op::sin},
                                  {"cos", Op::cos},
                                  {"tan", Op::tan},
                                  {"asin", Op::asin},
                                  {"acos", Op::acos},
                                  {"atan", Op::atan},
                                  {"abs", Op::abs},
                                  {"floor", Op::floor},
                                  {"ceil", Op::ceil},
                                  {"min", Op::min},
                                  {"max", Op::max},
                                  {"if", Op::select},
                                  {"log10", Op::log10},
                                  {"tanh", Op::tanh},
                                  {"erf", Op::erf},
                                  {"erfc", Op::erfc},
                                  {"gamma", Op::gamma},
                                  {"lgamma", Op::log_gamma},
                                  {"atan2", Op::atan2},
                                  {"normal_quantile", Op::normal_quantile},
                                  {"normal_cdf", {}, "erfc(-x / sqrt(2)) / 2"},
                                  {"cosh", {}, "(exp(x) + exp(-x)) / 2"},
                                  {"sinh", {}, "tanh(x) * cosh(x)"},
                                  {"sign", {}, "(x > 0) - (x < 0)"},
                                  {"round", {}, "sign(x) * floor(abs(x) + 0.5)"},
                                  {"hypot", {}, "sqrt(x * x + y * y)"},
                                  {"mod", {}, "x - y * floor(x / y)"}};

/// The x and y of a function's meaning, as pure numbers.
struct FunctionArguments : Names {
  bool defines(const std::string& /*name*/) const override { return false; }
  Term resolve(const std::string& name, const Location& /*where*/, size_t /*depth*/) override {
    return {name == "x" ? x : y};
  }
  NodeId x = 0;
  NodeId y = 0;
};

struct Comparison {
  std::string_view symbol;
  Op op;
  bool swapped;
};
constexpr Comparison comparisons[] = {{"<=", Op::less_equal, false}, {">=", Op::less_equal, true},
                                      {"==", Op::equal, false},      {"!=", Op::not_equal, false},
                                      {"<", Op::less, false},        {">", Op::less, true}};

class Parser {
 public:
  Parser(std::string_view text, const Location& where, Graph& graph, Names& names, size_t depth)
      : in_(text, where), where_(where), graph_(graph), names_(names), depth_(depth) {}

  Term formula() {
    Term term = expression();
    finish();
    return term;
  }

  std::vector<Relation> relations() {
    std::vector<Relation> all;
    Term left = sum();
    while (const Comparison* comparison = next_comparison()) {
      if (comparison->op == Op::not_equal) in_.fail("a constraint takes <=, >= or ==, not !=");
      Term right = sum();
      const Term common = alike(left, right, "compare");
      all.push_back({left, right, comparison->op == Op::equal, comparison->op == Op::less});
      all.back().lesser.dimension = all.back().greater.dimension = common.dimension;
      all.back().lesser.unit = all.back().greater.unit = common.unit;
      if (comparison->swapped) std::swap(all.back().lesser, all.back().greater);
      left = std::move(right);
    }
    finish();
    if (all.empty()) in_.fail("a constraint compares two sides with <=, >= or ==");
    return all;
  }

 private:
  void finish() {
    if (in_.take("=")) in_.fail("write == to compare");
    if (!in_.at_end()) in_.fail_here("expected an operator");
  }

  const Comparison* next_comparison() {
    for (const Comparison& comparison : comparisons) {
      if (in_.take(comparison.symbol)) return &comparison;
    }
    return nullptr;
  }

  /// The dimension and unit that two terms share.
  Term alike(const Term& a, const Term& b, std::string_view verb) const {
    if (a.any_dimension) return b;
    if (!b.any_dimension && !(a.dimension == b.dimension)) {
      in_.fail(fmt::format("cannot {} {} and {}; {}", verb, describe(a.dimension),
                           describe(b.dimension),
                           a.dimension.none() || b.dimension.none() ? "give the number its unit"
                                                                    : "check the units"));
    }
    return a.unit || b.any_dimension ? a : b;
  }

  Term combine(Op op, const Term& a, const Term& b, std::string_view verb) {
    Term term = alike(a, b, verb);
    term.node = graph_.make(op, a.node, b.node);
    return term;
  }

  /// A chain a < b < c holds if each link does.
  Term expression() {
    Term left = sum();
    std::optional<NodeId> holds;
    while (const Comparison* comparison = next_comparison()) {
      Term right = sum();
      const NodeId link = comparison->swapped
                              ? combine(comparison->op, right, left, "compare").node
                              : combine(comparison->op, left, right, "compare").node;
      holds = holds ? graph_.make(Op::multiply, *holds, link) : link;
      left = std::move(right);
    }
    return holds ? Term{*holds} : left;
  }

  Term sum() {
    Term term = product();
    for (bool plus = false; (plus = in_.take("+")) || in_.take("-");) {
      term = combine(plus ? Op::add : Op::subtract, term, product(), plus ? "add" : "subtract");
    }
    return term;
  }

  Term product() {
    Term term = signed_power();
    for (bool times = false; (times = in_.take("*")) || in_.take("/");) {
      const Term right = signed_power();
      const Dimension dimension = term.dimension.times(right.dimension, times ? 1 : -1);
      std::optional<Unit> unit;
      if (!dimension.none() && right.dimension == dimension) unit = right.unit;
      if (!dimension.none() && term.dimension == dimension) unit = term.unit;
      term = {graph_.make(times ? Op::multiply : Op::divide, term.node, right.node), dimension,
              unit, term.any_dimension || (times && right.any_dimension)};
    }
    return term;
  }

  /// -x^2 is -(x^2), and 2^3^2 is 2^(3^2).
  Term signed_power() {
    if (++depth_ > limits::formula_depth) {
      in_.fail(fmt::format("nested past the limit of {} levels", limits::formula_depth));
    }
    Term term;
    if (in_.take("-")) {
      term = signed_power();
      term.node = graph_.make(Op::negate, term.node);
    } else if (in_.take("+")) {
      term = signed_power();
    } else {
      term = primary();
      if (in_.take("^")) term = raise(term, signed_power());
    }
    --depth_;
    return term;
  }

  Term raise(const Term& base, const Term& exponent) {
    if (!exponent.dimension.none()) in_.fail("an exponent must be a pure number");
    if (!base.dimension.none() && !graph_.is_constant(exponent.node)) {
      in_.fail("a quantity with a unit needs a constant exponent; divide it by its unit first");
    }
    const Dimension dimension =
        base.dimension.none() ? Dimension{}
                              : Dimension{}.times(base.dimension, graph_[exponent.node].value);
    return {graph_.make(Op::power, base.node, exponent.node), dimension};
  }

  Term primary() {
    if (const std::optional<double> number = in_.number(arguments_ > 0)) {
      const std::optional<Unit> unit = in_.unit(names_);
      if (!unit) return {graph_.constant(*number), {}, {}, *number == 0};
      return {graph_.constant(unit->to_si(*number)), unit->dimension, unit};
    }
    if (in_.take("(")) {
      Term term = expression();
      if (!in_.take(")")) in_.fail_here("expected )");
      return term;
    }
    const std::string name = in_.name();
    if (name.empty()) in_.fail_here("expected a number, a name or (");
    if (in_.take("(")) return call(name);
    if (name == "pi" && !names_.defines(name)) return {graph_.constant(std::numbers::pi)};
    return names_.resolve(name, where_, depth_);
  }

  const Function& function(const std::string& name) const {
    std::vector<std::string> known;
    for (const Function& entry : functions) {
      if (entry.name == name) return entry;
      known.emplace_back(entry.name);
    }
    for (const ClientFunction& entry : names_.client_functions()) known.push_back(entry.name);
    if (names_.defines(name)) in_.fail(fmt::format("to multiply, write {} * (...)", name));
    in_.fail(fmt::format("unknown function '{}'{}", name, suggestion(name, known)));
  }

  std::vector<Term> argument_list() {
    std::vector<Term> arguments;
    ++arguments_;
    do {
      arguments.push_back(expression());
    } while (in_.take(","));
    --arguments_;
    if (!in_.take(")")) in_.fail_here("expected , or )");
    return arguments;
  }

  Term call_client(const ClientFunction& entry) {
    std::vector<NodeId> nodes;
    for (const Term& given : argument_list()) {
      nodes.push_back(given.node);
      if (nodes.size() > entry.argument_units.size()) continue;
      const Unit& unit = entry.argument_units[nodes.size() - 1];
      if (!given.any_dimension && !(given.dimension == unit.dimension)) {
        in_.fail(fmt::format("argument {} of {} is {}, not {}", nodes.size(), entry.name,
                             describe(unit.dimension), describe(given.dimension)));
      }
      if (unit.factor != 1)
        nodes.back() = graph_.make(Op::divide, given.node, graph_.constant(unit.factor));
    }
    const size_t nearest =
        std::min(std::max(nodes.size(), entry.least_arguments), entry.most_arguments);
    if (nodes.size() != nearest) {
      in_.fail(fmt::format("{} takes {} argument{}, not {}", entry.name, nearest,
                           nearest == 1 ? "" : "s", nodes.size()));
    }
    const NodeId value = graph_.call(entry, nodes);
    if (entry.unit.name.empty()) return {value};
    return {graph_.make(Op::multiply, graph_.constant(entry.unit.factor), value),
            entry.unit.dimension, entry.unit};
  }

  /// A client's function goes first, so that a later built-in one cannot take its name.
  Term call(const std::string& name) {
    for (const ClientFunction& entry : names_.client_functions()) {
      if (entry.name == name) return call_client(entry);
    }
    const Function& entry = function(name);
    const Op op = entry.op;
    const std::vector<Term> arguments = argument_list();
    Term term = arguments[0];
    if (op == Op::select) {
      if (arguments.size() != 3) in_.fail("write if(condition, a, b), with decimal points");
      term = alike(arguments[1], arguments[2], "choose between");
      term.node = graph_.select(arguments[0].node, arguments[1].node, arguments[2].node);
      return term;
    }
    if (op == Op::min || op == Op::max) {
      if (arguments.size() < 2) in_.fail(name + " takes two or more arguments");
      for (size_t i = 1; i < arguments.size(); ++i)
        term = combine(op, term, arguments[i], "compare");
      return term;
    }
    const bool is_binary = name == "atan2" || name == "hypot" || name == "mod";
    if (arguments.size() != (is_binary ? 2 : 1)) {
      in_.fail(name + (is_binary ? " takes two arguments, with decimal points"
                                 : " takes one argument, with a decimal point"));
    }
    const bool keeps_dimension = op == Op::abs || name == "hypot" || name == "mod";
    if (is_binary) {
      term = alike(arguments[0], arguments[1], "take " + name + " of");
    } else if (!keeps_dimension && op != Op::sqrt && name != "sign" && !term.dimension.none()) {
      in_.fail(fmt::format("{} takes a pure number, not {}; divide by a unit, as in x / (1 {})",
                           name, describe(term.dimension), term.display_unit().name));
    }
    FunctionArguments given;
    given.x = arguments.front().node;
    given.y = arguments.back().node;
    term.node = entry.meaning != nullptr ? parse_formula(entry.meaning, where_, graph_, given).node
                : is_binary              ? graph_.make(op, given.x, given.y)
                                         : graph_.make(op, given.x);
    if (keeps_dimension) return term;
    return {term.node, Dimension{}.times(term.dimension, op == Op::sqrt ? 0.5 : 0)};
  }

  Scanner in_;
  const Location& where_;
  Graph& graph_;
  Names& names_;
  size_t depth_;
  size_t arguments_ = 0;
};

}  // namespace

Term parse_formula(std::string_view text, const Location& where, Graph& graph, Names& names,
                   size_t depth) {
  return Parser(text, where, graph, names, depth).formula();
}

std::vector<Relation> parse_relations(std::string_view text, const Location& where, Graph& graph,
                                      Names& names) {
  return Parser(text, where, graph, names, 0).relations();
}

}  // namespace prumo::host
