#pragma once

#include <algorithm>
#include <prumo/service.hpp>

namespace prumo {

/// The host's rating of one member at the strategy's solution.
using Finding = prumo_finding;

struct Solution {
  std::vector<double> x{};
  uint32_t outcome = PRUMO_NOT_CONVERGED;
  bool feasible = false;  ///< by the strategy's own reckoning
  std::string used{};     ///< the strategies that it came to use, if not just itself
  std::string note{};     ///< why it has not converged
};

namespace detail {

template <class T>
struct StrategyGlue {
  using Plugin = T;
  explicit StrategyGlue(const Node& options) : plugin(options) {}

  static prumo_status solve(void* self, const prumo_service* service, prumo_solution* out,
                            prumo_error* error) {
    auto& glue = *static_cast<StrategyGlue*>(self);
    return guard(error, [&] {
      Solution& last = glue.last;
      last = glue.plugin.solve(Service(service), {out->x, out->x + service->variable_count},
                               out->refining != 0);
      if (last.x.size() != service->variable_count)
        throw std::logic_error("the solution has the wrong number of variables");
      std::copy(last.x.begin(), last.x.end(), out->x);
      out->outcome = last.outcome;
      out->feasible = last.feasible ? 1 : 0;
      out->used = last.used.empty() ? nullptr : last.used.c_str();
      out->note = last.note.empty() ? nullptr : last.note.c_str();
    });
  }

  static prumo_status learn([[maybe_unused]] void* self,
                            [[maybe_unused]] const prumo_service* service,
                            [[maybe_unused]] const double* x,
                            [[maybe_unused]] const prumo_finding* const* findings,
                            [[maybe_unused]] size_t count, uint32_t* again, prumo_error* error) {
    *again = 0;
    return guard(error, [&] {
      if constexpr (requires { &T::learn; }) {
        std::vector<Finding> all;
        all.reserve(count);
        for (const Finding* finding : std::span(findings, count)) all.push_back(*finding);
        const Design design(service, {x, x + service->variable_count});
        if (static_cast<StrategyGlue*>(self)->plugin.learn(Service(service), design, all))
          *again = 1;
      }
    });
  }

  static const void* extension(const char* /*id*/) { return nullptr; }
  static constexpr uint32_t kind = PRUMO_KIND_STRATEGY;
  static constexpr prumo_strategy functions{sizeof(prumo_strategy), &solve, &learn};

  T plugin;
  Solution last;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`,
/// `Solution solve(const Service&, std::vector<double> start, bool refining)` and, if it can,
/// `bool learn(const Service&, const Design&, const std::vector<Finding>&)`, which says whether
/// another search would now do better.
#define PRUMO_STRATEGY(Class) PRUMO_DETAIL_ENTRY(prumo::detail::StrategyGlue<Class>)
