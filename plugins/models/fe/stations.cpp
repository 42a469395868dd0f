#include "stations.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::fe {
namespace {

/// A run with more load points has this many even stations in their place, besides its peaks.
constexpr size_t most_load_points = 16;
/// For each plane: the greatest and the least moment, and the shear or the deflection.
constexpr size_t peaks_a_plane = 3;
/// The greatest and the least of the axial force and of the torque.
constexpr size_t axial_peaks = 4;

}  // namespace

Run::Run(const Mesh& mesh, std::vector<Piece> parts, bool loaded_along, size_t its_number)
    : pieces(std::move(parts)), number(its_number), bar(mesh.elements[pieces[0].element].bar) {
  size_t points = pieces.size() - 1;
  for (const Piece& piece : pieces) points += mesh.elements[piece.element].load_count;
  plain = points == 0;
  crowded = points > most_load_points;
  const size_t inner =
      peaks_a_plane * mesh.planes() + (crowded ? most_load_points + axial_peaks : 2 * points);
  // All the inner stations may fall on one side of the middle.
  stations = bar ? (loaded_along ? 2 : 1) : plain ? 3 + 2 * mesh.planes() : 3 + 2 * inner;
}

void Stations::solve(const Run& run, const Response& response) {
  run_ = &run;
  response_ = &response;
  starts_.resize(run.pieces.size() + 1);
  if (diagrams_.size() < run.pieces.size()) diagrams_.resize(run.pieces.size());
  for (size_t i = 0; i < run.pieces.size(); ++i) {
    const size_t e = run.pieces[i].element;
    const Axes& axes = (*response.axes)[e];
    const MemberForces& forces = response.forces[e];
    starts_[i + 1] = starts_[i] + axes.length;
    for (size_t p = 0; p < mesh_.planes() && !run.bar; ++p) {
      const double rigidity = response.stiffness->members[e].bending[p];
      if (run.plain) {
        uniform_[p].solve(forces.planes[p], axes.length, rigidity,
                          response.geometric * forces.axial);
      } else {
        diagrams_[i][p].solve(
            {axes, p, rigidity, response.geometric, loads_on(mesh_.elements[e], *response.loads)},
            forces);
      }
    }
  }
}

Effects Stations::at(const Place& place) const {
  const Piece& piece = run_->pieces[place.piece];
  const MemberForces& forces = response_->forces[piece.element];
  Effects found{};
  if (run_->plain) {
    const double x = 2 * place.at - 1;
    found[PRUMO_AXIAL] = forces.axial - forces.axial_load * starts_[1] / 2 * x;
    found[PRUMO_TORSION] = forces.torsion;
    for (size_t p = 0; p < mesh_.planes() && !run_->bar; ++p) {
      found[PRUMO_SHEAR + 2 * p] = uniform_[p].shear(x);
      found[PRUMO_MOMENT + 2 * p] = uniform_[p].moment(x);
      found[PRUMO_DEFLECTION + p] = uniform_[p].deflection(x);
    }
    return found;
  }
  const auto [axial, torque] =
      axial_and_torque(forces, (*response_->axes)[piece.element],
                       loads_on(mesh_.elements[piece.element], *response_->loads), place.at);
  found[PRUMO_AXIAL] = axial;
  found[PRUMO_TORSION] = torque;
  for (size_t p = 0; p < mesh_.planes(); ++p) {
    const Diagram& diagram = diagrams_[place.piece][p];
    found[PRUMO_SHEAR + 2 * p] = diagram.at(Curve::shear, place.at);
    found[PRUMO_MOMENT + 2 * p] = diagram.at(Curve::moment, place.at);
    found[PRUMO_DEFLECTION + p] = diagram.at(Curve::deflection, place.at);
  }
  for (size_t e = 0; piece.reversed && e < found.size(); ++e) found[e] *= turned[e];
  return found;
}

double Stations::position(const Place& place) const {
  const double share = run_->pieces[place.piece].reversed ? 1 - place.at : place.at;
  return starts_[place.piece] + share * (starts_[place.piece + 1] - starts_[place.piece]);
}

Place Stations::place_at(double share_of_length) const {
  const double x = share_of_length * starts_.back();
  uint32_t i = 0;
  while (i + 1 < run_->pieces.size() && x > starts_[i + 1]) ++i;
  const double share = std::clamp((x - starts_[i]) / (starts_[i + 1] - starts_[i]), 0.0, 1.0);
  return {i, run_->pieces[i].reversed ? 1 - share : share};
}

void Stations::compute(const Run& run, const Response& response, bool ultimate) {
  solve(run, response);
  if (places_.size() < run.stations) {
    places_.resize(run.stations);
    values_.resize(run.stations);
  }
  if (run.bar) {
    places_[0] = {0, run.stations == 1 ? 0.5 : 0};
    places_[run.stations - 1] = {0, run.stations == 1 ? 0.5 : 1};
  } else if (run.plain) {
    place_plain(ultimate);
  } else {
    place_others(ultimate);
  }
  for (size_t s = 0; s < run.stations; ++s) {
    const bool repeats =
        s > 0 && places_[s].at == places_[s - 1].at && places_[s].piece == places_[s - 1].piece;
    values_[s] = repeats ? values_[s - 1] : at(places_[s]);
  }
  if (!ultimate && !run.bays.empty()) allow_for_bays();
}

/// Each plane has a station on either side of the middle.
void Stations::place_plain(bool ultimate) {
  const size_t planes = mesh_.planes();
  std::array<double, 2> before{}, after{};
  for (size_t p = 0; p < planes; ++p) {
    const double peak = uniform_[p].moment_peak();
    if (!ultimate) {
      before[p] = peak;
      after[p] = uniform_[p].deflection_peak();
      continue;
    }
    const double shear = uniform_[p].shear_peak();
    const bool inner = std::abs(peak) < 1 && peak != 0;
    before[p] = inner && peak < 0 ? peak : std::min(shear, 0.0);
    after[p] = inner && peak > 0 ? peak : std::max(shear, 0.0);
  }
  if (planes == 2 && ultimate) {
    if (before[1] < before[0]) std::swap(before[0], before[1]);
    if (after[1] < after[0]) std::swap(after[0], after[1]);
  }
  places_[0] = {0, 0};
  places_[planes + 1] = {0, 0.5};
  places_[2 * planes + 2] = {0, 1};
  for (size_t p = 0; p < planes; ++p) {
    places_[1 + p] = {0, (before[p] + 1) / 2};
    places_[planes + 2 + p] = {0, (after[p] + 1) / 2};
  }
}

Place Stations::peak(Curve curve, size_t plane, double sign) {
  Place best;
  double greatest = -infinity;
  for (uint32_t i = 0; i < run_->pieces.size(); ++i) {
    Diagram& diagram = diagrams_[i][plane];
    const double way = run_->pieces[i].reversed && plane == 1 ? -sign : sign;
    diagram.for_each_peak(curve, 0, [&](double place) {
      const double value = diagram.at(curve, place);
      const double size = sign == 0 ? std::abs(value) : way * value;
      if (!(size > greatest)) return;
      greatest = size;
      best = {i, place};
    });
  }
  return best;
}

void Stations::add_load_points() {
  for (uint32_t i = 0; i < run_->pieces.size(); ++i) {
    const Piece& piece = run_->pieces[i];
    const auto add = [&](double place) { inner_.push_back({i, std::clamp(place, 0.0, 1.0)}); };
    if (i > 0) add(piece.reversed ? 1 - Diagram::beside : Diagram::beside);
    if (i + 1 < run_->pieces.size()) add(piece.reversed ? Diagram::beside : 1 - Diagram::beside);
    for (const MemberLoad& load : loads_on(mesh_.elements[piece.element], *response_->loads)) {
      add(load.from - Diagram::beside);
      add(load.to + Diagram::beside);
    }
  }
}

void Stations::place_others(bool ultimate) {
  inner_.clear();
  add_load_points();
  if (run_->crowded) {
    std::array<Place, axial_peaks> peaks{};
    std::array<double, axial_peaks> sizes{-infinity, -infinity, -infinity, -infinity};
    for (const Place& place : inner_) {
      const Effects effects = at(place);
      for (size_t k = 0; k < axial_peaks; ++k) {
        const double size = (k % 2 == 0 ? 1 : -1) * effects[k < 2 ? PRUMO_AXIAL : PRUMO_TORSION];
        if (!(size > sizes[k])) continue;
        sizes[k] = size;
        peaks[k] = place;
      }
    }
    inner_.assign(peaks.begin(), peaks.end());
    for (size_t k = 1; k < most_load_points; ++k)
      inner_.push_back(place_at(static_cast<double>(k) / most_load_points));
  }
  for (size_t p = 0; p < mesh_.planes(); ++p) {
    inner_.insert(inner_.end(), {peak(Curve::moment, p, 1), peak(Curve::moment, p, -1),
                                 peak(ultimate ? Curve::shear : Curve::deflection, p, 0)});
    if (p == 0) deepest_ = inner_.back();
  }
  // With no solution there are no positions to sort by.
  std::erase_if(inner_, [&](const Place& place) { return std::isnan(position(place)); });
  std::ranges::sort(inner_, {}, [&](const Place& place) { return position(place); });

  const size_t middle = run_->stations / 2;
  const auto last = static_cast<uint32_t>(run_->pieces.size() - 1);
  std::fill_n(places_.begin(), run_->stations, place_at(0.5));
  places_[0] = {0, run_->pieces[0].reversed ? 1.0 : 0.0};
  places_[2 * middle] = {last, run_->pieces[last].reversed ? 0.0 : 1.0};
  for (size_t k = 0; k < inner_.size(); ++k) {
    const bool before = position(inner_[k]) < position(places_[middle]);
    places_[before ? 1 + k : 2 * middle - inner_.size() + k] = inner_[k];
  }
}

/// Which of two crossing beams holds the other up depends on their stiffness. So the deflection of
/// each bay counts too, in proportion to its length.
void Stations::allow_for_bays() {
  double worst = at(deepest_)[PRUMO_DEFLECTION];
  for (const Run::Bay& bay : run_->bays) {
    const Span& range = bay.pieces;
    const Place first{range.first, run_->pieces[range.first].reversed ? 1.0 : 0.0};
    const Place last{range.end - 1, run_->pieces[range.end - 1].reversed ? 0.0 : 1.0};
    const double from = at(range.root == 1U ? last : first)[PRUMO_DEFLECTION];
    const double to = at(range.root == 0U ? first : last)[PRUMO_DEFLECTION];
    const double tilt = (to - from) / (starts_[range.end] - starts_[range.first]);
    for (uint32_t i = range.first; i < range.end; ++i) {
      const double slope =
          (run_->pieces[i].reversed ? -tilt : tilt) * (starts_[i + 1] - starts_[i]);
      diagrams_[i][0].for_each_peak(Curve::deflection, slope, [&](double place) {
        const double chord = from + tilt * (position({i, place}) - starts_[range.first]);
        const double own = bay.scale * (diagrams_[i][0].at(Curve::deflection, place) - chord);
        if (std::abs(own) > std::abs(worst)) worst = own;
      });
    }
  }
  for (size_t s = 0; s < run_->stations; ++s) {
    if (places_[s].piece == deepest_.piece && places_[s].at == deepest_.at)
      values_[s][PRUMO_DEFLECTION] = worst;
  }
}

}  // namespace prumo::fe
