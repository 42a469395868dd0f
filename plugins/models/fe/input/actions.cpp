#include "input/actions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <prumo/framing.hpp>

namespace prumo::fe {
namespace {

/// The names that engineers give to permanent loads.
bool sounds_permanent(std::string name) {
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto usual = {"dl", "sdl", "sw", "g", "gk", "self_weight"};
  return std::ranges::count(usual, name) > 0 || name.starts_with("dead") ||
         name.starts_with("permanent");
}

}  // namespace

Actions::Actions(const Node& options, Structure& structure) {
  for (const prumo_name& action : Names(options).declared(PRUMO_NAME_ACTION))
    kinds_.emplace_back(action.name);
  kinds_of_the_codes_ = kinds_.size();
  if (std::ranges::count(kinds_, framing::temperature) == 0)
    kinds_.emplace_back(framing::temperature);

  const Node declared = options["cases"];
  if (declared && !declared.is_table())
    declared.fail("expected a table such as { walls = \"dead\", crane = \"live\" }");
  for (const Node& entry : declared.items()) {
    const size_t kind = choose(entry, entry.text(), kinds_);
    add_case(entry.key(), kind, structure);
    if (kind == PRUMO_DEAD || kind > PRUMO_SNOW || !sounds_permanent(entry.key())) continue;
    options.host().warn(fmt::format(
        "the case '{0}' is declared as {1}, so it may be absent and does not creep in full; if it "
        "is a permanent load, write cases.{0} = \"dead\"",
        entry.key(), kinds_[kind]));
  }
}

size_t Actions::add_case(const std::string& name, size_t kind, Structure& structure) {
  cases_.push_back({name, static_cast<uint32_t>(kind)});
  // A code that knows no temperature still combines it, as a live load of its own.
  return structure.add_load_case(
      name, kind < kinds_of_the_codes_ ? cases_.back().kind : uint32_t{PRUMO_LIVE});
}

size_t Actions::case_named(const std::string& name, const Node& node, Structure& structure) {
  const auto known = std::ranges::find(cases_, name, &Case::name);
  if (known != cases_.end()) return static_cast<size_t>(known - cases_.begin());
  const auto kind = std::ranges::find(kinds_, name);
  if (kind == kinds_.end()) {
    node.fail(
        fmt::format("there is no load case '{0}'; use one of {1}, or declare it under [model] as "
                    "cases = {{ {0} "
                    "= \"KIND\" }}, where KIND is the one of those that it belongs to (dead if it "
                    "is permanent)",
                    name, fmt::join(kinds_, ", ")));
  }
  return add_case(name, static_cast<size_t>(kind - kinds_.begin()), structure);
}

void Actions::read_switches(const Node& entry, Action& action) const {
  if (const Node patterned = entry["patterned"]) {
    if (action.kind == PRUMO_DEAD) patterned.fail("a permanent load is always there; remove this");
    action.patterned = patterned.flag();
  }
  if (const Node reversible = entry["reversible"]) {
    if (action.kind == PRUMO_DEAD) reversible.fail("a permanent load acts one way; remove this");
    action.reversible = reversible.flag();
  }
}

void Actions::read_listed(const Node& entry) {
  const Node parts = entry["parts"], alternatives = entry["alternatives"];
  if (parts && alternatives) entry.fail("give parts or alternatives, not both");
  const Node listed = parts ? parts : alternatives;
  if (!listed) {
    if (std::ranges::count(kinds_, entry.key()) > 0) return;
    entry.fail("list this action's load cases, as parts = [...] or alternatives = [...]");
  }
  std::vector<std::string> names;
  for (const Case& known : cases_) names.push_back(known.name);
  Action action{.relation = parts ? Action::Cases::parts : Action::Cases::alternatives};
  for (const std::string& name : words(listed)) {
    const size_t c = choose(listed, name, names);
    if (cases_[c].action) listed.fail("the case '" + name + "' is listed twice; keep one");
    if (!action.cases.empty() && action.kind != cases_[c].kind) {
      listed.fail(fmt::format("'{}' is {} and '{}' is {}; an action's cases are of one kind", name,
                              kinds_[cases_[c].kind], names[action.cases[0]], kinds_[action.kind]));
    }
    action.kind = cases_[c].kind;
    action.cases.push_back(c);
    cases_[c].action = actions_.size();
  }
  if (alternatives && action.kind == PRUMO_DEAD)
    listed.fail("permanent loads are always there, so they are no alternatives");
  read_switches(entry, action);
  actions_.push_back(std::move(action));
}

void Actions::read_actions(const Node& options) {
  const Node table = options["actions"];
  if (table && !table.is_table() && !table.is_flag())
    table.fail("expected a table such as { wind = { reversible = false } }, or false");
  as_given_ = table.is_flag() && !table.flag();
  for (const Node& entry : table.is_table() ? table.items() : std::vector<Node>())
    read_listed(entry);

  // The other cases of a kind make one action, but each permanent one has its own origin.
  const bool alone =
      framing::declared_by_code(options, PRUMO_NAME_PROPERTY, framing::cases_act_alone).has_value();
  std::vector<std::optional<size_t>> of_kind(kinds_.size());
  for (size_t c = 0; c < cases_.size(); ++c) {
    const uint32_t kind = cases_[c].kind;
    if (cases_[c].action) continue;
    if (!of_kind[kind] || kind == PRUMO_DEAD || alone) {
      of_kind[kind] = actions_.size();
      actions_.push_back({kind});
    }
    cases_[c].action = of_kind[kind];
    actions_[*of_kind[kind]].cases.push_back(c);
  }
  for (uint32_t kind = 0; table.is_table() && kind < kinds_.size(); ++kind) {
    Action usual{kind};
    read_switches(table[kinds_[kind]], usual);
    for (Action& action : actions_) {
      if (action.kind != kind) continue;
      if (!action.patterned) action.patterned = usual.patterned;
      if (!action.reversible) action.reversible = usual.reversible;
    }
  }
}

}  // namespace prumo::fe
