#include "results.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "input/loads.hpp"

namespace prumo::fe {
namespace {

constexpr uint32_t every_kind = ~uint32_t{0};

enum class Pick { magnitude, extreme, start, middle, end };

struct Definition {
  const char* name;
  const char* unit;
  uint32_t effect;
  Pick pick;
  uint32_t kind = PRUMO_ULTIMATE;
};

constexpr std::array<Definition, 11> definitions{{
    {"axial", "kN", PRUMO_AXIAL, Pick::extreme},
    {"shear", "kN", PRUMO_SHEAR, Pick::magnitude},
    {"moment", "kN*m", PRUMO_MOMENT, Pick::magnitude},
    {"moment_start", "kN*m", PRUMO_MOMENT, Pick::start},
    {"moment_middle", "kN*m", PRUMO_MOMENT, Pick::middle},
    {"moment_end", "kN*m", PRUMO_MOMENT, Pick::end},
    {"deflection", "mm", PRUMO_DEFLECTION, Pick::magnitude, PRUMO_CHARACTERISTIC},
    {"lateral_shear", "kN", PRUMO_LATERAL_SHEAR, Pick::magnitude},
    {"lateral_moment", "kN*m", PRUMO_LATERAL_MOMENT, Pick::magnitude},
    {"lateral_deflection", "mm", PRUMO_LATERAL_DEFLECTION, Pick::magnitude, PRUMO_CHARACTERISTIC},
    {"torsion", "kN*m", PRUMO_TORSION, Pick::magnitude},
}};

/// Keeps the value that is farther from zero, or a NaN.
void keep_extreme(double& kept, double value) {
  if (std::abs(value) > std::abs(kept) || std::isnan(value)) kept = value;
}

double pick(Pick which, const double* values, size_t stations) {
  if (which == Pick::start) return values[0];
  if (which == Pick::middle) return values[stations / 2];
  if (which == Pick::end) return values[stations - 1];
  double extreme = 0;
  for (size_t s = 0; s < stations; ++s) keep_extreme(extreme, values[s]);
  return which == Pick::magnitude ? std::abs(extreme) : extreme;
}

}  // namespace

Results::Results(const Node& limits, Layout& layout, const DeclaredProperties& declared,
                 bool loaded_along, bool second_order, Structure& structure)
    : layout_(layout),
      declared_(declared),
      loaded_along_(loaded_along),
      limited_(layout.mesh.size()) {
  max_displacement_ =
      structure.add_output("max_displacement", "mm", PRUMO_OUTPUT_SUMMARY, PRUMO_CHARACTERISTIC);
  add_node_outputs(structure);
  for (size_t m = 0; m < layout.members.size(); ++m) add_member(m, second_order, structure);
  for (const Node& row : limits.rows("node|direction|limit|span")) {
    add_limit(row, layout.others, structure);
  }
}

void Results::add_node_outputs(Structure& structure) {
  const Mesh& mesh = layout_.mesh;
  for (size_t node = 0; node < layout_.joints.size(); ++node) {
    const std::string suffix = "." + layout_.node_names.id(node);
    for (size_t f = 0; f < mesh.freedoms(); ++f) {
      const std::string& direction = layout_.directions()[f];
      const bool turns = f >= mesh.dimension;
      const bool supported = (layout_.joints[node].supported >> f & 1) != 0;
      const size_t index = node * mesh.freedoms() + f;
      if (supported || !mesh.holds(node, f)) {
        displacements_.push_back(
            {structure.add_output(displacement_name(direction) + suffix, turns ? "rad" : "mm",
                                  PRUMO_OUTPUT_DETAIL, PRUMO_CHARACTERISTIC),
             index});
      }
      if (!supported) continue;
      reactions_.push_back(
          {structure.add_output("reaction_" + force_name(direction) + suffix, turns ? "kN*m" : "kN",
                                PRUMO_OUTPUT_DETAIL, PRUMO_ULTIMATE),
           index});
    }
  }
}

void Results::add_member(size_t index, bool second_order, Structure& structure) {
  const Mesh& mesh = layout_.mesh;
  const Layout::Member& member = layout_.members[index];
  const Section& section = layout_.sections[member.section];
  const std::string& id = layout_.member_names.id(index);
  std::vector<uint32_t> properties = section.properties();
  properties.insert(properties.end(),
                    {PRUMO_LENGTH, PRUMO_BUCKLING_LENGTH, PRUMO_LATERAL_BUCKLING_LENGTH});
  declared_.list(index, properties);
  uint32_t flags = 0;
  if (second_order) flags |= PRUMO_MEMBER_SECOND_ORDER;
  if (member.root) flags |= PRUMO_MEMBER_CANTILEVER;
  if (mesh.dimension == 2 && !section.axial_only()) flags |= PRUMO_MEMBER_PLANE;
  MemberEntry entry{
      &structure.add_member(id, declared_.kind(index), properties, section.name(), flags),
      Stations::count(mesh, index, loaded_along_)};
  for (size_t d = 0; d < definitions.size(); ++d) {
    const Definition& output = definitions[d];
    if (!Stations::has(output.effect, mesh, index)) continue;
    entry.outputs.push_back({structure.add_output(output.name + ("." + id), output.unit,
                                                  PRUMO_OUTPUT_DETAIL, output.kind),
                             d});
  }
  members_.push_back(std::move(entry));
}

void Results::add_limit(const Node& row, Values& values, Structure& structure) {
  const Mesh& mesh = layout_.mesh;
  const bool own_limit = static_cast<bool>(row["limit"]);
  if (own_limit == static_cast<bool>(row["span"])) {
    row.fail("give either a limit, or the span that the code takes a share of");
  }
  const Value value = values.read_positive(row[own_limit ? "limit" : "span"], measure::length);
  const uint32_t property = own_limit ? PRUMO_DISPLACEMENT_LIMIT : PRUMO_LENGTH;
  std::vector<std::string> translations = layout_.directions();
  translations.resize(mesh.dimension);
  const Node given = row["direction"];
  const std::vector<std::string> directions =
      given ? words(given) : std::vector{translations.back()};
  for (const uint32_t node : layout_.node_names.select(row["node"])) {
    for (const std::string& direction : directions) {
      const size_t freedom = choose(given, direction, translations);
      const size_t index = node * mesh.freedoms() + freedom;
      if (mesh.holds(node, freedom)) continue;
      const std::string name = "node_" + layout_.node_names.id(node) + "_" + direction;
      if (limited_[index]) row.fail(name + " already has a limit; keep one of the two");
      limited_[index] = true;
      const uint32_t flags = freedom == mesh.vertical() ? 0 : PRUMO_MEMBER_SWAY;
      limits_.push_back(
          {&structure.add_member(name, PRUMO_NODE, {property}, "", flags), index, property, value});
    }
  }
}

double* Results::open(const ModelCall& call, uint32_t output, uint32_t kind) {
  double* values = call.arena().take(count_);
  std::fill_n(values, count_, (available_ & kind) != 0 ? 0 : not_a_number);
  call.set(output, values);
  kinds_ |= kind;
  return values;
}

uint32_t Results::plan(const ModelCall& call) {
  count_ = call.count();
  kinds_ = available_ = 0;
  members_wanted_ = false;
  for (const Combination& combination : call.combinations()) available_ |= combination.kind;
  const auto aim = [&](const auto& outputs, uint32_t kind, std::vector<Target>& targets) {
    targets.clear();
    for (const auto [output, index] : outputs) {
      if (call.wants(output)) targets.push_back({open(call, output, kind), index});
    }
  };
  aim(displacements_, PRUMO_CHARACTERISTIC, displacement_targets_);
  aim(reactions_, PRUMO_ULTIMATE, reaction_targets_);
  max_displacement_target_ =
      call.wants(max_displacement_) ? open(call, max_displacement_, PRUMO_CHARACTERISTIC) : nullptr;

  limit_targets_.clear();
  for (const NodeLimit& limit : limits_) {
    if (!call.wants(*limit.data)) continue;
    double* values = call.arena().take(count_ * call.combinations().size());
    limit_targets_.push_back({values, limit.index});
    limit.data->set(limit.property, limit.value.column());
    limit.data->station_count = 1;
    limit.data->effects[PRUMO_DEFLECTION] = values;
    kinds_ = every_kind;
  }
  member_targets_.clear();
  output_targets_.clear();
  for (size_t m = 0; m < members_.size(); ++m) plan_member(call, m);
  return kinds_;
}

void Results::plan_member(const ModelCall& call, size_t member) {
  const MemberEntry& entry = members_[member];
  uint32_t kinds = 0;
  for (const auto [output, d] : entry.outputs) {
    if (!call.wants(output)) continue;
    output_targets_.push_back({open(call, output, definitions[d].kind), d});
    kinds |= definitions[d].kind;
  }
  const bool wanted = call.wants(*entry.data);
  if (!wanted && kinds == 0) return;
  MemberTarget target{member, {}, output_targets_.size(), wanted ? every_kind : kinds};
  if (wanted) {
    entry.data->station_count = entry.stations;
    for (uint32_t effect = 0; effect < PRUMO_EFFECT_COUNT; ++effect) {
      if (!Stations::has(effect, layout_.mesh, member)) continue;
      entry.data->effects[effect] = target.effects[effect] =
          call.arena().take(call.combinations().size() * entry.stations * count_);
    }
    kinds_ = every_kind;
    members_wanted_ = true;
  }
  member_targets_.push_back(target);
}

void Results::describe(const ModelCall& call, const Quantities& quantities) const {
  for (const MemberTarget& target : member_targets_) {
    MemberData& data = member(target.member);
    if (!call.wants(data)) continue;
    const Layout::Member& given = layout_.members[target.member];
    layout_.sections[given.section].fill(data);
    declared_.fill(target.member, data);
    const Column length = quantities.length(target.member);
    const Column usual = given.root ? call.arena().map(
                                          count_, [](double l) { return 2 * l; }, length)
                                    : length;
    data.set(PRUMO_LENGTH, length);
    for (uint32_t plane = 0; plane < 2; ++plane) {
      const Value& own = given.buckling_lengths[plane];
      data.set(PRUMO_BUCKLING_LENGTH + plane, own ? own.column() : usual);
    }
  }
}

void Results::record(Analysis& analysis, size_t point, size_t combination, uint32_t kind,
                     double scale) {
  const std::vector<double>& moved = analysis.state().displacements;
  for (const auto [values, index] : limit_targets_) {
    values[combination * count_ + point] = scale * moved[index];
  }
  if ((kind & PRUMO_CHARACTERISTIC) != 0) {
    for (const auto [values, index] : displacement_targets_) {
      keep_extreme(values[point], scale * moved[index]);
    }
    if (max_displacement_target_ != nullptr) {
      const Mesh& mesh = layout_.mesh;
      double square = 0;
      for (size_t i = 0; i < moved.size(); i += mesh.freedoms()) {
        const Vector3 shift{moved[i], moved[i + 1], mesh.dimension == 3 ? moved[i + 2] : 0};
        keep_extreme(square, dot(shift, shift));
      }
      keep_extreme(max_displacement_target_[point], scale * std::sqrt(square));
    }
  }
  if ((kind & PRUMO_ULTIMATE) != 0 && !reaction_targets_.empty()) {
    const std::vector<double>& loads = analysis.support_loads();
    for (const auto [values, index] : reaction_targets_) {
      keep_extreme(values[point], -scale * loads[index]);
    }
  }
  record_members(analysis, point, combination, kind, scale);
}

void Results::record_members(const Analysis& analysis, size_t point, size_t combination,
                             uint32_t kind, double scale) {
  size_t outputs_begin = 0;
  for (const MemberTarget& target : member_targets_) {
    const size_t first_output = std::exchange(outputs_begin, target.outputs_end);
    if ((target.kinds & kind) == 0) continue;
    const size_t m = target.member;
    const size_t stations = members_[m].stations;
    if (stations == 1) {
      stations_.values[PRUMO_AXIAL][0] = analysis.state().axial[m];
    } else {
      stations_.compute(analysis, layout_.mesh, m, layout_.members[m].root, kind != PRUMO_ULTIMATE);
    }
    for (size_t effect = 0; effect < (stations > 2 ? PRUMO_EFFECT_COUNT : 1); ++effect) {
      if (target.effects[effect] == nullptr) continue;
      double* first = target.effects[effect] + combination * stations * count_ + point;
      for (size_t s = 0; s < stations; ++s) first[s * count_] = scale * stations_.values[effect][s];
    }
    for (size_t o = first_output; o < target.outputs_end; ++o) {
      const Definition& output = definitions[output_targets_[o].index];
      if ((output.kind & kind) == 0) continue;
      keep_extreme(output_targets_[o].values[point],
                   scale * pick(output.pick, stations_.values[output.effect].data(), stations));
    }
  }
}

}  // namespace prumo::fe
