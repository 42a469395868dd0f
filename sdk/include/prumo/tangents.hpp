#pragma once

#include <prumo/column.hpp>

/// Between a batch of tangents, as ext/derivatives.h has it, and the points that it stands for.
namespace prumo {

/// Value + derivative along each direction, after the value itself.
inline Column points_of(Column tangents, size_t count, Arena& arena) {
  if (!tangents || tangents.uniform()) return tangents;
  double* points = arena.take(count);
  points[0] = tangents[0];
  for (size_t i = 1; i < count; ++i) points[i] = tangents[0] + tangents[i];
  return points;
}

/// The first point, and the others' differences from it.
inline Column tangents_of(Column points, size_t count, Arena& arena) {
  if (!points || points.uniform()) return points;
  double* tangents = arena.take(count);
  tangents[0] = points[0];
  // An infinite capacity does not move.
  for (size_t i = 1; i < count; ++i)
    tangents[i] = points[i] == points[0] ? 0 : points[i] - points[0];
  return tangents;
}

}  // namespace prumo
