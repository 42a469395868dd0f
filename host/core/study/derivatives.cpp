// Forward-mode differentiation of a program's steps.
#include <algorithm>
#include <array>
#include <optional>
#include <prumo/tangents.hpp>

#include "host/core/study/program.hpp"

namespace prumo::host {
namespace {

using Partials = std::array<double, 3>;

/// By each operand, given the result `f`. None on a kink, where only a direction has a slope, and
/// for an operation whose derivative has no short form.
std::optional<Partials> partials(Op op, double a, double b, double f) {
  const auto unless_tied = [](double x, double y, Partials if_less, Partials if_greater) {
    return x == y ? std::nullopt : std::optional(x < y ? if_less : if_greater);
  };
  switch (op) {
    case Op::negate:
      return Partials{-1};
    case Op::sqrt:
      return Partials{0.5 / f};
    case Op::exp:
      return Partials{f};
    case Op::log:
      return Partials{1 / a};
    case Op::log10:
      return Partials{1 / (a * std::log(10.0))};
    case Op::sin:
      return Partials{std::cos(a)};
    case Op::cos:
      return Partials{-std::sin(a)};
    case Op::tan:
      return Partials{1 + f * f};
    case Op::tanh:
      return Partials{1 - f * f};
    case Op::asin:
      return Partials{1 / std::sqrt(1 - a * a)};
    case Op::acos:
      return Partials{-1 / std::sqrt(1 - a * a)};
    case Op::atan:
      return Partials{1 / (1 + a * a)};
    case Op::atan2:
      return Partials{b / (a * a + b * b), -a / (a * a + b * b)};
    case Op::add:
      return Partials{1, 1};
    case Op::subtract:
      return Partials{1, -1};
    case Op::multiply:
      return Partials{b, a};
    case Op::divide:
      return Partials{1 / b, -f / b};
    case Op::power:
      return Partials{b * f / a, f * std::log(a)};
    case Op::abs:
      return unless_tied(a, 0, {-1}, {1});
    case Op::min:
      return unless_tied(a, b, {1, 0}, {0, 1});
    case Op::max:
      return unless_tied(a, b, {0, 1}, {1, 0});
    case Op::select:
      return a != 0 ? Partials{0, 1, 0} : Partials{0, 0, 1};
    case Op::floor:
    case Op::ceil:
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      return Partials{};
    default:
      return std::nullopt;
  }
}

PRUMO_VECTORISED void add_multiple(size_t count, double factor, const double* __restrict values,
                                   double* __restrict sum) {
  for (size_t i = 0; i < count; ++i) sum[i] += factor * values[i];
}

}  // namespace

void Program::differentiate(size_t count, Column* columns, Arena& arena) const {
  if (steps_.empty()) return;
  double* buffers = arena.take(buffer_count_ * count);
  for (const Step& step : steps_) {
    const Graph::Node& node = step.node;
    double* out = buffers + step.buffer * count;
    if (node.op == Op::call) {  // a black box, which is differenced by itself
      std::vector<std::pair<NodeId, Column>> arguments;
      for (const NodeId id : node.call->second) arguments.emplace_back(id, columns[id]);
      for (const auto& [id, tangents] : arguments) columns[id] = points_of(tangents, count, arena);
      columns[step.result] =
          tangents_of(run_call(*node.call, count, columns, arena, out), count, arena);
      for (const auto& [id, tangents] : arguments) columns[id] = tangents;
      continue;
    }
    std::array<Column, 3> operands;
    for (size_t i = 0; i < node.arity; ++i) operands[i] = columns[node.operands[i]];
    const auto moves = [&](size_t i) { return i < node.arity && !operands[i].uniform(); };
    run_one(node, 1, columns, out);
    columns[step.result] = Column::shared(out);
    if (!moves(0) && !moves(1) && !moves(2)) continue;

    auto slopes = partials(node.op, operands[0][0], node.arity > 1 ? operands[1][0] : 0, *out);
    for (size_t i = 0; slopes && i < node.arity; ++i) {
      if (moves(i) && !std::isfinite((*slopes)[i])) slopes.reset();
    }
    if (slopes) {
      std::fill_n(out + 1, count - 1, 0.0);
      for (size_t i = 0; i < node.arity; ++i) {
        if (!moves(i) || (*slopes)[i] == 0) continue;
        add_multiple(count - 1, (*slopes)[i], operands[i].values + 1, out + 1);
        columns[step.result] = out;
      }
      continue;
    }
    for (size_t i = 0; i < node.arity; ++i)
      columns[node.operands[i]] = points_of(operands[i], count, arena);
    run_one(node, count, columns, out);
    for (size_t i = 0; i < node.arity; ++i) columns[node.operands[i]] = operands[i];
    columns[step.result] = tangents_of(out, count, arena);
  }
}

}  // namespace prumo::host
