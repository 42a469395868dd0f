#include "subsets.hpp"

namespace prumo::reliability {

class Subset {
 public:
  static Info info() {
    std::vector<Option> options = Budget::options("2000000", 100);
    options.push_back(
        Option::integer("level_samples", "in each level of a run; a small budget lowers it")
            .fallback("2000")
            .range(100, 1e6));
    options.push_back(Option::number("level_probability", "", "the share that seeds the next level")
                          .fallback("0.1")
                          .range(0.01, 0.5));
    return {.name = "subset",
            .version = "2",
            .summary = "Subset simulation, for small Pf with many variables or no design point",
            .limits =
                "can miss a failure domain that falling values of g do not lead to\n"
                "stops at Pf = 1e-24\n"
                "gives no design point",
            .traits = PRUMO_TRAIT_SAMPLING,
            .options = options};
  }

  explicit Subset(const Node& options)
      : settings_{static_cast<size_t>(options["level_samples"].integer()),
                  options["level_probability"].number()},
        budget_(options),
        sampler_(options.host()) {}

  Rating rate(const LimitState& state, const RatingRequest& request) const {
    return rate_by_subsets(state, request, settings_, budget_, sampler_);
  }

 private:
  SubsetSettings settings_;
  Budget budget_;
  Sampler sampler_;
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Subset)
