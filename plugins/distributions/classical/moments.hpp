#pragma once

#include <cmath>
#include <memory>

#include "shape.hpp"

namespace prumo::laws {

/// What a study says of a distribution; NaN where it is silent.
struct Given {
  double mean = std::nan("");
  double std = std::nan("");
  double cov = std::nan("");
  double min = std::nan("");
  double max = std::nan("");
  double location = std::nan("");
  double scale = std::nan("");
  double shape = std::nan("");
  double median = std::nan("");
  double log_std = std::nan("");
  double log_scale = std::nan("");
  double alpha = std::nan("");
  double beta = std::nan("");
  double degrees = std::nan("");
};

/// x = location + scale * h(u). A faulty one gives NaN.
struct Placement {
  Standard standard;
  double location = 0;
  double scale = 0;
  const char* faulty_key = nullptr;  ///< with `fault`, if there is no such distribution
  const char* fault = nullptr;
};

Placement by_moments(Family family, const Given& given);
Placement by_own_parameters(Family family, const Given& given);

/// A placement with its moments and its table.
struct Marginal : Placement {
  Marginal(const Placement& placement, const Given& given);

  void transform(size_t count, const double* u, double* x) const {
    shape->transform(count, u, x, location, scale, shape_lasts);
  }
  uint64_t shape_number() const { return shape->number(); }

  std::shared_ptr<const Shape> shape;
  double mean;
  double std;
  bool shape_lasts = true;
};

}  // namespace prumo::laws
