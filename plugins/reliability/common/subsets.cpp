#include "subsets.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>
#include <utility>

#include "statistics.hpp"

namespace prumo::reliability {
namespace {

/// A set's pilot run takes about 2,000 evaluations, and the pilots get a quarter of the budget.
constexpr uint64_t budget_per_set = 8000;
constexpr size_t pilot_level_samples = 250;
/// A set this much less likely than the likeliest is left out.
constexpr double negligible_set = 1e-5;
/// Runs are shared out by this power of the pilots' Pf, which evens out their errors.
constexpr double share_exponent = 0.75;
/// Pilot runs are numbered from here, apart from the others.
constexpr uint64_t first_pilot = uint64_t{1} << 30;

/// Fewer runs give too poor a variance to stop on, or to trust at all.
constexpr uint64_t least_runs_to_stop = 20;
constexpr double least_runs_to_trust = 5;
constexpr uint64_t least_level_samples = 100;
/// A budget is to last for this many levels in all.
constexpr uint64_t least_levels = 100;

struct Runs {
  void add(const SubsetRun& run) {
    pf.add(run.pf);
    levels = std::max(levels, run.levels);
    out_of_budget = out_of_budget || run.out_of_budget;
    evaluations += run.evaluations;
    invalid += run.invalid;
  }

  Mean pf;
  size_t levels = 0;
  bool out_of_budget = false;
  uint64_t evaluations = 0;
  uint64_t invalid = 0;
};

/// That the later levels found nothing proves nothing, since g may have led them away from the
/// failures. Only plain samples give a bound, so the rest of the budget goes to more first levels.
Rating rate_no_failure(const LimitState& state, Runs& runs, uint64_t budget, const Host& host) {
  constexpr uint64_t batch_samples = 250;
  constexpr uint64_t most_batches = 4000;
  const SubsetSettings plain{.level_samples = std::clamp<uint64_t>(budget, 1, batch_samples),
                             .least_probability = 1};
  std::vector<SubsetRun> batches(
      std::clamp<uint64_t>(budget / plain.level_samples, 1, most_batches));
  host.parallel_for(batches.size(), [&](size_t i, size_t) {
    batches[i] = run_subsets({{state}}, plain, 2 * first_pilot + i, budget);
  });
  Tally tally;
  for (const SubsetRun& batch : batches) {
    const double failures = batch.pf * static_cast<double>(batch.evaluations);
    tally.add({batch.evaluations, static_cast<uint64_t>(std::llround(failures)), batch.invalid});
  }
  runs.evaluations += tally.samples;
  runs.invalid += tally.invalid;
  Rating rating = rate_tally(tally);
  if (runs.out_of_budget && tally.failures == 0)
    rating.warnings.front() += "; with more samples the levels may go deeper";
  return rating;
}

Rating rate_runs(const Runs& runs, size_t level_samples, bool is_one_set) {
  const auto first_levels = static_cast<uint64_t>(runs.pf.count) * level_samples;
  // With one level this was plain Monte Carlo, whose error is known exactly.
  if (runs.levels == 1 && is_one_set) {
    const double failures = runs.pf.sum * static_cast<double>(level_samples);
    return rate_tally({first_levels, static_cast<uint64_t>(std::llround(failures))});
  }
  Rating rating = rate_estimate(runs.pf.value(), runs.pf.cov(), runs.pf.count);
  // A run is a product of levels, so skewed like a lognormal: a low mean comes with a low error.
  // This is the part of Johnson's (1978) correction that the logarithmic interval lacks.
  const double reach = std::log(rating.pf_upper / rating.pf);
  if (reach > 0) {
    rating.pf_upper =
        std::min(1.0, rating.pf_upper * std::exp((reach * reach + rating.cov * rating.cov) / 2));
  }
  // One run dominates if it holds a quarter of the sum, and four times its due.
  const double dominant_share = std::max(0.25, 4 / runs.pf.count);
  if (runs.pf.count < least_runs_to_trust) {
    rating.warnings.push_back(fmt::format(
        "the estimate cannot be trusted: the budget allowed only {} of the {} runs that "
        "an error needs; raise samples",
        runs.pf.count, least_runs_to_trust));
  } else if (runs.pf.largest > runs.pf.sum * dominant_share) {
    rating.warnings.emplace_back(
        "the estimate cannot be trusted: one run found a way to fail that the others missed; raise "
        "samples, or try use = \"importance\"");
  }
  rating.converged = rating.warnings.empty();
  return rating;
}

}  // namespace

SystemSubsets::SystemSubsets(const LimitState& state, uint64_t budget, Host host)
    : state_(state),
      host_(host),
      sets_(
          affordable_cut_sets(state, std::max<uint64_t>(1, budget / budget_per_set), evaluations_)),
      shares_(sets_.size(), 1) {}

std::vector<SubsetRun> SystemSubsets::pilot_runs(SubsetSettings settings, uint64_t budget) {
  constexpr size_t sets_per_wave = 8;
  constexpr double likely_failure = 0.1;
  settings.keep_failures = true;
  std::vector<SubsetRun> runs(sets_.size());
  double greatest = 0;
  for (size_t first = 0; first < runs.size(); first += sets_per_wave) {
    host_.parallel_for(std::min(sets_per_wave, runs.size() - first), [&](size_t i, size_t) {
      runs[first + i] =
          run_subsets(sets_[first + i], settings, first_pilot + first + i, budget / runs.size());
    });
    for (const SubsetRun& run : runs) greatest = std::max(greatest, run.pf);
    settings.least_probability = std::max(settings.least_probability, negligible_set * greatest);
  }
  for (size_t k = 0; k < runs.size(); ++k) {
    evaluations_ += runs[k].evaluations;
    const bool counts = runs[k].pf > negligible_set * greatest;
    shares_[k] = counts ? std::pow(runs[k].pf / greatest, share_exponent) : 0;
  }
  // The first level sees a likely failure whatever the units are.
  if (sets_.size() > 1 && (greatest == 0 || greatest > likely_failure)) shares_.clear();
  if (sets_.size() == 1) shares_ = {1};
  const double sum = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  scale(shares_, 1 / sum);
  return runs;
}

SubsetRun SystemSubsets::run(const SubsetSettings& settings, uint64_t number,
                             uint64_t budget) const {
  if (shares_.empty()) return run_subsets({{state_}}, settings, number, budget);
  if (sets_.size() == 1) return run_subsets(sets_.front(), settings, number, budget);
  // Multiples of the golden ratio spread even a few runs over the sets by their shares.
  const double turns = Random({state_.seed(), first_pilot}).uniform() +
                       static_cast<double>(number) * std::numbers::phi;
  double left = turns - std::floor(turns);
  size_t chosen = 0;
  for (size_t k = 0; k < shares_.size() && left >= 0; left -= shares_[k++]) {
    if (shares_[k] > 0) chosen = k;
  }
  SubsetSettings keeping = settings;
  keeping.keep_failures = true;
  SubsetRun run = run_subsets(sets_[chosen], keeping, number, budget);
  share_among_sets(run, chosen);
  if (!settings.keep_failures) run.failures = {};
  return run;
}

void SystemSubsets::share_among_sets(SubsetRun& run, size_t chosen) const {
  const size_t count = run.failures.size();
  if (count == 0) return;
  const Vector u = by_columns(run.failures);
  Vector failed_sets(count, 1);
  Vector g(count);
  Vector spare;
  for (size_t k = 0; k < sets_.size(); ++k) {
    if (k == chosen || shares_[k] == 0) continue;
    evaluate(sets_[k], count, u.data(), g.data(), spare);
    for (size_t i = 0; i < count; ++i) failed_sets[i] += g[i] > 0 ? 0 : 1;
  }
  run.evaluations += count;
  for (size_t i = 0; i < count; ++i) run.masses[i] /= failed_sets[i] * shares_[chosen];
  run.pf = std::accumulate(run.masses.begin(), run.masses.end(), 0.0);
}

Rating rate_by_subsets(const LimitState& state, const RatingRequest& request,
                       SubsetSettings settings, const Budget& budget, const Sampler& sampler) {
  settings.level_samples = std::min<uint64_t>(
      settings.level_samples, std::max(least_level_samples, budget.samples / least_levels));
  SystemSubsets system(state, budget.samples, sampler.host());
  if (system.sets().size() > 1) system.pilot_runs({pilot_level_samples}, budget.samples / 2);
  Runs runs{.evaluations = system.evaluations()};
  const auto left = [&] { return budget.samples - std::min(budget.samples, runs.evaluations); };
  // Until something has failed, half of what is left is kept for plain samples.
  const auto for_runs = [&] { return runs.pf.sum > 0 ? left() : left() / 2; };
  runs.add(system.run(settings, 0, for_runs()));
  const auto is_precise = [&] {
    const bool finds_nothing = budget.target_cov > 0 && runs.levels > 1 && runs.pf.sum == 0;
    return finds_nothing || budget.met(runs.pf.value(), runs.pf.cov());
  };
  for (uint64_t done = 1; done < least_runs_to_stop || !is_precise();) {
    const uint64_t wanted =
        done == 1 ? least_runs_to_stop - 1 : std::clamp<uint64_t>(done / 4, 8, 256);
    const uint64_t rest = for_runs();
    // One level more than any run has had pays for sharing its failures among the sets.
    const uint64_t levels = runs.levels + (system.sets().size() > 1 ? 1 : 0);
    std::vector<SubsetRun> wave(std::min(wanted, rest / (levels * settings.level_samples)));
    if (wave.empty()) break;
    sampler.host().parallel_for(wave.size(), [&](size_t i, size_t) {
      wave[i] = system.run(settings, done + i, rest / wave.size());
    });
    for (const SubsetRun& run : wave) runs.add(run);
    done += wave.size();
    sampler.show_progress(request, runs.evaluations, budget);
  }
  Rating rating = runs.pf.sum > 0
                      ? rate_runs(runs, settings.level_samples, system.follows_one_margin())
                      : rate_no_failure(state, runs, left(), sampler.host());
  rating.evaluations = runs.evaluations;
  rating.invalid = runs.invalid;
  rating.figures = {{"runs", runs.pf.count}, {"levels", static_cast<double>(runs.levels)}};
  warn_of_sampling_faults(rating, budget.target_cov);
  return rating;
}

}  // namespace prumo::reliability
