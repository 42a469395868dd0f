#pragma once

#include <prumo/random.hpp>

#include "likelihood.hpp"

/// Where to run the true model.
namespace prumo::kriging {

/// The first of the pool, and then each time the one farthest from all those taken. Random points
/// can all lie on the safe side, and leave a surrogate sure that nothing fails.
std::vector<size_t> farthest_apart(const Points& pool, size_t count);

/// Evenly in a ball about the origin, which is the first of them.
Points fill_ball(Stream stream, size_t dimension, double radius, size_t count);

/// Unit vectors both ways along each axis; among few variables, along the diagonals too.
Points compass(size_t dimension);

/// Takes, one after another, the points that bring the weighted points nearest to a run. `gaps` are
/// their distances from the runs so far.
std::vector<size_t> most_central(const Points& points, const Vector& weights, Vector gaps,
                                 size_t count);

/// What one surrogate is unsure of, among some candidate points.
struct Doubts {
  Vector covariance;  ///< of its errors at the candidates
  Vector shares;      ///< of the doubt at each
};

/// The standard deviation of the errors' sum, as a share of what it would be if all erred one way.
double coherence(const std::vector<Doubts>& doubts);

/// Takes, one after another, the allowed candidates whose run would remove most of the doubt that
/// the earlier ones leave. That needs no values, so the runs can be made together.
std::vector<size_t> most_telling(std::vector<Doubts> doubts, std::vector<bool> allowed,
                                 size_t count);

}  // namespace prumo::kriging
