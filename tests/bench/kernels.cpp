#include <benchmark/benchmark.h>

#include <prumo/random.hpp>
#include <vector>

#include "plugins/distributions/classical/shape.hpp"

namespace {

using prumo::laws::Family;
constexpr size_t batch = 1024;

void draw(benchmark::State& state, void (*fill)(prumo::Stream, uint64_t, size_t, double*)) {
  std::vector<double> values(batch);
  for (uint64_t first = 0; state.KeepRunningBatch(batch); first += batch) {
    fill({1, 0}, first, batch, values.data());
    benchmark::ClobberMemory();
  }
}

void transform(benchmark::State& state, Family family, double parameter) {
  std::vector<double> u(batch);
  std::vector<double> x(batch);
  prumo::fill_normal({1, 0}, 0, batch, u.data());
  const auto shape = prumo::laws::Shape::of({family, parameter});
  while (state.KeepRunningBatch(batch)) {
    shape->transform(batch, u.data(), x.data(), 1, 2);
    benchmark::ClobberMemory();
  }
}

}  // namespace

BENCHMARK_CAPTURE(draw, uniform, prumo::fill_uniform);
BENCHMARK_CAPTURE(draw, normal, prumo::fill_normal);
BENCHMARK_CAPTURE(transform, normal, Family::normal, 0);
BENCHMARK_CAPTURE(transform, lognormal, Family::lognormal, 0.1);
BENCHMARK_CAPTURE(transform, gumbel, Family::gumbel, 0);
BENCHMARK_CAPTURE(transform, weibull, Family::weibull, 0.2);
BENCHMARK_CAPTURE(transform, gamma, Family::gamma, 11);
BENCHMARK_MAIN();
