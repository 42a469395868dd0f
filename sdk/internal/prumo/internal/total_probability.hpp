#pragma once

#include <functional>
#include <prumo/estimate.hpp>
#include <span>
#include <vector>

/// Pf over discrete variables: the sum, over their values, of each case's probability times its Pf.
namespace prumo::internal {

/// Each case costs a rating.
inline constexpr size_t most_cases = 512;

struct DiscreteScore {
  size_t index;  ///< among the limit state's variables
  std::span<const double> jumps;
};

/// `rate` gets a score for each variable: NaN, or the one at which it is held. The variables are
/// independent. With too many cases the answer is not converged, and says so.
Estimate total_probability(const std::vector<DiscreteScore>& variables, size_t dimension,
                           const std::function<Estimate(const std::vector<double>&)>& rate);

/// Lends an estimate to `take` in the form of the ABI.
void lend(const Estimate& estimate, const std::function<void(const prumo_rating&)>& take);

}  // namespace prumo::internal
