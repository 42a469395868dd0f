#pragma once

#include <prumo/trace.hpp>

#include "evaluator.hpp"

/// Local searches. Each moves `at`, whose `u` is the start, and leaves its last point there.
namespace prumo::reliability {

enum class Stepping {
  plain,        ///< Hasofer and Lind, Rackwitz and Fiessler: always the full step
  armijo,       ///< Zhang and Der Kiureghian: shortened until a merit function falls
  quasi_newton  ///< the same, with the curvature learnt on the way
};

struct Descent {
  Stepping stepping = Stepping::quasi_newton;
  double tolerance = 1e-4;  ///< on the next step, as a share of the distance from the origin
  size_t max_iterations = 100;
  double difference_step = 1e-5;
  Trace trace{};

  /// For a g that is rounded by this share. A standard deviation moves it by about a tenth, so this
  /// step errs as much by rounding as by curvature, and the tolerance is a few times that error.
  void allow_for(double resolution) {
    constexpr double widest_step = 0.3;
    constexpr double widest_tolerance = 0.03;
    difference_step = std::max(difference_step, std::min(10 * std::sqrt(resolution), widest_step));
    tolerance = std::max(tolerance, std::min(2 * std::sqrt(resolution), widest_tolerance));
  }
};

enum class Outcome {
  converged,
  flat,     ///< no gradient to follow
  stalled,  ///< no step helps, or the iterations ran out
  escaped   ///< so far away that Pf is not a double, and still safe
};

/// The nearest point of the surface g = 0. On success `g` is that before the last, small step.
Outcome descend_to_surface(Evaluator& evaluator, const Descent& descent, Linearisation& at);

/// The same where the surface has an edge or a corner, by cutting planes. On success alpha points
/// along u, and `faces` is the number of distinct faces that meet there.
Outcome descend_to_corner(Evaluator& evaluator, const Descent& descent, Linearisation& at,
                          size_t& faces);

/// The lowest g within `radius` of the origin.
Outcome descend_in_ball(Evaluator& evaluator, const Descent& descent, double radius,
                        Linearisation& at);

}  // namespace prumo::reliability
