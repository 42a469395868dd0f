#include "members.hpp"

#include <prumo/ext/working.h>

#include <algorithm>
#include <prumo/framing.hpp>
#include <prumo/tangents.hpp>

namespace prumo::fe {
namespace {

/// A cantilever counts as half of a span.
double effective_length(const Layout& layout, const Line& line, const Span& span) {
  return norm(layout.typical_position(line.nodes[span.end]) -
              layout.typical_position(line.nodes[span.first])) *
         (span.root ? 2 : 1);
}

}  // namespace

Members::Members(const Node& options, const Layout& layout, const Lines& lines,
                 const LateralSupports& lateral, const DeclaredProperties& declared,
                 bool loaded_along, bool second_order, Structure& structure)
    : layout_(layout),
      lines_(lines),
      lateral_(options, layout, lateral),
      declared_(declared),
      run_of_(layout.members.size()),
      position_(Names(options).effect(PRUMO_EFFECT_POSITION, "m")),
      code_reads_position_(
          framing::declared_by_code(options, PRUMO_NAME_EFFECT, PRUMO_EFFECT_POSITION)),
      stations_(layout.mesh) {
  const auto asked = [&](const std::string& name) {
    return framing::declared_by_code(options, PRUMO_NAME_PROPERTY, name.c_str());
  };
  cracked_stiffness_ = asked("cracked_stiffness");
  continuous_ends_ = asked("continuous_ends");
  for (size_t p = 0; p < layout.mesh.planes(); ++p) {
    const std::string name = p == 0 ? "stiffness_ratio" : "lateral_stiffness_ratio";
    stiffness_ratios_[p] = {asked(name + "_start"), asked(name + "_end")};
  }
  for (const Line& line : lines.all()) add_runs(line, loaded_along);
  for (size_t m = 0; m < layout.members.size(); ++m) add_member(m, second_order, structure);
}

void Members::add_runs(const Line& line, bool loaded_along) {
  const auto section = [&](uint32_t i) { return layout_.members[line.pieces[i].element].section; };
  for (const Span& span : line.spans[0]) {
    for (uint32_t first = span.first, end = first + 1; first < span.end; first = end++) {
      while (end < span.end && section(end) == section(first)) ++end;
      const std::span<const Piece> pieces = line.of({first, end});
      for (const Piece& piece : pieces) run_of_[piece.element] = runs_.size();
      Run& run = runs_.emplace_back(layout_.mesh, std::vector(pieces.begin(), pieces.end()),
                                    loaded_along, runs_.size());
      if (pieces.size() == 1) run.pieces[0].reversed = false;
      for (const Span& bay : line.bays) {
        if (run.plain || bay.first < first || bay.end > end || bay == span) continue;
        run.bays.push_back(
            {{bay.first - first, bay.end - first, bay.root},
             effective_length(layout_, line, span) / effective_length(layout_, line, bay)});
      }
    }
  }
}

void Members::add_member(size_t index, bool second_order, Structure& structure) {
  const Section& section = layout_.sections[layout_.members[index].section];
  const Line& line = lines_.line_of(index);
  std::vector<uint32_t> properties = section.properties();
  properties.insert(properties.end(),
                    {PRUMO_LENGTH, PRUMO_BUCKLING_LENGTH, PRUMO_LATERAL_BUCKLING_LENGTH});
  if (continuous_ends_ && !line.bar) properties.push_back(*continuous_ends_);
  for (const auto& ends : stiffness_ratios_) {
    for (const auto& ratio : ends) {
      if (ratio && line.upright && !line.bar) properties.push_back(*ratio);
    }
  }
  if (!line.bar) lateral_.list(properties);
  declared_.list(index, properties);
  uint32_t flags = 0;
  if (second_order) flags |= PRUMO_MEMBER_SECOND_ORDER;
  if (lines_.span_of(index, 0).root) flags |= PRUMO_MEMBER_CANTILEVER;
  if (layout_.mesh.dimension == 2 && !line.bar) flags |= PRUMO_MEMBER_PLANE;
  data_.push_back(&structure.add_member(layout_.member_names.id(index), declared_.kind(index),
                                        properties, section.name(), flags));
}

void Members::plan(const ModelCall& call, bool with_concrete_beams, Demand& demand) {
  count_ = call.count();
  targets_.clear();
  for (const Run& run : runs_) {
    const auto is_wanted = [&](const Piece& piece) { return call.wants(*data_[piece.element]); };
    const Section& section = layout_.sections[layout_.members[run.pieces[0].element].section];
    if (std::ranges::none_of(run.pieces, is_wanted) &&
        !(with_concrete_beams && section.shape() == Shape::concrete_beam))
      continue;
    const size_t rows = call.combinations().size() * run.stations;
    Target& target = targets_.emplace_back(Target{run.number});
    for (uint32_t effect = 0; effect < (run.bar ? 1 : PRUMO_EFFECT_COUNT); ++effect) {
      if (Stations::has(effect, layout_.mesh, run))
        target.effects[effect] = demand.take(call, rows);
    }
    if (run.stations > 1 && (code_reads_position_ || call.reporting()))
      target.positions = demand.take(call, rows);
    for (const Piece& piece : run.pieces) {
      MemberData& data = *data_[piece.element];
      data.station_count = run.stations;
      std::ranges::copy(target.effects, data.effects.begin());
      if (run.stations > 1) data.set_effect(position_, target.positions);
      demand.members[piece.element] = true;
    }
    demand.kinds = every_kind;
  }
}

void Members::describe(const ModelCall& call, const Quantities& quantities) const {
  for (const Target& target : targets_) {
    for (const Piece& piece : runs_[target.run].pieces) describe(call, quantities, piece.element);
  }
}

void Members::describe(const ModelCall& call, const Quantities& quantities, size_t member) const {
  MemberData& data = *data_[member];
  const Layout::Member& given = layout_.members[member];
  const Line& line = lines_.line_of(member);
  layout_.sections[given.section].fill(data);
  const Span& span = line.bar ? line.spans[0][0] : lines_.span_of(member, 0);
  const Column length = length_of(call, quantities, line, span);
  data.set(PRUMO_LENGTH, length);
  for (uint32_t p = 0; p < 2; ++p) {
    const Value& own = given.buckling_lengths[p];
    Column longest = own ? own.column() : length;
    if (!own && line.side_plane == p) {
      longest = lateral_.flexural(call, quantities, runs_[run_of_[member]].pieces);
    } else if (!own && !line.bar) {
      // Every piece has the whole run's forces, so it takes the longest of the run's lengths.
      longest = call.arena().constant(0);
      const Span* before = nullptr;
      for (const Piece& piece : runs_[run_of_[member]].pieces) {
        const Span& free = lines_.among(line.unbraced[p], piece.element);
        if (std::exchange(before, &free) == &free) continue;
        longest = call.arena().map(
            call.count(),
            [&](double l, double most) { return std::max(free.root ? 2 * l : l, most); },
            length_of(call, quantities, line, free), longest);
      }
    }
    data.set(PRUMO_BUCKLING_LENGTH + p, longest);
    for (size_t end = 0; end < 2 && line.upright && !line.bar; ++end) {
      if (const auto& ratio = stiffness_ratios_[p][end])
        data.set(*ratio, stiffness_ratio(call, quantities, layout_, lines_, member, p, end));
    }
  }
  if (continuous_ends_ && !line.bar)
    data.set(*continuous_ends_, call.arena().constant(continuous_ends(layout_, line, span)));
  if (!line.bar) lateral_.fill(call, quantities, runs_[run_of_[member]].pieces, data);
  declared_.fill(member, data);
}

std::vector<Column> Members::cracked_stiffness(const ModelCall& call) const {
  std::vector<Column> all(data_.size());
  for (const Run& run : runs_) {
    const size_t first = run.pieces[0].element;
    if (layout_.sections[layout_.members[first].section].shape() != Shape::concrete_beam) continue;
    const Column stiffness = call.derive(*data_[first], *cracked_stiffness_);
    for (const Piece& piece : run.pieces) all[piece.element] = stiffness;
  }
  return all;
}

/// None where the fully loaded state will do.
std::optional<Goal> Members::goal_for(Aim aim, const Run& run, bool ultimate) const {
  const size_t first = run.pieces[0].element;
  const Shape shape = layout_.sections[layout_.members[first].section].shape();
  const bool concrete_beam = shape == Shape::concrete_beam;
  const bool concrete_column = shape == Shape::concrete_column;
  // A column's moment matters together with its axial force.
  const bool column = concrete_column || (!concrete_beam && lines_.line_of(first).upright);
  const uint32_t bending = column ? Goal::fibre : uint32_t{PRUMO_MOMENT};
  const auto unless = [](bool needless, Goal goal) {
    return needless ? std::nullopt : std::optional(goal);
  };
  if (aim == Aim::compression) return unless(concrete_beam, {PRUMO_AXIAL, -1});
  if (run.bar)
    return unless(aim != Aim::tension && aim != Aim::tension_with_bending, {PRUMO_AXIAL, 1});
  if (concrete_column && !ultimate) return std::nullopt;
  switch (aim) {
    case Aim::sagging:
      return unless(concrete_column, {PRUMO_MOMENT, 1});
    case Aim::hogging:
      return unless(concrete_column, {PRUMO_MOMENT, -1});
    case Aim::start:
      return Goal{bending, -1, Goal::start};
    case Aim::end:
      return Goal{bending, -1, Goal::end};
    case Aim::middle:
      return Goal{bending, -1, Goal::middle};
    case Aim::shear:
      return Goal{PRUMO_SHEAR, 0};
    case Aim::torsion:
      return Goal{PRUMO_TORSION, 0};
    case Aim::lateral_bending:
      return Goal{column ? PRUMO_LATERAL_SHEAR : PRUMO_LATERAL_MOMENT, 0};
    case Aim::compression_with_bending:
      return unless(concrete_beam || concrete_column, {Goal::fibre, -1});
    case Aim::tension_with_bending:
      return unless(concrete_beam, {Goal::fibre, 1});
    case Aim::deflection:
      return Goal{PRUMO_DEFLECTION, 1};
    case Aim::lift:
      return Goal{PRUMO_DEFLECTION, -1};
    case Aim::lateral_deflection:
      return unless(concrete_beam, {PRUMO_LATERAL_DEFLECTION, 0});
    default:
      return std::nullopt;
  }
}

void Members::write(const Target& target, const Stations& stations, size_t point, size_t row,
                    double scale) const {
  const size_t count = runs_[target.run].stations, first = row * count * count_ + point;
  for (size_t effect = 0; effect < PRUMO_EFFECT_COUNT; ++effect) {
    double* const values = target.effects[effect];
    for (size_t s = 0; values != nullptr && s < count; ++s)
      values[first + s * count_] = scale * stations[s][effect];
  }
  for (size_t s = 0; target.positions != nullptr && s < count; ++s)
    target.positions[first + s * count_] = stations.position(stations.place(s));
}

bool Members::all_plain() const {
  return std::ranges::all_of(targets_, [&](const Target& t) { return runs_[t.run].plain; });
}

void Members::record(const ModelCall& call, const BarTangents& tangents) const {
  for (const Target& target : targets_) {
    const Run& run = runs_[target.run];
    const size_t member = run.pieces[0].element;
    MemberData& data = *data_[member];
    data.change_properties(
        [&](Column points) { return tangents_of(points, count_, call.arena()); });
    size_t first = 0;
    for (const Combination& row : call.combinations()) {
      for (size_t s = 0; s < run.stations; ++s, first += count_) {
        tangents.axial(row, member, s == 0 ? -1 : 1, target.effects[PRUMO_AXIAL] + first);
        if (target.positions == nullptr) continue;
        std::fill_n(target.positions + first, count_, 0.0);
        if (s > 0) target.positions[first] = data.get(PRUMO_LENGTH)[0];
      }
    }
  }
}

void Members::record(const Response& response, Patterns& patterns, size_t point, size_t row,
                     uint32_t kind, std::span<const Aim> aims) {
  const bool ultimate = kind == PRUMO_ULTIMATE;
  for (const Target& target : targets_) {
    const Run& run = runs_[target.run];
    if (run.stations == 1 && aims.empty() && envelopes == nullptr) {
      target.effects[PRUMO_AXIAL][row * count_ + point] =
          response.scale * response.forces[run.pieces[0].element].axial;
      continue;
    }
    stations_.compute(run, response, ultimate);
    write(target, stations_, point, row, response.scale);
    if (envelopes != nullptr) envelopes->add_shape(run, stations_, response, row);
    if (envelopes != nullptr && ultimate) envelopes->add_forces(run, stations_, response);
    bool begun = false;
    for (size_t k = 0; k < aims.size(); ++k) {
      const std::optional<Goal> goal =
          std::isnan(response.scale) ? std::nullopt : goal_for(aims[k], run, ultimate);
      if (goal && !std::exchange(begun, true)) patterns.begin(run, response, ultimate);
      const Stations& arranged = goal ? patterns.arrange(*goal) : stations_;
      write(target, arranged, point, row + 1 + k, response.scale);
      if (envelopes != nullptr && ultimate && goal) envelopes->add_forces(run, arranged, response);
    }
  }
}

void Members::record_plain(const Superposition& sums, std::span<const Combination> rows) const {
  PlainRun plain{.rows = rows.size()};
  for (const Target& target : targets_) {
    const Run& run = runs_[target.run];
    if (!run.plain) continue;
    plain.element = run.pieces[0].element;
    plain.planes = run.bar ? 0 : layout_.mesh.planes();
    plain.stations = run.stations;
    plain.length = sums.axes()[plain.element].length;
    plain.rigidity = sums.stiffness().members[plain.element].bending;
    plain.effects = target.effects;
    plain.positions = target.positions;
    for (plain.row = 0; plain.row < rows.size(); ++plain.row) {
      plain.ultimate = rows[plain.row].kind == PRUMO_ULTIMATE;
      superpose_stations(plain, sums.terms(plain.row), count_);
    }
  }
}

void Members::record_uneven(const Response& response, size_t point, size_t row, uint32_t kind) {
  for (const Target& target : targets_) {
    if (runs_[target.run].plain) continue;
    stations_.compute(runs_[target.run], response, kind == PRUMO_ULTIMATE);
    write(target, stations_, point, row, response.scale);
  }
}

void Members::list_uneven(std::vector<uint32_t>& members) const {
  for (const Target& target : targets_) {
    if (runs_[target.run].plain) continue;
    for (const Piece& piece : runs_[target.run].pieces) members.push_back(piece.element);
  }
}

}  // namespace prumo::fe
