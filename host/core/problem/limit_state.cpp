#include "host/core/problem/limit_state.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <prumo/normal.hpp>

#include "host/core/problem/pieces.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

class ModeReader {
 public:
  ModeReader(const Value& table, Symbols& symbols, const Structure& structure)
      : table_(table), symbols_(symbols), structure_(structure) {}

  std::vector<Mode> modes(const Value& spec) {
    if (!spec.is_table())
      spec.fail(fmt::format("expected a table: [limit_states.{}] with g = \"R - S\"", spec.key));
    spec.allow_keys({"g", "check", "members", "capacity_factor", "demand_factor", "series",
                     "parallel", "at_least", "target_beta", "target_pf", "steps", "use"});
    if (!!spec["g"] + !!spec["check"] + !!spec["series"] + !!spec["parallel"] != 1) {
      spec.fail("give exactly one of g, check, series and parallel, such as g = \"R - S\"");
    }
    if (spec["at_least"] && !spec["parallel"])
      spec["at_least"].fail("this key goes with parallel = [...]: so many of those must fail");
    if (spec["check"]) return of_check(spec);
    for (const char* key : {"members", "capacity_factor", "demand_factor"}) {
      if (spec[key]) spec[key].fail("this key goes with check = \"NAME\"");
    }
    if (spec["series"]) return {of_system(spec["series"], PRUMO_SERIES)};
    if (spec["parallel"]) return {of_system(spec["parallel"], PRUMO_PARALLEL, spec["at_least"])};
    const NodeId g = symbols_.read(spec["g"]).node;
    const Op op = symbols_.graph[g].op;
    if (op == Op::less || op == Op::less_equal || op == Op::equal) {
      spec["g"].fail(
          "g is a margin that fails at 0 or below, not a comparison; write it as \"R - S\"");
    }
    return {{g}};
  }

 private:
  std::vector<Mode> of_check(const Value& spec) {
    Graph& graph = symbols_.graph;
    const auto factor = [&](const char* key) {
      return spec[key] ? symbols_.read_like(spec[key], {}).node : graph.constant(1);
    };
    const NodeId capacity_factor = factor("capacity_factor");
    const NodeId demand_factor = factor("demand_factor");
    const std::string& name = spec["check"].expect_text();
    const std::vector<std::string> chosen = spec["members"].expect_texts();
    std::vector<std::string> available;
    std::vector<Mode> all;
    for (const Check& check : structure_.checks) {
      if (check.name != name) continue;
      available.push_back(check.member);
      if (!check.group.empty() &&
          std::find(available.begin(), available.end(), check.group) == available.end()) {
        available.push_back(check.group);
      }
      const auto names_it = [&](const std::string& word) {
        return word == check.member || word == check.group;
      };
      if (!chosen.empty() && std::none_of(chosen.begin(), chosen.end(), names_it)) continue;
      all.push_back(
          {graph.make(Op::subtract, graph.make(Op::multiply, capacity_factor, check.capacity),
                      graph.make(Op::multiply, demand_factor, check.demand)),
           check.member});
    }
    if (available.empty()) {
      spec["check"].fail(fmt::format("there is no check named '{}'{}", name,
                                     structure_.checks.empty()
                                         ? "; checks come from a [model] with a [code]"
                                         : suggestion(name, structure_.check_names())));
    }
    for (const std::string& word : chosen) {
      if (std::find(available.begin(), available.end(), word) != available.end()) continue;
      spec["members"].fail(fmt::format("no member or group '{}' has the check {}{}", word, name,
                                       suggestion(word, available)));
    }
    return all;
  }

  /// A part that stands for several members fails when any of them does.
  Mode of_system(const Value& names, uint32_t system, const Value& at_least = {}) {
    if (std::find(open_.begin(), open_.end(), &names) != open_.end())
      names.fail("the system contains itself");
    if (open_.size() > limits::key_depth)
      names.fail(fmt::format("systems nest past the limit of {} levels", limits::key_depth));
    open_.push_back(&names);
    std::vector<Mode> parts;
    for (const std::string& name : names.expect_texts()) {
      if (!table_[name])
        names.fail(fmt::format("there is no limit state named '{}'{}", name,
                               suggestion(name, table_.keys())));
      std::vector<Mode> members = modes(table_[name]);
      if ((part_count_ += members.size()) > limits::system_parts) {
        names.fail(
            fmt::format("the systems have more than the limit of {} parts", limits::system_parts));
      }
      parts.push_back(members.size() > 1 ? join_modes(members, PRUMO_SERIES, symbols_.graph)
                                         : members.front());
    }
    open_.pop_back();
    if (parts.empty()) names.fail("list the names of other limit states");
    const size_t k = at_least ? read_at_least(at_least, names) : parts.size();
    if (k == parts.size()) return join_modes(std::move(parts), system, symbols_.graph);
    if (k == 1) return join_modes(std::move(parts), PRUMO_SERIES, symbols_.graph);
    if ((comparison_count_ += k * parts.size()) > limits::system_comparisons) {
      at_least.fail(fmt::format("at_least times the parts is more than the limit of {}",
                                limits::system_comparisons));
    }
    return join_k_of_n(parts, k, symbols_.graph);
  }

  size_t read_at_least(const Value& at_least, const Value& names) {
    std::vector<std::string> sorted = names.expect_texts();
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
      names.fail(fmt::format("'{}' is listed twice, and would count twice; keep one", *twice));
    const double k = symbols_.read_number(at_least);
    if (k != std::floor(k) || k < 1 || k > static_cast<double>(sorted.size()))
      at_least.fail(fmt::format("expected a whole number from 1 to the {} parts", sorted.size()));
    return static_cast<size_t>(k);
  }

  const Value& table_;
  Symbols& symbols_;
  const Structure& structure_;
  std::vector<const Value*> open_;
  size_t part_count_ = 0;
  size_t comparison_count_ = 0;
};

double read_target(const Value& spec, Symbols& symbols) {
  if (const Value& probability = spec["target_pf"]) {
    if (spec["target_beta"]) probability.fail("give either target_beta or target_pf, not both");
    const double pf = symbols.read_number(probability);
    if (!(pf > 0 && pf < 1)) probability.fail("a probability lies between 0 and 1, such as 1e-4");
    return -normal_quantile(pf);
  }
  if (!spec["target_beta"]) return std::nan("");
  const double beta = symbols.read_number(spec["target_beta"]);
  if (std::abs(beta) > 30) spec["target_beta"].fail("expected a reliability index such as 3.8");
  return beta;
}

void split_mode(Mode& mode, Symbols& symbols) {
  if (mode.parts.empty()) split_into_pieces(mode, symbols);
  for (Mode& part : mode.parts) split_mode(part, symbols);
}

void plan_mode(Mode& mode, const Symbols& symbols, const Structure& structure) {
  mode.plan = Plan(symbols, structure, {mode.g});
  for (Mode& part : mode.parts) plan_mode(part, symbols, structure);
  for (Mode& pieces : mode.pieces) plan_mode(pieces, symbols, structure);
}

size_t steps_of(const LimitState& state, Symbols& symbols) {
  const Value& spec = *state.spec;
  const bool knows_time = state.plan.uses_step || !state.plan.processes.empty();
  if (spec["steps"] && !knows_time)
    spec["steps"].fail("this limit state uses no process and no step; remove this key");
  if (spec["steps"]) return symbols.read_count(spec["steps"], 1, limits::process_steps);
  if (!knows_time) return 0;
  size_t steps = 0;
  for (size_t i = 0; i < symbols.processes.size(); ++i) {
    const std::vector<size_t>& used = state.plan.processes;
    if (!used.empty() && std::find(used.begin(), used.end(), i) == used.end()) continue;
    if (steps != 0 && steps != symbols.processes[i].steps)
      spec.fail("its processes differ in their steps; make them equal");
    steps = symbols.processes[i].steps;
  }
  if (steps == 0) spec.fail("it depends on the step, so say how many there are: steps = 50");
  return steps;
}

}  // namespace

std::vector<LimitState> read_limit_states(const Value& table, Symbols& symbols,
                                          const Structure& structure) {
  ModeReader reader(table, symbols, structure);
  std::vector<LimitState> states;
  for (const Value& spec : table.expect_table()) {
    states.push_back({spec.key, &spec, reader.modes(spec), {}, read_target(spec, symbols)});
  }
  return states;
}

void plan_limit_states(std::vector<LimitState>& states, Symbols& symbols,
                       const Structure& structure) {
  for (LimitState& state : states) {
    std::vector<NodeId> margins;
    for (Mode& mode : state.modes) {
      split_mode(mode, symbols);
      plan_mode(mode, symbols, structure);
      margins.push_back(mode.g);
    }
    state.plan = Plan(symbols, structure, margins);
    state.steps = steps_of(state, symbols);
    if (state.plan.random.empty() && state.plan.processes.empty()) {
      state.spec->fail(
          "it depends on no random variable; add one under [random], or make it a constraint");
    }
  }
}

}  // namespace prumo::host
