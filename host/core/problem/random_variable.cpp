#include <algorithm>
#include <prumo/normal.hpp>

#include "host/core/problem/fit.hpp"
#include "host/core/problem/symbols.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Design codes define a material's characteristic strength as this fractile.
constexpr double characteristic_fractile = 0.05;

bool is_known(NodeId formula, const Graph& graph) {
  return std::ranges::all_of(graph.closure({formula}), [&](NodeId id) {
    return !graph.is_constant(id) || std::isfinite(graph[id].value);
  });
}

}  // namespace

const Plugin& law_named(const Value& name, const Registry& registry) {
  const std::string plain = replace_all(replace_all(lower(name.expect_text()), "_", "-"), " ", "-");
  for (const std::string& spelling : {name.text, plain}) {
    if (const Plugin* plugin = registry.find(PRUMO_KIND_DISTRIBUTION, spelling)) return *plugin;
  }
  for (const Plugin& plugin : registry.all()) {
    if (plugin.raw->kind != PRUMO_KIND_DISTRIBUTION) continue;
    const auto others = split(text_of(plugin.functions<prumo_distribution>().other_names), '|');
    if (std::ranges::find(others, plain) != others.end()) return plugin;
  }
  name.fail("unknown distribution" +
            suggestion(name.text, registry.names(PRUMO_KIND_DISTRIBUTION)));
}

std::shared_ptr<Law> read_law(const Value& spec, Symbols& symbols, uint8_t allowed) {
  const Plugin& plugin = law_named(spec.required("distribution", "\"NAME\""), symbols.registry);
  std::vector<std::string> keys{"distribution"};
  for (const prumo_option& option : plugin.options()) keys.push_back(split(option.name, '.')[0]);
  for (const std::string& key :
       split("nominal unit bias fractile min max truncate largest_of smallest_of data", ' ')) {
    if (std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  if (!Law::host_key(plugin, spec, "data")) {
    spec.allow_keys(keys);
    if (Law::host_key(plugin, spec, "max") && spec["min"] && !Law::host_key(plugin, spec, "min")) {
      symbols.context().warn(spec["min"].where.text() +
                             ": this min shifts the law, and only max truncates it; to truncate "
                             "both ends, write truncate = { min = ..., max = ... }");
    }
    return std::make_shared<Law>(plugin, spec, symbols, allowed);
  }
  keys.insert(keys.end(), {"column", "predictive"});
  spec.allow_keys(keys);
  return fit_to_data(plugin, spec, read_data(spec, symbols), symbols, allowed);
}

RandomVariable read_random_variable(const Value& spec, Symbols& symbols) {
  if (!spec.is_table()) {
    spec.fail(
        "expected { distribution = \"NAME\", mean = ..., std = ... }; a constant goes under "
        "[parameters]");
  }
  Graph& graph = symbols.graph;
  RandomVariable variable{spec.key, &spec, read_law(spec, symbols, from_design | from_random)};
  Parameters& parameters = variable.law->parameters;
  const auto given = [&](const char* key) {
    return parameters.defines(key) ? parameters.resolve(key, {}, 0).node
                                   : graph.constant(std::nan(""));
  };
  variable.mean = variable.law->moment(PRUMO_MOMENT_MEAN, graph);
  variable.std = variable.law->moment(PRUMO_MOMENT_STD, graph);
  variable.cov = given("cov");
  variable.min = given("min");
  const std::optional<NodeId> nominal = variable.law->nominal(graph);
  if (nominal)
    symbols.restrict(spec[spec["nominal"] ? "nominal" : "bias"], {*nominal}, from_design);
  variable.has_nominal = nominal.has_value();
  variable.nominal = nominal.value_or(variable.mean);
  variable.term = parameters.leaf(from_random);
  return variable;
}

void refuse_unknown_nominals(const Symbols& symbols, std::vector<NodeId> formulas) {
  formulas.insert(formulas.end(), symbols.inputs.begin(), symbols.inputs.end());
  const std::vector<NodeId> needed = symbols.graph.closure(formulas);
  const auto check = [&](const auto& variable) {
    if (std::ranges::binary_search(needed, variable.term.node) &&
        !is_known(variable.nominal, symbols.graph))
      variable.spec->fail(
          "its mean is not known here; add nominal, the value for checks and constraints");
  };
  std::ranges::for_each(symbols.random, check);
  std::ranges::for_each(symbols.processes, check);
}

void Symbols::declare_strength(uint32_t input, bool as_given) {
  const std::vector<NodeId> needed = graph.closure({inputs.at(input)});
  std::vector<RandomVariable*> feeding;
  for (RandomVariable& variable : random) {
    if (variable.law && std::ranges::binary_search(needed, variable.term.node))
      feeding.push_back(&variable);
  }
  // Beside a stress, a pure number is a model factor.
  const auto is_pure = [](const RandomVariable* v) { return v->term.dimension.none(); };
  if (!std::ranges::all_of(feeding, is_pure)) std::erase_if(feeding, is_pure);
  const double u = normal_quantile(characteristic_fractile);
  for (RandomVariable* variable : feeding) {
    const Marginal& law = variable->law->constant;
    if (variable->has_nominal || law.std == 0) continue;
    variable->is_strength_at_mean = as_given && variable->nominal == variable->mean;
    if (as_given) continue;
    if (!variable->law->parents.empty())
      variable->spec->fail("its 5 % fractile is not known; add nominal, its characteristic value");
    variable->nominal =
        law.law ? graph.constant(law.at(u))
                : graph.make(Op::add, variable->mean,
                             graph.make(Op::multiply, graph.constant(u), variable->std));
  }
}

}  // namespace prumo::host
