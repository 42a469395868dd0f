#pragma once

#include <cstdint>
#include <prumo/random.hpp>
#include <set>
#include <vector>

namespace prumo::search {

/// An item of each group.
using Selection = std::vector<uint32_t>;

/// A multiple-choice knapsack problem: take one item of each group, at the least cost, so that no
/// level is above 0.
class Knapsack {
 public:
  /// `levels` are those of the selection that a search starts from.
  explicit Knapsack(std::vector<float> levels);

  void add_group() { groups_.emplace_back(); }
  /// To the last group. Returns where to write its effect on each level.
  float* add_item(double cost);

  /// The best selection that simulated annealing meets and that is not barred; empty if none.
  Selection anneal(Selection start, const std::set<Selection>& barred, Random& random) const;

 private:
  struct Item {
    double cost;
    size_t effects;  ///< where they start in effects_
  };

  double cost_spread() const;

  std::vector<float> levels_, effects_;
  std::vector<std::vector<Item>> groups_;
  size_t item_count_ = 0;
};

}  // namespace prumo::search
