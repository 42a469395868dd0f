#include <prumo/ext/derivatives.h>

#include <cmath>
#include <future>
#include <limits>
#include <map>
#include <prumo/internal/format.hpp>
#include <prumo/random.hpp>

#include "host/cli/conformance/specimen.hpp"
#include "host/cli/conformance/trials.hpp"

namespace prumo::host {
namespace {

/// Odd, so that a vectorised loop has a remainder.
constexpr size_t point_count = 37;

Points near_one(size_t dimension, uint64_t seed) {
  Random random(Stream{seed, 0});
  Points points(point_count, std::vector<double>(dimension));
  for (std::vector<double>& point : points) {
    for (double& factor : point) factor = 0.9 + 0.2 * random.uniform();
  }
  return points;
}

/// Designs, then samples.
Points exercise(TestRig& rig, size_t width, uint64_t seed = 1) {
  Points results = rig.designs(near_one(rig.design_count(), seed), width);
  for (auto& row : rig.samples(near_one(rig.random_count(), seed), width))
    results.push_back(std::move(row));
  return results;
}

void expect_same(const TestRig& rig, const Points& first, const Points& second, double tolerance,
                 const char* how) {
  for (size_t i = 0; i < first.size(); ++i) {
    for (size_t j = 0; j < first[i].size(); ++j) {
      const double a = first[i][j];
      const double b = second[i][j];
      if (a == b || (std::isnan(a) && std::isnan(b)) ||
          std::abs(a - b) <= tolerance * (std::abs(a) + std::abs(b) + 1e-6))
        continue;
      throw Finding(fmt::format("{} is {}, but {} {}", rig.names[j], a, b, how));
    }
  }
}

template <void (*Test)(const Specimen&, TestRig&)>
void on_each_specimen(const Plugin& plugin, const Registry& registry) {
  for (const Specimen& specimen : specimens_for(plugin, registry)) {
    TestRig rig(specimen, registry);
    Test(specimen, rig);
  }
}

void try_example(const Specimen& /*specimen*/, TestRig& rig) {
  const std::vector<double> results = rig.designs({std::vector(rig.design_count(), 1.0)}, 1)[0];
  for (size_t j = 0; j < results.size(); ++j) {
    if (std::isnan(results[j])) throw Finding(rig.names[j] + " is not a number");
  }
}

void try_repeats(const Specimen& /*specimen*/, TestRig& rig) {
  const Points first = exercise(rig, point_count);
  exercise(rig, point_count, 2);
  expect_same(rig, first, exercise(rig, point_count), 0, "when asked again");
}

void try_batches(const Specimen& /*specimen*/, TestRig& rig) {
  const Points singly = exercise(rig, 1);
  expect_same(rig, singly, exercise(rig, point_count), 1e-9, "as one point of a batch");
}

void try_threads(const Specimen& /*specimen*/, TestRig& rig) {
  std::vector<Points> expected;
  for (size_t seed = 0; seed < trial_threads; ++seed)
    expected.push_back(exercise(rig, point_count, seed));
  std::vector<std::future<void>> threads;
  for (size_t seed = 0; seed < trial_threads; ++seed) {
    threads.push_back(std::async(std::launch::async, [&, seed] {
      for (int round = 0; round < 200; ++round) {
        expect_same(rig, expected[seed], exercise(rig, point_count, seed), 0,
                    "while other instances run; do they share a static variable?");
      }
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}

/// An absurd point may give anything, but must not fail its batch or change its neighbours.
void try_extremes(const Specimen& /*specimen*/, TestRig& rig) {
  using Limits = std::numeric_limits<double>;
  for (const auto evaluate : {&TestRig::designs, &TestRig::samples}) {
    const std::vector<double> usual(
        evaluate == &TestRig::designs ? rig.design_count() : rig.random_count(), 1.0);
    const Points expected = (rig.*evaluate)({usual}, 1);
    for (size_t j = 0; j < usual.size(); ++j) {
      for (const double factor :
           {0.0, -1.0, 1e-12, 1e12, 1e300, Limits::infinity(), Limits::quiet_NaN()}) {
        Points points{usual, usual};
        points[0][j] = factor;
        try {
          expect_same(rig, expected, {(rig.*evaluate)(points, 2)[1]}, 1e-9, "beside that point");
        } catch (const std::exception& fault) {
          throw Finding(
              fmt::format("with an input of the example times {}: {}", factor, fault.what()));
        }
      }
    }
  }
}

std::vector<double> with_loads_times(double factor, const Specimen& specimen, TestRig& rig) {
  std::vector<double> factors;
  for (const bool is_load : specimen.is_load) factors.push_back(is_load ? factor : 1);
  return rig.designs({factors}, 1)[0];
}

void try_growing_load(const Specimen& specimen, TestRig& rig) {
  const std::vector<double> light = with_loads_times(0.8, specimen, rig);
  const std::vector<double> heavy = with_loads_times(1.2, specimen, rig);
  bool any_grows = false;
  for (size_t j = 0; j < 2 * rig.check_count; j += 2) {
    if (heavy[j] < light[j] - 1e-9 * std::abs(light[j])) {
      throw Finding(fmt::format("{} falls from {} to {} as the loads grow", rig.names[j], light[j],
                                heavy[j]));
    }
    any_grows = any_grows || heavy[j] > light[j];
  }
  const bool has_loads = std::ranges::count(specimen.is_load, true) > 0;
  if (has_loads && !any_grows)
    throw Finding(fmt::format("no demand grows with the loads of {}", specimen.model));
}

void try_factors(const Specimen& specimen, TestRig& rig) {
  const std::vector<double> factored = with_loads_times(1, specimen, rig);
  const std::vector<double> bare = rig.samples({std::vector(rig.random_count(), 1.0)}, 1)[0];
  for (size_t j = 1; j < 2 * rig.check_count; j += 2) {
    if (factored[j] > bare[j] + 1e-9 * std::abs(bare[j])) {
      throw Finding(fmt::format("{} is {} with partial factors and only {} without", rig.names[j],
                                factored[j], bare[j]));
    }
  }
}

/// On a kink the derivative may be that of either side, or lie between.
void try_derivatives(const Specimen& /*specimen*/, TestRig& rig) {
  constexpr double step = 1e-5;
  // Differences are this rough, as a share of the result, and of the greatest in the same unit.
  constexpr double tolerance = 1e-4;
  constexpr double rounding = 1e-7;
  const std::vector<double> results = rig.designs({std::vector(rig.design_count(), 1.0)}, 1)[0];
  std::map<std::string, double> greatest;
  for (size_t k = 0; k < results.size(); ++k) {
    double& most = greatest[rig.units[k]];
    if (std::isfinite(results[k])) most = std::max(most, std::abs(results[k]));
  }
  for (size_t k = 0; k < results.size(); ++k) {
    for (size_t j = 0; j < rig.design_count(); ++j) {
      const auto [exact, before, after] = rig.slopes(k, j, step);
      const double room = tolerance * (std::abs(results[k]) + std::abs(before) + std::abs(after)) +
                          rounding * greatest[rig.units[k]];
      if (!std::isfinite(room) ||
          (exact >= std::min(before, after) - room && exact <= std::max(before, after) + room))
        continue;
      throw Finding(fmt::format(
          "{} has the derivative {} by input {} of the example, but differences give {}",
          rig.names[k], exact, j + 1, (before + after) / 2));
    }
  }
}

void try_own_derivatives(const Plugin& plugin, const Registry& registry) {
  if (plugin.extension<void>(PRUMO_EXTENSION_MODEL_DERIVATIVES) != nullptr ||
      plugin.extension<void>(PRUMO_EXTENSION_CODE_DERIVATIVES) != nullptr)
    on_each_specimen<try_derivatives>(plugin, registry);
}

}  // namespace

std::vector<Trial> structure_trials(uint32_t kind) {
  std::vector<Trial> trials{{"example", on_each_specimen<try_example>},
                            {"repeatability", on_each_specimen<try_repeats>},
                            {"batch equals one by one", on_each_specimen<try_batches>},
                            {"thread safety", on_each_specimen<try_threads>},
                            {"extreme inputs", on_each_specimen<try_extremes>},
                            {"derivatives", try_own_derivatives}};
  if (kind == PRUMO_KIND_CODE) {
    trials.push_back({"demand grows with load", on_each_specimen<try_growing_load>});
    trials.push_back({"factors reduce capacity", on_each_specimen<try_factors>});
  }
  return trials;
}

}  // namespace prumo::host
