#pragma once

#include <string>
#include <string_view>

#include "host/core/study/value.hpp"

namespace prumo::host {

/// On one line, or if `pretty` with the outer levels indented.
std::string to_json(const Value& value, bool pretty = false);
Value parse_json(std::string_view text);

}  // namespace prumo::host
