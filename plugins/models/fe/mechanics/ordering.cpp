#include "mechanics/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <limits>

namespace prumo::fe {
namespace {

using Nodes = std::vector<uint32_t>;
/// By node: its neighbours, in ascending order.
using Graph = std::vector<Nodes>;

constexpr uint32_t no_node = std::numeric_limits<uint32_t>::max();
/// Below this many products of blocks for each node, the order makes no difference that is felt.
constexpr double light_work = 20;
/// A part is cut across from each of this many far-apart nodes, and the best cut is kept.
constexpr int sweeps = 3;

Nodes minimum_degree(const Graph& graph, const std::vector<bool>& moves) {
  const auto count = static_cast<int>(graph.size());
  Eigen::SparseMatrix<double> lower(count, count);
  for (int node = 0; node < count; ++node) {
    lower.startVec(node);
    lower.insertBack(node, node) = 1;
    for (const uint32_t row : graph[node]) {
      if (static_cast<int>(row) > node) lower.insertBack(row, node) = 1;
    }
  }
  lower.finalize();
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), permutation);
  Nodes order;
  for (int i = 0; i < count; ++i) {
    if (moves[permutation.indices()[i]]) order.push_back(permutation.indices()[i]);
  }
  return order;
}

/// George and Liu's automatic nested dissection: the nodes at one distance from a far node part the
/// graph in two, and are eliminated after both parts.
class Dissection {
 public:
  explicit Dissection(const Graph& graph)
      : graph_(graph), taken_(graph.size()), distance_(graph.size(), no_node) {}

  Nodes order(Nodes pending) {
    Nodes backwards;
    while (!pending.empty()) {
      const uint32_t root = pending.back();
      if (taken_[root]) {
        pending.pop_back();
        continue;
      }
      for (const uint32_t node : separator(root)) {
        taken_[node] = true;
        backwards.push_back(node);
        pending.insert(pending.end(), graph_[node].begin(), graph_[node].end());
      }
    }
    return {backwards.rbegin(), backwards.rend()};
  }

 private:
  /// Lists the root's part by distance from it.
  void spread(uint32_t root) {
    for (const uint32_t node : reached_) distance_[node] = no_node;
    reached_.assign(1, root);
    distance_[root] = 0;
    for (size_t i = 0; i < reached_.size(); ++i) {
      for (const uint32_t next : graph_[reached_[i]]) {
        if (taken_[next] || distance_[next] != no_node) continue;
        distance_[next] = distance_[reached_[i]] + 1;
        reached_.push_back(next);
      }
    }
  }

  /// The cut with the fewest nodes for the pairs that it parts; all of a part that has no cut.
  Nodes separator(uint32_t root) {
    spread(root);
    Nodes best = reached_, cut;
    double least = std::numeric_limits<double>::infinity();
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      spread(reached_.back());
      for (size_t end = 1; end < reached_.size();) {
        const uint32_t level = distance_[reached_[end]];
        const auto is_beyond = [&](uint32_t node) { return distance_[node] == level + 1; };
        cut.clear();
        for (; end < reached_.size() && distance_[reached_[end]] == level; ++end) {
          if (std::ranges::any_of(graph_[reached_[end]], is_beyond)) cut.push_back(reached_[end]);
        }
        const auto pairs = static_cast<double>((end - cut.size()) * (reached_.size() - end));
        if (!(static_cast<double>(cut.size()) < least * pairs)) continue;
        least = static_cast<double>(cut.size()) / pairs;
        best = cut;
      }
    }
    return best;
  }

  const Graph& graph_;
  std::vector<bool> taken_;
  Nodes distance_, reached_;
};

/// The products of blocks that an order takes, counted up the elimination tree. The count stops
/// once it is past `limit`.
double work_of(const Graph& graph, const Nodes& order, double limit) {
  Nodes parent(graph.size(), no_node), met_by(graph.size(), no_node), height(graph.size());
  double work = 0;
  for (size_t i = 0; i < order.size() && work <= limit; ++i) {
    const uint32_t row = order[i];
    met_by[row] = row;
    for (uint32_t node : graph[row]) {
      for (; met_by[node] != no_node && met_by[node] != row; node = parent[node]) {
        met_by[node] = row;
        work += ++height[node];
        if (parent[node] == no_node) parent[node] = row;
      }
    }
  }
  return work;
}

}  // namespace

std::vector<uint32_t> elimination_order(const Mesh& mesh) {
  std::vector<bool> moves;
  for (const uint8_t held : mesh.held) moves.push_back(held != (1 << mesh.freedoms()) - 1);
  Graph graph(mesh.held.size());
  for (const Element& element : mesh.elements) {
    const auto [a, b] = element.nodes;
    if (!moves[a] || !moves[b]) continue;
    graph[a].push_back(b);
    graph[b].push_back(a);
  }
  for (Nodes& neighbours : graph) {
    std::ranges::sort(neighbours);
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
  // Minutes of work for one factorization, whose factor would be refused for its size anyway.
  constexpr double hopeless = 1e12;
  Nodes order = minimum_degree(graph, moves);
  const double work = work_of(graph, order, hopeless);
  if (work <= light_work * static_cast<double>(order.size())) return order;
  Nodes dissected = Dissection(graph).order(order);
  return work_of(graph, dissected, work) < work ? dissected : order;
}

}  // namespace prumo::fe
