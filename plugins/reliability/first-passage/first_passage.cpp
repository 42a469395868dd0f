#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <list>
#include <prumo/normal.hpp>
#include <prumo/reliability.hpp>

#include "extremes.hpp"
#include "profile.hpp"
#include "sampling.hpp"
#include "statistics.hpp"
#include "walker.hpp"

namespace prumo::first_passage {
namespace {

/// Early stops fall between rounds, so that they do not depend on the threads.
constexpr size_t blocks_per_round = 128;
/// Kept extremes take up to 32 bytes a path, for each process.
constexpr size_t most_kept_paths = 20'000'000;
constexpr size_t most_kept_processes = 8;
/// A quantile with fewer paths beyond it is a guess.
constexpr size_t fewest_failures = 10;

class FirstPassage {
 public:
  static Info info() {
    std::vector<Option> options = reliability::Budget::options("1000000", 1);
    options.front() =
        Option::integer("samples", "the most paths").fallback("1000000").range(1, 1e13);
    options.push_back(
        Option::flag("extremes", "judge a path by its extremes where a scan of g allows it")
            .fallback("true"));
    return {
        .name = "first-passage",
        .summary = "Monte Carlo over paths in time: the probability of having failed by each step",
        .limits =
            "failure between two steps\n"
            "repair or inspection: a path has failed from its first violation on\n"
            "needs about 100 / Pf paths for an error of 10 %\n"
            "gives no design point",
        .traits = PRUMO_TRAIT_SAMPLING | PRUMO_TRAIT_TIME,
        .options = std::move(options)};
  }

  explicit FirstPassage(const Node& options)
      : host_(options.host()),
        budget_(options),
        paths_(budget_.samples),
        use_extremes_(options["extremes"].flag()) {}

  Rating rate(const LimitState& state, const RatingRequest& request) {
    const std::optional<Profile> profile = profile_of(state, request.searching);
    Extremes* kept = profile ? extremes_of(state, request.searching) : nullptr;
    if (kept != nullptr && state.dimension() == 0) {
      std::optional<Tally> tally = kept->count(state, *profile);
      // Extremes do not tell when a path failed, which a curve needs unless none did.
      if (tally && (request.searching || tally->failures == 0)) {
        if (!request.searching) tally->by_step.resize(state.steps());
        return summarise(*tally, paths_, profile, request);
      }
    }
    const auto walk = [&](Walker& walker, size_t block) {
      if (kept != nullptr && request.searching) {
        return walker.at_extremes(block, kept->lowest(block), kept->highest(block));
      }
      profile ? walker.at_records(block, *profile) : walker.every_step(block);
    };
    // Every candidate of a search sees all the paths, and so the same ones.
    const auto [tally, paths] = run(state, request, walk, [&](const Tally& so_far, size_t done) {
      const reliability::Tally counts{done, so_far.failures};
      return !request.searching && budget_.met(counts.pf(), counts.cov());
    });
    return summarise(tally, paths, profile, request);
  }

  /// The performance is positive exactly when the paths' Pf is within the target.
  Rating invert(const LimitState& state, double target_beta, const RatingRequest& request) {
    const auto allowed = std::min(
        static_cast<size_t>(normal_cdf(-target_beta) * static_cast<double>(paths_)), paths_ - 1);
    const std::optional<Profile> profile = profile_of(state, request.searching);
    Extremes* kept = profile ? extremes_of(state, request.searching) : nullptr;
    Tally tally;
    const double performance = kept != nullptr && (profile->rising || profile->falling)
                                   ? kept->ranked_margin(state, *profile, allowed, tally)
                                   : ranked_margin(state, request, kept, allowed, tally);
    Rating rating{.converged = allowed >= fewest_failures && std::isfinite(performance),
                  .performance = std::isfinite(performance) ? performance : not_a_number,
                  .evaluations = tally.evaluations + (profile ? profile->evaluations : 0),
                  .invalid = tally.invalid};
    if (allowed < fewest_failures) {
      rating.warnings.push_back(fmt::format(
          "{} paths are too few for a target Pf of {:.3g}; set samples to {:.3g} or more", paths_,
          normal_cdf(-target_beta), 100 / normal_cdf(-target_beta)));
    }
    if (!std::isfinite(performance)) {
      rating.warnings.emplace_back("more paths cannot be evaluated than the target lets fail");
    }
    return rating;
  }

 private:
  std::optional<Profile> profile_of(const LimitState& state, bool searching) const {
    return use_extremes_ ? scan_profile(state, searching) : std::nullopt;
  }

  /// Those kept for these paths, if any. A search simulates them on its first call.
  Extremes* extremes_of(const LimitState& state, bool searching) {
    for (Extremes& extremes : kept_) {
      if (extremes.serves(state)) return &extremes;
    }
    if (!searching || paths_ > most_kept_paths) return nullptr;
    if (kept_.size() == most_kept_processes) kept_.pop_front();
    return &kept_.emplace_back(host_, state, paths_);
  }

  /// Calls `walk(walker, block)` in rounds until `enough(tally, paths)`, and returns that pair.
  template <class Walk, class Enough>
  std::pair<Tally, size_t> run(const LimitState& state, const RatingRequest& request, Walk walk,
                               Enough enough) const {
    std::vector<Walker> walkers(host_.thread_count(), Walker(state, paths_));
    for (size_t first = 0;; first += blocks_per_round) {
      const size_t blocks = std::min(blocks_per_round, blocks_for(paths_) - first);
      host_.parallel_for(blocks,
                         [&](size_t i, size_t thread) { walk(walkers[thread], first + i); });
      Tally tally;
      for (const Walker& walker : walkers) tally.add(walker.tally());
      const size_t done = std::min((first + blocks) * block_width, paths_);
      if (!request.searching)
        host_.progress(static_cast<double>(done), static_cast<double>(paths_));
      if (enough(tally, done) || done == paths_) return {std::move(tally), done};
    }
  }

  /// The least g of the path that has `rank` worse ones. Only the worst paths are held.
  double ranked_margin(const LimitState& state, const RatingRequest& request, const Extremes* kept,
                       size_t rank, Tally& tally) const {
    std::vector<double> round(blocks_per_round * block_width), worst;
    size_t collected = 0;
    const auto walk = [&](Walker& walker, size_t block) {
      kept != nullptr ? walker.at_extremes(block, kept->lowest(block), kept->highest(block))
                      : walker.every_step(block);
      std::ranges::copy(walker.least(), &round[block % blocks_per_round * block_width]);
    };
    const auto collect = [&](const Tally& /*so_far*/, size_t done) {
      worst.insert(worst.end(), round.data(), round.data() + (done - collected));
      collected = done;
      if (worst.size() > 2 * rank || done == paths_) {
        std::ranges::nth_element(worst, worst.begin() + static_cast<ptrdiff_t>(rank));
        worst.resize(rank + 1);
      }
      return false;
    };
    tally = run(state, request, walk, collect).first;
    return worst.back();
  }

  Rating summarise(const Tally& tally, size_t paths, const std::optional<Profile>& profile,
                   const RatingRequest& request) const {
    Rating rating = reliability::rate_tally({paths, tally.failures, tally.invalid});
    reliability::warn_of_sampling_faults(rating, budget_.target_cov);
    rating.evaluations = tally.evaluations + (profile ? profile->evaluations : 0);
    rating.figures = {{"paths", static_cast<double>(paths)}};
    if (request.searching) return rating;
    reliability::Tally so_far{.samples = paths};
    for (const uint64_t failures : tally.by_step) {
      so_far.failures += failures;
      const Rating by_now = reliability::rate_tally(so_far);
      rating.curve.push_back(so_far.pf());
      rating.curve_lower.push_back(by_now.pf_lower);
      rating.curve_upper.push_back(by_now.pf_upper);
    }
    return rating;
  }

  Host host_;
  reliability::Budget budget_;
  size_t paths_;
  bool use_extremes_;
  std::list<Extremes> kept_;
};

}  // namespace
}  // namespace prumo::first_passage

PRUMO_RELIABILITY(prumo::first_passage::FirstPassage)
