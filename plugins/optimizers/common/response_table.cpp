#include "response_table.hpp"

namespace prumo::search {
namespace {

/// 32 MB of effects. A larger problem keeps the constraints that are nearest their limits.
constexpr size_t most_effects = size_t{1} << 23;
/// Effects on a utilisation u add as log(u + this). A member's own size multiplies u, but what is
/// nearly unloaded must not count by its ratio.
constexpr double utilisation_floor = 0.5;
/// Resizing minds a constraint once it has come this near its limit. Most never do.
constexpr float watch_level = -0.05F;
/// A candidate that alone overloads something by half cannot be made good by the others.
constexpr float hopeless_level = 0.4F;

}  // namespace

ResponseTable::ResponseTable(Archive& archive, Id centre, std::span<const Candidates> candidates)
    : archive_(archive), best_(centre), centre_(archive.point(centre)) {
  size_t entry_count = 0;
  for (const Candidates& some : candidates) entry_count += some.coordinates.size() + 1;
  archive.inspect({&centre, 1});
  choose_rows(centre, entry_count);
  last_levels_ = levels_of(centre);
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (last_levels_[row] > watch_level) watch(row);
  }
  for (const Candidates& some : candidates) add_group(some, centre, last_levels_);
  tried_.insert(last_);
}

void ResponseTable::choose_rows(Id centre, size_t entry_count) {
  const DesignProblem& problem = archive_.problem();
  for (size_t k = 0; k < problem.constraint_count(); ++k) {
    rows_.emplace_back(k, 1);
    if (k < problem.equality_count()) rows_.emplace_back(k, -1);
  }
  const double* values = archive_.constraints(centre);
  std::ranges::stable_sort(rows_, {},
                           [&](const auto& row) { return -row.second * values[row.first]; });
  rows_.resize(std::min(rows_.size(), most_effects / entry_count));
}

/// A constraint is about u - 1. A level is 0 at the limit, and there changes as u does.
std::vector<float> ResponseTable::levels_of(Id id) const {
  std::vector<float> levels;
  levels.reserve(rows_.size());
  for (const auto& [k, sign] : rows_) {
    const double value = sign * archive_.constraints(id)[k] - archive_.problem().tolerance();
    const double span = 1 + utilisation_floor;
    levels.push_back(static_cast<float>(
        value > 0 ? std::log1p(value) : span * std::log1p(std::max(value, -1.0) / span)));
  }
  return levels;
}

void ResponseTable::add_group(const Candidates& candidates, Id centre,
                              std::span<const float> centre_levels) {
  const size_t j = candidates.variable;
  Point point = centre_;
  std::vector<Id> ids;
  for (const double coordinate : candidates.coordinates) {
    point[j] = coordinate;
    if (coordinate != centre_[j]) ids.push_back(archive_.add(point));
  }
  archive_.inspect(ids);
  Group group{j, {{centre_[j], 0, std::vector<float>(rows_.size())}}};
  for (const Id id : ids) {
    if (archive_.score(id).violation == infinity) continue;
    best_ = archive_.better(best_, id);
    Entry entry{archive_.coordinate(id, j),
                archive_.score(id).objective - archive_.score(centre).objective, levels_of(id)};
    size_t worst = 0;  // the row that it takes farthest past the centre's level or the limit
    const auto rise = [&](size_t row) {
      return entry.effects[row] - std::max(centre_levels[row], 0.0F);
    };
    for (size_t row = 1; row < rows_.size(); ++row) {
      if (rise(row) > rise(worst)) worst = row;
    }
    if (!rows_.empty() && rise(worst) > hopeless_level) continue;
    if (!rows_.empty() && rise(worst) > watch_level) watch(worst);
    for (size_t row = 0; row < rows_.size(); ++row) entry.effects[row] -= centre_levels[row];
    group.entries.push_back(std::move(entry));
  }
  last_.push_back(0);
  groups_.push_back(std::move(group));
}

void ResponseTable::watch(size_t row) {
  if (std::ranges::find(watched_, row) == watched_.end()) watched_.push_back(row);
}

Knapsack ResponseTable::knapsack() const {
  std::vector<float> levels;
  for (const size_t row : watched_) levels.push_back(last_levels_[row]);
  Knapsack problem(std::move(levels));
  for (const Group& group : groups_) {
    problem.add_group();
    for (const Entry& entry : group.entries) {
      float* effects = problem.add_item(entry.cost);
      for (const size_t row : watched_) *effects++ = entry.effects[row];
    }
  }
  return problem;
}

void ResponseTable::resize(Random& random) {
  const Selection choice = knapsack().anneal(last_, tried_, random);
  if (choice.empty()) return;
  tried_.insert(choice);
  Point point = centre_;
  for (size_t g = 0; g < groups_.size(); ++g)
    point[groups_[g].variable] = groups_[g].entries[choice[g]].coordinate;
  const Id id = archive_.add(point);
  archive_.inspect({&id, 1});
  if (archive_.score(id).violation == infinity) return;
  best_ = archive_.better(best_, id);
  last_ = choice;
  last_levels_ = levels_of(id);
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (last_levels_[row] > 0) watch(row);
  }
}

}  // namespace prumo::search
