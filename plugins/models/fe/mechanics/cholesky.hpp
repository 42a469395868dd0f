#pragma once

#include <vector>

#include "mechanics/pattern.hpp"

namespace prumo::fe {

/// A sparse symmetric matrix of node-by-node blocks, factorized in place by the left-looking
/// supernodal method. Each entry is summed in one order, whatever the width of the vectors.
class Cholesky {
 public:
  /// Between the columns of a block, each of which fills a whole vector.
  static constexpr size_t stride(size_t size) { return size <= 2 ? 2 : size <= 4 ? 4 : 8; }

  /// `size` is that of a block: 2, 3 or 6.
  Cholesky(const Pattern& pattern, size_t size) : pattern_(pattern), size_(size) {}
  Cholesky(const Cholesky&) = delete;

  /// Call it before each assembly.
  void clear();
  /// The blocks of the pattern one after another, each by columns.
  double* blocks() { return blocks_; }

  /// False unless the matrix is positive definite.
  bool factorize();
  /// Turns forces into displacements. Leaves the nodes without a column as they are.
  void solve(double* vector) const;

 private:
  const Pattern& pattern_;
  size_t size_;
  std::vector<double> storage_;
  double* blocks_ = nullptr;
  double* pieces_ = nullptr;  ///< room for a vector, with `stride` numbers for each node
  std::vector<uint32_t> depths_;
};

}  // namespace prumo::fe
