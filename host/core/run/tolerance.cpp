#include "host/core/run/tolerance.hpp"

#include <algorithm>
#include <prumo/random.hpp>

#include "host/core/run/requirements.hpp"

namespace prumo::host {
namespace {

/// The size of a side that is a constant other than 0, else 0.
double constant_side(const Graph& graph, const Relation& relation) {
  double size = 0;
  for (const NodeId side : {relation.lesser.node, relation.greater.node}) {
    if (graph.is_constant(side)) size = std::max(size, std::abs(graph[side].value));
  }
  return size;
}

/// The same of the terms of a sum.
double constant_term(const Graph& graph, NodeId id) {
  const auto is_sum = [&] { return graph[id].op == Op::add || graph[id].op == Op::subtract; };
  for (; is_sum(); id = graph[id].operands[0]) {
    if (const NodeId last = graph[id].operands[1]; graph.is_constant(last))
      return std::abs(graph[last].value);
  }
  return graph.is_constant(id) ? std::abs(graph[id].value) : 0;
}

/// The sides of every constraint at one design.
class Sides {
 public:
  explicit Sides(Problem& problem) : problem_(problem) {
    std::vector<NodeId> nodes;
    for (const Constraint& c : problem.constraints)
      nodes.insert(nodes.end(), {c.relation.lesser.node, c.relation.greater.node});
    plan_ = problem.plan(nodes);
  }

  struct Pair {
    double lesser;
    double greater;
    double size() const { return std::max(std::abs(lesser), std::abs(greater)); }
    double difference() const { return lesser - greater; }
  };
  std::vector<Pair> at(const std::vector<double>& x) const {
    const auto worker = problem_.workers.take();
    worker->begin(x);
    worker->run_designs(plan_, 1);
    std::vector<Pair> pairs;
    for (size_t k = 0; k < plan_.targets.size(); k += 2)
      pairs.push_back(
          {worker->columns[plan_.targets[k]][0], worker->columns[plan_.targets[k + 1]][0]});
    return pairs;
  }

 private:
  Problem& problem_;
  Plan plan_;
};

// Terms that cancel leave small sides. They show in how the sides move as each variable changes by
// a share of itself.
std::vector<double> own_scales(Problem& problem, const std::vector<double>& x) {
  // A variable that may be 0 counts as at least this share of its range.
  constexpr double least_share = 1e-6;
  constexpr double step = 1e-6;
  std::vector<double> scales;
  for (const Constraint& c : problem.constraints)
    scales.push_back(constant_side(problem.symbols.graph, c.relation));
  if (std::ranges::count(scales, 0.0) == 0) return scales;
  const Sides sides(problem);
  const std::vector<Sides::Pair> here = sides.at(x);
  std::vector<double> terms(scales.size());
  for (size_t j = 0; j < x.size(); ++j) {
    const DesignVariable& v = problem.symbols.design[j];
    if (!v.rows.empty()) continue;
    const double size =
        std::max(std::abs(x[j]), v.min <= 0 && v.max >= 0 ? least_share * (v.max - v.min) : 0);
    std::vector<double> moved = x;
    moved[j] = x[j] + step * size;
    const std::vector<Sides::Pair> ahead = sides.at(moved);
    moved[j] = x[j] - step * size;
    const std::vector<Sides::Pair> behind = sides.at(moved);
    for (size_t k = 0; k < terms.size(); ++k) {
      // The lesser change, since a jump is no term.
      const double change = std::fmin(std::abs(ahead[k].difference() - here[k].difference()),
                                      std::abs(behind[k].difference() - here[k].difference()));
      if (std::isfinite(change)) terms[k] = std::max(terms[k], change / step);
    }
  }
  for (size_t k = 0; k < scales.size(); ++k) {
    const double size = std::max(terms[k], here[k].size());
    if (scales[k] == 0)
      scales[k] = size > 0 && std::isfinite(size) ? size : problem.constraints[k].scale;
  }
  return scales;
}

}  // namespace

void guess_scales(Problem& problem) {
  // Of these designs the lower quartile counts, since an optimum is smaller than most.
  constexpr size_t trials = 8;
  const Graph& graph = problem.symbols.graph;
  std::vector<std::vector<Sides::Pair>> found;
  for (size_t k = 0; k < problem.constraints.size(); ++k) {
    Constraint& constraint = problem.constraints[k];
    const Relation& relation = constraint.relation;
    constraint.scale = constant_side(graph, relation);
    if (constraint.scale > 0) continue;
    if (found.empty()) {
      const Sides sides(problem);
      Random random({0, 0});
      for (std::vector<double> x = problem.first_design(); found.size() < trials;) {
        found.push_back(sides.at(x));
        for (const size_t j : problem.free)
          x[j] = std::lerp(problem.symbols.design[j].min, problem.symbols.design[j].max,
                           random.uniform());
      }
    }
    std::vector<double> sizes;
    for (const std::vector<Sides::Pair>& pairs : found) {
      if (const double size = pairs[k].size(); size > 0 && std::isfinite(size))
        sizes.push_back(size);
    }
    std::ranges::sort(sizes);
    constraint.scale = sizes.empty() ? 1 : sizes[sizes.size() / 4];
    // Against 0, a constant term is as good as a constant side.
    const double term = std::max(constant_term(graph, relation.lesser.node),
                                 constant_term(graph, relation.greater.node));
    if (term > 0 &&
        (graph.is_constant(relation.lesser.node) || graph.is_constant(relation.greater.node)))
      constraint.scale = std::min(constraint.scale, term);
  }
}

bool tighten_scales(Problem& problem, const std::vector<double>& x) {
  if (problem.constraints.empty()) return false;
  const std::vector<double> scales = own_scales(problem, x);
  const std::vector<Sides::Pair> here = Sides(problem).at(x);
  bool any = false;
  for (size_t k = 0; k < scales.size(); ++k) {
    Constraint& constraint = problem.constraints[k];
    const Constraint own{"", constraint.relation, scales[k]};
    const double over = excess(own, here[k].lesser, here[k].greater);
    if (own.scale >= constraint.scale ||
        (own.relation.equality ? std::abs(over) : over) <= constraint_tolerance)
      continue;
    // By half, so that the next design is not again a hair outside.
    constraint.scale = own.scale / 2;
    any = true;
  }
  return any;
}

void adopt_own_scales(Problem& problem, const std::vector<double>& x) {
  const std::vector<double> scales = own_scales(problem, x);
  for (size_t k = 0; k < scales.size(); ++k) {
    // A strict inequality keeps the margin that the search has aimed at.
    Constraint& constraint = problem.constraints[k];
    constraint.scale =
        constraint.relation.strict ? std::min(constraint.scale, scales[k]) : scales[k];
  }
}

}  // namespace prumo::host
