#include "stand_in.hpp"

#include <algorithm>

namespace prumo::kriging {
namespace {

/// More would cost more time than they save runs.
constexpr size_t most_parts = 24;
/// A solver often gives up beyond collapse. Up to this score, that explains a failed run.
constexpr double explained_below = 3;
/// Rounding alone makes fewer ties than this.
constexpr size_t runs_for_each_tie = 4;

}  // namespace

StandIn::StandIn(const LimitState& state, bool uses_pieces) : whole_(state) {
  for (const bool with_pieces : {uses_pieces, false}) {
    parts_.clear();
    tree_ = grow(state, with_pieces);
    if (parts_.size() <= most_parts) return;
  }
  keep_whole();
}

StandIn::Tree StandIn::grow(const LimitState& state, bool uses_pieces) {
  if (const auto pieces = state.pieces(); pieces && uses_pieces) return grow(*pieces, false);
  Tree tree{state.system(), parts_.size()};
  for (size_t k = 0; k < state.part_count(); ++k)
    tree.branches.push_back(grow(state.part(k), uses_pieces));
  if (tree.branches.empty()) parts_.push_back({state});
  return tree;
}

void StandIn::keep_whole() {
  parts_ = {{whole_}};
  tree_ = {};
  for (size_t i = 0; i < valid_.size(); ++i) parts_[0].process.add(valid_[i], margins_[i]);
}

size_t StandIn::Tree::decider(const double* values, size_t stride) const {
  size_t found = part;
  for (const Tree& branch : branches) {
    const size_t next = branch.decider(values, stride);
    const double gap = values[next * stride] - values[found * stride];
    if (&branch == &branches.front() || (system == PRUMO_SERIES ? gap < 0 : gap > 0)) found = next;
  }
  return found;
}

void StandIn::run(const Points& points) {
  const size_t count = points.size();
  const Vector u = reliability::by_columns(points);
  Vector g(parts_.size() * count);
  for (size_t p = 0; p < parts_.size(); ++p)
    parts_[p].state.evaluate(count, u.data(), &g[p * count]);
  const auto is_nan = [](double value) { return std::isnan(value); };
  // A piece may have no value where the whole has one, and then the pieces cannot be learnt.
  if (!tree_.branches.empty() && std::ranges::any_of(g, is_nan)) {
    Vector whole(count);
    whole_.evaluate(count, u.data(), whole.data());
    for (size_t i = 0; i < g.size(); ++i) {
      if (is_nan(g[i]) == is_nan(whole[i % count])) continue;
      if (is_nan(whole[i % count])) {
        g[i] = not_a_number;
      } else {
        keep_whole();
        g = whole;
        break;
      }
    }
  }
  for (size_t i = 0; i < count; ++i) {
    (is_nan(g[i]) ? invalid_ : valid_).push_back(points[i]);
    if (is_nan(g[i])) continue;
    margins_.push_back(g[tree_.decider(&g[i], count) * count + i]);
    for (size_t p = 0; p < parts_.size(); ++p) parts_[p].process.add(points[i], g[p * count + i]);
  }
  if (!is_fitted()) return;
  for (Part& part : parts_) part.process.fit();
  unexplained_ = invalid_;
  std::erase_if(unexplained_, [&](const Vector& point) { return score(point) < explained_below; });
}

bool StandIn::has_seen(bool failure) const {
  return (failure && !invalid_.empty()) ||
         std::ranges::any_of(margins_, [&](double g) { return (g <= 0) == failure; });
}

bool StandIn::has_flats() const {
  size_t tied = 0;
  for (size_t i = 0; i < valid_.size(); ++i) {
    bool is_tied = false;
    for (size_t k = 0; k < valid_.size() && !is_tied; ++k)
      is_tied = margins_[i] == margins_[k] &&
                std::ranges::equal(valid_[i], valid_[k], std::not_equal_to());
    tied += is_tied ? 1 : 0;
  }
  return tied > valid_.size() / runs_for_each_tie;
}

double StandIn::gap(const Vector& u) const {
  double least = infinity;
  for (const Points* points : {&valid_, &invalid_}) {
    for (const Vector& run : *points) least = std::min(least, reliability::distance(run, u));
  }
  return least;
}

double StandIn::reach(const Vector& direction) const {
  double farthest = 0;
  for (const Points* points : {&valid_, &invalid_}) {
    for (const Vector& u : *points) farthest = std::max(farthest, reliability::dot(u, direction));
  }
  return farthest;
}

Vector StandIn::part_scores(size_t count, const double* u, bool with_doubt) const {
  Vector scores(parts_.size() * count);
  Vector deviations(count, 1);
  for (size_t p = 0; p < parts_.size(); ++p) {
    parts_[p].process.predict(count, u, &scores[p * count],
                              with_doubt ? deviations.data() : nullptr);
    for (size_t i = 0; i < count; ++i) scores[p * count + i] /= deviations[i];
  }
  return scores;
}

void StandIn::score(size_t count, const double* u, double* scores, bool with_doubt) const {
  const Vector all = part_scores(count, u, with_doubt);
  for (size_t i = 0; i < count; ++i) scores[i] = all[tree_.decider(&all[i], count) * count + i];
}

double StandIn::score(const Vector& u) const {
  double value = 0;
  score(1, u.data(), &value, true);
  return value;
}

std::vector<size_t> StandIn::deciding_parts(const Points& points) const {
  const Vector all = part_scores(points.size(), reliability::by_columns(points).data(), true);
  std::vector<size_t> deciders(points.size());
  for (size_t i = 0; i < points.size(); ++i) deciders[i] = tree_.decider(&all[i], points.size());
  return deciders;
}

const Vector* StandIn::nearest(const Points& among, const Vector& u) const {
  const auto gap = [&](const Vector& point) { return reliability::distance(point, u); };
  const auto found = std::ranges::min_element(among, {}, gap);
  if (found == among.end()) return nullptr;
  const double least = gap(*found);
  return std::ranges::any_of(valid_, [&](const Vector& point) { return gap(point) < least; })
             ? nullptr
             : &*found;
}

}  // namespace prumo::kriging
