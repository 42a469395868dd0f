#pragma once

#include "archive.hpp"

namespace prumo::search {

/// Where a gradient search ended. Discrete variables may lie between their values.
struct Descent {
  std::vector<double> x;
  std::vector<double> values;  ///< the objective, then the constraints
  Score score;
  bool stationary = false;   ///< feasible, and the Karush-Kuhn-Tucker conditions hold
  bool exhausted = false;    ///< it ran out of iterations
  bool on_equality = false;  ///< some equality depends on the free variables
  bool at_kink = false;      ///< SLSQP could not confirm it, but the bundle search did
};

struct DescentLimits {
  size_t iterations = 200;  ///< a safeguard: a smooth problem needs a few tens
  /// Stationary points found earlier. A search that closes in on one returns it at once.
  std::span<const Descent> known{};
  bool expects_kinks = false;    ///< go straight to the bundle search
  std::span<const Range> box{};  ///< narrower bounds, for every variable
  bool convex = false;           ///< begin with convex approximations, however few the variables
};

/// Above this many a descent begins with convex approximations, which then cost far less than
/// SLSQP.
inline constexpr size_t many_variables = 40;
/// Above this many, SLSQP and the mesh search would take minutes to go on where those gave up.
inline constexpr size_t too_many_variables = 150;

/// NLopt's SLSQP on the free variables, from the values `x`: scaled, checked and restarted.
/// Equalities may repeat each other. Many variables go to approximate_convexly() first.
Descent descend(Archive& archive, const std::vector<double>& x, const Subset& free,
                const DescentLimits& limits = {});

}  // namespace prumo::search
