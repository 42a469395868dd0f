// Design on surrogates (after Dubourg, Sudret and Bourinet, 2011): they are optimized, and the true
// model is run where their doubt could still move the optimum.
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <prumo/strategy.hpp>

#include "proposals.hpp"
#include "reliable.hpp"

namespace prumo::surrogate {
namespace {

constexpr size_t shortlist = 128;
/// In beta. A design this far short of a radius misses it, and one this far over does not feel it.
constexpr double short_tolerance = 0.004;
constexpr double binds_below = 0.02;
/// A first-order beta this far over its radius is not brought down by curvature or other regions.
constexpr double clear_excess = 1.5;
/// Of the surrogate's sampling: about 0.001 in beta.
constexpr double counting_cov = 0.004;
constexpr size_t most_corrections = 8;
/// A cheaper design is looked for with the surrogates this many standard deviations in its favour,
/// and is worth a run if it would save this share of the objective.
constexpr double optimism = 2;
constexpr double worthwhile_saving = 0.002;
/// In beta, how far the true rating may lie from the target: as the other strategies have it.
constexpr double allowed_shortfall = 0.005;
constexpr double allowed_excess = 0.02;
constexpr double allowed_noise = 0.05;

}  // namespace

class Surrogate {
 public:
  static Info info() {
    return {.name = "surrogate",
            .summary = "Designs on kriging surrogates, refined where they decide the optimum",
            .limits =
                "g must be continuous in the random and the design variables\n"
                "a system is learnt whole, so its parts should be of like size\n"
                "knows no time, and proves nothing",
            .example = "max_evaluations = 20",
            .traits = PRUMO_TRAIT_COSTLY,
            .options = {
                Option::integer("max_evaluations",
                                "the most runs of the true model, before its final check")
                    .fallback("300")
                    .range(10, 2000),
                Option::number("tolerance", "",
                               "stop when each surrogate's doubt is this share of the target's Pf")
                    .fallback("0.02")
                    .range(1e-3, 1)}};
  }

  explicit Surrogate(const Node& options)
      : most_runs_(static_cast<size_t>(options["max_evaluations"].integer())),
        tolerance_(options["tolerance"].number()) {}

  Solution solve(const Service& service, const Vector& start, bool refining) {
    // The host may have rescaled the constraints since the last call, so they are learnt afresh.
    Goals goals(service);
    if (!emulator_) begin(service);
    const size_t learnt = goals.run(designs_);
    runs_ += learnt - std::exchange(goal_runs_, learnt);
    Vector x = refining ? start : service.design();
    if (!emulator_->is_fitted() || !goals.is_fitted())
      return {.x = x, .note = "the model gave no answer at any of the first points"};
    bool is_global = false;  // whether x comes from a search of the whole space
    for (size_t corrections = 0; runs_ < most_runs_;) {
      const Optimum best = minimize_reliably(service, goals, targets_, x, is_global || refining, 0);
      x = best.x;
      is_global = false;
      refining = false;
      if (refine(service, goals, x)) continue;
      const bool is_feasible = goals.hold(x) && std::ranges::all_of(targets_, [](const Target& t) {
                                 return t.excess >= -short_tolerance;
                               });
      if (is_feasible && corrections < most_corrections && correct_radii(service.open(x))) {
        ++corrections;
        is_global = true;
        continue;
      }
      if (look_for_better(service, goals, x, is_feasible)) {
        corrections = 0;
        continue;
      }
      is_feasible_ = is_feasible;
      // That the surrogates allow no design does not show that the model allows none.
      if (!is_feasible)
        return {.x = x,
                .note = fmt::format("its surrogates allow no design, after {} runs", runs_)};
      if (best.outcome == PRUMO_NOT_CONVERGED) return {.x = x, .feasible = true, .note = best.note};
      return {.x = x,
              .outcome = PRUMO_CONVERGED,
              .feasible = true,
              .note = fmt::format("on surrogates of {} runs of the true model", runs_)};
    }
    is_feasible_ = false;
    return {
        .x = x,
        .feasible = true,
        .note = fmt::format(
            "the surrogates have not settled in {} runs; raise optimize.surrogate.max_evaluations",
            runs_)};
  }

  /// The true rating's design point becomes a run. What that does not explain moves the goal.
  bool learn(const Service& service, const Design& design, const std::vector<Finding>& findings) {
    bool again = false;
    for (const Finding& finding : findings) {
      const auto target = std::ranges::find_if(targets_, [&](const Target& t) {
        return t.margin.state == finding.limit_state && t.margin.member == finding.member;
      });
      if (!is_feasible_ || target == targets_.end()) continue;
      const double excess = finding.beta - service.limit_state(finding.limit_state).target_beta;
      const double noise = std::min(2 * finding.error, allowed_noise);
      const bool is_wasteful =
          target->excess < binds_below && excess > std::max(noise, allowed_excess);
      if (!is_wasteful && excess >= -std::max(noise, allowed_shortfall)) continue;
      if (finding.point != nullptr) {
        Vector u(finding.point, finding.point + target->dimension);
        run(service, {emulator_->run_at(finding.limit_state, design.x(), u)});
        reliability::set_length(u, std::abs(target->radius));
        if (!is_wasteful) target->scenarios = {u};
        target->ways.clear();
        target->update(design, 0);
      }
      target->is_sampled = target->is_sampled || finding.error > 0;
      const double first_order = target->radius + target->excess;
      const double sampled = target->is_sampled ? sampled_beta(*target, design) : first_order;
      const double bias = sampled - finding.beta;
      if (std::abs(bias) < clear_excess) {
        target->goal = finding.beta - excess + bias;
        target->radius = first_order - excess;
      }
      again = true;
    }
    return again;
  }

 private:
  void begin(const Service& service) {
    emulator_.emplace(service);
    for (const Emulator::Margin& margin : emulator_->margins)
      targets_.emplace_back(service, *emulator_, margin);
    const std::vector<Run> first = emulator_->first_runs(service);
    for (const Run& one : first) designs_.push_back(one.x);
    run(service, first);
  }

  void run(const Service& service, const std::vector<Run>& runs) {
    emulator_->run(service, runs);
    runs_ += runs.size();
  }

  /// The run that would tell most of this target at this design; nothing if it is known well
  /// enough.
  std::optional<Run> proposal(Target& target, const Design& design) const {
    kriging::Survey survey = target.population.survey(target.scorer(design, true));
    const double allowed = normal_cdf(-target.goal);
    const auto [candidates, shares] = target.population.doubtful(shortlist);
    const Points places = emulator_->locate(design, target.margin.state, candidates.size(),
                                            reliability::by_columns(candidates).data());
    const std::vector<kriging::Doubts> doubts{{target.margin.process.covariance(places), shares}};
    survey.discount(kriging::coherence(doubts), target.dimension);
    if (survey.pf + 2 * survey.above <= allowed / 2 ||
        survey.doubt() <= tolerance_ * std::max(survey.pf, allowed))
      return {};
    const size_t best = kriging::most_telling(doubts, std::vector(candidates.size(), true), 1)[0];
    return emulator_->run_at(target.margin.state, design.x(), candidates[best]);
  }

  /// Runs the model where a surrogate that matters at this design is in doubt. False if none is.
  bool refine(const Service& service, Goals& goals, const Vector& x) {
    const Design design = service.open(x);
    std::vector<Run> runs;
    for (Target& target : targets_) {
      if (auto next = proposal(target, design)) runs.push_back(*std::move(next));
    }
    const bool are_goals_known = goals.are_known(x);
    if (!runs.empty()) run(service, runs);
    if (!are_goals_known) {
      designs_.push_back(x);
      runs_ += goals.run({x});
      ++goal_runs_;
    }
    return !runs.empty() || !are_goals_known;
  }

  static double sampled_beta(Target& target, const Design& design) {
    target.population.survey(target.scorer(design, true));
    const double pf =
        target.population.count_failures(target.scorer(design, false), counting_cov).pf;
    return -normal_quantile(std::min(pf, 1.0));
  }

  /// Moves each radius by what first order misses of the sampled beta. False if none has to move.
  bool correct_radii(const Design& design) {
    bool has_moved = false;
    for (Target& target : targets_) {
      if (!target.is_sampled || target.excess > clear_excess) continue;
      const double shortfall = target.goal - sampled_beta(target, design);
      const bool is_off = shortfall > short_tolerance / 2 ||
                          (target.excess < binds_below && shortfall < -short_tolerance);
      if (!is_off || !std::isfinite(shortfall)) continue;
      target.radius += target.excess + shortfall;
      has_moved = true;
    }
    return has_moved;
  }

  /// Runs only near the optimum would leave the surrogates' slopes untested, and all other basins.
  bool look_for_better(const Service& service, Goals& goals, const Vector& x, bool is_feasible) {
    std::vector<Target> hopeful = targets_;
    const Vector rival = minimize_reliably(service, goals, hopeful, x, false, optimism).x;
    const double objective = goals.objective(x, 0);
    const double saving = objective - goals.objective(rival, optimism);
    const bool may_hold =
        std::ranges::all_of(hopeful, [](const Target& t) { return t.excess >= -binds_below; });
    if (!may_hold || (is_feasible && !(saving > worthwhile_saving * std::abs(objective))))
      return false;
    return refine(service, goals, rival);
  }

  size_t most_runs_;
  double tolerance_;
  std::optional<Emulator> emulator_;
  std::vector<Target> targets_;
  Points designs_;  ///< at which the goals are learnt
  size_t runs_ = 0;
  size_t goal_runs_ = 0;
  bool is_feasible_ = false;
};

}  // namespace prumo::surrogate

PRUMO_STRATEGY(prumo::surrogate::Surrogate)
