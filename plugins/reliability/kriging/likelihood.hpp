#pragma once

#include <vector>

#include "vectors.hpp"

/// The covariance of a Gaussian process, and its fit by the marginal likelihood (Rasmussen and
/// Williams, 2006, chapters 4 and 5).
namespace prumo::kriging {

using reliability::Vector;
using Points = std::vector<Vector>;

/// The points are scaled to lie about this far from their centre.
inline constexpr double usual_radius = 4;

/// Over the variance: correlation(r) + 1 + trend x.y, and the nugget between a point and itself.
/// r is the distance, with each coordinate in its own length.
struct Kernel {
  bool is_rough = false;  ///< Matern's 5/2, which bears kinks; else the squared exponential
  Vector lengths{};
  double trend = 0;
  double nugget = 0;

  /// Turns squared distances into correlations. `spare` holds as many.
  void correlate(size_t count, double* squares, double* spare) const;
};

/// A kernel conditioned on data.
struct Conditioned {
  Vector factor{};      ///< Cholesky's, by rows; empty if there is none
  Vector weights{};     ///< the covariance's inverse times the values
  double variance = 0;  ///< the likeliest
  double cost = 0;      ///< minus the log of the likelihood and of the prior
};

Conditioned condition(const Kernel& kernel, const Points& points, const Vector& values);

/// Moves the kernel to the likeliest lengths, trend and nugget, from itself or from a better start.
/// Returns their cost. Without lengths it starts afresh.
double fit_kernel(Kernel& kernel, const Points& points, const Vector& values);

}  // namespace prumo::kriging
