#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace prumo::reliability {

/// A point or a direction in standard normal space.
using Vector = std::vector<double>;

/// In four sums, which the processor can add at once.
inline double dot(const Vector& a, const Vector& b) {
  double sums[4] = {};
  size_t j = 0;
  for (; j + 4 <= a.size(); j += 4) {
    for (size_t k = 0; k < 4; ++k) sums[k] += a[j + k] * b[j + k];
  }
  for (; j < a.size(); ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline double norm(const Vector& a) { return std::sqrt(dot(a, a)); }

inline double distance(const Vector& a, const Vector& b) {
  double sum = 0;
  for (size_t j = 0; j < a.size(); ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return std::sqrt(sum);
}

/// a += factor * b
inline void add(Vector& a, double factor, const Vector& b) {
  for (size_t j = 0; j < a.size(); ++j) a[j] += factor * b[j];
}

inline void scale(Vector& a, double factor) {
  for (double& x : a) x *= factor;
}

inline Vector scaled(Vector a, double factor) {
  scale(a, factor);
  return a;
}

/// Leaves a zero vector as it is.
inline void set_length(Vector& a, double length) {
  if (const double old = norm(a); old > 0) scale(a, length / old);
}

/// Removes the part of `a` along a unit vector, and returns that part.
inline double project_out(Vector& a, const Vector& unit) {
  const double along = dot(a, unit);
  add(a, -along, unit);
  return along;
}

/// Points as a limit state takes them: a column for each variable.
inline Vector by_columns(const std::vector<Vector>& points) {
  Vector columns(points.empty() ? 0 : points.size() * points.front().size());
  for (size_t i = 0; i < points.size(); ++i) {
    for (size_t j = 0; j < points[i].size(); ++j) columns[j * points.size() + i] = points[i][j];
  }
  return columns;
}

}  // namespace prumo::reliability
