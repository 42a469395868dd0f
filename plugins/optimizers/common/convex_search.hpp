#pragma once

#include "gradient_search.hpp"

namespace prumo::search {

/// Sequential convex programming on the free variables, from the values `x`: quadratic
/// approximations in the logarithms of the sizes, with move limits. An iteration's work follows the
/// number of slopes that matter, where SLSQP's grows with the cube of the variables.
Descent approximate_convexly(Archive& archive, const std::vector<double>& x, const Subset& free,
                             size_t iterations);

}  // namespace prumo::search
