#include <fmt/format.h>

#include "host/core/problem/distribution.hpp"
#include "host/core/problem/symbols.hpp"
#include "host/core/stats/history.hpp"
#include "host/core/study/limits.hpp"

namespace prumo::host {
namespace {

/// Reads the parameters of one variable, which share a dimension and may follow the design.
class Parameters {
 public:
  Parameters(const Value& spec, Symbols& symbols) : spec_(spec), symbols_(symbols) {
    if (spec["unit"]) bare_ = parse_unit(spec["unit"].expect_text(), spec["unit"].where);
    if (bare_) expect(*bare_);
  }

  void expect(const Unit& unit) { like_ = {0, unit.dimension, unit}; }

  NodeId read(const char* key, std::optional<NodeId> otherwise = {}) {
    const Value& value = spec_[key];
    if (!value) return otherwise ? *otherwise : symbols_.graph.constant(std::nan(""));
    const bool is_ratio = std::string_view(key) == "cov";
    const Term term =
        is_ratio ? symbols_.read_like(value, {}) : symbols_.read_like(value, like_, bare_);
    symbols_.restrict(value, term, from_design);
    if (!is_ratio && like_.any_dimension) like_ = term;
    return term.node;
  }

  Term term(Source source) const {
    return {symbols_.graph.leaf(source), like_.dimension, like_.unit};
  }

 private:
  const Value& spec_;
  Symbols& symbols_;
  std::optional<Unit> bare_;
  Term like_{0, {}, {}, true};
};

void require_spread(const Value& spec) {
  if (spec["std"] && spec["cov"]) spec["cov"].fail("give either std or cov, not both");
  if (!spec["std"] && !spec["cov"])
    spec.fail("the spread is missing; add std, or cov = 0.1 for 10 %");
  if (spec["cov"] && spec["mean"].as_number() == 0)
    spec["cov"].fail("a mean of 0 has no cov; give std");
}

void check_keys(const Value& spec, Family family) {
  const auto refuse = [&](std::initializer_list<const char*> keys, const char* reason) {
    for (const char* key : keys) {
      if (spec[key]) spec[key].fail(reason);
    }
  };
  if (family == Family::beta ||
      (family == Family::uniform && (spec["min"] || spec["max"] || !spec["mean"]))) {
    spec.required("min", "0");
    spec.required("max", "1");
    if (family == Family::uniform)
      return refuse({"mean", "std", "cov"}, "give either min and max, or mean and std");
  } else {
    refuse({"max"}, "this distribution has no upper bound; beta and uniform have");
  }
  if (family == Family::normal || family == Family::gumbel || family == Family::gumbel_min) {
    refuse({"min"}, "this distribution has no lower bound; lognormal and beta have");
  }
  spec.required("mean", "10");
  if (family == Family::exponential)
    return refuse({"std", "cov"}, "an exponential's spread follows from its mean; remove this key");
  require_spread(spec);
}

std::vector<double> coefficients(const Value& list, Symbols& symbols) {
  if (list && !list.is_list()) return {symbols.read_number(list)};
  std::vector<double> numbers;
  for (const Value& item : list.items) numbers.push_back(symbols.read_number(item));
  if (numbers.size() > limits::process_order) {
    list.fail(fmt::format("more than the limit of {} coefficients", limits::process_order));
  }
  return numbers;
}

}  // namespace

RandomVariable read_random_variable(const Value& spec, Symbols& symbols) {
  if (!spec.is_table()) {
    spec.fail(
        R"(expected { distribution = "normal", mean = ..., std = ... }; a constant goes under [parameters])");
  }
  spec.allow_keys({"distribution", "mean", "std", "cov", "min", "max", "nominal", "unit"});
  const Value& name = spec.required("distribution", "\"normal\"");
  const std::optional<Family> family = find_family(name.expect_text());
  if (!family) name.fail("unknown distribution" + suggestion(name.text, family_names()));
  check_keys(spec, *family);

  Parameters parameters(spec, symbols);
  RandomVariable variable{spec.key,
                          &spec,
                          {},
                          *family,
                          parameters.read("mean"),
                          parameters.read("std"),
                          parameters.read("cov"),
                          parameters.read("min"),
                          parameters.read("max")};
  Graph& graph = symbols.graph;
  const NodeId middle =
      graph.make(Op::divide, graph.make(Op::add, variable.min, variable.max), graph.constant(2));
  variable.nominal = parameters.read("nominal", spec["mean"] ? variable.mean : middle);
  variable.term = parameters.term(from_random);
  return variable;
}

Process read_process(const Value& spec, Symbols& symbols) {
  spec.allow_keys(
      {"mean", "std", "cov", "ar", "ma", "history", "order", "column", "unit", "steps", "nominal"});
  Process process{spec.key};
  process.steps = symbols.read_count(spec.required("steps", "600"), 1, limits::process_steps);
  Parameters parameters(spec, symbols);
  Graph& graph = symbols.graph;
  std::optional<NodeId> mean;
  std::optional<NodeId> std;
  if (const Value& file = spec["history"]) {
    for (const char* key : {"ar", "ma"}) {
      if (spec[key]) spec[key].fail("give either coefficients, or history and order");
    }
    const Value& order = spec.required("order", "[1, 1]");
    if (!order.is_list() || order.items.size() != 2) order.fail("expected [p, q], such as [2, 2]");
    const History history = read_history(symbols.data_file(file), spec["column"].spelled());
    // The header's unit goes before the key's, which is for plain numbers.
    const Unit unit = !history.unit.empty() ? parse_unit(history.unit, history.where)
                                            : parse_unit(spec["unit"].text, spec.where);
    if (!spec["unit"]) parameters.expect(unit);
    if (spec["unit"] && !(unit.dimension == parse_unit(spec["unit"].text, spec.where).dimension)) {
      spec["unit"].fail(fmt::format("the history is in {}; remove this key", unit.name));
    }
    const ArmaFit fit =
        fit_history(history, symbols.read_count(order.items[0], 0, limits::process_order),
                    symbols.read_count(order.items[1], 0, limits::process_order));
    for (const std::string& warning : fit.warnings)
      symbols.context().warn("process " + spec.key + ": " + warning);
    process.arma = fit.arma;
    process.fitted = true;
    mean = graph.constant(unit.to_si(fit.mean));
    std = graph.constant(unit.to_si(fit.std));
  } else {
    for (const char* key : {"order", "column"}) {
      if (spec[key]) spec[key].fail("this key goes with history = \"readings.csv\"");
    }
    spec.required("mean", "\"4 kPa\"");
    require_spread(spec);
    process.arma = Arma(coefficients(spec["ar"], symbols), coefficients(spec["ma"], symbols));
    if (!process.arma.is_stationary()) {
      spec["ar"].fail(
          "these coefficients are not stationary: the process would drift without bound; a single "
          "one must lie between -1 and 1");
    }
  }
  process.mean = parameters.read("mean", mean);
  process.std = spec["cov"] ? graph.make(Op::multiply, parameters.read("cov"),
                                         graph.make(Op::abs, process.mean))
                            : parameters.read("std", std);
  if (graph.is_constant(process.std) && graph[process.std].value < 0) {
    spec[spec["cov"] ? "cov" : "std"].fail("the spread must not be negative");
  }
  process.nominal = parameters.read("nominal", process.mean);
  process.term = parameters.term(from_time);
  return process;
}

}  // namespace prumo::host
