#pragma once

#include <algorithm>
#include <functional>
#include <prumo/model.hpp>

#include "inputs.hpp"

namespace prumo::models::rc_beam {

/// The supports and the middle.
inline constexpr size_t stations = 3;

/// Each effect has a row of `count` for each station.
PRUMO_VECTORISED inline void load_span(size_t count, const double* span, const double* dead,
                                       const double* live, const double* factors,
                                       double* __restrict moment, double* __restrict shear) {
  const double on_dead = factors[0], on_live = factors[1];
  std::fill_n(moment, stations * count, 0.0);
  std::fill_n(shear + count, count, 0.0);
  for (size_t i = 0; i < count; ++i) {
    const double reaction = (on_dead * dead[i] + on_live * live[i]) * span[i] / 2;
    shear[i] = reaction;
    moment[count + i] = reaction * span[i] / 4;
  }
  for (size_t i = 0; i < count; ++i) shear[2 * count + i] = -shear[i];
}

/// Where the stations of one design are, for the report.
inline const double* station_positions(const ModelCall& call, double span) {
  const size_t rows = call.combinations().size() * stations;
  double* positions = call.arena().take(rows);
  for (size_t k = 0; k < rows; ++k) positions[k] = span / 2 * static_cast<double>(k % stations);
  return positions;
}

/// Gives the member its effects. The deflections are those of a unit stiffness, for the code to
/// rescale, and only a batch with service combinations has them.
inline void analyse(const ModelCall& call, const Inputs& in, MemberData& member) {
  Arena& arena = call.arena();
  const size_t n = call.count(), block = stations * n;
  const auto combinations = call.combinations();
  const Column b = call[in.width], h = call[in.height];
  const Column area = in.flange ? arena.map(n, flanged_area, b, h, call[in.flange->width],
                                            call[in.flange->thickness])
                                : arena.map(n, std::multiplies(), b, h);
  const Column self_weight = arena.map(n, std::multiplies(), call[in.unit_weight], area);
  const double* dead = arena.expand(n, arena.map(n, std::plus(), call[in.dead], self_weight));
  const double* live = arena.expand(n, call[in.live]);
  const double* span = arena.expand(n, call[in.span]);
  const bool service = std::ranges::any_of(
      combinations, [](const Combination& c) { return c.kind != PRUMO_ULTIMATE; });
  double* moment = arena.take(combinations.size() * block);
  double* shear = arena.take(combinations.size() * block);
  double* deflection = service ? arena.take(combinations.size() * block) : nullptr;
  for (size_t c = 0; c < combinations.size(); ++c) {
    load_span(n, span, dead, live, combinations[c].factors, moment + c * block, shear + c * block);
    if (!service) continue;
    std::fill_n(deflection + c * block, block, 0.0);
    const size_t middle = c * block + n;
    for (size_t i = 0; i < n; ++i)
      deflection[middle + i] = 5.0 / 48 * moment[middle + i] * span[i] * span[i];
  }
  member.station_count = stations;
  member.effects[PRUMO_MOMENT] = moment;
  member.effects[PRUMO_SHEAR] = shear;
  member.effects[PRUMO_DEFLECTION] = deflection;
  member.set(PRUMO_ANALYSIS_STIFFNESS, arena.constant(1));
}

}  // namespace prumo::models::rc_beam
