#include "host/core/run/state_rating.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <prumo/normal.hpp>

#include "host/core/run/screening.hpp"
#include "host/core/system/threads.hpp"

namespace prumo::host {
namespace {

/// Up to this many members are all rated, unless by sampling.
constexpr size_t few_members = 64;
constexpr size_t members_per_round = 8;
constexpr double screening_radius = 4;
/// Past this beta (Pf 1e-9) it matters little which of many near-equal members is the worst.
constexpr double remote_beta = 6;

void announce(Context& context, const Method& method, const std::string& activity) {
  context.foreground = method.plugin().raw;
  context.activity = activity;
}

}  // namespace

Verdict judge(const Rating& rating, double target) {
  if (rating.saw_no_failure())
    return rating.pf_upper <= normal_cdf(-target) ? Verdict::met : Verdict::unknown;
  const double beta = rating.rank();
  if (beta == endless) return Verdict::met;
  if (std::isnan(beta) || (!rating.converged && beta != -endless)) return Verdict::unknown;
  const double error = rating.cov * rating.pf / normal_pdf(beta);
  const double slack = error > 0 ? std::clamp(2 * error, 0.005, 0.05) : 0.005;
  return beta >= target - slack ? Verdict::met : Verdict::missed;
}

StateRating::StateRating(Problem& problem, const LimitState& limit_state, Method& rating_method,
                         const DesignPoint& point)
    : state(&limit_state), method(&rating_method) {
  announce(problem.context, *method, "rating " + state->name);
  rate_members(Space(problem, *state, point));
  const Rating& worst = governing();
  // Having no way to fail is a finding of a search among designs or members, not a fault.
  trusted = worst.converged ||
            (worst.beta == endless && (!problem.free.empty() || state->modes.size() > 1));
  if (state->has_target()) verdict = judge(worst, state->target);
}

Rating StateRating::rate_quickly(const Space& space, size_t mode,
                                 const std::vector<double>& start) const {
  const Rating rating = method->rate(space, mode, {.searching = true, .start = start});
  return rating.converged ? rating : method->rate(space, mode, {});
}

// Members are rated in the order of the screening, until it shows that the rest are safer. Of many,
// only the one that seems worst and the one that proves worst get the method's full search.
void StateRating::rate_members(const Space& space) {
  const size_t count = state->modes.size();
  const bool screens = count > 1 && state->steps == 0;
  std::vector<Glance> glances(count, {.beta = -endless});
  for (size_t m = 0; m < count; ++m) glances[m].twin = m;
  if (screens) glances = screen(space, screening_radius);
  std::vector<size_t> queue = by_danger(glances);
  std::erase_if(queue, [&](size_t m) { return glances[m].twin != m; });

  const bool selects = screens && (method->samples() || count > few_members);
  const bool hurries = selects && !method->samples();
  const double remote = std::fmax(remote_beta, state->target + 1.5);
  const bool is_remote = selects && glances[queue[0]].beta > remote;
  const size_t round = method->samples() ? 1 : is_remote ? 2 : members_per_round;
  double least = endless;
  double overrating = 0;  // the most by which the screening has been optimistic
  for (size_t first = 0; first < queue.size(); first += round) {
    const double reach = least == endless ? glances[queue[0]].beta + 2 : least + overrating + 0.25;
    const bool is_enough =
        glances[queue[first]].beta > reach || (is_remote && least > remote && least != endless);
    if (first > 0 && selects && is_enough) break;
    members.resize(std::min(first + round, queue.size()));
    parallel_for(members.size() - first, [&](size_t i, size_t /*thread*/) {
      const size_t m = queue[first + i];
      members[first + i] = {m, hurries && first + i > 0 ? rate_quickly(space, m, glances[m].u)
                                                        : method->rate(space, m, {})};
    });
    for (const Member& member : std::span(members).subspan(first)) {
      evaluations += member.rating.evaluations;
      least = std::min(least, member.rating.rank());
      overrating = std::max(overrating, glances[member.mode].beta - member.rating.rank());
    }
  }
  const auto worst =
      std::ranges::find(members, least, [](const Member& member) { return member.rating.rank(); });
  if (hurries && worst != members.begin() && worst != members.end()) {
    worst->rating = method->rate(space, worst->mode, {.start = std::vector(worst->rating.point)});
    evaluations += worst->rating.evaluations;
  }
  // A search that failed on a member which the screening shows to be far safer does no harm.
  std::erase_if(members, [&](const Member& member) {
    return std::isnan(member.rating.rank()) && glances[member.mode].beta > least + 2;
  });
  for (size_t m = 0; m < count; ++m) {
    const auto twin = std::ranges::find(members, glances[m].twin, &Member::mode);
    if (glances[m].twin != m && twin != members.end()) members.push_back({m, twin->rating});
  }
  std::ranges::stable_sort(members, {}, [](const Member& member) {
    return std::isnan(member.rating.rank()) ? -endless : member.rating.rank();
  });
}

// Beta moves as g does at the design point, over its slope.
void StateRating::find_sensitivities(Problem& problem, const DesignPoint& point) {
  const Rating& rating = governing();
  if (method->samples() || state->is_system() || !rating.converged || rating.point.empty() ||
      !(rating.slope() > 0))
    return;
  for (size_t j = 0; j < point.x.size(); ++j) {
    const DesignVariable& variable = problem.symbols.design[j];
    const double step = 1e-6 * (point.x[j] != 0 ? std::abs(point.x[j]) : 1);
    const auto margin = [&](double change) {
      std::vector<double> x = point.x;
      x[j] += change;
      const DesignPoint moved = problem.point(std::move(x));
      return Space(problem, *state, moved).margin(members.front().mode, rating.point);
    };
    if (!variable.rows.empty()) {
      sensitivities.push_back(no_number);
      continue;
    }
    const double here = margin(0);
    const double ahead = (margin(step) - here) / step;
    const double behind = (here - margin(-step)) / step;
    // Across a jump, as when a bar moves to a new layer, only the smooth side is a slope.
    const bool smooth =
        std::abs(ahead - behind) <= 0.5 * std::max(std::abs(ahead), std::abs(behind));
    const double gentler =
        std::abs(ahead) < std::abs(behind) || std::isnan(behind) ? ahead : behind;
    sensitivities.push_back((smooth ? (ahead + behind) / 2 : gentler) / rating.slope());
  }
}

void StateRating::verify(const Space& space, const std::string& label) {
  Context& context = space.problem.context;
  const Rating& rating = governing();
  announce(context, *verifier, "verifying " + state->name);
  verification =
      verifier->rate(space, members.front().mode, {.start = rating.point, .fresh_seed = true});
  const std::string name = verifier->plugin().name();
  if (!verification.converged) {
    context.warn(
        fmt::format("{}: {} could not verify it{}", label, name,
                    verification.warnings.empty() ? "" : ": " + verification.warnings.front()));
    return;
  }
  const double claimed = rating.pf_upper > 0 ? rating.pf_upper : 1.1 * rating.pf;
  if (!(verification.pf_lower > claimed)) return;
  const bool misses = state->has_target() && judge(verification, state->target) == Verdict::missed;
  context.warn(fmt::format(
      "{}: {} is optimistic here: {} finds beta {:.3f} (Pf {:.2e}), not {:.3f}{}", label,
      method->plugin().name(), name, verification.beta, verification.pf, rating.beta,
      misses && verifier != method ? fmt::format(", which is below the target; to design by that "
                                                 "figure set reliability.use = \"{}\"",
                                                 name)
                                   : ""));
}

void StateRating::finish(Problem& problem, const DesignPoint& point, Method* verifying_method) {
  const std::string& member = state->modes[members.front().mode].member;
  const std::string label = fmt::format("limit state {}{}", state->name,
                                        state->modes.size() > 1 ? " (" + member + ")" : "");
  for (const std::string& warning : governing().warnings)
    problem.context.warn(label + ": " + warning);
  if (verdict == Verdict::unknown && governing().saw_no_failure()) {
    problem.context.warn(label + ": the samples are too few to show that the target is met");
  }
  find_sensitivities(problem, point);
  if (verifying_method == nullptr || governing().beta == endless) return;
  verifier = verifying_method;
  verify(Space(problem, *state, point), label);
}

}  // namespace prumo::host
