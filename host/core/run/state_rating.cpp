#include "host/core/run/state_rating.hpp"

#include <algorithm>
#include <prumo/internal/screening.hpp>
#include <prumo/internal/searching.hpp>

namespace prumo::host {
namespace {

// These only choose which members are rated one by one. The second opinion looks at all of them.
/// Up to this many members are all rated, unless by sampling.
constexpr size_t few_members = 64;
/// Fixed, so that the members that are rated do not depend on the threads.
constexpr size_t members_per_round = 8;
/// Near the usual targets.
constexpr double screening_radius = 4;
/// Past this beta (Pf 1e-9), and this far above its target, it matters little which of many
/// near-equal members is the worst, so two are enough.
constexpr double remote_member_beta = 6;
constexpr double clear_of_target = 1.5;
/// In beta: how far the screening may overrate a member, beyond what it has been seen to.
constexpr double screening_allowance = 0.25;
/// And how far it never does.
constexpr double far_safer = 2;

/// For sorting: a member with no answer is the worst.
double place_of(const Estimate& estimate) {
  return std::isnan(estimate.rank()) ? -infinity : estimate.rank();
}

}  // namespace

StateRating::StateRating(Problem& problem, const Methods& all_methods, size_t state_index,
                         const DesignPoint& point)
    : index(state_index),
      state(&problem.limit_states[index]),
      methods(&all_methods.of(index)),
      is_read_(std::ranges::count(problem.symbols.ratings, index, &Symbols::Rating::state) > 0) {
  problem.context.foreground = methods->by_role[PRUMO_METHOD_OWN]->plugin().raw;
  problem.context.activity = "rating " + state->name;
  rate_members(Space(problem, *state, point));
  for (Member& member : members) settle(member, false);
  sort_members();
}

void StateRating::settle(Member& member, bool disputed) const {
  std::optional<Opinion> second;
  if (member.second) second = {*member.second, verifier()->samples()};
  member.verdict =
      weigh({member.first, member.method->samples()}, second, state->target, disputed, is_read_);
}

void StateRating::sort_members() {
  std::ranges::stable_sort(members, {}, [](const Member& m) { return place_of(m.believed()); });
}

// A member with no figure of its own is covered by the second opinion on all of them.
Target StateRating::target() const {
  Target worst = governing().verdict.target;
  for (const Member& member : members) {
    if (member.believed().rank() != infinity) worst = std::max(worst, member.verdict.target);
  }
  return worst;
}

// Having no way to fail is a fair finding among designs or members, or if it meets a target.
bool StateRating::is_trusted(const Problem& problem) const {
  const bool is_fair = !problem.free.empty() || state->modes.size() > 1 || state->has_target();
  return governing().verdict.trusted || (is_fair && governing().believed().rank() == infinity);
}

// Members are rated in the order of the screening, until it shows that the rest are safer. Of many,
// only the one that seems worst and the one that proves worst get the method's full search.
void StateRating::rate_members(const Space& space) {
  Method* const method = methods->by_role[PRUMO_METHOD_OWN];
  const size_t count = state->modes.size();
  const bool screens = count > 1 && state->steps == 0;
  std::vector<internal::RoughRating> rough(count, {.beta = -infinity});
  for (size_t m = 0; m < count; ++m) rough[m].twin = m;
  if (screens) {
    const auto evaluate = [&](size_t points, const double* u, const double* /*z*/, double* g) {
      space.evaluate(state->plan, {points, u}, g);
    };
    rough = internal::screen({count, space.dimension(), 0, false, evaluate}, screening_radius);
  }
  std::vector<size_t> queue = internal::by_danger(rough);
  std::erase_if(queue, [&](size_t m) { return rough[m].twin != m; });

  const bool selects = screens && (method->samples() || count > few_members);
  const bool hurries = selects && !method->samples();
  const double remote = std::fmax(remote_member_beta, state->target + clear_of_target);
  const bool is_remote = selects && rough[queue[0]].beta > remote;
  const size_t round = method->samples() ? 1 : is_remote ? 2 : members_per_round;
  double least = infinity;
  double overrating = 0;  // the most by which the screening has been optimistic
  for (size_t first = 0; first < queue.size(); first += round) {
    const double reach = least == infinity ? rough[queue[0]].beta + far_safer
                                           : least + overrating + screening_allowance;
    const bool is_enough =
        rough[queue[first]].beta > reach || (is_remote && least > remote && least != infinity);
    if (first > 0 && selects && is_enough) break;
    members.resize(std::min(first + round, queue.size()));
    space.problem.context.session.parallel_for(members.size() - first, [&](size_t i, size_t) {
      const size_t m = queue[first + i];
      Estimate estimate;
      if (hurries && first + i > 0)
        estimate = method->rate(space, state->modes[m], {true, rough[m].u});
      if (!estimate.converged) estimate = method->rate(space, state->modes[m], {});
      members[first + i] = {m, method, std::move(estimate)};
    });
    for (const Member& member : std::span(members).subspan(first)) {
      evaluations += member.first.evaluations;
      least = std::min(least, member.first.rank());
      overrating = std::max(overrating, rough[member.mode].beta - member.first.rank());
    }
  }
  const auto worst =
      std::ranges::find(members, least, [](const Member& m) { return m.first.rank(); });
  if (hurries && worst != members.begin() && worst != members.end()) {
    worst->first = method->rate(space, state->modes[worst->mode], {.start = worst->first.point()});
    evaluations += worst->first.evaluations;
  }
  // A search that failed on a member which the screening shows to be far safer does no harm.
  std::erase_if(members, [&](const Member& member) {
    return (std::isnan(member.first.rank()) || !member.first.converged) &&
           member.first.rank() != infinity && member.first.rank() != least &&
           rough[member.mode].beta > least + far_safer;
  });
  for (size_t m = 0; m < count; ++m) {
    const auto twin = std::ranges::find(members, rough[m].twin, &Member::mode);
    if (rough[m].twin != m && twin != members.end())
      members.push_back({.mode = m, .method = method, .first = twin->first, .twin = twin->mode});
  }
}

// Where the first method has proved optimistic, it is taken to be so for the other members too.
void StateRating::add_findings(std::vector<prumo_finding>& findings) const {
  if (!state->has_target()) return;
  const double bias = std::fmin(governing().believed().beta - governing().first.beta, 0);
  for (const Member& member : members) {
    // A study that names its method gets that method's design, as long as it is safe.
    const bool is_overruled =
        member.verdict.believes_second &&
        !(methods->is_named && member.first.converged && member.second->beta > member.first.beta);
    const Estimate& believed = is_overruled ? *member.second : member.first;
    if (!std::isfinite(believed.beta) || !(believed.converged || is_overruled)) continue;
    const double carried = member.second || !std::isfinite(bias) ? 0 : bias;
    const bool by_verifier =
        is_overruled || carried != 0 || member.method != methods->by_role[PRUMO_METHOD_OWN];
    findings.push_back({sizeof(prumo_finding), index, member.mode, believed.beta + carried,
                        (carried != 0 ? governing().believed() : believed).beta_error(),
                        by_verifier ? PRUMO_METHOD_VERIFIER : PRUMO_METHOD_OWN,
                        believed.points.empty() ? nullptr : believed.points[0].data()});
  }
}

// Beta moves as g does at the design point, over its slope.
std::vector<double> StateRating::sensitivities(Problem& problem, const DesignPoint& point) const {
  const Estimate& rating = governing().first;
  std::vector<double> slopes;
  if (governing().method->samples() || state->is_system() || !rating.converged ||
      rating.points.empty() || !(rating.slope() > 0) ||
      (governing().method->is_by_cases() && rating.points.size() > 1))
    return slopes;
  for (size_t j = 0; j < point.x.size(); ++j) {
    const DesignVariable& variable = problem.symbols.design[j];
    const double step = std::max(internal::forward_step, std::sqrt(problem.context.resolution)) *
                        (point.x[j] != 0 ? std::abs(point.x[j]) : 1);
    const auto margin = [&](double change) {
      std::vector<double> x = point.x;
      x[j] += change;
      const DesignPoint moved = problem.point(std::move(x));
      return Space(problem, *state, moved).margin(governing().mode, rating.points[0]);
    };
    if (!variable.rows.empty()) {
      slopes.push_back(not_a_number);
      continue;
    }
    const double here = margin(0);
    const double ahead = (margin(step) - here) / step;
    const double behind = (here - margin(-step)) / step;
    // Across a jump, as when a bar moves to a new layer, only the smooth side is a slope.
    const bool smooth = std::abs(ahead - behind) <= std::max(std::abs(ahead), std::abs(behind)) / 2;
    const double gentler =
        std::abs(ahead) < std::abs(behind) || std::isnan(behind) ? ahead : behind;
    slopes.push_back((smooth ? (ahead + behind) / 2 : gentler) / rating.slope());
  }
  return slopes;
}

}  // namespace prumo::host
