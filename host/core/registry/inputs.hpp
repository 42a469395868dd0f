#pragma once

#include "host/core/registry/options.hpp"

/// What ext/inputs.h tells of an input that a Reader has read.
namespace prumo::host {

double typical_input(const Reader& reader, uint32_t input);
std::vector<uint32_t> random_in_input(const Reader& reader, uint32_t input);

}  // namespace prumo::host
