#include "host/core/problem/law.hpp"

#include <algorithm>

#include "host/core/problem/symbols.hpp"

namespace prumo::host {
namespace {

Value without_host_keys(Value spec) {
  for (const char* key : {"distribution", "nominal", "unit"}) spec.erase(key);
  return spec;
}

}  // namespace

void Marginal::transform(size_t count, const double* u, double* x) const {
  if (law) return functions->transform(law.get(), count, u, x);
  std::fill_n(x, count, std::nan(""));
}

double Marginal::at(double u) const {
  transform(1, &u, &u);
  return u;
}

internal::HermiteSeries Marginal::series() const {
  return internal::expand([this](double u) { return at(u); }, mean);
}

Parameters::Parameters(const Value& spec, Symbols& symbols) : symbols_(symbols) {
  if (spec["unit"]) bare_ = parse_unit(spec["unit"].expect_text(), spec["unit"].where);
  if (bare_) expect(*bare_);
}

Term Parameters::read(const Value& value, const std::string& unit) {
  const bool is_own = unit == PRUMO_UNIT_OF_VARIABLE;
  Term term =
      is_own ? symbols_.read_like(value, like_, bare_) : symbols_.read_in(value, unit, nullptr);
  symbols_.restrict(value, term, from_design);
  if (is_own && like_.any_dimension) like_ = term;
  return by_key_[value.key] = term;
}

Term Parameters::leaf(Source source) const {
  return {symbols_.graph.leaf(source), like_.dimension, like_.unit};
}

double Parameters::read_number(const Value& value, const std::string& unit, const Value* /*bare*/) {
  return symbols_.constant_of(value, read(value, unit));
}

prumo_input Parameters::read_input(const Value& value, const std::string& unit,
                                   const Value* /*bare*/) {
  const NodeId node = read(value, unit).node;
  const auto index = static_cast<uint32_t>(std::ranges::find(inputs, node) - inputs.begin());
  if (index == inputs.size()) inputs.push_back(node);
  if (symbols_.graph.is_constant(node)) return {index, 0, symbols_.graph[node].value};
  return {index, PRUMO_VARIES_WITH_DESIGN, std::nan("")};
}

std::string Parameters::data_file(const Value& name) { return symbols_.data_file(name); }

Term Parameters::resolve(const std::string& name, const Location& where, size_t /*depth*/) {
  if (!defines(name)) throw BadInput(where, "the distribution has no parameter '" + name + "'");
  return by_key_.at(name);
}

Law::Law(const Plugin& plugin, const Value& spec, Symbols& symbols)
    : parameters(spec, symbols),
      setup(plugin, without_host_keys(spec), parameters, symbols.context()),
      instance_(setup) {
  std::vector<double> values;
  for (const NodeId node : parameters.inputs) {
    if (!symbols.graph.is_constant(node)) return;
    values.push_back(symbols.graph[node].value);
  }
  constant = fix(values.data(), true);
}

Marginal Law::fix(const Column* columns, bool strict) const {
  if (constant.law) {
    // It outlives every design, so the threads need not count references to it.
    return {constant.functions, std::shared_ptr<void>(std::shared_ptr<void>(), constant.law.get()),
            constant.mean, constant.std, constant.shape};
  }
  thread_local std::vector<double> values;
  values.clear();
  for (const NodeId node : parameters.inputs) values.push_back(columns[node][0]);
  return fix(values.data(), strict);
}

Marginal Law::fix(const double* inputs, bool strict) const {
  const auto& functions = setup.plugin().functions<prumo_distribution>();
  prumo_marginal raw{sizeof raw, nullptr, std::nan(""), std::nan(""), 0};
  try {
    instance_.call(functions.fix, inputs, &raw);
  } catch (const BadInput&) {
    if (strict) throw;
    return {};
  }
  if (raw.law == nullptr) instance_.fail("it gave no law");
  return {&functions, {raw.law, functions.release}, raw.mean, raw.std, raw.shape};
}

NodeId Law::moment(uint32_t which, Graph& graph) {
  if (constant.law)
    return graph.constant(which == PRUMO_MOMENT_MEAN ? constant.mean : constant.std);
  const auto ask = setup.plugin().functions<prumo_distribution>().moment;
  const char* formula = ask != nullptr ? ask(instance_.self(), which) : nullptr;
  if (formula == nullptr) return graph.constant(std::nan(""));
  return parse_formula(formula, setup.options().where, graph, parameters).node;
}

}  // namespace prumo::host
