#include <cmath>
#include <future>
#include <prumo/internal/format.hpp>
#include <prumo/normal.hpp>
#include <prumo/plugin.hpp>

#include "host/cli/conformance/trials.hpp"
#include "host/core/problem/symbols.hpp"

namespace prumo::host {
namespace {

/// The tails beyond hold 1e-15. The steps are fine enough for moments to three digits, even of a
/// law with jumps.
constexpr double score_reach = 8;
constexpr int scores_per_unit = 1000;
constexpr double moment_tolerance = 0.01;
/// Of the standard deviation, between a batch and single points, which may use other arithmetic.
constexpr double batch_tolerance = 1e-8;

/// The variable of a plugin's example.
struct ExampleVariable {
  ExampleVariable(const Plugin& plugin, const Registry& registry)
      : study(Study::parse(fmt::format("[random.x]\ndistribution = \"{}\"\n{}", plugin.name(),
                                       text_of(plugin.raw->example)),
                           "the example")),
        context(registry.session),
        symbols(study, registry, context) {
    symbols.finish();
    for (int step = 0; step <= 2 * score_reach * scores_per_unit; ++step)
      u.push_back(static_cast<double>(step) / scores_per_unit - score_reach);
  }

  const Marginal& law() const { return symbols.random[0].law->constant; }
  std::vector<double> values() const {
    std::vector<double> x(u.size());
    law().transform(u.size(), u.data(), x.data());
    return x;
  }

  Study study;
  Context context;
  Symbols symbols;
  std::vector<double> u;
};

void try_quantiles(const Plugin& plugin, const Registry& registry) {
  const ExampleVariable example(plugin, registry);
  const std::vector<double> x = example.values();
  for (size_t i = 0; i < x.size(); ++i) {
    if (!std::isfinite(x[i]))
      throw Finding(fmt::format("it gives {} at u = {}", x[i], example.u[i]));
    if (i > 0 && x[i] < x[i - 1] - batch_tolerance * example.law().std)
      throw Finding(fmt::format("its value falls as u rises to {}", example.u[i]));
  }
}

void try_moments(const Plugin& plugin, const Registry& registry) {
  const ExampleVariable example(plugin, registry);
  const Marginal& law = example.law();
  if (std::isinf(law.std)) return;
  const std::vector<double> x = example.values();
  double mean = 0;
  double variance = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    const double weight = normal_pdf(example.u[i]) / scores_per_unit;
    mean += weight * x[i];
    variance += weight * (x[i] - law.mean) * (x[i] - law.mean);
  }
  const double error = std::max(std::abs(mean - law.mean), std::abs(std::sqrt(variance) - law.std));
  if (!(error <= moment_tolerance * law.std)) {
    throw Finding(
        fmt::format("it declares mean {:.5g} and std {:.5g}, but its values have {:.5g} and {:.5g}",
                    law.mean, law.std, mean, std::sqrt(variance)));
  }
}

void try_points_alone(const Plugin& plugin, const Registry& registry) {
  const ExampleVariable example(plugin, registry);
  const std::vector<double> x = example.values();
  for (size_t i = 0; i < x.size(); ++i) {
    // This also has it transform in place.
    if (!(std::abs(example.law().at(example.u[i]) - x[i]) <= batch_tolerance * example.law().std))
      throw Finding(fmt::format("a batch and a single point differ at u = {}", example.u[i]));
  }
}

void try_shared_law(const Plugin& plugin, const Registry& registry) {
  const ExampleVariable example(plugin, registry);
  std::vector<std::future<std::vector<double>>> threads;
  threads.reserve(trial_threads);
  for (size_t i = 0; i < trial_threads; ++i)
    threads.push_back(std::async(std::launch::async, [&] { return example.values(); }));
  const std::vector<double> expected = example.values();
  for (auto& thread : threads) {
    if (thread.get() != expected)
      throw Finding("its values change while other threads use it; does it keep changing state?");
  }
}

/// It need not give numbers for these, but must come back from them.
void try_extreme_scores(const Plugin& plugin, const Registry& registry) {
  const ExampleVariable example(plugin, registry);
  for (const double u : {40.0, 1e300, infinity, not_a_number}) {
    example.law().at(u);
    example.law().at(-u);
  }
}

}  // namespace

std::vector<Trial> distribution_trials() {
  return {{"example", try_quantiles},
          {"mean and std", try_moments},
          {"batch equals one by one", try_points_alone},
          {"thread safety", try_shared_law},
          {"extreme inputs", try_extreme_scores}};
}

}  // namespace prumo::host
