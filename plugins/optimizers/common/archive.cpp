#include "archive.hpp"

#include <bit>

namespace prumo::search {
namespace {

constexpr Id vacant = UINT32_MAX;
/// A power of two, enough for most searches.
constexpr size_t first_slots = 4096;
/// 2^64 over the golden ratio, for Fibonacci hashing.
constexpr uint64_t golden_ratio = 0x9e3779b97f4a7c15;

}  // namespace

Archive::Archive(const DesignProblem& problem, size_t memory)
    : problem_(problem), memory_(memory), slots_(first_slots, vacant) {
  for (const Variable& variable : problem.variables()) {
    const Axis axis(variable);
    if (axis.width() > 0) (axis.discrete() ? discrete_ : continuous_).push_back(axes_.size());
    axes_.push_back(axis);
  }
}

size_t Archive::slot_of(const double* point) const {
  const size_t n = axes_.size();
  uint64_t hash = 0;
  for (size_t j = 0; j < n; ++j) {
    const auto bits = std::bit_cast<uint64_t>(point[j]);
    hash = (std::rotl(hash, 29) ^ bits ^ (bits >> 32)) * golden_ratio;
  }
  const size_t mask = slots_.size() - 1;
  size_t slot = hash >> std::countl_zero(uint64_t{mask});
  while (slots_[slot] != vacant &&
         !std::equal(point, point + n, points_.data() + slots_[slot] * n)) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

Id Archive::add(const Point& point) {
  if (2 * size() >= slots_.size()) {
    slots_.assign(4 * slots_.size(), vacant);
    for (Id id = 0; id < size(); ++id) slots_[slot_of(points_.data() + id * axes_.size())] = id;
  }
  Id& id = slots_[slot_of(point.data())];
  if (id == vacant) {
    id = static_cast<Id>(size());
    entries_.emplace_back();
    points_.insert(points_.end(), point.begin(), point.end());
  }
  return id;
}

Point Archive::point(Id id) const {
  const double* first = points_.data() + id * axes_.size();
  return {first, first + axes_.size()};
}

template <class Wanted>
void Archive::enqueue(std::span<const Id> ids, Wanted wanted) {
  queue_.clear();
  for (const Id id : ids) {
    Entry& entry = entries_[id];
    if (entry.queued || !wanted(entry)) continue;
    entry.queued = true;
    queue_.push_back(id);
  }
}

void Archive::price(std::span<const Id> ids) {
  enqueue(ids, [](const Entry& entry) { return entry.known == Known::nothing; });
  evaluate_queue(false, not_a_number);
}

void Archive::rate(std::span<const Id> ids, double cutoff) {
  make_room();
  if (problem_.expensive() && !std::isnan(cutoff)) {
    price(ids);
    enqueue(ids, [cutoff](const Entry& entry) {
      return entry.known == Known::objective && entry.score.objective < cutoff;
    });
    evaluate_queue(true, cutoff);
  } else {
    enqueue(ids, [cutoff](const Entry& entry) {
      if (entry.known == Known::objective) return !(entry.score.objective >= cutoff);
      return entry.known != Known::score;
    });
    evaluate_queue(true, not_a_number);
  }
}

Id Archive::rate(const Point& point) {
  const Id id = add(point);
  rate({&id, 1});
  return id;
}

Id Archive::challenge(Id holder, std::span<const Id> rivals) {
  rate(rivals, score(holder).cutoff());
  for (const Id rival : rivals) holder = better(holder, rival);
  return holder;
}

void Archive::inspect(std::span<const Id> ids) {
  make_room();
  enqueue(ids, [](const Entry& entry) { return entry.row == no_row; });
  evaluate_queue(true, not_a_number);
}

Id Archive::adopt(const Point& point, const double* values, size_t stride) {
  const Id id = add(point);
  if (entries_[id].known != Known::score) {
    store(id, Score::of(problem_, values[0], values + stride, stride), values + stride, stride);
    record();
  }
  return id;
}

void Archive::evaluate_queue(bool with_constraints, double cutoff) {
  const size_t count = queue_.size();
  if (count == 0) return;
  x_.resize(count * axes_.size());
  for (size_t j = 0; j < axes_.size(); ++j) {
    for (size_t i = 0; i < count; ++i) x_[j * count + i] = axes_[j].value(coordinate(queue_[i], j));
  }
  objectives_.resize(count);
  if (with_constraints) constraints_.resize(count * (problem_.constraint_count() + 1));
  problem_.evaluate(count, x_.data(), objectives_.data(),
                    with_constraints ? constraints_.data() : nullptr, cutoff);

  for (size_t i = 0; i < count; ++i) {
    Entry& entry = entries_[queue_[i]];
    entry.queued = false;
    if (!with_constraints) {
      entry.known = Known::objective;
      if (std::isfinite(objectives_[i])) entry.score.objective = objectives_[i];
      continue;
    }
    const Score score = Score::of(problem_, objectives_[i], &constraints_[i], count);
    if (std::isnan(cutoff) || score.feasible()) {
      store(queue_[i], score, &constraints_[i], count);
    } else {
      entry.known = Known::infeasible;
    }
  }
  if (with_constraints) evaluations_ += count;
  record();
}

void Archive::store(Id id, const Score& score, const double* constraints, size_t stride) {
  Entry& entry = entries_[id];
  // A warm-started analysis may differ in its last digits. A score that moved could make a search
  // go round in circles.
  if (entry.known != Known::score) entry.score = score;
  entry.known = Known::score;
  entry.row = rows_.size();
  rows_.resize(entry.row + problem_.constraint_count());
  for (size_t k = entry.row; k < rows_.size(); ++k, constraints += stride) rows_[k] = *constraints;
  best_ = better(best_, id);
}

void Archive::make_room() {
  if (rows_.size() * sizeof(double) < memory_ / 2) return;
  rows_.clear();
  for (Entry& entry : entries_) entry.row = no_row;
}

void Archive::forget_since(size_t first, std::span<Id> kept) {
  const size_t n = axes_.size();
  if (size() * (n * sizeof(double) + sizeof(Entry)) < memory_) return;
  std::vector<Id> survivors(kept.begin(), kept.end());
  survivors.push_back(best_);
  std::erase_if(survivors, [first](Id id) { return id < first; });
  std::sort(survivors.begin(), survivors.end());
  survivors.erase(std::unique(survivors.begin(), survivors.end()), survivors.end());
  // Under linear probing the newest entry can always be removed.
  for (size_t id = size(); id-- > first;) slots_[slot_of(&points_[id * n])] = vacant;
  size_t end = first;
  for (const Id id : survivors) {
    entries_[end] = entries_[id];
    for (size_t j = 0; j < n; ++j) points_[end * n + j] = points_[id * n + j];
    slots_[slot_of(&points_[end * n])] = static_cast<Id>(end);
    ++end;
  }
  entries_.resize(end);
  points_.resize(end * n);
  const auto renumber = [&](Id& id) {
    if (id >= first)
      id = static_cast<Id>(first + (std::ranges::lower_bound(survivors, id) - survivors.begin()));
  };
  std::ranges::for_each(kept, renumber);
  renumber(best_);
}

void Archive::record() {
  if (!score(best_).beats(recorded_, 0)) return;
  recorded_ = score(best_);
  problem_.record(evaluations_, recorded_.objective, recorded_.violation);
}

Optimum Archive::optimum(uint32_t outcome, std::string note) const {
  if (score(best_).violation == infinity) {
    outcome = PRUMO_NOT_CONVERGED;
    note += "; no design could be evaluated";
  }
  return {values_of(axes_, point(best_)), outcome, evaluations_, std::move(note)};
}

}  // namespace prumo::search
