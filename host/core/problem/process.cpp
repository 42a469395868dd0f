#include "host/core/problem/process.hpp"

#include <prumo/internal/format.hpp>
#include <prumo/internal/reshaping.hpp>

#include "host/core/problem/fit.hpp"
#include "host/core/problem/symbols.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

std::vector<double> coefficients(const Value& list, Symbols& symbols) {
  if (list && !list.is_list()) return {symbols.read_number(list)};
  std::vector<double> numbers;
  for (const Value& item : list.items) numbers.push_back(symbols.read_number(item));
  if (numbers.size() > limits::process_order)
    list.fail(fmt::format("more than the limit of {} coefficients", limits::process_order));
  return numbers;
}

/// With its unit in `unit`, whether the header or the study gives it.
History history_of(const Value& spec, Symbols& symbols) {
  for (const char* key : {"ar", "ma"}) {
    if (spec[key]) spec[key].fail("give either coefficients, or history and order");
  }
  const Value& order = spec.required("order", "[1, 1]");
  if (!order.is_list() || order.items.size() != 2) order.fail("expected [p, q], such as [2, 2]");
  History history = read_history(symbols.table(spec["history"]), spec["column"].spelled());
  settle_unit(history, spec);
  return history;
}

void fit_series(const Value& spec, const History& history, Symbols& symbols, Process& process) {
  const std::vector<Value>& order = spec["order"].items;
  process.series = Series(history, symbols.read_count(order[0], 0, limits::process_order),
                          symbols.read_count(order[1], 0, limits::process_order), symbols.registry);
  for (const std::string& warning : process.series.warnings)
    symbols.context().warn("process " + spec.key + ": " + warning);
  process.fitted = true;
}

Series given_series(const Value& spec, Symbols& symbols) {
  for (const char* key : {"order", "column"}) {
    if (spec[key]) spec[key].fail("this key goes with history = \"readings.csv\"");
  }
  return {coefficients(spec["ar"], symbols), coefficients(spec["ma"], symbols),
          (spec["ar"] ? spec["ar"] : spec).where, symbols.registry};
}

/// A translation process: each step is the law's value at the score that the series gives.
void read_marginal(const Value& spec, Symbols& symbols, Process& process) {
  Value of_law = spec;
  for (const char* key : {"ar", "ma", "history", "order", "steps"}) of_law.erase(key);
  if (spec["history"]) {
    if (spec["data"]) spec["data"].fail("the history gives the law too; keep one of the two");
    History history = history_of(spec, symbols);
    const Plugin& plugin = law_named(spec["distribution"], symbols.registry);
    process.law = fit_to_data(plugin, of_law, history, symbols, from_design);
    const Marginal& law = process.law->constant;
    if (process.law->is_reshaped())
      spec["history"].fail("a law that is fitted to a history cannot be truncated or repeated");
    const Unit unit = parse_unit(history.unit, history.where);
    for (double& x : history.readings) {
      x = internal::score_of([&](double u) { return law.at(u); }, unit.to_si(x));
      if (std::isinf(x)) spec["distribution"].fail("a reading lies at the very end of this law");
    }
    fit_series(spec, history, symbols, process);
  } else {
    Value of_series = spec;
    if (spec["data"]) of_series.erase("column");
    process.series = given_series(of_series, symbols);
    process.law = read_law(of_law, symbols, from_design);
  }
  process.mean = process.law->moment(PRUMO_MOMENT_MEAN, symbols.graph);
  process.std = process.law->moment(PRUMO_MOMENT_STD, symbols.graph);
  process.nominal = process.law->nominal(symbols.graph).value_or(process.mean);
  process.term = process.law->parameters.leaf(from_time);
}

}  // namespace

template <class Call>
void Series::ask(const Registry& registry, const Location& where, Call call) {
  const Plugin* plugin = registry.with_trait(PRUMO_KIND_DISTRIBUTION, PRUMO_TRAIT_TIME);
  const auto* law =
      plugin != nullptr ? plugin->extension<prumo_process_law>(PRUMO_EXTENSION_PROCESS) : nullptr;
  if (law == nullptr) throw BadInput(where, "no distribution for processes is installed");
  struct Taker {
    Series& series;
    Context context;
  } taker{*this, Context(registry.session)};
  const prumo_process_sink sink{
      sizeof sink,
      &taker,
      [](void* self, const prumo_process* given) {
        Series& series = static_cast<Taker*>(self)->series;
        const size_t order = given->ar_count + given->ma_count;
        series.ar = std::vector(given->ar, given->ar + given->ar_count);
        series.ma = std::vector(given->ma, given->ma + given->ma_count);
        series.innovation_std_ = given->innovation_std;
        series.start_factor_.assign(given->start_factor, given->start_factor + order * order);
      },
      [](void* self, const char* name, double value) {
        Value* at = &static_cast<Taker*>(self)->series.figures;
        for (const std::string& key : split(name, '.'))
          at = at->find(key) != nullptr ? at->find(key) : &at->set(key, Value::table());
        const std::string key = at->key;
        (*at = value).key = key;
      },
      [](void* self, const char* text) {
        static_cast<Taker*>(self)->series.warnings.emplace_back(text);
      },
      [](void* self) {
        Context& context = static_cast<Taker*>(self)->context;
        return context.guard([&] { context.session.check_stop(); });
      }};
  const InsidePlugin blame(plugin->raw->name);
  prumo_error error{};
  const prumo_status status = call(*law, &sink, &error);
  taker.context.rethrow_fault();
  if (status == PRUMO_BAD_INPUT) throw BadInput(where, error.message);
  if (status != PRUMO_OK)
    throw std::runtime_error(fmt::format("plugin '{}' failed: {}", plugin->name(), error.message));
}

Series::Series(std::vector<double> autoregressive, std::vector<double> moving_average,
               const Location& where, const Registry& registry)
    : ar(std::move(autoregressive)), ma(std::move(moving_average)) {
  const prumo_process given = raw();
  ask(registry, where, [&](const prumo_process_law& law, auto* sink, auto* error) {
    return law.complete(&given, sink, error);
  });
}

Series::Series(const History& history, size_t ar_count, size_t ma_count, const Registry& registry) {
  ask(registry, history.where, [&](const prumo_process_law& law, auto* sink, auto* error) {
    return law.fit(history.readings.data(), history.readings.size(), ar_count, ma_count, sink,
                   error);
  });
}

Process read_process(const Value& spec, Symbols& symbols) {
  if (!spec["distribution"]) {
    spec.allow_keys({"mean", "std", "cov", "ar", "ma", "history", "order", "column", "unit",
                     "steps", "nominal", "distribution"});
  }
  Process process{spec.key, &spec};
  process.steps = symbols.read_count(spec.required("steps", "600"), 1, limits::process_steps);
  if (spec["distribution"]) {
    read_marginal(spec, symbols, process);
    return process;
  }
  Parameters parameters(spec, symbols);
  Graph& graph = symbols.graph;
  if (spec["std"] && spec["cov"]) spec["cov"].fail("give either std or cov, not both");
  if (spec["history"]) {
    const History history = history_of(spec, symbols);
    const Unit unit = parse_unit(history.unit, history.where);
    if (!spec["unit"]) parameters.expect(unit);
    fit_series(spec, history, symbols, process);
    process.mean = graph.constant(unit.to_si(process.series.figures["mean"].as_number()));
    process.std = graph.constant(unit.to_si(process.series.figures["std"].as_number()));
  } else {
    process.series = given_series(spec, symbols);
    if (spec.required("mean", "\"4 kPa\"").as_number() == 0 && spec["cov"])
      spec["cov"].fail("a mean of 0 has no cov; give std");
    if (!spec["std"] && !spec["cov"])
      spec.fail("the spread is missing; add std, or cov = 0.1 for 10 %");
  }
  if (spec["mean"]) process.mean = parameters.read(spec["mean"]).node;
  if (spec["std"]) process.std = parameters.read(spec["std"]).node;
  if (spec["cov"]) {
    process.std = graph.make(Op::multiply, parameters.read(spec["cov"], "").node,
                             graph.make(Op::abs, process.mean));
  }
  if (graph.is_constant(process.std) && graph[process.std].value < 0)
    spec[spec["cov"] ? "cov" : "std"].fail("the spread must not be negative");
  process.nominal = spec["nominal"] ? parameters.read(spec["nominal"]).node : process.mean;
  process.term = parameters.leaf(from_time);
  return process;
}

}  // namespace prumo::host
