#include "bar_tangents.hpp"

#include <algorithm>

namespace prumo::fe {
namespace {

PRUMO_VECTORISED void add_row(size_t count, double factor, const double* __restrict row,
                              double* __restrict sum) {
  for (size_t i = 0; i < count; ++i) sum[i] += factor * row[i];
}

/// The whole of a uniform load that acts along a member.
double along(const Vector3& load, const Axes& axes) { return dot(load, axes.along) * axes.length; }

template <class Entries>
void set_difference(Entries& difference, const Entries& moved, const Entries& base) {
  for (size_t i = 0; i < base.size(); ++i) difference[i] = moved[i] - base[i];
}

}  // namespace

void BarTangents::find_stiffenings(const ModelCall& call) {
  stiffenings_.clear();
  for (size_t m = 0; m < layout_.members.size(); ++m) {
    const Section& section = layout_.sections[layout_.members[m].section];
    const Column area = section[PRUMO_AREA], modulus = section[PRUMO_ELASTIC_MODULUS];
    if (area.uniform() && modulus.uniform()) continue;
    double* shares = call.arena().take(count_);
    for (size_t i = 0; i < count_; ++i)
      shares[i] = (area[i] - area[0]) / area[0] + (modulus[i] - modulus[0]) / modulus[0];
    stiffenings_.push_back({m, shares});
  }
}

void BarTangents::solve(const ModelCall& call, Analysis& analysis) {
  count_ = call.count();
  find_stiffenings(call);
  const size_t freedoms = layout_.mesh.size(), members = layout_.members.size();
  rows_.clear();
  for (size_t c = 0; c < situations_.loading_count(); ++c) {
    const auto uses_it = [&](const Combination& row) { return row.factors[c] != 0; };
    if (std::ranges::none_of(call.combinations(), uses_it)) continue;
    const Loading& loading = analysis.load_case(c);
    const Rows& rows = rows_.emplace_back(
        Rows{c, call.arena().take(freedoms * count_), call.arena().take(members * count_),
             loading.distributed.empty() ? nullptr : call.arena().take(members * count_)});
    const State& state = analysis.case_state(c);
    for (size_t i = 0; i < freedoms; ++i) rows.displacements[i * count_] = state.displacements[i];
    for (size_t m = 0; m < members; ++m) rows.axial[m * count_] = state.axial[m];
    for (size_t m = 0; m < loading.distributed.size(); ++m)
      rows.axial_load[m * count_] = along(loading.distributed[m], analysis.axes()[m]);
  }
  const bool reloads = !loads_.values.uniform() || loads_.has_self_weight();
  moved_.resize(situations_.loading_count());
  for (size_t direction = 1; direction < count_; ++direction) {
    if (reloads) loads_.fill(direction, analysis.axes(), situations_.sorting(), moved_);
    for (const Rows& rows : rows_) solve_direction(analysis, rows, direction, reloads);
  }
}

void BarTangents::solve_direction(Analysis& analysis, const Rows& rows, size_t direction,
                                  bool reloads) {
  const Mesh& mesh = layout_.mesh;
  increment_ = loads_.blank();
  if (reloads) {  // loads are linear in their values, so this difference is exact
    const Loading &moved = moved_[rows.loading], &base = analysis.load_case(rows.loading);
    set_difference(increment_.nodal, moved.nodal, base.nodal);
    set_difference(increment_.imposed, moved.imposed, base.imposed);
    set_difference(increment_.distributed, moved.distributed, base.distributed);
    set_difference(increment_.strains, moved.strains, base.strains);
  }
  // A stiffer bar pulls harder on its nodes at the same stretch.
  for (const auto& [m, shares] : stiffenings_) {
    const double pull = shares[direction] * rows.axial[m * count_];
    const auto [start, end] = mesh.elements[m].nodes;
    for (size_t i = 0; i < mesh.dimension && pull != 0; ++i) {
      increment_.nodal[start * mesh.dimension + i] += pull * analysis.axes()[m].along[i];
      increment_.nodal[end * mesh.dimension + i] -= pull * analysis.axes()[m].along[i];
    }
  }
  for (size_t s = 0; s < mesh.springs.size(); ++s) {
    increment_.nodal[mesh.springs[s]] -= (layout_.springs[s][direction] - layout_.springs[s][0]) *
                                         rows.displacements[mesh.springs[s] * count_];
  }
  analysis.solve_increment(increment_, false);
  const State& change = analysis.state();
  for (size_t i = 0; i < change.displacements.size(); ++i)
    rows.displacements[i * count_ + direction] = change.displacements[i];
  for (size_t m = 0; m < change.axial.size(); ++m)
    rows.axial[m * count_ + direction] = change.axial[m];
  for (const auto& [m, shares] : stiffenings_)
    rows.axial[m * count_ + direction] += shares[direction] * rows.axial[m * count_];
  for (size_t m = 0; m < increment_.distributed.size(); ++m)
    rows.axial_load[m * count_ + direction] = along(increment_.distributed[m], analysis.axes()[m]);
}

void BarTangents::axial(const Combination& row, size_t member, double end, double* tangents) const {
  std::fill_n(tangents, count_, 0.0);
  for (const Rows& rows : rows_) {
    const double factor = row.factors[rows.loading];
    if (factor == 0) continue;
    add_row(count_, factor, rows.axial + member * count_, tangents);
    if (rows.axial_load != nullptr)
      add_row(count_, -factor * end / 2, rows.axial_load + member * count_, tangents);
  }
}

void BarTangents::add_displacement(const Combination& row, size_t index, double sign,
                                   double* tangents) const {
  for (const Rows& rows : rows_)
    add_row(count_, sign * row.factors[rows.loading], rows.displacements + index * count_,
            tangents);
}

}  // namespace prumo::fe
