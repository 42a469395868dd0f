#include "margins.hpp"

#include <algorithm>

namespace prumo::strategies {

void Aim::correct(double reckoned, double found) {
  // Over a shorter step the slope is mostly sampling noise.
  constexpr double least_step = 0.1;
  // The true beta follows a first-order one closely. A slope beyond these is a jump or noise.
  constexpr double least_slope = 0.3;
  constexpr double greatest_slope = 3;
  const double step = reckoned - last_reckoned_;
  const double slope = std::abs(step) > least_step
                           ? std::clamp((found - last_found_) / step, least_slope, greatest_slope)
                           : 1;
  beta = reckoned + (target_ - found) / slope;
  last_reckoned_ = reckoned;
  last_found_ = found;
}

Margins::Margins(const LimitStateInfo& info, size_t state_index, uint32_t method_role)
    : state(state_index),
      member_count(info.member_count),
      dimension(info.dimension),
      process_count(info.process_count),
      target(info.target_beta),
      is_timed(info.steps > 0),
      is_system(info.system != PRUMO_SINGLE),
      role(method_role),
      samples((info.methods[role]->traits & PRUMO_TRAIT_SAMPLING) != 0),
      inverts(info.methods[role]->inverts != 0),
      aims(member_count, Aim(target)),
      starts_(member_count) {}

bool Margins::admits_all() const { return std::ranges::none_of(aims, &Aim::is_corrected); }

void Margins::remember(const Linearisation& points) {
  for (size_t m = 0; m < points.size(); ++m) {
    if (points[m].is_design_point) starts_[m] = points[m].u;
  }
}

internal::Members Margins::members(const Design& design) const {
  return {member_count, dimension, process_count, is_timed,
          [this, &design](size_t count, const double* u, const double* z, double* g) {
            design.evaluate(state, count, u, g, z);
          }};
}

bool Margins::is_clear(const RoughRating& rough, size_t member) const {
  // In beta: more than the screening overrates a member by, short of a mode that it misses whole.
  constexpr double clearance = 1;
  return rough.beta > aims[member].beta + clearance;
}

void Margins::start_from(const Finding& finding) {
  if (finding.point != nullptr)
    starts_[finding.member].assign(finding.point, finding.point + dimension);
}

}  // namespace prumo::strategies
