#include "host/core/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "host/core/run/result.hpp"
#include "host/core/study/text.hpp"
#include "host/core/system/console.hpp"
#include "host/core/system/version.hpp"

namespace prumo::host {
namespace {

/// How often a design that the full rating finds short of a target goes back to the optimizer.
constexpr size_t most_corrections = 4;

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
      : problem_(study, registry, context), methods_(problem_) {
    if (!problem_.free.empty()) search_.emplace(problem_, methods_);
    problem_.symbols.refuse_unused_settings();
    const auto is_discrete = [&](size_t j) { return !problem_.symbols.design[j].values.empty(); };
    if (std::ranges::any_of(problem_.free, is_discrete)) try_listed_values(problem_);
  }

  Outcome execute(bool draws) {
    for (size_t corrections = 0;; ++corrections) {
      find_design();
      rate_design();
      if (!search_ || corrections == most_corrections || !correct_search()) break;
    }
    Assessment assessment(problem_, point_.x, true, draws);
    const double begun = seconds_now();
    for (StateRating& rating : ratings_) {
      rating.finish(problem_, point_,
                    assessment.feasible || !search_ ? methods_.verifier(*rating.state) : nullptr);
    }
    rating_seconds_ += seconds_now() - begun;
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
    count(problem_.limit_states.size(), "limit state");
    return join(parts, ", ");
  }

 private:
  void find_design() {
    const double begun = seconds_now();
    if (search_) search_->run();
    search_seconds_ += seconds_now() - begun;
    point_ = problem_.point(search_ ? search_->x : problem_.first_design());
    problem_.refuse_impossible(point_);
  }

  void rate_design() {
    const double begun = seconds_now();
    ratings_.clear();
    for (const LimitState& state : problem_.limit_states)
      ratings_.emplace_back(problem_, state, methods_.of(state), point_);
    rating_seconds_ += seconds_now() - begun;
  }

  /// False if the search has nothing to learn from the ratings.
  bool correct_search() {
    bool corrected = false;
    for (const StateRating& rating : ratings_) {
      if (rating.verdict != Verdict::missed || !search_->feasible) continue;
      for (const StateRating::Member& member : rating.members) {
        if (!std::isfinite(member.rating.beta) ||
            judge(member.rating, rating.state->target) != Verdict::missed)
          continue;
        search_->correct(*rating.state, member.mode, member.rating);
        corrected = true;
      }
    }
    return corrected;
  }

  const char* status(const Assessment& assessment) {
    bool feasible = assessment.feasible;
    bool converged = !search_ || search_->converged;
    if (!converged)
      problem_.context.warn(
          fmt::format("{} has not converged: {}", search_->plugin().name(), search_->note));
    for (const StateRating& rating : ratings_) {
      feasible = feasible && rating.verdict != Verdict::missed;
      converged = converged && rating.trusted && rating.verdict != Verdict::unknown;
    }
    if (problem_.objective && !std::isfinite(assessment.objective))
      problem_.context.warn("the objective cannot be evaluated at this design");
    if (!feasible && search_)
      problem_.context.warn(
          "no feasible design was found; the one shown comes nearest. Widen the ranges, or relax "
          "what fails");
    return !feasible ? "infeasible" : converged ? "ok" : "not_converged";
  }

  Value versions() const {
    Value table = Value::table().add("prumo", program_version);
    const auto add = [&](const Plugin& plugin) {
      table.set(plugin.name(), text_of(plugin.raw->version));
    };
    if (problem_.structure.model) add(problem_.structure.model->plugin());
    for (const auto& code : problem_.structure.codes) add(code->plugin());
    if (search_) add(search_->plugin());
    for (const StateRating& rating : ratings_) {
      add(rating.method->plugin());
      if (rating.verifier != nullptr) add(rating.verifier->plugin());
    }
    return table;
  }

  Value describe(const Assessment& assessment) {
    Value value = Value::table();
    value.add("format", result_format)
        .add("status", status(assessment))
        .add("title", problem_.study.root["title"].spelled());
    result::add_design(value, problem_, point_.x, assessment);
    Value reliability = Value::table();
    for (const StateRating& rating : ratings_)
      reliability.add(rating.state->name, result::reliability(problem_, point_, rating));
    value.add("reliability", std::move(reliability));
    if (search_) value.add("optimization", result::optimization(problem_, *search_));
    if (!problem_.symbols.processes.empty())
      value.add("processes", result::processes(problem_, point_));
    value.add("warnings", Value::list_of(problem_.context.warnings()))
        .add("seed", problem_.seed)
        .add("versions", versions());
    value.add("timing", Value::table()
                            .add("total", seconds_now() - begun_)
                            .add("optimization", search_seconds_)
                            .add("reliability", rating_seconds_));
    return value;
  }

  double begun_ = seconds_now();
  Problem problem_;
  Methods methods_;
  std::optional<Search> search_;
  DesignPoint point_;
  std::vector<StateRating> ratings_;
  double search_seconds_ = 0;
  double rating_seconds_ = 0;
};

}  // namespace

Outcome run_study(const Study& study, const Registry& registry, Context& context, bool draws) {
  return Run(study, registry, context).execute(draws);
}

std::string validate_study(const Study& study, const Registry& registry, Context& context) {
  return Run(study, registry, context).validate();
}

Value error_result(const std::string& message, const Context& context) {
  return Value::table()
      .add("format", result_format)
      .add("status", "error")
      .add("error", message)
      .add("warnings", Value::list_of(context.warnings()));
}

}  // namespace prumo::host
