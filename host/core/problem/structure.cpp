#include "host/core/problem/structure.hpp"

#include <prumo/ext/working.h>

#include <algorithm>
#include <map>
#include <prumo/internal/format.hpp>

#include "host/core/problem/combinations.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Demand over capacity, and far above 1 where there is no capacity to carry a demand.
NodeId utilisation_of(Graph& graph, NodeId demand, NodeId capacity) {
  const NodeId excess =
      graph.make(Op::multiply, graph.make(Op::less, capacity, demand), graph.constant(1e9));
  return graph.select(graph.make(Op::less, graph.constant(0), capacity),
                      graph.make(Op::divide, demand, capacity), excess);
}

/// The `part` of whichever instance is the most utilised at each point.
Term governing(Graph& graph, const std::vector<const Check*>& instances, NodeId Check::*part) {
  NodeId worst = utilisation_of(graph, instances[0]->demand, instances[0]->capacity);
  NodeId value = part != nullptr ? instances[0]->*part : 0;
  for (size_t i = 1; i < instances.size(); ++i) {
    const NodeId next = utilisation_of(graph, instances[i]->demand, instances[i]->capacity);
    if (part != nullptr)
      value = graph.select(graph.make(Op::less, worst, next), instances[i]->*part, value);
    worst = graph.make(Op::max, worst, next);
  }
  return part != nullptr ? Term{value, instances[0]->unit.dimension, instances[0]->unit}
                         : Term{worst};
}

}  // namespace

Unit unit_from(const Instance& plugin, const std::string& name) {
  try {
    return parse_unit(name, {});
  } catch (const BadInput& fault) {
    plugin.fail(fault.what());
  }
}

Value options_under(const Value& table, const Plugin& plugin) {
  if (const Value& given = table[plugin.name()]) return given;
  Value none = Value::table();
  none.where = table.where;
  none.where.key += (none.where.key.empty() ? "" : ".") + plugin.name();
  return none;
}

void check_option_tables(const Value& table, const std::vector<std::string>& own_keys,
                         uint32_t kind, const Registry& registry, Context& context) {
  const Plugin* chosen =
      table["use"]
          ? &registry.named(kind, table["use"].is_list() ? table["use"].items.at(0) : table["use"])
          : registry.with_trait(kind, PRUMO_TRAIT_DEFAULT);
  for (const Value& item : table.expect_table()) {
    if (contains(own_keys, item.key) ||
        (item.is_table() && registry.find(kind, item.key) != nullptr))
      continue;
    if (item.is_table() && (chosen == nullptr || closest(item.key, {chosen->name()}).empty())) {
      context.warn(
          fmt::format("{}: these options are not used, since no such plugin is installed{}",
                      item.where.text(), suggestion(item.key, registry.names(kind))));
      continue;
    }
    if (item.is_table()) item.fail("unknown plugin" + suggestion(item.key, {chosen->name()}));
    for (const prumo_option& option :
         chosen != nullptr ? chosen->options() : std::span<const prumo_option>()) {
      if (item.key != option.name) continue;
      item.fail(fmt::format("an option goes under its plugin's name: [{}.{}]", table.key,
                            chosen->name()));
    }
    item.fail("unknown key" + suggestion(item.key, own_keys));
  }
}

Structure::Structure(const Value& root, const Registry& registry, Symbols& symbols) {
  if (!root["model"]) {
    for (const char* table : {"code", "combinations"}) {
      if (root[table]) root[table].fail("this needs a structure; add [model] with use = \"NAME\"");
    }
    return;
  }
  const Plugin& model_plugin =
      registry.named(PRUMO_KIND_MODEL, root["model"].required("use", "\"NAME\""));
  if (root["code"]) add_codes(root["code"], registry, symbols);
  Value inputs = root["model"];
  inputs.erase("use");
  model = std::make_unique<Setup>(model_plugin, inputs, symbols, symbols.context());
  first_model = std::make_unique<Instance>(*model);
  const prumo_structure* described =
      model_plugin.functions<prumo_model>().describe(first_model->self());
  if (described == nullptr || !PRUMO_HAS(prumo_structure, described, batch_limit)) {
    first_model->fail("it describes no structure");
  }
  member_count = described->member_count;
  batch_limit = described->batch_limit;
  for (size_t i = 0; i < described->load_case_count; ++i)
    load_cases.push_back(text_of(described->load_cases[i].name));
  for (size_t i = 0; const auto* name = symbols.context().vocabulary.at(PRUMO_NAME_EFFECT, i);
       ++i) {
    if (text_of(name->name) == PRUMO_EFFECT_POSITION) position_effect = name->number;
  }
  if (!codes.empty()) add_code_checks(*described, root["code"]["use"], symbols.graph);
  add_combinations(*described, root["combinations"], symbols);
  add_outputs(*described, symbols);
  offer_checks(symbols);

  const Value& skip = root["code"]["skip"];
  for (const std::string& name : skip.expect_texts()) {
    if (!contains(check_names(), name))
      skip.fail(
          fmt::format("there is no check named '{}'{}", name, suggestion(name, check_names())));
    for (Check& check : checks) check.skipped = check.skipped || check.name == name;
  }
}

void Structure::add_codes(const Value& table, const Registry& registry, Symbols& symbols) {
  constexpr size_t most_codes = 32;  // the bits of Combination::codes
  const Value& use = table.required("use", "\"NAME\"");
  const std::span names = use.is_list() ? std::span(use.items) : std::span(&use, 1);
  if (names.empty() || names.size() > most_codes) use.fail("name a code, or a list of 1 to 32");
  check_option_tables(table, {"use", "skip"}, PRUMO_KIND_CODE, registry, symbols.context());
  for (const Value& name : names) {
    const Plugin& plugin = registry.named(PRUMO_KIND_CODE, name);
    codes.push_back(
        std::make_unique<Setup>(plugin, options_under(table, plugin), symbols, symbols.context()));
    first_codes.push_back(std::make_unique<Instance>(*codes.back()));
    kinds_of_code_.push_back(split(text_of(plugin.raw->member_kinds), '|'));
  }
}

size_t Structure::code_of_kind(std::string_view kind) const {
  const auto takes = [&](const auto& kinds) { return std::ranges::count(kinds, kind) > 0; };
  return static_cast<size_t>(std::ranges::find_if(kinds_of_code_, takes) - kinds_of_code_.begin());
}

/// Each code's members are checked under that code's own combinations; the model runs them all.
void Structure::add_combinations(const prumo_structure& described, const Value& own,
                                 Symbols& symbols) {
  for (size_t k = 0; k == 0 || k < codes.size(); ++k) {
    const Instance* code = codes.empty() ? nullptr : first_codes[k].get();
    if (codes.size() > 1 && member_count > 0 && std::ranges::count(code_of_member, k) == 0) {
      symbols.context().warn(fmt::format(
          "the code '{}' checks no member: each goes to the first code that takes its kind",
          code->plugin().name()));
      continue;
    }
    for (const bool sampled : {false, true}) {
      std::vector<Combination>& all = sampled ? sample_combinations : design_combinations;
      const auto earlier = std::ssize(all);
      const std::vector<Combination> given =
          make_combinations(described, code, own, sampled, symbols);
      for (size_t c = 0; c < given.size() && sampled; ++c)
        rated_combinations.emplace_back(given[c]).codes = 1U << k;
      for (Combination& next : situations_of(*first_model, given, own, code != nullptr, sampled)) {
        const auto end = all.begin() + earlier;
        const auto same = std::find_if(all.begin(), end, [&](const Combination& c) {
          return c.kind == next.kind && c.factors == next.factors;
        });
        if (earlier > 0) next.name += " (" + code->plugin().name() + ")";
        (same != end ? *same : all.emplace_back(std::move(next))).codes |= 1U << k;
      }
    }
  }
}

void Structure::add_outputs(const prumo_structure& described, Symbols& symbols) {
  for (const prumo_output& raw : std::span(described.outputs, described.output_count)) {
    const Output output{text_of(raw.name), unit_from(*first_model, text_of(raw.unit)), raw.level,
                        raw.combinations, symbols.graph.leaf(from_model)};
    output_of_leaf[output.leaf] = outputs.size();
    outputs.push_back(output);
    if (output.name.empty()) continue;
    symbols.offer(output.name,
                  [term = Term{output.leaf, output.unit.dimension, output.unit}] { return term; });
  }
  for (const prumo_model_check& raw : std::span(described.checks, described.check_count)) {
    if (std::max(raw.demand, raw.capacity) >= outputs.size())
      first_model->fail("a check names no output");
    checks.push_back({text_of(raw.name), text_of(raw.member), "", "", outputs[raw.demand].unit,
                      outputs[raw.demand].leaf, outputs[raw.capacity].leaf});
  }
}

void Structure::add_code_checks(const prumo_structure& described, const Value& use, Graph& graph) {
  for (size_t index = 0; index < member_count; ++index) {
    const prumo_member_info* member = described.members[index];
    code_of_member.push_back(code_of_kind(text_of(member->kind)));
    if (code_of_member.back() == codes.size()) {
      std::vector<std::string> offers;
      for (size_t k = 0; k < codes.size(); ++k) {
        offers.push_back(codes[k]->plugin().name() + " checks members of the kinds " +
                         join(kinds_of_code_[k], ", "));
      }
      use.fail(fmt::format(
          "{}, but '{}' of the model {} is a {}; choose another code, or add one: use = [\"{}\", "
          "\"NAME\"]",
          join(offers, "; "), text_of(member->name), model->plugin().name(), text_of(member->kind),
          codes[0]->plugin().name()));
    }
    const Instance& code = *first_codes[code_of_member.back()];
    const prumo_check* listed = nullptr;
    size_t count = 0;
    code.call(code.plugin().functions<prumo_code>().list_checks, member, &listed, &count);
    for (const prumo_check& raw : std::span(listed, count)) {
      const Check check{text_of(raw.name),
                        text_of(member->name),
                        text_of(member->group),
                        text_of(raw.clause),
                        unit_from(code, text_of(raw.unit)),
                        graph.leaf(from_model),
                        graph.leaf(from_model),
                        index,
                        raw.id,
                        raw.combinations};
      check_of_leaf[check.demand] = check_of_leaf[check.capacity] = checks.size();
      checks.push_back(check);
    }
  }
}

void Structure::offer_checks(Symbols& symbols) {
  std::map<std::string, std::vector<const Check*>> by_name;
  for (const Check& check : checks) {
    by_name[check.name].push_back(&check);
    if (member_count > 1) by_name[check.name + "." + check.member].push_back(&check);
  }
  Graph& graph = symbols.graph;
  for (const auto& [name, instances] : by_name) {
    const auto offer = [&, &name = name, &instances = instances](const char* suffix,
                                                                 NodeId Check::*part) {
      symbols.offer(name + suffix,
                    [&graph, instances, part] { return governing(graph, instances, part); });
    };
    offer(".utilisation", nullptr);
    // Two codes may give one name to a force and to a stress.
    const Dimension first = instances[0]->unit.dimension;
    if (!std::ranges::all_of(instances, [&](const Check* c) { return c->unit.dimension == first; }))
      continue;
    offer(".demand", &Check::demand);
    offer(".capacity", &Check::capacity);
  }
}

std::vector<std::string> Structure::check_names() const {
  std::vector<std::string> names;
  for (const Check& check : checks) {
    if (!contains(names, check.name)) names.push_back(check.name);
  }
  return names;
}

}  // namespace prumo::host
