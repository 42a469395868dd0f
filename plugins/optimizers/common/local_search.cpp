#include "local_search.hpp"

#include <map>

#include "branch_and_bound.hpp"
#include "mesh_search.hpp"
#include "pair_search.hpp"

namespace prumo::search {
namespace {

/// A safeguard: a few passes settle a design.
constexpr int max_passes = 30;
/// A relaxed optimum is rounded anyway, so it need not be precise.
constexpr size_t relaxed_iterations = 60;
constexpr size_t rounding_iterations = 20;
/// A variable of no more steps than this is coarse.
constexpr double coarse_count = 24;
/// Designs within the first share of the best are adapted, and polished if that brings them within
/// the second. The counts keep that to the cost of one more run.
constexpr double revisit_gap = 0.15;
constexpr double rival_gap = 0.05;
constexpr size_t most_revisits = 50;
constexpr size_t most_rivals = 8;

/// The grid's spacing at a value, as a share of that value.
double coarseness(const Axis& axis, double value) {
  const double below = std::min(axis.locate(value), axis.upper() - 1);
  const double spacing = axis.value(below + 1) - axis.value(below);
  return spacing / std::max(std::abs(value), spacing);
}

}  // namespace

Subset LocalSearch::movable() const {
  Subset all = archive_.discrete();
  all.insert(all.end(), archive_.continuous().begin(), archive_.continuous().end());
  return all;
}

Id LocalSearch::follow_constraints(Id start, bool thorough) {
  const Subset& free = archive_.continuous();
  if (free.empty() || followed_.contains(start)) return start;
  const std::vector<Axis>& axes = archive_.axes();
  const Descent descent = descend(archive_, values_of(axes, archive_.point(start)), free);
  const Id end = archive_.adopt(nearest_point(axes, descent.x), descent.values.data());
  Id best = archive_.better(end, start);
  // Gradients say little at a kink, or between the steps of a sampled probability.
  if (!descent.stationary || archive_.problem().noisy()) {
    if (!thorough) return best;
    if (free.size() > too_many_variables) {
      if (!descent.stationary) doubtful_.insert(best);
      followed_.insert(best);
      return best;
    }
    const MeshEnd mesh = mesh_search(archive_, best, free);
    best = mesh.best;
    // No move of a mesh stays on an equality, so stalling there shows nothing.
    // Nor does it among many variables, where a kink may yield only if dozens move together.
    const bool may_be_stuck = descent.on_equality || free.size() > many_variables;
    if (!mesh.settled || (may_be_stuck && !descent.stationary)) doubtful_.insert(best);
  }
  followed_.insert(best);
  return best;
}

Id LocalSearch::settle(Id start) {
  Id best = follow_constraints(start, true);
  for (int pass = 0; pass < max_passes && !archive_.discrete().empty(); ++pass) {
    const auto [moved, settled] = mesh_search(archive_, best, archive_.discrete());
    if (settled && (moved == best || archive_.continuous().empty())) return moved;
    best = follow_constraints(moved, true);
    if (pass + 1 == max_passes) doubtful_.insert(best);
  }
  return best;
}

Id LocalSearch::round(Descent relaxed) {
  const std::vector<Axis>& axes = archive_.axes();
  Subset open = archive_.discrete();
  while (open.size() > 1) {
    std::stable_sort(open.begin(), open.end(), [&](size_t a, size_t b) {
      return coarseness(axes[a], relaxed.x[a]) < coarseness(axes[b], relaxed.x[b]);
    });
    for (const size_t keep = open.size() / 2; open.size() > keep; open.pop_back()) {
      const size_t j = open.back();
      relaxed.x[j] = axes[j].value(axes[j].locate(relaxed.x[j]));
    }
    Subset free = open;
    free.insert(free.end(), archive_.continuous().begin(), archive_.continuous().end());
    relaxed = descend(archive_, relaxed.x, free, {.iterations = rounding_iterations});
  }
  return settle(archive_.rate(nearest_point(axes, relaxed.x)));
}

Id LocalSearch::relax(Id start) {
  if (archive_.discrete().empty() || only_catalogues()) return start;
  const std::vector<double> x = values_of(archive_.axes(), archive_.point(start));
  return archive_.better(
      start, round(descend(archive_, x, movable(), {.iterations = relaxed_iterations})));
}

/// Holds each discrete variable one step away while the others adapt, then lets it go.
Id LocalSearch::force_steps(Id start) {
  Id best = start;
  for (const size_t j : archive_.discrete()) {
    Subset others = archive_.discrete();
    std::erase(others, j);
    for (const double direction : {-1.0, 1.0}) {
      Point point = archive_.point(best);
      const double here = point[j];
      point[j] = archive_.axes()[j].snap(here + direction);
      if (point[j] == here) continue;
      Id adapted = follow_constraints(archive_.rate(point), false);
      if (!archive_.problem().expensive()) {
        adapted = mesh_search(archive_, adapted, others).best;
      }
      if (archive_.score(adapted) < archive_.score(best)) best = settle(adapted);
    }
  }
  return best;
}

// A population drifts to the widest basin. A narrower one shows as some value of a coarse variable,
// such as a bar size, whose best design so far is not much worse.
void LocalSearch::revisit_values() {
  if (only_catalogues()) return;
  const Id leader = archive_.best();
  std::map<std::pair<size_t, double>, Id> best_with;
  for (Id id = 0; id < archive_.size(); ++id) {
    if (!archive_.score(id).feasible()) continue;
    for (const size_t j : archive_.discrete()) {
      const double place = archive_.coordinate(id, j);
      if (archive_.axes()[j].width() > coarse_count || place == archive_.coordinate(leader, j))
        continue;
      Id& holder = best_with.try_emplace({j, place}, id).first->second;
      holder = archive_.better(holder, id);
    }
  }
  std::vector<std::pair<Id, size_t>> starts;
  for (const auto& [level, id] : best_with) starts.emplace_back(id, level.first);
  std::ranges::stable_sort(
      starts, [&](auto a, auto b) { return archive_.score(a.first) < archive_.score(b.first); });
  starts.resize(std::min(starts.size(), most_revisits));
  std::vector<Id> rivals;
  for (const auto& [start, held] : starts) {
    if (archive_.score(leader).beats(archive_.score(start), revisit_gap)) break;
    Subset others = archive_.discrete();
    std::erase(others, held);
    const Id adapted = mesh_search(archive_, start, others).best;
    if (!archive_.score(archive_.best()).beats(archive_.score(adapted), rival_gap))
      rivals.push_back(settle(adapted));
  }
  std::ranges::stable_sort(rivals,
                           [&](Id a, Id b) { return archive_.score(a) < archive_.score(b); });
  rivals.erase(std::unique(rivals.begin(), rivals.end()), rivals.end());
  rivals.resize(std::min(rivals.size(), most_rivals));
  for (const Id rival : rivals) polish(rival);
}

Id LocalSearch::finish() {
  bool searched = true;
  if (archive_.problem().equality_count() > 0 && !archive_.discrete().empty()) {
    searched = branch_on_relaxation(archive_, archive_.best());
  }
  if (!archive_.problem().expensive() && !archive_.problem().refining()) resizing_.restart();
  const Id best = polish(improve(archive_.best()));
  if (!searched && !archive_.score(best).feasible()) doubtful_.insert(best);
  return best;
}

Id LocalSearch::polish(Id start) {
  Id best = start;
  if (archive_.discrete().empty() || only_catalogues()) return best;
  for (int pass = 0; pass < max_passes && polished_.insert(best).second; ++pass) {
    const Score before = archive_.score(best);
    const Id traded = pair_search(archive_, best);
    best = traded != best ? settle(traded) : force_steps(best);
    if (!archive_.score(best).beats(before, same_objective)) break;
  }
  return best;
}

}  // namespace prumo::search
