#pragma once

#include <map>
#include <prumo/service.hpp>

#include "gaussian_process.hpp"

namespace prumo::surrogate {

using kriging::Points;
using kriging::Vector;

/// Maps values in any unit to where a kernel expects them.
class Scaling {
 public:
  Scaling() = default;
  /// From points that span the range of interest.
  explicit Scaling(const Points& points);
  Vector operator()(Vector values) const;

 private:
  struct Axis {
    double knee = 0;  ///< above it the axis is logarithmic; 0 if it is linear
    double centre = 0;
    double factor = 0;
    double bent(double value) const { return knee > 0 ? std::asinh(value / knee) : value; }
  };
  std::vector<Axis> axes_;
};

/// One run of the true model: a design, and a value in standard normal space for each variable.
struct Run {
  Vector x;
  Vector u;
};

/// Surrogates of all limit states that have targets. Their coordinates are the random variables'
/// own values and the design variables that g reads, so a run at one design serves every other.
class Emulator {
 public:
  /// One member of one limit state.
  struct Margin {
    size_t state;
    size_t member;
    kriging::GaussianProcess process{};
  };

  explicit Emulator(const Service& service);

  /// The first design at its medians, and others far apart over the ranges and out to the targets.
  std::vector<Run> first_runs(const Service& service);
  /// A run at a point of one limit state's space.
  Run run_at(size_t state, const Vector& x, const Vector& u) const;
  /// Runs the true model, in parallel, and fits the surrogates again.
  void run(const Service& service, const std::vector<Run>& runs);
  bool is_fitted() const;

  /// The coordinates of points of a limit state's space.
  Points locate(const Design& design, size_t state, size_t count, const double* u) const;

  std::vector<Margin> margins;

 private:
  struct Space {
    std::vector<size_t> random{};  ///< the places of its variables in a Run's u
    std::vector<size_t> design{};
    Scaling scaling{};
  };
  Vector own_part(size_t state, const Run& run) const;
  Vector arguments(const Design& design, size_t state, const Vector& u) const;

  std::map<size_t, Space> spaces_;  ///< by limit state
  size_t dimension_ = 0;
};

}  // namespace prumo::surrogate
