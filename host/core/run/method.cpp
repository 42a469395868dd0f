#include "host/core/run/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "host/core/problem/mode_view.hpp"

namespace prumo::host {
namespace {

std::vector<double> copy_of(const double* values, size_t count) {
  return values != nullptr ? std::vector(values, values + count) : std::vector<double>();
}

Rating adopt(const prumo_rating& raw, size_t dimension) {
  Rating rating{raw.converged != 0, raw.beta,        raw.pf,          raw.cov,     raw.pf_lower,
                raw.pf_upper,       raw.performance, raw.evaluations, raw.invalid, raw.point_count};
  if (raw.point_count > 0) rating.point = copy_of(raw.points, dimension);
  rating.gradient = copy_of(raw.gradient, dimension);
  for (const prumo_figure& figure : std::span(raw.figures, raw.figure_count)) {
    rating.figures.emplace_back(text_of(figure.name), figure.value);
  }
  rating.curve = copy_of(raw.curve, raw.curve_count);
  rating.curve_lower = copy_of(raw.curve_lower, raw.curve_count);
  rating.curve_upper = copy_of(raw.curve_upper, raw.curve_count);
  for (const char* warning : std::span(raw.warnings, raw.warning_count)) {
    rating.warnings.push_back(text_of(warning));
  }
  return rating;
}

}  // namespace

double length_of(std::span<const double> vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

double Rating::slope() const {
  const double length = length_of(gradient);
  return length > 0 && std::isfinite(length) ? length : no_number;
}

double Rating::rank() const {
  if (!std::isnan(beta)) return beta;
  if (saw_no_failure()) return endless;
  return pf == 1 ? -endless : no_number;
}

Method::Method(const Plugin& plugin, Problem& problem)
    : setup_(plugin, options_under(problem.study.root["reliability"], plugin), problem.symbols,
             problem.context),
      inverse_(plugin.extension<prumo_inverse>(PRUMO_EXTENSION_INVERSE)),
      instances_([this] { return std::make_unique<Instance>(setup_); }) {
  instances_.take();  // the first instance reads the options, and so finds their faults now
}

template <class Call>
Rating Method::ask(const Space& space, size_t mode, const Request& request, Call call) {
  // One instance keeps the paths that every design shares.
  std::unique_lock lock(one_at_a_time_, std::defer_lock);
  if (knows_time()) lock.lock();
  const uint64_t seed = space.problem.seed + (request.fresh_seed ? uint64_t{1} << 60 : 0);
  const ModeView view(space, space.state.modes[mode], seed, request.shift);
  const prumo_rating_request raw_request{sizeof raw_request, request.searching ? 1U : 0U,
                                         request.start.empty() ? nullptr : request.start.data(),
                                         no_number, no_number};
  prumo_rating raw{sizeof raw, 0, no_number, no_number, no_number, no_number, no_number, no_number};
  const auto instance = instances_.take();
  call(*instance, view.raw(), &raw_request, &raw);
  if (raw.pf < 0 || raw.pf > 1) instance->fail(fmt::format("it gave a probability of {}", raw.pf));
  return adopt(raw, space.dimension());
}

Rating Method::rate(const Space& space, size_t mode, const Request& request) {
  return ask(space, mode, request,
             [&](const Instance& instance, auto* state, auto* asked, auto* rating) {
               instance.call(plugin().functions<prumo_reliability>().rate, state, asked, rating);
             });
}

Rating Method::invert(const Space& space, size_t mode, double target, const Request& request) {
  return ask(space, mode, request,
             [&](const Instance& instance, auto* state, auto* asked, auto* rating) {
               instance.call(inverse_->invert, state, target, asked, rating);
             });
}

Methods::Methods(Problem& problem) : problem_(problem) {
  const Value& table = problem.study.root["reliability"];
  check_option_tables(table, {"use", "verify"}, PRUMO_KIND_RELIABILITY, problem.registry,
                      problem.context);
  for (const LimitState& state : problem.limit_states) {
    chosen_.push_back(&get(choose(state)));
    const Plugin* verifier = choose_verifier(state);
    verifiers_.push_back(verifier != nullptr ? &get(*verifier) : nullptr);
  }
}

Method& Methods::get(const Plugin& plugin) {
  for (const auto& method : all_) {
    if (&method->plugin() == &plugin) return *method;
  }
  return *all_.emplace_back(std::make_unique<Method>(plugin, problem_));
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

const Plugin* Methods::choose_verifier(const LimitState& state) const {
  const Value& verify = problem_.study.root["reliability"]["verify"];
  const bool optimized_for = state.has_target() && !problem_.free.empty();
  if (verify.is_flag() ? !verify.is_true() : !verify && !optimized_for) return nullptr;
  const Plugin* named = verify && !verify.is_flag()
                            ? &problem_.registry.named(PRUMO_KIND_RELIABILITY, verify)
                            : nullptr;
  if (state.steps > 0)
    return named != nullptr && named->has(PRUMO_TRAIT_TIME) ? named : &of(state).plugin();
  if (named != nullptr) return named;
  const Plugin* usual = problem_.registry.with_trait(PRUMO_KIND_RELIABILITY, PRUMO_TRAIT_VERIFIER);
  if (usual == nullptr)
    problem_.context.warn(
        "the design is not verified by sampling, since no method for that is installed");
  return usual;
}

Method* Methods::locator(const LimitState& state) {
  Method& own = of(state);
  if (state.steps > 0) return nullptr;
  if (own.inverts() && !own.samples()) return &own;
  const Plugin* usual = problem_.registry.with_trait(PRUMO_KIND_RELIABILITY, PRUMO_TRAIT_DEFAULT);
  return usual != nullptr && get(*usual).inverts() ? &get(*usual) : nullptr;
}

}  // namespace prumo::host
