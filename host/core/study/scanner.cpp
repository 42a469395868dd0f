#include "host/core/study/scanner.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

bool is_letter(char c) {
  return c == '_' || (c & 0x80) != 0 || ((c | 32) >= 'a' && (c | 32) <= 'z');
}
bool is_word(char c) { return is_letter(c) || is_digit(c); }

/// What word processors and habit put in place of ASCII.
constexpr std::string_view typographic[][2] = {
    {"·", "*"},  {"⋅", "*"},      {"×", "*"},      {"÷", "/"},  {"−", "-"},
    {"–", "-"},  {"²", "^2"},     {"³", "^3"},     {"⁴", "^4"}, {"≤", "<="},
    {"≥", ">="}, {"\u00A0", " "}, {"\u202F", " "}, {"**", "^"}};

}  // namespace

bool is_valid_name(std::string_view name) {
  return !name.empty() && is_letter(name[0]) && std::all_of(name.begin(), name.end(), is_word);
}

Scanner::Scanner(std::string_view text, const Location& where) : text_(text), where_(where) {
  if (text.size() > limits::formula_length) {
    fail(
        fmt::format("the formula is past the limit of {} characters; name its parts in "
                    "[parameters]",
                    limits::formula_length));
  }
  for (const auto& [from, to] : typographic) text_ = replace_all(std::move(text_), from, to);
}

void Scanner::skip_spaces() {
  while (peek() == ' ' || peek() == '\t' || peek() == '\n') ++at_;
}

bool Scanner::at_end() {
  skip_spaces();
  return at_ == text_.size();
}

bool Scanner::take(std::string_view symbol) {
  skip_spaces();
  if (!std::string_view(text_).substr(at_).starts_with(symbol)) return false;
  at_ += symbol.size();
  return true;
}

std::string Scanner::name() {
  skip_spaces();
  const size_t start = at_;
  if (!is_letter(peek())) return "";
  while (is_word(peek()) || (peek() == '.' && is_word(peek(1)))) ++at_;
  return text_.substr(start, at_ - start);
}

std::optional<double> Scanner::number(bool in_arguments) {
  skip_spaces();
  const size_t start = at_;
  if (!is_digit(peek()) && !(peek() == '.' && is_digit(peek(1)))) return std::nullopt;
  while (is_digit(peek()) || peek() == '.' ||
         (((peek() == ',' && !in_arguments) || peek() == '_') && is_digit(peek(1)))) {
    ++at_;
  }
  const size_t sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
  if ((peek() | 32) == 'e' && is_digit(peek(1 + sign))) {
    for (at_ += 1 + sign; is_digit(peek());) ++at_;
  }
  const std::string digits = replace_all(text_.substr(start, at_ - start), "_", "");
  const auto point = parse_number(digits, DecimalMark::point);
  if (point && digits.find(',') == std::string::npos) return point;
  const auto comma = parse_number(digits, DecimalMark::comma);
  if (point && comma) {
    fail(fmt::format("'{}' is ambiguous; write {} or {}", digits, *comma, *point));
  }
  if (!point && !comma) fail(fmt::format("'{}' is not a number", digits));
  return point ? point : comma;
}

std::string Scanner::unit_word() {
  const size_t start = at_;
  if (peek() == '%') return text_.substr(at_++, 1);
  if (!is_letter(peek())) return "";
  while (is_word(peek())) ++at_;
  const size_t sign = peek(1) == '-' ? 1 : 0;
  if (peek() == '^' && is_digit(peek(1 + sign))) {
    for (at_ += 1 + sign; is_digit(peek()) || (peek() == '.' && is_digit(peek(1)));) ++at_;
  }
  return text_.substr(start, at_ - start);
}

std::optional<Unit> Scanner::unit(const Names& names) {
  skip_spaces();
  const std::string first = unit_word();
  if (first.empty()) return std::nullopt;
  std::optional<Unit> unit = find_simple_unit(first);
  if (!unit && names.defines(first)) fail(fmt::format("to multiply, write * before '{}'", first));
  if (!unit) fail_unknown_unit(first, where_);
  for (;;) {
    const size_t start = at_;
    const bool divides = take("/");
    const bool joined = divides || take("*") || take(".");
    skip_spaces();
    const bool tight = !joined || at_ == start + 1;
    const std::string word = unit_word();
    const std::optional<Unit> part = find_simple_unit(word);
    if (!part || (!tight && (names.defines(word) || names.defines(split(word, '^').front())))) {
      at_ = start;
      if (!take("^")) return unit;
      fail(
          fmt::format("a power after a unit is ambiguous; write {0}^2 for the unit's own, or "
                      "(3 {0})^2 for the quantity's",
                      unit->name));
    }
    if (!joined && unit->name == "K") fail(fmt::format("write k{} without a space", word));
    unit->name += (divides ? "/" : "*") + word;
    unit->factor = divides ? unit->factor / part->factor : unit->factor * part->factor;
    unit->dimension = unit->dimension.times(part->dimension, divides ? -1 : 1);
  }
}

void Scanner::fail(const std::string& message) const { throw BadInput(where_, message); }

void Scanner::fail_here(const std::string& message) const {
  if (at_ >= text_.size()) fail(message + " at the end of the formula");
  fail(fmt::format("{} at '{}'", message, text_.substr(at_, 24)));
}

}  // namespace prumo::host
