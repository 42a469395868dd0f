#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/core/study/formula.hpp"

namespace prumo::host {

/// The words of a formula: symbols, names, numbers and their units.
class Scanner {
 public:
  Scanner(std::string_view text, const Location& where);

  bool at_end();
  /// Consumes the symbol if it comes next.
  bool take(std::string_view symbol);
  /// A name with its dotted parts, or "".
  std::string name();
  /// Between the arguments of a function a comma is a separator, elsewhere a decimal mark.
  std::optional<double> number(bool in_arguments);
  /// The unit after a number. It goes on over * and / if they have no spaces around them, or if
  /// the word that follows is not one of `names`.
  std::optional<Unit> unit(const Names& names);
  [[noreturn]] void fail(const std::string& message) const;
  /// As fail(), showing the text from the current place.
  [[noreturn]] void fail_here(const std::string& message) const;

 private:
  void skip_spaces();
  char peek(size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  std::string unit_word();

  std::string text_;
  const Location& where_;
  size_t at_ = 0;
};

}  // namespace prumo::host
