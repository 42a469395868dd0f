#include "steel/diagram.hpp"

namespace prumo::steel {
namespace {

/// Lengths this close count as equal, so that "2.33 m" is a third of 7 m.
constexpr double length_tolerance = 0.01;
/// Past this many segments none is long enough for its gradient to matter.
constexpr double most_segments = 50;

/// Between stations the load is at most linear, so the moment is the cubic that has their moments
/// and shears.
double moment_at(const std::vector<Station>& stations, Axis axis, double position) {
  size_t next = 1;
  while (next + 1 < stations.size() && stations[next].position < position) ++next;
  const Station &a = stations[next - 1], &b = stations[next];
  const double span = b.position - a.position;
  if (!(span > 0)) return b.moment[axis];
  const double t = (position - a.position) / span, rise = b.moment[axis] - a.moment[axis];
  return a.moment[axis] + t * rise +
         t * (1 - t) *
             ((1 - t) * (a.shear[axis] * span - rise) - t * (b.shear[axis] * span - rise));
}

void include_moment(Moments& moments, double moment) {
  moments.greatest = std::max(moments.greatest, moment);
  moments.least = std::min(moments.least, moment);
}

Moments moments_between(const std::vector<Station>& stations, Axis axis, double from, double to) {
  Moments moments;
  for (size_t k = 0; k < moments.at.size(); ++k) {
    moments.at[k] = moment_at(stations, axis, from + (to - from) * static_cast<double>(k) / 4);
    include_moment(moments, moments.at[k]);
  }
  for (const Station& station : stations) {
    if (station.position >= from && station.position <= to)
      include_moment(moments, station.moment[axis]);
  }
  return moments;
}

}  // namespace

void Diagram::complete(const Bracing& bracing) {
  compression = tension = -infinity;
  torque = 0;
  shear = {};
  moments = {};
  for (const Station& station : stations) {
    compression = std::max(compression, -station.axial);
    tension = std::max(tension, station.axial);
    torque = std::max(torque, std::abs(station.torque));
    for (const Axis axis : {strong, weak}) {
      shear[axis] = std::max(shear[axis], std::abs(station.shear[axis]));
      include_moment(moments[axis], station.moment[axis]);
    }
  }
  const double start = stations.front().position, length = stations.back().position - start;
  whole = length > (1 - length_tolerance) * bracing.member_length;
  for (const Axis axis : {strong, weak}) {
    if (!whole || moments[axis].peak() == 0) continue;
    if (!std::ranges::is_sorted(stations, {}, &Station::position))
      std::ranges::stable_sort(stations, {}, &Station::position);
    const Moments peaks = moments[axis];
    moments[axis] = moments_between(stations, axis, start, start + length);
    include_moment(moments[axis], peaks.greatest);
    include_moment(moments[axis], peaks.least);
  }

  // The braces' places are known only if their spacing divides the member.
  const double count = std::round(length / positive(bracing.unbraced_length));
  const bool divides =
      whole && bracing.evenly_braced && count >= 1 && count <= most_segments &&
      std::abs(count * bracing.unbraced_length - length) <= length_tolerance * length;
  segments.assign(
      divides ? static_cast<size_t>(count) : 1,
      {divides ? std::max(bracing.unbraced_length, length / count) : bracing.unbraced_length,
       moments, 0, divides && !bracing.cantilever});
  for (size_t k = 0; k < segments.size(); ++k) {
    Segment& segment = segments[k];
    for (const Axis axis : {strong, weak}) {
      if (segments.size() == 1 || moments[axis].peak() == 0) continue;
      const double from = start + length * static_cast<double>(k) / count;
      segment.moments[axis] = moments_between(stations, axis, from, from + length / count);
    }
    const Moments& main = segment.moments[strong];
    segment.buckling_moment = bracing.top_flange ? -main.least : main.peak();
  }
  if (bracing.free_end == FreeEnd::none || !whole) return;
  // A study's own moment gradient refers to the cantilever's length.
  const double factor =
      bracing.moment_gradient > 0
          ? 1
          : cantilever_length_factor(moments[strong].at, moments[strong].peak(), bracing.free_end);
  segments[0].length = std::max(bracing.shortest, factor * bracing.member_length);
}

}  // namespace prumo::steel
