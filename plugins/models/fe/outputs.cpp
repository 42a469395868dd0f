#include "outputs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "input/loads.hpp"

namespace prumo::fe {
namespace {

struct Definition {
  const char* name;
  const char* unit;
  uint32_t effect;
  bool magnitude;
  bool has_bounds;
  Goal::Where where = Goal::anywhere;
  uint32_t kind = PRUMO_ULTIMATE;
};

constexpr std::array<Definition, 11> definitions{{
    {"axial", "kN", PRUMO_AXIAL, false, true},
    {"shear", "kN", PRUMO_SHEAR, true, false},
    {"moment", "kN*m", PRUMO_MOMENT, true, true},
    {"moment_start", "kN*m", PRUMO_MOMENT, false, true, Goal::start},
    {"moment_middle", "kN*m", PRUMO_MOMENT, false, true, Goal::middle},
    {"moment_end", "kN*m", PRUMO_MOMENT, false, true, Goal::end},
    {"deflection", "mm", PRUMO_DEFLECTION, true, false, Goal::anywhere, PRUMO_CHARACTERISTIC},
    {"lateral_shear", "kN", PRUMO_LATERAL_SHEAR, true, false},
    {"lateral_moment", "kN*m", PRUMO_LATERAL_MOMENT, true, false},
    {"lateral_deflection", "mm", PRUMO_LATERAL_DEFLECTION, true, false, Goal::anywhere,
     PRUMO_CHARACTERISTIC},
    {"torsion", "kN*m", PRUMO_TORSION, true, false},
}};

/// A force below this share of the greatest of its sort is worth no remark.
constexpr double negligible_force = 1e-3;

void widen(Range& range, double least, double greatest) {
  if (least < range.least || std::isnan(least)) range.least = least;
  if (greatest > range.greatest || std::isnan(greatest)) range.greatest = greatest;
}

Range pick(const Definition& output, const Stations& stations, size_t count) {
  const size_t only = output.where == Goal::end      ? count - 1
                      : output.where == Goal::middle ? count / 2
                                                     : 0;
  Range range{stations[only][output.effect], stations[only][output.effect]};
  for (size_t s = 1; s < count && output.where == Goal::anywhere; ++s)
    widen(range, stations[s][output.effect], stations[s][output.effect]);
  return range;
}

}  // namespace

void Outputs::Target::include(size_t point, double scale, const Range& range) const {
  Range kept{least[point], greatest[point]};
  widen(kept, scale * range.least, scale * range.greatest);
  least[point] = kept.least;
  greatest[point] = kept.greatest;
}

Outputs::Envelope Outputs::add(Structure& structure, const std::string& name, const char* unit,
                               uint32_t kind, bool has_bounds, size_t index) {
  const Envelope envelope{structure.add_output(name, unit, PRUMO_OUTPUT_DETAIL, kind), has_bounds,
                          index};
  for (const char* bound : {".min", ".max"}) {
    if (has_bounds) structure.add_output(name + bound, unit, PRUMO_OUTPUT_DETAIL, kind);
  }
  return envelope;
}

Outputs::Outputs(const Layout& layout, bool loaded_along, size_t first_run, Structure& structure)
    : layout_(layout),
      max_displacement_{structure.add_output("max_displacement", "mm", PRUMO_OUTPUT_SUMMARY,
                                             PRUMO_CHARACTERISTIC)},
      of_members_(layout.members.size()),
      stations_(layout.mesh) {
  add_nodes(structure);
  for (uint32_t m = 0; m < layout.members.size(); ++m) {
    runs_.emplace_back(layout.mesh, std::vector{Piece{m}}, loaded_along, first_run + m);
    for (size_t d = 0; d < definitions.size(); ++d) {
      const Definition& output = definitions[d];
      if (!Stations::has(output.effect, layout.mesh, runs_[m])) continue;
      of_members_[m].push_back(add(structure, output.name + ("." + layout.member_names.id(m)),
                                   output.unit, output.kind, output.has_bounds, d));
    }
  }
}

void Outputs::add_nodes(Structure& structure) {
  const Mesh& mesh = layout_.mesh;
  for (size_t node = 0; node < layout_.joints.size(); ++node) {
    const std::string suffix = "." + layout_.node_names.id(node);
    for (size_t f = 0; f < mesh.freedoms(); ++f) {
      const std::string& direction = layout_.directions()[f];
      const bool turns = f >= mesh.dimension;
      const bool supported = layout_.joints[node].restrained(f);
      const size_t index = node * mesh.freedoms() + f;
      if (supported || !mesh.holds(node, f)) {
        displacements_.push_back(add(structure, displacement_name(direction) + suffix,
                                     turns ? "rad" : "mm", PRUMO_CHARACTERISTIC, true, index));
      }
      if (!supported) continue;
      reactions_.push_back(add(structure, "reaction_" + force_name(direction) + suffix,
                               turns ? "kN*m" : "kN", PRUMO_ULTIMATE, true, index));
    }
  }
}

bool Outputs::open(const ModelCall& call, Demand& demand, const Envelope& envelope, uint32_t kind,
                   bool magnitude, std::vector<Target>& targets) const {
  const uint32_t first = envelope.output;
  if (!call.wants(first) &&
      !(envelope.has_bounds && (call.wants(first + 1) || call.wants(first + 2))))
    return false;
  double* const values = demand.take(call, 2);
  const double start = (available_ & kind) != 0 ? infinity : not_a_number;
  std::fill_n(values, call.count(), start);
  std::fill_n(values + call.count(), call.count(), -start);
  targets.push_back({envelope, magnitude, values, values + call.count()});
  demand.kinds |= kind;
  return true;
}

void Outputs::plan(const ModelCall& call, Demand& demand) {
  available_ = 0;
  for (const Combination& combination : call.combinations()) available_ |= combination.kind;
  for (auto* targets : {&shift_target_, &displacement_targets_, &reaction_targets_, &targets_})
    targets->clear();
  open(call, demand, max_displacement_, PRUMO_CHARACTERISTIC, true, shift_target_);
  for (const Envelope& output : displacements_)
    open(call, demand, output, PRUMO_CHARACTERISTIC, false, displacement_targets_);
  for (const Envelope& output : reactions_)
    open(call, demand, output, PRUMO_ULTIMATE, false, reaction_targets_);
  demand.reactions = !reaction_targets_.empty();
  member_targets_.clear();
  for (size_t m = 0; m < of_members_.size(); ++m) {
    uint32_t kinds = 0;
    for (const Envelope& output : of_members_[m]) {
      const Definition& definition = definitions[output.index];
      if (open(call, demand, output, definition.kind, definition.magnitude, targets_))
        kinds |= definition.kind;
    }
    if (kinds == 0) continue;
    member_targets_.push_back({m, targets_.size(), kinds});
    demand.members[m] = true;
  }
}

void Outputs::record(const Response& response, Patterns* patterns, size_t point, uint32_t kind) {
  record_members(response, patterns, point, kind);
  if ((kind & PRUMO_CHARACTERISTIC) == 0) return;
  const std::vector<double>& moved = *response.displacements;
  for (const Target& target : displacement_targets_) {
    const size_t index = target.envelope.index;
    const Range added = patterns != nullptr ? patterns->displacement(index) : Range{};
    target.include(point, response.scale,
                   {moved[index] + added.least, moved[index] + added.greatest});
  }
  for (const Target& target : shift_target_) {
    const Mesh& mesh = layout_.mesh;
    Range squares;
    for (size_t node = 0, i = 0; i < moved.size(); ++node, i += mesh.freedoms()) {
      const Vector3 shift = patterns != nullptr ? Vector3{patterns->greatest_shift(response, node)}
                                                : Vector3{moved[i], moved[i + 1],
                                                          mesh.dimension == 3 ? moved[i + 2] : 0};
      widen(squares, 0, dot(shift, shift));
    }
    target.include(point, response.scale, {0, std::sqrt(squares.greatest)});
  }
}

void Outputs::record_reactions(const Response& response, const Patterns* patterns, size_t point) {
  for (const Target& target : reaction_targets_) {
    const double load = (*response.support_loads)[target.envelope.index];
    const Range added =
        patterns != nullptr ? patterns->support_load(target.envelope.index) : Range{};
    target.include(point, response.scale, {0 - load - added.greatest, 0 - load - added.least});
  }
}

void Outputs::record_members(const Response& response, Patterns* patterns, size_t point,
                             uint32_t kind) {
  const bool ultimate = kind == PRUMO_ULTIMATE;
  if (std::isnan(response.scale)) patterns = nullptr;
  size_t begin = 0;
  for (const MemberTarget& member : member_targets_) {
    const size_t first = std::exchange(begin, member.end);
    if ((member.kinds & kind) == 0) continue;
    const Run& run = runs_[member.member];
    patterns != nullptr ? patterns->begin(run, response, ultimate)
                        : stations_.compute(run, response, ultimate);
    for (const Target& target : std::span(targets_).subspan(first, member.end - first)) {
      const Definition& output = definitions[target.envelope.index];
      if ((output.kind & kind) == 0) continue;
      if (patterns == nullptr) {
        target.include(point, response.scale, pick(output, stations_, run.stations));
        continue;
      }
      for (const int sign : {-1, 1}) {
        const Stations& arranged = patterns->arrange({output.effect, sign, output.where});
        target.include(point, response.scale, pick(output, arranged, run.stations));
      }
    }
  }
}

void Outputs::finish(const ModelCall& call) const {
  for (const auto* targets :
       {&shift_target_, &displacement_targets_, &reaction_targets_, &targets_}) {
    for (const Target& target : *targets) {
      const auto farthest = [&](double least, double greatest) {
        if (std::isnan(least)) return least;
        // Of two that differ by rounding alone, as under a wind that turns, the positive one.
        if (!(-least > greatest + 1e-9 * std::abs(greatest))) return greatest;
        return target.magnitude ? -least : least;
      };
      const uint32_t output = target.envelope.output;
      call.set(output, call.arena().map(call.count(), farthest, Column(target.least),
                                        Column(target.greatest)));
      if (!target.envelope.has_bounds) continue;
      call.set(output + 1, target.least);
      call.set(output + 2, target.greatest);
    }
  }
}

bool Outputs::has_compression() const {
  Range axial;
  for (const Target& target : targets_) {
    if (definitions[target.envelope.index].effect == PRUMO_AXIAL)
      widen(axial, target.least[0], target.greatest[0]);
  }
  return -axial.least > negligible_force * axial.greatest;
}

std::vector<std::pair<size_t, double>> Outputs::uplifts() const {
  const Mesh& mesh = layout_.mesh;
  double scale = 0;
  for (const Target& target : reaction_targets_)
    scale = std::max({scale, -target.least[0], target.greatest[0]});
  std::vector<std::pair<size_t, double>> found;
  for (const Target& target : reaction_targets_) {
    const size_t node = target.envelope.index / mesh.freedoms();
    if (target.envelope.index % mesh.freedoms() == mesh.vertical() &&
        -target.least[0] > negligible_force * scale && !layout_.joints[node].anchored)
      found.emplace_back(node, -target.least[0]);
  }
  return found;
}

}  // namespace prumo::fe
