#include "cut_sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <prumo/random.hpp>

namespace prumo::reliability {
namespace {

/// Parallel systems of series systems multiply out, and each set costs a search.
constexpr size_t most_multiplied_sets = 1000;
/// Enough for a scale, which only has to be of the right order.
constexpr size_t scatter_samples = 32;
/// Systems and pieces rarely nest deeper. Of one that does, only the full split is tried.
constexpr size_t deepest_partial_split = 4;

}  // namespace

std::optional<std::vector<CutSet>> find_cut_sets(const LimitState& state, Split split, size_t most,
                                                 size_t depth) {
  if (const auto pieces = state.pieces(); pieces && split == Split::parts_and_pieces && depth > 0)
    return find_cut_sets(*pieces, split, most, depth);
  if (state.part_count() == 0 || depth == 0) return {{{{state}}}};
  const bool is_series = state.system() == PRUMO_SERIES;
  std::vector<CutSet> sets(is_series ? 0 : 1);
  for (size_t i = 0; i < state.part_count(); ++i) {
    const auto others = find_cut_sets(state.part(i), split, most, depth - 1);
    if (!others) return {};
    if (is_series) {
      sets.insert(sets.end(), others->begin(), others->end());
      if (sets.size() > most) return {};
      continue;
    }
    if (sets.size() * others->size() > std::min(most, most_multiplied_sets)) return {};
    std::vector<CutSet> pairs;
    for (const CutSet& set : sets) {
      for (const CutSet& other : *others) {
        pairs.push_back(set);
        pairs.back().insert(pairs.back().end(), other.begin(), other.end());
      }
    }
    sets = std::move(pairs);
  }
  return sets;
}

std::vector<CutSet> all_cut_sets(const LimitState& state, Split split) {
  auto sets = find_cut_sets(state, split, SIZE_MAX);
  if (!sets) sets = find_cut_sets(state, Split::parts, SIZE_MAX);
  if (sets) return std::move(*sets);
  throw InputError(
      fmt::format("this system can fail in more than {} ways, too many to search for a design "
                  "point of each; rate it with use = \"subset\" or \"mc\"",
                  most_multiplied_sets));
}

std::vector<CutSet> affordable_cut_sets(const LimitState& state, size_t most,
                                        uint64_t& evaluations) {
  const auto is_affordable = [most](const std::optional<std::vector<CutSet>>& sets) {
    size_t members = 0;
    for (size_t k = 0; sets && k < sets->size(); ++k) members += (*sets)[k].size();
    return sets && members <= 2 * most;
  };
  auto sets = find_cut_sets(state, Split::parts_and_pieces, most);
  for (size_t depth = deepest_partial_split; !is_affordable(sets) && depth-- > 0;)
    sets = find_cut_sets(state, Split::parts_and_pieces, most, depth);
  for (CutSet& set : *sets) balance(set, evaluations);
  return std::move(*sets);
}

double scatter_of(const LimitState& state, uint64_t& evaluations) {
  Vector u(scatter_samples * state.dimension());
  Vector g(scatter_samples);
  fill_normal({}, 0, u.size(), u.data());
  state.evaluate(g.size(), u.data(), g.data());
  evaluations += g.size();
  std::erase_if(g, [](double value) { return !std::isfinite(value); });
  if (g.empty()) return 0;
  // A sixth of a normal variable's values lie beyond one deviation on either side.
  std::ranges::sort(g);
  return (g[g.size() - 1 - g.size() / 6] - g[g.size() / 6]) / 2;
}

void balance(CutSet& set, uint64_t& evaluations) {
  if (set.size() < 2) return;
  for (Member& member : set) {
    const double scatter = scatter_of(member.state, evaluations);
    member.scale = scatter > 0 ? scatter : 1;
  }
}

void evaluate(const CutSet& set, size_t count, const double* u, double* g, Vector& spare) {
  for (const Member& member : set) {
    const bool is_first = &member == &set.front();
    if (!is_first) spare.resize(count);
    double* own = is_first ? g : spare.data();
    member.state.evaluate(count, u, own);
    for (size_t i = 0; (member.shift != 0 || member.scale != 1) && i < count; ++i)
      own[i] = (own[i] - member.shift) / member.scale;
    for (size_t i = 0; !is_first && i < count; ++i) {
      const double greatest = std::fmax(g[i], own[i]);
      g[i] = greatest <= 0 && std::isunordered(g[i], own[i]) ? not_a_number : greatest;
    }
  }
}

}  // namespace prumo::reliability
