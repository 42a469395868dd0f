#include "estimate.hpp"

#include <fmt/format.h>

namespace prumo::reliability {
namespace {

/// A subset run gives up below this share of the rough Pf, or at this multiple of its usual cost.
constexpr double negligible_share = 2e-5;
constexpr uint64_t greatest_overrun = 3;
/// Runs are numbered from here, apart from the pilot runs.
constexpr uint64_t first_run = uint64_t{1} << 32;
/// As a multiple of Pf. A sample of this weight tells about as much as an evaluation does in subset
/// simulation; the weights around a design point stay under 50.
constexpr double relative_weight_limit = 200;
constexpr size_t least_mixture_samples = 2048;
constexpr size_t level_samples = 500;
constexpr size_t least_runs = 3;
/// The scatter of fewer runs is no guide to their error, which is then taken as one run's value.
constexpr double runs_for_variance = 20;
/// The error of importance sampling is a guess while one sample makes this share of it.
constexpr double greatest_dominance = 0.1;
/// A share of Pf that moves beta by less than 0.01.
constexpr double immaterial_share = 0.03;
constexpr size_t most_kept_samples = 4096;

double variance_of(const Mean& mean) {
  return mean.sum > 0 ? std::pow(mean.cov() * mean.value(), 2) : 0;
}

}  // namespace

void WeightedSamples::add(const WeightedSamples& other) {
  light.add(other.light);
  heavy.add(other.heavy);
  invalid_weight += other.invalid_weight;
  invalid += other.invalid;
  if (kept.points.size() < most_kept_samples) kept.add(other.kept);
}

void draw_weighted(Task& task, const Mixture& mixture, Stream stream, uint64_t count,
                   double weight_limit, WeightedSamples& total) {
  const auto weigh = [&](Block& block, uint64_t first, WeightedSamples& result) {
    mixture.draw(stream, first, block);
    const double* g = block.evaluate(task.state);
    Vector u(task.dimension());
    for (size_t i = 0; i < block.size(); ++i) {
      double weight = 0;
      if (!(g[i] > 0)) block.read(i, u), weight = mixture.weight(u);
      if (std::isnan(g[i])) ++result.invalid, result.invalid_weight += weight;
      const bool is_heavy = weight > weight_limit;
      result.light.add(is_heavy ? 0 : weight);
      result.heavy.add(is_heavy ? weight : 0);
      if (!is_heavy) continue;
      result.kept.points.push_back(u);
      result.kept.weights.push_back(weight);
    }
  };
  task.sampler.run(task.dimension(), static_cast<uint64_t>(total.light.count), count, total, weigh);
  task.spent += count;
}

SplitEstimate::SplitEstimate(Task& task, const Mixture& mixture, const SystemSubsets* subsets,
                             double rough_pf)
    : task_(task),
      mixture_(mixture),
      subsets_(subsets),
      weight_limit_(subsets != nullptr ? relative_weight_limit * rough_pf : infinity),
      stream_(task.fresh_stream()) {}

bool SplitEstimate::sample_mixture() {
  const auto done = static_cast<uint64_t>(samples_.light.count);
  const uint64_t least = task_.sized(least_mixture_samples);
  const uint64_t count =
      done == 0 ? least : std::min(task_.left(), least * std::max<uint64_t>(1, done / (4 * least)));
  if (count > 0) draw_weighted(task_, mixture_, stream_, count, weight_limit_, samples_);
  return count > 0;
}

bool SplitEstimate::sample_subsets() {
  const SubsetSettings settings{
      .level_samples = task_.sized(level_samples),
      .least_probability = negligible_share * weight_limit_ / relative_weight_limit,
      .keep_failures = true};
  const auto done = static_cast<uint64_t>(runs_.count);
  const double levels = 2 - std::log10(weight_limit_ / relative_weight_limit);
  const auto cost = static_cast<uint64_t>(levels) * settings.level_samples;
  const size_t count = std::min(std::max<uint64_t>(least_runs, done / 4), task_.left() / cost);
  std::vector<SubsetRun> wave(count);
  task_.sampler.host().parallel_for(count, [&](size_t i, size_t) {
    // The stream's number keeps these runs apart from those of an earlier mixture.
    SubsetRun& run = wave[i] = subsets_->run(settings, first_run + (task_.streams << 20) + done + i,
                                             greatest_overrun * cost);
    run.pf = 0;
    for (size_t k = 0; k < run.failures.size(); ++k) {
      if (mixture_.weight(run.failures[k]) > weight_limit_) run.pf += run.masses[k];
    }
    run.failures = {};
  });
  for (const SubsetRun& run : wave) {
    runs_.add(run.pf);
    task_.spent += run.evaluations;
    spent_on_runs_ += run.evaluations;
  }
  return count > 0;
}

double SplitEstimate::light_variance() const {
  // Skewed weights understate their own variance, so one more large one is allowed for: twice the
  // greatest so far or, while the mixture covers little, the greatest possible.
  const bool covers_little = subsets_ != nullptr && runs_.value() > samples_.light.value();
  const double unseen = covers_little ? weight_limit_ : 2 * samples_.light.largest;
  return variance_of(samples_.light) + std::pow(unseen / samples_.light.count, 2);
}

double SplitEstimate::rest() const {
  return runs_.count > 0 ? runs_.value() : samples_.heavy.value();
}

double SplitEstimate::rest_variance() const {
  if (runs_.count == 0) return variance_of(samples_.heavy);
  if (runs_.count >= runs_for_variance) return variance_of(runs_);
  // A few runs are more often too low than too high, which the heavy samples can show.
  const double size = std::clamp(samples_.heavy.value(), rest(), rest() + samples_.light.value());
  return std::fmax(variance_of(runs_), size * size / runs_.count);
}

bool SplitEstimate::has_missed_region() const {
  // By Markov's inequality an unbiased estimate is this many times too high in 5 % of cases at
  // most.
  constexpr double markov_factor = 20;
  constexpr double deviations = 3;
  const double found = rest() + deviations * std::sqrt(rest_variance()) +
                       immaterial_share * (samples_.light.value() + rest());
  const Mean& heavy = samples_.heavy;
  return heavy.value() > markov_factor * found ||
         heavy.value() - deviations * std::sqrt(variance_of(heavy)) > found;
}

Rating SplitEstimate::rating() const {
  const double pf = samples_.light.value() + rest();
  if (!(pf > 0)) return {};
  const double variance = light_variance() + rest_variance();
  // Welch and Satterthwaite: the runs' few degrees of freedom count by their part of the variance.
  const double runs_part = runs_.count > 0 ? rest_variance() / variance : 0;
  const double freedom = std::max(runs_.count, runs_for_variance) / (runs_part * runs_part);
  Rating rating =
      rate_estimate(pf, std::sqrt(variance) / pf, std::fmin(freedom, samples_.light.count));
  const bool is_erratic = subsets_ == nullptr && samples_.light.dominance() > greatest_dominance;
  rating.converged = half_width_of(rating) <= trusted_width && !is_erratic && !has_missed_region();
  return rating;
}

Rating SplitEstimate::run() {
  sample_mixture();
  // A tight budget pays for runs only once the heavy samples show a need.
  if (subsets_ != nullptr && !task_.is_tight()) sample_subsets();
  Rating result = rating();
  while (!has_missed_region() &&
         !(result.converged && task_.is_precise(result.beta, half_width_of(result)))) {
    // An evaluation lowers a part's variance by that variance over the evaluations so far.
    const double gain_of_runs =
        rest_variance() /
        (runs_.count > 0 ? static_cast<double>(spent_on_runs_) : samples_.light.count);
    const bool prefers_runs =
        subsets_ != nullptr && gain_of_runs >= light_variance() / samples_.light.count;
    if (!(prefers_runs && sample_subsets()) && !sample_mixture()) break;
    task_.show_progress();
    result = rating();
  }
  task_.invalid += samples_.invalid;
  if (samples_.invalid_weight > 0)
    result.figures.push_back({"pf_invalid", samples_.invalid_weight / samples_.light.count});
  if (result.pf > 0) result.figures.push_back({"subset_share", rest() / result.pf});
  return result;
}

}  // namespace prumo::reliability
