#include "host/core/problem/law.hpp"

#include <algorithm>
#include <prumo/internal/reshaping.hpp>
#include <prumo/normal.hpp>

#include "host/core/problem/symbols.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// So that a reshaped law is used as any other is.
constexpr prumo_distribution reshaped_functions{
    .size = sizeof(prumo_distribution),
    .transform = [](const void* law, size_t count, const double* u, double* x) {
      static_cast<const internal::ReshapedLaw*>(law)->transform(count, u, x);
    }};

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

Parameters::Parameters(const Value& spec, Symbols& symbols, uint8_t allowed)
    : symbols_(symbols), allowed_(allowed) {
  if (spec["unit"]) bare_ = parse_unit(spec["unit"].expect_text(), spec["unit"].where);
  if (bare_) expect(*bare_);
}

Term Parameters::read(const Value& value, const std::string& unit) {
  const bool is_own = unit == PRUMO_UNIT_OF_VARIABLE;
  Term term =
      is_own ? symbols_.read_like(value, like_, bare_) : symbols_.read_in(value, unit, nullptr);
  symbols_.restrict(value, term, allowed_);
  if (is_own && like_.any_dimension) like_ = term;
  return by_key_[value.key] = term;
}

Term Parameters::leaf(Source source) const {
  return {symbols_.graph.leaf(source), like_.dimension, like_.unit};
}

void Parameters::stand_for_mean(const Term& term) {
  stands_for_mean_ = true;
  by_key_["mean"] = term;
  inputs = {term.node};
}

double Parameters::read_number(const Value& value, const std::string& unit, const Value* /*bare*/) {
  return symbols_.constant_of(value, read(value, unit));
}

prumo_input Parameters::read_input(const Value& value, const std::string& unit,
                                   const Value* /*bare*/) {
  if (stands_for_mean_ && value.key == "mean") return {0, PRUMO_VARIES_WITH_DESIGN, std::nan("")};
  const NodeId node = read(value, unit).node;
  const auto found = std::find(inputs.begin() + (stands_for_mean_ ? 1 : 0), inputs.end(), node);
  const auto index = static_cast<uint32_t>(found - inputs.begin());
  if (index == inputs.size()) inputs.push_back(node);
  if (symbols_.graph.is_constant(node)) return {index, 0, symbols_.graph[node].value};
  const bool is_random = (symbols_.graph[node].sources & from_random) != 0;
  return {index, PRUMO_VARIES_WITH_DESIGN | (is_random ? uint32_t{PRUMO_VARIES_WITH_SAMPLE} : 0U),
          std::nan("")};
}

const Csv& Parameters::table(const Value& name) { return symbols_.table(name); }

Term Parameters::resolve(const std::string& name, const Location& where, size_t /*depth*/) {
  if (!defines(name)) throw BadInput(where, "the distribution has no parameter '" + name + "'");
  return by_key_.at(name);
}

const Value& Law::host_key(const Plugin& plugin, const Value& spec, const std::string& key) {
  static const Value none;
  const auto is_it = [&](const prumo_option& option) { return split(option.name, '.')[0] == key; };
  return std::ranges::any_of(plugin.options(), is_it) ? none : spec[key];
}

Law::Law(const Plugin& plugin, const Value& spec, Symbols& symbols, uint8_t allowed)
    : spec_(spec),
      parameters(spec, symbols, allowed),
      setup(plugin, plugin_options(plugin, symbols), parameters, symbols.context()),
      instance_(setup) {
  read_reshaping();
  Graph& graph = symbols.graph;
  const std::vector<NodeId> needed = graph.closure(parameters.inputs);
  for (size_t j = 0; j < symbols.random.size(); ++j) {
    const RandomVariable& other = symbols.random[j];
    if (!other.law || !std::ranges::binary_search(needed, other.term.node)) continue;
    parents.push_back(j);
    nominal_of_parent_[other.term.node] = other.nominal;
  }
  if (!parents.empty()) {
    sampled_inputs_ = parameters.inputs;
    sampled_program_ = Program(graph, sampled_inputs_);
    for (NodeId& node : parameters.inputs) node = graph.substitute(node, nominal_of_parent_);
    return;
  }
  std::vector<double> values;
  for (const NodeId node : parameters.inputs) {
    if (!graph.is_constant(node)) return;
    values.push_back(graph[node].value);
  }
  is_constant_ = true;
  constant = fix(values, true);
  constant_parent_ = is_reshaped() ? fix_parent(values.data(), true) : constant;
}

/// A nominal value with a bias or a fractile takes the place of the mean.
Value Law::plugin_options(const Plugin& plugin, Symbols& symbols) {
  const Value& bias = host_key(plugin, spec_, "bias");
  const Value& fractile = host_key(plugin, spec_, "fractile");
  const Value& nominal = spec_["nominal"];
  if (bias && fractile) fractile.fail("give either bias or fractile, not both");
  if (fractile) fractile_ = symbols.read_number(fractile);
  if (fractile && !(fractile_ > 0 && fractile_ < 1))
    fractile.fail("a fractile is the chance of a lower value, between 0 and 1, such as 0.05");
  if (bias) {
    const NodeId ratio = parameters.read(bias, "").node;
    if (symbols.graph.is_constant(ratio) && !(symbols.graph[ratio].value > 0))
      bias.fail("a bias is the mean over the nominal, and above 0, such as 1.05");
  }
  Value options = spec_;
  for (const Value& item : spec_.items) {
    const bool is_reserved =
        item.key == "distribution" || item.key == "nominal" || item.key == "unit";
    if (is_reserved || host_key(plugin, spec_, item.key)) options.erase(item.key);
  }
  if (!nominal || !(bias || fractile)) return options;
  const Value& link = bias ? bias : fractile;
  if (spec_["mean"]) link.fail("with a nominal it sets the mean; remove one of the three");
  options.add("mean", nominal);
  if (host_key(plugin, options, "mean"))
    link.fail("with a nominal it sets the mean, which this distribution does not take");
  options.find("mean")->where = link.where;
  Term mean = parameters.read(nominal);
  if (bias) mean.node = symbols.graph.make(Op::multiply, parameters.read(bias, "").node, mean.node);
  parameters.stand_for_mean(mean);
  solves_for_mean_ = !bias;
  return options;
}

Law::Slot Law::slot(const Value& value, const std::string& unit) {
  return value ? Slot{&value, parameters.read_input(value, unit, nullptr).index} : Slot{};
}

void Law::read_reshaping() {
  const auto key = [&](const char* name) -> const Value& {
    return host_key(setup.plugin(), spec_, name);
  };
  const Value& bounds = key("truncate");
  bounds.allow_keys({"min", "max"});
  for (const char* side : {"min", "max"}) {
    if (bounds[side] && key(side)) key(side).fail("truncate has this bound too; keep one of them");
  }
  min_ = slot(bounds["min"] ? bounds["min"] : key("min"));
  max_ = slot(bounds["max"] ? bounds["max"] : key("max"));
  if (key("largest_of") && key("smallest_of"))
    key("smallest_of").fail("give either largest_of or smallest_of, not both");
  periods_ = slot(key("largest_of") ? key("largest_of") : key("smallest_of"), "");
}

Marginal Law::fix(const Column* columns, bool strict) const {
  if (constant.law) {
    // It outlives every design, so the threads need not count references to it.
    return {constant.functions, std::shared_ptr<void>(std::shared_ptr<void>(), constant.law.get()),
            constant.mean,      constant.std,
            constant.shape,     constant.is_discrete,
            constant.jumps};
  }
  thread_local std::vector<double> values;
  values.clear();
  for (const NodeId node : parameters.inputs) values.push_back(columns[node][0]);
  if (parents.empty()) return fix(values, strict);
  // With its parents at their nominal values, it shows a fault in the study.
  const bool can_tell =
      strict && std::ranges::all_of(values, [](double x) { return std::isfinite(x); });
  return {.is_discrete = can_tell && fix(values, true, true).is_discrete};
}

Marginal Law::fix(std::vector<double>& inputs, bool strict, bool for_one_point) const {
  try {
    if (solves_for_mean_) {
      const double nominal = inputs[0];
      const auto fractile_at = [&](double mean) {
        inputs[0] = mean;
        return fix_parent(inputs.data(), false).at(normal_quantile(fractile_));
      };
      if (std::isnan(fractile_at(nominal))) fix_parent(inputs.data(), true);
      inputs[0] = internal::mean_for_fractile(fractile_at, nominal);
      if (std::isnan(inputs[0]))
        spec_["fractile"].fail("no mean puts this fractile at the nominal; lessen the spread");
    }
    const Marginal parent = fix_parent(inputs.data(), strict);
    return is_reshaped() && parent.law ? reshape(parent, inputs.data(), for_one_point) : parent;
  } catch (const BadInput&) {
    if (strict) throw;
    return {};
  }
}

Marginal Law::fix_parent(const double* inputs, bool strict) const {
  const auto& functions = setup.plugin().functions<prumo_distribution>();
  prumo_marginal raw{sizeof raw, nullptr, std::nan(""), std::nan(""), 0, nullptr, 0};
  try {
    instance_.call(functions.fix, inputs, &raw);
  } catch (const BadInput&) {
    if (strict) throw;
    return {};
  }
  if (raw.law == nullptr) instance_.fail("it gave no law");
  return {&functions,           {raw.law, functions.release}, raw.mean, raw.std, raw.shape,
          raw.jumps != nullptr, {raw.jumps, raw.jump_count}};
}

Marginal Law::reshape(const Marginal& parent, const double* inputs, bool for_one_point) const {
  internal::Reshaping how;
  if (min_) how.min = inputs[min_.input];
  if (max_) how.max = inputs[max_.input];
  if (periods_) {
    how.periods = inputs[periods_.input];
    how.takes_smallest = periods_.value->key == "smallest_of";
    if (!(how.periods > 0)) periods_.value->fail("the number of periods must be above 0");
  }
  const auto law = std::make_shared<internal::ReshapedLaw>(
      [parent](size_t count, const double* u, double* x) { parent.transform(count, u, x); },
      parent.jumps, how, is_constant_);
  if (!(how.min <= how.max) || law->is_empty()) {
    const bool blames_min = min_ && (!max_ || !(how.max < parent.at(0)) || how.max <= how.min);
    (blames_min ? min_ : max_)
        .value->fail(how.min < how.max
                         ? "the truncation is empty: the law has no values there; check the units"
                         : "the truncation is empty: min must be below max");
  }
  Marginal made{.functions = &reshaped_functions,
                .law = law,
                .is_discrete = parent.is_discrete,
                .jumps = law->jumps()};
  if (!for_one_point) std::tie(made.mean, made.std) = law->moments(parent.mean, parent.std);
  return made;
}

void Law::transform_each(size_t count, Column* columns, Arena& arena, const double* u,
                         double* x) const {
  sampled_program_.run(count, columns, arena);
  thread_local std::vector<prumo_column> inputs;
  inputs.clear();
  for (const NodeId node : sampled_inputs_) inputs.push_back(columns[node]);
  const auto* functions = &setup.plugin().functions<prumo_distribution>();
  if (PRUMO_HAS(prumo_distribution, functions, transform_each) &&
      functions->transform_each != nullptr && !is_reshaped() && !solves_for_mean_)
    return functions->transform_each(instance_.self(), inputs.data(), count, u, x);
  std::vector<double> values(inputs.size());
  for (size_t i = 0; i < count; ++i) {
    for (size_t k = 0; k < values.size(); ++k) values[k] = Column(inputs[k])[i];
    x[i] = fix(values, false, true).at(u[i]);
  }
}

NodeId Law::moment(uint32_t which, Graph& graph) {
  if (constant.law)
    return graph.constant(which == PRUMO_MOMENT_MEAN ? constant.mean : constant.std);
  return is_reshaped() ? graph.constant(std::nan("")) : parent_moment(which, graph);
}

NodeId Law::parent_moment(uint32_t which, Graph& graph) {
  const auto ask = setup.plugin().functions<prumo_distribution>().moment;
  const char* formula =
      ask != nullptr && !solves_for_mean_ ? ask(instance_.self(), which) : nullptr;
  if (formula == nullptr) return graph.constant(std::nan(""));
  return graph.substitute(parse_formula(formula, setup.options().where, graph, parameters).node,
                          nominal_of_parent_);
}

std::optional<NodeId> Law::nominal(Graph& graph) {
  const Value& bias = host_key(setup.plugin(), spec_, "bias");
  if (spec_["nominal"]) return parameters.read(spec_["nominal"]).node;
  if (bias) {
    const NodeId mean = constant.law ? graph.constant(constant_parent_.mean)
                                     : parent_moment(PRUMO_MOMENT_MEAN, graph);
    return graph.make(Op::divide, mean, parameters.read(bias, "").node);
  }
  if (std::isnan(fractile_)) return {};
  if (!constant.law)
    spec_["fractile"].fail("where the parameters vary, give the nominal in place of the mean");
  return graph.constant(constant_parent_.at(normal_quantile(fractile_)));
}

}  // namespace prumo::host
