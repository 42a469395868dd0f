#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/core/problem/process.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/report/anova.hpp"
#include "host/report/table.hpp"

namespace prumo::host {
namespace {

int answer(const Arguments& arguments, const Value& result, const std::string& text) {
  for (const Value& warning : result["warnings"].items) console::log(false, warning.text);
  console::print(arguments.json ? to_json(result, true) + "\n" : text);
  return PRUMO_RUN_OK;
}

std::string analysis_text(const Value& result) {
  Table effects{"Main effects", {{"factor", "level", "rows", "mean", "effect"}}};
  for (const Value& term : result["main_effects"].items) {
    for (const Value& cell : term["means"].items) {
      effects.rows.push_back({&cell == term["means"].items.data() ? term["term"].text : "",
                              shown(cell["levels"].items[0], 8), shown(cell["count"], 9),
                              shown(cell["mean"], 5),
                              shown(cell["mean"].number - result["mean"].number)});
    }
  }
  Table anova{"Analysis of variance (type II)", {{"term", "df", "sum of squares", "F", "p", ""}}};
  for (const Value& row : result["anova"].items) {
    anova.rows.push_back({row["term"].text, shown(row["df"], 9), shown(row["sum_of_squares"], 6),
                          fixed(row["f"], 2), fixed(row["p"], 4),
                          row["p"].as_number() < 0.05 ? "*" : ""});
  }
  anova.rows.push_back({"residual", shown(result["residual"]["df"], 9),
                        shown(result["residual"]["sum_of_squares"], 6)});
  anova.note = fmt::format("* p < 0.05. R squared is {}.", fixed(result["r_squared"], 4));
  return fmt::format("{}: {} rows, mean {} {}\n", printable(result["response"].text),
                     shown(result["count"], 9), shown(result["mean"], 5),
                     printable(result["unit"].text)) +
         effects.text() + anova.text();
}

std::string fit_text(const Value& result) {
  const auto list = [&](const char* key) {
    std::vector<std::string> parts;
    for (const Value& item : result[key].items) parts.push_back(fixed(item, 4));
    return "[" + join(parts, ", ") + "]";
  };
  const Value& residuals = result["residuals"];
  const Table table{"",
                    {{},
                     {"ar", list("ar")},
                     {"ma", list("ma")},
                     {"mean", shown(result["mean"], 7) + " " + result["unit"].text},
                     {"std", shown(result["std"], 5) + " " + result["unit"].text},
                     {"innovation variance", shown(result["innovation_variance"], 5)},
                     {"log-likelihood", fixed(result["log_likelihood"], 4)},
                     {"AIC", fixed(result["aic"], 3)},
                     {"residuals uncorrelated",
                      fmt::format("p = {} (Ljung-Box, {} lags)", fixed(residuals["ljung_box_p"], 3),
                                  shown(residuals["lags"]))},
                     {"residuals normal",
                      fmt::format("p = {} (Jarque-Bera)", fixed(residuals["normality_p"], 3))}}};
  return fmt::format("ARMA({}, {}) fitted to {} readings of {}\n", result["ar"].items.size(),
                     result["ma"].items.size(), shown(result["count"], 9),
                     printable(result["column"].text)) +
         table.text();
}

}  // namespace

Csv read_table(const std::string& path) {
  Csv table = Csv::read(path);
  for (const std::string& warning : table.warnings()) console::log(false, warning);
  return table;
}

int analyze_command(const Arguments& arguments) {
  std::vector<std::string> factors;
  for (const std::string& name : split(arguments.factors, ',')) {
    if (!trim(name).empty()) factors.emplace_back(trim(name));
  }
  if (factors.empty()) throw BadInput("--factors: name the columns, as in --factors span,load");
  const Value result =
      analyze_table(read_table(arguments.path), arguments.response, factors, console::session());
  return answer(arguments, result, analysis_text(result));
}

int fit_command(const Arguments& arguments) {
  std::vector<size_t> orders;
  const std::vector<std::string> parts = split(arguments.order, ',');
  for (const std::string& part : parts) {
    const double order = parse_number(trim(part)).value_or(-1);
    if (order >= 0 && order <= limits::process_order && order == std::floor(order))
      orders.push_back(static_cast<size_t>(order));
  }
  if (parts.size() != 2 || orders.size() != 2) {
    throw BadInput(
        fmt::format("--arma {}: expected two orders from 0 to the limit of {}, as in --arma 1,1",
                    arguments.order, limits::process_order));
  }
  const History history = read_history(read_table(arguments.path), arguments.column);
  Session session = console::session(arguments.plugin_folders);
  const Series fit(history, orders[0], orders[1], Registry(session));
  Value result = Value::table()
                     .add("format", 1)
                     .add("status", "ok")
                     .add("column", history.column)
                     .add("unit", history.unit);
  result.add("count", history.readings.size())
      .add("ar", Value::list_of(fit.ar))
      .add("ma", Value::list_of(fit.ma));
  for (const Value& figure : fit.figures.items) result.add(figure.key, figure);
  result.add("warnings", Value::list_of(fit.warnings));
  return answer(arguments, result, fit_text(result));
}

}  // namespace prumo::host
