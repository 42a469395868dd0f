#pragma once

#include "host/core/problem/variables.hpp"

namespace prumo::host {

/// Makes `variable` a row of the table that `spec` names: a file, or a bundled catalogue. The first
/// column of text names the rows.
void read_catalogue(const Value& spec, Symbols& symbols, DesignVariable& variable);

}  // namespace prumo::host
