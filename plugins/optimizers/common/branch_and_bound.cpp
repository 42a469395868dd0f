#include "branch_and_bound.hpp"

#include <tuple>

#include "gradient_search.hpp"

namespace prumo::search {
namespace {

/// Each node is a gradient search, so these keep the tree to the cost of a population search.
constexpr size_t most_nodes = 2000;
constexpr size_t most_expensive_nodes = 100;
constexpr size_t iterations_per_node = 60;
/// A relaxed value within this share of a step from a grid point lies on it.
constexpr double integrality_tolerance = 1e-4;

struct Branch {
  std::vector<Range> box;
  std::vector<double> start;
  double bound;  ///< its parent's relaxed optimum
};

Descent solve_within(Archive& archive, const std::vector<Range>& box, std::vector<double> x) {
  Subset free;
  for (size_t j = 0; j < x.size(); ++j) {
    x[j] = std::clamp(x[j], box[j].lower, box[j].upper);
    if (box[j].width() > 0) free.push_back(j);
  }
  return descend(archive, x, free, {.iterations = iterations_per_node, .box = box});
}

/// The coordinate of the grid point that begins the step which holds x.
double step_below(const Axis& axis, Range range, double x) {
  const double nearest = axis.locate(x);
  return axis.value(nearest) > x || axis.value(nearest) == range.upper ? nearest - 1 : nearest;
}

}  // namespace

bool branch_on_relaxation(Archive& archive, Id start) {
  const std::vector<Axis>& axes = archive.axes();
  std::vector<Branch> stack{{{}, values_of(axes, archive.point(start)), -infinity}};
  for (const Axis& axis : axes) stack.front().box.push_back(axis.range());
  const auto may_gain = [&](double bound) {
    const Score& best = archive.score(archive.best());
    return bound == -infinity || Score{bound, 0}.beats(best, same_objective);
  };
  const size_t limit = archive.problem().expensive() ? most_expensive_nodes : most_nodes;
  for (size_t nodes = 0; !stack.empty();) {
    const Branch node = std::move(stack.back());
    stack.pop_back();
    if (!may_gain(node.bound)) continue;
    if (++nodes > limit) return false;
    const Descent relaxed = solve_within(archive, node.box, node.start);
    if (!relaxed.score.feasible() || !may_gain(relaxed.score.objective)) continue;

    size_t chosen = axes.size();  // the variable farthest from the grid
    double farthest = -1;
    std::vector<Range> rounded = node.box;
    for (const size_t j : archive.discrete()) {
      if (node.box[j].width() == 0) continue;
      const double below = step_below(axes[j], node.box[j], relaxed.x[j]);
      const double nearest = axes[j].value(axes[j].locate(relaxed.x[j]));
      const double distance =
          std::abs(relaxed.x[j] - nearest) / (axes[j].value(below + 1) - axes[j].value(below));
      rounded[j] = {nearest, nearest};
      if (distance > farthest) std::tie(farthest, chosen) = std::pair(distance, j);
    }
    if (farthest < integrality_tolerance) {
      const Descent found = solve_within(archive, rounded, relaxed.x);
      archive.adopt(nearest_point(axes, found.x), found.values.data());
      if (found.score.feasible() || chosen == axes.size()) continue;
    }
    const Axis& axis = axes[chosen];
    const double x = relaxed.x[chosen], below = step_below(axis, node.box[chosen], x);
    Branch near{node.box, relaxed.x, relaxed.score.objective};
    Branch far = near;
    near.box[chosen].upper = axis.value(below);
    far.box[chosen].lower = axis.value(below + 1);
    if (axis.locate(x) != below) std::swap(near, far);
    stack.push_back(std::move(far));
    stack.push_back(std::move(near));
  }
  return true;
}

}  // namespace prumo::search
