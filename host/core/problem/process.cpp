#include "host/core/problem/process.hpp"

#include <prumo/internal/format.hpp>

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

/// Sets the series, and the mean and std that the history has.
void fit_process(const Value& spec, Symbols& symbols, Parameters& parameters, Process& process) {
  for (const char* key : {"ar", "ma"}) {
    if (spec[key]) spec[key].fail("give either coefficients, or history and order");
  }
  const Value& order = spec.required("order", "[1, 1]");
  if (!order.is_list() || order.items.size() != 2) order.fail("expected [p, q], such as [2, 2]");
  const History history =
      read_history(symbols.data_file(spec["history"]), spec["column"].spelled());
  // The header's unit goes before the key's, which is for plain numbers.
  const Unit unit = !history.unit.empty() ? parse_unit(history.unit, history.where)
                                          : parse_unit(spec["unit"].text, spec.where);
  if (!spec["unit"]) parameters.expect(unit);
  if (spec["unit"] && !(unit.dimension == parse_unit(spec["unit"].text, spec.where).dimension))
    spec["unit"].fail(fmt::format("the history is in {}; remove this key", unit.name));
  process.series =
      Series(history, symbols.read_count(order.items[0], 0, limits::process_order),
             symbols.read_count(order.items[1], 0, limits::process_order), symbols.registry);
  for (const std::string& warning : process.series.warnings)
    symbols.context().warn("process " + spec.key + ": " + warning);
  process.fitted = true;
  process.mean = symbols.graph.constant(unit.to_si(process.series.figures["mean"].as_number()));
  process.std = symbols.graph.constant(unit.to_si(process.series.figures["std"].as_number()));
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
  spec.allow_keys(
      {"mean", "std", "cov", "ar", "ma", "history", "order", "column", "unit", "steps", "nominal"});
  Process process{spec.key};
  process.steps = symbols.read_count(spec.required("steps", "600"), 1, limits::process_steps);
  Parameters parameters(spec, symbols);
  Graph& graph = symbols.graph;
  if (spec["std"] && spec["cov"]) spec["cov"].fail("give either std or cov, not both");
  if (spec["history"]) {
    fit_process(spec, symbols, parameters, process);
  } else {
    for (const char* key : {"order", "column"}) {
      if (spec[key]) spec[key].fail("this key goes with history = \"readings.csv\"");
    }
    if (spec.required("mean", "\"4 kPa\"").as_number() == 0 && spec["cov"])
      spec["cov"].fail("a mean of 0 has no cov; give std");
    if (!spec["std"] && !spec["cov"])
      spec.fail("the spread is missing; add std, or cov = 0.1 for 10 %");
    process.series = Series(coefficients(spec["ar"], symbols), coefficients(spec["ma"], symbols),
                            (spec["ar"] ? spec["ar"] : spec).where, symbols.registry);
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
