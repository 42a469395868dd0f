#include "input/loads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace prumo::fe {
namespace {

/// Per kelvin: the value that the concrete standards agree on.
constexpr double concrete_expansion = 1e-5;
/// A load may pass its member's end by this share of the length, as a rounded length makes it do.
constexpr double overshoot = 1e-3;
/// A direction with a smaller component along an axis is square to it.
constexpr double askew = 1e-3;

bool is_nothing(const Value& value) { return !value.varies() && value[0] == 0; }

}  // namespace

Loads::Loads(const Node& options, Layout& layout, const Lines& lines, Structure& structure)
    : values(options["units"], true), actions(options, structure), layout_(layout), lines_(lines) {
  const Mesh& mesh = layout.mesh;
  second_order_ = options["analysis"] && options["analysis"].text() == "second-order";
  for (const Section& section : layout.sections) {
    const Node own = section.source()["thermal_expansion"];
    const Node given = options["material"]["thermal_expansion"];
    expansions_.push_back(own || given         ? values.read(own ? own : given, measure::pure)
                          : section.concrete() ? values.constant(concrete_expansion)
                                               : Value());
  }
  read_self_weight(options["self_weight"], structure);

  const char* columns =
      "case|node|fx|fy|fz|mx|my|mz|ux|uy|uz|rx|ry|rz|member|wx|wy|wz|normal|projected|at|from|to|"
      "temperature|temperature_difference";
  for (const Node& row : options["loads"].rows(columns)) {
    const size_t load_case = actions.case_named(row["case"].text(), row["case"], structure);
    if (static_cast<bool>(row["node"]) == static_cast<bool>(row["member"])) {
      row.fail("a load acts on a node or on a member; give one of the two keys");
    }
    if (mesh.dimension == 2) {
      for (const char* key : {"fz", "mx", "my", "uz", "rx", "ry", "wz"}) {
        if (row[key] && (row[key].is_list() || row[key].text() != "0")) {
          row[key].fail("this acts out of the plane; a plane structure lies in x and y, with y up");
        }
      }
    }
    const std::string up = layout.directions()[mesh.vertical()];
    if (row["node"]) {
      if (read_at_nodes(row, load_case)) continue;
      row.fail("give the load a force, such as f" + up + " = \"-10 kN\"");
    }
    const std::vector<uint32_t> members = layout.member_names.select(row["member"]);
    const bool line = read_lines(row, load_case, members);
    const bool point = read_points(row, load_case, members);
    if (read_temperature(row, load_case, members) || line || point) continue;
    row.fail(fmt::format(
        "give the load an intensity, such as w{0} = \"-10 kN/m\", a force and its place, such as "
        "f{0} = \"-10 kN\", at = \"2 m\", or a temperature",
        up));
  }
  actions.read_actions(options);

  std::ranges::stable_sort(uneven_, {}, &Uneven::member);
  for (size_t i = uneven_.size(); i-- > 0;) {
    Element& element = layout.mesh.elements[uneven_[i].member];
    element.first_load = static_cast<uint32_t>(i);
    ++element.load_count;
  }
  blank_.nodal.resize(mesh.size());
  blank_.member_loads.resize(uneven_.size());
  if (!imposed_.empty()) blank_.imposed.resize(mesh.size());
  if (has_self_weight() || !uniform_.empty()) blank_.distributed.resize(layout.members.size());
  if (!warmings_.empty()) blank_.strains.resize(layout.members.size());
}

size_t Loads::portion(Portion wanted, std::initializer_list<Value> of) {
  const auto [place, is_new] = portion_numbers_.try_emplace(
      {wanted.load_case, wanted.vertical, wanted.on, wanted.index}, portions_.size());
  if (is_new) portions_.push_back(std::move(wanted));
  for (const Value& value : of)
    values.add_random_variables(value, portions_[place->second].random_variables);
  return place->second;
}

size_t Loads::portion_on(size_t member, size_t load_case, bool vertical,
                         std::initializer_list<Value> of) {
  const Line& line = lines_.line_of(member);
  if (line.upright || line.bar) return portion({load_case, vertical}, of);
  const size_t first = line.pieces[lines_.among(line.bays, member).first].element;
  return portion(
      {load_case, vertical, Portion::On::bay, first, lines_.span_of(member, 0).root.has_value()},
      of);
}

/// A node within one bay, or at its free end, goes with it. One where beams cross is a place of its
/// own, as is any node of a truss.
size_t Loads::portion_at(uint32_t node, size_t load_case, bool vertical, const Value& of) {
  const auto is_within = [&](const Line& line, const Span& span) {
    return !((node == line.nodes[span.first] && span.root != 1U) ||
             (node == line.nodes[span.end] && span.root != 0U));
  };
  bool on_a_span = !layout_.mesh.bending, overhang = false;
  for (const uint32_t m : layout_.joints[node].members) {
    const Line& line = lines_.line_of(m);
    if (line.upright || line.bar || !is_within(line, lines_.span_of(m, 0))) continue;
    if (is_within(line, lines_.among(line.bays, m)))
      return portion_on(m, load_case, vertical, {of});
    on_a_span = true;
    overhang = overhang || lines_.span_of(m, 0).root;
  }
  if (!on_a_span) return portion({load_case, vertical}, {of});
  return portion({load_case, vertical, Portion::On::node, node, overhang}, {of});
}

void Loads::read_self_weight(const Node& node, Structure& structure) {
  const std::string word = node.text();
  if (word == "false") return;
  const size_t load_case = actions.case_named(word == "true" ? "dead" : word, node, structure);
  for (size_t m = 0; m < layout_.members.size(); ++m) {
    weights_.push_back(portion_on(m, load_case, true, {}));
    const Section& section = layout_.sections[layout_.members[m].section];
    weighed_sections_.push_back(layout_.members[m].section);
    if (section.has_weight()) continue;
    section.source().fail(
        "self-weight needs a density or a unit_weight, here or in the material; or set "
        "self_weight = false");
  }
  std::ranges::sort(weighed_sections_);
  weighed_sections_.erase(std::unique(weighed_sections_.begin(), weighed_sections_.end()),
                          weighed_sections_.end());
}

bool Loads::read_at_nodes(const Node& row, size_t load_case) {
  const Mesh& mesh = layout_.mesh;
  const std::vector<uint32_t> nodes = layout_.node_names.select(row["node"]);
  bool any = false;
  for (size_t f = 0; f < mesh.freedoms(); ++f) {
    const std::string& direction = layout_.directions()[f];
    const bool turns = f >= mesh.dimension;
    for (const bool imposed : {false, true}) {
      const Node given = row[imposed ? displacement_name(direction) : force_name(direction)];
      if (!given) continue;
      any = true;
      const Value value = values.read(given, imposed ? turns ? measure::angle : measure::length
                                             : turns ? measure::moment
                                                     : measure::force);
      if (is_nothing(value)) continue;
      if (!turns) pushes_[f] = true;
      for (const uint32_t node : nodes) {
        const bool supported = (layout_.joints[node].supported >> f & 1) != 0;
        const std::string name = "node '" + layout_.node_names.id(node) + "'";
        if (imposed && !supported) {
          given.fail("only a support can impose a displacement; fix " + name + " in " + direction);
        }
        if (!supported && mesh.holds(node, f)) {
          given.fail("every member is released at " + name +
                     ", so nothing can take a moment there");
        }
        (imposed ? imposed_ : forces_)
            .push_back({portion_at(node, load_case, f == mesh.vertical(), value),
                        node * mesh.freedoms() + f, value});
      }
    }
  }
  return any;
}

void Loads::refuse_bars(const Node& row, const std::vector<uint32_t>& members) const {
  for (const uint32_t member : members) {
    if (!layout_.mesh.elements[member].bar) continue;
    row["member"].fail("member '" + layout_.member_names.id(member) +
                       "' is a bar and cannot bend; put the load on its nodes");
  }
}

bool Loads::read_lines(const Node& row, size_t load_case, const std::vector<uint32_t>& members) {
  const Mesh& mesh = layout_.mesh;
  bool any = false;
  for (size_t axis = 0; axis <= mesh.dimension; ++axis) {
    const bool normal = axis == mesh.dimension;
    const Node given = row[normal ? "normal" : "w" + layout_.directions()[axis]];
    if (!given) continue;
    any = true;
    refuse_bars(row, members);
    const std::vector<Node> ends = given.is_list() ? given.items() : std::vector{given, given};
    if (ends.size() != 2) given.fail("expected one intensity, or those at the start and the end");
    const std::array line{values.read(ends[0], measure::distributed),
                          values.read(ends[1], measure::distributed)};
    const Direction direction{normal ? std::nullopt : std::optional(axis),
                              row["projected"] && row["projected"].flag()};
    const auto place = [&](const char* key) {
      return row[key] ? values.read(row[key], measure::length) : Value();
    };
    const Value from = place("from"), to = place("to");
    if (is_nothing(line[0]) && is_nothing(line[1])) continue;
    for (const uint32_t m : members) {
      const Line& physical = lines_.line_of(m);
      const bool vertical = normal ? !physical.upright : axis == mesh.vertical();
      for (size_t i = 0; i < mesh.dimension; ++i)
        pushes_[i] = pushes_[i] || std::abs(direction.of(physical.axes)[i]) > askew;
      const size_t part = portion_on(m, load_case, vertical, {line[0], line[1]});
      // The quick solution for a uniform load takes the axial force as constant.
      const bool along =
          second_order_ && std::abs(dot(direction.of(physical.axes), physical.axes.along)) > askew;
      if (!from && !to && line[0].same_as(line[1]) && !along) {
        uniform_.push_back({part, m, direction, line[0]});
      } else {
        uneven_.push_back({part, m, row, direction, from, to, {}, {}, line});
      }
    }
  }
  return any;
}

bool Loads::read_points(const Node& row, size_t load_case, const std::vector<uint32_t>& members) {
  const Mesh& mesh = layout_.mesh;
  bool any = false;
  for (size_t f = 0; f < mesh.freedoms(); ++f) {
    const Node given = row[force_name(layout_.directions()[f])];
    if (!given) continue;
    any = true;
    refuse_bars(row, members);
    if (!row["at"]) given.fail("say how far from the member's start it acts, as in at = \"2 m\"");
    const bool turns = f >= mesh.dimension;
    const size_t axis = turns ? f + 3 - mesh.freedoms() : f;
    const Value value = values.read(given, turns ? measure::moment : measure::force);
    const Value at = values.read(row["at"], measure::length);
    if (is_nothing(value)) continue;
    if (!turns) pushes_[f] = true;
    for (const uint32_t m : members) {
      if (turns && !mesh.elements[m].twists &&
          std::abs(lines_.line_of(m).axes.along[axis]) > askew) {
        given.fail("this twists member '" + layout_.member_names.id(m) +
                   "', which ends at a pin; put the moment on its other node");
      }
      uneven_.push_back({portion_on(m, load_case, f == mesh.vertical(), {value}), m, row,
                         Direction{axis}, at, at, turns ? Value() : value,
                         turns ? value : Value()});
    }
  }
  return any;
}

bool Loads::read_temperature(const Node& row, size_t load_case,
                             const std::vector<uint32_t>& members) {
  const Node change = row["temperature"], difference = row["temperature_difference"];
  if (!change && !difference) return false;
  if (row["from"] || row["to"] || row["at"])
    row.fail("a temperature acts on a whole member; give it a row of its own");
  if (difference) refuse_bars(row, members);
  for (const uint32_t m : members) {
    const Node& section = layout_.sections[layout_.members[m].section].source();
    const Value& expansion = expansions_[layout_.members[m].section];
    if (!expansion) {
      section.fail(
          "a temperature needs thermal_expansion, here or in the material, such as 1.2e-5 for "
          "steel");
    }
    if (change) {
      const Value value = values.read(change, measure::pure);
      warmings_.push_back({portion({load_case}, {value}), m, value, expansion});
    }
    if (!difference) continue;
    const Node own = row["depth"];
    const Node depth = own ? own : section["height"] ? section["height"] : section["diameter"];
    if (!depth) difference.fail("the section has no height; give the load a depth");
    const Value value = values.read(difference, measure::pure);
    uneven_.push_back({.portion = portion({load_case}, {value}),
                       .member = m,
                       .source = row,
                       .difference = value,
                       .expansion = expansion,
                       .depth = values.read_positive(depth, measure::section)});
  }
  return true;
}

Vector3 Loads::Direction::of(const Axes& axes) const {
  if (!axis) return -1.0 * axes.across[0];
  Vector3 unit{};
  const double along = axes.along[*axis];
  unit[*axis] = projected ? std::sqrt(std::max(0.0, 1 - along * along)) : 1;
  return unit;
}

std::optional<std::array<double, 2>> Loads::extent(const Uneven& load, size_t point,
                                                   double length) const {
  const double from = load.from ? load.from[point] / length : 0;
  const double to = load.to ? load.to[point] / length : 1;
  if (!(from >= -overshoot && from <= to && to <= 1 + overshoot)) return std::nullopt;
  return std::array{std::clamp(from, 0.0, 1.0), std::clamp(to, 0.0, 1.0)};
}

void Loads::review(const std::vector<Axes>& axes) const {
  for (const Uneven& load : uneven_) {
    const double length = axes[load.member].length;
    const auto unknown = [](const Value& place) { return place && !place.known(); };
    if (unknown(load.from) || unknown(load.to) || extent(load, 0, length)) continue;
    load.source.fail(fmt::format(
        "the load lies off member '{}'; {} measured from its start, and it is {:.6g} m long",
        layout_.member_names.id(load.member), load.line[0] ? "`from` and then `to` are" : "`at` is",
        length));
  }
}

}  // namespace prumo::fe
