#include "host/report/row.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/study/json.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"
#include "host/matrix/matrix.hpp"
#include "host/report/language.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

/// By a column of the host's.
bool is_taken(const std::string& name) {
  constexpr std::string_view own[] = {"title", "seed",     "status",    "objective", "evaluations",
                                      "time",  "warnings", "unchecked", "error"};
  return std::ranges::count(own, name) > 0;
}

/// Calls `cell(topic, name, value, unit)` for each figure of a result.
template <class Cell>
void flatten(const Value& result, Cell cell) {
  const auto plain = [&](Topic topic, const std::string& name, const Value& value) {
    cell(topic, name, value, "");
  };
  const auto quantity = [&](Topic topic, const std::string& name, const Value& value) {
    cell(topic, name, value["value"], value["unit"].text);
  };
  for (const Value& setting : result["settings"].items) {
    const Value split = split_quantity(setting);
    const bool has_unit = !split.unit.empty();
    const bool is_shared =
        result["outputs"][setting.key] ||
        (is_taken(setting.key) && setting.key != "title" && setting.key != "seed");
    cell(Topic::setting, (is_shared ? "settings." : "") + setting.key,
         has_unit                ? split
         : setting.items.empty() ? setting
                                 : Value(to_json(setting)),
         split.unit);
  }
  if (!result["settings"] && !result["title"].text.empty())
    plain(Topic::setting, "title", result["title"]);
  plain(Topic::status, "status", result["status"]);
  if (result["objective"]) quantity(Topic::objective, "objective", result["objective"]);
  for (const Value& variable : result["design"].items) {
    if (result["settings"]["design." + variable.key]) continue;
    variable["name"] ? plain(Topic::design, "design." + variable.key, variable["name"])
                     : quantity(Topic::design, "design." + variable.key, variable);
  }
  for (const Value& output : result["outputs"].items) {
    if (output["formula"]) {
      quantity(Topic::formula, (is_taken(output.key) ? "outputs." : "") + output.key, output);
    } else if (!output["detail"]) {
      quantity(Topic::output, output.key, output);
    }
  }
  for (const Value* check : summary::worst_checks(result))
    plain(Topic::utilisation, "utilisation." + (*check)["name"].text, (*check)["utilisation"]);
  for (const Value& rating : result["reliability"].items) {
    for (const char* key : {"beta", "pf", "cov", "pf_upper", "target_beta"}) {
      if (rating[key] || key == std::string_view("beta") || key == std::string_view("pf"))
        plain(Topic::reliability, key + ("." + rating.key), rating[key]);
    }
    if (rating["verification"])
      plain(Topic::reliability, "verified_beta." + rating.key, rating["verification"]["beta"]);
    if (rating["believed"])
      plain(Topic::reliability, "believed_beta." + rating.key, rating["believed"]["beta"]);
    const auto name = [&](const Value& group, const Value& variable) {
      return group.key + "." + rating.key + "." + variable.key;
    };
    for (const Value& share : rating["importance"].items)
      plain(Topic::variable, name(rating["importance"], share), share);
    for (const Value& value : rating["design_point"].items)
      quantity(Topic::variable, name(rating["design_point"], value), value);
    for (const Value& factor : rating["partial_factors"].items)
      plain(Topic::variable, name(rating["partial_factors"], factor), factor);
  }
  for (const Value& item : result["analysis"].items) {
    if (item.is_number()) plain(Topic::analysis, "analysis." + item.key, item);
    for (const Value& part : item.items) {
      if (item.is_table() && part.is_number())
        plain(Topic::analysis, "analysis." + item.key + "." + part.key, part);
    }
  }
  if (result["timing"]) {
    plain(Topic::effort, "evaluations", evaluations_of(result));
    cell(Topic::effort, "time", result["timing"]["total"], "s");
  }
  if (!result["warnings"].items.empty())
    plain(Topic::remark, "warnings", join(result["warnings"].expect_texts(), " | "));
  std::vector<std::string> gaps;
  for (const Value& gap : result["unchecked"].items) gaps.push_back(gap["name"].text);
  if (!gaps.empty()) plain(Topic::remark, "unchecked", join(gaps, " | "));
  if (result["error"]) plain(Topic::remark, "error", result["error"]);
}

std::string csv_text(const std::string& text) {
  const size_t first = text.find_first_not_of(' ');
  const bool runs = first != std::string::npos &&
                    std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
  const std::string safe = runs ? "'" + text : text;
  return safe.find_first_of(",;\"\n\r\t") == std::string::npos
             ? safe
             : '"' + replace_all(safe, "\"", "\"\"") + '"';
}

}  // namespace

double in_unit(double value, const std::string& from, const std::string& to) {
  if (from == to) return value;
  if (!is_unit(from) || !is_unit(to)) return std::nan("");
  const Unit given = parse_unit(from, {});
  const Unit wanted = parse_unit(to, {});
  // Money, angles and percentages share a dimension, and nothing else.
  const bool is_alike = given.dimension == wanted.dimension && !given.dimension.none();
  return is_alike ? wanted.from_si(given.to_si(value)) : std::nan("");
}

double evaluations_of(const Value& result) {
  if (result["optimization"]) return result["optimization"]["evaluations"].number;
  double sum = 0;
  for (const Value& rating : result["reliability"].items) sum += rating["evaluations"].number;
  return sum;
}

void Columns::include(const Value& result) {
  flatten(result, [&](Topic topic, const std::string& name, const Value& /*value*/,
                      const std::string& unit) {
    if (const size_t place = find(name); place < columns_.size()) {
      Column& column = columns_[place];
      if (std::isnan(in_unit(1, unit, column.unit))) column = {column.topic, name, "", true};
      return;
    }
    columns_.insert(std::ranges::upper_bound(columns_, topic, {}, &Column::topic),
                    {topic, name, unit});
    for (size_t i = columns_.size(); i-- > 0 && columns_[i].topic >= topic;) {
      places_[columns_[i].name] = i;
      if (columns_[i].topic == topic) break;
    }
  });
}

size_t Columns::find(const std::string& name) const {
  const auto found = places_.find(name);
  return found != places_.end() ? found->second : columns_.size();
}

std::vector<Value> Columns::row(const Value& result) const {
  std::vector<Value> cells(columns_.size());
  flatten(result, [&](Topic /*topic*/, const std::string& name, const Value& value,
                      const std::string& unit) {
    const size_t place = places_.at(name);
    cells[place] = columns_[place].has_many_units && value.is_number() && !unit.empty()
                       ? Value(exact_text(value.number) + " " + unit)
                       : value;
    if (cells[place].is_number() && !columns_[place].has_many_units)
      cells[place] = in_unit(value.number, unit, columns_[place].unit);
  });
  return cells;
}

std::string cell_text(const Columns::Column& column, const Value& cell) {
  if (column.topic == Topic::status) return translated(cell.text);
  if (!cell.is_number()) return shown(cell);
  if (column.topic == Topic::reliability && column.name.starts_with("pf")) return probability(cell);
  if (column.topic == Topic::reliability || column.topic == Topic::utilisation)
    return fixed(cell, 3);
  if (column.topic == Topic::variable || column.topic == Topic::analysis) return shown(cell, 4);
  if (column.topic == Topic::effort) return fixed(cell, column.unit.empty() ? 0 : 4);
  return shown(cell, column.topic == Topic::setting ? 10 : column.topic == Topic::design ? 5 : 6);
}

std::string csv_line(const std::vector<Value>& cells, bool decimal_comma) {
  std::string line;
  for (const Value& cell : cells) {
    if (&cell != cells.data()) line += decimal_comma ? ';' : ',';
    if (!cell.is_number()) {
      line += csv_text(cell.text);
      continue;
    }
    line +=
        decimal_comma ? replace_all(exact_text(cell.number), ".", ",") : exact_text(cell.number);
  }
  return line + "\n";
}

std::string csv_header(const Columns& columns, bool decimal_comma) {
  std::vector<Value> headings;
  for (const Columns::Column& column : columns.all()) headings.emplace_back(column.heading());
  return csv_header(headings, decimal_comma);
}

std::string csv_header(const std::vector<Value>& headings, bool decimal_comma) {
  // The spreadsheets that want decimal commas read UTF-8 only after a byte-order mark.
  return (decimal_comma ? "\uFEFF" : "") + csv_line(headings, decimal_comma);
}

}  // namespace prumo::host
