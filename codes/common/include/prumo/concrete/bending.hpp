#pragma once

#include <algorithm>
#include <cmath>
#include <prumo/column.hpp>
#include <prumo/concrete/section.hpp>
#include <span>

namespace prumo::concrete {

/// Sections in pure bending, as arrays over the points of a batch. Depths are from the compressed
/// face. Each layer is elastic-plastic at its own strain, and displaces no concrete.
struct Bending {
  struct Layer {
    const double* area;
    const double* depth;
  };
  const double* block_force;  ///< per depth of the neutral axis
  const double* block_depth;  ///< as a share of that depth
  const double* ultimate_strain;
  const double* fy;
  const double* es;
  const double* height;
  const double* tension_area;
  const double* tension_depth;  ///< where the steel's strain limit applies
  double steel_strain_limit;
  std::span<const Layer> layers;
  /// Of the parts of a flange that lie wholly inside the block; null for none.
  const double* flange_force = nullptr;
  const double* flange_thickness = nullptr;
};

/// The resisting moment and the depth of the neutral axis at each point.
///
/// Once it is known which layers yield and which strain limit governs, equilibrium is a quadratic
/// in the depth. Each round solves the quadratic of the current depth, inside a shrinking bracket,
/// so two or three rounds give the exact root. A point that has converged no longer moves, and so
/// its result does not depend on the rest of the batch.
PRUMO_VECTORISED inline void solve_bending(const Bending& in, size_t count, double* moments,
                                           double* depths) {
  constexpr size_t tile = 64;
  constexpr int most_rounds = 80;
  const double steel_limit = in.steel_strain_limit;
  for (size_t first = 0; first < count; first += tile) {
    const size_t n = std::min(tile, count - first);
    const double* block = in.block_force + first;
    const double* block_depth = in.block_depth + first;
    const double* concrete_limit = in.ultimate_strain + first;
    const double* fy = in.fy + first;
    const double* es = in.es + first;
    const double* h = in.height + first;
    const double* steel = in.tension_area + first;
    const double* d = in.tension_depth + first;
    double x[tile], low[tile], high[tile], gradient[tile], moment[tile];
    double yielded[tile], elastic[tile], elastic_moment[tile];

    for (size_t i = 0; i < n; ++i) {
      const double all_yielding = steel[i] * fy[i] / block[i];
      x[i] = all_yielding > 0.6 * d[i] ? 0.6 * d[i] : all_yielding;
      low[i] = -1e-300;
      high[i] = h[i];
    }
    for (int round = 0; round < most_rounds; ++round) {
      for (size_t i = 0; i < n; ++i) {
        const double ecu = concrete_limit[i], below = d[i] - x[i], above = x[i];
        const bool steel_governs = steel_limit * above < ecu * below;
        gradient[i] = (steel_governs ? steel_limit : ecu) / (steel_governs ? below : above) * es[i];
        yielded[i] = elastic[i] = elastic_moment[i] = 0;
        moment[i] = -block[i] * above * above * block_depth[i] / 2;
      }
      for (size_t i = 0; in.flange_force != nullptr && i < n; ++i) {
        yielded[i] = in.flange_force[first + i];
        moment[i] -= yielded[i] * in.flange_thickness[first + i] / 2;
      }
      for (const Bending::Layer& layer : in.layers) {
        const double* areas = layer.area + first;
        const double* levels = layer.depth + first;
        for (size_t i = 0; i < n; ++i) {
          const double area = areas[i], level = levels[i], limit = fy[i];
          const double trial = gradient[i] * (x[i] - level);
          const double capped = trial > limit ? limit : trial;
          const double stress = capped < -limit ? -limit : capped;
          const double elastic_area = stress == trial ? area : 0;
          yielded[i] += (area - elastic_area) * stress;
          elastic[i] += elastic_area;
          elastic_moment[i] += elastic_area * level;
          moment[i] -= area * stress * level;
        }
      }
      double next[tile], excesses[tile];
      size_t unbalanced = 0;
      for (size_t i = 0; i < n; ++i) {
        const double excess =
            block[i] * x[i] + yielded[i] + gradient[i] * (elastic[i] * x[i] - elastic_moment[i]);
        const double tolerance = 1e-12 * (block[i] * h[i] + steel[i] * fy[i]);
        excesses[i] = std::abs(excess) > tolerance ? excess : 0;
        unbalanced += std::abs(excess) > tolerance ? 1 : 0;
      }
      if (unbalanced == 0) break;
      for (size_t i = 0; i < n; ++i) {
        const double at = x[i], ecu = concrete_limit[i], force = block[i], plastic = yielded[i];
        const double excess = excesses[i];
        const double lower = low[i], upper = high[i];
        const double from = excess < 0 ? at : lower, to = excess < 0 ? upper : at;
        const bool steel_governs = steel_limit * at < ecu * (d[i] - at);
        const double pivot_stress = (steel_governs ? steel_limit : ecu) * es[i];
        const double a = steel_governs ? -force : force;
        const double b =
            pivot_stress * elastic[i] + (steel_governs ? force * d[i] - plastic : plastic);
        const double c = (steel_governs ? plastic * d[i] : 0) - pivot_stress * elastic_moment[i];
        const double radical = std::sqrt(b * b - 4 * a * c);
        const double root = (b > 0 ? -2 * c : radical - b) / (b > 0 ? b + radical : 2 * a);
        const double above_from = root > from ? root : to;
        const double step = above_from < to ? above_from : (from + to) / 2;
        next[i] = excess != 0 ? step : at;
        low[i] = from;
        high[i] = to;
      }
      size_t settled = 0;
      while (settled < n && !std::islessgreater(next[settled], x[settled])) ++settled;
      if (settled == n) break;
      for (size_t i = 0; i < n; ++i) x[i] = next[i];
    }
    // A section without steel keeps a trace of resistance, so that its utilisation is finite.
    for (size_t i = 0; i < n; ++i) {
      moments[first + i] = at_least(moment[i], 1e-9 * block[i] * h[i] * h[i]);
    }
    for (size_t i = 0; i < n; ++i) depths[first + i] = x[i] + 0 * moment[i];
  }
}

}  // namespace prumo::concrete
