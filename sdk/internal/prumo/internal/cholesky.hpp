#pragma once

#include <cstddef>
#include <vector>

namespace prumo::internal {

/// Replaces a symmetric matrix, of which the lower triangle is given by rows, by its lower factor.
/// A column that the earlier ones span becomes 0. False if it is not positive semidefinite.
bool cholesky(std::vector<double>& matrix, size_t order);

}  // namespace prumo::internal
