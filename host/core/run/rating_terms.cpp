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
/// The slope of that error is taken over this share of each variable, both ways, which moves a
/// usual beta by twenty times the noise of sampling.
constexpr double wide_step = 0.05;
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

/// The values of a variable around x that the error's slope is taken between. On a grid they are
/// at least its neighbours.
std::pair<double, double> wide_stencil(const DesignVariable& v, double x) {
  const double step = wide_step * (v.min > 0 ? x : std::max(std::abs(x), (v.max - v.min) / 4));
  if (v.values.empty()) return {std::max(x - step, v.min), std::min(x + step, v.max)};
  const auto below = std::upper_bound(v.values.begin() + 1, v.values.end(), x - step) - 1;
  return {*below, *std::lower_bound(v.values.begin(), v.values.end() - 1, x + step)};
}

}  // namespace

double RatingTerms::Source::correction(const std::vector<double>& x) const {
  double sum = offset;
  for (size_t j = 0; j < slopes.size(); ++j) sum += slopes[j] * (x[j] - centre[j]);
  return sum;
}

RatingTerms::RatingTerms(Problem& problem, const Methods& methods) : problem_(problem) {
  if (problem.symbols.ratings.empty()) return;
  std::vector<NodeId> goals;
  if (problem.objective) goals.push_back(problem.objective->node);
  for (const Constraint& c : problem.constraints)
    goals.insert(goals.end(), {c.relation.lesser.node, c.relation.greater.node});
  goals = problem.symbols.graph.closure(goals);
  for (const Symbols::Rating& term : problem.symbols.ratings) {
    // Sampling every design is slow and noisy, so the usual method searches and is corrected.
    const auto& by_role = methods.of(term.state).by_role;
    const bool stands_in =
        by_role[PRUMO_METHOD_OWN]->samples() && by_role[PRUMO_METHOD_DEFAULT] != nullptr;
    const Source& source = sources_.emplace_back(Source{
        term,
        std::ranges::binary_search(goals, term.beta) || std::ranges::binary_search(goals, term.pf),
        by_role[stands_in ? PRUMO_METHOD_DEFAULT : PRUMO_METHOD_OWN]});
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
                    : searched_beta(source, problem_.point(x)) + source.correction(x);
      pf[i] = normal_cdf(-beta[i]);
    }
    columns[source.term.beta] = beta;
    columns[source.term.pf] = pf;
  }
}

// A catalogue's rows have no order to take a slope along.
void RatingTerms::measure_slopes(Source& source, Method& better, const DesignPoint& point) const {
  constexpr double least_significant = 0.05;  // in beta: three standard errors of a difference
  const Source thorough{source.term, true, &better, false};
  source.centre = point.x;
  source.slopes.assign(point.x.size(), 0);
  for (const size_t j : problem_.free) {
    const DesignVariable& variable = problem_.symbols.design[j];
    if (!variable.rows.empty()) continue;
    const auto error_at = [&](double value) {
      std::vector<double> x = point.x;
      x[j] = value;
      const DesignPoint moved = problem_.point(std::move(x));
      return searched_beta(thorough, moved) - searched_beta(source, moved);
    };
    const auto [low, high] = wide_stencil(variable, point.x[j]);
    const double change = error_at(high) - error_at(low);
    if (std::abs(change) > least_significant) source.slopes[j] = change / (high - low);
  }
}

bool RatingTerms::is_near_centre(const Source& source, const std::vector<double>& x) const {
  return source.slopes.empty() || std::ranges::all_of(problem_.free, [&](size_t j) {
           const DesignVariable& variable = problem_.symbols.design[j];
           const auto [low, high] = wide_stencil(variable, source.centre[j]);
           return !variable.rows.empty() || (x[j] >= low && x[j] <= high);
         });
}

bool RatingTerms::learn(const RatedDesign& design) {
  bool any = false;
  for (Source& source : sources_) {
    if (!source.is_searched) continue;
    const StateRating& rating = design.ratings[source.term.state];
    const StateRating::Member& member = rating.governing();
    const double believed = believed_beta(member);
    double found = searched_beta(source, design.point);
    const double error = found + source.correction(design.point.x) - believed;
    const bool is_within_bound = member.believed().rank() == infinity && error > 0;
    const bool is_right =
        std::abs(error) <= slack_of(member.believed()) && is_near_centre(source, design.point.x);
    if (std::isnan(believed) || is_within_bound || is_right) continue;
    any = true;
    Method* better = member.verdict.believes_second ? rating.verifier() : member.method;
    if (source.is_quick && !source.method->samples() &&
        !(std::abs(found - member.first.beta) <= slack_of(member.first))) {
      source.is_quick = false;
      found = searched_beta(source, design.point);
    }
    if (better != source.method && !(std::abs(found) < farthest_beta)) {
      // There is no figure to correct, so the method that has one rates every design.
      source = {source.term, true, better, better->samples()};
      problem_.is_noisy = problem_.is_noisy || better->samples();
      found = searched_beta(source, design.point);
    } else if (!source.slopes.empty() || std::abs(believed - found) > most_offset) {
      measure_slopes(source, rating.verifier() != nullptr ? *rating.verifier() : *better,
                     design.point);
    }
    source.offset = std::isnan(found) ? 0 : believed - found;
  }
  return any;
}

// A constraint on a beta holds as a target does: to the tolerance of its rating.
Assessment RatingTerms::assess(const RatedDesign& design) {
  const auto at = [&](double slacks, bool reporting) {
    final_betas_.clear();
    for (const Source& source : sources_) {
      const StateRating::Member& member = design.ratings[source.term.state].governing();
      final_betas_.push_back(believed_beta(member) + slacks * slack_of(member.believed()));
    }
    return Assessment(problem_, design.point.x, reporting);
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
