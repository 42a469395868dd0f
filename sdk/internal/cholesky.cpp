#include <Eigen/Cholesky>
#include <prumo/internal/cholesky.hpp>

namespace prumo::internal {

bool cholesky(std::vector<double>& matrix, size_t order) {
  // Added to the diagonal of a singular matrix, whose entries are of about size 1.
  constexpr double ridge = 1e-13;
  // What that ridge, or rounding, leaves of a pivot that should be 0.
  constexpr double negligible_pivot = 2e-6;
  const auto n = static_cast<Eigen::Index>(order);
  // Rows of the lower triangle are columns of the upper one.
  Eigen::Map<Eigen::MatrixXd> upper(matrix.data(), n, n);
  Eigen::LLT<Eigen::MatrixXd, Eigen::Upper> factor(upper);
  if (factor.info() != Eigen::Success) {
    upper.diagonal().array() += ridge;
    factor.compute(upper);
  }
  upper = factor.matrixU();
  if (factor.info() != Eigen::Success || !upper.allFinite()) return false;
  for (Eigen::Index j = 0; j < n; ++j) {
    if (upper(j, j) < negligible_pivot) upper.row(j).setZero();
  }
  return true;
}

}  // namespace prumo::internal
