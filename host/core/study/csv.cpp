#include "host/core/study/csv.hpp"

#include <algorithm>
#include <map>
#include <prumo/internal/format.hpp>
#include <set>
#include <utility>

#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

struct Row {
  size_t line = 0;
  std::vector<std::string> cells;  // less the empty ones at its end
  size_t width = 0;                // with them
  bool unclosed = false;
};

/// Reads rows as RFC 4180 has them, and spaces around quotes too.
class RowReader {
 public:
  RowReader(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  bool next(Row& row) {
    while (at_ < text_.size() && text_.substr(at_).starts_with("# ")) {
      at_ = std::min(text_.find('\n', at_), text_.size()) + 1;
      ++line_;
    }
    if (at_ >= text_.size()) return false;
    row = {line_++, {}, 0, false};
    do {
      std::string text = cell(row.unclosed);
      if (!text.empty() && row.width <= limits::table_cells) {
        row.cells.resize(row.width);
        row.cells.push_back(std::move(text));
      }
      ++row.width;
    } while (at_++ < text_.size() && text_[at_ - 1] == delimiter_);
    return true;
  }

 private:
  std::string cell(bool& unclosed) {
    while (at_ < text_.size() && text_[at_] == ' ') ++at_;
    std::string text;
    if (at_ < text_.size() && text_[at_] == '"') {
      for (++at_; at_ < text_.size(); ++at_) {
        if (text_[at_] == '"' && !text_.substr(++at_).starts_with('"')) break;
        line_ += text_[at_] == '\n' ? 1 : 0;
        text += text_[at_];
        unclosed = at_ + 1 == text_.size();
      }
    }
    while (at_ < text_.size() && text_[at_] != delimiter_ && text_[at_] != '\n')
      text += text_[at_++];
    return std::string(trim(text));
  }

  std::string_view text_;
  char delimiter_;
  size_t at_ = 0;
  size_t line_ = 1;
};

bool is_numeric(const std::string& cell) {
  return parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma);
}

/// Where the table starts under one delimiter, and how well the rows agree with that.
struct Layout {
  char delimiter = '\0';
  size_t header_line = 0;
  size_t agreeing = 0;
};

/// The header is the first row as wide as most are, if it holds words and the next one is data.
Layout try_delimiter(std::string_view text, char delimiter) {
  RowReader reader(text, delimiter);
  std::vector<Row> rows;
  std::map<size_t, size_t> widths;
  for (Row row; rows.size() < 200 && reader.next(row);) {
    if (row.cells.empty()) continue;
    if (delimiter == '\0' || row.width > 1) ++widths[row.width];
    rows.push_back(row);
  }
  size_t usual = 0;
  size_t agreeing = 0;
  for (const auto& [width, count] : widths) {
    if (count >= agreeing) std::tie(usual, agreeing) = std::tie(width, count);
  }
  const auto filled = [](const Row& row) {
    return row.cells.size() -
           static_cast<size_t>(std::count(row.cells.begin(), row.cells.end(), ""));
  };
  const auto has_number = [](const Row& row) {
    return std::any_of(row.cells.begin(), row.cells.end(), is_numeric);
  };
  const size_t data =
      static_cast<size_t>(std::find_if(rows.begin(), rows.end(), has_number) - rows.begin());
  // Titles have fewer cells than the header. Of equals, one column's header is the last above the
  // data.
  const Row* header = nullptr;
  for (size_t i = 0; i < std::min(data + 1, rows.size()); ++i) {
    const Row& row = rows[i];
    if (std::all_of(row.cells.begin(), row.cells.end(),
                    [](const std::string& cell) { return cell.empty() || is_numeric(cell); })) {
      break;
    }
    const bool later_single =
        header != nullptr && filled(*header) == 1 && i < data && data < rows.size();
    if (header == nullptr ||
        (filled(row) > filled(*header) && (i < data || filled(*header) == 1)) || later_single) {
      header = &row;
    }
  }
  if (header == nullptr || (delimiter != '\0' && header->width < 2)) return {delimiter, 0, 0};
  return {delimiter, header->line, agreeing};
}

Layout find_layout(std::string_view text) {
  if (lower(text.substr(0, 4)) == "sep=" && text.size() > 5 && text[5] == '\n') {
    Layout stated = try_delimiter(text.substr(6), text[4]);
    if (stated.header_line > 0) return {text[4], stated.header_line + 1, 1};
  }
  Layout best;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const Layout layout = try_delimiter(text, delimiter);
    if (layout.agreeing > best.agreeing) best = layout;
  }
  // One row alone with a delimiter is a title over a single column.
  return best.agreeing > 1 ? best : try_delimiter(text, '\0');
}

bool is_total(const std::string& label) {
  const std::string word = replace_all(lower(label), ":", "");
  return std::set<std::string>{"total", "totals", "grand total", "sum", "soma", "total geral"}
      .contains(word);
}

Csv::Heading read_heading(const std::string& text) {
  const size_t open = text.find_last_of("([");
  if (open == std::string::npos || open == 0 || (text.back() != ')' && text.back() != ']')) {
    return {text, text, ""};
  }
  const std::string unit(trim(text.substr(open + 1, text.size() - open - 2)));
  if (is_numeric(unit)) return {text, text, ""};  // an item of a list, as in loads[2]
  return {text, std::string(trim(text.substr(0, open))), unit == "-" ? "" : in_usual_case(unit)};
}

/// The number that a cell such as "2,5 cm" starts with.
std::string_view leading_number(std::string_view cell) {
  const size_t space = cell.rfind(' ');
  const bool has_unit = space != std::string_view::npos &&
                        std::isdigit(static_cast<unsigned char>(cell[space + 1])) == 0;
  return has_unit ? cell.substr(0, space) : cell;
}

}  // namespace

Csv Csv::read(const std::string& path) {
  return parse(read_bytes(path, limits::table_bytes), path);
}

Csv Csv::parse(std::string_view bytes, const std::string& path) {
  const std::string text = decode(bytes, path);
  const Layout layout = find_layout(text);
  Csv csv;
  csv.header_ = Location::of(path, layout.header_line);
  if (layout.header_line == 0) {
    throw BadInput(csv.header_, "found no header; the first row must name the columns");
  }
  RowReader reader(text, layout.delimiter);
  std::set<std::string> names;
  bool gap = false;
  for (Row row; reader.next(row);) {
    const Location where{csv.header_.file, row.line, ""};
    if (row.line < layout.header_line) continue;
    if (row.unclosed) throw BadInput(where, "a quote (\") opens here and never closes");
    if (row.line == layout.header_line) {
      for (const std::string& cell : row.cells) {
        csv.headings_.push_back(read_heading(cell));
        if (!cell.empty() && !names.insert(csv.headings_.back().name).second) {
          throw BadInput(where, "two columns are named '" + cell + "'; rename one");
        }
      }
    } else if (row.cells.size() > csv.headings_.size()) {
      throw BadInput(where,
                     fmt::format("{} cells under a header of {}; name every column, and with "
                                 "decimal commas separate the cells with semicolons",
                                 row.cells.size(), csv.headings_.size()));
    } else if (row.cells.empty()) {
      gap = !csv.lines_.empty();
    } else {
      if (csv.cells_.size() + csv.headings_.size() > limits::table_cells) {
        throw BadInput(where, fmt::format("past the limit of {} cells", limits::table_cells));
      }
      row.cells.resize(csv.headings_.size());
      std::move(row.cells.begin(), row.cells.end(), std::back_inserter(csv.cells_));
      csv.lines_.push_back(row.line);
      csv.gaps_.push_back(std::exchange(gap, false));
    }
  }
  if (csv.lines_.empty()) throw BadInput(csv.header_, "there are no rows under the header");
  const std::string& last_label = csv.cells_[csv.cells_.size() - csv.headings_.size()];
  if (is_total(last_label)) {
    throw BadInput(
        {csv.header_.file, csv.lines_.back(), ""},
        fmt::format(
            "the row '{}' looks like a sum of the others; remove it, or rename it if it is data",
            last_label));
  }
  csv.find_decimal_mark(layout.delimiter);
  return csv;
}

void Csv::find_decimal_mark(char delimiter) {
  bool point = false;
  bool comma = false;
  for (const std::string& text : cells_) {
    const DecimalMark evidence = decimal_evidence(leading_number(text));
    point = point || evidence == DecimalMark::point;
    comma = comma || evidence == DecimalMark::comma;
  }
  if (point != comma) mark_ = point ? DecimalMark::point : DecimalMark::comma;
  // With no evidence, 1.250 is a decimal unless the delimiter is that of decimal-comma
  // spreadsheets.
  point_is_decimal_ = !comma && delimiter != ';';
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
  return {header_.file, lines_[row], headings_[column].name};
}

Value Csv::cell(size_t row, size_t column) const {
  const std::string& text = cells_[row * headings_.size() + column];
  Value value;
  if (!text.empty()) {
    const std::string_view digits = leading_number(text);
    const auto point = parse_number(digits, DecimalMark::point);
    const auto comma = parse_number(digits, DecimalMark::comma);
    const bool plain_point = point_is_decimal_ && digits.find(',') == std::string_view::npos;
    if (point && comma && *point != *comma && mark_ == DecimalMark::unknown && !plain_point) {
      throw BadInput(location(row, column),
                     fmt::format("'{}' is ambiguous: {} or {}? Write it without a thousands "
                                 "separator, or with another count of decimals",
                                 digits, *point, *comma));
    }
    const auto number = comma && (!point || mark_ == DecimalMark::comma) ? comma : point;
    const bool is_point = number == point && digits.find(',') == std::string_view::npos;
    if (number && digits.size() == text.size()) {
      value = *number;
    } else {
      value = number && !is_point ? exact_text(*number) + text.substr(digits.size()) : text;
    }
  }
  value.unit = headings_[column].unit;
  value.where = location(row, column);
  return value;
}

double Csv::number(size_t row, size_t column) const {
  const Value value = cell(row, column);
  if (!value) value.fail("the cell is empty; fill it or remove the row");
  if (!value.is_number()) value.fail("'" + value.text + "' is not a number");
  return value.number;
}

}  // namespace prumo::host
