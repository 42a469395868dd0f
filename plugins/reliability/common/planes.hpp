#pragma once

#include <prumo/reliability.hpp>

#include "vectors.hpp"

/// Probabilities of systems of linear limit states.
namespace prumo::reliability {

/// Fails where alpha . u >= beta, for a unit alpha.
struct Plane {
  Vector alpha;
  double beta;
};

/// The probability that all fail, to about 0.1 % of itself however small it is.
double intersection_probability(std::vector<Plane> planes);

/// The reliability index of the event that any fails. Integration takes a time that grows as the
/// cube of the number of planes, so more than `most_integrated` are sampled, to about 0.5 % of Pf.
double union_beta(std::vector<Plane> planes, size_t most_integrated = 32);

}  // namespace prumo::reliability
