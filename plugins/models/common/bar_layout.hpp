#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/column.hpp>
#include <prumo/concrete/section.hpp>
#include <prumo/units.hpp>

/// Where the bars and the stirrups go. Counts may be fractions, as in a relaxed design.
namespace prumo::models {

using concrete::at_least;
using concrete::bar_area;

/// Keeps an exact fit from being lost to rounding.
inline constexpr double slack = 1e-9;
/// Bars beyond this many layers on a face are paid for, but do not count in the section.
inline constexpr size_t most_layers = 24;
inline constexpr double usual_aggregate_size = 19 * units::mm;

inline double vibrator_gap(double vibrator) { return vibrator + 10 * units::mm; }

/// Never fewer than two: the check that they fit then points the way back.
inline double bars_per_layer(double room, double diameter, double gap) {
  return at_least(std::floor((room + gap) / (diameter + gap) + slack), 2);
}

inline double layer_count(double bars, double per_layer) {
  return at_least(std::ceil(bars / per_layer - slack), 0);
}

/// How many layers to hand a code, so that every point of a batch has all of its own.
inline size_t layers_in_batch(Column layers, size_t count) {
  double most = 1;
  for (size_t i = 0; i < (layers.uniform() ? 1 : count); ++i) most = std::max(most, layers[i]);
  return static_cast<size_t>(std::min(most, static_cast<double>(most_layers)));
}

inline double bars_in_layer(double bars, double per_layer, double layer) {
  return std::clamp(bars - layer * per_layer, 0.0, per_layer);
}

/// From the face to the axis of a layer. `edge` is the cover plus the stirrup.
inline double layer_offset(double edge, double diameter, double layer_gap, double layer) {
  return edge + diameter / 2 + layer * (diameter + layer_gap);
}

/// The room that bars take in a row, with the gaps between them.
inline double row_length(double bars, double diameter, double gap) {
  return bars * diameter + at_least(bars - 1, 0) * gap;
}

/// The side of a section that holds such a row.
inline double room_for_row(double edge, double bars, double diameter, double gap) {
  return 2 * edge + row_length(bars, diameter, gap);
}

/// A spacing under one step stays as it is, so that it never rounds to zero.
inline double round_spacing(double spacing, double step) {
  return step > 0 && spacing > step ? std::floor(spacing / step + slack) * step : spacing;
}

/// A closed hoop, and a straight leg for each past two.
inline double stirrup_length(double width, double height, double cover, double legs = 2) {
  return at_least(2 * (width + height) - 8 * cover, 0) +
         (legs - 2) * at_least(height - 2 * cover, 0);
}

inline double formwork_area(double width, double height, double span) {
  return (width + 2 * height) * span;
}

}  // namespace prumo::models
