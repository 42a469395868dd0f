#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/core/study/error.hpp"

namespace prumo::host {

/// Exponents of the SI base units; fractions come from roots.
struct Dimension {
  double length = 0;
  double mass = 0;
  double time = 0;

  Dimension times(const Dimension& other, double power = 1) const;
  bool operator==(const Dimension& other) const;
  bool none() const { return *this == Dimension{}; }
};

struct Unit {
  std::string name;
  double factor = 1;  ///< to SI
  Dimension dimension{};

  double to_si(double value) const;
  double from_si(double value) const;
};

/// Money is a pure number, so a price per metre times a length adds to a cost. A longer symbol
/// comes before one that it ends with.
inline constexpr std::string_view currencies[] = {"R$", "US$", "$", "€", "£", "BRL", "USD", "EUR"};

/// One unit with its power: "kN", "cm2", "m²", "in^4".
std::optional<Unit> find_simple_unit(std::string_view word);
/// "kN/m", "kN·m", "kN/cm^2"; "" is a pure number.
Unit parse_unit(std::string_view text, const Location& where);
/// Whether parse_unit() takes it.
bool is_unit(std::string_view text);
/// "KN/M" as "kN/m", for a heading that was typed in capitals or in small letters.
std::string in_usual_case(std::string unit);
[[noreturn]] void fail_unknown_unit(std::string_view word, const Location& where);
/// The unit that engineers usually show this dimension in.
Unit usual_unit(const Dimension& dimension);
/// "a length (m)", "a pure number".
std::string describe(const Dimension& dimension);

}  // namespace prumo::host
