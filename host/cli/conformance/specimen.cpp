#include "host/cli/conformance/specimen.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <prumo/internal/searching.hpp>

#include "host/core/run/assessment.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

struct Quantity {
  Value* value;
  bool is_load;
};

void find_quantities(Value& value, bool under_load, std::vector<Quantity>& found) {
  under_load = under_load || value.key.find("load") != std::string::npos;
  const bool numeric = value.is_text() && value.text.find_first_of("-0123456789") == 0;
  if (numeric && value.text.find(' ') != std::string::npos) found.push_back({&value, under_load});
  for (Value& item : value.items) find_quantities(item, under_load, found);
}

/// Throws if the study does not load.
size_t count_checks(const Study& study, const Registry& registry) {
  Context context(registry.session);
  const Problem problem(study, registry, context);
  return std::ranges::count_if(problem.structure.checks, [](const Check& check) {
    return check.member_index != Check::of_the_model;
  });
}

bool try_formula(Study& study, const Registry& registry, Value& input, std::string formula) {
  std::swap(input.text, formula);
  try {
    count_checks(study, registry);
    return true;
  } catch (const BadInput&) {
    input.text = formula;
    return false;
  }
}

Study example_study(const Plugin& model, const Plugin* code) {
  std::string text = "[design]\n[random]\n[optimize]\nminimize = 0\n";
  if (code != nullptr)
    text += fmt::format("[code]\nuse = \"{0}\"\n[code.\"{0}\"]\n{1}\n", code->name(),
                        text_of(code->raw->example));
  text += fmt::format("[model]\nuse = \"{}\"\n{}", model.name(), text_of(model.raw->example));
  return Study::parse(text, "the example of " + model.name());
}

/// A value of everyday size for a property that the example lacks.
std::string plausible(const prumo_name& property) {
  const std::string unit = text_of(property.unit);
  const bool stress = parse_unit(unit, {}).dimension == parse_unit("MPa", {}).dimension;
  return stress ? "\"20 MPa\"" : unit.empty() ? "1" : "\"1 " + unit + "\"";
}

/// Gives an example's sections what a code of another material needs: its kind of member, a
/// rectangle, and each of its own properties that it misses. Throws if that is not enough.
void furnish(Study& study, const Plugin& code, const Registry& registry) {
  const Value sections = study.root["model"]["sections"];
  const std::string kind = split(text_of(code.raw->member_kinds), '|').at(0);
  std::vector<std::string> tried;
  for (;;) {
    Context context(registry.session);
    try {
      Problem problem(study, registry, context);
      const Assessment example(problem, problem.first_design(), false);
      return;
    } catch (const BadInput& refusal) {
      bool changed = false;
      const auto offer = [&](const std::string& words, const std::string& setting) {
        if (std::string_view(refusal.what()).find(words) == std::string::npos ||
            std::ranges::count(tried, words) > 0)
          return;
        tried.push_back(words);
        for (const Value& section : sections.items)
          study.set("model.sections." + section.key + setting);
        changed = true;
      };
      for (const char* side : {"needs 'width'", "needs 'height'"})
        offer(side, R"(={ shape = "rectangle", width = "20 cm", height = "40 cm" })");
      if (changed) tried = {"needs 'width'", "needs 'height'"};  // the section starts afresh
      if (kind != PRUMO_BAR && kind != PRUMO_BEAM_COLUMN && kind != PRUMO_NODE &&
          !kind.starts_with("concrete"))
        offer("is a " PRUMO_BEAM_COLUMN, ".kind=" + kind);
      for (size_t i = 0; const auto* name = context.vocabulary.at(PRUMO_NAME_PROPERTY, i); ++i)
        offer(name->name, fmt::format(".{}={}", name->name, plausible(*name)));
      if (sections.items.empty() || !changed) throw;
    }
  }
}

Specimen scaled(Study example, const Plugin& model, const Registry& registry) {
  Specimen specimen{model.name(), std::move(example), {}};
  Study& study = specimen.study;
  std::vector<Quantity> quantities;
  find_quantities(*study.root.find("model"), false, quantities);
  for (size_t i = 0; i < quantities.size(); ++i) {
    study.set(fmt::format("design.scale_{}={{ min = 0.5, max = 1.5 }}", i));
    study.set(fmt::format(
        "random.scatter_{}={{ distribution = \"normal\", nominal = 1, mean = 1, std = 0.1 }}", i));
    specimen.is_load.push_back(quantities[i].is_load);
    Value& input = *quantities[i].value;
    const std::string designed = fmt::format("({}) * scale_{}", input.text, i);
    if (!try_formula(study, registry, input, fmt::format("{} * scatter_{}", designed, i)))
      try_formula(study, registry, input, designed);
  }
  return specimen;
}

}  // namespace

std::vector<Specimen> specimens_for(const Plugin& plugin, const Registry& registry) {
  std::vector<Specimen> specimens;
  if (plugin.raw->kind == PRUMO_KIND_MODEL) {
    if (text_of(plugin.raw->example).empty())
      throw BadInput(
          "it has no example to be tested on; give Info::example the inputs of a small structure");
    Study study = example_study(plugin, nullptr);
    count_checks(study, registry);
    specimens.push_back(scaled(std::move(study), plugin, registry));
    return specimens;
  }
  std::string refusals;
  for (const std::string& name : registry.names(PRUMO_KIND_MODEL)) {
    const Plugin& model = *registry.find(PRUMO_KIND_MODEL, name);
    try {
      Study study = example_study(model, &plugin);
      furnish(study, plugin, registry);
      if (count_checks(study, registry) > 0)
        specimens.push_back(scaled(std::move(study), model, registry));
    } catch (const BadInput& refusal) {
      refusals += fmt::format("; {}", refusal.what());
    }
  }
  if (specimens.empty()) throw BadInput("it checks the example of no installed model" + refusals);
  return specimens;
}

TestRig::TestRig(const Specimen& specimen, const Registry& registry)
    : context_(registry.session), problem_(specimen.study, registry, context_) {
  for (const Check& check : problem_.structure.checks) {
    nodes_.insert(nodes_.end(), {check.demand, check.capacity});
    units.insert(units.end(), 2, check.unit.name);
    for (const char* side : {"demand", "capacity"})
      names.push_back(
          fmt::format("{}.{} of {} ({})", check.name, side, check.member, specimen.model));
  }
  check_count = problem_.structure.checks.size();
  for (const Output& output : problem_.structure.outputs) {
    nodes_.push_back(output.leaf);
    units.push_back(output.unit.name);
    names.push_back(fmt::format("{} ({})", output.name, specimen.model));
  }
  plan_ = problem_.plan(nodes_);
  problem_.priming.cover(plan_);
}

Points TestRig::designs(const Points& factors, size_t width) {
  return evaluate(factors, width, false);
}
Points TestRig::samples(const Points& factors, size_t width) {
  return evaluate(factors, width, true);
}

TestRig::Slopes TestRig::slopes(size_t result, size_t factor, double step) {
  const std::vector<double> example = problem_.first_design();
  const NodeId leaf = problem_.symbols.design[factor].term.node;
  const Plan plan = problem_.plan({nodes_[result]});
  const auto worker = problem_.workers.take();
  const auto at = [&](double value) {
    worker->begin(example);
    worker->columns[leaf] = Column::shared(&value);
    worker->run_designs(plan, 1);
    return worker->columns[nodes_[result]][0];
  };
  const double centre = at(1);
  Slopes found{0, (centre - at(1 - step)) / step, (at(1 + step) - centre) / step};
  worker->begin(example);
  worker->move_along(leaf, 0, internal::forward_step, 2);
  worker->run_designs(plan, 2, Purpose::derivatives);
  if (const Column tangents = worker->columns[nodes_[result]]; !tangents.uniform())
    found.exact = tangents[1] / internal::forward_step;
  return found;
}

Points TestRig::evaluate(const Points& factors, size_t width, bool sampled) {
  const DesignPoint example = problem_.point(problem_.first_design());
  const auto worker = sampled ? problem_.worker_for(example, plan_) : problem_.workers.take();
  width = std::min(width, problem_.batch_size(plan_));
  Points results;
  for (size_t first = 0; first < factors.size(); first += width) {
    const size_t count = std::min(width, factors.size() - first);
    worker->begin(example.x);
    for (size_t j = 0; j < factors[0].size(); ++j) {
      double* column = worker->arena.take(count);
      for (size_t i = 0; i < count; ++i) column[i] = factors[first + i][j];
      worker->columns[sampled ? problem_.symbols.random[j].term.node
                              : problem_.symbols.design[j].term.node] = column;
    }
    if (sampled) {
      worker->run_samples(plan_, count);
    } else {
      worker->run_designs(plan_, count);
    }
    for (size_t i = 0; i < count; ++i) {
      std::vector<double>& row = results.emplace_back();
      for (const NodeId node : nodes_) row.push_back(worker->columns[node][i]);
    }
  }
  return results;
}

}  // namespace prumo::host
