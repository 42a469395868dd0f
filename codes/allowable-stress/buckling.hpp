#pragma once

#include <numbers>

#include "stresses.hpp"

/// Elastic critical loads.
namespace prumo::allowable {

inline constexpr double pi_squared = std::numbers::pi * std::numbers::pi;

inline Column first_given(const Member& member, std::initializer_list<uint32_t> properties) {
  for (const uint32_t property : properties) {
    if (const Column column = member.find(property)) return column;
  }
  return member[PRUMO_LENGTH];
}

/// Euler's, about the main axis or the other.
inline double euler_load(const Member& member, bool lateral, size_t i) {
  const Column own = lateral ? member.find(PRUMO_LATERAL_INERTIA) : Column();
  const double inertia = positive(own ? own[i] : member[PRUMO_INERTIA][i]);
  const double length = first_given(
      member,
      {lateral ? PRUMO_LATERAL_BUCKLING_LENGTH : PRUMO_BUCKLING_LENGTH, PRUMO_BUCKLING_LENGTH})[i];
  return pi_squared * positive(member[PRUMO_ELASTIC_MODULUS][i]) * inertia / (length * length);
}

/// Between the points that hold a beam against moving sideways and twisting.
inline double unbraced_length(const Member& member, const Named& named, size_t i) {
  constexpr double continuous_bracing = 1e-3;
  return std::max(
      first_given(member, {named.profile.unbraced_length, PRUMO_LATERAL_BUCKLING_LENGTH})[i],
      continuous_bracing);
}

/// Timoshenko's lateral-torsional buckling moment under uniform bending.
inline double critical_moment(const Member& member, const Named& named, size_t i) {
  // A beam that bends about its weak axis does not buckle; this keeps its moment finite.
  constexpr double least_contrast = 1e-4;
  const double length = unbraced_length(member, named, i);
  const double modulus = positive(member[PRUMO_ELASTIC_MODULUS][i]);
  const double lateral = positive(member[PRUMO_LATERAL_INERTIA][i]);
  const Column warping = member.find(named.profile.warping_constant);
  const double twisting =
      positive(member[named.shear_modulus][i] * member[named.profile.torsion_constant][i]) +
      (warping ? pi_squared * modulus * warping[i] / (length * length) : 0);
  const double contrast =
      std::max(1 - lateral / positive(member[PRUMO_INERTIA][i]), least_contrast);
  return std::numbers::pi / length * std::sqrt(modulus * lateral * twisting / contrast);
}

/// The moment at `x`, by Hermite's cubic between the stations on either side. NaN if the model
/// does not place its stations.
inline double moment_at(const Member& member, const Named& named, size_t combination, size_t i,
                        double x) {
  const auto at = [&](uint32_t effect, size_t s) {
    return member.effect(effect, combination, s)[i];
  };
  for (size_t s = 1; s < member.station_count(); ++s) {
    const double from = at(named.position, s - 1), step = at(named.position, s) - from;
    if (!(step > 0 && x >= from && x <= from + step)) continue;
    const double t = (x - from) / step, u = 1 - t;
    return u * u * ((1 + 2 * t) * at(PRUMO_MOMENT, s - 1) + t * step * at(PRUMO_SHEAR, s - 1)) +
           t * t * ((1 + 2 * u) * at(PRUMO_MOMENT, s) - u * step * at(PRUMO_SHEAR, s));
  }
  return not_a_number;
}

/// The factor on the critical moment for the shape of the diagram, after Kirby and Nethercot. It
/// is 1 for a cantilever, and where braces stand at unknown places along the span.
inline double moment_gradient(const Member& member, const Named& named, size_t combination,
                              size_t i, double peak) {
  constexpr double greatest = 2.3;  // the classical cap, safe for reversed curvature
  const double span = member[PRUMO_LENGTH][i];
  if (member.info().flagged(PRUMO_MEMBER_CANTILEVER) ||
      std::abs(unbraced_length(member, named, i) - span) > 1e-6 * span)
    return 1;
  const auto at = [&](double share) {
    return std::abs(moment_at(member, named, combination, i, share * span));
  };
  const double factor = 12.5 * peak / (2.5 * peak + 3 * at(0.25) + 4 * at(0.5) + 3 * at(0.75));
  return factor > 1 ? std::min(factor, greatest) : 1;
}

}  // namespace prumo::allowable
