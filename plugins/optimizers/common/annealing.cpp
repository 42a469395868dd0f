#include "annealing.hpp"

#include <array>
#include <numeric>

#include "archive.hpp"

namespace prumo::search {
namespace {

// Tuned on the frames of examples/steel-frame. Costs are shares of the spread between the cheapest
// and the dearest selection.

/// Each item is tried about this often.
constexpr size_t steps_per_item = 40;
/// Temperatures, as shares of one group's spread. A run starts anywhere between the two, so that
/// some only refine the start and others leave it.
constexpr double hottest = 0.1;
constexpr double coldest = 0.003;
/// The cost of a level of 1, give or take a factor of e from run to run. It is near a stiffness
/// limit's multiplier, so the walk crosses the limits both ways.
constexpr double violation_cost = 0.5;

/// Levels are padded to a multiple of this and summed in as many lanes, so that the loop
/// vectorises with the same result on every processor.
constexpr size_t lanes = 8;

/// The sum of the positive levels once the item `from` gives way to `to`.
double excess_after(const std::vector<float>& levels, const float* from, const float* to) {
  std::array<float, lanes> sums{};
  for (size_t k = 0; k < levels.size(); k += lanes) {
    for (size_t i = 0; i < lanes; ++i)
      sums[i] += std::max(levels[k + i] + (to[k + i] - from[k + i]), 0.0F);
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

Knapsack::Knapsack(std::vector<float> levels) : levels_(std::move(levels)) {
  levels_.resize((levels_.size() + lanes - 1) / lanes * lanes);
}

float* Knapsack::add_item(double cost) {
  groups_.back().push_back({cost, effects_.size()});
  effects_.resize(++item_count_ * levels_.size());
  return effects_.data() + groups_.back().back().effects;
}

double Knapsack::cost_spread() const {
  double spread = 0;
  for (const std::vector<Item>& items : groups_) {
    const auto [cheapest, dearest] = std::ranges::minmax(items, {}, &Item::cost);
    spread += dearest.cost - cheapest.cost;
  }
  return spread > 0 ? spread : 1;
}

Selection Knapsack::anneal(Selection start, const std::set<Selection>& barred,
                           Random& random) const {
  const double spread = cost_spread();
  const size_t steps = steps_per_item * item_count_;
  const double heat = std::pow(hottest / coldest, random.uniform());
  const double cooling = std::pow(heat, -1 / static_cast<double>(steps));
  const double weight = violation_cost * spread * std::exp(2 * random.uniform() - 1);
  double temperature = heat * coldest * spread / static_cast<double>(groups_.size());

  Selection here = std::move(start), best;
  std::vector<float> levels = levels_;
  Score score{0, excess_after(levels, effects_.data(), effects_.data())}, least;
  for (size_t step = 0; step < steps; ++step) {
    temperature *= cooling;
    const size_t group = random.below(groups_.size());
    const auto item = static_cast<uint32_t>(random.below(groups_[group].size()));
    const Item &from = groups_[group][here[group]], &to = groups_[group][item];
    // Metropolis's rule, as the penalty that the move may bring; most moves fail on cost alone.
    const double allowance =
        weight * score.violation - (to.cost - from.cost) - temperature * std::log(random.uniform());
    if (item == here[group] || allowance < 0) continue;
    const float* old_effects = effects_.data() + from.effects;
    const float* new_effects = effects_.data() + to.effects;
    const double excess = excess_after(levels, old_effects, new_effects);
    if (weight * excess > allowance) continue;
    for (size_t k = 0; k < levels.size(); ++k) levels[k] += new_effects[k] - old_effects[k];
    here[group] = item;
    score = {score.objective + to.cost - from.cost, excess};
    if (score < least && !barred.contains(here)) {
      least = score;
      best = here;
    }
  }
  return best;
}

}  // namespace prumo::search
