#include <prumo/normal.hpp>
#include <prumo/resolution.hpp>

#include "mixture.hpp"
#include "modes.hpp"
#include "statistics.hpp"
#include "subsets.hpp"

namespace prumo::reliability {
namespace {

/// The search for design points is wider than FORM's, since a missed one biases the estimate. Its
/// curvatures only serve to leave saddles, which is worth their cost with few variables.
constexpr size_t most_restarts = 16;
constexpr size_t directions_per_variable = 32;
constexpr size_t most_directions = 256;
constexpr size_t few_variables_for_saddles = 30;

/// Beyond this beta the squares of the weights are too small for a double.
constexpr double greatest_beta = 20;
constexpr size_t pilot_samples = 1024;
constexpr int most_pilots = 4;
/// The density is good enough when this share of a pilot's samples are effective.
constexpr double good_efficiency = 0.08;
/// With fewer effective samples than this, the design points are no guide.
constexpr double least_effective_samples = 20;
constexpr size_t pilot_level_samples = 500;
/// Neighbours on a Markov chain are much alike, so only every third is taken.
constexpr size_t chain_thinning = 3;

/// The first shares of the mixture's components; the pilots then tune them.
constexpr double design_point_share = 0.7;
constexpr double widened_share = 0.15;
constexpr double defensive_share = 0.2;
constexpr double stray_failure_share = 0.3;
constexpr double plain_share = 0.3;
constexpr double fitted_share = 0.2;
constexpr double subset_share = 0.6;
/// Relative to the likeliest mode: one that gets no component, and the least that one gets.
constexpr double negligible_mode = 1e-6;
constexpr double least_mode_share = 0.02;
/// The beta that the defensive component is made for, where none is known.
constexpr double usual_beta = 4;
/// Above this Pf the rare event to count is safety.
constexpr double mostly_failing = 0.8;

/// One sample's share of the variance: sampling goes on above the first, and above the second, or
/// above this standard error, the result is not trusted.
constexpr double settled_dominance = 0.05;
constexpr double trusted_dominance = 0.5;
constexpr double trusted_cov = 0.25;

struct Estimate {
  void add(const Estimate& other) {
    mean.add(other.mean);
    invalid += other.invalid;
    invalid_weight += other.invalid_weight;
    hits.add(other.hits);
  }

  Mean mean;
  uint64_t invalid = 0;
  double invalid_weight = 0;
  FailedSamples hits;  ///< of a pilot only
};

/// One rating. Pilot samples shape the density; only fresh ones enter the estimate, which is
/// therefore unbiased whatever the pilots did.
class Analysis {
 public:
  Analysis(const LimitState& state, const RatingRequest& request, const Budget& budget,
           Sampler& sampler)
      : state_(state), request_(request), budget_(budget), sampler_(sampler) {}

  Rating run() {
    SearchSettings search{
        .curvatures = state_.dimension() <= few_variables_for_saddles,
        .restarts = most_restarts,
        .scattered = std::min(most_directions, directions_per_variable * state_.dimension()),
        .reach = 2 * greatest_beta};
    search.descent.allow_for(resolution_of(sampler_.host()));
    const Modes modes = find_modes(state_, search);
    Rating rating = sample(modes);
    rating.invalid += invalid_;
    rating.evaluations += spent_;
    if (sampled_) warn_of_sampling_faults(rating, budget_.target_cov);
    if (modes.too_many_pieces) {
      rating.warnings.emplace_back(
          "g has too many kinks and switches to search each smooth piece, so the samples may miss "
          "a way to fail; use = \"cross-check\" needs no design points");
    }
    modes.describe(rating);
    if (std::isfinite(modes.beta())) rating.figures.push_back({"beta_form", modes.beta()});
    return rating;
  }

 private:
  uint64_t left() const { return budget_.samples - spent_; }

  bool affords_pilot() const { return spent_ + pilot_samples <= budget_.samples / 2; }

  Rating sample(const Modes& modes) {
    const double beta = modes.found.empty() ? modes.beta() : modes.found.front().beta;
    if (modes.complete && std::isfinite(beta) && std::abs(beta) > greatest_beta) {
      return {.converged = true, .beta = beta, .pf = normal_cdf(-beta)};
    }
    if (modes.always_fails) return by_subsets();
    place_components(modes, beta);
    if (!modes.found.empty() && !affords_pilot()) return estimate();
    FailedSamples hits = modes.found.empty() ? FailedSamples() : pilot();
    if (beta < 0 && pilot_pf_ > mostly_failing) {
      counts_safety_ = true;
      hits = pilot();
    }
    if (!counts_safety_ && hits.effective_count() < least_effective_samples && !follow_subsets()) {
      // A g with no slope misleads subsets too, but the wide component may still hit failures.
      if (hits.points.empty()) hits = pilot();
      if (hits.points.empty()) return by_subsets();
    }
    for (int round = 0; round < most_pilots; ++round) {
      if (round > 0 || hits.points.empty()) hits = pilot();
      const bool efficient = hits.effective_count() > good_efficiency * pilot_samples;
      if (!efficient) mixture_.add_fitted(hits, fitted_share);
      mixture_.tune(hits);
      if (efficient) break;
    }
    return estimate();
  }

  void place_components(const Modes& modes, double beta) {
    const auto n = static_cast<double>(std::max<size_t>(1, state_.dimension()));
    Vector shares;
    double sum = 0;
    for (const Mode& mode : modes.found) {
      const double relative = std::exp(-(mode.beta * mode.beta - beta * beta) / 2);
      shares.push_back(relative < negligible_mode ? 0
                                                  : std::clamp(relative, least_mode_share, 1.0));
      sum += shares.back();
    }
    for (size_t k = 0; k < shares.size(); ++k) {
      if (shares[k] == 0) continue;
      const Vector& centre = modes.found[k].point.u;
      mixture_.add(centre, 1, design_point_share * shares[k] / sum);
      // A wider one covers a surface that bends towards the origin.
      mixture_.add(centre, 1 + 1 / std::sqrt(n), widened_share * shares[k] / sum);
    }
    if (!modes.failure.empty()) mixture_.add(modes.failure, 1, stray_failure_share);
    // This one reaches as far in every direction, for failures that the search did not see.
    const double reach = std::isfinite(beta) ? std::min(std::abs(beta), greatest_beta) : usual_beta;
    const Vector origin(state_.dimension());
    mixture_.add(origin, std::sqrt(1 + reach * reach / n), defensive_share);
    if (!(beta > 0)) mixture_.add(origin, 1, plain_share);
  }

  /// Where the design points are no guide, one run of subset simulation finds the failures.
  bool follow_subsets() {
    if (left() < 2 * pilot_samples) return false;
    SystemSubsets subsets(state_, left(), sampler_.host());
    std::vector<SubsetRun> runs = subsets.pilot_runs({pilot_level_samples}, left() / 4);
    spent_ += subsets.evaluations();
    double pf = 0;
    for (const SubsetRun& run : runs) pf += run.pf, invalid_ += run.invalid;
    for (SubsetRun& run : runs) {
      if (!(run.pf > negligible_mode * pf)) continue;
      FailedSamples hits;
      for (size_t i = 0; i < run.failures.size(); i += chain_thinning) {
        hits.points.push_back(std::move(run.failures[i]));
        hits.weights.push_back(1);
      }
      mixture_.add_fitted(hits, subset_share * std::max(run.pf / pf, least_mode_share));
    }
    return pf > 0;
  }

  /// With no boundary to sample around, what remains to be found is a bound.
  Rating by_subsets() {
    Budget rest = budget_;
    rest.samples = std::max<uint64_t>(100, left() / 4);
    return rate_by_subsets(state_, request_, {}, rest, sampler_);
  }

  void draw(uint64_t first, uint64_t count, bool keep_hits, Estimate& total) {
    const Stream stream{state_.seed(), (keep_hits ? pilots_ : 0) << 32};
    const auto weigh = [&](Block& block, uint64_t start, Estimate& result) {
      mixture_.draw(stream, start, block);
      const double* g = block.evaluate(state_);
      Vector u(state_.dimension());
      for (size_t i = 0; i < block.size(); ++i) {
        if (std::isnan(g[i])) ++result.invalid;
        if ((g[i] > 0) != counts_safety_) {
          ++result.mean.count;
          continue;
        }
        block.read(i, u);
        const double weight = mixture_.weight(u);
        result.mean.add(weight);
        if (std::isnan(g[i])) result.invalid_weight += weight;
        if (!keep_hits) continue;
        result.hits.points.push_back(u);
        result.hits.weights.push_back(weight);
      }
    };
    sampler_.run(state_.dimension(), first, count, total, weigh);
    spent_ += count;
  }

  FailedSamples pilot() {
    if (!affords_pilot()) return {};
    ++pilots_;
    Estimate result;
    draw(0, pilot_samples, true, result);
    invalid_ += result.invalid;
    pilot_pf_ = result.mean.value();
    return std::move(result.hits);
  }

  Rating estimate() {
    Estimate total;
    const Mean& mean = total.mean;
    while (left() > 0 &&
           !(budget_.met(mean.value(), mean.cov()) && mean.dominance() < settled_dominance)) {
      const auto done = static_cast<uint64_t>(mean.count);
      draw(done, next_round(done, done + left()), false, total);
      sampler_.trace(spent_, counts_safety_ ? 1 - mean.value() : mean.value(),
                     mean.value() * mean.cov());
      sampler_.show_progress(request_, spent_, budget_);
    }
    invalid_ += total.invalid;
    sampled_ = true;

    const double pf = counts_safety_ ? std::max(0.0, 1 - mean.value()) : mean.value();
    Rating rating;
    if (mean.sum > 0) rating = rate_estimate(pf, mean.cov() * mean.value() / pf, mean.count);
    if (counts_safety_) rating.pf = pf;
    if (counts_safety_ && mean.sum > 0) rating.beta = normal_quantile(mean.value());
    if (total.invalid_weight > 0) {
      rating.figures.push_back({"pf_invalid", total.invalid_weight / mean.count});
    }
    if (!(mean.cov() < trusted_cov && mean.dominance() < trusted_dominance)) {
      rating.converged = false;
      rating.warnings.emplace_back(
          "the estimate cannot be trusted: a few samples carry most of its weight; raise samples, "
          "or try use = \"subset\"");
    }
    return rating;
  }

  const LimitState& state_;
  const RatingRequest& request_;
  const Budget& budget_;
  Sampler& sampler_;
  Mixture mixture_;
  bool counts_safety_ = false;
  bool sampled_ = false;
  double pilot_pf_ = 0;
  uint64_t pilots_ = 0;
  uint64_t spent_ = 0;
  uint64_t invalid_ = 0;
};

}  // namespace

class Importance {
 public:
  static Info info() {
    return {.name = "importance",
            .version = "2",
            .summary = "Importance sampling around every design point that a search finds",
            .limits =
                "can miss a narrow failure domain far from every design point\n"
                "the search for the design points is not part of the budget\n"
                "above beta = 20 it gives FORM's result",
            .traits = PRUMO_TRAIT_SAMPLING,
            .options = Budget::options("200000", 100)};
  }

  explicit Importance(const Node& options) : budget_(options), sampler_(options.host()) {}

  Rating rate(const LimitState& state, const RatingRequest& request) {
    return Analysis(state, request, budget_, sampler_).run();
  }

 private:
  Budget budget_;
  Sampler sampler_;
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Importance)
