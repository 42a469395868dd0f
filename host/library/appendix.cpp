#include "host/library/appendix.hpp"

#include <prumo/ext/steps.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "host/core/problem/law.hpp"
#include "host/core/run/design.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

void add_shape(void* canvas, const prumo_shape* shape) {
  Value points = Value::list();
  // A micrometre is finer than any drawing, and keeps the store small.
  for (const double at : std::span(shape->points, 2 * shape->point_count))
    points.push(std::round(at * 1e6) / 1e6);
  Value entry = Value::table().add("type", shape->type).add("points", std::move(points));
  if (shape->width != 0) entry.add("width", shape->width);
  if (!text_of(shape->text).empty()) entry.add("text", text_of(shape->text));
  static_cast<Value*>(canvas)->push(std::move(entry));
}

void add_step(void* steps, const prumo_step* step) {
  static_cast<std::vector<appendix::Step>*>(steps)->push_back(
      {text_of(step->name), text_of(step->formula), text_of(step->unit), text_of(step->note),
       step->value, step->aside != 0});
}

/// The reported design once more, with all its members.
class Inspection {
 public:
  Inspection(Problem& problem, const std::vector<double>& x)
      : structure_(problem.structure), worker_(problem.workers.take()) {
    std::vector<NodeId> nodes;
    for (const Output& output : structure_.outputs) {
      if (output.level != PRUMO_OUTPUT_HIDDEN) nodes.push_back(output.leaf);
    }
    for (const Check& check : structure_.checks)
      nodes.insert(nodes.end(), {check.demand, check.capacity});
    Plan plan = problem.plan(nodes);
    is_evaluated_ = plan.uses_model;
    std::ranges::fill(plan.wanted_members, 1);
    worker_->begin(x);
    worker_->run_designs(plan, 1, Purpose::report);
  }

  Value drawing() {
    Value shapes = Value::list();
    const auto* artist =
        structure_.model->plugin().extension<prumo_drawing>(PRUMO_EXTENSION_DRAWING);
    if (artist != nullptr && is_evaluated_)
      worker_->model()->call(artist->draw, &add_shape, static_cast<void*>(&shapes));
    return shapes;
  }

  /// Of the worst instance of each check, and of the worst check of each group of members.
  Value calculations(const Value& result) {
    std::map<std::string, size_t> by_name, by_group;
    std::vector<const Check*> listed;  // as the result has them
    for (const Check& check : structure_.checks) {
      if (check.skipped) continue;
      for (size_t* worst : {&by_name.try_emplace(check.name, listed.size()).first->second,
                            &by_group.try_emplace(check.group, listed.size()).first->second}) {
        if (*worst < listed.size() && share(check) > share(*listed[*worst])) *worst = listed.size();
      }
      listed.push_back(&check);
    }
    std::set<size_t> chosen;
    for (const auto& [name, index] : by_name) chosen.insert(index);
    constexpr size_t most_groups = 200;  // nobody reads more, and each takes kilobytes
    if (by_group.size() > most_groups) by_group.clear();
    for (const auto& [name, index] : by_group) chosen.insert(index);
    Value all = Value::list();
    for (const size_t index : chosen) {
      if (Value steps = steps_of(*listed[index], result["checks"].items.at(index)))
        all.push(Value::table().add("check", index).add("steps", std::move(steps)));
    }
    return all;
  }

 private:
  double at(NodeId node) { return worker_->columns[node][0]; }
  /// As the report ranks them: a size that is given at its very limit does not govern.
  double share(const Check& check) {
    const double found = utilisation(at(check.demand), at(check.capacity));
    return check.combinations == 0 && std::abs(found - 1) < 1e-12 ? 0 : found;
  }

  Value steps_of(const Check& check, const Value& reported) {
    const bool is_coded = check.member_index != Check::of_the_model;
    const size_t which = is_coded ? structure_.code_of_member[check.member_index] : 0;
    const Instance& plugin = is_coded ? worker_->code(which) : *worker_->model();
    const auto* own = plugin.plugin().extension<prumo_calculation>(PRUMO_EXTENSION_STEPS);
    const prumo_member* member = is_coded ? worker_->member(check.member_index) : nullptr;
    if (own == nullptr || (is_coded && member == nullptr)) return {};
    const prumo_batch batch =
        is_coded ? worker_->batch_for(which, worker_->batch()) : worker_->batch();
    const uint32_t id =
        is_coded ? check.id : static_cast<uint32_t>(structure_.output_of_leaf.at(check.demand));
    std::vector<appendix::Step> steps;
    prumo_steps sink{sizeof sink, SIZE_MAX, at(check.demand), at(check.capacity), &steps, add_step};
    for (size_t c = batch.combination_count; c-- > 0;) {
      const prumo_combination& row = batch.combinations[c];
      const uint32_t severest = check.combinations & (0 - check.combinations);
      if ((row.kind & severest) != 0 && text_of(row.name) == reported["combination"].text)
        sink.combination = c;
    }
    plugin.attempt(own->calculate, &batch, member, id, &sink);
    return appendix::calculation(steps, sink.demand, sink.capacity, check.unit.name);
  }

  const Structure& structure_;
  Pool<Worker>::Lease worker_;
  bool is_evaluated_;
};

Value groups_of_members(const Structure& structure) {
  Value groups = Value::table();
  const std::string* last = nullptr;
  for (const Check& check : structure.checks) {
    if (check.group.empty() || (last != nullptr && *last == check.member)) continue;
    last = &check.member;
    Value* members = groups.find(check.group);
    (members != nullptr ? *members : groups.set(check.group, Value::list())).push(check.member);
  }
  return groups;
}

/// Those that differ only in how the model arranges the loads make one row.
Value combination_rows(const std::vector<Combination>& all, size_t case_count) {
  Value rows = Value::list();
  std::map<std::pair<uint32_t, std::vector<double>>, size_t> places;
  for (const Combination& combination : all) {
    if (combination.kind == 0) continue;
    std::vector<double> factors = combination.factors;
    factors.resize(case_count);
    const auto [place, is_new] = places.try_emplace({combination.kind, factors}, rows.items.size());
    const auto bit = static_cast<size_t>(std::countr_zero(combination.kind));
    if (is_new) {
      rows.push(Value::table()
                    .add("kind", bit < std::size(combination_kinds) ? combination_kinds[bit] : "")
                    .add("factors", Value::list_of(factors))
                    .add("names", Value::list()));
    }
    rows.items[place->second].find("names")->push(combination.name);
  }
  return rows;
}

Value defaults_taken(const Problem& problem, const Designer& designer) {
  const Value& root = problem.study.root;
  Value defaults = Value::list();
  std::set<const Plugin*> listed;
  const auto add = [&](const Plugin& plugin, const std::string& table) {
    if (!listed.insert(&plugin).second) return;
    for (const prumo_option& option : plugin.options()) {
      const std::string key = table + "." + text_of(option.name);
      const Value* given = &root;
      for (const std::string& part : split(key, '.')) given = &(*given)[part];
      if (*given || text_of(option.fallback).empty()) continue;
      defaults.push(Value::table()
                        .add("key", key)
                        .add("value", option.fallback)
                        .add("help", text_of(option.help)));
    }
  };
  const auto add_under = [&](const char* table, const Plugin& plugin) {
    add(plugin, std::string(table) + "." + plugin.name());
  };
  if (problem.structure.model) add(problem.structure.model->plugin(), "model");
  for (const auto& code : problem.structure.codes) add_under("code", code->plugin());
  if (designer.search) add_under("optimize", designer.search->optimizer());
  if (designer.search && designer.search->strategy() != nullptr)
    add_under("optimize", *designer.search->strategy());
  for (const StateRating& rating : designer.design.ratings)
    add_under("reliability", rating.governing().method->plugin());
  return defaults;
}

/// Every random variable with its moments worked out, in the form of the result's `variables`.
Value variables_as_understood(Problem& problem, const DesignPoint& point, const Value& result) {
  const auto worker = problem.workers.take();
  worker->begin(point.x);
  worker->run_designs({}, 1);
  Value table = Value::table();
  for (size_t j = 0; j < point.marginals.size(); ++j) {
    const RandomVariable& v = problem.symbols.random[j];
    if (!v.law->parents.empty()) continue;  // its moments are random too
    const auto quantity = [unit = v.term.display_unit()](double si) {
      return Value::table().add("value", unit.from_si(si)).add("unit", unit.name);
    };
    table.add(v.name, Value::table()
                          .add("distribution", v.law->setup.plugin().name())
                          .add("mean", quantity(point.marginals[j].mean))
                          .add("std", quantity(point.marginals[j].std))
                          .add("nominal", quantity(worker->columns[v.nominal][0]))
                          .add("fit", result["variables"][v.name]["fit"]));
  }
  return table;
}

void add_structure(Value& appendix, Problem& problem, const Designer& designer,
                   const Value& result) {
  const Structure& structure = problem.structure;
  const size_t cases = structure.load_cases.size();
  appendix.add("load_cases", Value::list_of(structure.load_cases))
      .add("combinations", combination_rows(structure.design_combinations, cases))
      .add("groups", groups_of_members(structure));
  const Plugin& model = structure.model->plugin();
  if (structure.codes.empty() && model.extension<prumo_drawing>(PRUMO_EXTENSION_DRAWING) == nullptr)
    return;
  Inspection inspection(problem, designer.design.point.x);
  appendix.add("drawing", inspection.drawing())
      .add("calculations", inspection.calculations(result));
}

}  // namespace

Value run_with_appendix(const Study& study, const Registry& registry, Context& context,
                        Value& appendix) {
  Tracing tracing(PRUMO_TRACE_RUN | PRUMO_TRACE_DESIGN | PRUMO_TRACE_GENERATION);
  const auto inspect = [&](Problem& problem, const Designer& designer, const Value& result) {
    appendix = Value::table().add("defaults", defaults_taken(problem, designer));
    // A fault here must not cost the user a result that is already made.
    const auto attempt = [&](const char* part, auto gather) {
      try {
        gather();
      } catch (const Interrupted&) {
        throw;
      } catch (const std::exception& fault) {
        context.warn(std::string("the report lacks ") + part + ": " + fault.what());
      }
    };
    attempt("its variables", [&] {
      appendix.add("variables", variables_as_understood(problem, designer.design.point, result));
    });
    if (problem.structure.model)
      attempt("its drawings", [&] { add_structure(appendix, problem, designer, result); });
    attempt("plots of the ratings",
            [&] { appendix.add("ratings", appendix::rating_plots(problem, designer)); });
    attempt("plots of the search", [&] {
      appendix.add("generations", appendix::generations(problem, tracing.rows));
      appendix.add("plane", appendix::design_plane(problem, designer, tracing.rows));
    });
  };
  return run_study(study, registry, context, inspect);
}

}  // namespace prumo::host
