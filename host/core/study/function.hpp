#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/core/study/units.hpp"

namespace prumo::host {

/// A function that a client of the library lends to formulas. Nothing is known of it but its
/// values.
struct ClientFunction {
  std::string name;
  size_t least_arguments = 1;
  size_t most_arguments = 1;
  std::vector<Unit> argument_units;  ///< an argument beyond these has any dimension, and is in SI
  Unit unit;
  /// Argument j of point i is `arguments[j * count + i]`. It may throw.
  std::function<void(size_t count, std::span<const double> arguments, double* values)> evaluate;
};

}  // namespace prumo::host
