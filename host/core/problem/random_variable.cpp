#include <algorithm>
#include <prumo/normal.hpp>

#include "host/core/problem/symbols.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Design codes define a material's characteristic strength as this fractile.
constexpr double characteristic_fractile = 0.05;

/// Ignores case, and knows the other names that plugins declare.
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

}  // namespace

RandomVariable read_random_variable(const Value& spec, Symbols& symbols) {
  if (!spec.is_table()) {
    spec.fail(
        "expected { distribution = \"NAME\", mean = ..., std = ... }; a constant goes under "
        "[parameters]");
  }
  const Plugin& plugin = law_named(spec.required("distribution", "\"NAME\""), symbols.registry);
  std::vector<std::string> keys{"distribution", "nominal", "unit"};
  for (const prumo_option& option : plugin.options()) keys.push_back(split(option.name, '.')[0]);
  spec.allow_keys(keys);

  Graph& graph = symbols.graph;
  RandomVariable variable{spec.key, &spec, std::make_shared<Law>(plugin, spec, symbols)};
  Parameters& parameters = variable.law->parameters;
  const auto given = [&](const char* key) {
    return parameters.defines(key) ? parameters.resolve(key, {}, 0).node
                                   : graph.constant(std::nan(""));
  };
  variable.mean = variable.law->moment(PRUMO_MOMENT_MEAN, graph);
  variable.std = variable.law->moment(PRUMO_MOMENT_STD, graph);
  variable.cov = given("cov");
  variable.min = given("min");
  variable.nominal = spec["nominal"] ? parameters.read(spec["nominal"]).node : variable.mean;
  if (graph.is_constant(variable.nominal) && !std::isfinite(graph[variable.nominal].value))
    spec.fail("its mean is not known here; add nominal, the value for checks and constraints");
  variable.term = parameters.leaf(from_random);
  return variable;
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
    if ((*variable->spec)["nominal"] || law.std == 0) continue;
    variable->is_strength_at_mean = as_given && variable->nominal == variable->mean;
    if (as_given) continue;
    variable->nominal =
        law.law ? graph.constant(law.at(u))
                : graph.make(Op::add, variable->mean,
                             graph.make(Op::multiply, graph.constant(u), variable->std));
  }
}

}  // namespace prumo::host
