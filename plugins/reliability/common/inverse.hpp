#pragma once

#include "design_points.hpp"

namespace prumo::reliability {

/// The first-order quantile of g at a target beta, with its point and gradient.
Rating find_performance(const LimitState& state, double target_beta, const SearchSettings& settings,
                        std::span<const double> start);

}  // namespace prumo::reliability
