#pragma once

#include <prumo/abi.h>

#include <array>
#include <vector>

#include "input/lines.hpp"
#include "mechanics/diagram.hpp"
#include "mechanics/uniform_diagram.hpp"
#include "response.hpp"

namespace prumo::fe {

/// Consecutive pieces of one span, whose effects make one diagram.
struct Run {
  /// A range of the pieces that may deflect by itself.
  struct Bay {
    Span pieces;
    double scale;  ///< turns its deflection into the one that uses the span's limit as much
  };

  Run(const Mesh& mesh, std::vector<Piece> parts, bool loaded_along, size_t its_number);

  std::vector<Piece> pieces;
  size_t number;  ///< among all runs
  bool bar;
  bool plain;            ///< one member under uniform loads
  bool crowded = false;  ///< too many load points to give each its stations
  size_t stations = 0;
  std::vector<Bay> bays;
};

using Effects = std::array<double, PRUMO_EFFECT_COUNT>;

/// A place on a run: from 0 to 1 along a piece, in that piece's own direction.
struct Place {
  uint32_t piece = 0;
  double at = 0;
};

/// A run's effects at its ends, its middle, both sides of its load points, and where they peak. The
/// middle station is the middle of the run. They ascend, but for a plain run in service.
class Stations {
 public:
  explicit Stations(const Mesh& mesh) : mesh_(mesh) {}

  static bool has(uint32_t effect, const Mesh& mesh, const Run& run) {
    if (run.bar) return effect == PRUMO_AXIAL;
    return mesh.dimension == 3 || effect <= PRUMO_MOMENT || effect == PRUMO_DEFLECTION;
  }
  /// What each effect is multiplied by when its piece is turned end for end.
  static constexpr Effects turned{1, -1, 1, 1, -1, 1, 1, -1};

  /// The peaks of the shear are sought in an `ultimate` situation, those of the deflection in
  /// others.
  void compute(const Run& run, const Response& response, bool ultimate);
  const Effects& operator[](size_t station) const { return values_[station]; }
  Place place(size_t station) const { return places_[station]; }
  /// From the run's start.
  double position(const Place& place) const;

  /// Enough for `at`, which `compute` also is.
  void solve(const Run& run, const Response& response);
  Effects at(const Place& place) const;
  Place place_at(double share_of_length) const;

 private:
  using Curve = Diagram::Curve;
  void place_plain(bool ultimate);
  void place_others(bool ultimate);
  void add_load_points();
  /// Where `sign` times a curve is greatest; with 0, its magnitude.
  Place peak(Curve curve, size_t plane, double sign);
  void allow_for_bays();

  const Mesh& mesh_;
  const Run* run_ = nullptr;
  const Response* response_ = nullptr;
  std::array<UniformDiagram, 2> uniform_;
  std::vector<std::array<Diagram, 2>> diagrams_;
  std::vector<double> starts_;  ///< of the pieces, and the end
  std::vector<Place> places_, inner_;
  std::vector<Effects> values_;
  Place deepest_;
};

}  // namespace prumo::fe
