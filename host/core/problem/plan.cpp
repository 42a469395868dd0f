#include "host/core/problem/plan.hpp"

#include <algorithm>

#include "host/core/problem/dependence.hpp"

namespace prumo::host {

std::vector<prumo_combination> raw_combinations(const std::vector<Combination>& combinations,
                                                uint32_t kinds) {
  std::vector<prumo_combination> raw;
  for (const Combination& c : combinations) {
    if ((c.kind & kinds) != 0) raw.push_back({c.name.c_str(), c.kind, c.factors.data()});
  }
  return raw;
}

Plan::Plan(const Symbols& symbols, const Structure& structure, std::vector<NodeId> nodes)
    : targets(std::move(nodes)), formulas(symbols.graph, targets) {
  uint32_t kinds = 0;
  for (const NodeId leaf : formulas.leaves()) {
    if (symbols.graph[leaf].sources != from_model) continue;
    uses_model = true;
    wanted_outputs.resize(structure.outputs.size());
    wanted_members.resize(structure.member_count);
    if (const auto output = structure.output_of_leaf.find(leaf);
        output != structure.output_of_leaf.end()) {
      outputs.push_back(output->second);
      wanted_outputs[output->second] = 1;
      kinds |= structure.outputs[output->second].combinations;
      continue;
    }
    // Leaves ascend, and so come member by member.
    const Check* check = &structure.checks[structure.check_of_leaf.at(leaf)];
    if (checks.empty() || checks.back().member != check->member_index)
      checks.push_back({check->member_index, {}});
    std::vector<const Check*>& listed = checks.back().checks;
    if (listed.empty() || listed.back() != check) listed.push_back(check);
    wanted_members[check->member_index] = 1;
    kinds |= check->combinations;
  }
  sample_combinations = raw_combinations(structure.sample_combinations, kinds);

  std::vector<NodeId> roots = formulas.leaves();
  if (uses_model) roots.insert(roots.end(), symbols.inputs.begin(), symbols.inputs.end());
  const std::vector<NodeId> needed = symbols.graph.closure(roots);
  const auto needs = [&](NodeId node) {
    return std::binary_search(needed.begin(), needed.end(), node);
  };
  for (size_t i = 0; i < symbols.random.size(); ++i) {
    if (needs(symbols.random[i].term.node)) random.push_back(i);
  }
  add_parents(symbols.random, random);
  for (size_t i = 0; i < symbols.processes.size(); ++i) {
    if (needs(symbols.processes[i].term.node)) processes.push_back(i);
  }
  uses_step = needs(symbols.step);
}

void Plan::cover(const Plan& other) {
  if (!other.uses_model) return;
  uses_model = true;
  wanted_outputs.resize(other.wanted_outputs.size());
  wanted_members.resize(other.wanted_members.size());
  for (size_t i = 0; i < wanted_outputs.size(); ++i) wanted_outputs[i] |= other.wanted_outputs[i];
  for (size_t i = 0; i < wanted_members.size(); ++i) wanted_members[i] |= other.wanted_members[i];
}

}  // namespace prumo::host
