#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "axis.hpp"

namespace prumo::search {

/// A design's number in the archive.
using Id = uint32_t;

/// Objectives within this share of each other are equal: constraints hold no more precisely.
constexpr double same_objective = 1e-6;

/// Ordered by Deb's rules: feasible designs by objective, then the others by violation.
struct Score {
  double objective = infinity;
  double violation = infinity;

  /// The constraints lie `stride` apart. What cannot be evaluated comes last.
  static Score of(const DesignProblem& problem, double objective, const double* constraints,
                  size_t stride = 1) {
    if (!std::isfinite(objective)) return {};
    return {objective, problem.violation(constraints, stride)};
  }

  bool feasible() const { return violation == 0; }
  /// The objective that a rival must undercut, or NaN if an infeasible rival may win too.
  double cutoff() const { return feasible() ? objective : not_a_number; }
  bool operator<(const Score& other) const {
    return violation != other.violation ? violation < other.violation : objective < other.objective;
  }
  /// Better by more than a share of the other's objective, or of its violation.
  bool beats(const Score& other, double share) const {
    if (!other.feasible()) return violation < other.violation * (1 - share);
    return feasible() && objective < other.objective - share * std::abs(other.objective);
  }
};

/// The designs that a search has met, so that none is evaluated twice while memory allows.
class Archive {
 public:
  /// About what the designs may take, in bytes, and half as much their constraints.
  static constexpr size_t usual_memory = size_t{32} << 20;

  explicit Archive(const DesignProblem& problem, size_t memory = usual_memory);

  const DesignProblem& problem() const { return problem_; }
  const std::vector<Axis>& axes() const { return axes_; }
  /// The variables of each kind that have room to move.
  const Subset& discrete() const { return discrete_; }
  const Subset& continuous() const { return continuous_; }

  /// The number of a snapped point, new or known. Evaluates nothing.
  Id add(const Point& point);
  size_t size() const { return entries_.size(); }
  double coordinate(Id id, size_t variable) const { return points_[id * axes_.size() + variable]; }
  Point point(Id id) const;
  /// The violation is infinite until the design has been rated.
  const Score& score(Id id) const { return entries_[id].score; }
  Id better(Id a, Id b) const { return score(b) < score(a) ? b : a; }

  /// Finds the objectives alone.
  void price(std::span<const Id> ids);
  /// Finds the scores. With a cutoff, an expensive design that cannot beat it stays unrated.
  void rate(std::span<const Id> ids, double cutoff = not_a_number);
  /// Adds and rates one design.
  Id rate(const Point& point);
  /// Rates the rivals as far as it takes to return the best of them and the holder.
  Id challenge(Id holder, std::span<const Id> rivals);
  /// Rates in full, and keeps the constraints at least until the next evaluation.
  void inspect(std::span<const Id> ids);
  const double* constraints(Id id) const { return rows_.data() + entries_[id].row; }

  /// Takes in a design that was evaluated elsewhere. `values` holds the objective, then the
  /// constraints, `stride` apart.
  Id adopt(const Point& point, const double* values, size_t stride = 1);
  void count(uint64_t evaluations) { evaluations_ += evaluations; }
  /// Of the constraints: an objective alone does not count.
  uint64_t evaluations() const { return evaluations_; }

  /// If the archive has outgrown its memory, drops the designs from number `first` on, but for the
  /// best one and those `kept`, whose numbers change. A search passes the size at its own start, so
  /// its callers' numbers stay valid.
  void forget_since(size_t first, std::span<Id> kept);

  Id best() const { return best_; }
  /// Where no design could be evaluated, the outcome is PRUMO_NOT_CONVERGED.
  Optimum optimum(uint32_t outcome, std::string note) const;

 private:
  enum class Known : uint8_t { nothing, objective, infeasible, score };
  static constexpr size_t no_row = SIZE_MAX;
  struct Entry {
    Score score;
    size_t row = no_row;
    Known known = Known::nothing;
    bool queued = false;
  };

  size_t slot_of(const double* point) const;
  template <class Wanted>
  void enqueue(std::span<const Id> ids, Wanted wanted);
  void evaluate_queue(bool with_constraints, double cutoff);
  void store(Id id, const Score& score, const double* constraints, size_t stride);
  void make_room();
  void record();

  DesignProblem problem_;
  size_t memory_;
  std::vector<Axis> axes_;
  Subset discrete_, continuous_;
  std::vector<Entry> entries_;
  std::vector<double> points_, rows_;
  std::vector<Id> slots_, queue_;
  std::vector<double> x_, objectives_, constraints_;
  Id best_ = 0;
  Score recorded_;
  uint64_t evaluations_ = 0;
};

}  // namespace prumo::search
