#pragma once

#include <string>
#include <vector>

#include "host/core/study/value.hpp"

namespace prumo::host {

/// Rows of text for the terminal or the report. The first row is the header, unless it is empty.
struct Table {
  std::string title;
  std::vector<std::vector<std::string>> rows{};
  std::string note{};

  bool has_rows() const { return rows.size() > 1; }
  bool is_numeric(size_t column) const;
  /// With the columns lined up; "" without rows.
  std::string text() const;
};

/// A number in about this many digits, a text as it is, "-" for null.
std::string shown(const Value& value, int digits = 4);
std::string fixed(const Value& value, int decimals);
std::string probability(const Value& value);
/// Of {value, unit}.
std::string with_unit(const Value& quantity, int digits = 5);
/// Of a column {name, unit}.
std::string heading_of(const Value& column);
/// Of {title, columns, rows, note}, as models and analyses give them.
Table declared_table(const Value& given, int digits);
/// Without the control characters that could drive a terminal.
std::string printable(std::string text);

}  // namespace prumo::host
