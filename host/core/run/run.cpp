#include "host/core/run/run.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>

#include "host/core/run/analysis.hpp"
#include "host/core/run/rating_terms.hpp"
#include "host/core/run/result.hpp"
#include "host/core/run/tolerance.hpp"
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

/// The search's betas settle like the secant method, in two or three rounds, after up to two
/// changes of method.
constexpr size_t most_rating_rounds = 8;

Problem& starting_at(Problem& problem, std::span<const double> x) {
  if (!x.empty() && x.size() != problem.free.size())
    throw std::runtime_error("an analysis gave a start to a case with other free variables");
  for (size_t j = 0; j < x.size(); ++j) {
    DesignVariable& variable = problem.symbols.design[problem.free[j]];
    if (!std::isnan(x[j])) variable.start = std::clamp(x[j], variable.min, variable.max);
  }
  return problem;
}

class Run {
 public:
  Run(const Study& study, const Registry& registry, Context& context,
      const CaseList* cases = nullptr, std::span<const double> start = {})
      : problem_(study, registry, context),
        methods_(problem_),
        rating_terms_(problem_, methods_),
        designer_(starting_at(problem_, start), methods_) {
    problem_.symbols.refuse_unused_settings();
    const auto is_discrete = [&](size_t j) { return !problem_.symbols.design[j].values.empty(); };
    if (std::ranges::any_of(problem_.free, is_discrete)) try_listed_values(problem_);
    if (problem_.analysis)
      analysis_.emplace(problem_, cases).check(service(problem_.first_design()));
  }

  Value execute(const Inspector& inspect) {
    if (analysis_ && !analysis_->follows_design()) return describe_cases();
    design();
    adopt_own_scales(problem_, designer_.design.point.x);
    const Assessment assessment = rating_terms_.assess(designer_.design);
    for (const StateRating& rating : designer_.design.ratings) rating.warn(problem_.context);
    Value result = describe(assessment);
    if (inspect) inspect(problem_, designer_, result);
    return result;
  }

  std::vector<double> free_design() const { return problem_.free_part(designer_.design.point.x); }

  std::string validate() {
    const Assessment first(problem_, problem_.first_design(), false);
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
  void design() {
    designer_.run();
    for (size_t round = 1; designer_.search && rating_terms_.learn(designer_.design); ++round) {
      if (round == most_rating_rounds) {
        designer_.design.solution.converged = designer_.none_feasible = false;
        designer_.design.solution.note =
            "the betas that it searched by are not those believed at its design; name a sampling "
            "method in reliability.use";
        return;
      }
      designer_.none_feasible = false;
      designer_.run();
      // A corrected beta is right near this design alone.
      if (std::exchange(designer_.design.solution.proven, false)) designer_.none_feasible = false;
    }
  }

  const char* status(const Assessment& assessment) {
    const RatedDesign& design = designer_.design;
    // It passes, but the search was only looking for a feasible design when it ended there.
    const bool is_stray =
        !design.solution.feasible && assessment.is_feasible() && design.targets() == Target::met;
    const RunEvidence evidence{
        assessment.is_feasible(),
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
    for (size_t i = 0; i < problem_.outputs.size(); ++i) {
      if (!std::isfinite(assessment.formulas[i]))
        context.warn("the output " + problem_.outputs[i].spec->key +
                     " has no value at this design");
    }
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

  Service service(const std::vector<double>& x) {
    const Setup& setup = *problem_.analysis_setup;
    if (designer_.search) return designer_.search->service(setup, x);
    return {problem_, methods_, setup, x, nullptr, {}};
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
    if (!analysis_) return table;
    for (const auto& [name, version] : analysis_->versions) table.set(name, version);
    add(problem_.analysis->plugin());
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
    if (analysis_) add_analysis(value, design.point.x);
    return with_record(std::move(value));
  }

  /// The result of an analysis that has run its own cases, and leaves no one design.
  Value describe_cases() {
    Value value = Value::table().add("format", result_format).add("status", "ok");
    value.add("title", problem_.study.root["title"].spelled());
    add_analysis(value, problem_.first_design());
    Value unchecked = Value::list();
    for (const auto& [name, gap] : analysis_->unchecked) unchecked.push(gap);
    return with_record(std::move(value.add("unchecked", std::move(unchecked))));
  }

  void add_analysis(Value& value, const std::vector<double>& x) {
    Value answer = analysis_->answer(service(x));
    if (answer["status"] && value["status"].text == "ok") value.set("status", answer["status"]);
    value.add("analysis", std::move(answer));
  }

  Value with_record(Value value) const {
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
  RatingTerms rating_terms_;
  Designer designer_;
  std::optional<Analysis> analysis_;
};

}  // namespace

Value run_study(const Study& study, const Registry& registry, Context& context,
                const Inspector& inspect, const CaseList* cases) {
  Value result = Run(study, registry, context, cases).execute(inspect);
  // A client's distribution can report a fault only by stopping, and its values then mean nothing.
  if (!registry.guests_version.empty()) context.session.check_stop();
  return result;
}

Value run_from(const Study& study, const Registry& registry, Context& context,
               std::span<double> x) {
  Run run(study, registry, context, nullptr, x);
  Value result = run.execute({});
  if (!x.empty()) std::ranges::copy(run.free_design(), x.begin());
  return result;
}

bool analyses_whole_matrix(const Study& study, const Registry& registry) {
  return analysis_stage(study, registry) == PRUMO_OVER_MATRIX;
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
