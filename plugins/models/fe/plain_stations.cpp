#include "plain_stations.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plain_stations.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace prumo::fe::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Points = hn::CappedTag<double, vector_points>;
using Numbers = hn::Vec<Points>;

HWY_INLINE Numbers all(double value) { return hn::Set(Points(), value); }
/// A NaN gives `least`.
HWY_INLINE Numbers clamped(Numbers x, Numbers least, Numbers most) {
  return hn::IfThenElse(x > most, most, hn::IfThenElse(x > least, x, least));
}

/// UniformDiagram without axial force, over a vector of points: a parabola and its double integral,
/// in a position that runs from -1 to 1.
class Parabola {
 public:
  HWY_INLINE void solve(const PlainRun& run, size_t plane, std::span<const Term> terms,
                        size_t first) {
    Numbers load = all(0), start_sag = load, end_sag = load;
    start_ = end_ = load;
    for (const Term& term : terms) {
      const Flexure& unit = term.forces[run.element].planes[plane];
      const Numbers weight = hn::LoadU(Points(), term.weights + first);
      start_ = hn::NegMulAdd(weight, all(unit.moments[0]), start_);
      end_ = hn::MulAdd(weight, all(unit.moments[1]), end_);
      load = hn::MulAdd(weight, all(unit.load), load);
      start_sag = hn::MulAdd(weight, all(unit.sags[0]), start_sag);
      end_sag = hn::MulAdd(weight, all(unit.sags[1]), end_sag);
    }
    const double half = run.length / 2, flexibility = half * half / run.rigidity[plane];
    moment_[2] = load * all(half * half / 2);
    moment_[1] = (end_ - start_) * all(0.5);
    moment_[0] = (start_ + end_) * all(0.5) - moment_[2];
    shear_[0] = moment_[1] * all(1 / half);
    shear_[1] = load * all(half);
    sag_[2] = moment_[0] * all(-flexibility / 2);
    sag_[3] = moment_[1] * all(-flexibility / 6);
    sag_[4] = moment_[2] * all(-flexibility / 12);
    sag_[0] = (start_sag + end_sag) * all(0.5) - sag_[2] - sag_[4];
    sag_[1] = (end_sag - start_sag) * all(0.5) - sag_[3];
  }

  HWY_INLINE Numbers moment(Numbers x) const {
    const Numbers inside = hn::MulAdd(hn::MulAdd(moment_[2], x, moment_[1]), x, moment_[0]);
    return hn::IfThenElse(x == all(-1), start_, hn::IfThenElse(x == all(1), end_, inside));
  }
  HWY_INLINE Numbers shear(Numbers x) const { return hn::MulAdd(shear_[1], x, shear_[0]); }
  HWY_INLINE Numbers deflection(Numbers x) const {
    const Numbers high = hn::MulAdd(hn::MulAdd(sag_[4], x, sag_[3]), x, sag_[2]);
    return hn::MulAdd(hn::MulAdd(high, x, sag_[1]), x, sag_[0]);
  }

  HWY_INLINE Numbers moment_peak() const {
    const Numbers x = moment_[1] / (all(-2) * moment_[2]);
    return hn::IfThenElseZero(x == x, clamped(x, all(-1), all(1)));
  }

  /// The highest of nine places, upwards and downwards, each refined by Newton's method.
  HWY_INLINE Numbers deflection_peak() const {
    constexpr double spacing = 0.25;
    Numbers place[2] = {all(0), all(0)}, height[2] = {all(0), all(0)};
    for (int i = -4; i <= 4; ++i) {
      const Numbers sag = deflection(all(i * spacing));
      for (size_t side = 0; side < 2; ++side) {
        const Numbers size = side == 0 ? hn::Neg(sag) : sag;
        place[side] = hn::IfThenElse(size > height[side], all(i * spacing), place[side]);
        height[side] = hn::IfThenElse(size > height[side], size, height[side]);
      }
    }
    for (size_t side = 0; side < 2; ++side) {
      const Numbers low = hn::Max(place[side] - all(spacing), all(-1));
      const Numbers high = hn::Min(place[side] + all(spacing), all(1));
      Numbers x = place[side];
      for (int newton_step = 0; newton_step < 3; ++newton_step) {
        const Numbers slope =
            ((all(4) * sag_[4] * x + all(3) * sag_[3]) * x + all(2) * sag_[2]) * x + sag_[1];
        const Numbers curvature = (all(12) * sag_[4] * x + all(6) * sag_[3]) * x + all(2) * sag_[2];
        x = hn::IfThenElse(curvature == all(0), x, clamped(x - slope / curvature, low, high));
      }
      const Numbers sag = hn::Abs(deflection(x));
      const auto better = hn::AndNot(height[side]<all(0.5) * height[1 - side], sag> height[side]);
      place[side] = hn::IfThenElse(better, x, place[side]);
      height[side] = hn::IfThenElse(better, sag, height[side]);
    }
    return hn::IfThenElse(height[1] < height[0], place[0], place[1]);
  }

 private:
  Numbers start_, end_, moment_[3], shear_[2], sag_[5];
};

/// As Stations::place_plain.
template <size_t planes>
HWY_INLINE void place(const PlainRun& run, const Parabola* diagrams, Numbers* places) {
  places[0] = all(run.stations == 1 ? 0 : -1);
  places[planes + 1] = all(planes == 0 ? 1 : 0);
  places[2 * planes + 2] = all(1);
  Numbers *const before = places + 1, *const after = places + planes + 2;
#pragma GCC unroll 2
  for (size_t p = 0; p < planes; ++p) {
    const Numbers peak = diagrams[p].moment_peak();
    const Numbers inner = hn::IfThenElseZero(hn::Abs(peak) < all(1), peak);
    before[p] = run.ultimate ? hn::Min(inner, all(0)) : peak;
    after[p] = run.ultimate ? hn::Max(inner, all(0)) : diagrams[p].deflection_peak();
  }
  if constexpr (planes == 2) {
    if (!run.ultimate) return;
    for (Numbers* const pair : {before, after}) {
      const Numbers least = hn::Min(pair[0], pair[1]);
      pair[1] = hn::Max(pair[0], pair[1]);
      pair[0] = least;
    }
  }
}

/// The last points of a batch go through the same vector code, so that none depends on its place.
/// A batch's effects outgrow the inner caches, so the line for the next situation is sent for.
template <bool whole>
HWY_INLINE void store(Numbers values, double* at, size_t left, size_t ahead) {
  __builtin_prefetch(at + ahead, 1);
  if (whole) return hn::StoreU(values, Points(), at);
  HWY_ALIGN double room[vector_points];
  hn::Store(values, Points(), room);
  std::copy_n(room, left, at);
}

template <size_t planes, bool whole>
HWY_INLINE void fill_vector(const PlainRun& run, std::span<const Term> terms, size_t first,
                            size_t count) {
  Numbers axial = all(0), axial_load = axial, torsion = axial;
  for (const Term& term : terms) {
    const MemberForces& unit = term.forces[run.element];
    const Numbers weight = hn::LoadU(Points(), term.weights + first);
    axial = hn::MulAdd(weight, all(unit.axial), axial);
    axial_load = hn::MulAdd(weight, all(unit.axial_load), axial_load);
    torsion = hn::MulAdd(weight, all(unit.torsion), torsion);
  }
  Parabola diagrams[2];
#pragma GCC unroll 2
  for (size_t p = 0; p < planes; ++p) diagrams[p].solve(run, p, terms, first);
  Numbers places[2 * planes + 3];
  place<planes>(run, diagrams, places);

  const Numbers half = all(run.length / 2);
  const auto effects = run.effects;
  const size_t left = count - first, ahead = run.row + 1 < run.rows ? run.stations * count : 0;
  const size_t stations = planes == 0 ? run.stations : 2 * planes + 3;
  for (size_t s = 0, i = run.row * stations * count + first; s < stations; ++s, i += count) {
    const Numbers x = places[s];
    store<whole>(hn::NegMulAdd(axial_load * half, x, axial), effects[PRUMO_AXIAL] + i, left, ahead);
    if (planes == 2) store<whole>(torsion, effects[PRUMO_TORSION] + i, left, ahead);
#pragma GCC unroll 2
    for (size_t p = 0; p < planes; ++p) {
      store<whole>(diagrams[p].shear(x), effects[PRUMO_SHEAR + 2 * p] + i, left, ahead);
      store<whole>(diagrams[p].moment(x), effects[PRUMO_MOMENT + 2 * p] + i, left, ahead);
      store<whole>(diagrams[p].deflection(x), effects[PRUMO_DEFLECTION + p] + i, left, ahead);
    }
    if (run.positions != nullptr) store<whole>((x + all(1)) * half, run.positions + i, left, ahead);
  }
}

template <size_t planes>
HWY_NOINLINE void fill_run(const PlainRun& run, std::span<const Term> terms, size_t count) {
  const size_t lanes = hn::Lanes(Points());
  size_t first = 0;
  for (; first + lanes <= count; first += lanes)
    fill_vector<planes, true>(run, terms, first, count);
  if (first < count) fill_vector<planes, false>(run, terms, first, count);
}

void fill_stations(const PlainRun& run, std::span<const Term> terms, size_t count) {
  if (run.planes == 0) return fill_run<0>(run, terms, count);
  if (run.planes == 1) return fill_run<1>(run, terms, count);
  fill_run<2>(run, terms, count);
}

}  // namespace prumo::fe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prumo::fe {

HWY_EXPORT(fill_stations);

void superpose_stations(const PlainRun& run, std::span<const Term> terms, size_t count) {
  HWY_DYNAMIC_DISPATCH(fill_stations)(run, terms, count);
}

}  // namespace prumo::fe
#endif
