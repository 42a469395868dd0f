#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/core/study/number.hpp"
#include "host/core/study/sheet.hpp"
#include "host/core/study/value.hpp"

namespace prumo::host {

/// A table as people save it: a workbook's sheet, or text in any common encoding, delimiter and
/// decimal mark, with a title above the header, empty rows and stray spaces. What is ambiguous is
/// refused.
class Csv {
 public:
  struct Heading {
    std::string text;  ///< "span (m)"
    std::string name;  ///< "span"
    std::string unit;  ///< "m"
  };

  /// A path may name a sheet, as in book.xlsx#Nodes.
  static Csv read(const std::string& path);
  static Csv parse(std::string_view bytes, const std::string& path);
  /// The path less the sheet's name.
  static std::string file_of(const std::string& path);

  const std::string& path() const { return *header_.file; }
  const std::vector<Heading>& headings() const { return headings_; }
  const std::vector<std::string>& warnings() const { return sheet_.warnings; }
  size_t row_count() const { return sheet_.rows.size(); }
  /// Ignores case, and spaces for underscores. Throws with a suggestion.
  size_t column(std::string_view name) const;
  /// Whether an empty row lies between this row and the one before.
  bool gap_before(size_t row) const { return row > 0 && sheet_.rows[row].follows_gap; }
  /// Whether the row stops before this column, without even an empty cell.
  bool ends_before(size_t row, size_t column) const { return sheet_.rows[row].width <= column; }
  /// A number, a text, or null if the cell is empty. What may be a name as well as a number, such
  /// as 1-1/2, stays a text: see as_numeral().
  Value cell(size_t row, size_t column) const;
  /// The cell as it is written.
  const std::string& text(size_t row, size_t column) const;
  /// In the heading's unit. Throws unless the cell is a number.
  double number(size_t row, size_t column) const;
  Location location(size_t row, size_t column) const;

  static std::string comparable(std::string_view name);

 private:
  void read_header();
  void find_decimal_mark();
  double read_digits(const std::string& digits, size_t row, size_t column) const;

  Sheet sheet_;
  Location header_;
  std::vector<Heading> headings_;
  std::vector<std::string> currencies_;  ///< by column, the first that it names
  DecimalMark mark_ = DecimalMark::unknown;
  bool point_is_decimal_ = false;
};

/// Whether it is a number, or a cell that means one.
bool is_numeral(const Value& value);
/// A cell that means a number as that number, with its unit; any other value as it is. Throws for a
/// cell that only looks like a formula, such as 10-12 or n/a.
Value as_numeral(Value value);

}  // namespace prumo::host
