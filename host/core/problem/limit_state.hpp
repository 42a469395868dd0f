#pragma once

#include <string>
#include <vector>

#include "host/core/problem/plan.hpp"

namespace prumo::host {

/// One way to fail: a formula, one member's check, or a system of such.
struct Mode {
  NodeId g = 0;
  std::string member{};
  uint32_t system = PRUMO_SINGLE;
  std::vector<Mode> parts{};
  Plan plan{};
  std::vector<Mode> pieces{};  ///< none, or the one system of smooth pieces that fails where g does
  bool too_many_pieces = false;
  bool too_many_sets = false;  ///< it is or holds a k-of-n system that is left in one piece
};

struct LimitState {
  std::string name;
  const Value* spec = nullptr;
  std::vector<Mode> modes{};     ///< one for each member, rated apart
  Plan plan{};                   ///< of all the modes, whose variables they share
  double target = std::nan("");  ///< beta
  size_t steps = 0;

  bool has_target() const { return !std::isnan(target); }
  bool is_system() const { return modes[0].system != PRUMO_SINGLE; }
};

/// Their plans are made by plan_limit_states(), once the graph is whole.
std::vector<LimitState> read_limit_states(const Value& table, Symbols& symbols,
                                          const Structure& structure);
void plan_limit_states(std::vector<LimitState>& states, Symbols& symbols,
                       const Structure& structure);

}  // namespace prumo::host
