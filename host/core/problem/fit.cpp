#include "host/core/problem/fit.hpp"

#include <prumo/ext/fit.h>

#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Takes the fit in the sample's unit, and sets the parameters of `spec` by it.
struct FitTaker {
  void take(const prumo_fit& raw) {
    if (raw.law != nullptr) spec.set("distribution", raw.law).where = spec.where;
    Value parameters = Value::table();
    for (const prumo_fitted_parameter& p : std::span(raw.parameters, raw.parameter_count)) {
      Value& own = spec.set(p.name, p.value);
      own.unit = text_of(p.unit) == PRUMO_UNIT_OF_VARIABLE ? sample.unit : "";
      own.where = sample.where;
      parameters.add(
          p.name, Value::table().add("value", p.value).add("unit", own.unit).add("error", p.error));
    }
    fit.add("count", sample.readings.size())
        .add("parameters", std::move(parameters))
        .add("log_likelihood", raw.log_likelihood)
        .add("warnings", Value::list_of(std::vector<std::string>(
                             raw.warnings, raw.warnings + raw.warning_count)));
  }

  Value& spec;
  const History& sample;
  Value fit = Value::table();
};

}  // namespace

void settle_unit(History& values, const Value& spec) {
  const Value& given = spec["unit"];
  if (!given) return;
  const Unit unit = parse_unit(given.expect_text(), given.where);
  if (values.unit.empty()) values.unit = given.text;
  if (!(parse_unit(values.unit, values.where).dimension == unit.dimension))
    given.fail(fmt::format("the file is in {}; remove this key", values.unit));
}

History read_data(const Value& spec, Symbols& symbols) {
  const Value& data = spec["data"];
  if (data.is_text()) {
    History sample = read_sample(symbols.table(data), spec["column"].spelled());
    settle_unit(sample, spec);
    if (!sample.warning.empty()) symbols.context().warn(sample.warning);
    return sample;
  }
  if (!data.is_list()) data.fail("expected a list of values, or the name of a CSV file");
  if (spec["column"]) spec["column"].fail("this key goes with data = \"FILE.csv\"");
  Parameters reader(spec, symbols);
  History sample{.where = data.where};
  for (const Value& item : data.items)
    sample.readings.push_back(reader.read_number(item, PRUMO_UNIT_OF_VARIABLE, nullptr));
  sample.unit = reader.unit().name;
  for (double& value : sample.readings) value = reader.unit().from_si(value);
  return sample;
}

std::shared_ptr<Law> fit_to_data(const Plugin& plugin, Value spec, const History& sample,
                                 Symbols& symbols, uint8_t allowed) {
  const auto* fitter = plugin.extension<prumo_fitter>(PRUMO_EXTENSION_FIT);
  if (fitter == nullptr)
    spec["distribution"].fail("this law cannot be fitted; 'prumo fit' shows those that can");
  const Value& flag = spec["predictive"];
  if (flag && !flag.is_flag()) flag.fail("expected true or false, without quotes");
  const bool predictive = flag.is_true();
  const double cov = predictive && spec["cov"] ? symbols.read_number(spec["cov"]) : std::nan("");
  if (cov <= 0) spec["cov"].fail("it must be above 0");
  const Location of_data = (spec["data"] ? spec["data"] : spec).where;
  for (const char* key : {"data", "column", "predictive"}) spec.erase(key);
  if (predictive) spec.erase("cov");
  for (const Value& item : spec.items) {
    if (!Law::host_key(plugin, spec, item.key)) {
      item.fail(item.key == "min"
                    ? "a fitted law starts at 0; to cut it, write truncate = { min = ... }"
                : item.key == "cov" ? "a known cov goes with predictive = true"
                                    : "the data set the parameters; remove this key");
    }
    if (spec["nominal"] && (item.key == "bias" || item.key == "fractile"))
      item.fail("with data it sets the nominal; remove one of the two");
  }

  const prumo_sample raw{sizeof raw, sample.readings.size(), sample.readings.data(),
                         predictive ? 1U : 0U, cov};
  FitTaker taker{spec, sample};
  prumo_error error{};
  const prumo_status status = [&] {
    const InsidePlugin blame(plugin.raw->name);
    return fitter->fit(
        &raw, [](void* self, const prumo_fit* fit) { static_cast<FitTaker*>(self)->take(*fit); },
        &taker, &error);
  }();
  if (status == PRUMO_BAD_INPUT) throw BadInput(of_data, error.message);
  if (status != PRUMO_OK)
    throw std::runtime_error(fmt::format("plugin '{}' failed: {}", plugin.name(), error.message));
  for (const Value& warning : taker.fit["warnings"].items)
    symbols.context().warn(spec.key + ": " + warning.text);
  std::shared_ptr<Law> law = read_law(spec, symbols, allowed);
  law->fit = std::move(taker.fit);
  return law;
}

}  // namespace prumo::host
