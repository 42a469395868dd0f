#include "host/core/registry/options.hpp"

#include <prumo/ext/catalogue.h>
#include <prumo/ext/distribution.h>

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/csv.hpp"
#include "host/core/study/study.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

void refuse_unknown_keys(const Plugin& plugin, const Value& table, const std::string& prefix) {
  std::vector<std::string> known;
  std::vector<std::string> nested;
  for (const prumo_option& option : plugin.options()) {
    const std::string name = option.name;
    if (!name.starts_with(prefix)) continue;
    const size_t dot = name.find('.', prefix.size());
    const std::string key = name.substr(prefix.size(), dot - prefix.size());
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    known.push_back(key);
    if (dot != std::string::npos) nested.push_back(key);
  }
  for (const Value& item : table.expect_table()) {
    if (std::find(known.begin(), known.end(), item.key) != known.end()) continue;
    const std::string hint = suggestion(item.key, known);
    item.fail(
        fmt::format("unknown key for {}{}", plugin.name(),
                    hint.empty() ? "; see 'prumo plugins show " + plugin.name() + "'" : hint));
  }
  for (const std::string& key : nested) refuse_unknown_keys(plugin, table[key], prefix + key + ".");
}

/// The option's value, or null. With `make`, it and the tables on the way are added.
Value* locate(Value& table, const prumo_option& option, bool make) {
  Value* at = &table;
  for (const std::string& key : split(option.name, '.')) {
    if (at->find(key) == nullptr) {
      if (!make) return nullptr;
      const Location where{at->where.file, at->where.line, at->where.key + "." + key};
      at->set(key, Value::table()).where = where;
    }
    at = at->find(key);
  }
  return at;
}

void check_choice(const prumo_option& option, Value& value) {
  const std::vector<std::string> choices = split(text_of(option.choices), '|');
  if (choices.empty()) return;
  for (const std::string& choice : choices) {
    if (lower(choice) != lower(value.spelled())) continue;
    value.text = choice;
    return;
  }
  value.fail(fmt::format("'{}' is not one of {}", value.spelled(), join(choices, ", ")));
}

void check_value(const prumo_option& option, Value& value, Reader& reader) {
  if (option.type == PRUMO_OPTION_DATA) return;
  if (value.is_list() || value.is_table()) {
    value.fail("expected a single value; to run several, list them under [matrix]");
  }
  if (option.type == PRUMO_OPTION_FLAG && !value.is_flag()) {
    value.fail("expected true or false, without quotes");
  }
  check_choice(option, value);
  if (option.type == PRUMO_OPTION_FLAG || option.type == PRUMO_OPTION_TEXT) return;
  const double number = option.type == PRUMO_OPTION_INPUT
                            ? reader.read_input(value, text_of(option.unit), nullptr).value
                            : reader.read_number(value, text_of(option.unit), nullptr);
  if (option.type == PRUMO_OPTION_INTEGER &&
      (number != std::floor(number) || std::abs(number) > 9e15)) {
    value.fail("expected a whole number below 9e15, not " + value.spelled());
  }
  if (number < option.min || number > option.max) {
    value.fail(
        fmt::format("{} is out of range; it must be {}", value.spelled(), range_text(option)));
  }
}

Value rows_of_file(const Csv& csv, const std::vector<std::string>& columns) {
  std::vector<std::string> keys;
  for (const Csv::Heading& heading : csv.headings()) {
    keys.push_back(Csv::comparable(heading.name));
    for (const std::string& column : columns) {
      if (Csv::comparable(column) == keys.back()) keys.back() = column;
    }
    for (const std::string& column : columns) {
      if (column == heading.name) keys.back() = column;
    }
  }
  Value rows = Value::list();
  for (size_t row = 0; row < csv.row_count(); ++row) {
    Value table = Value::table();
    table.where = Location::of(csv.path(), csv.location(row, 0).line);
    for (size_t column = 0; column < keys.size(); ++column) {
      if (Value cell = csv.cell(row, column)) table.add(keys[column], std::move(cell));
    }
    rows.push(std::move(table));
  }
  rows.where = Location::of(csv.path());
  return rows;
}

}  // namespace

Value checked_options(const Plugin& plugin, Value given, Reader& reader) {
  refuse_unknown_keys(plugin, given, "");
  for (const prumo_option& option : plugin.options()) {
    Value* value = locate(given, option, false);
    if (value == nullptr && !text_of(option.fallback).empty()) {
      value = locate(given, option, true);
      const std::string key = value->key;
      *value = parse_setting(option.fallback, value->where);
      value->key = key;
    }
    if (value != nullptr) {
      check_value(option, *value, reader);
    } else if (option.required != 0) {
      given.fail(fmt::format(
          "'{}' is missing; add it: {}{}", option.name, text_of(option.help),
          unit_of(option).empty() ? "" : fmt::format(", with a unit such as {}", option.unit)));
    }
  }
  return given;
}

std::string unit_of(const prumo_option& option) {
  return text_of(option.unit) == PRUMO_UNIT_OF_VARIABLE ? "" : text_of(option.unit);
}

std::string range_text(const prumo_option& option) {
  const Unit unit = parse_unit(unit_of(option), {});
  const auto shown = [&](double si) { return short_text(unit.from_si(si)); };
  const std::string suffix = unit.name.empty() ? "" : " " + unit.name;
  const bool has_min = std::isfinite(option.min);
  const bool has_max = std::isfinite(option.max);
  if (has_min && has_max)
    return fmt::format("from {} to {}{}", shown(option.min), shown(option.max), suffix);
  if (has_min) return "at least " + shown(option.min) + suffix;
  return has_max ? "at most " + shown(option.max) + suffix : "";
}

Value read_rows(const Value& given, const std::vector<std::string>& columns, Reader& reader) {
  if (columns.size() == 1 && columns[0] == PRUMO_CATALOGUE_ROW)
    return Value::list().push(reader.catalogue_row(given));
  if (given.is_text()) return rows_of_file(reader.table(given), columns);
  const std::string form = "[" + join(columns, ", ") + "]";
  if (!given.is_list())
    given.fail("expected a list of rows, each " + form + ", or the name of a CSV or .xlsx file");
  Value rows = given;
  for (Value& row : rows.items) {
    if (row.is_table()) continue;
    if (!row.is_list() || row.items.size() > columns.size()) row.fail("expected a row " + form);
    row.type = Value::Type::table;
    for (size_t i = 0; i < row.items.size(); ++i) row.items[i].key = columns[i];
  }
  return rows;
}

}  // namespace prumo::host
