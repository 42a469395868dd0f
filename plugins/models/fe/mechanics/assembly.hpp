#pragma once

#include <memory>
#include <vector>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// The loops over all elements and the sparse solver, compiled for each kind of structure. It keeps
/// one factorization for each theory.
class Assembly {
 public:
  /// `axes` are read afresh by every call.
  static std::unique_ptr<Assembly> create(const Mesh& mesh, const std::vector<Axes>& axes);
  virtual ~Assembly() = default;

  /// A loaded structure at some displacements.
  struct Situation {
    const Stiffness& stiffness;
    const State& state;
    const Loading& loading;
    double load_factor = 1;
  };

  /// False unless the structure is stable. `shift` adds that share of each node's stiffness to it.
  virtual bool factorize(Theory theory, const Situation& situation, double shift) = 0;
  /// Turns forces into displacements, which are 0 where the structure is held.
  virtual void solve(Theory theory, std::vector<double>& vector) const = 0;

  /// The loads less the forces of members and springs: at a support, the opposite of its reaction.
  /// Returns the greatest imbalance elsewhere, as a share of the greatest force (second order
  /// only).
  virtual double unbalanced(Theory theory, const Situation& situation,
                            std::vector<double>& forces) = 0;
  /// The same in first order for a structure at rest, without strains or imposed displacements.
  virtual void equivalent_loads(const Situation& at_rest, std::vector<double>& forces) const = 0;
  /// Moves a state on from the latest second-order call of `unbalanced`.
  virtual void advance(const std::vector<double>& movement, State& state) const = 0;

  virtual MemberForces forces(Theory theory, const Situation& situation, size_t element) const = 0;
};

}  // namespace prumo::fe
