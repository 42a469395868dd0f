// Interval arithmetic, from which an exact optimizer gets its bounds.
#include <algorithm>
#include <limits>
#include <numbers>

#include "host/core/study/program.hpp"

namespace prumo::host {
namespace {

constexpr double inf = std::numeric_limits<double>::infinity();
constexpr Interval anything{-inf, inf};
/// The gamma function falls up to here, and then rises.
constexpr double least_gamma_at = 1.4616321449683623;

/// For an operation that is monotone in each operand over the box.
Interval corners(Op op, Interval a, Interval b) {
  Interval range{inf, -inf};
  for (const double x : {a.lower, a.upper}) {
    for (const double y : {b.lower, b.upper}) {
      const double value = op == Op::multiply && (x == 0 || y == 0) ? 0 : apply(op, x, y);
      if (std::isnan(value)) return anything;
      range = {std::min(range.lower, value), std::max(range.upper, value)};
    }
  }
  return range;
}

Interval magnitude(Interval a) {
  return {std::max({a.lower, -a.upper, 0.0}), std::max(-a.lower, a.upper)};
}

Interval bound_step(const Graph::Node& node, const Interval* intervals) {
  const Interval a = intervals[node.operands[0]];
  const Interval b = node.arity > 1 ? intervals[node.operands[1]] : Interval{0, 0};
  const bool point = a.lower == a.upper && b.lower == b.upper;
  switch (node.op) {
    case Op::multiply:
      if (node.operands[0] != node.operands[1]) return corners(node.op, a, b);
      return corners(node.op, magnitude(a), magnitude(a));
    case Op::divide:
      return b.lower > 0 || b.upper < 0 ? corners(node.op, a, b) : anything;
    case Op::sqrt:
    case Op::log:
    case Op::log10:
      return corners(node.op, {std::max(a.lower, 0.0), a.upper}, b);
    case Op::power:
      return a.lower >= 0 || point ? corners(node.op, a, b) : anything;
    case Op::abs:
      return magnitude(a);
    case Op::sin:
    case Op::cos:
      return point ? corners(node.op, a, b) : Interval{-1, 1};
    case Op::gamma:
    case Op::log_gamma:
      return a.lower > least_gamma_at || a.upper < least_gamma_at ? corners(node.op, a, b)
                                                                  : anything;
    case Op::atan2:
      return point ? corners(node.op, a, b) : Interval{-std::numbers::pi, std::numbers::pi};
    case Op::tan:
      return point ? corners(node.op, a, b) : anything;
    case Op::equal:
    case Op::not_equal:
      return point ? corners(node.op, a, b) : Interval{0, 1};
    case Op::select: {
      const Interval c = intervals[node.operands[2]];
      if (a.lower > 0 || a.upper < 0) return b;
      if (a.lower == a.upper) return c;
      return {std::min(b.lower, c.lower), std::max(b.upper, c.upper)};
    }
    case Op::call:
      return anything;
    case Op::lookup: {
      const auto last = static_cast<double>(node.table->size() - 1);
      const auto from = static_cast<ptrdiff_t>(std::clamp(std::floor(a.lower), 0.0, last));
      const auto to = static_cast<ptrdiff_t>(std::clamp(std::ceil(a.upper), 0.0, last));
      const auto range =
          std::minmax_element(node.table->begin() + from, node.table->begin() + to + 1);
      return {*range.first, *range.second};
    }
    default:
      return corners(node.op, a, b);
  }
}

}  // namespace

void Program::bound(Interval* intervals) const {
  for (const Step& step : steps_) intervals[step.result] = bound_step(step.node, intervals);
}

}  // namespace prumo::host
