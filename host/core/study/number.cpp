#include "host/core/study/number.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Digits, in threes if they are grouped.
std::optional<std::string> ungroup(const std::string& whole, char separator) {
  const size_t first = whole.find_first_of({separator, ' ', '\''});
  if (first == std::string::npos) return whole;
  if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0) {
    return std::nullopt;
  }
  std::string digits;
  for (size_t i = 0; i < whole.size(); ++i) {
    const bool gap = i >= first && (i - first) % 4 == 0;
    if (gap ? whole[i] != whole[first] : !is_digit(whole[i])) return std::nullopt;
    if (!gap) digits += whole[i];
  }
  return digits;
}

}  // namespace

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  std::string rest(trim(text));
  if (rest.empty() || rest.size() > 400) return std::nullopt;
  if (std::any_of(rest.begin(), rest.end(), [](char c) { return (c & 0x80) != 0; })) {
    rest = replace_all(replace_all(replace_all(rest, "−", "-"), "\u00A0", " "), "\u202F", " ");
  }
  const bool negative = rest[0] == '-';
  if (negative || rest[0] == '+') rest.erase(0, 1);
  const char point = mark == DecimalMark::comma ? ',' : '.';
  const size_t end = std::min(rest.find_first_of({point, 'e', 'E'}), rest.size());
  const auto whole = ungroup(rest.substr(0, end), point == ',' ? '.' : ',');
  if (!whole || !std::all_of(whole->begin(), whole->end(), is_digit)) return std::nullopt;
  if (end < rest.size() && rest[end] == point) rest[end] = '.';
  const std::string plain = *whole + rest.substr(end);
  double value = 0;
  const auto [stop, fault] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (fault != std::errc() || stop != plain.data() + plain.size()) return std::nullopt;
  return negative ? -value : value;
}

DecimalMark decimal_evidence(std::string_view text) {
  const bool point = parse_number(text, DecimalMark::point).has_value();
  const bool comma = parse_number(text, DecimalMark::comma).has_value();
  if (point == comma) return DecimalMark::unknown;
  return point ? DecimalMark::point : DecimalMark::comma;
}

std::string exact_text(double value) { return fmt::format("{}", value); }

std::string short_text(double value, int digits) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (size >= std::pow(10.0, digits) - 0.5 && size < 1e9) return fmt::format("{:.0f}", value);
  return replace_all(replace_all(fmt::format("{:.{}g}", value + 0.0, digits), "e-0", "e-"), "e+0",
                     "e+");
}

double snap(double value) {
  char text[32];
  const char* end =
      std::to_chars(text, text + sizeof text, value, std::chars_format::general, 15).ptr;
  std::from_chars(text, end, value);
  return value;
}

}  // namespace prumo::host
