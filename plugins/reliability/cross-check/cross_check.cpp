// Finds the failure regions by sampling alone, from the origin outwards, and then measures them.
// Nothing is taken from another method: a claim only decides when to stop.
#include <fmt/format.h>

#include "estimate.hpp"
#include "regions.hpp"

namespace prumo::reliability {
namespace {

constexpr uint64_t least_budget = 4000;
constexpr uint64_t greatest_budget = 2'000'000;
/// Drawing and transforming this many variables is as much work as a short formula.
constexpr double variables_per_effort = 4;

constexpr size_t first_plain_samples = 1024;
constexpr size_t kept_plain_failures = 128;
/// Above this Pf plain sampling is as quick as any, and assumes nothing. A small budget needs more.
constexpr double likely_pf = 0.03;
constexpr double likely_pf_on_small_budget = 0.1;

constexpr size_t pilot_level_samples = 400;
constexpr size_t few_sets = 8;  ///< the pilots of more are half as large
/// Where nothing fails and no target asks for more.
constexpr uint64_t bounding_samples = 30'000;
constexpr size_t regions_per_set = 16;
constexpr size_t fitting_samples = 1024;
constexpr size_t samples_per_variable = 4;
constexpr size_t samples_per_component = 32;
constexpr size_t least_fitting_samples = 128;
constexpr int most_fittings = 10;
/// A component that still moves this far may be on its way to a likelier region than any other.
constexpr double settled_move = 0.75;
/// The mixture is good enough when this share of its samples are effective.
constexpr double good_efficiency = 0.05;
constexpr int most_attempts = 3;
/// The first share of the components that are there in case the regions miss something.
constexpr double defensive_share = 0.1;
/// Beyond this beta the squares of the weights are too small for a double.
constexpr double greatest_beta = 25;
/// Of Pf. Less than this hardly moves beta.
constexpr double notable_invalid_share = 0.1;

class CrossCheckAnalysis {
 public:
  explicit CrossCheckAnalysis(Task& task)
      : task_(task), regions_(task), plain_stream_(task.fresh_stream()) {}

  Rating run() {
    sample_plainly(task_.sized(first_plain_samples));
    const bool is_ample = static_cast<double>(task_.budget) >= 2 * Task::full_budget;
    const bool is_likely = plain_.pf() > (is_ample ? likely_pf : likely_pf_on_small_budget);
    Rating rating = is_likely || task_.dimension() == 0 ? rate_likely() : rate_rare();
    rating.evaluations = task_.spent;
    rating.invalid = task_.invalid;
    rating.converged = rating.converged && !regions_.is_incomplete();
    if (!rating.converged) rating.warnings.push_back(why_not_converged(rating));
    for (const prumo_figure& figure : rating.figures) {
      if (std::string_view(figure.name) != "pf_invalid" ||
          figure.value < notable_invalid_share * rating.pf)
        continue;
      rating.warnings.push_back(fmt::format(
          "points with a probability of {:.2e} cannot be evaluated; they count as failures",
          figure.value));
    }
    return rating;
  }

 private:
  std::string why_not_converged(const Rating& rating) const {
    if (regions_.is_incomplete())
      return "Pf may be higher: new ways to fail were still being found at the end; raise work";
    const double width = half_width_of(rating);
    if (width > trusted_width) {
      return fmt::format("after {} evaluations beta is only known to within {:.2f}; raise work",
                         task_.spent, width);
    }
    return "the estimate cannot be trusted: a few samples carry most of its weight; raise work";
  }

  void sample_plainly(uint64_t count) {
    struct Result {
      Tally tally;
      FailedSamples failures;
      void add(const Result& other) { tally.add(other.tally), failures.add(other.failures); }
    } result;
    const bool keeps = plain_failures_.points.size() < kept_plain_failures;
    const auto work = [&](Block& block, uint64_t first, Result& own) {
      for (size_t j = 0; j < task_.dimension(); ++j)
        fill_normal({plain_stream_.seed, plain_stream_.id + j}, first, block.size(),
                    block.column(j));
      const double* g = block.evaluate(task_.state);
      own.tally.count(block.size(), g);
      for (size_t i = 0; keeps && i < block.size(); ++i) {
        if (g[i] > 0) continue;
        block.read(i, own.failures.points.emplace_back(task_.dimension()));
        own.failures.weights.push_back(1);
      }
    };
    task_.sampler.run(task_.dimension(), plain_.samples, count, result, work);
    plain_.add(result.tally);
    plain_failures_.add(result.failures);
    task_.spent += count;
    task_.invalid += result.tally.invalid;
  }

  Rating rate_likely() {
    // Where nearly all fail, the exact beta is of no use to anyone.
    constexpr double hopeless_beta = -2;
    Rating rating = rate_tally(plain_);
    const auto is_hopeless = [&] { return rating.pf_lower > normal_cdf(-hopeless_beta); };
    while (task_.left() > 0 && task_.dimension() > 0 &&
           !task_.is_precise(rating.beta, half_width_of(rating)) &&
           !(is_hopeless() && task_.spent >= std::min(task_.budget / 4, Task::many_evaluations))) {
      sample_plainly(next_round(plain_.samples, plain_.samples + task_.left()));
      rating = rate_tally(plain_);
      task_.show_progress();
    }
    rating.converged = !(half_width_of(rating) > trusted_width) || is_hopeless();
    if (plain_.invalid > 0) {
      rating.figures.push_back({"pf_invalid", static_cast<double>(plain_.invalid) /
                                                  static_cast<double>(plain_.samples)});
    }
    if (!(rating.beta > 0)) return rating;
    regions_.cover(plain_failures_.points, {{task_.state}}, task_.sized(regions_per_set / 2));
    place_components(rating.beta);
    rating.points = representative_points(task_, mixture_, plain_failures_);
    return rating;
  }

  Rating rate_rare() {
    SystemSubsets subsets(task_.state, task_.budget, task_.sampler.host());
    SubsetSettings settings{task_.sized(pilot_level_samples)};
    if (subsets.sets().size() > few_sets) settings.level_samples /= 2;
    if (task_.is_tight()) settings.least_probability = normal_cdf(-remote_beta);
    std::vector<SubsetRun> pilots = subsets.pilot_runs(settings, task_.budget / 3);
    task_.spent += subsets.evaluations();
    double subset_pf = 0;
    for (const SubsetRun& pilot : pilots) subset_pf += pilot.pf;
    for (size_t k = 0; k < pilots.size(); ++k) {
      constexpr double least_share = 1e-4;
      if (!(pilots[k].pf > least_share * subset_pf)) continue;
      const size_t most = std::max<size_t>(2, task_.sized(regions_per_set) / pilots.size());
      regions_.cover(std::move(pilots[k].failures), subsets.sets()[k], most);
    }
    regions_.cover(plain_failures_.points, {{task_.state}}, 2);
    subset_pf = std::min(subset_pf, likely_pf_on_small_budget);
    regions_.explore(subset_pf > 0 ? -normal_quantile(subset_pf) : not_a_number);
    if (regions_.centres().empty() && !look_plainly()) return rate_no_failure();

    for (int attempt = 1;; ++attempt) {
      const double rough_pf = std::max(fit_mixture(), subset_pf);
      // Subset simulation is no help with failures that its pilots came nowhere near.
      constexpr double least_found_share = 0.01;
      const bool splits = subset_pf > least_found_share * rough_pf && attempt < most_attempts;
      SplitEstimate estimate(task_, mixture_, splits ? &subsets : nullptr, rough_pf);
      Rating rating = estimate.run();
      if (!estimate.has_missed_region() || task_.left() < task_.budget / 4) {
        rating.points = representative_points(task_, mixture_, fitted_);
        return rating;
      }
      regions_.cover(estimate.heavy_points(), {{task_.state}}, regions_per_set / 2);
    }
  }

  /// Only plain samples can bound Pf where nothing is known. Returns whether any failed.
  bool look_plainly() {
    const auto usual_samples = static_cast<double>(std::min(task_.budget / 10, bounding_samples));
    // No failure in N samples shows Pf < 3 / N, at 95 % confidence.
    const double for_target = 3 / normal_cdf(-task_.request.target_beta);
    const auto affordable = static_cast<double>(task_.left());
    const double wanted =
        for_target <= affordable ? std::max(for_target, usual_samples) : usual_samples;
    const auto count = static_cast<uint64_t>(std::min(wanted, affordable));
    while (plain_.samples < count && plain_.failures == 0) {
      sample_plainly(next_round(plain_.samples, count));
      task_.show_progress();
    }
    regions_.cover(plain_failures_.points, {{task_.state}}, 2);
    return plain_.failures > 0;
  }

  Rating rate_no_failure() const {
    Rating rating = rate_tally(plain_);
    rating.figures.push_back({"widest_spread", regions_.widest_spread()});
    return rating;
  }

  /// Adds a component for each region that has none yet.
  void place_components(double beta) {
    const std::vector<Vector>& centres = regions_.centres();
    const bool is_first = mixture_.size() == 0;
    // A region's distance says little of its probability if it is narrow, so all start alike.
    for (; placed_ < centres.size(); ++placed_)
      mixture_.add(centres[placed_], 1, 1 / static_cast<double>(centres.size()));
    if (!is_first) return;
    const auto n = static_cast<double>(task_.dimension());
    mixture_.add(Vector(task_.dimension()), std::sqrt(1 + beta * beta / n), defensive_share);
  }

  /// Returns a rough Pf.
  double fit_mixture() {
    double nearest = greatest_beta;
    for (const Vector& centre : regions_.centres()) nearest = std::min(nearest, norm(centre));
    double rough_pf = 0;
    double best = 0;
    for (int round = 0; round < most_fittings; ++round) {
      place_components(nearest);
      const size_t count = std::min<uint64_t>(
          task_.left() / 4,
          std::max({task_.sized(fitting_samples), samples_per_variable * task_.dimension(),
                    samples_per_component * mixture_.size()}));
      if (count < least_fitting_samples) break;
      WeightedSamples samples;
      draw_weighted(task_, mixture_, task_.fresh_stream(), count, 0, samples);
      // The greatest weight may be a freak.
      rough_pf = (samples.heavy.sum - samples.heavy.largest) / samples.heavy.count;
      if (!samples.kept.points.empty()) fitted_ = std::move(samples.kept);
      const double efficiency = fitted_.effective_count() / static_cast<double>(count);
      const bool has_settled = mixture_.refit(fitted_) < settled_move;
      mixture_.tune(fitted_);
      if (has_settled && (efficiency > good_efficiency || (round > 1 && efficiency <= best))) break;
      best = std::max(best, efficiency);
    }
    return rough_pf;
  }

  Task& task_;
  Regions regions_;
  Stream plain_stream_;
  Tally plain_;
  FailedSamples plain_failures_;  ///< the first few
  Mixture mixture_;
  size_t placed_ = 0;
  FailedSamples fitted_;  ///< the samples that the mixture was last fitted to
};

}  // namespace

class CrossCheck {
 public:
  static Info info() {
    return {.name = "cross-check",
            .summary = "A second opinion by sampling, which takes nothing from another method",
            .limits =
                "can miss a small failure domain that neither g nor its formula leads to\n"
                "where nothing fails it gives only the bound of plain sampling",
            .traits = PRUMO_TRAIT_SAMPLING | PRUMO_TRAIT_VERIFIER,
            .options = {
                Option::number("work", "", "the most to spend, in evaluations of a short formula")
                    .fallback("1e8")
                    .range(1e4, 1e15)}};
  }

  explicit CrossCheck(const Node& options)
      : work_(options["work"].number()), sampler_(options.host()) {}

  Rating rate(const LimitState& state, const RatingRequest& request) {
    // Below this effort the method's own arithmetic is what takes the time.
    constexpr double least_effort = 1e8 / greatest_budget;
    const double effort =
        std::max({state.effort(), static_cast<double>(state.dimension()) / variables_per_effort,
                  least_effort});
    Task task{state, request, sampler_,
              std::max(least_budget, static_cast<uint64_t>(work_ / effort))};
    return CrossCheckAnalysis(task).run();
  }

 private:
  double work_;
  Sampler sampler_;
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::CrossCheck)
