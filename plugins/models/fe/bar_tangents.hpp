#pragma once

#include "input/loads.hpp"
#include "mechanics/analysis.hpp"
#include "situations.hpp"

namespace prumo::fe {

/// The derivatives of a linear truss's response, by the direct method: K du = df - dK u, on the one
/// factorization. Each result is a row of tangents, as prumo/ext/derivatives.h has them.
class BarTangents {
 public:
  BarTangents(const Layout& layout, const Loads& loads, const Situations& situations)
      : layout_(layout), loads_(loads), situations_(situations) {}

  /// `analysis` holds the stiffness and the loads of point 0. The model's values are bound to the
  /// points that the tangents stand for.
  void solve(const ModelCall& call, Analysis& analysis);

  /// `end` is -1 at the member's start and 1 at its end.
  void axial(const Combination& row, size_t member, double end, double* tangents) const;
  /// Adds `sign` times the displacement of a freedom.
  void add_displacement(const Combination& row, size_t index, double sign, double* tangents) const;

 private:
  /// One loading's rows: by freedom, by member, and by member again.
  struct Rows {
    size_t loading;
    double *displacements, *axial, *axial_load;
  };
  /// A member whose EA moves, and by what share along each direction.
  struct Stiffening {
    size_t member;
    const double* shares;
  };

  void find_stiffenings(const ModelCall& call);
  void solve_direction(Analysis& analysis, const Rows& rows, size_t direction, bool reloads);

  const Layout& layout_;
  const Loads& loads_;
  const Situations& situations_;
  size_t count_ = 0;
  std::vector<Rows> rows_;
  std::vector<Stiffening> stiffenings_;
  std::vector<Loading> moved_;
  Loading increment_;
};

}  // namespace prumo::fe
