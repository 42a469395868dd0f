// What a model may learn of its inputs before any batch: see ext/inputs.h.
#include "host/core/problem/symbols.hpp"
#include "host/core/study/program.hpp"

namespace prumo::host {
namespace {

double typical_value(const Symbols& symbols, NodeId node) {
  const Graph& graph = symbols.graph;
  if (graph.is_constant(node)) return graph[node].value;
  if (node == symbols.step) return 1;
  for (const DesignVariable& v : symbols.design) {
    if (v.term.node != node) continue;
    if (!std::isnan(v.start)) return v.start;
    return v.values.empty() ? (v.min + v.max) / 2 : v.values[v.values.size() / 2];
  }
  for (const RandomVariable& v : symbols.random) {
    if (v.term.node == node) return typical_value(symbols, v.nominal);
  }
  for (const Process& v : symbols.processes) {
    if (v.term.node == node) return typical_value(symbols, v.nominal);
  }
  Arena arena;
  std::vector<Column> columns(graph.size());
  for (const NodeId part : graph.closure({node})) {
    if (part != node && graph[part].arity == 0)
      columns[part] = arena.constant(typical_value(symbols, part));
  }
  Program(graph, {node}).run(1, columns.data(), arena);
  return columns[node] ? columns[node][0] : std::nan("");
}

}  // namespace

double Symbols::typical_input(uint32_t input) const {
  return typical_value(*this, inputs.at(input));
}

std::vector<uint32_t> Symbols::random_in_input(uint32_t input) const {
  std::vector<uint32_t> leaves;
  for (const NodeId part : graph.closure({inputs.at(input)})) {
    const Graph::Node& node = graph[part];
    if (node.arity == 0 && part != step && (node.sources & (from_random | from_time)) != 0)
      leaves.push_back(part);
  }
  return leaves;
}

}  // namespace prumo::host
