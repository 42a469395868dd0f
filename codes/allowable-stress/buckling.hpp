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

/// What continuous bracing leaves of a length, so that a critical load stays finite.
inline constexpr double continuous_bracing = 1e-3;

inline double given_length(const Member& member, bool lateral, size_t i) {
  return first_given(member, {lateral ? PRUMO_LATERAL_BUCKLING_LENGTH : PRUMO_BUCKLING_LENGTH,
                              PRUMO_BUCKLING_LENGTH})[i];
}

inline steel::Unbraced unbraced(const Member& member, const Named& named, size_t i) {
  return named.bracing.read(member, i, first_given(member, {PRUMO_LATERAL_BUCKLING_LENGTH})[i]);
}

/// Euler's, about the main axis or the other.
inline double euler_load(const Member& member, const Named& named, bool lateral, size_t i) {
  const Column own = lateral ? member.find(PRUMO_LATERAL_INERTIA) : Column();
  const double inertia = positive(own ? own[i] : member[PRUMO_INERTIA][i]);
  const double length = lateral && member.find(named.profile.unbraced_length)
                            ? std::max(unbraced(member, named, i).flexural, continuous_bracing)
                            : given_length(member, lateral, i);
  return pi_squared * positive(member[PRUMO_ELASTIC_MODULUS][i]) * inertia / (length * length);
}

inline steel::LateralRigidity lateral_rigidity(const Member& member, const Named& named, size_t i) {
  const double modulus = positive(member[PRUMO_ELASTIC_MODULUS][i]);
  const Column warping = member.find(named.profile.warping_constant);
  return {modulus * positive(member[PRUMO_LATERAL_INERTIA][i]),
          positive(member[named.shear_modulus][i] * member[named.profile.torsion_constant][i]),
          warping ? modulus * warping[i] : 0};
}

/// Timoshenko's lateral-torsional buckling moment under uniform bending, between forks.
inline double critical_moment(const Member& member, const Named& named, size_t i, double length) {
  // A beam that bends about its weak axis does not buckle; this keeps its moment finite.
  constexpr double least_contrast = 1e-4;
  const steel::LateralRigidity r = lateral_rigidity(member, named, i);
  const double wave = std::numbers::pi / std::max(length, continuous_bracing);
  const double contrast =
      std::max(1 - positive(member[PRUMO_LATERAL_INERTIA][i]) / positive(member[PRUMO_INERTIA][i]),
               least_contrast);
  return wave * std::sqrt(r.bending * (r.torsion + wave * wave * r.warping) / contrast);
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

/// A straight length between forks, and the factor on its critical moment for the shape of the
/// diagram.
struct BetweenForks {
  double length, gradient = 1;
};

/// For any diagram.
inline BetweenForks between_forks(const Member& member, const Named& named, size_t i,
                                  const steel::Unbraced& free) {
  if (free.kink == 0) return {free.twisting};
  return {steel::straightened_length(free.twisting, free.kink, lateral_rigidity(member, named, i))};
}

/// For the diagram of a combination. The gradient is Kirby and Nethercot's; it is 1 for a
/// cantilever, and where braces stand at unknown places along the span.
inline BetweenForks between_forks(const Member& member, const Named& named, size_t i,
                                  const steel::Unbraced& free, size_t combination, double peak) {
  constexpr double greatest = 2.3;  // the classical cap, safe for reversed curvature
  const double span = member[PRUMO_LENGTH][i];
  const auto at = [&](double share) {
    return std::abs(moment_at(member, named, combination, i, share * span));
  };
  if (free.free_end != steel::FreeEnd::none) {
    const std::array moments{at(0), at(0.25), at(0.5), at(0.75), at(1 - 1e-9)};
    return {std::max(free.shortest,
                     span * steel::cantilever_length_factor(moments, peak, free.free_end))};
  }
  if (member.info().flagged(PRUMO_MEMBER_CANTILEVER) ||
      std::abs(free.twisting - span) > 1e-6 * span)
    return between_forks(member, named, i, free);
  const double factor = 12.5 * peak / (2.5 * peak + 3 * at(0.25) + 4 * at(0.5) + 3 * at(0.75));
  return {span, factor > 1 ? std::min(factor, greatest) : 1};
}

}  // namespace prumo::allowable
