#pragma once

#include <vector>

#include "host/core/problem/structure.hpp"
#include "host/core/study/program.hpp"

namespace prumo::host {

/// The least work that gives some nodes: which outputs, members and checks, and which formulas.
struct Plan {
  Plan() = default;
  Plan(const Symbols& symbols, const Structure& structure, std::vector<NodeId> nodes);
  /// Has the model prepare what `other` needs too, so that its samples may follow this plan's
  /// design.
  void cover(const Plan& other);

  struct MemberChecks {
    size_t member;
    std::vector<const Check*> checks;
  };

  std::vector<NodeId> targets;
  Program formulas;
  bool uses_model = false;
  std::vector<size_t> outputs;
  std::vector<MemberChecks> checks;
  std::vector<uint8_t> wanted_outputs;
  std::vector<uint8_t> wanted_members;
  std::vector<prumo_combination> sample_combinations;
  /// What the nodes depend on, directly or through the model.
  std::vector<size_t> random;
  std::vector<size_t> processes;
  bool uses_step = false;
};

std::vector<prumo_combination> raw_combinations(const std::vector<Combination>& combinations,
                                                uint32_t kinds);

}  // namespace prumo::host
