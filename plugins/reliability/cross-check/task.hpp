#pragma once

#include <prumo/normal.hpp>

#include "sampling.hpp"

namespace prumo::reliability {

/// Half-widths of the 95 % interval, in beta.
inline constexpr double trusted_width = 0.05;   ///< a wider result is not converged
inline constexpr double agreeing_width = 0.04;  ///< where the whole interval agrees with the claim
inline constexpr double usual_width = 0.02;     ///< where it does not, or there is no claim
inline constexpr double deciding_width = 0.01;  ///< where a design's target depends on it
inline constexpr double economical_width = 0.03;  ///< will do in any case, once much is spent

/// Past this beta (Pf 1e-13) no decision depends on its digits.
inline constexpr double remote_beta = 7.35;

/// One rating: what is asked, and what it may cost.
struct Task {
  /// The host calls a difference of this much a disagreement.
  static constexpr double agreement = 0.1;
  static constexpr uint64_t many_evaluations = 200'000;
  /// With a smaller budget every stage is cut in proportion, down to a quarter.
  static constexpr double full_budget = 50'000;

  const LimitState& state;
  const RatingRequest& request;
  Sampler& sampler;
  uint64_t budget;
  uint64_t spent = 0;
  uint64_t invalid = 0;
  uint64_t streams = 0;

  size_t dimension() const { return state.dimension(); }
  uint64_t left() const { return budget - std::min(budget, spent); }

  bool is_tight() const { return static_cast<double>(budget) < full_budget; }

  /// A number of samples, cut to the budget.
  size_t sized(size_t full) const {
    const double share = std::clamp(static_cast<double>(budget) / full_budget, 0.25, 1.0);
    return static_cast<size_t>(share * static_cast<double>(full));
  }

  /// The first of a fresh range of streams, one for each variable and one more.
  Stream fresh_stream() { return {state.seed(), (uint64_t{1} << 48) + (++streams << 24)}; }

  bool is_precise(double beta, double half_width) const {
    if (std::abs(beta) > remote_beta && !(beta < request.target_beta + 1)) return true;
    if (half_width <= economical_width && spent >= std::min(budget / 4, many_evaluations))
      return true;
    if (std::abs(beta - request.target_beta) < agreement + half_width)
      return half_width <= deciding_width;
    const bool agrees = std::abs(beta - request.claimed_beta) + half_width <= agreement;
    return half_width <= (agrees ? agreeing_width : usual_width);
  }

  void show_progress() const {
    if (!request.searching)
      sampler.host().progress(static_cast<double>(spent), static_cast<double>(budget));
  }
};

/// Of the rating's 95 % interval, in beta, on its wider side. NaN if it has none.
inline double half_width_of(const Rating& rating) {
  if (!(rating.pf_lower > 0 && rating.pf_upper < 1)) return not_a_number;
  return std::max(-normal_quantile(rating.pf_lower) - rating.beta,
                  rating.beta + normal_quantile(rating.pf_upper));
}

}  // namespace prumo::reliability
