#include "host/core/run/service.hpp"

#include <algorithm>

#include "host/core/problem/dependence.hpp"
#include "host/core/problem/gradients.hpp"

struct prumo_design {
  prumo::host::Problem& problem;
  const prumo::host::Methods& methods;
  prumo::host::DesignPoint point;

  prumo::host::Space space(size_t state) const {
    const prumo::host::LimitState& of = problem.limit_states.at(state);
    if ((problem.symbols.graph[of.modes[0].g].sources & prumo::host::from_rating) != 0)
      throw std::runtime_error("a plugin asked for samples of a formula that reads a beta or a Pf");
    return {problem, of, point};
  }
};

namespace prumo::host {

Service::Service(Problem& problem, const Methods& methods, const Setup& plugin,
                 const std::vector<double>& x, const prumo_design_problem* task, Minimize minimize)
    : problem_(problem),
      methods_(methods),
      minimize_(std::move(minimize)),
      design_(problem.free_part(x)) {
  const bool is_analysis = plugin.plugin().raw->kind == PRUMO_KIND_ANALYSIS;
  for (size_t i = 0; i < (is_analysis ? problem.limit_states.size() : problem.rated_count); ++i)
    describe(i);
  raw_ = {sizeof raw_,    this,
          plugin.host(),  problem.seed,
          design_.size(), task != nullptr ? task->variables : nullptr,
          design_.data(), infos_.size(),
          infos_.data(),  task};
  raw_.open = [](void* self, const double* free, prumo_design** design) {
    const auto& service = *static_cast<Service*>(self);
    Problem& of = service.problem_;
    return of.context.guard([&] {
      *design = new prumo_design{of, service.methods_, of.point(of.whole_design(free))};
    });
  };
  raw_.close = [](prumo_design* design) { delete design; };
  raw_.evaluate = [](const prumo_design* design, size_t state, size_t count, const double* u,
                     const double* z, double* g) {
    return design->problem.context.guard([&] {
      const Space space = design->space(state);
      space.evaluate(space.state.plan, {count, u, false, z}, g);
    });
  };
  raw_.differentiate = [](const prumo_design* design, size_t state, size_t first, size_t count,
                          const double* u, double* gradients) {
    bool exact = true;
    const prumo_status status = design->problem.context.guard([&] {
      const Space space = design->space(state);
      exact = gradients_in_design(
          space, count == 1 ? space.state.modes.at(first).plan : space.state.plan, u, gradients);
    });
    return exact ? status : prumo_status{PRUMO_UNSUPPORTED};
  };
  raw_.rate = &rate;
  raw_.minimize = [](void* self, const prumo_design_problem* posed, prumo_optimum* optimum) {
    const auto& service = *static_cast<Service*>(self);
    return service.problem_.context.guard([&] { service.minimize_(*posed, *optimum); });
  };
  raw_.physical = [](const prumo_design* design, size_t state, const double* u, double* values) {
    return design->problem.context.guard([&] {
      const Space space = design->space(state);
      std::ranges::copy(space.physical({u, space.dimension()}), values);
    });
  };
  raw_.in_parallel_task = [](void*) { return inside_plugin_task() ? 1U : 0U; };
  if (task == nullptr) return;
  std::vector<NodeId> limits;
  for (const Constraint& c : problem.constraints)
    limits.insert(limits.end(), {c.relation.lesser.node, c.relation.greater.node});
  for (const Check& check : problem.structure.checks) limits.push_back(check.demand);
  raw_.objective_effort = problem.effort(problem.plan({problem.objective->node}));
  raw_.constraint_effort = problem.effort(problem.plan(limits));
}

void Service::describe(size_t index) {
  const LimitState& state = problem_.limit_states[index];
  Description& own = descriptions_.emplace_back();
  for (const size_t j : state.plan.random)
    own.variable_names.push_back(problem_.symbols.random[j].name.c_str());
  for (const Method* method : methods_.of(index).by_role)
    own.methods.push_back(method != nullptr ? &method->info() : nullptr);
  std::vector<NodeId> read = state.plan.targets;
  if (state.plan.uses_model)
    read.insert(read.end(), problem_.symbols.inputs.begin(), problem_.symbols.inputs.end());
  read = problem_.symbols.graph.closure(read);
  for (const size_t j : problem_.free)
    own.reads_design.push_back(
        std::ranges::binary_search(read, problem_.symbols.design[j].term.node) ? 1 : 0);
  own.info = {sizeof own.info,
              state.name.c_str(),
              state.target,
              state.modes.size(),
              own.variable_names.size(),
              own.variable_names.data(),
              internal::CholeskyFactor(problem_.correlations, state.plan.random).is_identity() &&
                      !have_parents(problem_.symbols.random, state.plan.random)
                  ? 0U
                  : 1U,
              state.plan.processes.size(),
              state.steps,
              state.modes[0].system,
              problem_.effort(state.plan),
              own.methods.size(),
              own.methods.data(),
              own.reads_design.data()};
  infos_.push_back(&own.info);
}

prumo_status Service::rate(const prumo_design* design, const prumo_rating_order* order,
                           void (*take)(void*, const prumo_rating*), void* data) {
  return design->problem.context.guard([&] {
    const Space space = design->space(order->limit_state);
    Method* method = design->methods.of(order->limit_state).by_role.at(order->method);
    if (method == nullptr)
      throw std::runtime_error("a plugin asked for a method that is not there");
    const double* start = order->request->start;
    const Request request{order->request->searching != 0,
                          {start, start != nullptr ? space.dimension() : 0},
                          order->shift,
                          order->invert_at};
    method->rate(space, space.state.modes.at(order->member), request,
                 [&](const prumo_rating& rating) { take(data, &rating); });
  });
}

}  // namespace prumo::host
