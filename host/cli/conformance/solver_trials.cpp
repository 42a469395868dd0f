#include <fmt/format.h>

#include <cmath>
#include <future>

#include "host/cli/conformance/trials.hpp"
#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/core/system/threads.hpp"

namespace prumo::host {
namespace {

bool is_optimizer(const Plugin& plugin) { return plugin.raw->kind == PRUMO_KIND_OPTIMIZER; }

/// The result, without timings, of minimizing a formula of x and y or of rating it as a limit
/// state.
Value solve(const Plugin& plugin, const Registry& registry, const std::string& formula,
            size_t seed = 1) {
  constexpr const char* to_optimize = R"(seed = {3}
[design]
x = {{ min = -4, max = 4, step = 0.5 }}
y = {{ min = -4, max = 4, step = 0.5 }}
[optimize]
use = "{0}"
minimize = "{1}"
constraints = ["x + y >= 1"]
[optimize."{0}"]
{2})";
  constexpr const char* to_rate = R"(seed = {3}
[random]
x = {{ distribution = "normal", mean = 0, std = 1 }}
y = {{ distribution = "normal", mean = 0, std = 1 }}
[limit_states.trial]
g = "{1}"
[reliability]
use = "{0}"
[reliability."{0}"]
{2})";
  const std::string text = fmt::format(fmt::runtime(is_optimizer(plugin) ? to_optimize : to_rate),
                                       plugin.name(), formula, text_of(plugin.raw->example), seed);
  Study study = Study::parse(text, "the trial study");
  for (const prumo_option& option : plugin.options()) {
    if (!is_optimizer(plugin) && text_of(option.name) == "samples")
      study.set(fmt::format("reliability.\"{}\".samples=20000", plugin.name()));
  }
  Context context;
  Value result = run_study(study, registry, context, false).result;
  result.erase("timing");
  return result;
}

Value solve_plain(const Plugin& plugin, const Registry& registry, size_t seed = 1) {
  return solve(plugin, registry,
               is_optimizer(plugin) ? "(x - 1)^2 + (y + 2)^2" : "1.5 - 0.6 * x - 0.8 * y", seed);
}

std::string plain_json(const Plugin& plugin, const Registry& registry, size_t seed = 1) {
  return to_json(solve_plain(plugin, registry, seed), false);
}

void try_example(const Plugin& plugin, const Registry& registry) {
  const Value result = solve_plain(plugin, registry);
  if (result["status"].text != "ok")
    throw Finding(fmt::format("an easy problem ends as {}", result["status"].text));
  // The nearest feasible point to (1, -2) is (2, -1); the plane lies 1.5 from the origin.
  const double found = is_optimizer(plugin) ? result["objective"]["value"].as_number()
                                            : result["reliability"]["trial"]["beta"].as_number();
  const double expected = is_optimizer(plugin) ? 2 : 1.5;
  if (!(std::abs(found - expected) <= (is_optimizer(plugin) ? 0.5 : 0.15))) {
    throw Finding(fmt::format("it finds {} where the {} is {}", found,
                              is_optimizer(plugin) ? "minimum" : "reliability index", expected));
  }
}

void try_repeats(const Plugin& plugin, const Registry& registry) {
  set_thread_count(1);
  const std::string first = plain_json(plugin, registry);
  plain_json(plugin, registry, 2);
  if (plain_json(plugin, registry) != first)
    throw Finding("one seed gives two results; draw random numbers from the problem's seed alone");
}

void try_threads(const Plugin& plugin, const Registry& registry) {
  set_thread_count(trial_threads);
  std::vector<std::string> expected;
  for (size_t seed = 0; seed < trial_threads; ++seed)
    expected.push_back(plain_json(plugin, registry, seed));
  std::vector<std::future<void>> threads;
  for (size_t seed = 0; seed < trial_threads; ++seed) {
    threads.push_back(std::async(std::launch::async, [&, seed] {
      for (int round = 0; round < 10; ++round) {
        if (plain_json(plugin, registry, seed) != expected[seed])
          throw Finding(
              "the result changes while other instances run; do they share a static variable?");
      }
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}

/// It need not solve these, but must come back from them.
void try_extremes(const Plugin& plugin, const Registry& registry) {
  for (const char* formula : {"1 + 0 * x * y", "-1 + 0 * x * y", "sqrt(-1 - x^2 - y^2)",
                              "sqrt(x) - y", "1e300 * (1 - x - y)", "1e-300 * (1 - x - y)",
                              "exp(1000 * x) - y", "1 / (x * y)", "floor(x) + floor(y) + 2"}) {
    try {
      solve(plugin, registry, formula);
    } catch (const std::exception& fault) {
      throw Finding(fmt::format("on {}: {}", formula, fault.what()));
    }
  }
}

}  // namespace

std::vector<Trial> solver_trials() {
  return {{"example", try_example},
          {"repeatability", try_repeats},
          {"thread safety", try_threads},
          {"extreme inputs", try_extremes}};
}

}  // namespace prumo::host
