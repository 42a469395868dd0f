#include "host/core/run/design.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/problem/gradients.hpp"
#include "host/core/run/tolerance.hpp"

namespace prumo::host {
namespace {

/// Corrections converge like the secant method, in two or three. This leaves room for a change of
/// method on the way.
constexpr size_t most_rounds = 10;
/// A safe design is kept, with its exact first-order figures, unless a correction by sampling saves
/// more than this share of the objective.
constexpr double least_saving = 0.009;
/// An error of beta is corrected if it seems worth this share of the objective. That is less than
/// the least saving, since the error is itself sampled.
constexpr double worth_a_correction = 0.007;
/// Where beta has no sensitivities it is differenced, as a function that is good to four digits.
constexpr double rating_resolution = 1e-4;
/// A target binds if beta is this near it.
constexpr double binding_beta = 0.02;
/// On a grid a correction may leave the design where it was, and the next one move it.
constexpr int most_visits = 3;

/// Past this many continuous variables a population no longer covers the space.
constexpr size_t many_variables = 40;

const Plugin& first_optimizer(const Problem& problem) {
  const Value& table = problem.study.root["optimize"];
  const auto is_continuous = [&](size_t j) { return problem.symbols.design[j].values.empty(); };
  const Plugin* for_many =
      problem.registry.with_trait(PRUMO_KIND_OPTIMIZER, PRUMO_TRAIT_MANY_VARIABLES);
  const Plugin& named = chosen_plugin(table, "use", PRUMO_KIND_OPTIMIZER, problem.registry);
  // A study that sets the usual optimizer's options means that one.
  const bool is_open = !table["use"] && !table[named.name()];
  if (!is_open || !std::ranges::all_of(problem.free, is_continuous)) return named;
  if (for_many != nullptr && problem.free.size() > many_variables) return *for_many;
  // Nor can a costly model afford a population.
  const Plugin* other = problem.registry.with_trait(PRUMO_KIND_OPTIMIZER, PRUMO_TRAIT_FALLBACK);
  const bool is_costly =
      problem.structure.model && problem.structure.model->plugin().has(PRUMO_TRAIT_COSTLY);
  return is_costly && other != nullptr ? *other : named;
}

struct Stopwatch {
  ~Stopwatch() { total += seconds_now() - begun; }
  double& total;
  double begun = seconds_now();
};

}  // namespace

Target RatedDesign::targets() const {
  Target worst = Target::met;
  for (const StateRating& rating : ratings) worst = std::max(worst, rating.target());
  return worst;
}

Designer::Designer(Problem& problem, const Methods& methods)
    : problem_(problem), methods_(methods), disputed_(problem.rated_count) {
  if (problem.free.empty()) return;
  guess_scales(problem);
  search = std::make_unique<Search>(problem, methods, first_optimizer(problem));
}

RatedDesign Designer::rate(Solution solution) {
  const Stopwatch watch{rating_seconds};
  RatedDesign rated{.point = problem_.point(solution.x, true)};
  rated.solution = std::move(solution);
  for (size_t i = 0; i < problem_.rated_count; ++i)
    rated.ratings.emplace_back(problem_, methods_, i, rated.point);
  return rated;
}

void Designer::verify(RatedDesign& rated) {
  const Stopwatch watch{rating_seconds};
  const Stopwatch part{verification_seconds};
  for (StateRating& rating : rated.ratings)
    rating.verify(problem_, rated.point, disputed_[rating.index]);
}

double Designer::objective_at(const std::vector<double>& x) {
  const auto worker = problem_.workers.take();
  worker->begin(x);
  worker->run_designs(problem_.plan({problem_.objective->node}), 1);
  return worker->columns[problem_.objective->node][0] * (problem_.maximize ? -1 : 1);
}

// What the first method already finds short needs no second opinion to be corrected.
bool Designer::learns_from_shortfalls(Search& by, const RatedDesign& rated) {
  std::vector<prumo_finding> findings;
  for (const StateRating& rating : rated.ratings) {
    if (rating.target() == Target::missed && rating.governing().first.converged &&
        disputed_[rating.index].empty())
      rating.add_findings(findings);
  }
  return rated.solution.feasible && by.learn(findings);
}

double Designer::saving(const RatedDesign& kept, const RatedDesign& other) {
  const double objective = objective_at(kept.solution.x);
  const double gain = objective - objective_at(other.solution.x);
  return gain == 0 ? 0 : gain / std::abs(objective);
}

RatedDesign Designer::search_and_correct(Search& by) {
  std::optional<RatedDesign> best;
  std::vector<std::vector<double>> visited;
  for (size_t round = 1;; ++round) {
    const bool is_last = round == most_rounds;
    {
      const Stopwatch watch{search_seconds};
      by.run();
    }
    if (!is_last && by.solution.feasible && tighten_scales(problem_, by.solution.x)) continue;
    RatedDesign rated = rate(by.solution);
    const bool is_repeat = std::ranges::count(visited, by.solution.x) >= (best ? 1 : most_visits);
    visited.push_back(by.solution.x);
    if (!is_last && !is_repeat && learns_from_shortfalls(by, rated)) continue;

    verify(rated);
    std::vector<prumo_finding> findings;
    for (const StateRating& rating : rated.ratings) rating.add_findings(findings);
    const bool would_go_on = !is_repeat && by.learn(findings);
    if (would_go_on && is_last) {
      rated.solution.converged = false;
      rated.solution.note =
          fmt::format("the ratings did not bear it out in {} rounds", most_rounds);
    }
    if (rated.is_acceptable() &&
        (!best || saving(*best, rated) > (best->solution.converged ? least_saving : -least_saving)))
      best = rated;
    if (would_go_on && !is_last) continue;
    if (!best) return rated;

    // The last search vouches for the best design if it passed, came back, or ended near it.
    const bool has_passed = rated.is_acceptable() && rated.solution.converged;
    if (!has_passed && !is_repeat && !(std::abs(saving(*best, rated)) <= least_saving)) {
      best->solution.converged = false;
      best->solution.note = "a cheaper design may meet the targets, but none was confirmed";
    }
    best->solution.proven =
        best->solution.proven && best->solution.converged && rated.solution.proven;
    return *std::move(best);
  }
}

// One search that finds nothing feasible has shown nothing, so another has a try.
void Designer::seek_a_feasible_design_again() {
  const Registry& registry = problem_.registry;
  const Plugin* other = registry.with_trait(PRUMO_KIND_OPTIMIZER, PRUMO_TRAIT_FALLBACK);
  if (other == &search->optimizer())
    other = registry.with_trait(PRUMO_KIND_OPTIMIZER, PRUMO_TRAIT_DEFAULT);
  if (other == nullptr || other == &search->optimizer()) return;
  auto second = std::make_unique<Search>(problem_, methods_, *other);
  second->solution.x = design.solution.x;
  RatedDesign found = search_and_correct(*second);
  if (!found.solution.feasible && found.targets() != Target::unknown) {
    none_feasible = design.solution.converged && found.solution.converged;
  } else if (problem_.study.root["optimize"]["use"]) {
    problem_.context.warn(fmt::format("{} found no feasible design, but {} finds one; use that",
                                      search->optimizer().name(), other->name()));
  } else {
    second->evaluations += search->evaluations;
    search = std::move(second);
    design = std::move(found);
  }
}

/// As a share of the objective for a unit of beta, by the variable that gives it cheapest.
double Designer::cost_of_beta(const StateRating& rating) {
  const std::vector<double> slopes = rating.sensitivities(problem_, design.point);
  const double objective = objective_at(design.point.x);
  double least = infinity;
  for (const size_t j : problem_.free) {
    if (!problem_.symbols.design[j].values.empty()) continue;
    std::vector<double> x = design.point.x;
    const double step = step_from(problem_.symbols.design[j], x[j], rating_resolution);
    x[j] += step;
    const auto rated_gain = [&] {
      const StateRating::Member& member = rating.governing();
      const DesignPoint moved = problem_.point(x);
      return member.method
                 ->rate(Space(problem_, *rating.state, moved), rating.state->modes[member.mode], {})
                 .beta -
             member.first.beta;
    };
    const double gain = slopes.empty() ? rated_gain() : slopes[j] * step;
    const double cost = (objective_at(x) - objective) / std::abs(objective) / gain;
    if (cost > 0) least = std::min(least, cost);
  }
  return std::isfinite(least) ? least : 0;
}

// Under a heavy tail or a low target, a beta that is right to 0.03 may leave the cost 2 % off.
bool Designer::disputes_slight_errors() {
  bool any = false;
  for (const StateRating& rating : design.ratings) {
    const StateRating::Member& member = rating.governing();
    if (!member.second || !member.second->converged || member.verdict.believes_second ||
        rating.methods->is_named || member.method->samples() ||
        !(std::abs(member.first.beta - rating.state->target) < binding_beta))
      continue;
    const double error = std::abs(member.second->beta - member.first.beta);
    if (!(error > 2 * member.second->beta_error() &&
          error * cost_of_beta(rating) > worth_a_correction))
      continue;
    disputed_[rating.index].insert(member.mode);
    any = true;
  }
  return any;
}

void Designer::run() {
  if (!search) {
    design = rate({problem_.first_design(), true, true});
    return verify(design);
  }
  design = search_and_correct(*search);
  if (design.is_acceptable() && design.solution.converged && disputes_slight_errors()) {
    RatedDesign finer = search_and_correct(*search);
    if (finer.is_acceptable() && finer.solution.converged) design = std::move(finer);
  }
  if (design.solution.feasible) return;
  std::vector<double> lower;
  std::vector<double> upper;
  for (const size_t j : problem_.free) {
    lower.push_back(problem_.symbols.design[j].min);
    upper.push_back(problem_.symbols.design[j].max);
  }
  design.solution.proven = design.solution.proven ||
                           Requirements(problem_).bound(lower.data(), upper.data()) == infinity;
  none_feasible = design.solution.proven;
  if (!none_feasible) seek_a_feasible_design_again();
}

}  // namespace prumo::host
