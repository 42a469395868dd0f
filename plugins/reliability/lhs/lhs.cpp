#include <numeric>
#include <prumo/random.hpp>

#include "sampling.hpp"
#include "statistics.hpp"

namespace prumo::reliability {

/// The points of one hypercube are not independent, so the error comes from repeating it.
class LatinHypercube {
 public:
  static Info info() {
    std::vector<Option> options = Budget::options("1000000", 20);
    options.push_back(
        Option::integer("strata", "points in each hypercube; a small budget lowers it")
            .fallback("10000")
            .range(2, 1e6));
    return {.name = "lhs",
            .summary = "Latin hypercube sampling, in independent repeats that measure its error",
            .limits =
                "gains little over Monte Carlo at a small Pf, unless one variable dominates\n"
                "gives no design point",
            .traits = PRUMO_TRAIT_SAMPLING,
            .options = options};
  }

  explicit LatinHypercube(const Node& options)
      : budget_(options),
        strata_(std::min(static_cast<uint64_t>(options["strata"].integer()),
                         std::max<uint64_t>(2, budget_.samples / least_cubes))),
        sampler_(options.host()),
        orders_(options.host().thread_count()) {}

  Rating rate(const LimitState& state, const RatingRequest& request) {
    const uint64_t most_cubes = budget_.samples / strata_;
    Tally total;
    Mean failures;
    for (uint64_t done = 0; done < most_cubes && !budget_.met(total.pf(), cov(failures));) {
      const uint64_t wanted = done == 0 ? least_cubes : std::clamp<uint64_t>(done / 4, 8, 256);
      std::vector<Tally> cubes(std::min(wanted, most_cubes - done));
      sampler_.host().parallel_for(cubes.size(), [&](size_t i, size_t thread) {
        cubes[i] = sample_cube(state, done + i, thread);
      });
      for (const Tally& cube : cubes) {
        total.add(cube);
        failures.add(static_cast<double>(cube.failures));
      }
      done += cubes.size();
      sampler_.trace(total.samples, total.pf(), total.pf() * cov(failures));
      sampler_.show_progress(request, total.samples, budget_);
    }

    // Few failures give a poor variance; Monte Carlo's is never smaller than the true one.
    const bool few = std::min(total.failures, total.samples - total.failures) < 30;
    Rating rating =
        few ? rate_tally(total) : rate_estimate(total.pf(), cov(failures), failures.count);
    rating.evaluations = total.samples;
    rating.invalid = total.invalid;
    add_invalid_share(rating);
    warn_of_sampling_faults(rating, budget_.target_cov);
    return rating;
  }

 private:
  static constexpr uint64_t least_cubes = 20;

  /// Equal counts do not prove that there is no error: one failure more or less is always possible.
  static double cov(const Mean& failures) { return std::max(failures.cov(), 1 / failures.sum); }

  Tally sample_cube(const LimitState& state, uint64_t number, size_t thread) {
    const size_t n = state.dimension();
    std::vector<uint32_t>& order = orders_[thread];
    order.resize(n * strata_);
    Random random({state.seed(), number});
    for (size_t j = 0; j < n; ++j) {
      uint32_t* column = &order[j * strata_];
      std::iota(column, column + strata_, 0);
      for (size_t i = strata_; i > 1; --i) std::swap(column[i - 1], column[random.below(i)]);
    }

    Tally tally;
    Block& block = sampler_.block(thread);
    const auto strata = static_cast<double>(strata_);
    for (size_t first = 0; first < strata_; first += block.size()) {
      block.resize(n, std::min<size_t>(Block::capacity(n), strata_ - first));
      for (size_t j = 0; j < n; ++j) {
        double* u = block.column(j);
        for (size_t i = 0; i < block.size(); ++i) {
          const double p = (order[j * strata_ + first + i] + random.uniform()) / strata;
          u[i] = quick_quantile(std::min(p, 1 - 0x1p-53));
        }
      }
      tally.count(block.size(), block.evaluate(state));
    }
    return tally;
  }

  Budget budget_;
  uint64_t strata_;
  Sampler sampler_;
  std::vector<std::vector<uint32_t>> orders_;  ///< for each thread, each variable's strata
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::LatinHypercube)
