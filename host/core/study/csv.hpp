#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/core/study/number.hpp"
#include "host/core/study/value.hpp"

namespace prumo::host {

/// A table as people save it: in any common encoding, delimiter and decimal mark, with a title
/// above the header, empty rows and stray spaces. What is ambiguous is refused.
class Csv {
 public:
  struct Heading {
    std::string text;  ///< "span (m)"
    std::string name;  ///< "span"
    std::string unit;  ///< "m"
  };

  static Csv read(const std::string& path);
  static Csv parse(std::string_view bytes, const std::string& path);

  const std::vector<Heading>& headings() const { return headings_; }
  size_t row_count() const { return lines_.size(); }
  /// Ignores case, and spaces for underscores. Throws with a suggestion.
  size_t column(std::string_view name) const;
  /// Whether an empty row lies between this row and the one before.
  bool gap_before(size_t row) const { return gaps_[row]; }
  /// A number, a text, or null if the cell is empty.
  Value cell(size_t row, size_t column) const;
  /// Throws unless the cell is a number.
  double number(size_t row, size_t column) const;
  Location location(size_t row, size_t column) const;

  static std::string comparable(std::string_view name);

 private:
  void find_decimal_mark(char delimiter);

  Location header_;
  std::vector<Heading> headings_;
  std::vector<std::string> cells_;
  std::vector<size_t> lines_;
  std::vector<bool> gaps_;
  DecimalMark mark_ = DecimalMark::unknown;
  bool point_is_decimal_ = false;
};

}  // namespace prumo::host
