#pragma once

#include <array>
#include <span>
#include <vector>

#include "mechanics/beam_column.hpp"
#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// The shares of a member's load that its start and its end would take as a simple span.
std::array<Vector3, 2> lever_shares(const MemberLoad& load, double length);

/// The axial force and the torque at a place from 0 to 1 along a member.
std::array<double, 2> axial_and_torque(const MemberForces& forces, const Axes& axes,
                                       std::span<const MemberLoad> loads, double place);

/// The exact bending of a prismatic member in one plane, under any loads and the axial force that
/// they leave along it. Between two load points the solution is a power series of
/// EI w'' = M + EI kappa, M' = S + N w', S' = q. Places run from 0 to 1.
class Diagram {
 public:
  struct Member {
    const Axes& axes;
    size_t plane;
    double rigidity;
    double geometric;  ///< the share of the axial force that bends it: 0 in first order, else 1
    std::span<const MemberLoad> loads;
    double load_factor = 1;  ///< on `loads`
  };

  /// Completes what `bend` has found for the uniform load alone. Returns the force towards the top
  /// face that the start takes, and the end gives, beyond the end moments and the lever shares.
  double bend(const Member& member, const std::array<bool, 2>& hinged, MemberForces& forces,
              Bending& bending);

  /// Lays the diagram through the ends' moments, or rotations, that an analysis has found.
  void solve(const Member& member, const MemberForces& forces);

  enum class Curve { moment, shear, deflection };
  /// A positive moment stretches the bottom face, and a positive deflection is towards it.
  double at(Curve curve, double place) const;
  /// Calls `visit(place)` wherever the curve, less a straight line of that slope, may peak.
  template <class Visit>
  void for_each_peak(Curve curve, double slope, Visit visit) {
    find_peaks(curve, slope);
    for (const double place : peaks_) visit(place);
  }

  /// How far to either side of a load point its two sides lie.
  static constexpr double beside = 1e-12;

 private:
  static constexpr size_t capacity = 80;
  using Series = std::array<double, capacity>;

  /// In the member's plane; `across` is towards the top face.
  struct Load {
    double across = 0, along = 0;
  };
  struct Segment {
    double from = 0, to = 0;
    Load force;  ///< at its start, with the couple
    double couple = 0;
    std::array<Load, 2> intensity;
    double curvature = 0;
    std::array<double, 3> axial;  ///< less the mean, as a polynomial over the segment
    size_t terms = 0;
    Series rise, moment;  ///< over the segment; the rise is towards the top face
  };
  struct Section {
    double rise = 0, slope = 0, moment = 0, force = 0;
  };
  struct End {
    bool by_moment;
    double value;  ///< else the slope
  };

  void divide(const Member& member, const MemberForces& forces);
  Section shoot(Section start, double load_share);
  void fit(double axial, const std::array<End, 2>& ends);
  double bowing() const;
  double derivative(const Segment& segment, Curve curve, size_t order, double x) const;
  void find_peaks(Curve curve, double slope);

  std::vector<Segment> segments_;
  size_t count_ = 0;
  std::vector<double> points_, peaks_;
  double length_ = 0, own_rigidity_ = 0, rigidity_ = 0, geometric_ = 0, axial_ = 0;
  double lever_share_ = 0;  ///< of the start
  std::array<Section, 2> ends_{};
  std::array<double, 2> sags_{};
};

}  // namespace prumo::fe
