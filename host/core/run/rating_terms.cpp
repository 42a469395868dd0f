#include "host/core/run/rating_terms.hpp"

#include <algorithm>
#include <prumo/internal/screening.hpp>

namespace prumo::host {
namespace {

/// Stands for "no way to fail" in a search. Its Pf is about the least that a double holds.
constexpr double farthest_beta = 37;
/// An error up to this is the curvature of one design point, which changes slowly with the design.
/// A larger one may be another way to fail, whose slope the first method knows nothing of.
constexpr double most_offset = 0.2;
/// Members are screened near the usual targets, and rated until the rest seem this much safer.
constexpr double members_radius = 4;
constexpr double members_allowance = 0.3;

/// Finding no failure gives a bound at best.
double beta_bound(const Estimate& e) {
  return e.saw_no_failure() ? std::min(-normal_quantile(e.pf_upper), farthest_beta) : not_a_number;
}

double believed_beta(const StateRating::Member& member) {
  const double rank = member.believed().rank();
  if (rank != infinity) return std::max(rank, -farthest_beta);
  return std::fmax(beta_bound(member.first),
                   member.second ? beta_bound(*member.second) : not_a_number);
}

}  // namespace

RatingTerms::RatingTerms(Problem& problem, const Methods& methods) : problem_(problem) {
  if (problem.symbols.ratings.empty()) return;
  std::vector<NodeId> goals;
  if (problem.objective) goals.push_back(problem.objective->node);
  for (const Constraint& c : problem.constraints)
    goals.insert(goals.end(), {c.relation.lesser.node, c.relation.greater.node});
  goals = problem.symbols.graph.closure(goals);
  for (const Symbols::Rating& term : problem.symbols.ratings) {
    const Source& source = sources_.emplace_back(Source{
        term,
        std::ranges::binary_search(goals, term.beta) || std::ranges::binary_search(goals, term.pf),
        methods.of(term.state).by_role[PRUMO_METHOD_OWN]});
    if (source.is_searched && source.method->samples()) problem.is_noisy = true;
  }
  problem.symbols.rate = [this](auto&&... batch) { fill(batch...); };
}

double RatingTerms::searched_beta(const Source& source, const DesignPoint& point) const {
  const LimitState& state = problem_.limit_states[source.term.state];
  const Space space(problem_, state, point);
  std::vector<internal::RoughRating> rough(state.modes.size(), {.beta = -infinity});
  const bool screens = rough.size() > 1 && state.steps == 0;
  if (screens) {
    const auto evaluate = [&](size_t points, const double* u, const double* /*z*/, double* g) {
      space.evaluate(state.plan, {points, u}, g);
    };
    rough = internal::screen({rough.size(), space.dimension(), 0, false, evaluate}, members_radius);
  }
  double least = farthest_beta;
  for (const size_t m : internal::by_danger(rough)) {
    if (screens && (rough[m].twin != m || rough[m].beta > least + members_allowance)) continue;
    Estimate found = source.method->rate(space, state.modes[m], {source.is_quick});
    const auto has_failed = [&] { return !found.converged && !source.method->samples(); };
    if (has_failed() && source.is_quick) found = source.method->rate(space, state.modes[m], {});
    if (std::isnan(found.rank()) || (has_failed() && std::isfinite(found.rank())))
      return not_a_number;
    least = std::min(least, found.saw_no_failure() ? beta_bound(found) : found.rank());
  }
  return std::max(least, -farthest_beta);
}

void RatingTerms::fill(const std::vector<NodeId>& leaves, size_t count, Column* columns,
                       Arena& arena) const {
  const std::vector<DesignVariable>& variables = problem_.symbols.design;
  for (size_t k = 0; k < sources_.size(); ++k) {
    const Source& source = sources_[k];
    const auto is_read = [&](NodeId leaf) { return std::ranges::count(leaves, leaf) > 0; };
    if (!is_read(source.term.beta) && !is_read(source.term.pf)) continue;
    double* beta = arena.take(count);
    double* pf = arena.take(count);
    for (size_t i = 0; i < count; ++i) {
      std::vector<double> x(variables.size());
      for (size_t j = 0; j < x.size(); ++j) x[j] = columns[variables[j].term.node][i];
      beta[i] = !final_betas_.empty()
                    ? final_betas_[k]
                    : searched_beta(source, problem_.point(std::move(x))) + source.offset;
      pf[i] = normal_cdf(-beta[i]);
    }
    columns[source.term.beta] = beta;
    columns[source.term.pf] = pf;
  }
}

bool RatingTerms::learn(const RatedDesign& design) {
  bool any = false;
  for (Source& source : sources_) {
    if (!source.is_searched) continue;
    const StateRating& rating = design.ratings[source.term.state];
    const StateRating::Member& member = rating.governing();
    const double believed = believed_beta(member);
    double found = searched_beta(source, design.point);
    const double error = found + source.offset - believed;
    const bool is_within_bound = member.believed().rank() == infinity && error > 0;
    if (std::isnan(believed) || is_within_bound || std::abs(error) <= slack_of(member.believed()))
      continue;
    any = true;
    Method* better = member.verdict.believes_second ? rating.verifier() : member.method;
    if (source.is_quick && !source.method->samples() &&
        !(std::abs(found - member.first.beta) <= slack_of(member.first))) {
      source.is_quick = false;
      found = searched_beta(source, design.point);
    }
    if (!(std::abs(believed - found) <= most_offset) && better != source.method) {
      source = {source.term, true, better, better->samples()};
      problem_.is_noisy = problem_.is_noisy || better->samples();
      found = searched_beta(source, design.point);
    }
    source.offset = std::isnan(found) ? 0 : believed - found;
  }
  return any;
}

// A constraint on a beta holds as a target does: to the tolerance of its rating.
Assessment RatingTerms::assess(const RatedDesign& design, bool draws) {
  const auto at = [&](double slacks, bool reporting) {
    final_betas_.clear();
    for (const Source& source : sources_) {
      const StateRating::Member& member = design.ratings[source.term.state].governing();
      final_betas_.push_back(believed_beta(member) + slacks * slack_of(member.believed()));
    }
    return Assessment(problem_, design.point.x, reporting, reporting && draws);
  };
  if (sources_.empty() || problem_.constraints.empty()) return at(0, true);
  const Assessment above = at(1, false);
  const Assessment below = at(-1, false);
  Assessment found = at(0, true);
  for (size_t k = 0; k < found.constraints.size(); ++k) {
    const Assessment::Comparison& a = above.constraints[k];
    const Assessment::Comparison& b = below.constraints[k];
    if (a.holds || b.holds || (a.lesser - a.greater) * (b.lesser - b.greater) < 0)
      found.constraints[k].holds = true;
  }
  return found;
}

}  // namespace prumo::host
