#pragma once

#include <optional>
#include <set>
#include <vector>

#include "host/core/run/method.hpp"
#include "host/core/run/verdict.hpp"

namespace prumo::host {

/// The rating of one limit state at one design, with its second opinion.
class StateRating {
 public:
  struct Member {
    size_t mode = 0;
    Method* method = nullptr;
    Estimate first{};
    std::optional<Estimate> second{};
    RatingVerdict verdict{};
    size_t twin = mode;  ///< the member that stands for it

    const Estimate& believed() const { return verdict.believes_second ? *second : first; }
  };

  /// Rates by the limit state's own method.
  StateRating(Problem& problem, const Methods& methods, size_t index, const DesignPoint& point);

  /// Seeks the second opinions. `disputed` holds the members whose first method has been overruled
  /// at an earlier design, and gains those that are now.
  void verify(Problem& problem, const DesignPoint& point, std::set<size_t>& disputed);
  /// Gives the warnings to the context.
  void warn(Context& context) const;
  /// For a strategy to learn from; they point into this rating.
  void add_findings(std::vector<prumo_finding>& findings) const;
  /// Of beta to each design variable, in SI; none if they cannot be known.
  std::vector<double> sensitivities(Problem& problem, const DesignPoint& point) const;

  const Member& governing() const { return members.front(); }
  Method* verifier() const { return methods->by_role[PRUMO_METHOD_VERIFIER]; }
  /// The worst of the members'.
  Target target() const;
  bool is_trusted(const Problem& problem) const;

  size_t index;
  const LimitState* state;
  const Methods::Choice* methods;
  std::vector<Member> members;  ///< the least safe first; far safer ones may be left out
  uint64_t evaluations = 0;

 private:
  void rate_members(const Space& space);
  void seek_second_opinion(const Space& space, size_t mode, std::set<size_t>& disputed);
  void look_for_hidden_members(const Space& space, std::set<size_t>& disputed);
  void settle(Member& member, bool disputed) const;
  void sort_members();

  bool is_read_;  ///< by a formula
  std::vector<std::string> notes_;
};

}  // namespace prumo::host
