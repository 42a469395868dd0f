#pragma once

#include <span>

#include "continuous/statics.hpp"

/// Where the envelope of a span's moments needs bars, before their shift and anchorage.
namespace prumo::continuous {

double greatest_sagging(std::span<const Diagram> diagrams);
/// At the left or the right end, as a magnitude.
double greatest_hogging(std::span<const Diagram> diagrams, bool at_left);

/// From the first to the last point at which some sagging moment reaches `level`.
Stretch sagging_above(std::span<const Diagram> diagrams, double level);
/// How far from one end some hogging moment exceeds `level`. Where the whole span hogs that much,
/// the bars of its two ends meet at the point that hogs least.
double hogging_reach(std::span<const Diagram> diagrams, bool from_left, double level);

}  // namespace prumo::continuous
