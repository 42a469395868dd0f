#include "host/core/run/verdict.hpp"

#include <algorithm>

namespace prumo::host {
namespace {

/// By this much a beta may fall short of its target, for the tolerance of the searches.
constexpr double search_slack = 0.005;
/// And a sampled one by two standard errors, up to this. A second opinion that is further from the
/// first, across the target, decides.
constexpr double sampling_slack = 0.05;
/// A second opinion whose interval reaches further than this under a beta does not support it.
constexpr double widest_support = 0.2;
/// Past it (Pf 1e-12) no standard tells one beta from another, and sampling seldom finds failure.
constexpr double remote_beta = 7;

/// The 95 % interval of beta, which is a point if there is no sampling error.
struct Range {
  explicit Range(const Estimate& e)
      : low(std::isnan(e.pf_upper) ? e.beta : -normal_quantile(e.pf_upper)),
        high(std::isnan(e.pf_upper) ? e.beta
             : e.pf_lower > 0       ? -normal_quantile(e.pf_lower)
                                    : infinity) {}
  double low;
  double high;
};

bool has_beta(const Estimate& e) { return e.converged && std::isfinite(e.beta); }

Agreement compare(const Estimate& first, const Estimate& second, double target) {
  const Range own(first);
  const Range other(second);
  const double claim = first.rank();
  if (std::isnan(claim) || std::isnan(second.rank()) || (!first.converged && std::isfinite(claim)))
    return has_beta(second) ? Agreement::disagrees : Agreement::inconclusive;
  const bool overlap = own.high >= other.low && own.low <= other.high;
  if (second.rank() == infinity) {
    // Finding nothing neither refutes a failure that was found, nor confirms a likely one.
    return second.converged && claim >= remote_beta ? Agreement::agrees : Agreement::inconclusive;
  }
  if (second.rank() == -infinity) return overlap ? Agreement::agrees : Agreement::disagrees;
  if (std::min(claim, second.beta) >= remote_beta || std::max(claim, second.beta) <= -remote_beta)
    return Agreement::agrees;
  const double gap = std::abs(claim - second.beta);
  const bool straddles = std::min(claim, second.beta) <= target + sampling_slack &&
                         std::max(claim, second.beta) >= target - search_slack;
  if (!overlap && gap > (straddles ? sampling_slack : agreement_tolerance))
    return Agreement::disagrees;
  return second.converged || other.low >= claim - widest_support ? Agreement::agrees
                                                                 : Agreement::inconclusive;
}

/// Sampling assumes less than an approximation. Of two of a kind the less safe is believed, since
/// a method can overlook a way to fail but cannot invent one.
bool second_is_better_founded(const Opinion& first, const Opinion& second) {
  if (!has_beta(first.estimate)) return true;
  if (second.estimate.rank() < first.estimate.beta) return second.is_sampled || !first.is_sampled;
  return second.is_sampled && !first.is_sampled && second.estimate.converged;
}

}  // namespace

double slack_of(const Estimate& estimate) {
  return std::clamp(2 * estimate.beta_error(), search_slack, sampling_slack);
}

Target judge(const Estimate& estimate, double target) {
  if (std::isnan(target)) return Target::met;
  if (estimate.saw_no_failure())
    return Range(estimate).low >= target ? Target::met : Target::unknown;
  if (estimate.rank() == -infinity) return Target::missed;
  if (!has_beta(estimate))
    return Range(estimate).high < target && estimate.pf_lower > 0 ? Target::missed
                                                                  : Target::unknown;
  return estimate.beta >= target - slack_of(estimate) ? Target::met : Target::missed;
}

RatingVerdict weigh(const Opinion& first, const std::optional<Opinion>& second, double target,
                    bool disputed, bool is_read) {
  RatingVerdict verdict{Agreement::unsought, false, first.estimate.converged,
                        judge(first.estimate, target)};
  if (!second) return verdict;
  const Estimate& other = second->estimate;
  verdict.agreement = compare(first.estimate, other, is_read ? first.estimate.beta : target);
  verdict.believes_second =
      verdict.agreement == Agreement::disagrees
          ? second_is_better_founded(first, *second)
          : has_beta(other) && (disputed || first.estimate.rank() == infinity);
  if (verdict.believes_second) {
    // A search that has failed stays a fault. One that found nothing has merely been overruled.
    verdict.trusted = other.converged && (verdict.trusted || first.estimate.rank() == infinity);
    verdict.target = judge(other, target);
  } else if (first.estimate.rank() == infinity && verdict.target == Target::unknown) {
    verdict.target = other.saw_no_failure() ? judge(other, target) : Target::unknown;
  } else if (verdict.agreement == Agreement::inconclusive && verdict.target == Target::met &&
             !std::isnan(target) && !(Range(other).low >= target - widest_support)) {
    verdict.target = Target::unknown;
  }
  return verdict;
}

const char* status_of(const RunEvidence& e) {
  if (!e.requirements_hold || e.targets == Target::missed)
    return !e.was_searched || e.none_feasible ? "infeasible" : "not_converged";
  return e.targets == Target::met && e.ratings_trusted && e.search_converged ? "ok"
                                                                             : "not_converged";
}

}  // namespace prumo::host
