#include "host/core/study/graph.hpp"

#include <algorithm>
#include <bit>
#include <prumo/normal.hpp>
#include <unordered_set>

#include "host/core/study/function.hpp"

namespace prumo::host {

bool is_partial(Op op) {
  constexpr Op partial[] = {
      Op::sqrt,  Op::log,       Op::power,           Op::asin, Op::acos, Op::log10,
      Op::gamma, Op::log_gamma, Op::normal_quantile, Op::call};
  return std::ranges::find(partial, op) != std::end(partial);
}

double apply_special(Op op, double a, double b) {
  int sign = 0;  // std::lgamma would keep it in a global variable
  switch (op) {
    case Op::log10:
      return std::log10(a);
    case Op::tanh:
      return std::tanh(a);
    case Op::erf:
      return std::erf(a);
    case Op::erfc:
      return std::erfc(a);
    case Op::gamma:
      return a > 0 ? std::tgamma(a) : std::nan("");
    case Op::log_gamma:
      return a > 0 ? lgamma_r(a, &sign) : std::nan("");
    case Op::normal_quantile:
      return a == 0.5 ? 0 : normal_quantile(a);
    case Op::atan2:
      return std::atan2(a, b);
    default:
      return a;
  }
}

double interpolate(const std::vector<double>& table, double index) {
  if (std::isnan(index)) return index;
  const double place = std::clamp(index, 0.0, static_cast<double>(table.size() - 1));
  const auto row = static_cast<size_t>(place);
  const double part = place - static_cast<double>(row);
  return part == 0 ? table[row] : table[row] + part * (table[row + 1] - table[row]);
}

NodeId Graph::add(Node node) {
  const auto next = static_cast<NodeId>(nodes_.size());
  for (size_t i = 0; i < node.arity; ++i) node.sources |= nodes_[node.operands[i]].sources;
  if (node.op != Op::leaf && node.op != Op::lookup && node.op != Op::call) {
    const auto [a, b, c] = node.operands;
    if (node.arity > 0 && node.sources == 0) {
      return constant(apply(node.op, nodes_[a].value, nodes_[b].value, nodes_[c].value));
    }
    const uint64_t first = node.arity == 0 ? std::bit_cast<uint64_t>(node.value) : a;
    const auto [entry, is_new] = known_.try_emplace({node.op, first, b, c}, next);
    if (!is_new) return entry->second;
  }
  nodes_.push_back(node);
  return next;
}

NodeId Graph::constant(double value) { return add({.value = value}); }
NodeId Graph::leaf(Source source) { return add({Op::leaf, source}); }
NodeId Graph::make(Op op, NodeId a) { return add({op, 0, 1, {a}}); }

NodeId Graph::make(Op op, NodeId a, NodeId b) {
  if (op == Op::power && is_constant(b) && !is_constant(a)) {
    const double exponent = nodes_[b].value;
    if (exponent == 0.5) return make(Op::sqrt, a);
    if (exponent != 0 && exponent == std::floor(exponent) && std::abs(exponent) <= 16) {
      const NodeId product = whole_power(a, static_cast<unsigned>(std::abs(exponent)));
      return exponent > 0 ? product : make(Op::divide, constant(1), product);
    }
  }
  if (op == Op::multiply && is_constant(a) && nodes_[a].value == 1) return b;
  return add({op, 0, 2, {a, b}});
}

NodeId Graph::whole_power(NodeId base, unsigned exponent) {
  if (exponent == 1) return base;
  const NodeId half = whole_power(base, exponent / 2);
  const NodeId even = make(Op::multiply, half, half);
  return exponent % 2 == 0 ? even : make(Op::multiply, even, base);
}

NodeId Graph::select(NodeId condition, NodeId yes, NodeId no) {
  if (is_constant(condition) && !std::isnan(nodes_[condition].value)) {
    return nodes_[condition].value != 0 ? yes : no;
  }
  return add({Op::select, 0, 3, {condition, yes, no}});
}

NodeId Graph::lookup(NodeId index, std::vector<double> table) {
  if (is_constant(index)) return constant(interpolate(table, nodes_[index].value));
  return add({Op::lookup, 0, 1, {index}, 0, &tables_.emplace_back(std::move(table))});
}

NodeId Graph::call(const ClientFunction& function, const std::vector<NodeId>& arguments) {
  Call key{&function, arguments};
  if (const auto known = calls_.find(key); known != calls_.end()) return known->second;
  NodeId linked = arguments[0];
  for (const NodeId next : std::span(arguments).subspan(1))
    linked = add({Op::arguments, 0, 2, {linked, next}});
  if (is_constant(linked)) {
    std::vector<double> values(arguments.size());
    std::ranges::transform(arguments, values.begin(), [&](NodeId id) { return nodes_[id].value; });
    double value = 0;
    function.evaluate(1, values, &value);
    return calls_[key] = constant(value);
  }
  auto& [kept, id] = *calls_.try_emplace(std::move(key)).first;
  return id = add({.op = Op::call, .arity = 1, .operands = {linked}, .call = &kept});
}

NodeId Graph::substitute(NodeId formula, std::map<NodeId, NodeId> changed) {
  for (const NodeId id : closure({formula})) {
    if (changed.contains(id)) continue;
    Node node = nodes_[id];
    bool is_changed = false;
    for (size_t i = 0; i < node.arity; ++i) {
      const auto found = changed.find(node.operands[i]);
      if (found != changed.end()) node.operands[i] = found->second, is_changed = true;
    }
    if (node.op == Op::call) {
      std::vector<NodeId> arguments = node.call->second;
      for (NodeId& given : arguments) given = changed.contains(given) ? changed[given] : given;
      if (arguments != node.call->second) changed[id] = call(*node.call->first, arguments);
    }
    if (!is_changed || node.op == Op::call) continue;
    const auto [a, b, c] = node.operands;
    changed[id] = node.op == Op::lookup ? lookup(a, *node.table)
                  : node.arity == 3     ? select(a, b, c)
                  : node.arity == 2     ? make(node.op, a, b)
                                        : make(node.op, a);
  }
  return changed.contains(formula) ? changed[formula] : formula;
}

std::vector<NodeId> Graph::closure(const std::vector<NodeId>& targets) const {
  std::unordered_set<NodeId> seen;
  std::vector<NodeId> found;
  for (const NodeId target : targets) {
    if (seen.insert(target).second) found.push_back(target);
  }
  for (size_t next = 0; next < found.size(); ++next) {
    const Node& node = nodes_[found[next]];
    for (size_t i = 0; i < node.arity; ++i) {
      if (seen.insert(node.operands[i]).second) found.push_back(node.operands[i]);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace prumo::host
