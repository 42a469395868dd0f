#include "envelopes.hpp"

#include <algorithm>

namespace prumo::fe {
namespace {

/// Along a member; enough for a parabola to look smooth.
constexpr size_t drawn_steps = 16;

Effects in_own_direction(Effects effects, const Piece& piece) {
  for (size_t e = 0; piece.reversed && e < effects.size(); ++e) effects[e] *= Stations::turned[e];
  return effects;
}

}  // namespace

Envelopes::Envelopes(const Mesh& mesh, std::span<const Combination> rows)
    : curves(mesh.elements.size()), mesh_(&mesh), rows_(rows) {
  const auto is_characteristic = [](const Combination& c) {
    return c.kind == PRUMO_CHARACTERISTIC;
  };
  shown_kind_ =
      std::ranges::any_of(rows, is_characteristic) ? PRUMO_CHARACTERISTIC : PRUMO_ULTIMATE;
}

std::vector<double> Envelopes::places_on(const Element& element, const Response& response) const {
  std::vector<double> places;
  const size_t steps = element.bar ? 2 : drawn_steps;
  for (size_t k = 0; k <= steps; ++k)
    places.push_back(static_cast<double>(k) / static_cast<double>(steps));
  if (element.load_count == 0) return places;
  constexpr double beside = 1e-9;
  for (const MemberLoad& load : loads_on(element, *response.loads)) {
    for (const double at : {load.from - beside, load.from + beside, load.to})
      places.push_back(std::clamp(at, 0.0, 1.0));
  }
  std::ranges::sort(places);
  return places;
}

void Envelopes::add_forces(const Run& run, const Stations& stations, const Response& response) {
  if (std::isnan(response.scale)) return;
  for (uint32_t p = 0; p < run.pieces.size(); ++p) {
    const Piece& piece = run.pieces[p];
    auto& own = curves[piece.element];
    if (own[0].ordinates.empty()) {
      for (const double at : places_on(mesh_->elements[piece.element], response)) {
        for (Curve& curve : own) curve.ordinates.push_back({at});
      }
    }
    for (size_t k = 0; k < own[0].ordinates.size(); ++k) {
      const Effects found = in_own_direction(stations.at({p, own[0].ordinates[k].at}), piece);
      for (size_t e = 0; e < own.size(); ++e) {
        Range& range = own[e].ordinates[k].range;
        range = {std::min(range.least, response.scale * found[e]),
                 std::max(range.greatest, response.scale * found[e])};
      }
    }
  }
  for (size_t s = 0; s < run.stations; ++s) {
    const Place place = stations.place(s);
    const Piece& piece = run.pieces[place.piece];
    const Effects found = in_own_direction(stations[s], piece);
    for (size_t e = 0; e <= PRUMO_TORSION && !run.bar; ++e) {
      Curve& curve = curves[piece.element][e];
      const double value = response.scale * found[e];
      if (value < curve.lowest.range.least) curve.lowest = {place.at, {value, 0}};
      if (value > curve.highest.range.greatest) curve.highest = {place.at, {0, value}};
    }
  }
}

void Envelopes::add_shape(const Run& run, const Stations& stations, const Response& response,
                          size_t row) {
  if (rows_[row].kind != shown_kind_ || std::isnan(response.scale)) return;
  if (row != row_) {
    if (next_.greatest > shape_.greatest) shape_ = std::move(next_);
    next_ = {rows_[row].name, std::vector<std::vector<Vector3>>(curves.size())};
    row_ = row;
  }
  for (uint32_t p = 0; p < run.pieces.size(); ++p) {
    const Piece& piece = run.pieces[p];
    const Element& element = mesh_->elements[piece.element];
    std::array<Vector3, 2> ends{};
    for (size_t end = 0; end < 2; ++end) {
      std::copy_n(&(*response.displacements)[element.nodes[end] * mesh_->freedoms()],
                  mesh_->dimension, ends[end].begin());
    }
    const auto effects = [&](double at) { return in_own_direction(stations.at({p, at}), piece); };
    const Effects first = effects(0), last = effects(1);
    const size_t steps = element.bar ? 1 : drawn_steps;
    for (size_t k = 0; k <= steps; ++k) {
      const double at = static_cast<double>(k) / static_cast<double>(steps);
      const Effects here = effects(at);
      Vector3 moved = (1 - at) * ends[0] + at * ends[1];
      for (size_t plane = 0; plane < mesh_->planes(); ++plane) {
        const size_t e = PRUMO_DEFLECTION + plane;
        const double sag = here[e] - std::lerp(first[e], last[e], at);
        moved = moved - sag * (*response.axes)[piece.element].across[plane];
      }
      next_.movements[piece.element].push_back(response.scale * moved);
      next_.greatest = std::max(next_.greatest, norm(response.scale * moved));
    }
  }
}

}  // namespace prumo::fe
