#pragma once

#include <functional>
#include <string>
#include <vector>

namespace prumo::calibration {

using Numbers = std::vector<double>;

struct Factor {
  std::string name;
  double min, max;
};

/// What is asked of the situations' betas.
struct Goal {
  Numbers weights;  ///< they sum to 1
  Numbers targets;
  double floor;  ///< -infinity for none

  /// The weighted mean square of the distances from the targets.
  double penalty(const Numbers& betas) const;
  /// Of the lowest beta, under the floor.
  double shortfall(const Numbers& betas) const;
};

struct Fit {
  Numbers factors;
  Numbers betas;
  bool converged = false;
  std::vector<Numbers> slopes{};  ///< of the betas, by factor, over a wide step
};

/// The betas under some factors, with NaN for a situation that has none.
using Rate = std::function<Numbers(const Numbers& factors)>;

/// Gauss and Newton's method inside implicit filtering (Kelley, 2011): differences are taken over
/// ever shorter steps, so that the jumps of discrete designs do not hide the trend.
Fit fit_factors(const std::vector<Factor>& factors, const Goal& goal, const Rate& rate, Fit start);

/// The first factor whose effect on the betas is none, or a mix of earlier factors' effects. The
/// number of factors if there is no such one.
size_t first_redundant(const Goal& goal, const Fit& fit);

}  // namespace prumo::calibration
