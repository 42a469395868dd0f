#pragma once

#include <memory>

#include "shape.hpp"

namespace prumo::laws {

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
  bool shape_lasts = true;

  void transform(size_t count, const double* u, double* x) const {
    shape->transform(count, u, x, location, scale, shape_lasts);
  }
  uint64_t shape_number() const { return shape->number(); }
};

/// A faulty marginal gives NaN.
Marginal make_marginal(Family family, Moments given);

}  // namespace prumo::laws
