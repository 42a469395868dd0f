#pragma once

#include <prumo/reliability.hpp>

#include "gaussian_process.hpp"

namespace prumo::kriging {

/// The true runs of a limit state, and its surrogate. Each part of a system has a process of its
/// own, since beside a part in large units the failures of one in small units leave no trace.
class StandIn {
 public:
  StandIn(const LimitState& state, bool uses_pieces);

  /// Runs the true model at these points, together, and fits the surrogate again.
  void run(const Points& points);
  size_t runs() const { return valid_.size() + invalid_.size(); }
  size_t invalid_runs() const { return invalid_.size(); }
  bool is_fitted() const { return !valid_.empty(); }
  bool has_seen(bool failure) const;
  /// Whether many runs that share no coordinate have the very same g.
  bool has_flats() const;
  /// From the nearest run.
  double gap(const Vector& u) const;
  /// How far the runs go along a unit vector.
  double reach(const Vector& direction) const;

  /// The surrogate's g over its standard deviation. If not `with_doubt`, only its sign is right.
  void score(size_t count, const double* u, double* scores, bool with_doubt) const;
  double score(const Vector& u) const;
  /// The covariances of the parts, each with the shares of the points that it decides.
  template <class Take>
  void divide(const Points& points, const Vector& shares, Take take) const {
    const std::vector<size_t> deciders = deciding_parts(points);
    for (size_t p = 0; p < parts_.size(); ++p) {
      Vector own(points.size());
      for (size_t i = 0; i < points.size(); ++i) own[i] = deciders[i] == p ? shares[i] : 0;
      if (reliability::norm(own) > 0) take(parts_[p].process.covariance(points), std::move(own));
    }
  }

  /// Whether the run nearest to a point is one that could not be evaluated.
  bool is_near_invalid(const Vector& u) const { return nearest(invalid_, u) != nullptr; }
  /// The same, of those where the surrogate expects no failure. Null if not.
  const Vector* nearest_unexplained(const Vector& u) const { return nearest(unexplained_, u); }
  const Points& unexplained() const { return unexplained_; }

 private:
  struct Part {
    LimitState state;
    GaussianProcess process{};
  };
  struct Tree {
    uint32_t system = PRUMO_SINGLE;
    size_t part = 0;
    std::vector<Tree> branches{};

    /// The part whose value is the system's, where part p has values[p * stride].
    size_t decider(const double* values, size_t stride) const;
  };

  Tree grow(const LimitState& state, bool uses_pieces);
  void keep_whole();
  Vector part_scores(size_t count, const double* u, bool with_doubt) const;
  std::vector<size_t> deciding_parts(const Points& points) const;
  const Vector* nearest(const Points& among, const Vector& u) const;

  LimitState whole_;
  std::vector<Part> parts_;
  Tree tree_;
  Points valid_, invalid_, unexplained_;
  Vector margins_;  ///< g at the valid points
};

}  // namespace prumo::kriging
