// Splits g at each min, max, abs and comparison k of random values, outermost first. If k is a
// where c holds and b elsewhere, g fails where (c holds and g[a] fails) or (c does not and g[b]
// fails). Where g rises with k = min(a, b), g is simply min(g[a], g[b]), and needs no condition.
#include "host/core/problem/pieces.hpp"

#include <prumo/ext/pieces.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace prumo::host {
namespace {

/// A variable whose mean is this many deviations above 0 counts as positive: it is but for 1e-9.
constexpr double deviations_from_zero = 6;
/// Pieces are copies of g. This bounds the memory that very long formulas can take.
constexpr size_t most_graph_nodes = 500'000;
/// The sets of a k-of-n system copy its parts, and nested ones multiply that.
constexpr size_t most_copied_parts = 2'000;

size_t size_of(const Mode& mode) {
  size_t size = 1;
  for (const Mode& part : mode.parts) size += size_of(part);
  return size;
}

/// Of a value, or of a derivative. Zero goes with either sign.
enum class Sign : int8_t { negative = -1, zero = 0, positive = 1, unknown = 2 };

Sign product_sign(Sign a, Sign b) {
  if (a == Sign::zero || b == Sign::zero) return Sign::zero;
  if (a == Sign::unknown || b == Sign::unknown) return Sign::unknown;
  return a == b ? Sign::positive : Sign::negative;
}
Sign sum_sign(Sign a, Sign b) {
  if (a == Sign::zero || a == b) return b;
  return b == Sign::zero ? a : Sign::unknown;
}
Sign opposite_sign(Sign a) { return product_sign(a, Sign::negative); }

struct Signs {
  Sign value = Sign::unknown;
  Sign slope = Sign::zero;  ///< with respect to the kink
};

Signs propagate_signs(Op op, Signs a, Signs b, Signs c) {
  const Sign otherwise =
      a.slope == Sign::zero && b.slope == Sign::zero ? Sign::zero : Sign::unknown;
  const bool is_positive = a.value == Sign::positive;
  switch (op) {
    case Op::negate:
      return {opposite_sign(a.value), opposite_sign(a.slope)};
    case Op::add:
    case Op::min:
    case Op::max:
      return {sum_sign(a.value, b.value), sum_sign(a.slope, b.slope)};
    case Op::subtract:
      return {sum_sign(a.value, opposite_sign(b.value)), sum_sign(a.slope, opposite_sign(b.slope))};
    case Op::divide:
      if (b.value == Sign::unknown) return {Sign::unknown, otherwise};
      b.slope = opposite_sign(b.slope);
      [[fallthrough]];
    case Op::multiply:
      return {product_sign(a.value, b.value),
              sum_sign(product_sign(a.slope, b.value), product_sign(a.value, b.slope))};
    case Op::exp:
      return {Sign::positive, a.slope};
    case Op::sqrt:
    case Op::abs:
      return {Sign::positive, is_positive ? a.slope : otherwise};
    case Op::log:
      return {Sign::unknown, is_positive ? a.slope : otherwise};
    case Op::select:
      return {sum_sign(b.value, c.value),
              a.slope == Sign::zero ? sum_sign(b.slope, c.slope) : Sign::unknown};
    default:
      return {Sign::unknown, otherwise};
  }
}

class PieceSplitter {
 public:
  explicit PieceSplitter(Symbols& symbols) : symbols_(symbols), graph_(symbols.graph) {}

  /// `kind` is PRUMO_SINGLE for a margin, or PRUMO_CONDITION.
  Mode split(NodeId g, uint32_t kind) {
    const std::optional<NodeId> kink = outermost_kink(g);
    if (kink && (++count_ > most_pieces || graph_.size() > most_graph_nodes)) is_too_many = true;
    if (!kink || is_too_many) return {g, "", kind};

    const Graph::Node node = graph_[*kink];
    const NodeId a = node.operands[0];
    const NodeId b = node.op == Op::abs ? graph_.make(Op::negate, a) : node.operands[1];
    const bool compares = node.op == Op::less || node.op == Op::less_equal;
    const bool takes_lesser = compares || node.op == Op::min;
    const Sign slope = compares ? Sign::unknown : slope_of(g, *kink);
    Mode first = split(replace(g, *kink, compares ? graph_.constant(1) : a), kind);
    Mode second = split(replace(g, *kink, compares ? graph_.constant(0) : b), kind);
    if (slope != Sign::unknown) {
      const bool is_least = takes_lesser == (slope != Sign::negative);
      return join(std::move(first), std::move(second), is_least ? PRUMO_SERIES : PRUMO_PARALLEL);
    }
    const auto [low, high] = takes_lesser ? std::pair(a, b) : std::pair(b, a);
    const bool is_strict = node.op == Op::less;
    Mode holds = join(condition(low, high, is_strict), std::move(first), PRUMO_PARALLEL);
    Mode fails = join(condition(high, low, !is_strict), std::move(second), PRUMO_PARALLEL);
    return join(std::move(holds), std::move(fails), PRUMO_SERIES);
  }

  /// A member that holds saves a parallel set, but g is NaN if any of its branches is. So one more
  /// piece fails just where g cannot be evaluated.
  Mode with_invalid_region(Mode pieces, NodeId g) {
    const auto may_lack_value = [&](NodeId id) { return is_partial(graph_[id].op); };
    if (!has_parallel_ || std::ranges::none_of(graph_.closure({g}), may_lack_value)) return pieces;
    const NodeId one = graph_.make(Op::equal, g, g);
    return join(std::move(pieces), {one, "", PRUMO_CONDITION}, PRUMO_SERIES);
  }

  bool is_too_many = false;

 private:
  std::optional<NodeId> outermost_kink(NodeId g) const {
    std::vector<NodeId> stack{g};
    // A client's function gets only the arguments that the formula gives it: f(abs(x)) stays whole.
    std::vector<NodeId> calls = graph_.closure({g});
    std::erase_if(calls, [&](NodeId id) { return graph_[id].op != Op::call; });
    const std::vector<NodeId> whole = graph_.closure(calls);
    std::unordered_set<NodeId> seen(whole.begin(), whole.end());
    while (!stack.empty()) {
      const NodeId id = stack.back();
      stack.pop_back();
      const Graph::Node& node = graph_[id];
      if ((node.sources & (from_random | from_model)) == 0 || !seen.insert(id).second) continue;
      for (const Op op : {Op::min, Op::max, Op::abs, Op::less, Op::less_equal}) {
        if (node.op == op) return id;
      }
      for (size_t i = node.arity; i-- > 0;) stack.push_back(node.operands[i]);
    }
    return {};
  }

  /// low <= high, or low < high. The two differ where a side is rounded or held at a bound.
  Mode condition(NodeId low, NodeId high, bool is_strict) {
    const NodeId excess = graph_.make(Op::subtract, low, high);
    const NodeId least = graph_.constant(std::numeric_limits<double>::min());
    return split(is_strict ? graph_.make(Op::add, excess, least) : excess, PRUMO_CONDITION);
  }

  Mode join(Mode first, Mode second, uint32_t system) {
    has_parallel_ = has_parallel_ || system == PRUMO_PARALLEL;
    std::vector<Mode> parts;
    for (Mode* mode : {&first, &second}) {
      if (mode->system == system) {
        std::ranges::move(mode->parts, std::back_inserter(parts));
      } else {
        parts.push_back(std::move(*mode));
      }
    }
    return join_modes(std::move(parts), system, graph_);
  }

  NodeId replace(NodeId g, NodeId old, NodeId by) { return graph_.substitute(g, {{old, by}}); }

  /// The least value of a constant or a design variable, else NaN.
  double lower_bound(NodeId id) const {
    for (const DesignVariable& variable : symbols_.design) {
      if (variable.term.node == id) return variable.min;
    }
    return graph_.is_constant(id) ? graph_[id].value : std::nan("");
  }

  bool is_positive_leaf(NodeId id) const {
    for (const RandomVariable& variable : symbols_.random) {
      if (variable.term.node != id) continue;
      // The moments tell nothing of a law with random parameters, or with rare far values.
      const Law& law = *variable.law;
      const bool is_plain = law.parents.empty() && !(law.constant.at(-deviations_from_zero) < 0);
      const double mean = is_plain ? lower_bound(variable.mean) : 0;
      const auto is_below = [&](NodeId scatter, double limit) {
        return graph_.is_constant(scatter) && graph_[scatter].value * deviations_from_zero <= limit;
      };
      return lower_bound(variable.min) >= 0 ||
             (mean > 0 && (is_below(variable.cov, 1) || is_below(variable.std, mean)));
    }
    return lower_bound(id) >= 0;
  }

  /// Whether g rises or falls with the kink, over the values of both its branches.
  Sign slope_of(NodeId g, NodeId kink) const {
    std::unordered_map<NodeId, Signs> signs;
    for (const NodeId id : graph_.closure({g})) {
      const Graph::Node& node = graph_[id];
      const auto of = [&](size_t i) { return i < node.arity ? signs[node.operands[i]] : Signs(); };
      Signs result = propagate_signs(node.op, of(0), of(1), of(2));
      if (node.op == Op::leaf && is_positive_leaf(id)) result.value = Sign::positive;
      if (node.op == Op::constant) result.value = node.value < 0 ? Sign::negative : Sign::positive;
      if (id == kink) result = {node.op == Op::abs ? Sign::unknown : result.value, Sign::positive};
      signs[id] = result;
    }
    return signs[g].slope;
  }

  const Symbols& symbols_;
  Graph& graph_;
  size_t count_ = 1;
  bool has_parallel_ = false;
};

}  // namespace

Mode join_modes(std::vector<Mode> parts, uint32_t system, Graph& graph) {
  NodeId g = parts[0].g;
  for (size_t i = 1; i < parts.size(); ++i)
    g = graph.make(system == PRUMO_SERIES ? Op::min : Op::max, g, parts[i].g);
  const bool too_many_sets = std::ranges::any_of(parts, &Mode::too_many_sets);
  return {.g = g, .system = system, .parts = std::move(parts), .too_many_sets = too_many_sets};
}

// The k-th least margin is kept by passing each through the k least so far, as in an insertion
// sort.
Mode join_k_of_n(const std::vector<Mode>& parts, size_t k, Graph& graph) {
  std::vector<NodeId> least;
  for (const Mode& part : parts) {
    NodeId passing = part.g;
    for (NodeId& kept : least)
      passing =
          graph.make(Op::max, std::exchange(kept, graph.make(Op::min, kept, passing)), passing);
    if (least.size() < k) least.push_back(passing);
  }
  std::vector<Mode> sets;
  size_t copies = 0;
  std::vector<char> chosen(parts.size());
  std::fill_n(chosen.begin(), k, 1);
  do {
    if (sets.size() == most_pieces || copies > most_copied_parts)
      return {.g = least.back(), .too_many_pieces = true, .too_many_sets = true};
    std::vector<Mode> set;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (chosen[i] != 0) set.push_back(parts[i]);
    }
    sets.push_back(join_modes(std::move(set), PRUMO_PARALLEL, graph));
    copies += size_of(sets.back());
  } while (std::ranges::prev_permutation(chosen).found);
  Mode whole = join_modes(std::move(sets), PRUMO_SERIES, graph);
  whole.g = least.back();
  return whole;
}

void split_into_pieces(Mode& mode, Symbols& symbols) {
  if ((symbols.graph[mode.g].sources & from_time) != 0 || mode.too_many_sets) return;
  PieceSplitter splitter(symbols);
  Mode whole = splitter.split(mode.g, PRUMO_SINGLE);
  mode.too_many_pieces = splitter.is_too_many;
  if (mode.too_many_pieces || whole.parts.empty()) return;
  mode.pieces.push_back(splitter.with_invalid_region(std::move(whole), mode.g));
}

}  // namespace prumo::host
