#include "input/loads.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::fe {

Loads::Loads(const Node& options, const Layout& layout, Structure& structure)
    : values(options["units"]), layout_(layout) {
  for (const prumo_name& action : Names(options).declared(PRUMO_NAME_ACTION))
    actions_.emplace_back(action.name);
  const Node declared = options["cases"];
  if (declared && !declared.is_table())
    declared.fail("expected a table such as { crane = \"live\" }");
  for (const Node& entry : declared.items()) {
    names_.push_back(entry.key());
    structure.add_load_case(entry.key(),
                            static_cast<uint32_t>(choose(entry, entry.text(), actions_)));
  }
  read_self_weight(options["self_weight"], structure);

  const char* columns =
      "case|node|fx|fy|fz|mx|my|mz|ux|uy|uz|rx|ry|rz|member|wx|wy|wz|normal|projected";
  for (const Node& row : options["loads"].rows(columns)) {
    const size_t load_case = case_named(row["case"].text(), row["case"], structure);
    if (static_cast<bool>(row["node"]) == static_cast<bool>(row["member"])) {
      row.fail("a load acts on a node or on a member; give one of the two keys");
    }
    if (layout.mesh.dimension == 2) {
      for (const char* key : {"fz", "mx", "my", "uz", "rx", "ry", "wz"}) {
        if (row[key] && row[key].text() != "0") {
          row[key].fail("this acts out of the plane; a plane structure lies in x and y, with y up");
        }
      }
    }
    if (!(row["node"] ? read_at_nodes(row, load_case) : read_on_members(row, load_case))) {
      const std::string vertical = layout.directions()[layout.mesh.vertical()];
      row.fail(row["node"]
                   ? "give the load a force, such as f" + vertical + " = \"-10 kN\""
                   : "give the load an intensity, such as w" + vertical + " = \"-10 kN/m\"");
    }
  }
  blank_.nodal.resize(layout.mesh.size());
  if (!imposed_.empty()) blank_.imposed.resize(layout.mesh.size());
  if (self_weight_ || !distributed_.empty()) blank_.distributed.resize(layout.members.size());
}

size_t Loads::case_named(const std::string& name, const Node& node, Structure& structure) {
  const auto known = std::find(names_.begin(), names_.end(), name);
  if (known != names_.end()) return static_cast<size_t>(known - names_.begin());
  const std::vector<std::string> usual = actions_;
  const auto action = std::find(usual.begin(), usual.end(), name);
  if (action == usual.end()) {
    node.fail("there is no load case '" + name + "'; use dead, live, wind or snow, or declare it " +
              "under [model] as cases = { " + name + " = \"live\" }");
  }
  names_.push_back(name);
  return structure.add_load_case(name, static_cast<uint32_t>(action - usual.begin()));
}

void Loads::read_self_weight(const Node& node, Structure& structure) {
  const std::string word = node.text();
  if (word == "false") return;
  for (const Layout::Member& member : layout_.members) {
    const Section& section = layout_.sections[member.section];
    if (section.has_weight()) continue;
    section.source().fail(
        "self-weight needs a density or a unit_weight, here or in the material; or set "
        "self_weight = false");
  }
  self_weight_ = case_named(word == "true" ? "dead" : word, node, structure);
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
      if (!value.varies() && value[0] == 0) continue;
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
        (imposed ? imposed_ : forces_).push_back({load_case, node * mesh.freedoms() + f, value});
      }
    }
  }
  return any;
}

bool Loads::read_on_members(const Node& row, size_t load_case) {
  const std::vector<uint32_t> members = layout_.member_names.select(row["member"]);
  for (const uint32_t member : members) {
    if (!layout_.mesh.elements[member].bar) continue;
    row["member"].fail("member '" + layout_.member_names.id(member) +
                       "' is a bar and cannot bend; put the load on its nodes");
  }
  const bool projected = row["projected"] && row["projected"].flag();
  const size_t before = distributed_.size();
  const auto add = [&](const Node& given, std::optional<size_t> direction) {
    if (!given) return;
    const Value value = values.read(given, measure::distributed);
    for (const uint32_t m : members)
      distributed_.push_back({load_case, m, direction, projected, value});
  };
  for (size_t i = 0; i < layout_.mesh.dimension; ++i) add(row["w" + layout_.directions()[i]], i);
  add(row["normal"], std::nullopt);
  return distributed_.size() > before;
}

void Loads::fill(size_t point, const std::vector<Axes>& axes, std::vector<Loading>& cases,
                 bool with_self_weight) const {
  for (Loading& loading : cases) loading = blank_;
  for (const AtNode& load : forces_) cases[load.load_case].nodal[load.index] += load.value[point];
  for (const AtNode& load : imposed_)
    cases[load.load_case].imposed[load.index] += load.value[point];
  for (const OnMember& load : distributed_) {
    Vector3& total = cases[load.load_case].distributed[load.member];
    if (!load.direction) {
      total = total - load.value[point] * axes[load.member].across[0];
      continue;
    }
    const double along = axes[load.member].along[*load.direction];
    const double share = load.projected ? std::sqrt(std::max(0.0, 1 - along * along)) : 1;
    total[*load.direction] += share * load.value[point];
  }
  if (!self_weight_ || !with_self_weight) return;
  for (size_t m = 0; m < axes.size(); ++m) {
    cases[*self_weight_].distributed[m][layout_.mesh.vertical()] -=
        layout_.sections[layout_.members[m].section].weight_per_length()[point];
  }
}

}  // namespace prumo::fe
