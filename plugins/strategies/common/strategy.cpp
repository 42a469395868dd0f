#include "strategy.hpp"

#include <algorithm>

namespace prumo::strategies {
namespace {

/// A lone member that settles at all does so in about five cycles. Many members take longer, and a
/// nested analysis of each costs far more.
constexpr size_t patience_with_one_member = 10;
constexpr size_t patience_with_many = 30;
constexpr size_t most_cycles = 35;
/// Basins are compared again if the margins have since moved the objective by this share.
constexpr double basin_shift = 0.005;
/// Thorough ratings make that a thousand times as dear, so then it takes a gross shift.
constexpr double basin_shift_once_thorough = 0.1;
constexpr size_t most_global_searches = 3;
/// The first scenarios may come from a wild design, so one infeasible cycle shows nothing.
constexpr size_t most_infeasible_cycles = 3;
/// Up to this effort, which is a small truss's, a thorough rating at every design takes seconds.
constexpr double cheap_effort = 300;
/// Unless it takes more evaluations than this, as with dozens of pieces.
constexpr uint64_t cheap_rating = 50'000;
/// And up to this many random variables a search of the whole space by such ratings does.
constexpr size_t few_random_variables = 20;
/// If first-order margins need more corrections, their error does not vary smoothly.
constexpr size_t most_first_order_corrections = 4;

/// In beta, how far a rating may lie from the target: under it, by the tolerance of the searches.
constexpr double short_tolerance = 0.005;
/// Above it, by what costs a few parts in a thousand.
constexpr double spare_tolerance = 0.015;
/// Under it by sampling noise, at most what the host's verdict allows.
constexpr double noise_tolerance = 0.05;
/// A margin under this binds.
constexpr double binds_below = 0.02;
/// Margins that are off by more than this are wrong, not merely rough.
constexpr double gross_error = 0.1;
/// On a grid, the next cheaper design is seldom further down than this.
constexpr double grid_step_in_beta = 1;

bool has(const LimitStateInfo& info, uint32_t role) {
  return role < info.method_count && info.methods[role] != nullptr;
}

bool samples(const LimitStateInfo& info, uint32_t role) {
  return (info.methods[role]->traits & PRUMO_TRAIT_SAMPLING) != 0;
}

bool is_cheap_and_alone(const LimitStateInfo& info) {
  return info.member_count == 1 && info.steps == 0 && info.effort <= cheap_effort;
}

}  // namespace

std::unique_ptr<Margins> Strategy::first_margins(const LimitStateInfo& info, size_t state) const {
  const bool inverts = info.methods[PRUMO_METHOD_OWN]->inverts != 0;
  // No single point stands for a system or for a process.
  if (approach_ == Approach::sora && info.system == PRUMO_SINGLE && info.steps == 0) {
    if (inverts && !samples(info, PRUMO_METHOD_OWN))
      return make_sequential(info, state, PRUMO_METHOD_OWN, PRUMO_METHOD_OWN);
    if (has(info, PRUMO_METHOD_DEFAULT) && info.methods[PRUMO_METHOD_DEFAULT]->inverts != 0) {
      // Where it can, learn() takes the design from first order to the study's own method.
      const uint32_t role = is_cheap_and_alone(info) ? PRUMO_METHOD_DEFAULT : PRUMO_METHOD_OWN;
      return make_sequential(info, state, role, PRUMO_METHOD_DEFAULT);
    }
  }
  const bool is_inverse = approach_ == Approach::pma ? inverts || info.steps == 0
                                                     : approach_ == Approach::sora && inverts;
  return make_nested(info, state, PRUMO_METHOD_OWN, is_inverse ? Measure::quantile : Measure::beta);
}

void Strategy::note_use(const Margins& margins) {
  if (used_.find(margins.strategy()) == std::string::npos)
    used_ += (used_.empty() ? "" : ", ") + std::string(margins.strategy());
}

void Strategy::replace(const Service& service, const Design& design, size_t t, uint32_t role,
                       Measure measure) {
  const size_t state = targets_[t]->state;
  targets_[t] = make_nested(service.limit_state(state), state, role, measure);
  targets_[t]->update(design, service.host());
  note_use(*targets_[t]);
}

bool Strategy::update(const Service& service, const Design& design) {
  for (size_t t = 0; t < targets_.size(); ++t)
    records_[t].settled = targets_[t]->update(design, service.host());
  return std::ranges::all_of(records_, &Record::settled);
}

void Strategy::give_way(const Service& service, const Design& design, size_t cycles) {
  for (size_t t = 0; t < targets_.size(); ++t) {
    const Margins& margins = *targets_[t];
    const size_t patience =
        margins.member_count == 1 ? patience_with_one_member : patience_with_many;
    if (margins.is_nested() || records_[t].settled || cycles < patience) continue;
    std::vector<Aim> aims = margins.aims;
    replace(service, design, t, margins.role, Measure::quantile);
    targets_[t]->aims = std::move(aims);
  }
}

bool Strategy::has_moved_the_basins(double objective) const {
  double least_shift = basin_shift;
  for (size_t t = 0; t < targets_.size(); ++t) {
    if (!records_[t].measure) continue;
    const bool is_dear = targets_[t]->samples || targets_[t]->dimension > few_random_variables;
    if (is_dear) return std::isnan(objective);
    least_shift = basin_shift_once_thorough;
  }
  return !(std::abs(objective - global_objective_) <= least_shift * std::abs(objective));
}

Solution Strategy::solve(const Service& service, std::vector<double> x, bool refining) {
  if (targets_.empty()) {
    for (size_t state = 0; state < service.limit_state_count(); ++state) {
      if (std::isnan(service.limit_state(state).target_beta)) continue;
      note_use(*targets_.emplace_back(first_margins(service.limit_state(state), state)));
    }
    records_.resize(targets_.size());
    update(service, service.open(service.design()));
  }
  Solution solution;
  size_t global_searches = 0;
  size_t infeasible_cycles = 0;
  for (size_t cycle = 1;; ++cycle) {
    MarginConstraints constraints(service, targets_);
    const Optimum optimum = service.minimize(constraints.added(), x, refining);
    const double objective = constraints.objective_if_feasible(optimum.x);
    const bool proven =
        optimum.outcome == PRUMO_PROVEN &&
        std::ranges::all_of(targets_, [](const auto& t) { return t->admits_all(); });
    solution = {
        optimum.x,
        proven ? uint32_t{PRUMO_PROVEN} : std::min<uint32_t>(optimum.outcome, PRUMO_CONVERGED),
        !std::isnan(objective)};
    const Design design = service.open(optimum.x);
    const bool settled = update(service, design) || (refining && optimum.x == x);
    x = optimum.x;
    if (!refining) {
      global_objective_ = objective;
      ++global_searches;
    }
    infeasible_cycles = solution.feasible ? 0 : infeasible_cycles + 1;
    const bool looks_again = refining && !proven && global_searches < most_global_searches &&
                             has_moved_the_basins(objective);
    if ((settled && !looks_again) || infeasible_cycles == most_infeasible_cycles) break;
    if (cycle == most_cycles) {
      solution.outcome = PRUMO_NOT_CONVERGED;
      solution.note =
          "the targets had not settled after " + std::to_string(most_cycles) + " cycles";
      break;
    }
    if (!settled) give_way(service, design, cycle);
    refining = !settled && infeasible_cycles == 0;
  }
  solution.used = used_;
  was_feasible_ = solution.feasible;
  return solution;
}

bool Strategy::is_contradicted(size_t t, const Finding& finding, double margin) const {
  const Margins& margins = *targets_[t];
  const double excess = finding.beta - margins.target;
  const bool overruled = finding.method == PRUMO_METHOD_VERIFIER;
  // The first corrections aim within the noise; later ones would only chase it.
  const double noise = finding.error * (overruled && records_[t].corrections < 2 ? 1 : 2);
  if (excess < -std::clamp(noise, short_tolerance, noise_tolerance)) {
    // Where the margins know that the design fails, only a gross error is worth another search.
    return !(margin < -binds_below) || margins.member_count > 1 ||
           (!records_[t].measure && std::abs(excess - margin) > gross_error);
  }
  const double spare = std::max(noise, spare_tolerance);
  if (excess <= spare || excess - std::max(margin, 0.0) <= spare) return false;
  return !(margin > binds_below) || (overruled && margin < grid_step_in_beta &&
                                     excess - margin > gross_error && !records_[t].measure);
}

// A lone member goes over to ratings that see what its margins missed. Many members, or a costly
// one, keep their margins and move their aims.
void Strategy::mend(const Service& service, const Design& design, size_t t, const Finding& finding,
                    double margin) {
  const LimitStateInfo& info = service.limit_state(finding.limit_state);
  Record& record = records_[t];
  const bool is_sampled = has(info, finding.method) && samples(info, finding.method);
  const bool follows_it = targets_[t]->role == finding.method && targets_[t]->is_nested() &&
                          (is_sampled || record.measure);
  const bool may_change = is_cheap_and_alone(info) && !follows_it;
  const Estimate first_order =
      may_change && has(info, PRUMO_METHOD_DEFAULT) && record.measure != Measure::joint_beta
          ? design.rate(finding.limit_state, 0, {PRUMO_METHOD_DEFAULT})
          : Estimate{};
  const bool may_aim = record.corrections < most_first_order_corrections;
  if (may_change && !(may_aim && first_order.converged && first_order.evaluations > cheap_rating)) {
    const bool has_first_order =
        may_aim && (record.measure == Measure::joint_beta || first_order.converged);
    const Measure measure = !is_sampled       ? Measure::thorough_beta
                            : has_first_order ? Measure::joint_beta
                                              : Measure::beta;
    if (record.measure != measure) {
      replace(service, design, t,
              measure == Measure::joint_beta ? uint32_t{PRUMO_METHOD_DEFAULT} : finding.method,
              measure);
      record.measure = measure;
      if (measure == Measure::thorough_beta) return;
      margin = targets_[t]->reckon(design, finding);
    }
  }
  // Margins that now see the shortfall themselves need no other aim.
  const bool explains =
      margin < 0 && std::abs(finding.beta - info.target_beta - margin) <= spare_tolerance;
  Aim& aim = targets_[t]->aims[finding.member];
  if (std::isfinite(margin) && !(explains && info.member_count > 1))
    aim.correct(aim.beta + margin, finding.beta);
}

bool Strategy::learn(const Service& service, const Design& design,
                     const std::vector<Finding>& findings) {
  bool again = false;
  for (size_t t = 0; t < targets_.size(); ++t) {
    bool mended = false;
    std::vector<double> margins(targets_[t]->size());
    Linearisation unused;
    const bool is_alone = targets_[t]->member_count == 1;
    if (!is_alone) targets_[t]->evaluate(design, margins.data(), unused);
    for (const Finding& finding : findings) {
      if (finding.limit_state != targets_[t]->state) continue;
      const bool is_short = finding.beta < targets_[t]->target - short_tolerance;
      // Among many members, no finding will mend what the margins know to be infeasible.
      if (!is_alone && is_short && !was_feasible_) continue;
      const double margin =
          is_alone || is_short ? targets_[t]->reckon(design, finding) : margins[finding.member];
      if (!is_contradicted(t, finding, margin)) continue;
      // Among many, the margins' own error on the safe side is no reason to relax one.
      if (!is_alone && !is_short && finding.method != PRUMO_METHOD_VERIFIER) continue;
      mend(service, design, t, finding, margin);
      mended = true;
    }
    if (!mended) continue;
    ++records_[t].corrections;
    targets_[t]->update(design, service.host());
    again = true;
  }
  return again;
}

}  // namespace prumo::strategies
