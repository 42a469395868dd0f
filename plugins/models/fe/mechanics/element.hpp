#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "mechanics/beam_column.hpp"
#include "mechanics/diagram.hpp"
#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// A member's loads beyond its uniform one, and room to solve it under them.
struct Uneven {
  std::span<const MemberLoad> loads;
  double factor = 1;
  Diagram diagram;
};

/// One member at given displacements, described by its stretch, its twist and its end rotations
/// from the chord. In second order its axial force is an unknown of its own, which keeps Newton's
/// method steady however stiff the member is along its axis. The chord may turn by any angle,
/// except in a space frame, whose rotations must stay moderate.
template <size_t dimension, bool bending, Theory theory>
class Deformed {
 public:
  static constexpr size_t planes = bending ? dimension - 1 : 0;
  static constexpr size_t freedoms = bending ? 3 * planes : dimension;
  static constexpr bool second_order = theory == Theory::second_order;
  /// By end, then freedom.
  using EndVector = std::array<double, 2 * freedoms>;
  using Matrix = std::array<EndVector, 2 * freedoms>;

  Deformed(const Element& element, const Axes& axes, const Rigidity& rigidity,
           const double* displacements, double axial, const Vector3& load, double free_strain,
           Uneven* uneven)
      : element_(element), length_(axes.length), load_(load), uneven_(uneven) {
    const double* start = displacements + freedoms * element.nodes[0];
    const double* end = displacements + freedoms * element.nodes[1];
    Vector3 shift{};
    for (size_t i = 0; i < dimension; ++i) shift[i] = end[i] - start[i];
    const double stretch = follow_chord(axes, shift);
    forces.axial = axial;
    forces.axial_load = dot(load, along_);
    double flexibility = length_ / rigidity.axial;
    double misfit = stretch - free_strain * length_ - axial * flexibility;
    if (element.bar) {
      const double least = std::min(rigidity.bending[0], rigidity.bending[1]);
      stable = !second_order || least == 0 || -axial * length_ * length_ < pi * pi * least;
    } else if constexpr (bending) {
      const std::array<Vector3, 2> turns{rotation_of(start), rotation_of(end)};
      for (size_t p = 0; p < planes; ++p) {
        Flexure& flexure = forces.planes[p];
        normals_[p] = cross(axes.along, axes.across[p]);
        flexure.rotations = {dot(turns[0], normals_[p]), dot(turns[1], normals_[p])};
        flexure.chord_rotation = chord_rotation(axes, p, shift, flexure);
        for (double& rotation : flexure.rotations) rotation -= flexure.chord_rotation;
        flexure.load = dot(load, across_[p]);
        Bending bent = bend<theory>(flexure, element.hinged, length_, rigidity.bending[p], axial);
        if (uneven != nullptr) {
          shears_[p] = uneven->diagram.bend({axes, p, rigidity.bending[p], second_order ? 1.0 : 0.0,
                                             uneven->loads, uneven->factor},
                                            element.hinged, forces, bent);
        }
        hessians_[p] = bent.hessian;
        stable = stable && bent.stable;
        misfit += bent.bowing;
        flexibility -= bent.hessian[2][2];
      }
      if (planes == 2 && element.twists) twist_stiffness_ = rigidity.torsion / length_;
      forces.torsion = twist_stiffness_ * dot(turns[1] - turns[0], along_);
    }
    axial_stiffness = 1 / flexibility;
    if (second_order) axial_error = misfit * axial_stiffness;
  }

  /// How the stretch of the bent axis grows with the displacements.
  EndVector stretching() const {
    std::array<std::array<double, 2>, 2> bowing{};
    for (size_t p = 0; p < planes; ++p) bowing[p] = {hessians_[p][0][2], hessians_[p][1][2]};
    return spread(1, bowing, 0);
  }

  /// The forces of the nodes on the member, once the axial force has shed its error.
  EndVector end_forces() const {
    std::array<std::array<double, 2>, 2> moments{};
    for (size_t p = 0; p < planes; ++p) {
      for (size_t end = 0; end < 2; ++end) {
        moments[p][end] = forces.planes[p].moments[end] + hessians_[p][end][2] * axial_error;
      }
    }
    EndVector all = spread(forces.axial + axial_error, moments, forces.torsion);
    for (size_t i = 0; i < dimension; ++i) {
      all[i] -= load_[i] * length_ / 2;
      all[freedoms + i] -= load_[i] * length_ / 2;
    }
    if (uneven_ != nullptr) add_uneven(all);
    return all;
  }

  Matrix stiffness() const {
    Matrix k{};
    const auto add = [&k](const EndVector& left, const EndVector& right) {
      for (size_t i = 0; i < left.size(); ++i) {
        if (bending && left[i] == 0) continue;
        for (size_t j = 0; j < right.size(); ++j) k[i][j] += left[i] * right[j];
      }
    };
    EndVector pull = stretching();
    const EndVector stretch = pull;
    for (double& force : pull) force *= axial_stiffness;
    add(stretch, pull);
    for (size_t p = 0; p < planes && !element_.bar; ++p) {
      for (size_t end = 0; end < 2; ++end) {
        std::array<std::array<double, 2>, 2> unit{};
        std::array<std::array<double, 2>, 2> moments{};
        unit[p][end] = 1;
        moments[p] = {hessians_[p][end][0], hessians_[p][end][1]};
        add(spread(0, unit, 0), spread(0, moments, 0));
      }
    }
    if (planes == 2) add(spread(0, {}, 1), spread(0, {}, twist_stiffness_));
    if (second_order) add_geometric(k);
    return k;
  }

  MemberForces forces;
  double axial_stiffness = 0;
  double axial_error = 0;  ///< what the axial force lacks to match the stretch
  bool stable = true;

 private:
  static constexpr double pi = std::numbers::pi;
  static constexpr bool corotates = second_order && planes < 2;

  static Vector3 rotation_of(const double* node) {
    if constexpr (planes == 2) return {node[3], node[4], node[5]};
    return {0, 0, node[2]};
  }

  /// Sets the axes of the chord, and returns its stretch.
  double follow_chord(const Axes& axes, const Vector3& shift) {
    const double straight = dot(shift, axes.along);
    chord_ = length_;
    pull_ = along_ = axes.along;
    across_ = axes.across;
    if constexpr (corotates) {
      const Vector3 chord = length_ * axes.along + shift;
      chord_ = norm(chord);
      pull_ = along_ = (1 / chord_) * chord;
      across_[0] = cross(cross(axes.along, axes.across[0]), along_);
      return (2 * length_ * straight + dot(shift, shift)) / (chord_ + length_);
    } else if constexpr (second_order) {
      const Vector3 tilt = (1 / length_) * (shift - straight * along_);
      pull_ = along_ + tilt;
      return straight + dot(tilt, tilt) * length_ / 2;
    }
    return straight;
  }

  double chord_rotation(const Axes& axes, size_t plane, const Vector3& shift,
                        const Flexure& nodes) const {
    const double sideways = dot(shift, axes.across[plane]);
    if (!corotates) return sideways / length_;
    const double angle = std::atan2(sideways, length_ + dot(shift, axes.along));
    if (element_.hinged[0] && element_.hinged[1]) return angle;
    const double lead = nodes.rotations[element_.hinged[0] ? 1 : 0] - angle;
    return std::abs(lead) < pi ? angle : angle + 2 * pi * std::round(lead / (2 * pi));
  }

  /// The end forces that balance an axial force, end moments and a torque.
  EndVector spread(double axial, const std::array<std::array<double, 2>, 2>& moments,
                   double torsion) const {
    Vector3 force = axial * pull_;
    std::array<Vector3, 2> couples{-torsion * along_, torsion * along_};
    for (size_t p = 0; p < planes; ++p) {
      force = force - ((moments[p][0] + moments[p][1]) / chord_) * across_[p];
      couples = {couples[0] + moments[p][0] * normals_[p],
                 couples[1] + moments[p][1] * normals_[p]};
    }
    EndVector all;
    for (size_t i = 0; i < dimension; ++i) {
      all[i] = -force[i];
      all[freedoms + i] = force[i];
    }
    for (size_t i = dimension; i < freedoms; ++i) {
      all[i] = couples[0][i + 3 - freedoms];
      all[freedoms + i] = couples[1][i + 3 - freedoms];
    }
    return all;
  }

  void add_uneven(EndVector& all) const {
    Vector3 shear{};
    for (size_t p = 0; p < planes; ++p) shear = shear + shears_[p] * across_[p];
    for (size_t i = 0; i < dimension; ++i) {
      all[i] += shear[i];
      all[freedoms + i] -= shear[i];
    }
    for (const MemberLoad& load : uneven_->loads) {
      const std::array<Vector3, 2> shares = lever_shares(load, length_);
      const double torque = uneven_->factor * dot(load.couple, along_);
      for (size_t end = 0; end < 2; ++end) {
        for (size_t i = 0; i < dimension; ++i) {
          all[end * freedoms + i] -= uneven_->factor * shares[end][i];
          if constexpr (planes == 2)
            all[end * freedoms + 3 + i] -=
                (end == 0 ? 1 - load.from : load.from) * torque * along_[i];
        }
      }
    }
  }

  /// The stiffness that comes from turning the axial force and the shear with the chord.
  void add_geometric(Matrix& k) const {
    const auto& moments = forces.planes[0].moments;
    const double shear = corotates ? (moments[0] + moments[1]) / chord_ : 0;
    for (size_t i = 0; i < dimension; ++i) {
      for (size_t j = 0; j < dimension; ++j) {
        const double term = (forces.axial * ((i == j ? 1 : 0) - along_[i] * along_[j]) +
                             shear * (along_[i] * across_[0][j] + across_[0][i] * along_[j])) /
                            chord_;
        k[i][j] += term;
        k[freedoms + i][freedoms + j] += term;
        k[i][freedoms + j] -= term;
        k[freedoms + i][j] -= term;
      }
    }
  }

  const Element& element_;
  double length_;
  double chord_ = 0;
  Vector3 load_;
  const Uneven* uneven_;
  std::array<double, planes> shears_{};
  Vector3 along_;
  Vector3 pull_;  ///< the direction of the axial force
  std::array<Vector3, 2> across_;
  std::array<Vector3, planes> normals_{};
  std::array<std::array<std::array<double, 3>, 3>, planes> hessians_{};
  double twist_stiffness_ = 0;
};

}  // namespace prumo::fe
