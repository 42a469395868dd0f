#pragma once

#include "host/matrix/matrix.hpp"

namespace prumo::host {

/// The axis `{ file = ... }`: a level for each row of a table.
Axis read_schedule(const std::string& name, const Value& spec, const Study& study,
                   std::vector<std::string>& warnings);

}  // namespace prumo::host
