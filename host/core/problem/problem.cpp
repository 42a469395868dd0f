#include "host/core/problem/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <prumo/random.hpp>

#include "host/core/problem/space.hpp"
#include "host/core/study/number.hpp"

namespace prumo::host {
namespace {

const Study& checked(const Study& study) {
  const Value& root = study.root;
  if (root["format"] && root["format"].as_number() != 1) {
    root["format"].fail("this Prumo reads format 1; a later format needs a later Prumo");
  }
  root.allow_keys({"format", "title", "seed", "correlation", "parameters", "design", "random",
                   "process", "model", "code", "combinations", "limit_states", "reliability",
                   "optimize", "matrix"});
  if (root["title"].is_list() || root["title"].is_table()) root["title"].expect_text();
  return study;
}

}  // namespace

Problem::Problem(const Study& given, const Registry& plugins, Context& shared)
    : study(checked(given)),
      registry(plugins),
      context(shared),
      symbols(study, context),
      structure(study.root, registry, symbols),
      workers([this] { return std::make_unique<Worker>(symbols, structure, prelude); }) {
  const Value& root = study.root;
  symbols.finish();
  if (root["seed"]) seed = symbols.read_count(root["seed"], 0, size_t{1} << 53);
  for (size_t j = 0; j < symbols.design.size(); ++j) {
    if (symbols.design[j].is_free()) free.push_back(j);
  }
  read_correlations();
  read_goal();
  limit_states = read_limit_states(root["limit_states"], symbols, structure);
  plan_limit_states(limit_states, symbols, structure);
  if (!objective && constraints.empty() && limit_states.empty() && !structure.model) {
    root.fail("the study has nothing to do; add [limit_states.NAME], [optimize] or [model]");
  }
  prelude = Prelude(symbols, structure);
  for (const LimitState& state : limit_states) priming.cover(state.plan);
  refuse_impossible(point(first_design()));
  scale_constraints();
}

void Problem::read_correlations() {
  const std::vector<std::string> names = study.root["random"].keys();
  for (const Value& spec : study.root["correlation"].expect_list()) {
    if (!spec.is_list() || spec.items.size() != 3)
      spec.fail(R"(expected correlation = [["a", "b", 0.3], ...])");
    const auto index = [&](const Value& name) {
      const auto found = std::find(names.begin(), names.end(), name.expect_text());
      if (found == names.end())
        name.fail(fmt::format("'{}' is not a random variable{}", name.text,
                              suggestion(name.text, names)));
      return static_cast<size_t>(found - names.begin());
    };
    const auto [first, second] = std::minmax({index(spec.items[0]), index(spec.items[1])});
    if (first == second) spec.fail("name two different variables");
    correlations.push_back({first, second, symbols.read_number(spec.items[2]), &spec});
    if (std::abs(correlations.back().physical) > 1)
      spec.items[2].fail("a correlation lies between -1 and 1");
  }
  const auto pair = [](const Correlation& c) { return std::pair(c.first, c.second); };
  std::ranges::stable_sort(correlations, {}, pair);
  const auto twice = std::ranges::adjacent_find(correlations, {}, pair);
  if (twice != correlations.end()) twice[1].spec->fail("this pair is listed twice; keep one");
  nataf_.resize(correlations.size());
}

void Problem::read_goal() {
  const Value& table = study.root["optimize"];
  check_option_tables(table, {"use", "minimize", "maximize", "constraints", "strategy"},
                      PRUMO_KIND_OPTIMIZER, registry, context);
  maximize = static_cast<bool>(table["maximize"]);
  if (maximize && table["minimize"])
    table["maximize"].fail("give either minimize or maximize, not both");
  if (const Value& goal = table[maximize ? "maximize" : "minimize"]) {
    objective = symbols.read(goal);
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

// Against a constant side the tolerance is relative to that; otherwise to a low typical size.
void Problem::scale_constraints() {
  constexpr size_t trials = 8;
  for (Constraint& constraint : constraints) {
    const NodeId sides[] = {constraint.relation.lesser.node, constraint.relation.greater.node};
    std::vector<double> sizes;
    for (const NodeId side : sides) {
      if (symbols.graph.is_constant(side) && symbols.graph[side].value != 0)
        sizes = {std::abs(symbols.graph[side].value)};
    }
    if (sizes.empty()) {
      const Plan both = plan({sides[0], sides[1]});
      const auto worker = workers.take();
      Random random({0, 0});
      std::vector<double> x = first_design();
      for (size_t trial = 0; trial < (free.empty() ? 1 : trials); ++trial) {
        worker->begin(x);
        worker->run_designs(both, 1);
        const double size = std::max(std::abs(worker->columns[sides[0]][0]),
                                     std::abs(worker->columns[sides[1]][0]));
        if (size > 0 && std::isfinite(size)) sizes.push_back(size);
        for (const size_t j : free)
          x[j] = std::lerp(symbols.design[j].min, symbols.design[j].max, random.uniform());
      }
    }
    std::ranges::sort(sizes);
    if (!sizes.empty()) constraint.scale = sizes[sizes.size() / 4];
  }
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

DesignPoint Problem::point(std::vector<double> x) {
  DesignPoint made{next_id_++, std::move(x), {}, {}, {}};
  const auto worker = workers.take();
  worker->begin(made.x);
  prelude.distributions.run(1, worker->columns.data(), worker->arena);
  const auto at = [&](NodeId node) { return worker->columns[node][0]; };
  made.marginals.reserve(symbols.random.size());
  for (const RandomVariable& v : symbols.random) {
    made.marginals.push_back(
        make_marginal(v.family, {at(v.mean), at(v.std), at(v.cov), at(v.min), at(v.max)}));
  }
  for (const Process& process : symbols.processes) {
    made.processes.push_back(
        make_marginal(Family::normal, {at(process.mean), at(process.std), std::nan(""), 0, 0}));
  }
  const std::lock_guard lock(nataf_mutex_);
  for (size_t k = 0; k < correlations.size(); ++k) {
    auto& [first, second, normal] = nataf_[k];
    const Correlation& pair = correlations[k];
    if (first != made.marginals[pair.first].shape || second != made.marginals[pair.second].shape) {
      first = made.marginals[pair.first].shape;
      second = made.marginals[pair.second].shape;
      normal = normal_correlation(*first, *second, pair.physical);
    }
    made.normal_correlations.push_back(normal);
  }
  return made;
}

void Problem::refuse_impossible(const DesignPoint& point) const {
  std::vector<size_t> every;
  for (size_t i = 0; i < point.marginals.size(); ++i) {
    every.push_back(i);
    const Marginal& marginal = point.marginals[i];
    if (marginal.fault == nullptr) continue;
    const Value& spec = *symbols.random[i].spec;
    (spec[marginal.faulty_key] ? spec[marginal.faulty_key] : spec).fail(marginal.fault);
  }
  for (size_t k = 0; k < correlations.size(); ++k) {
    if (!std::isnan(point.normal_correlations[k])) continue;
    const Shape& first = *point.marginals[correlations[k].first].shape;
    const Shape& second = *point.marginals[correlations[k].second].shape;
    correlations[k].spec->fail(
        fmt::format("these two distributions cannot have this correlation; the least possible is "
                    "{} and the greatest {}",
                    short_text(physical_correlation(first, second, -1)),
                    short_text(physical_correlation(first, second, 1))));
  }
  if (!Mixing(correlations, every, nullptr).is_possible()) {
    study.root["correlation"].fail(
        "the correlations contradict each other (their matrix is not positive definite); weaken "
        "some");
  }
  if (!Mixing(correlations, every, point.normal_correlations.data()).is_possible()) {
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
  if (!plan.uses_model) return fits_the_cache;
  const size_t by_members =
      std::clamp<size_t>(8192 / (structure.member_count + 1), 8, fits_the_cache);
  return structure.batch_limit > 0 ? std::min(structure.batch_limit, by_members) : by_members;
}

}  // namespace prumo::host
