#pragma once

#include <cmath>
#include <cstdint>
#include <deque>
#include <map>
#include <tuple>
#include <vector>

namespace prumo::host {

enum class Op : uint8_t {
  constant,
  leaf,
  negate,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  abs,
  floor,
  ceil,
  log10,
  tanh,
  erf,
  erfc,
  gamma,  // these two of positive numbers
  log_gamma,
  normal_quantile,
  atan2,
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  less,
  less_equal,
  equal,
  not_equal,
  select,     // a != 0 ? b : c
  lookup,     // table[a], interpolated between whole numbers
  arguments,  // has no value; it links a call to all its arguments, two at a time
  call        // of a client's function
};

/// What a value depends on, as bits.
enum Source : uint8_t {
  from_design = 1,
  from_random = 2,
  from_time = 4,
  from_model = 8,
  from_rating = 16
};

using NodeId = uint32_t;
struct ClientFunction;

/// Whether some numbers have no result, as a negative one has no root.
bool is_partial(Op op);
/// The operations from log10 to atan2, which are too slow to gain from inlining.
double apply_special(Op op, double a, double b);

/// One operation on numbers. NaN passes through every one that uses it.
[[gnu::always_inline]] inline double apply(Op op, double a, double b = 0, double c = 0) {
  const auto truth = [&](bool holds) { return std::isunordered(a, b) ? a + b : holds ? 1.0 : 0.0; };
  switch (op) {
    case Op::negate:
      return -a;
    case Op::sqrt:
      return std::sqrt(a);
    case Op::exp:
      return std::exp(a);
    case Op::log:
      return std::log(a);
    case Op::sin:
      return std::sin(a);
    case Op::cos:
      return std::cos(a);
    case Op::tan:
      return std::tan(a);
    case Op::asin:
      return std::asin(a);
    case Op::acos:
      return std::acos(a);
    case Op::atan:
      return std::atan(a);
    case Op::abs:
      return std::abs(a);
    case Op::floor:
      return std::floor(a);
    case Op::ceil:
      return std::ceil(a);
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return a / b;
    case Op::power:
      return std::isunordered(a, b) ? a + b : std::pow(a, b);
    case Op::min:
      return a < b || std::isnan(a) ? a : b;
    case Op::max:
      return a > b || std::isnan(a) ? a : b;
    case Op::less:
      return truth(a < b);
    case Op::less_equal:
      return truth(a <= b);
    case Op::equal:
      return truth(a == b);
    case Op::not_equal:
      return truth(a != b);
    case Op::select:
      return std::isnan(a) ? a : a != 0 ? b : c;
    default:
      return apply_special(op, a, b);
  }
}

double interpolate(const std::vector<double>& table, double index);

/// Every formula of a study, with constants folded and repeats merged. Operands precede their use.
class Graph {
 public:
  using Call = std::pair<const ClientFunction*, std::vector<NodeId>>;  ///< and its arguments
  struct Node {
    Op op = Op::constant;
    uint8_t sources = 0;
    uint8_t arity = 0;
    NodeId operands[3] = {};
    double value = 0;
    const std::vector<double>* table = nullptr;
    const Call* call = nullptr;
  };

  NodeId constant(double value);
  /// A value that is supplied from outside when a program runs.
  NodeId leaf(Source source);
  NodeId make(Op op, NodeId a);
  NodeId make(Op op, NodeId a, NodeId b);
  NodeId select(NodeId condition, NodeId yes, NodeId no);
  NodeId lookup(NodeId index, std::vector<double> table);
  NodeId call(const ClientFunction& function, const std::vector<NodeId>& arguments);
  /// The same formula, with each key of `changed` replaced by its value.
  NodeId substitute(NodeId formula, std::map<NodeId, NodeId> changed);

  const Node& operator[](NodeId id) const { return nodes_[id]; }
  size_t size() const { return nodes_.size(); }
  bool is_constant(NodeId id) const { return nodes_[id].op == Op::constant; }
  /// The nodes that these need, themselves included, in the order of evaluation.
  std::vector<NodeId> closure(const std::vector<NodeId>& targets) const;

 private:
  NodeId add(Node node);
  NodeId whole_power(NodeId base, unsigned exponent);

  std::vector<Node> nodes_;
  std::deque<std::vector<double>> tables_;
  std::map<Call, NodeId> calls_;
  std::map<std::tuple<Op, uint64_t, NodeId, NodeId>, NodeId> known_;
};

}  // namespace prumo::host
