#include "move_model.hpp"

#include <numeric>

namespace prumo::search {
namespace {

/// The model is only a guide, so solving it should cost no more than the poll that built it.
constexpr size_t nodes_per_variable = 400;
constexpr int dual_steps = 30;
constexpr int greedy_sweeps = 3;
/// After a subgradient step that lowers the bound, the next aims this much as high.
constexpr double aim_decay = 0.7;
/// With no more variables than this the branching is cheaper than a good bound.
constexpr size_t few_choices = 6;
/// A continuous variable may go this many parts of the way, so that it can follow a constraint.
constexpr int continuous_parts = 16;
/// A vertex has a constraint for each variable: the model keeps two for each move, and these more.
constexpr size_t spare_rows = 32;
/// A constraint is a utilisation less 1. Below the first it has no useful logarithm; the others
/// keep levels finite.
constexpr double least_logarithmic = -0.99;
constexpr double least_utilisation = 1e-3;
constexpr double least_level = -1e6;
/// Changes of level below this share are rounding.
constexpr double level_noise = 1e-9;

}  // namespace

MoveModel::MoveModel(Archive& archive, Id centre, std::span<const Neighbour> neighbours,
                     bool multiply)
    : archive_(archive), centre_(centre) {
  std::vector<Neighbour> usable;
  for (const Neighbour& neighbour : neighbours) {
    if (archive.score(neighbour.id).violation < infinity) usable.push_back(neighbour);
  }
  select_rows(usable, multiply);
  effects_.assign(rows_.size(), 0.0);
  for (const Neighbour& neighbour : usable) add_moves(neighbour);
  // Deciding the coarse variables first leaves the fine ones to fill the gap.
  const auto spread = [](const Choice& choice) {
    double widest = 0;
    for (const Move& move : choice.moves) widest = std::max(widest, std::abs(move.cost));
    return widest;
  };
  std::stable_sort(choices_.begin(), choices_.end(),
                   [&](const Choice& a, const Choice& b) { return spread(a) > spread(b); });
}

void MoveModel::add_moves(const Neighbour& neighbour) {
  const double from = archive_.coordinate(centre_, neighbour.variable);
  const double to = archive_.coordinate(neighbour.id, neighbour.variable);
  if (choices_.empty() || choices_.back().variable != neighbour.variable) {
    choices_.push_back({neighbour.variable, {{from, 0, 0}}});
  }
  const double cost = archive_.score(neighbour.id).objective - archive_.score(centre_).objective;
  const int parts = archive_.axes()[neighbour.variable].discrete() ? 1 : continuous_parts;
  for (int part = 1; part <= parts; ++part) {
    const double share = static_cast<double>(part) / parts;
    choices_.back().moves.push_back({std::lerp(from, to, share), share * cost, effects_.size()});
    for (const Row& row : rows_) {
      effects_.push_back(share * (level(row, neighbour.id) - level(row, centre_)));
    }
  }
}

double MoveModel::level(const Row& row, Id id) const {
  const double value = row.sign * archive_.constraints(id)[row.constraint];
  return row.logarithmic ? std::log1p(std::max(value, least_utilisation - 1))
                         : std::max(value, least_level);
}

/// Keeps the constraints that some combination could break, the most exposed ones if many.
void MoveModel::select_rows(std::span<const Neighbour> neighbours, bool multiply) {
  const DesignProblem& problem = archive_.problem();
  std::vector<std::pair<double, Row>> exposed;
  for (size_t k = 0; k < problem.constraint_count(); ++k) {
    const double here = archive_.constraints(centre_)[k];
    if (k < problem.equality_count()) {
      for (const double sign : {1.0, -1.0}) exposed.push_back({-infinity, {k, sign, false}});
      continue;
    }
    double rise = 0, variable_rise = 0, lowest = here;
    for (size_t i = 0; i < neighbours.size(); ++i) {
      const double there = archive_.constraints(neighbours[i].id)[k];
      lowest = std::min(lowest, there);
      variable_rise = std::max(variable_rise, there - here);
      if (i + 1 < neighbours.size() && neighbours[i + 1].variable == neighbours[i].variable)
        continue;
      rise += variable_rise;
      variable_rise = 0;
    }
    if (here + rise <= problem.tolerance()) continue;
    exposed.push_back(
        {-here / std::max(rise, level_noise), {k, 1, multiply && lowest > least_logarithmic}});
  }
  std::stable_sort(exposed.begin(), exposed.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  exposed.resize(std::min(exposed.size(), spare_rows + 2 * neighbours.size()));
  for (const auto& [distance, row] : exposed) {
    rows_.push_back(row);
    base_.push_back(level(row, centre_) - problem.tolerance());
  }
}

/// Sets the reduced costs for these multipliers, and returns the Lagrangian bound with its slope.
double MoveModel::weigh(const std::vector<double>& multipliers, std::vector<double>& excess) {
  excess = base_;
  double bound = std::inner_product(base_.begin(), base_.end(), multipliers.begin(), 0.0);
  for (Choice& choice : choices_) {
    const Move* best = &choice.moves.front();
    for (Move& move : choice.moves) {
      move.reduced_cost =
          std::inner_product(multipliers.begin(), multipliers.end(), effects(move), move.cost);
      if (move.reduced_cost < best->reduced_cost) best = &move;
    }
    const double least = best->reduced_cost;
    bound += least;
    for (size_t k = 0; k < excess.size(); ++k) excess[k] += effects(*best)[k];
    for (Move& move : choice.moves) move.reduced_cost -= least;
  }
  return bound;
}

/// Raises the bound by subgradient steps, and orders each variable's moves by reduced cost.
double MoveModel::price_moves() {
  std::vector<double> multipliers(rows_.size(), 0.0), best = multipliers, excess;
  double bound = weigh(multipliers, excess), highest = bound;
  double aim = std::abs(bound);
  const int steps = choices_.size() > few_choices ? dual_steps : 0;
  for (int step = 0; step < steps && highest < ceiling_; ++step) {
    double square = 0;
    for (size_t k = 0; k < rows_.size(); ++k) {
      if (multipliers[k] > 0 || excess[k] > 0) square += excess[k] * excess[k];
    }
    if (square == 0) break;
    const double length = (highest + aim - bound) / square;
    for (size_t k = 0; k < rows_.size(); ++k) {
      multipliers[k] = std::max(0.0, multipliers[k] + length * excess[k]);
    }
    bound = weigh(multipliers, excess);
    if (bound > highest) {
      highest = bound;
      best = multipliers;
    } else {
      aim *= aim_decay;
    }
  }
  weigh(best, excess);
  for (Choice& choice : choices_) {
    std::sort(choice.moves.begin(), choice.moves.end(), [](const Move& a, const Move& b) {
      return a.reduced_cost != b.reduced_cost ? a.reduced_cost < b.reduced_cost
                                              : a.effects < b.effects;
    });
  }
  return highest;
}

std::vector<Id> MoveModel::cheapest(double ceiling, size_t count) {
  const size_t m = rows_.size(), n = choices_.size();
  ceiling_ = ceiling - archive_.score(centre_).objective;
  const double bound = price_moves();
  // What the variables from each depth on can take off each constraint, and off the cost.
  relief_.assign((n + 1) * m, 0.0);
  savings_.assign(n + 1, 0.0);
  for (size_t depth = n; depth-- > 0;) {
    double* relief = relief_.data() + depth * m;
    for (const Move& move : choices_[depth].moves) {
      savings_[depth] = std::min(savings_[depth], move.cost);
      for (size_t k = 0; k < m; ++k) relief[k] = std::min(relief[k], effects(move)[k]);
    }
    savings_[depth] += savings_[depth + 1];
    for (size_t k = 0; k < m; ++k) relief[k] += relief[m + k];
  }
  levels_ = base_;
  levels_.resize((n + 1) * m);
  found_.clear();
  point_ = archive_.point(centre_);
  wanted_ = count;
  nodes_ = nodes_per_variable * n;
  branch(0, 0, bound);

  std::sort_heap(found_.begin(), found_.end());
  std::vector<Id> ids;
  for (const Found& found : found_) ids.push_back(archive_.add(found.point));
  return ids;
}

void MoveModel::branch(size_t depth, double cost, double bound) {
  if (depth == choices_.size()) {
    found_.push_back({cost, point_});
    std::push_heap(found_.begin(), found_.end());
    if (found_.size() > wanted_) {
      std::pop_heap(found_.begin(), found_.end());
      ceiling_ = found_.back().cost;
      found_.pop_back();
    }
    return;
  }
  const size_t m = rows_.size();
  const double* levels = levels_.data() + depth * m;
  double* next = levels_.data() + (depth + 1) * m;
  const double* relief = relief_.data() + (depth + 1) * m;
  for (const Move& move : choices_[depth].moves) {
    if (nodes_ == 0 || bound + move.reduced_cost >= ceiling_) return;
    if (cost + move.cost + savings_[depth + 1] >= ceiling_) continue;
    --nodes_;
    size_t k = 0;
    for (; k < m; ++k) {
      next[k] = levels[k] + effects(move)[k];
      if (next[k] + relief[k] > 0) break;
    }
    if (k < m) continue;
    point_[choices_[depth].variable] = move.coordinate;
    branch(depth + 1, cost + move.cost, bound + move.reduced_cost);
  }
}

Id MoveModel::least_violating() {
  Point point = archive_.point(centre_);
  std::vector<double> levels = base_;
  std::vector<const double*> taken(choices_.size(), effects_.data());
  const auto violation = [&](const double* from, const double* to) {
    double sum = 0;
    for (size_t k = 0; k < levels.size(); ++k) sum += std::max(0.0, levels[k] - from[k] + to[k]);
    return sum;
  };
  for (int sweep = 0; sweep < greedy_sweeps; ++sweep) {
    for (size_t i = 0; i < choices_.size(); ++i) {
      double least = violation(taken[i], taken[i]);
      for (const Move& move : choices_[i].moves) {
        const double after = violation(taken[i], effects(move));
        if (after >= least * (1 - level_noise)) continue;
        least = after;
        for (size_t k = 0; k < levels.size(); ++k) levels[k] += effects(move)[k] - taken[i][k];
        taken[i] = effects(move);
        point[choices_[i].variable] = move.coordinate;
      }
    }
  }
  return archive_.add(point);
}

void MoveModel::correct(Id proposed) {
  std::vector<double> predicted = base_;
  for (const Choice& choice : choices_) {
    for (const Move& move : choice.moves) {
      if (move.coordinate != archive_.coordinate(proposed, choice.variable)) continue;
      for (size_t k = 0; k < rows_.size(); ++k) predicted[k] += effects(move)[k];
    }
  }
  for (size_t k = 0; k < rows_.size(); ++k) {
    const double actual = level(rows_[k], proposed) - archive_.problem().tolerance();
    if (actual > 0) base_[k] += actual - predicted[k];
  }
}

}  // namespace prumo::search
