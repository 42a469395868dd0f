#include "input/layout.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

namespace prumo::fe {

uint32_t Directory::add(const std::string& id, const Node& source) {
  const auto index = static_cast<uint32_t>(ids_.size());
  const auto is_allowed = [](unsigned char c) { return c >= 0x80 || c == '_' || std::isalnum(c); };
  if (id.empty() || !std::ranges::all_of(id, is_allowed)) {
    source.fail("formulas cannot name the " + noun_ + " '" + id +
                "'; use only letters, digits and _ in its id");
  }
  if (!indices_.emplace(id, index).second) {
    source.fail("two " + noun_ + "s have the id '" + id + "'; change one");
  }
  ids_.push_back(id);
  return index;
}

void Directory::add_set(const std::string& name, const std::vector<uint32_t>& indices) {
  const auto [place, added] = sets_.emplace(name, indices);
  if (!added && place->second != indices) place->second.reset();
}

void Directory::unknown(const Node& node, const std::string& word, bool list_sets) const {
  std::string message = "there is no " + noun_ + " '" + word + "'";
  if (!ids_.empty())
    message += "; the ids run from '" + ids_.front() + "' to '" + ids_.back() + "'";
  const char* separator = ", and the sets are ";
  for (const auto& set : sets_) {
    if (list_sets && message.size() < 600) message += std::exchange(separator, ", ") + set.first;
  }
  node.fail(message);
}

uint32_t Directory::one(const Node& node) const {
  const auto found = indices_.find(node.text());
  if (found == indices_.end()) unknown(node, node.text(), false);
  return found->second;
}

std::vector<uint32_t> Directory::select(const Node& node) const {
  std::vector<uint32_t> chosen;
  for (const std::string& word : words(node)) {
    const auto single = indices_.find(word);
    const auto set = sets_.find(word);
    if (set == sets_.end()) {
      if (single == indices_.end()) unknown(node, word, true);
      chosen.push_back(single->second);
      continue;
    }
    const auto& indices = set->second;
    if (!indices || (single != indices_.end() && *indices != std::vector{single->second})) {
      node.fail("'" + word + "' stands for two different choices of " + noun_ + "s; rename the " +
                (indices ? noun_ : "section") + " of that name");
    }
    if (indices->empty()) node.fail("the set '" + word + "' has no " + noun_ + "s");
    chosen.insert(chosen.end(), indices->begin(), indices->end());
  }
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

Layout::Layout(const Node& options, bool bending)
    : geometry(options["units"], true), others(options["units"]) {
  const Node grid = bending ? options["grid"] : Node();
  const std::vector<Node> nodes = options["nodes"].rows("id|x|y|z");
  const auto has_z = [](const Node& row) { return static_cast<bool>(row["z"]); };
  const bool in_space =
      grid ? static_cast<bool>(grid["y"]) : std::any_of(nodes.begin(), nodes.end(), has_z);
  mesh.dimension = in_space ? 3 : 2;
  mesh.bending = bending;
  directions_ = {"x", "y"};
  if (in_space) directions_.emplace_back("z");
  if (in_space && bending) directions_.insert(directions_.end(), {"rx", "ry"});
  if (bending) directions_.emplace_back("rz");

  sections = read_sections(options, mesh, others);
  for (const Section& section : sections)
    states_stiffness.push_back(section.concrete() && section.source()["stiffness_factor"]);
  if (grid) add_grid(grid, *this);
  for (const Node& row : nodes) read_node(row);
  const char* columns =
      bending ? "id|from|to|section|release|roll|buckling_length|lateral_buckling_length"
              : "id|from|to|section|buckling_length|lateral_buckling_length";
  for (const Node& row : options["members"].rows(columns)) read_member(row);
  if (members.empty()) {
    options["members"].fail(std::string("give nodes and members") + (bending ? ", or a grid" : ""));
  }
  name_sets();
  for (const Node& row : options["supports"].rows("node|fix|kx|ky|kz|krx|kry|krz|anchored"))
    read_supports(row);
  if (const Node braced = bending ? options["braced_nodes"] : Node()) {
    for (const uint32_t node : node_names.select(braced)) joints[node].braced = true;
  }
  finish_joints();
}

uint32_t Layout::add_node(const std::string& id, const std::array<Value, 3>& position,
                          const Node& source) {
  joints.push_back({position, source});
  return node_names.add(id, source);
}

uint32_t Layout::add_member(const std::string& id, std::array<uint32_t, 2> ends, uint32_t section,
                            const Node& source) {
  const uint32_t index = member_names.add(id, source);
  mesh.elements.push_back({.nodes = ends, .bar = sections[section].axial_only()});
  members.push_back({section, source});
  for (const uint32_t node : ends) joints[node].members.push_back(index);
  return index;
}

uint32_t Layout::section_named(const Node& node) const {
  if (!node && sections.size() == 1) return 0;
  const std::string name = node.text();
  for (uint32_t s = 0; s < sections.size(); ++s) {
    if (sections[s].name() == name) return s;
  }
  std::vector<std::string> names;
  for (const Section& section : sections) names.push_back(section.name());
  return static_cast<uint32_t>(choose(node, name, names));
}

void Layout::read_node(const Node& row) {
  std::array<Value, 3> position;
  for (size_t i = 0; i < mesh.dimension; ++i) {
    position[i] = geometry.read(row[directions_[i]], measure::length);
  }
  add_node(row["id"] ? row["id"].text() : std::to_string(joints.size() + 1), position, row);
}

void Layout::read_member(const Node& row) {
  add_member(row["id"] ? row["id"].text() : std::to_string(members.size() + 1),
             {node_names.one(row["from"]), node_names.one(row["to"])},
             section_named(row["section"]), row);
  Member& member = members.back();
  member.has_row = true;
  for (size_t plane = 0; plane < 2; ++plane) {
    if (const Node length = row[plane == 0 ? "buckling_length" : "lateral_buckling_length"]) {
      member.buckling_lengths[plane] = others.read_positive(length, measure::length);
    }
  }
  if (!mesh.bending) return;
  if (const Node release = row["release"]) {
    const size_t ends = choose(release, release.text(), {"none", "start", "end", "both"});
    mesh.elements.back().hinged = {(ends & 1) != 0, (ends & 2) != 0};
  }
  if (const Node roll = row["roll"]) {
    member.roll = geometry.read(roll, measure::angle);
    if (mesh.dimension == 2 && (member.roll.varies() || member.roll[0] != 0)) {
      roll.fail(
          "a member of a plane frame cannot roll; swap its width and height, or give nodes a z");
    }
  }
}

void Layout::name_sets() {
  const auto all = [](size_t count) {
    std::vector<uint32_t> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  };
  node_names.add_set("all", all(joints.size()));
  member_names.add_set("all", all(members.size()));
  std::vector<std::vector<uint32_t>> groups(sections.size());
  for (uint32_t m = 0; m < members.size(); ++m) groups[members[m].section].push_back(m);
  for (size_t s = 0; s < groups.size(); ++s) member_names.add_set(sections[s].name(), groups[s]);
}

uint8_t Layout::read_support(const Node& node) const {
  std::vector<std::string> allowed = directions_;
  allowed.insert(allowed.end(), {"fixed", "pin", "roller"});
  const size_t freedoms = mesh.freedoms();
  const std::array<unsigned, 3> named{(1U << freedoms) - 1, (1U << mesh.dimension) - 1,
                                      1U << mesh.vertical()};
  unsigned fixed = 0;
  for (const std::string& word : words(node)) {
    const size_t choice = choose(node, word, allowed);
    fixed |= choice < freedoms ? 1U << choice : named[choice - freedoms];
  }
  return static_cast<uint8_t>(fixed);
}

void Layout::read_supports(const Node& row) {
  const std::vector<uint32_t> nodes = node_names.select(row["node"]);
  bool any = static_cast<bool>(row["anchored"]);
  for (size_t f = 0; f < mesh.freedoms(); ++f) {
    const Node given = row["k" + directions_[f]];
    if (!given) continue;
    any = true;
    const Value stiffness = others.read_positive(
        given, f < mesh.dimension ? measure::spring : measure::rotational_spring);
    for (const uint32_t node : nodes) {
      if ((joints[node].sprung >> f & 1) != 0)
        given.fail("node '" + node_names.id(node) +
                   "' already has this spring; keep one of the two");
      joints[node].sprung |= static_cast<uint8_t>(1U << f);
      mesh.springs.push_back(node * mesh.freedoms() + f);
      springs.push_back(stiffness);
    }
  }
  const uint8_t fixed = row["fix"] || !any ? read_support(row["fix"]) : 0;
  for (const uint32_t node : nodes) {
    Joint& joint = joints[node];
    joint.supported |= fixed;
    if (row["anchored"]) joint.anchored = row["anchored"].flag();
    for (size_t f = 0; f < mesh.freedoms(); ++f) {
      if (((joint.supported & joint.sprung) >> f & 1) == 0) continue;
      row.fail("node '" + node_names.id(node) + "' is both fixed and on a spring in " +
               directions_[f] + "; fix only its other directions");
    }
  }
}

void Layout::finish_joints() {
  const auto rotations = static_cast<uint8_t>((1U << mesh.freedoms()) - (1U << mesh.dimension));
  for (uint32_t node = 0; node < joints.size(); ++node) {
    const Joint& joint = joints[node];
    if (joint.members.empty()) {
      joint.source.fail("no member reaches node '" + node_names.id(node) +
                        "'; connect it or remove it");
    }
    const bool pin = std::ranges::none_of(
        joint.members, [&](uint32_t m) { return mesh.elements[m].rigid_at(node); });
    if (pin && (joint.sprung & rotations) != 0) {
      joint.source.fail(
          "every member is released at node '" + node_names.id(node) +
          "', so its rotational spring holds nothing; remove the spring or a release");
    }
    // Nothing turns with a true pin, so its rotation is no freedom and passes no torque.
    mesh.held.push_back(pin ? joint.supported | rotations : joint.supported);
    if (pin && (joint.supported & rotations) == 0) {
      for (const uint32_t m : joint.members) mesh.elements[m].twists = false;
    }
  }
}

Vector3 Layout::position(size_t node, size_t point) const {
  const std::array<Value, 3>& at = joints[node].position;
  return {at[0][point], at[1][point], at[2] ? at[2][point] : 0};
}

Vector3 Layout::typical_position(size_t node) const {
  const std::array<Value, 3>& at = joints[node].position;
  return {geometry.typical(at[0]), geometry.typical(at[1]), geometry.typical(at[2])};
}

std::vector<Axes> Layout::typical_axes() const {
  std::vector<Axes> all;
  for (size_t m = 0; m < members.size(); ++m) {
    const auto [start, end] = mesh.elements[m].nodes;
    all.push_back(member_axes(typical_position(start), typical_position(end), mesh.vertical(),
                              geometry.typical(members[m].roll)));
  }
  return all;
}

Axes Layout::axes(size_t member, size_t point) const {
  const auto [start, end] = mesh.elements[member].nodes;
  const Value& roll = members[member].roll;
  return member_axes(position(start, point), position(end, point), mesh.vertical(),
                     roll ? roll[point] : 0);
}

}  // namespace prumo::fe
