#include <cmath>
#include <future>
#include <prumo/internal/format.hpp>

#include "host/cli/conformance/trials.hpp"
#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// An easy study for one kind of plugin. In its text, {0} is the plugin's name, {1} a formula of x
/// and y, and {2} the plugin's example.
struct EasyStudy {
  const char* text;
  const char* formula;
  const char* key;  ///< of the answer in the result, or null if it is not known
  double answer;
  double tolerance;
};

// The nearest feasible point to (1, -2) is (2, -1).
constexpr EasyStudy to_optimize{R"([design]
x = {{ min = -4, max = 4, step = 0.5 }}
y = {{ min = -4, max = 4, step = 0.5 }}
[optimize]
use = "{0}"
minimize = "{1}"
constraints = ["x + y >= 1"]
[optimize."{0}"]
{2})",
                                "(x - 1)^2 + (y + 2)^2", "objective.value", 2, 0.5};

// The plane lies 1.5 from the origin.
constexpr EasyStudy to_rate{R"([random]
x = {{ distribution = "normal", mean = 0, std = 1 }}
y = {{ distribution = "normal", mean = 0, std = 1 }}
[limit_states.trial]
g = "{1}"
[reliability]
use = "{0}"
verify = false
[reliability."{0}"]
{2})",
                            "1.5 - 0.6 * x - 0.8 * y", "reliability.trial.beta", 1.5, 0.15};

// With d added, it lies 1.5 + d from it.
constexpr EasyStudy to_design{R"([design]
d = {{ min = 0, max = 5 }}
[random]
x = {{ distribution = "normal", mean = 0, std = 1 }}
y = {{ distribution = "normal", mean = 0, std = 1 }}
[limit_states.trial]
g = "({1}) + d"
target_beta = 3
[reliability]
verify = false
[optimize]
minimize = "d"
strategy = "{0}"
[optimize."{0}"]
{2})",
                              "1.5 - 0.6 * x - 0.8 * y", "objective.value", 1.5, 0.05};

constexpr EasyStudy to_analyse{R"([parameters]
trial = "{1}"
factor = 1
[design]
d = {{ min = 0, max = 5 }}
[random]
x = {{ distribution = "normal", mean = 0, std = 1 }}
y = {{ distribution = "normal", mean = 0, std = 1 }}
[limit_states.trial]
g = "d + factor + trial"
[reliability]
verify = false
[optimize]
minimize = "d"
[analysis]
use = "{0}"
[analysis."{0}"]
{2})",
                               "1.5 - 0.6 * x - 0.8 * y", nullptr, 0, 0};

const EasyStudy& study_for(const Plugin& plugin) {
  const uint32_t kind = plugin.raw->kind;
  return kind == PRUMO_KIND_OPTIMIZER  ? to_optimize
         : kind == PRUMO_KIND_STRATEGY ? to_design
         : kind == PRUMO_KIND_ANALYSIS ? to_analyse
                                       : to_rate;
}

/// The result, without timings.
Value solve(const Plugin& plugin, const Registry& registry, const std::string& formula,
            size_t seed = 1) {
  const std::string text = fmt::format(fmt::runtime(study_for(plugin).text), plugin.name(), formula,
                                       text_of(plugin.raw->example));
  Study study = Study::parse(text, "the trial study");
  study.set("seed", seed);
  for (const prumo_option& option : plugin.options()) {
    if (plugin.raw->kind == PRUMO_KIND_RELIABILITY && text_of(option.name) == "samples")
      study.set(fmt::format("reliability.\"{}\".samples=20000", plugin.name()));
  }
  Context context(registry.session);
  Value result = run_study(study, registry, context);
  result.erase("timing");
  return result;
}

Value solve_plain(const Plugin& plugin, const Registry& registry, size_t seed = 1) {
  return solve(plugin, registry, study_for(plugin).formula, seed);
}

std::string plain_json(const Plugin& plugin, const Registry& registry, size_t seed = 1) {
  return to_json(solve_plain(plugin, registry, seed), false);
}

void try_example(const Plugin& plugin, const Registry& registry) {
  const Value result = solve_plain(plugin, registry);
  if (result["status"].text != "ok")
    throw Finding(fmt::format("an easy problem ends as {}", result["status"].text));
  const EasyStudy& easy = study_for(plugin);
  if (easy.key == nullptr) return;
  const Value* found = &result;
  for (const std::string& key : split(easy.key, '.')) found = &(*found)[key];
  if (!(std::abs(found->as_number() - easy.answer) <= easy.tolerance))
    throw Finding(
        fmt::format("it finds {} where {} is {}", found->as_number(), easy.key, easy.answer));
}

void try_repeats(const Plugin& plugin, const Registry& registry) {
  const std::string first = plain_json(plugin, registry);
  plain_json(plugin, registry, 2);
  if (plain_json(plugin, registry) != first)
    throw Finding("one seed gives two results; draw random numbers from the problem's seed alone");
}

void try_threads(const Plugin& plugin, const Registry& registry) {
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
          {"thread safety", try_threads, trial_threads},
          {"extreme inputs", try_extremes}};
}

}  // namespace prumo::host
