#include "node_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <prumo/framing.hpp>
#include <prumo/tangents.hpp>

namespace prumo::fe {
namespace {

double width_between(const Vector3& a, const Vector3& b, size_t up) {
  Vector3 across = b - a;
  across[up] = 0;
  return norm(across);
}

}  // namespace

NodeLimits::NodeLimits(const Node& options, Layout& layout, const Lines& lines,
                       const Storeys& storeys, const Loads& loads, Structure& structure)
    : layout_(layout), limited_(layout.mesh.size()) {
  for (const Node& row : options["displacement_limits"].rows("node|direction|limit|span"))
    add_limit(row, layout.others, structure);
  for (size_t axis = 0; axis < layout.mesh.vertical(); ++axis) {
    if (loads.pushes_along(axis)) add_drifts(options, layout.others, storeys, axis, structure);
  }
  // A code that limits drift unasked is one that takes nodes.
  if (framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::storey_count)) {
    add_ridges(lines, storeys, structure);
    for (const Line& line : lines.all()) add_springs(lines, line, structure);
  }
}

/// A beam's spans end at a spring however soft it is, so the spring has a limit of its own, over
/// the width between the firm supports beside it.
void NodeLimits::add_springs(const Lines& lines, const Line& line, Structure& structure) {
  if (line.bar || line.upright) return;
  const size_t up = layout_.mesh.vertical();
  const auto is_soft = [&](uint32_t node) {
    const Layout::Joint& joint = layout_.joints[node];
    const auto is_column = [&](uint32_t m) { return lines.line_of(m).upright; };
    return (joint.sprung >> up & 1) != 0 && std::ranges::none_of(joint.members, is_column);
  };
  uint32_t first = 0;
  for (const Span& span : line.spans[0]) {
    if (is_soft(line.nodes[span.end]) && span != line.spans[0].back()) continue;
    for (uint32_t i = first; i <= span.end; ++i) {
      const size_t index = line.nodes[i] * layout_.mesh.freedoms() + up;
      if (!is_soft(line.nodes[i]) || limited_[index]) continue;
      limited_[index] = true;
      const std::string name =
          "node_" + layout_.node_names.id(line.nodes[i]) + "_" + layout_.directions()[up];
      limits_.push_back({.data = &structure.add_member(name, PRUMO_NODE, {PRUMO_LENGTH}),
                         .stations = {{index}},
                         .vertical = true,
                         .eaves = std::array{line.nodes[first], line.nodes[span.end]}});
    }
    first = span.end;
  }
}

/// The rafters' spans end at a ridge, so it has a limit of its own, over the width between the
/// eaves.
void NodeLimits::add_ridges(const Lines& lines, const Storeys& storeys, Structure& structure) {
  const size_t up = layout_.mesh.vertical();
  std::vector<bool> is_eave(layout_.joints.size());
  for (size_t node = 0; node < is_eave.size(); ++node)
    is_eave[node] = layout_.joints[node].restrained(up);
  for (const Storeys::Storey& storey : storeys.all) {
    for (const Storeys::Post& post : storey) {
      for (uint32_t i = post.span.first; i <= post.span.end; ++i)
        is_eave[post.line->nodes[i]] = true;
    }
  }
  // For each rafter at a node: the next node along it, and whether that is lower.
  const auto for_each_rafter = [&](uint32_t node, auto visit) {
    for (const uint32_t m : layout_.joints[node].members) {
      const Line& line = lines.line_of(m);
      const uint32_t next = layout_.mesh.elements[m].beyond(node);
      if (!line.bar && !line.level && !line.upright)
        visit(next, layout_.typical_position(next)[up] < layout_.typical_position(node)[up]);
    }
  };
  for (uint32_t ridge = 0; ridge < is_eave.size(); ++ridge) {
    const size_t index = ridge * layout_.mesh.freedoms() + up;
    bool is_highest = !is_eave[ridge] && !limited_[index];
    for_each_rafter(ridge, [&](uint32_t, bool descends) { is_highest = is_highest && descends; });
    std::vector<uint32_t> reached(is_highest ? 1 : 0, ridge);
    for (size_t i = 0; i < reached.size(); ++i) {
      if (is_eave[reached[i]]) continue;
      for_each_rafter(reached[i], [&](uint32_t next, bool descends) {
        if (descends && std::ranges::count(reached, next) == 0) reached.push_back(next);
      });
    }
    std::erase_if(reached, [&](uint32_t node) { return !is_eave[node]; });
    std::array<uint32_t, 2> eaves{};
    double widest = 0;
    for (const uint32_t a : reached) {
      for (const uint32_t b : reached) {
        const double width =
            width_between(layout_.typical_position(a), layout_.typical_position(b), up);
        if (width <= widest) continue;
        widest = width;
        eaves = {a, b};
      }
    }
    if (widest == 0) continue;
    const std::string name =
        "node_" + layout_.node_names.id(ridge) + "_" + layout_.directions()[up];
    limits_.push_back({.data = &structure.add_member(name, PRUMO_NODE, {PRUMO_LENGTH}),
                       .stations = {{index}},
                       .vertical = true,
                       .eaves = eaves});
  }
}

void NodeLimits::add_limit(const Node& row, Values& values, Structure& structure) {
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
      const bool vertical = freedom == mesh.vertical();
      limits_.push_back({&structure.add_member(name, PRUMO_NODE, {property}, "",
                                               vertical ? 0 : PRUMO_MEMBER_SWAY),
                         {{index}},
                         vertical,
                         {{property, value}}});
    }
  }
}

void NodeLimits::add_drifts(const Node& options, Values& values, const Storeys& storeys,
                            size_t axis, Structure& structure) {
  const auto asked = [&](const char* name) {
    return framing::declared_by_code(options, PRUMO_NAME_PROPERTY, name);
  };
  const auto count = asked(framing::storey_count), height = asked(framing::storey_height);
  const auto freedom = [&](uint32_t node) { return node * layout_.mesh.freedoms() + axis; };
  const std::string& direction = layout_.directions()[axis];
  const auto add = [&](const std::string& name, uint32_t mark, std::vector<Station> stations,
                       std::array<uint32_t, 2> between) -> Limit& {
    return limits_.emplace_back(
        Limit{.data = &structure.add_member(name + "_" + direction, PRUMO_NODE,
                                            {PRUMO_LENGTH, mark}, "", PRUMO_MEMBER_SWAY),
              .stations = std::move(stations),
              .height = between});
  };
  for (size_t s = 0; s < storeys.all.size(); ++s) {
    std::vector<Station> drifts, sways;
    for (const Storeys::Post& post : storeys.all[s]) {
      if (!Storeys::can_sway(layout_, post, axis)) continue;
      drifts.push_back({freedom(post.head), freedom(post.foot)});
      sways.push_back({freedom(post.head)});
    }
    if (drifts.empty()) continue;
    const bool is_top = s + 1 == storeys.all.size();
    if (!count || !height || !options["storey_drift"].flag()) {
      const auto is_limited = [&](const Station& top) { return limited_[top.index]; };
      drift_is_free_ = drift_is_free_ || (is_top && std::ranges::none_of(sways, is_limited));
      continue;
    }
    const Storeys::Post& first = storeys.all[s][0];
    const std::string name = fmt::format("storey_{}", s + 1);
    const std::pair storeys_below{*count, values.constant(static_cast<double>(storeys.count))};
    if (storeys.count == 1) {  // columns of unlike heights each have a top
      add(is_top ? "top" : name, *count, drifts, {first.foot, first.head}).properties = {
          storeys_below};
      continue;
    }
    add(name, *height, drifts, {first.foot, first.head}).height_property = height;
    if (is_top)
      add("top", *count, sways, {storeys.lowest, first.head}).properties = {storeys_below};
  }
}

void NodeLimits::plan(const ModelCall& call, Demand& demand) {
  count_ = call.count();
  wanted_.clear();
  for (Limit& limit : limits_) {
    MemberData& data = *limit.data;
    if (!call.wants(data)) continue;
    wanted_.push_back(&limit);
    data.station_count = limit.stations.size();
    data.effects[PRUMO_DEFLECTION] = limit.values =
        demand.take(call, call.combinations().size() * limit.stations.size());
    for (const auto& [property, value] : limit.properties) data.set(property, value.column());
    demand.kinds = every_kind;
    if (limit.eaves) {
      double* const widths = call.arena().take(count_);
      for (size_t i = 0; i < count_; ++i) {
        widths[i] = width_between(layout_.position((*limit.eaves)[0], i),
                                  layout_.position((*limit.eaves)[1], i), layout_.mesh.vertical());
      }
      data.set(PRUMO_LENGTH, widths);
    }
    if (!limit.height) continue;
    const auto level = [&](size_t end) {
      return layout_.joints[(*limit.height)[end]].position[layout_.mesh.vertical()].column();
    };
    const Column height = call.arena().map(count_, std::minus(), level(1), level(0));
    data.set(PRUMO_LENGTH, height);
    if (limit.height_property) data.set(*limit.height_property, height);
  }
}

bool NodeLimits::any_vertical_wanted() const {
  return std::ranges::any_of(wanted_, &Limit::vertical);
}

void NodeLimits::record(const ModelCall& call, const BarTangents& tangents) const {
  for (const Limit* limit : wanted_) {
    limit->data->change_properties(
        [&](Column points) { return tangents_of(points, count_, call.arena()); });
    double* values = limit->values;
    for (const Combination& row : call.combinations()) {
      for (const auto& [index, less] : limit->stations) {
        std::fill_n(values, count_, 0.0);
        tangents.add_displacement(row, index, 1, values);
        if (less) tangents.add_displacement(row, *less, -1, values);
        values += count_;
      }
    }
  }
}

void NodeLimits::record(const Response& response, const Patterns& patterns, size_t point,
                        size_t row, size_t arranged, bool only_vertical) const {
  const std::vector<double>& moved = *response.displacements;
  for (const Limit* limit : wanted_) {
    const size_t stations = limit->stations.size();
    for (size_t s = 0; s < stations && (limit->vertical || !only_vertical); ++s) {
      const auto& [index, less] = limit->stations[s];
      const double full = moved[index] - (less ? moved[*less] : 0);
      const Range added = arranged > 0 ? patterns.displacement(index, less) : Range{};
      for (size_t k = 0; k <= arranged; ++k) {
        limit->values[((row + k) * stations + s) * count_ + point] =
            response.scale * (full + (k == 1   ? added.least
                                      : k == 2 ? added.greatest
                                               : 0));
      }
    }
  }
}

}  // namespace prumo::fe
