#include "host/core/study/csv.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>
#include <set>
#include <utility>

#include "host/core/study/limits.hpp"
#include "host/core/study/numeral.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

bool is_numeric(const std::string& cell) {
  return parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma);
}

bool is_total(const std::string& label) {
  const std::string word = replace_all(lower(label), ":", "");
  return std::set<std::string>{"total", "totals", "grand total", "sum", "soma", "total geral"}
      .contains(word);
}

/// Of "(kN/m)", "[KN/M]" or "kN/m". A dash stands for none.
std::string unit_in(std::string_view text) {
  if (text.size() > 1 && (text[0] == '(' || text[0] == '[') &&
      (text.back() == ')' || text.back() == ']'))
    text = trim(text.substr(1, text.size() - 2));
  return text == "-" || text == "–" ? "" : in_usual_case(std::string(text));
}

bool heads_units(const std::string& cell) {
  return std::set<std::string>{"unit", "units", "unidade", "unidades"}.contains(lower(cell));
}

Csv::Heading read_heading(const std::string& cell) {
  const std::string text =
      replace_all(replace_all(replace_all(cell, "\n", " "), "（", "("), "）", ")");
  const size_t open = text.find_last_of("([");
  if (open == std::string::npos || open == 0 || (text.back() != ')' && text.back() != ']')) {
    return {text, text, ""};
  }
  const std::string unit = unit_in(text.substr(open));
  if (is_numeric(unit)) return {text, text, ""};  // an item of a list, as in loads[2]
  return {text, std::string(trim(text.substr(0, open))), unit};
}

bool states_units(const Sheet::Row& row) {
  return std::ranges::any_of(
      row.cells, [](const Sheet::Cell& cell) { return is_unit(read_heading(cell.text).unit); });
}

/// "AB" for 27.
std::string column_letters(size_t column) {
  return (column >= 26 ? column_letters(column / 26 - 1) : "") +
         static_cast<char>('A' + column % 26);
}

}  // namespace

size_t Sheet::Row::filled() const {
  return cells.size() - static_cast<size_t>(std::ranges::count(cells, "", &Cell::text));
}

bool is_row_of_units(const Sheet::Row& row) {
  bool has_unit = false;
  for (const Sheet::Cell& cell : row.cells) {
    const std::string unit = unit_in(cell.text);
    has_unit = has_unit || cell.text == "-";
    if (unit.empty() || heads_units(cell.text)) continue;
    if (is_digit(unit[0]) ? !unit.starts_with("1/") || !is_unit(unit) : !is_unit(unit))
      return false;
    has_unit = true;
  }
  return has_unit;
}

size_t find_header(const std::vector<Sheet::Row>& rows) {
  const auto numbers_in = [](const Sheet::Row& row) {
    return static_cast<size_t>(std::ranges::count_if(
        row.cells, [](const Sheet::Cell& cell) { return Numeral::of(cell.text).has_value(); }));
  };
  const auto data = static_cast<size_t>(std::ranges::find_if(rows, numbers_in) - rows.begin());
  // Titles have fewer cells than the header. Of equals, one column's header is the last above the
  // data, but for its unit.
  size_t header = rows.size();
  for (size_t i = 0; i < std::min(data + 1, rows.size()); ++i) {
    const size_t filled = rows[i].filled();
    if (numbers_in(rows[i]) == filled) break;
    if (rows[i].cells[0].text.starts_with("# ")) continue;
    const size_t most = header < rows.size() ? rows[header].filled() : 0;
    const bool is_later_single = most == 1 && i < data && data < rows.size() &&
                                 !(i + 1 == data && header + 1 == i && is_row_of_units(rows[i]));
    const bool is_under_groups =
        filled == most && i < data && states_units(rows[i]) && !states_units(rows[header]);
    if ((filled > most && (i < data || most <= 1)) || is_later_single || is_under_groups)
      header = i;
  }
  return header;
}

std::string Csv::file_of(const std::string& path) {
  const size_t mark = lower(path).rfind(".xlsx#");
  return mark == std::string::npos ? path : path.substr(0, mark + 5);
}

Csv Csv::read(const std::string& path) {
  return parse(read_bytes(file_of(path), limits::table_bytes), path);
}

Csv Csv::parse(std::string_view bytes, const std::string& path) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw BadInput(path + ": this is an .xls workbook, or has a password; save it as .xlsx or CSV");
  Csv csv;
  const std::string sheet_name = path.substr(std::min(file_of(path).size() + 1, path.size()));
  csv.sheet_ = bytes.starts_with("PK\3\4") ? read_workbook(bytes, sheet_name, path)
                                           : read_delimited(bytes, path);
  const std::vector<Sheet::Row>& rows = csv.sheet_.rows;
  if (rows.empty())
    throw BadInput(Location::of(path), "found no header; the first row must name the columns");
  csv.header_ = Location::of(path, rows[0].line);
  csv.read_header();
  if (rows.empty()) throw BadInput(csv.header_, "there are no rows under the header");
  if (rows.size() * csv.headings_.size() > limits::table_cells)
    throw BadInput(csv.header_, fmt::format("past the limit of {} cells", limits::table_cells));
  for (const Sheet::Row& row : rows) {
    if (row.cells.size() <= csv.headings_.size()) continue;
    throw BadInput(
        {csv.header_.file, row.line, ""},
        fmt::format("{} cells under a header of {}; name every column{}", row.cells.size(),
                    csv.headings_.size(),
                    csv.sheet_.is_workbook
                        ? ""
                        : ", and with decimal commas separate the cells with semicolons"));
  }
  const std::string& last_label =
      std::ranges::find_if(rows.back().cells, [](auto& cell) { return !cell.text.empty(); })->text;
  if (is_total(last_label)) {
    throw BadInput(
        {csv.header_.file, rows.back().line, ""},
        fmt::format(
            "the row '{}' looks like a sum of the others; remove it, or rename it if it is data",
            last_label));
  }
  csv.find_decimal_mark();
  return csv;
}

void Csv::read_header() {
  std::vector<Sheet::Row>& rows = sheet_.rows;
  std::set<std::string> names;
  for (const Sheet::Cell& cell : rows[0].cells) {
    headings_.push_back(read_heading(cell.text));
    if (!cell.text.empty() && !names.insert(headings_.back().name).second)
      throw BadInput(header_, "two columns are named '" + cell.text + "'; rename one");
  }
  rows.erase(rows.begin());
  if (rows.size() < 2 || rows[0].cells.size() > headings_.size() || !is_row_of_units(rows[0]))
    return;
  // Names may be m, s or N too, but units stand over numbers.
  bool is_over_numbers = false;
  for (size_t column = 0; column < headings_.size(); ++column) {
    is_over_numbers = is_over_numbers || (!text(0, column).empty() && Numeral::of(text(1, column)));
  }
  if (!is_over_numbers) return;
  for (size_t column = 0; column < headings_.size(); ++column) {
    const std::string unit = heads_units(text(0, column)) ? "" : unit_in(text(0, column));
    std::string& own = headings_[column].unit;
    if (!unit.empty() && !own.empty() && own != unit)
      throw BadInput(location(0, column), "the heading has another unit, " + own + "; keep one");
    if (own.empty()) own = unit;
  }
  rows.erase(rows.begin());
}

void Csv::find_decimal_mark() {
  bool point = false;
  bool comma = false;
  for (const Heading& heading : headings_) {
    const std::string head = heading.unit.substr(0, heading.unit.find('/'));
    currencies_.push_back(std::ranges::count(currencies, head) > 0 ? head : "");
  }
  for (const Sheet::Row& row : sheet_.rows) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      const auto numeral =
          row.cells[column].is_exact ? std::nullopt : Numeral::of(row.cells[column].text);
      if (!numeral) continue;
      const DecimalMark evidence = decimal_evidence(numeral->digits);
      point = point || evidence == DecimalMark::point;
      comma = comma || evidence == DecimalMark::comma;
      if (currencies_[column].empty()) currencies_[column] = numeral->currency;
    }
  }
  if (point != comma) mark_ = point ? DecimalMark::point : DecimalMark::comma;
  // With no evidence, 1.250 is a decimal unless the delimiter is that of decimal-comma
  // spreadsheets. Nor is it one where a spreadsheet has kept it as text.
  point_is_decimal_ = !comma && sheet_.delimiter != ';' && !sheet_.is_workbook;
}

std::string Csv::comparable(std::string_view name) {
  return replace_all(lower(trim(name)), " ", "_");
}

size_t Csv::column(std::string_view name) const {
  std::vector<std::string> names;
  std::vector<size_t> alike;
  for (size_t i = 0; i < headings_.size(); ++i) {
    const Heading& heading = headings_[i];
    if (heading.name == name || heading.text == name) return i;
    if (comparable(heading.name) == comparable(name)) alike.push_back(i);
    names.push_back(heading.name);
  }
  if (alike.size() == 1) return alike[0];
  throw BadInput(header_, fmt::format("no column is named '{}'{}", name, suggestion(name, names)));
}

Location Csv::location(size_t row, size_t column) const {
  const size_t line = sheet_.rows[row].line;
  const std::string& name = headings_[column].name;
  return {header_.file, line,
          sheet_.is_workbook ? fmt::format("{} (cell {}{})", name, column_letters(column), line)
                             : name};
}

const std::string& Csv::text(size_t row, size_t column) const {
  static const std::string nothing;
  const std::vector<Sheet::Cell>& cells = sheet_.rows[row].cells;
  return column < cells.size() ? cells[column].text : nothing;
}

double Csv::read_digits(const std::string& digits, size_t row, size_t column) const {
  const auto point = parse_number(digits, DecimalMark::point);
  const auto comma = parse_number(digits, DecimalMark::comma);
  if (!point || !comma || *point == *comma || sheet_.rows[row].cells[column].is_exact)
    return point.value_or(comma.value_or(0));
  // Nobody prices in thousandths of a real, so money has no benefit of the doubt.
  const bool is_plain = point_is_decimal_ && digits.find(',') == std::string::npos &&
                        currencies_[column] != "R$" && currencies_[column] != "€";
  if (mark_ == DecimalMark::unknown && !is_plain) {
    throw BadInput(location(row, column),
                   fmt::format("'{}' is ambiguous: {} or {}? Write it without a thousands "
                               "separator, or with another count of decimals",
                               digits, *point, *comma));
  }
  return mark_ == DecimalMark::comma ? *comma : *point;
}

Value Csv::cell(size_t row, size_t column) const {
  const std::string& written = text(row, column);
  Value value = written.empty() ? Value() : Value(written);
  value.number = std::nan("");
  value.unit = headings_[column].unit;
  value.where = location(row, column);
  value.is_cell = true;
  const std::optional<Numeral> numeral = Numeral::of(written);
  if (!numeral) return value;
  value.number = numeral->sign * (read_digits(numeral->digits, row, column) + numeral->fraction);
  if (!numeral->currency.empty() && !currencies_[column].ends_with(numeral->currency) &&
      !numeral->currency.ends_with(currencies_[column])) {
    value.fail(fmt::format("this column is in {}; give all its prices in one currency",
                           currencies_[column]));
  }
  if (!numeral->unit.empty())
    value.unit = (numeral->unit.starts_with('/') ? currencies_[column] : "") + numeral->unit;
  const bool is_percent = numeral->unit == "%" && headings_[column].unit.empty();
  if (is_percent) value.number = snap(value.number / 100), value.unit.clear();
  if (is_percent || !numeral->currency.empty() || is_numeric(written)) {
    value.type = Value::Type::number;
    value.text.clear();
  }
  return value;
}

double Csv::number(size_t row, size_t column) const {
  const Value value = as_numeral(cell(row, column));
  if (!value) value.fail("the cell is empty; fill it or remove the row");
  if (!value.is_number() || value.unit != headings_[column].unit) {
    value.fail(fmt::format("'{}' is not a number{}", text(row, column),
                           value.is_number() ? "; give the unit in the heading" : ""));
  }
  return value.number;
}

bool is_numeral(const Value& value) {
  return value.is_number() || (value.is_cell && value.is_text() && std::isfinite(value.number));
}

Value as_numeral(Value value) {
  if (!value.is_cell || !value.is_text()) return value;
  if (is_numeral(value)) {
    value.type = Value::Type::number;
    value.text.clear();
  } else if (const std::string reason = why_no_formula(value.text); !reason.empty()) {
    value.fail(fmt::format("'{}' {}", value.text, reason));
  }
  return value;
}

}  // namespace prumo::host
