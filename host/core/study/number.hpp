#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace prumo::host {

enum class DecimalMark { unknown, point, comma };

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The mark that this number proves its writer uses: "2,5" does, "1,250" and "7" do not.
DecimalMark decimal_evidence(std::string_view text);

/// A whole text as a finite number, with thousands separators if they are in their places.
std::optional<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);

/// The fewest digits that read back as the same number.
std::string exact_text(double value);
/// About `digits` significant digits, without an exponent where that is readable.
std::string short_text(double value, int digits = 4);
/// Rounded to 15 digits, so that 25 cm + 35 x 1 cm is 60 cm exactly.
double snap(double value);

}  // namespace prumo::host
