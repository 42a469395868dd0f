#include "host/report/table.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/json.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/report/language.hpp"

namespace prumo::host {

bool Table::is_numeric(size_t column) const {
  bool any = false;
  for (size_t i = 1; i < rows.size(); ++i) {
    if (column >= rows[i].size() || rows[i][column].empty() || rows[i][column] == "-") continue;
    const std::string& cell = rows[i][column];
    const DecimalMark mark =
        InLanguage::current().has_decimal_comma ? DecimalMark::comma : DecimalMark::point;
    if (!parse_number(cell.starts_with("< ") ? cell.substr(2) : cell, mark)) return false;
    any = true;
  }
  return any;
}

std::string Table::text() const {
  if (!has_rows()) return "";
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], display_width(row[c]));
  }
  std::vector<bool> numeric;
  for (size_t c = 0; c < widths.size(); ++c) numeric.push_back(is_numeric(c));
  std::string out = "\n" + (title.empty() ? "" : printable(title) + "\n");
  for (const auto& row : rows) {
    std::string line;
    for (size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - display_width(row[c]), ' ');
      if (widths[c] > 0) line += "  " + (numeric[c] ? padding + row[c] : row[c] + padding);
    }
    if (!row.empty()) out += printable(line.substr(0, line.find_last_not_of(' ') + 1)) + "\n";
  }
  return note.empty() ? out : out + "  " + printable(note) + "\n";
}

std::string shown(const Value& value, int digits) {
  if (value.is_number()) return local_numbers(short_text(value.number, digits));
  return !value ? "-" : value.is_list() || value.is_table() ? to_json(value) : value.text;
}

std::string fixed(const Value& value, int decimals) {
  if (!value.is_number() || std::abs(value.number) >= 1e7) return shown(value);
  return local_numbers(fmt::format("{:.{}f}", value.number, decimals));
}

std::string probability(const Value& value) {
  return value.is_number() ? local_numbers(fmt::format("{:.2e}", value.number)) : "-";
}

std::string with_unit(const Value& quantity, int digits) {
  const std::string& unit = quantity["unit"].text;
  return shown(quantity["value"], digits) + (unit.empty() ? "" : " " + unit);
}

std::string heading_of(const Value& column) {
  const std::string& unit = column["unit"].text;
  return column["name"].text + (unit.empty() ? "" : " (" + unit + ")");
}

Table declared_table(const Value& given, int digits) {
  constexpr double most_decimals = 12;
  Table table{translated(given["title"].text), {{}}, translated(given["note"].text)};
  const std::vector<Value>& columns = given["columns"].items;
  for (const Value& column : columns) {
    table.rows[0].push_back(heading_of(
        Value::table().add("name", translated(column["name"].text)).add("unit", column["unit"])));
  }
  for (const Value& row : given["rows"].items) {
    std::vector<std::string>& cells = table.rows.emplace_back();
    for (size_t c = 0; c < std::min(columns.size(), row.items.size()); ++c) {
      const double decimals = columns[c]["decimals"].as_number();
      cells.push_back(decimals >= 0 && decimals <= most_decimals
                          ? fixed(row.items[c], static_cast<int>(decimals))
                          : shown(row.items[c], digits));
    }
  }
  return table;
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
  return text;
}

}  // namespace prumo::host
