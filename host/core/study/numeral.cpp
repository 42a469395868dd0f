#include "host/core/study/numeral.hpp"

#include <algorithm>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

constexpr std::string_view cell_spellings[][2] = {
    {"−", "-"},    {"–", "-"},    {"\u00A0", " "}, {"\u202F", " "}, {"⁄", "/"},
    {"½", " 1/2"}, {"¼", " 1/4"}, {"¾", " 3/4"},   {"⅓", " 1/3"},   {"⅔", " 2/3"},
    {"⅛", " 1/8"}, {"⅜", " 3/8"}, {"⅝", " 5/8"},   {"⅞", " 7/8"}};

std::string in_plain_signs(std::string_view cell) {
  std::string text(cell);
  if (display_width(text) == text.size()) return text;
  for (const auto& [from, to] : cell_spellings) text = replace_all(std::move(text), from, to);
  return text;
}

/// Takes `before` and `after` off the ends of the text, if it has both.
bool unwrap(std::string_view& text, std::string_view before, std::string_view after) {
  if (text.size() <= before.size() + after.size() || !text.starts_with(before) ||
      !text.ends_with(after))
    return false;
  text = trim(text.substr(before.size(), text.size() - before.size() - after.size()));
  return true;
}

/// A part of a fraction.
std::optional<double> whole_number(std::string_view text) {
  text = trim(text);
  const auto number = std::ranges::all_of(text, is_digit) ? parse_number(text) : std::nullopt;
  // 03/2024 is a month, but 1/2000 is a slope.
  const bool is_of_date =
      number &&
      ((text.size() > 1 && text[0] == '0') ||
       (*number > 1900 && *number < 2100 && !text.ends_with("00") && !text.ends_with("50")));
  return is_of_date ? std::nullopt : number;
}

/// "3/4", "1 1/2" or "1-1/2".
bool read_fraction(std::string_view text, Numeral& numeral) {
  const size_t bar = text.find('/');
  const std::string_view above = trim(text.substr(0, bar));
  const size_t gap = above.find_last_of(" -");
  const bool is_mixed = gap != std::string_view::npos;
  const auto numerator = whole_number(is_mixed ? above.substr(gap + 1) : above);
  const auto denominator = whole_number(text.substr(bar + 1));
  std::string_view whole = is_mixed ? above.substr(0, gap) : "0";
  if (whole.ends_with('-')) whole.remove_suffix(1);
  // With spaces, "1 - 1/2" may well be a difference.
  if (!numerator || !denominator || *denominator == 0 || !whole_number(whole) ||
      (is_mixed && *numerator >= *denominator) || above.find(" -") != std::string_view::npos)
    return false;
  numeral.digits = trim(whole);
  numeral.fraction = *numerator / *denominator;
  return true;
}

/// In "2 * t", "2 / t" and "2 kN / m" the names may be the study's.
bool is_cell_unit(std::string_view text) {
  return is_unit(text) && text[0] != '*' && !text.starts_with("·") && !text.starts_with("⋅") &&
         text.find(" /") == std::string_view::npos && text.find(" *") == std::string_view::npos;
}

/// Where the text stops being digits and their signs.
size_t start_of_unit(std::string_view text) {
  for (size_t at = 0;; ++at) {
    at = text.find_first_not_of("0123456789.,' /()+-", at);
    if (at == std::string_view::npos) return text.size();
    const size_t next = text.find_first_not_of("+-", at + 1);
    const bool is_exponent = (text[at] | 32) == 'e' && next < text.size() && is_digit(text[next]);
    if (!is_exponent) return at > 0 && text[at - 1] == '/' ? at - 1 : at;
  }
}

}  // namespace

std::optional<Numeral> Numeral::of(std::string_view cell) {
  constexpr size_t longest = 500;
  if (cell.size() > longest) return std::nullopt;
  Numeral numeral;
  std::string plain = in_plain_signs(cell);
  if (std::ranges::none_of(plain, is_digit)) return std::nullopt;
  for (const std::string_view symbol : currencies) {
    const size_t at = plain.find(symbol);
    if (at == std::string::npos) continue;
    if (at > 0 && is_digit(plain[at - 1]) && is_digit(plain[at + symbol.size()]))
      return std::nullopt;
    plain.erase(at, symbol.size());
    numeral.currency = symbol;
    break;
  }
  std::string_view text = trim(plain);
  // Accountants' negatives: (250.5) and 250.5-.
  bool is_negative = unwrap(text, "(", ")");
  const size_t unit = start_of_unit(text);
  numeral.unit = text.substr(unit);
  text = trim(text.substr(0, unit));
  if (numeral.unit.starts_with('/') && numeral.currency.empty()) return std::nullopt;
  if (!numeral.unit.empty() && !is_cell_unit(numeral.unit)) return std::nullopt;
  is_negative = is_negative || unwrap(text, "(", ")") || unwrap(text, "-", "") ||
                (numeral.unit.empty() && unwrap(text, "", "-"));
  if (!is_negative) unwrap(text, "+", "");
  numeral.sign = is_negative ? -1 : 1;
  if (text.empty() || text[0] == '-' || text[0] == '+') return std::nullopt;
  if (text.find('/') != std::string_view::npos)
    return read_fraction(text, numeral) ? std::optional(numeral) : std::nullopt;
  numeral.digits = text;
  if (!parse_number(text) && !parse_number(text, DecimalMark::comma)) return std::nullopt;
  return numeral;
}

std::string why_no_formula(std::string_view cell) {
  static const std::vector<std::string> blanks =
      split("n/a|n.a.|n/d|n.d.|s/n|nan|null|tbd|-|--|—|?", '|');
  const std::string text = in_plain_signs(cell);
  if (std::ranges::count(blanks, lower(text)) > 0) return "is no value; give a number";
  if (text.starts_with('#')) return "is a spreadsheet's error; mend its formula";
  if (text.starts_with('=')) return "is a spreadsheet's formula; save its value";
  const size_t unit = start_of_unit(text);
  const std::string_view digits = trim(std::string_view(text).substr(0, unit));
  const bool has_unit = !digits.empty() && is_digit(digits.back()) && text[unit] != '/' &&
                        is_cell_unit(text.substr(unit));
  if (unit == text.size() || has_unit)
    return "is not one number: it may be a range, a date or a sum; write the number that you mean";
  return "";
}

}  // namespace prumo::host
