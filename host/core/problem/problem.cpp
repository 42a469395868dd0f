#include "host/core/problem/problem.hpp"

#include <prumo/ext/analysis.h>
#include <prumo/ext/black_box.h>

#include <algorithm>
#include <numeric>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/problem/dependence.hpp"
#include "host/core/study/number.hpp"

namespace prumo::host {
namespace {

const prumo_black_box* black_box_of(const Structure& structure) {
  if (!structure.model) return nullptr;
  return structure.model->plugin().extension<prumo_black_box>(PRUMO_EXTENSION_BLACK_BOX);
}

const Study& checked(const Study& study) {
  const Value& root = study.root;
  if (root["format"] && root["format"].as_number() != 1) {
    root["format"].fail("this Prumo reads format 1; a later format needs a later Prumo");
  }
  root.allow_keys({"format", "title", "seed", "correlation", "copula", "parameters", "design",
                   "random", "process", "model", "code", "combinations", "limit_states",
                   "reliability", "optimize", "outputs", "analysis", "matrix"});
  if (root["title"].is_list() || root["title"].is_table()) root["title"].expect_text();
  return study;
}

/// Makes each formula that an analysis reads a limit state of its own.
class FormulaReader : public Reader {
 public:
  explicit FormulaReader(Problem& problem) : problem_(problem) {}

  double read_number(const Value& value, const std::string& unit, const Value* bare) override {
    return problem_.symbols.read_number(value, unit, bare);
  }
  const Csv& table(const Value& name) override { return problem_.symbols.table(name); }
  prumo_input read_input(const Value& value, const std::string& unit, const Value* bare) override {
    const NodeId node = problem_.symbols.read_in(value, unit, bare).node;
    std::vector<LimitState>& states = problem_.limit_states;
    size_t index = problem_.rated_count;
    while (index < states.size() && states[index].modes[0].g != node) ++index;
    if (index == states.size()) states.push_back({value.spelled(), &value, {{node}}});
    const Graph::Node& of = problem_.symbols.graph[node];
    if (of.sources == 0) return {static_cast<uint32_t>(index), 0, of.value};
    return {static_cast<uint32_t>(index),
            PRUMO_VARIES_WITH_DESIGN | PRUMO_VARIES_WITH_SAMPLE |
                ((of.sources & from_rating) != 0 ? uint32_t{PRUMO_VARIES_WITH_RATING} : 0U),
            std::nan("")};
  }

 private:
  Problem& problem_;
};

const Plugin& analysis_of(const Study& study, const Registry& registry) {
  return registry.named(PRUMO_KIND_ANALYSIS, study.root["analysis"].required("use", "\"NAME\""));
}

/// Of an output: a formula, or { value = FORMULA, unit = UNIT }.
const Value& formula_in(const Value& spec) {
  if (!spec.is_table()) return spec;
  spec.allow_keys({"value", "unit"});
  return spec.required("value", "\"h / L\"");
}

}  // namespace

uint32_t analysis_stage(const Study& study, const Registry& registry) {
  if (study.root["analysis"].items.empty()) return PRUMO_AFTER_DESIGN;
  return analysis_of(study, registry).functions<prumo_analysis>().stage;
}

Problem::Problem(const Study& given, const Registry& plugins, Context& shared)
    : study(checked(given)),
      registry(plugins),
      context(shared),
      symbols(study, registry, context),
      structure(study.root, registry, symbols),
      workers([this] { return std::make_unique<Worker>(symbols, structure, prelude); }) {
  const Value& root = study.root;
  const prumo_black_box* box = black_box_of(structure);
  if (box != nullptr) context.resolution = box->resolution(structure.first_model->self());
  offer_outputs();
  symbols.finish();
  read_outputs();
  if (root["seed"]) seed = symbols.read_count(root["seed"], 0, size_t{1} << 53);
  for (size_t j = 0; j < symbols.design.size(); ++j) {
    if (symbols.design[j].is_free()) free.push_back(j);
  }
  read_correlations();
  read_copulas(root["copula"], correlations, symbols);
  read_goal();
  limit_states = read_limit_states(root["limit_states"], symbols, structure);
  for (const LimitState& state : limit_states) {
    if ((symbols.graph[state.modes[0].g].sources & from_rating) != 0)
      state.spec->fail("a limit state cannot depend on a beta or a Pf; make it a constraint");
  }
  plan_limit_states(limit_states, symbols, structure);
  rated_count = limit_states.size();
  for (size_t i = 0; i < rated_count; ++i) join_members(i);
  if (!root["analysis"].expect_table().empty()) read_analysis();
  if (!objective && constraints.empty() && limit_states.empty() && !structure.model && !analysis &&
      outputs.empty()) {
    root.fail("the study has nothing to do; add [limit_states.NAME], [optimize] or [model]");
  }
  prelude = Prelude(symbols, structure);
  for (const LimitState& state : limit_states) {
    if (box == nullptr) priming.cover(state.plan);
  }
  std::vector<NodeId> of_designs;
  if (objective) of_designs.push_back(objective->node);
  for (const Constraint& c : constraints)
    of_designs.insert(of_designs.end(), {c.relation.lesser.node, c.relation.greater.node});
  for (const NamedFormula& output : outputs) of_designs.push_back(output.term.node);
  refuse_unknown_nominals(symbols, of_designs);
  const DesignPoint first = point(first_design(), true);
  for (size_t j = 0; j < symbols.random.size(); ++j)
    symbols.random[j].is_discrete = first.marginals[j].is_discrete;
}

// After the model's names, so that an output may repeat one of those or a parameter.
void Problem::offer_outputs() {
  for (const Value& spec : study.root["outputs"].expect_table()) {
    if (!is_valid_name(spec.key))
      spec.fail("a name has letters, digits and _, and does not start with a digit");
    outputs.push_back({&spec, formula_in(spec).spelled(), symbols.defines(spec.key)});
    symbols.offer(spec.key, [this, &spec] { return symbols.read(formula_in(spec)); });
  }
}

void Problem::read_outputs() {
  for (NamedFormula& output : outputs) {
    const Value& spec = *output.spec;
    Term& term = output.term = symbols.resolve(spec.key, spec.where, 0);
    if (output.repeats_a_name && symbols.read(formula_in(spec)).node != term.node)
      spec.fail("the study or its model gives this name another meaning; rename the output");
    if (const Value& unit = spec["unit"]) {
      term.unit = parse_unit(unit.expect_text(), unit.where);
      if (!(term.unit->dimension == term.dimension) && !term.any_dimension)
        unit.fail("this is no unit of the formula, which is " + describe(term.dimension));
    }
  }
}

void Problem::read_analysis() {
  const Value& table = study.root["analysis"];
  const Plugin& plugin = analysis_of(study, registry);
  check_option_tables(table, {"use"}, PRUMO_KIND_ANALYSIS, registry, context);
  analysis_reader = std::make_unique<FormulaReader>(*this);
  analysis_setup =
      std::make_unique<Setup>(plugin, options_under(table, plugin), *analysis_reader, context);
  analysis = std::make_unique<Instance>(*analysis_setup);
  static const Value no_keys = Value::table();
  for (LimitState& formula : std::span(limit_states).subspan(rated_count)) {
    formula.spec = &no_keys;
    formula.plan = formula.modes[0].plan = plan({formula.modes[0].g});
  }
}

// Each member's capacity less demand, over their sum, so that a large member hides no small one.
void Problem::join_members(size_t index) {
  const LimitState& state = limit_states[index];
  if (state.modes.size() == 1 || state.steps > 0) return;
  Graph& graph = symbols.graph;
  std::optional<NodeId> least;
  for (const Mode& mode : state.modes) {
    const Graph::Node margin = graph[mode.g];
    NodeId size = graph.constant(std::numeric_limits<double>::min());
    for (size_t i = 0; i < margin.arity; ++i)
      size = graph.make(Op::add, size, graph.make(Op::abs, margin.operands[i]));
    const NodeId scaled = graph.make(Op::divide, mode.g, size);
    least = least ? graph.make(Op::min, *least, scaled) : scaled;
  }
  any_member[index] = {.g = *least, .plan = plan({*least})};
}

void Problem::read_correlations() {
  std::set<std::pair<size_t, size_t>> listed;
  for (const Value& spec : study.root["correlation"].expect_list()) {
    if (!spec.is_list() || spec.items.size() != 3)
      spec.fail(R"(expected correlation = [["a", "b", 0.3], ...])");
    const auto [first, second] = read_pair(spec, symbols);
    if (!listed.emplace(first, second).second) spec.fail("this pair is listed twice; keep one");
    correlations.push_back({first, second, symbols.read_number(spec.items[2])});
    nataf_.push_back({&spec});
    if (std::abs(correlations.back().correlation) > 1)
      spec.items[2].fail("a correlation lies between -1 and 1");
  }
}

void Problem::read_goal() {
  const Value& table = study.root["optimize"];
  std::vector<std::string> keys{"use", "minimize", "maximize", "constraints", "strategy"};
  for (const std::string& name : registry.names(PRUMO_KIND_STRATEGY)) {
    if (table[name].is_table()) keys.push_back(name);
  }
  check_option_tables(table, keys, PRUMO_KIND_OPTIMIZER, registry, context);
  maximize = static_cast<bool>(table["maximize"]);
  if (maximize && table["minimize"])
    table["maximize"].fail("give either minimize or maximize, not both");
  if (const Value& goal = table[maximize ? "maximize" : "minimize"]) {
    objective = symbols.read(goal);
  } else if (analysis_stage(study, registry) == PRUMO_INSTEAD_OF_DESIGN) {
    objective = Term{symbols.graph.constant(0)};
  } else if (!free.empty()) {
    const Value& first = study.root["design"].items[free[0]];
    (table ? table : first)
        .fail(fmt::format("'{}' is free to vary, but there is no objective; add [optimize] with "
                          "minimize = \"{}\", "
                          "or give the variable one value",
                          first.key, symbols.defines("cost") ? "cost" : "FORMULA"));
  }
  const Value& listed = table["constraints"];
  for (const Value& item : listed.is_text() ? std::vector{listed} : listed.expect_list()) {
    for (const Relation& relation :
         parse_relations(item.expect_text(), item.where, symbols.graph, symbols)) {
      constraints.push_back({item.text, relation});
    }
  }
  std::stable_partition(constraints.begin(), constraints.end(),
                        [](const Constraint& c) { return c.relation.equality; });
}

std::vector<double> Problem::whole_design(const double* free_values) const {
  std::vector<double> x;
  x.reserve(symbols.design.size());
  for (const DesignVariable& v : symbols.design) x.push_back(v.is_free() ? *free_values++ : v.min);
  return x;
}

std::vector<double> Problem::free_part(const std::vector<double>& x) const {
  std::vector<double> part;
  part.reserve(free.size());
  for (const size_t j : free) part.push_back(x[j]);
  return part;
}

// Fitted to the bundled models: a beam 3, a truss of 10 bars 100, a frame of 145 members 10,000.
double Problem::effort(const Plan& of) const {
  constexpr double one_member = 3;
  constexpr double growth = 1.6;
  constexpr double variables_of_a_short_formula = 10;
  constexpr double costly_run = 1e7;  // a program that takes a tenth of a second
  if (of.uses_model && structure.model->plugin().has(PRUMO_TRAIT_COSTLY)) return costly_run;
  const double mapping = static_cast<double>(of.random.size()) / variables_of_a_short_formula;
  const double model = one_member * std::pow(std::max<size_t>(structure.member_count, 1), growth);
  return std::max(mapping, of.uses_model ? model : 1);
}

std::vector<double> Problem::first_design() const {
  std::vector<double> x;
  for (const DesignVariable& v : symbols.design) {
    const double middle =
        v.values.empty() ? std::midpoint(v.min, v.max) : v.values[v.values.size() / 2];
    x.push_back(std::isnan(v.start) ? middle : v.start);
  }
  return x;
}

DesignPoint Problem::point(std::vector<double> x, bool strict) {
  DesignPoint made{next_id_++, std::move(x), {}, {}, correlations};
  const auto worker = workers.take();
  worker->begin(made.x);
  const Column* columns = worker->columns.data();
  prelude.distributions.run(1, worker->columns.data(), worker->arena);
  made.marginals.reserve(symbols.random.size());
  for (const RandomVariable& v : symbols.random) {
    Marginal& law = made.marginals.emplace_back(v.law->fix(columns, strict));
    if (law.jumps.size() > 1) expose_rare_values(v, law, context);
  }
  for (const Process& process : symbols.processes) {
    const double std = columns[process.std][0];
    made.processes.emplace_back(columns[process.mean][0], std >= 0 ? std : std::nan(""));
    if (!process.law) continue;
    made.process_marginals.resize(symbols.processes.size());
    const Marginal& law = made.process_marginals[made.processes.size() - 1] =
        process.law->fix(columns, strict);
    made.processes.back() = {std::isinf(law.mean) ? law.at(0) : law.mean, law.std};
  }
  std::map<size_t, internal::HermiteSeries> expanded;
  const auto series = [&](size_t j) -> const internal::HermiteSeries& {
    return expanded[j].empty() ? expanded[j] = made.marginals[j].series() : expanded[j];
  };
  // A constant law keeps its shape, whether or not the plugin numbers it.
  const auto shape = [&](size_t j) {
    return symbols.random[j].law->constant.law ? 1 : made.marginals[j].shape;
  };
  const std::lock_guard lock(nataf_mutex_);
  for (size_t k = 0; k < correlations.size(); ++k) {
    const auto& [first, second, physical] = correlations[k];
    if (strict) refuse_pearson(*nataf_[k].spec, symbols.random[first], made.marginals[first]);
    if (strict) refuse_pearson(*nataf_[k].spec, symbols.random[second], made.marginals[second]);
    const std::pair shapes(shape(first), shape(second));
    if (shapes != nataf_[k].shapes || shapes.first == 0 || shapes.second == 0) {
      nataf_[k].shapes = shapes;
      nataf_[k].normal = internal::normal_correlation(series(first), series(second), physical);
    }
    made.normal_correlations[k].correlation = nataf_[k].normal;
  }
  if (strict) refuse_impossible_correlations(made);
  return made;
}

void Problem::refuse_impossible_correlations(const DesignPoint& point) const {
  for (size_t k = 0; k < correlations.size(); ++k) {
    if (!std::isnan(point.normal_correlations[k].correlation)) continue;
    const internal::HermiteSeries first = point.marginals[correlations[k].first].series();
    const internal::HermiteSeries second = point.marginals[correlations[k].second].series();
    nataf_[k].spec->fail(
        fmt::format("these two distributions cannot have this correlation; the least possible is "
                    "{} and the greatest {}",
                    short_text(internal::physical_correlation(first, second, -1)),
                    short_text(internal::physical_correlation(first, second, 1))));
  }
  std::vector<size_t> every(point.marginals.size());
  std::iota(every.begin(), every.end(), 0);
  if (!internal::CholeskyFactor(correlations, every).exists()) {
    study.root["correlation"].fail(
        "the correlations contradict each other (their matrix is not positive definite); weaken "
        "some");
  }
  if (!internal::CholeskyFactor(point.normal_correlations, every).exists()) {
    study.root["correlation"].fail(
        "the correlations are valid as given, but not after the Nataf mapping to normal space; "
        "weaken some");
  }
}

Pool<Worker>::Lease Problem::worker_for(const DesignPoint& point, const Plan& plan) {
  // A thread goes back to its last worker, whose columns are still in its core's cache.
  thread_local const Worker* last_worker = nullptr;
  thread_local uint64_t last_point = 0;
  auto worker = workers.take([&](const Worker& idle) {
    return last_point == point.id ? &idle == last_worker : idle.design_in_model == point.id;
  });
  last_worker = worker.operator->();
  last_point = point.id;
  if (plan.uses_model && worker->design_in_model != point.id) {
    worker->begin(point.x);
    worker->run_designs(priming, 1);
    worker->design_in_model = point.id;
  }
  return worker;
}

size_t Problem::batch_size(const Plan& plan) const {
  constexpr size_t fits_the_cache = 512;
  const size_t most = std::max(fits_the_cache, context.session.least_batch);
  if (!plan.uses_model) return most;
  // Members times points, whose forces then fit it too; but never less than a vector of points.
  const size_t member_points = 16 * most;
  constexpr size_t one_vector = 8;
  const size_t by_members =
      std::clamp(member_points / (structure.member_count + 1), one_vector, most);
  return structure.batch_limit > 0 ? std::min(structure.batch_limit, by_members) : by_members;
}

}  // namespace prumo::host
