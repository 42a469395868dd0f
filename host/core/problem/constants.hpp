#pragma once

#include <optional>

#include "host/core/problem/symbols.hpp"

namespace prumo::host {

/// Reads the constants of one variable, which share a dimension and take the first one's unit.
class Constants {
 public:
  Constants(const Value& unit, Symbols& symbols) : symbols_(symbols) {
    if (!unit) return;
    bare_ = parse_unit(unit.expect_text(), unit.where);
    like_ = {0, bare_->dimension, bare_};
  }

  double read(const Value& value) {
    const Term term = symbols_.read_like(value, like_, bare_);
    if (like_.any_dimension) like_ = term;
    return symbols_.constant_of(value, term);
  }

  Term term() const { return {symbols_.graph.leaf(from_design), like_.dimension, like_.unit}; }
  Unit unit() const { return like_.unit.value_or(Unit{}); }

 private:
  Symbols& symbols_;
  std::optional<Unit> bare_;
  Term like_{0, {}, {}, true};
};

}  // namespace prumo::host
