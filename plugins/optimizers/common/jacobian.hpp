#pragma once

#include <cstddef>
#include <vector>

namespace prumo::search {

/// The gradients of some constraints, one each.
using Jacobian = std::vector<std::vector<double>>;

/// A largest set of rows that are linearly independent, in ascending order.
std::vector<size_t> independent_rows(const Jacobian& rows);

/// Levenberg and Marquardt's step: the d of least |residuals + rows d|^2 + damping |d|^2, with each
/// row scaled to length 1.
std::vector<double> least_squares_step(const Jacobian& rows, const std::vector<double>& residuals,
                                       double damping);

/// The length of the Lagrangian's gradient under the best multipliers, those of the inequalities
/// not being negative. It is 0 at a Karush-Kuhn-Tucker point. Stops once it is down to `enough`.
double lagrangian_residual(std::vector<double> gradient, const Jacobian& equalities,
                           Jacobian inequalities, double enough);

}  // namespace prumo::search
