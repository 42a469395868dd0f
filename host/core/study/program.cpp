#include "host/core/study/program.hpp"

#include <algorithm>
#include <prumo/vector_math.hpp>
#include <unordered_map>

#include "host/core/study/function.hpp"

namespace prumo::host {
namespace {

template <Op op>
[[gnu::always_inline]] inline void loop(size_t count, Column a, Column b, double* __restrict out) {
  if (b.uniform()) {
    const double right = b[0];
    for (size_t i = 0; i < count; ++i) out[i] = apply(op, a.values[i], right);
  } else if (a.uniform()) {
    const double left = a[0];
    for (size_t i = 0; i < count; ++i) out[i] = apply(op, left, b.values[i]);
  } else {
    for (size_t i = 0; i < count; ++i) out[i] = apply(op, a.values[i], b.values[i]);
  }
}

/// At least one operand varies, and `out` is none of them.
PRUMO_VECTORISED void run_step(const Graph::Node& node, size_t count, const Column* columns,
                               double* out) {
  static constexpr double unused = 0;
  const Column a = columns[node.operands[0]];
  const Column b = node.arity > 1 ? columns[node.operands[1]] : Column::shared(&unused);
  switch (node.op) {
    case Op::add:
      return loop<Op::add>(count, a, b, out);
    case Op::subtract:
      return loop<Op::subtract>(count, a, b, out);
    case Op::multiply:
      return loop<Op::multiply>(count, a, b, out);
    case Op::divide:
      return loop<Op::divide>(count, a, b, out);
    case Op::negate:
      return loop<Op::negate>(count, a, Column::shared(&unused), out);
    case Op::sqrt:
      return loop<Op::sqrt>(count, a, Column::shared(&unused), out);
    case Op::abs:
      return loop<Op::abs>(count, a, Column::shared(&unused), out);
    case Op::min:
      return loop<Op::min>(count, a, b, out);
    case Op::max:
      return loop<Op::max>(count, a, b, out);
    case Op::less:
      return loop<Op::less>(count, a, b, out);
    case Op::less_equal:
      return loop<Op::less_equal>(count, a, b, out);
    case Op::exp:
      return vector_exp(count, a.values, out);
    case Op::log:
      return vector_log(count, a.values, out);
    case Op::lookup:
      for (size_t i = 0; i < count; ++i) out[i] = interpolate(*node.table, a[i]);
      return;
    default:
      const Column c = node.arity > 2 ? columns[node.operands[2]] : b;
      for (size_t i = 0; i < count; ++i) out[i] = apply(node.op, a[i], b[i], c[i]);
  }
}

}  // namespace

Program::Program(const Graph& graph, const std::vector<NodeId>& targets) {
  const std::vector<NodeId> order = graph.closure(targets);
  std::unordered_map<NodeId, size_t> uses;
  for (const NodeId target : targets) ++uses[target];
  for (const NodeId id : order) {
    for (size_t i = 0; i < graph[id].arity; ++i) ++uses[graph[id].operands[i]];
  }
  // A buffer is reused after its last reader, so that the working set stays in the cache.
  std::unordered_map<NodeId, uint32_t> buffers;
  std::vector<uint32_t> spare;
  for (const NodeId id : order) {
    const Graph::Node& node = graph[id];
    if (node.op == Op::leaf) leaves_.push_back(id);
    // A call's arguments keep their buffers.
    if (node.arity == 0 || node.op == Op::arguments) continue;
    if (spare.empty()) spare.push_back(static_cast<uint32_t>(buffer_count_++));
    buffers[id] = spare.back();
    steps_.push_back({node, id, spare.back()});
    spare.pop_back();
    for (size_t i = 0; i < node.arity && node.op != Op::call; ++i) {
      const NodeId operand = node.operands[i];
      if (--uses[operand] == 0 && graph[operand].arity > 0) spare.push_back(buffers[operand]);
    }
  }
}

void Program::run_one(const Graph::Node& node, size_t count, const Column* columns, double* out) {
  run_step(node, count, columns, out);
}

Column Program::run_call(const Graph::Call& call, size_t count, const Column* columns, Arena& arena,
                         double* out) {
  const auto& [function, arguments] = call;
  if (std::ranges::all_of(arguments, [&](NodeId id) { return columns[id].uniform(); })) count = 1;
  double* const packed = arena.take(arguments.size() * count);
  double* next = packed;
  for (const NodeId id : arguments) {
    next = columns[id].uniform() ? std::fill_n(next, count, columns[id][0])
                                 : std::copy_n(columns[id].values, count, next);
  }
  function->evaluate(count, {packed, next}, out);
  return count == 1 ? Column::shared(out) : Column(out);
}

void Program::run(size_t count, Column* columns, Arena& arena) const {
  if (steps_.empty()) return;
  double* buffers = arena.take(buffer_count_ * count);
  for (const Step& step : steps_) {
    const Graph::Node& node = step.node;
    double* out = buffers + step.buffer * count;
    if (node.op == Op::call) {
      columns[step.result] = run_call(*node.call, count, columns, arena, out);
      continue;
    }
    bool uniform = true;
    for (size_t i = 0; i < node.arity; ++i)
      uniform = uniform && columns[node.operands[i]].uniform();
    if (!uniform) {
      run_step(node, count, columns, out);
      columns[step.result] = out;
      continue;
    }
    double operands[3] = {};
    for (size_t i = 0; i < node.arity; ++i) operands[i] = columns[node.operands[i]][0];
    // exp and log take the vector code here too, so that a point's value is the same in any batch.
    if (node.op == Op::exp || node.op == Op::log || node.op == Op::lookup) {
      run_step(node, 1, columns, out);
    } else {
      *out = apply(node.op, operands[0], operands[1], operands[2]);
    }
    columns[step.result] = Column::shared(out);
  }
}

}  // namespace prumo::host
