#pragma once

#include "host/core/registry/options.hpp"

namespace prumo::host {

/// As ext/columns.h has it. The reader of a study's design variables defines it.
const double* column_of(const Reader& reader, const std::string& variable, size_t index);

}  // namespace prumo::host
