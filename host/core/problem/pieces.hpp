#pragma once

#include "host/core/problem/limit_state.hpp"

namespace prumo::host {

/// Each piece costs a method one search, and n kinks can make 2^n pieces.
inline constexpr size_t most_pieces = 128;

/// A series or parallel system of these parts.
Mode join_modes(std::vector<Mode> parts, uint32_t system, Graph& graph);

/// Fails where k or more of the parts do, for k from 2 to one less than all.
Mode join_k_of_n(const std::vector<Mode>& parts, size_t k, Graph& graph);

/// Sets `pieces` or `too_many_pieces` of a single mode whose g has random kinks or switches.
void split_into_pieces(Mode& mode, Symbols& symbols);

}  // namespace prumo::host
