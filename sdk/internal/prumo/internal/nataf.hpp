#pragma once

#include <cstddef>
#include <functional>
#include <vector>

/// Nataf's model: variables are correlated through their normal scores.
namespace prumo::internal {

/// A variable as a function of its normal score, on the orthonormal Hermite polynomials from degree
/// 1, scaled to length 1.
using HermiteSeries = std::vector<double>;
HermiteSeries expand(const std::function<double(double)>& at, double mean);

/// The Pearson correlation of two variables whose normal scores have the correlation `normal`.
double physical_correlation(const HermiteSeries& a, const HermiteSeries& b, double normal);
/// Its inverse; NaN if the two cannot have this correlation.
double normal_correlation(const HermiteSeries& a, const HermiteSeries& b, double physical);

struct CorrelatedPair {
  size_t first;  ///< below `second`
  size_t second;
  double correlation;
};

/// Turns independent normal scores into correlated ones.
class CholeskyFactor {
 public:
  /// Among `variables`, which ascend. The pairs with any other are left out.
  CholeskyFactor(const std::vector<CorrelatedPair>& pairs, const std::vector<size_t>& variables);

  bool exists() const { return exists_; }
  bool is_identity() const { return involved_.empty(); }
  /// The correlated score of one variable: its own column of `u`, or a new one in `spare`.
  const double* score(size_t variable, size_t count, const double* u, size_t stride,
                      double* spare) const;
  /// A gradient by the independent scores, as one by the correlated scores.
  std::vector<double> correlated_gradient(std::vector<double> gradient) const;

 private:
  std::vector<size_t> involved_;
  std::vector<double> factor_;
  bool exists_ = true;
};

}  // namespace prumo::internal
