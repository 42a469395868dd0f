#include <prumo/ext/batching.h>

#include <prumo/random.hpp>

#include "sampling.hpp"
#include "statistics.hpp"

namespace prumo::reliability {

class MonteCarlo {
 public:
  static Info info() {
    return {.name = "mc",
            .summary = "Monte Carlo sampling, which assumes nothing about the limit state",
            .limits = "needs about 100 / Pf samples for an error of 10 %\ngives no design point",
            .traits = PRUMO_TRAIT_SAMPLING,
            .options = Budget::options("10000000", 1)};
  }

  explicit MonteCarlo(const Node& options) : budget_(options), sampler_(options.host()) {
    if (const auto* batching = sampler_.host().extension<prumo_batching>(PRUMO_EXTENSION_BATCHING))
      least_block_ = batching->least_points(sampler_.host().context());
  }

  Rating rate(const LimitState& state, const RatingRequest& request) {
    const auto count_failures = [&](Block& block, uint64_t first, Tally& result) {
      for (size_t j = 0; j < state.dimension(); ++j) {
        fill_normal({state.seed(), j}, first, block.size(), block.column(j));
      }
      result.count(block.size(), block.evaluate(state));
    };
    Tally tally;
    while (tally.samples < budget_.samples && !budget_.met(tally.pf(), tally.cov())) {
      const uint64_t count = next_round(tally.samples, budget_.samples);
      sampler_.run(state.dimension(), tally.samples, count, tally, count_failures, least_block_);
      sampler_.trace(tally.samples, tally.pf(), tally.pf() * tally.cov());
      sampler_.show_progress(request, tally.samples, budget_);
    }
    Rating rating = rate_tally(tally);
    add_invalid_share(rating);
    warn_of_sampling_faults(rating, budget_.target_cov);
    return rating;
  }

 private:
  Budget budget_;
  Sampler sampler_;
  size_t least_block_ = 0;
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::MonteCarlo)
