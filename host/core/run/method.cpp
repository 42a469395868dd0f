#include "host/core/run/method.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <prumo/internal/total_probability.hpp>

#include "host/core/problem/mode_view.hpp"

namespace prumo::host {

Method::Method(const Plugin& plugin, Problem& problem, bool by_cases)
    : setup_(plugin, options_under(problem.study.root["reliability"], plugin), problem.symbols,
             problem.context),
      by_cases_(by_cases),
      inverse_(by_cases ? nullptr : plugin.extension<prumo_inverse>(PRUMO_EXTENSION_INVERSE)),
      info_{sizeof info_, plugin.raw->name, plugin.raw->traits, inverse_ != nullptr ? 1U : 0U},
      instances_([this] { return std::make_unique<Instance>(setup_); }) {
  instances_.take();  // the first instance reads the options, and so finds their faults now
}

void Method::rate(const Space& space, const Mode& mode, const Request& request,
                  const std::function<void(const prumo_rating&)>& take) {
  if (!by_cases_ || !std::isnan(request.invert_at)) return rate_whole(space, mode, request, take);
  internal::lend(rate_cases(space, mode, request), take);
}

// A search for a design point would see only the values that hold at the origin.
Estimate Method::rate_cases(const Space& space, const Mode& mode, const Request& request) {
  Estimate answer;
  if (mode.too_many_sets) {
    answer.warnings.emplace_back(
        "its parts can fail in too many sets, which takes a sampling method");
    return answer;
  }
  const std::vector<size_t>& used = space.state.plan.random;
  const std::vector<RandomVariable>& all = space.problem.symbols.random;
  std::vector<internal::DiscreteScore> discrete;
  std::vector<double> start(request.start.begin(), request.start.end());
  for (size_t j = 0; j < used.size(); ++j) {
    const RandomVariable& variable = all[used[j]];
    if (!variable.is_discrete || !std::ranges::binary_search(mode.plan.random, used[j])) continue;
    const auto is_tied = [&](size_t k) { return k != used[j] && all[k].group == variable.group; };
    if (!variable.law->parents.empty() ||
        (variable.group != 0 && std::ranges::any_of(used, is_tied))) {
      answer.warnings.push_back(
          variable.name +
          " is discrete and depends on other variables, which takes a sampling method");
      return answer;
    }
    discrete.push_back({j, space.point.marginals[used[j]].jumps});
    if (!start.empty()) start[j] = 0;
  }
  Space of_case = space;
  Request asked = request;
  asked.start = start;
  const auto rate_case = [&](const std::vector<double>& held) {
    of_case.held = held;
    rate_whole(of_case, mode, asked, [&](const prumo_rating& raw) { answer = {raw, used.size()}; });
    return answer;
  };
  return discrete.empty() ? rate_case({})
                          : internal::total_probability(discrete, used.size(), rate_case);
}

void Method::rate_whole(const Space& space, const Mode& mode, const Request& request,
                        const std::function<void(const prumo_rating&)>& take) {
  // One instance keeps the paths that every design shares.
  std::unique_lock lock(one_at_a_time_, std::defer_lock);
  if (plugin().has(PRUMO_TRAIT_TIME)) lock.lock();
  const uint64_t seed = space.problem.seed + (request.is_second_opinion ? uint64_t{1} << 60 : 0);
  const ModeView view(space, mode, seed, request.shift);
  const prumo_rating_request asked{sizeof asked, request.searching ? 1U : 0U,
                                   request.start.empty() ? nullptr : request.start.data(),
                                   request.claimed_beta,
                                   request.searching ? not_a_number : space.state.target};
  prumo_rating raw{sizeof raw, 0};
  raw.beta = raw.pf = raw.cov = raw.pf_lower = raw.pf_upper = raw.performance = not_a_number;
  const auto instance = instances_.take();
  if (std::isnan(request.invert_at)) {
    instance->call(plugin().functions<prumo_reliability>().rate, view.raw(), &asked, &raw);
  } else {
    if (inverse_ == nullptr) instance->fail("it was asked for an inverse analysis, and has none");
    instance->call(inverse_->invert, view.raw(), request.invert_at, &asked, &raw);
  }
  if (raw.pf < 0 || raw.pf > 1) instance->fail(fmt::format("it gave a probability of {}", raw.pf));
  take(raw);
}

Estimate Method::rate(const Space& space, const Mode& mode, const Request& request) {
  Estimate estimate;
  rate(space, mode, request, [&](const prumo_rating& raw) { estimate = {raw, space.dimension()}; });
  return estimate;
}

Methods::Methods(Problem& problem) : problem_(problem) {
  const Value& table = problem.study.root["reliability"];
  check_option_tables(table, {"use", "verify"}, PRUMO_KIND_RELIABILITY, problem.registry,
                      problem.context);
  const Plugin* usual = problem.registry.with_trait(PRUMO_KIND_RELIABILITY, PRUMO_TRAIT_DEFAULT);
  for (const LimitState& state : problem.limit_states) {
    Choice& choice = choices_.emplace_back();
    choice.is_named = (*state.spec)["use"] || table["use"];
    choice.by_role[PRUMO_METHOD_OWN] = get(&choose(state), state);
    choice.by_role[PRUMO_METHOD_DEFAULT] = state.steps == 0 ? get(usual, state) : nullptr;
    choice.by_role[PRUMO_METHOD_VERIFIER] = get(choose_verifier(state, choice), state);
  }
}

Method* Methods::get(const Plugin* plugin, const LimitState& state) {
  if (plugin == nullptr) return nullptr;
  const auto is_discrete = [&](size_t j) { return problem_.symbols.random[j].is_discrete; };
  // A method that is frugal with runs samples a smooth surrogate, which a rare value never reaches.
  const bool by_cases =
      (!plugin->has(PRUMO_TRAIT_SAMPLING) || plugin->has(PRUMO_TRAIT_COSTLY)) && state.steps == 0 &&
      (std::ranges::any_of(state.plan.random, is_discrete) || state.modes[0].too_many_sets);
  for (const auto& method : all_) {
    if (&method->plugin() == plugin && method->is_by_cases() == by_cases) return method.get();
  }
  return all_.emplace_back(std::make_unique<Method>(*plugin, problem_, by_cases)).get();
}

const Plugin& Methods::choose(const LimitState& state) const {
  const Registry& registry = problem_.registry;
  const bool timed = state.steps > 0;
  const Value& own = (*state.spec)["use"];
  const Value& use = own ? own : problem_.study.root["reliability"]["use"];
  const Plugin* usual =
      registry.with_trait(PRUMO_KIND_RELIABILITY, timed ? PRUMO_TRAIT_TIME : PRUMO_TRAIT_DEFAULT);
  if (use) {
    const Plugin& named = registry.named(PRUMO_KIND_RELIABILITY, use);
    if (named.has(PRUMO_TRAIT_TIME) == timed) return named;
    if (timed) {
      use.fail(fmt::format(
          "{} knows no time, but the limit state {} varies with it{}", named.name(), state.name,
          usual != nullptr ? fmt::format("; give that limit state use = \"{}\"", usual->name())
                           : ""));
    }
    // Beside limit states that need it, a method for processes leaves the others to the usual one.
    const auto is_timed = [](const LimitState& other) { return other.steps > 0; };
    if (own || usual == nullptr || std::ranges::none_of(problem_.limit_states, is_timed))
      return named;
  }
  if (usual == nullptr) {
    state.spec->fail(fmt::format(
        "the usual reliability method{} is not installed; name one under [reliability] with use{}",
        timed ? " for processes" : "", suggestion("", registry.names(PRUMO_KIND_RELIABILITY))));
  }
  return *usual;
}

const Plugin* Methods::choose_verifier(const LimitState& state, Choice& choice) const {
  const Value& verify = problem_.study.root["reliability"]["verify"];
  const bool is_costly =
      state.plan.uses_model && problem_.structure.model->plugin().has(PRUMO_TRAIT_COSTLY);
  if (verify.is_flag() ? !verify.is_true() : !verify && is_costly) {
    choice.unverified = verify ? "off" : "costly";
    return nullptr;
  }
  const Plugin* named = verify && !verify.is_flag()
                            ? &problem_.registry.named(PRUMO_KIND_RELIABILITY, verify)
                            : nullptr;
  // Sampling in time has no starting point, so other random numbers make another opinion.
  if (state.steps > 0)
    return named != nullptr && named->has(PRUMO_TRAIT_TIME) ? named : &choose(state);
  if (named != nullptr) return named;
  const Plugin* usual = problem_.registry.with_trait(PRUMO_KIND_RELIABILITY, PRUMO_TRAIT_VERIFIER);
  if (usual == nullptr) {
    choice.unverified = "unavailable";
    problem_.context.warn("there is no second opinion, since no method for that is installed");
  }
  return usual;
}

}  // namespace prumo::host
