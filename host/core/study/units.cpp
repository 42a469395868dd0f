#include "host/core/study/units.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <prumo/internal/format.hpp>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

constexpr Dimension length{1, 0, 0};
constexpr Dimension mass{0, 1, 0};
constexpr Dimension duration{0, 0, 1};
constexpr Dimension force{1, 1, -2};
constexpr Dimension line_load{0, 1, -2};
constexpr Dimension stress{-1, 1, -2};
constexpr Dimension moment{2, 1, -2};
constexpr double gravity = 9.80665;
constexpr double inch = 0.0254;
constexpr double foot = 0.3048;
constexpr double pound = 0.45359237;
constexpr double lbf = pound * gravity;

struct Entry {
  std::string_view name;
  double factor;
  Dimension dimension;
};

// No gram, hour or litre: g, h and L are everyday names of variables.
constexpr Entry known[] = {{"m", 1, length},
                           {"cm", 1e-2, length},
                           {"mm", 1e-3, length},
                           {"dm", 0.1, length},
                           {"km", 1e3, length},
                           {"um", 1e-6, length},
                           {"µm", 1e-6, length},
                           {"in", inch, length},
                           {"ft", foot, length},
                           {"kg", 1, mass},
                           {"t", 1e3, mass},
                           {"lb", pound, mass},
                           {"s", 1, duration},
                           {"day", 86400, duration},
                           {"month", 2629800, duration},
                           {"year", 31557600, duration},
                           {"Hz", 1, {0, 0, -1}},
                           {"N", 1, force},
                           {"daN", 10, force},
                           {"kN", 1e3, force},
                           {"MN", 1e6, force},
                           {"kgf", gravity, force},
                           {"tf", 1e3 * gravity, force},
                           {"lbf", lbf, force},
                           {"kip", 1e3 * lbf, force},
                           {"kips", 1e3 * lbf, force},
                           {"plf", lbf / foot, line_load},
                           {"klf", 1e3 * lbf / foot, line_load},
                           {"Pa", 1, stress},
                           {"kPa", 1e3, stress},
                           {"MPa", 1e6, stress},
                           {"GPa", 1e9, stress},
                           {"psi", lbf / (inch * inch), stress},
                           {"ksi", 1e3 * lbf / (inch * inch), stress},
                           {"psf", lbf / (foot * foot), stress},
                           {"ksf", 1e3 * lbf / (foot * foot), stress},
                           {"Nm", 1, moment},
                           {"Nmm", 1e-3, moment},
                           {"kNm", 1e3, moment},
                           {"kNcm", 10, moment},
                           {"J", 1, moment},
                           {"rad", 1, {}},
                           {"K", 1, {}},
                           {"degC", 1, {}},
                           {"deg", std::numbers::pi / 180, {}},
                           {"°", std::numbers::pi / 180, {}},
                           {"%", 0.01, {}},
                           {"‰", 0.001, {}}};

struct Usual {
  std::string_view unit;
  std::string_view quantity;
};
constexpr Usual usual[] = {{"m", "a length"},
                           {"m^2", "an area"},
                           {"m^3", "a volume"},
                           {"m^4", "an inertia"},
                           {"kg", "a mass"},
                           {"kN", "a force"},
                           {"kN/m", "a force per length"},
                           {"MPa", "a stress"},
                           {"kN*m", "a moment"},
                           {"kN/m^3", "a unit weight"},
                           {"kg/m^3", "a density"},
                           {"s", "a time"}};

const Usual* find_usual(const Dimension& dimension) {
  for (const Usual& entry : usual) {
    if (parse_unit(entry.unit, {}).dimension == dimension) return &entry;
  }
  return nullptr;
}

}  // namespace

Dimension Dimension::times(const Dimension& other, double power) const {
  return {length + power * other.length, mass + power * other.mass, time + power * other.time};
}

bool Dimension::operator==(const Dimension& other) const {
  return std::abs(length - other.length) + std::abs(mass - other.mass) +
             std::abs(time - other.time) <
         1e-9;
}

double Unit::to_si(double value) const { return factor == 1 ? value : snap(value * factor); }
double Unit::from_si(double value) const { return factor == 1 ? value : snap(value / factor); }

std::optional<Unit> find_simple_unit(std::string_view word) {
  if (std::ranges::count(currencies, word) > 0) return Unit{std::string(word)};
  std::string_view base = word;
  double power = 1;
  const size_t digits = word.find_first_of("^0123456789");
  if (digits != std::string_view::npos) {
    base = word.substr(0, digits);
    power = parse_number(word.substr(digits + (word[digits] == '^' ? 1 : 0))).value_or(0);
  }
  for (const auto& [raised, value] : {std::pair{"²", 2}, {"³", 3}, {"⁴", 4}}) {
    if (power == 1 && base.ends_with(raised)) {
      base.remove_suffix(std::string_view(raised).size());
      power = value;
    }
  }
  if (power == 0 || std::abs(power) > 12) return std::nullopt;
  for (const Entry& entry : known) {
    if (entry.name == base) {
      return Unit{std::string(word), std::pow(entry.factor, power),
                  Dimension{}.times(entry.dimension, power)};
    }
  }
  return std::nullopt;
}

std::string in_usual_case(std::string unit) {
  // In "K N" nobody means kelvins.
  if (lower(unit).starts_with("k ") && unit.size() > 2 && unit[2] != '/') unit.replace(0, 2, "k");
  for (size_t start = 0; start < unit.size();) {
    size_t end = start;
    while (end < unit.size() && std::isalpha(static_cast<unsigned char>(unit[end])) != 0) ++end;
    const std::string word = unit.substr(start, end - start);
    const auto is_alike = [&](const Entry& entry) { return lower(entry.name) == lower(word); };
    // A small m before a capital means milli, as in mN, and must not become mega.
    const bool is_milli = word.size() > 1 && word[0] == 'm' && word[1] >= 'A' && word[1] <= 'Z';
    if (const auto* entry = std::ranges::find_if(known, is_alike);
        entry != std::end(known) && !is_milli) {
      unit.replace(start, word.size(), entry->name);
    }
    start = end + 1;
  }
  return unit;
}

void fail_unknown_unit(std::string_view word, const Location& where) {
  std::vector<std::string> names;
  for (const Entry& entry : known) names.emplace_back(entry.name);
  const std::string hint = suggestion(word, names);
  throw BadInput(where, fmt::format("unknown unit '{}'{}", word,
                                    hint.empty() ? "; to multiply, write *" : hint));
}

Unit parse_unit(std::string_view text, const Location& where) {
  Unit unit{std::string(trim(text))};
  const std::string plain = replace_all(replace_all(unit.name, "·", "*"), "⋅", "*");
  double power = 1;
  for (size_t start = 0; start < plain.size();) {
    const size_t end = std::min(plain.find_first_of("*/. ", start), plain.size());
    const std::string_view word = std::string_view(plain).substr(start, end - start);
    if (!word.empty() && word != "1") {
      const std::optional<Unit> part = find_simple_unit(word);
      if (!part) fail_unknown_unit(word, where);
      unit.factor = power > 0 ? unit.factor * part->factor : unit.factor / part->factor;
      unit.dimension = unit.dimension.times(part->dimension, power);
      power = 1;
    }
    if (end < plain.size() && plain[end] == '/') power = -1;
    start = end + 1;
  }
  return unit;
}

bool is_unit(std::string_view text) {
  bool has_word = false;
  std::string plain = replace_all(replace_all(std::string(text), "·", "/"), "⋅", "/");
  std::ranges::replace_if(
      plain, [](char c) { return c == '*' || c == '.' || c == ' '; }, '/');
  for (const std::string& word : split(plain, '/')) {
    if (word.empty() || word == "1") continue;
    if (!find_simple_unit(word)) return false;
    has_word = true;
  }
  return has_word;
}

Unit usual_unit(const Dimension& dimension) {
  if (dimension.none()) return {};
  if (const Usual* entry = find_usual(dimension)) return parse_unit(entry->unit, {});
  const double newtons = -dimension.time / 2;
  const Dimension rest = dimension.times(force, -newtons);
  std::vector<std::string> parts;
  for (const auto& [name, power] :
       {std::pair{"N", newtons}, {"kg", rest.mass}, {"m", rest.length}}) {
    if (std::abs(power) > 1e-9)
      parts.push_back(power == 1 ? name : fmt::format("{}^{:g}", name, power));
  }
  return {join(parts, "*"), 1, dimension};
}

std::string describe(const Dimension& dimension) {
  if (dimension.none()) return "a pure number";
  const Usual* entry = find_usual(dimension);
  return fmt::format("{} ({})", entry != nullptr ? entry->quantity : "a quantity",
                     usual_unit(dimension).name);
}

}  // namespace prumo::host
