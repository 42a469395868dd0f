#pragma once

#include <optional>
#include <prumo/estimate.hpp>

/// From evidence to `status` and `target_met`, by the rules of docs/trust.md. No heuristic and no
/// search has a say here.
namespace prumo::host {

/// One method's answer.
struct Opinion {
  Estimate estimate{};
  bool is_sampled = false;
};

enum class Agreement { unsought, agrees, disagrees, inconclusive };
/// From the best to the worst.
enum class Target { met, unknown, missed };

struct RatingVerdict {
  Agreement agreement = Agreement::unsought;
  bool believes_second = false;
  bool trusted = false;         ///< the figure to believe can be relied on
  Target target = Target::met;  ///< also if there is none
};

/// Two betas this close are one answer.
inline constexpr double agreement_tolerance = 0.1;

/// By how much its beta may fall short of what is asked of it.
double slack_of(const Estimate& estimate);
/// What one answer alone shows of a target beta, which may be NaN.
Target judge(const Estimate& estimate, double target);
/// A `disputed` rating is one whose first method has been overruled earlier in the run. One
/// that `is_read` by a formula must agree as closely as one at its target.
RatingVerdict weigh(const Opinion& first, const std::optional<Opinion>& second, double target,
                    bool disputed, bool is_read = false);

struct RunEvidence {
  bool requirements_hold = false;  ///< every constraint and check, at the reported design
  Target targets = Target::met;    ///< the worst of them
  bool ratings_trusted = true;
  bool was_searched = false;
  bool search_converged = true;
  bool none_feasible = false;  ///< by a proof, or by two searches that both converged
};

/// "ok", "infeasible" or "not_converged".
const char* status_of(const RunEvidence& evidence);

}  // namespace prumo::host
