#pragma once

#include <optional>
#include <vector>

#include "host/core/run/method.hpp"

namespace prumo::host {

enum class Verdict { met, missed, unknown };

/// Whether a rating shows that a target beta is met.
Verdict judge(const Rating& rating, double target);

/// The full rating of one limit state at the design that is reported.
struct StateRating {
  StateRating(Problem& problem, const LimitState& limit_state, Method& rating_method,
              const DesignPoint& point);

  /// Adds the sensitivities and the verification, and gives the warnings to the context.
  void finish(Problem& problem, const DesignPoint& point, Method* verifying_method);
  const Rating& governing() const { return members.front().rating; }

  struct Member {
    size_t mode;
    Rating rating;
  };

  const LimitState* state;
  Method* method;
  std::vector<Member> members;  ///< the least safe first; far safer ones may be left out
  uint64_t evaluations = 0;
  bool trusted = false;
  Verdict verdict = Verdict::met;
  std::vector<double> sensitivities;  ///< of beta to each design variable, in SI
  Method* verifier = nullptr;
  Rating verification;

 private:
  void rate_members(const Space& space);
  Rating rate_quickly(const Space& space, size_t mode, const std::vector<double>& start) const;
  void find_sensitivities(Problem& problem, const DesignPoint& point);
  void verify(const Space& space, const std::string& label);
};

}  // namespace prumo::host
