#pragma once

#include <prumo/abi.h>

#include <array>
#include <span>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// The most points in a vector. Weights are padded to a multiple of it.
inline constexpr size_t vector_points = 8;

/// A response to a unit load, and how much of it each point of a batch takes.
struct Term {
  const MemberForces* forces;  ///< by element
  const double* weights;       ///< by point
};

/// One member under uniform loads, in one situation.
struct PlainRun {
  size_t element = 0;
  size_t planes = 0;  ///< 0 for a bar
  size_t stations = 0;
  size_t row = 0, rows = 0;
  bool ultimate = false;
  double length = 0;
  std::array<double, 2> rigidity{};
  /// Each as [(row * stations + station) * count + point], or null.
  std::array<double*, PRUMO_EFFECT_COUNT> effects{};
  double* positions = nullptr;
};

/// What Stations gives such a run in first order, for all `count` points at once.
void superpose_stations(const PlainRun& run, std::span<const Term> terms, size_t count);

}  // namespace prumo::fe
