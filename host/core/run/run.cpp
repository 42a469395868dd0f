#include "host/core/run/run.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/run/result.hpp"
#include "host/core/run/tolerance.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/core/system/version.hpp"

namespace prumo::host {
namespace {

/// Lets the model refuse a listed value, such as a bar with no price, before a search passes it by.
void try_listed_values(Problem& problem) {
  constexpr size_t short_list = 32;
  const Plan plan = problem.plan({problem.objective->node});
  const auto worker = problem.workers.take();
  const std::vector<double> first = problem.first_design();
  for (const DesignVariable& variable : problem.symbols.design) {
    const size_t count = variable.values.size();
    for (size_t i = 0; i < count && count <= short_list && plan.uses_model; ++i) {
      worker->begin(first);
      worker->columns[variable.term.node] = Column::shared(&variable.values[i]);
      worker->run_designs(plan, 1, Purpose::listed);
    }
  }
}

class Run {
 public:
  Run(const Study& study, const Registry& registry, Context& context)
      : problem_(study, registry, context), methods_(problem_), designer_(problem_, methods_) {
    problem_.symbols.refuse_unused_settings();
    const auto is_discrete = [&](size_t j) { return !problem_.symbols.design[j].values.empty(); };
    if (std::ranges::any_of(problem_.free, is_discrete)) try_listed_values(problem_);
  }

  Outcome execute(bool draws) {
    designer_.run();
    const DesignPoint& point = designer_.design.point;
    adopt_own_scales(problem_, point.x);
    Assessment assessment(problem_, point.x, true, draws);
    for (const StateRating& rating : designer_.design.ratings) rating.warn(problem_.context);
    return {describe(assessment), std::move(assessment.drawing)};
  }

  std::string validate() {
    const Assessment first(problem_, problem_.first_design(), false, false);
    std::vector<std::string> parts;
    const auto count = [&](size_t number, const char* what) {
      if (number > 0) parts.push_back(fmt::format("{} {}{}", number, what, number == 1 ? "" : "s"));
    };
    count(problem_.free.size(), "free variable");
    count(problem_.symbols.random.size(), "random variable");
    count(first.checks.size(), "check");
    count(first.constraints.size(), "constraint");
    count(problem_.rated_count, "limit state");
    return join(parts, ", ");
  }

 private:
  const char* status(const Assessment& assessment) {
    const RatedDesign& design = designer_.design;
    // It passes, but the search was only looking for a feasible design when it ended there.
    const bool is_stray =
        !design.solution.feasible && assessment.feasible && design.targets() == Target::met;
    const RunEvidence evidence{
        assessment.feasible,
        design.targets(),
        std::ranges::all_of(design.ratings,
                            [&](const StateRating& r) { return r.is_trusted(problem_); }),
        designer_.search != nullptr,
        design.solution.converged && !is_stray,
        designer_.none_feasible};
    Context& context = problem_.context;
    if (!evidence.search_converged) {
      context.warn(fmt::format("{} has not converged: {}", designer_.search->optimizer().name(),
                               is_stray
                                   ? "it took the design for infeasible, so a better one may exist"
                                   : design.solution.note));
    }
    if (problem_.objective && !std::isfinite(assessment.objective))
      context.warn("the objective cannot be evaluated at this design");
    if (evidence.was_searched &&
        (!evidence.requirements_hold || evidence.targets == Target::missed)) {
      context.warn(evidence.none_feasible
                       ? "no feasible design was found; the one shown comes nearest. Widen the "
                         "ranges, or relax what fails"
                       : "no feasible design was found, but one may exist; the one shown is not "
                         "safe. Give a start or narrower ranges, or try another optimizer");
    }
    return status_of(evidence);
  }

  Value analyse() {
    const Setup& setup = *problem_.analysis_setup;
    const std::vector<double>& x = designer_.design.point.x;
    const Service service = designer_.search ? designer_.search->service(setup, x)
                                             : Service(problem_, methods_, setup, x, nullptr, {});
    problem_.context.foreground = setup.plugin().raw;
    problem_.context.activity = setup.plugin().name();
    const char* json = nullptr;
    problem_.analysis->call(setup.plugin().functions<prumo_analysis>().analyse, service.raw(),
                            &json);
    try {
      Value answer = parse_json(text_of(json));
      if (answer.is_table()) return answer.add("method", setup.plugin().name());
    } catch (const std::exception& fault) {
      problem_.analysis->fail(fmt::format("its answer is no JSON: {}", fault.what()));
    }
    problem_.analysis->fail("its answer is no JSON object");
  }

  Value versions() const {
    Value table = Value::table().add("prumo", program_version);
    const auto add = [&](const Plugin& plugin) {
      table.set(plugin.name(), text_of(plugin.raw->version));
    };
    if (problem_.structure.model) add(problem_.structure.model->plugin());
    for (const auto& code : problem_.structure.codes) add(code->plugin());
    if (designer_.search) add(designer_.search->optimizer());
    if (designer_.search && designer_.search->strategy() != nullptr)
      add(*designer_.search->strategy());
    for (const StateRating& rating : designer_.design.ratings) {
      add(rating.governing().method->plugin());
      if (rating.verifier() != nullptr) add(rating.verifier()->plugin());
    }
    for (const RandomVariable& variable : problem_.symbols.random)
      add(variable.law->setup.plugin());
    if (problem_.analysis) add(problem_.analysis->plugin());
    return table;
  }

  Value describe(const Assessment& assessment) {
    const RatedDesign& design = designer_.design;
    Value value = Value::table();
    value.add("format", result_format)
        .add("status", status(assessment))
        .add("title", problem_.study.root["title"].spelled());
    result::add_design(value, problem_, design.point.x, assessment);
    if (Value taken = result::characteristic_values(problem_, design.point); !taken.items.empty())
      value.add("characteristic_values", std::move(taken));
    if (Value derived = result::variables(problem_, design.point); !derived.items.empty())
      value.add("variables", std::move(derived));
    Value reliability = Value::table();
    for (const StateRating& rating : design.ratings)
      reliability.add(rating.state->name, result::reliability(problem_, design.point, rating));
    value.add("reliability", std::move(reliability));
    if (designer_.search)
      value.add("optimization", result::optimization(problem_, *designer_.search, design.solution));
    if (!problem_.symbols.processes.empty())
      value.add("processes", result::processes(problem_, design.point));
    if (problem_.analysis) value.add("analysis", analyse());
    value.add("warnings", Value::list_of(problem_.context.warnings()))
        .add("seed", problem_.seed)
        .add("versions", versions());
    value.add("timing", Value::table()
                            .add("total", seconds_now() - begun_)
                            .add("optimization", designer_.search_seconds)
                            .add("reliability", designer_.rating_seconds)
                            .add("verification", designer_.verification_seconds));
    return value;
  }

  double begun_ = seconds_now();
  Problem problem_;
  Methods methods_;
  Designer designer_;
};

}  // namespace

Outcome run_study(const Study& study, const Registry& registry, Context& context, bool draws) {
  return Run(study, registry, context).execute(draws);
}

std::string validate_study(const Study& study, const Registry& registry, Context& context) {
  return Run(study, registry, context).validate();
}

Value error_result(const std::string& message, const std::vector<std::string>& warnings) {
  return Value::table()
      .add("format", result_format)
      .add("status", "error")
      .add("error", message)
      .add("warnings", Value::list_of(warnings));
}

}  // namespace prumo::host
