// Gathers the evidence beyond a first rating, and tells the user what came of it.
#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/run/state_rating.hpp"

namespace prumo::host {
namespace {

/// Each second opinion costs thousands of analyses. The one on all members together covers the
/// rest.
constexpr size_t most_members_verified = 6;
/// In standard deviations. Each tail beyond it holds 1e-19.
constexpr double proof_reach = 9;

/// An upper bound on Pf by interval arithmetic, where g cannot fail within reach; else 1.
double proven_bound(const Space& space, const Mode& mode) {
  if (mode.plan.uses_model || space.state.steps > 0) return 1;
  const Symbols& symbols = space.problem.symbols;
  std::vector<Interval> box(symbols.graph.size());
  for (NodeId node = 0; node < box.size(); ++node)
    box[node] = {symbols.graph[node].value, symbols.graph[node].value};
  for (size_t j = 0; j < symbols.design.size(); ++j)
    box[symbols.design[j].term.node] = {space.point.x[j], space.point.x[j]};
  for (const size_t j : mode.plan.random) {
    const Marginal& law = space.point.marginals[j];
    if (!law.law) return 1;
    Interval& range = box[symbols.random[j].term.node];
    range = {law.at(-proof_reach), law.at(proof_reach)};
    // A discrete law's values may be in any order.
    for (const double jump : law.jumps) {
      for (const double x : {law.at(jump), law.at(std::nextafter(jump, infinity))})
        range = {std::min(range.lower, x), std::max(range.upper, x)};
    }
  }
  mode.plan.formulas.bound(box.data());
  // A point that cannot be evaluated fails, and intervals pass over such points.
  for (const NodeId id : symbols.graph.closure({mode.g})) {
    const Graph::Node& node = symbols.graph[id];
    const Interval of = box[node.operands[0]];
    const bool ends_at_one =
        node.op == Op::asin || node.op == Op::acos || node.op == Op::normal_quantile;
    if (node.op == Op::call) return 1;
    if (is_partial(node.op) && (ends_at_one || !(of.lower > 0))) return 1;
  }
  const auto tails = static_cast<double>(2 * mode.plan.random.size());
  return box[mode.g].lower > 0 ? tails * normal_cdf(-proof_reach) : 1;
}

std::string figures_of(const Estimate& e) {
  if (std::isfinite(e.beta) && std::isfinite(e.pf))
    return fmt::format("beta {:.3f} (Pf {:.2e})", e.beta, e.pf);
  if (e.saw_no_failure()) return fmt::format("no failure (Pf under {:.2e})", e.pf_upper);
  return e.rank() == infinity    ? "no way to fail"
         : e.rank() == -infinity ? "certain failure"
                                 : "no answer";
}

}  // namespace

void StateRating::seek_second_opinion(const Space& space, size_t mode, std::set<size_t>& disputed) {
  if (std::ranges::find(members, mode, &Member::mode) == members.end()) {
    Method* own = methods->by_role[PRUMO_METHOD_OWN];
    members.push_back({mode, own, own->rate(space, state->modes[mode], {})});
  }
  mode = std::ranges::find(members, mode, &Member::mode)->twin;
  Member& member = *std::ranges::find(members, mode, &Member::mode);
  if (member.second) return;
  const Mode& way = state->modes[mode];
  // A default that gives no answer gives way to sampling.
  if (!methods->is_named && !member.first.converged && member.method != verifier()) {
    Estimate sampled = verifier()->rate(space, way, {});
    if (sampled.converged && sampled.rank() != infinity) {
      notes_.push_back(
          fmt::format("{} gave no answer{}, so {} took its place", member.method->plugin().name(),
                      member.first.warnings.empty() ? "" : " (" + member.first.warnings[0] + ")",
                      verifier()->plugin().name()));
      evaluations += sampled.evaluations;
      member.first = std::move(sampled);
      member.method = verifier();
      disputed.insert(mode);
    }
  }
  const double claim = member.first.converged ? member.first.beta : not_a_number;
  member.second = verifier()->rate(space, way, {.is_second_opinion = true, .claimed_beta = claim});
  if (member.second->saw_no_failure())
    member.second->pf_upper = std::min(member.second->pf_upper, proven_bound(space, way));
  settle(member, disputed.contains(mode));
  if (member.verdict.believes_second) disputed.insert(mode);
  for (Member& other : members) {
    if (other.twin == mode && other.mode != mode)
      other = {other.mode, member.method, member.first, member.second, member.verdict, mode};
  }
  sort_members();
}

// No member is less safe than all of them together. If these fall short of the governing member,
// their likeliest failures show which members to look at.
void StateRating::look_for_hidden_members(const Space& space, std::set<size_t>& disputed) {
  double sum = 0;
  for (const Member& member : members)
    sum += member.twin == member.mode && member.believed().pf > 0 ? member.believed().pf : 0;
  const Estimate all =
      verifier()->rate(space, space.problem.any_member.at(index),
                       {.is_second_opinion = true,
                        .claimed_beta = sum > 0 && sum < 1 ? -normal_quantile(sum) : not_a_number});
  if (!(all.rank() < governing().believed().rank() - agreement_tolerance)) return;
  std::vector<double> g(state->modes.size());
  std::set<size_t> suspects;
  for (const std::vector<double>& u : all.points) {
    space.evaluate(state->plan, {1, u.data()}, g.data());
    // A member that was rated fails where it was expected to, if it is about as far as its beta.
    for (size_t m = 0; m < g.size() && suspects.size() < most_members_verified; ++m) {
      const auto rated = std::ranges::find(members, m, &Member::mode);
      const bool is_known = rated != members.end() && rated->believed().rank() < length_of(u) &&
                            (rated->second || all.rank() > -normal_quantile(std::min(sum, 1.0)) -
                                                               agreement_tolerance);
      if (!(g[m] > 0) && !is_known) suspects.insert(rated != members.end() ? rated->twin : m);
    }
  }
  for (const size_t mode : suspects) seek_second_opinion(space, mode, disputed);
}

void StateRating::verify(Problem& problem, const DesignPoint& point, std::set<size_t>& disputed) {
  if (verifier() == nullptr) return;
  problem.context.foreground = verifier()->plugin().raw;
  problem.context.activity = "verifying " + state->name;
  const Space space(problem, *state, point);
  for (const size_t mode : std::set(disputed)) seek_second_opinion(space, mode, disputed);
  for (size_t i = 0; i < most_members_verified && !governing().second; ++i)
    seek_second_opinion(space, governing().mode, disputed);
  if (problem.any_member.contains(index)) look_for_hidden_members(space, disputed);
  const auto verified = std::ranges::find_if(members, [](const Member& m) { return !!m.second; });
  std::rotate(members.begin(), verified, verified + 1);
}

void StateRating::warn(Context& context) const {
  const Member& member = governing();
  const auto say = [&](const std::string& text) {
    const std::string& name = state->modes[member.mode].member;
    context.warn(fmt::format("limit state {}{}: {}", state->name,
                             state->modes.size() > 1 ? " (" + name + ")" : "", text));
  };
  for (const std::string& note : notes_) say(note);
  for (const std::string& warning : member.first.warnings) say(warning);
  const RatingVerdict& verdict = member.verdict;
  if (target() == Target::unknown && member.first.rank() == infinity)
    say("finding no failure does not show that the target is met; the samples are too few for "
        "that");
  if (!member.second) return;
  const Estimate& second = *member.second;
  const std::string own = member.method->plugin().name();
  const std::string other = verifier()->plugin().name();
  if (verdict.believes_second && !second.converged) {
    for (const std::string& warning : second.warnings) say(other + ": " + warning);
  }
  const bool differs = !(std::abs(member.first.beta - second.beta) <= agreement_tolerance);
  if ((verdict.agreement == Agreement::disagrees && differs) ||
      (verdict.believes_second && judge(member.first, state->target) != verdict.target)) {
    say(fmt::format("{} is {} here: it finds {}, and {} finds {}. Believe {}{}", own,
                    second.rank() < member.first.rank() ? "optimistic"
                    : member.first.converged            ? "pessimistic"
                                                        : "at a loss",
                    figures_of(member.first), other, figures_of(second),
                    verdict.believes_second ? other : own,
                    verdict.target == Target::missed ? ", which is below the target" : ""));
  } else if (verdict.agreement == Agreement::inconclusive) {
    say(fmt::format("{} could not verify it, and finds {}{}", other, figures_of(second),
                    second.warnings.empty() ? "" : ": " + second.warnings.front()));
  }
}

}  // namespace prumo::host
