#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/core/problem/shape.hpp"

namespace prumo::host {

/// What a study says of a distribution; NaN where it is silent.
struct Moments {
  double mean;
  double std;
  double cov;
  double min;
  double max;
};

/// x = location + scale * h(u)
struct Marginal {
  std::shared_ptr<const Shape> shape;
  double location = 0;
  double scale = 0;
  double mean = 0;
  double std = 0;
  const char* faulty_key = nullptr;  ///< with `fault`, if there is no such distribution
  const char* fault = nullptr;
};

/// In the order of Family.
const std::vector<std::string>& family_names();
/// Ignores case, and knows the usual other names.
std::optional<Family> find_family(const std::string& name);
/// A faulty marginal gives NaN.
Marginal make_marginal(Family family, Moments given);

/// The Pearson correlation of two variables whose normal scores have the correlation `normal`.
double physical_correlation(const Shape& a, const Shape& b, double normal);
/// Its inverse, Nataf's mapping; NaN if the two cannot have this correlation.
double normal_correlation(const Shape& a, const Shape& b, double physical);
/// Replaces a symmetric matrix by its lower factor. False if it is not positive semidefinite.
bool cholesky(std::vector<double>& matrix, size_t order);

}  // namespace prumo::host
