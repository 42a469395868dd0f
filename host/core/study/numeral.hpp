#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace prumo::host {

/// A number as spreadsheets and engineers write one in a cell: "(1.250,5)", "R$ 20,50", "1-1/2 in".
struct Numeral {
  /// Nothing if the text is no such number.
  static std::optional<Numeral> of(std::string_view text);

  std::string digits;  ///< with their separators, which only the whole table can explain
  double fraction = 0;
  double sign = 1;
  std::string currency;
  std::string unit;
};

/// Why a cell's text, which is no Numeral, must not be taken for a formula either; or "".
std::string why_no_formula(std::string_view text);

}  // namespace prumo::host
