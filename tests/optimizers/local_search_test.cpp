// The searches that the optimizers share, on problems given as C++ functions.
#include "local_search.hpp"

#include <functional>
#include <numbers>
#include <set>

#include "tests/support/program.hpp"

using namespace prumo;
using namespace prumo::search;
using namespace prumo::test;

namespace {

using Values = std::vector<double>;

/// A problem from a function that returns the objective, then the constraints.
class Problem {
 public:
  Problem(size_t constraints, std::function<Values(const Values&)> function)
      : function_(std::move(function)) {
    raw.constraint_count = constraints;
  }

  void add_range(double min, double max) {
    variables_.push_back({"x", min, max, not_a_number, 0, nullptr});
  }

  void add_grid(double min, double step, size_t count) {
    Values& values = grids_.emplace_back();
    for (size_t i = 0; i < count; ++i) values.push_back(min + static_cast<double>(i) * step);
    variables_.push_back({"x", min, values.back(), not_a_number, count, values.data()});
  }

  Archive archive(size_t memory = Archive::usual_memory) {
    raw.variable_count = variables_.size();
    raw.variables = variables_.data();
    return Archive(DesignProblem(&raw), memory);
  }

  prumo_design_problem raw{
      .size = sizeof(prumo_design_problem),
      .context = this,
      .tolerance = 1e-6,
      .evaluate = evaluate,
      .differentiate = differentiate,
      .record = [](void*, uint64_t, double, double) { return prumo_status{}; }};
  size_t repeats = 0;

 private:
  static prumo_status evaluate(void* context, const prumo_design_batch* batch) {
    auto& self = *static_cast<Problem*>(context);
    for (size_t i = 0; i < batch->count; ++i) {
      Values x(self.variables_.size());
      for (size_t j = 0; j < x.size(); ++j) x[j] = batch->x[j * batch->count + i];
      const Values values = self.function_(x);
      batch->objective[i] = values[0];
      if (batch->constraints == nullptr) continue;
      if (!self.seen_.insert(x).second) ++self.repeats;
      for (size_t k = 1; k < values.size(); ++k) {
        batch->constraints[(k - 1) * batch->count + i] = values[k];
      }
    }
    return PRUMO_OK;
  }

  static prumo_status differentiate(void* context, const double* at, double* values,
                                    double* gradients) {
    auto& self = *static_cast<Problem*>(context);
    const Values x(at, at + self.variables_.size());
    const Values here = self.function_(x);
    std::copy(here.begin(), here.end(), values);
    for (size_t j = 0; j < x.size(); ++j) {
      Values moved = x;
      moved[j] += 1e-7 * (std::abs(x[j]) + 1e-2);
      const Values there = self.function_(moved);
      for (size_t k = 0; k < here.size(); ++k) {
        gradients[k * x.size() + j] = (there[k] - here[k]) / (moved[j] - x[j]);
      }
    }
    return PRUMO_OK;
  }

  std::function<Values(const Values&)> function_;
  std::vector<Variable> variables_;
  std::vector<Values> grids_;
  std::set<Values> seen_;
};

/// Tubes in tension, of diameter 2 to 355 by 0.5 and wall 1 to 38 by 0.2, that need these areas.
Problem tubes(const Values& areas) {
  return {3 * areas.size(), [areas](const Values& x) {
            Values values{0};
            for (size_t i = 0; i < areas.size(); ++i) {
              const double diameter = x[2 * i], wall = x[2 * i + 1];
              const double area = std::numbers::pi * wall * std::max(diameter - wall, wall);
              values[0] += area;
              values.insert(values.end(), {areas[i] / area - 1, 2 * wall / diameter - 1,
                                           diameter / wall / 88 - 1});
            }
            return values;
          }};
}

double least_tube_area(double needed) {
  double least = infinity;
  for (int i = 0; i < 707; ++i) {
    for (int j = 0; j < 186; ++j) {
      const double diameter = 2 + 0.5 * i, wall = 1 + 0.2 * j;
      const double area = std::numbers::pi * wall * (diameter - wall);
      if (area >= needed && 2 * wall <= diameter && diameter <= 88 * wall && area < least)
        least = area;
    }
  }
  return least;
}

}  // namespace

TEST_CASE("the gradient search is right from every start, whatever the objective's scale") {
  for (const double scale : {1e-8, 1.0, 1e5}) {
    Problem problem(1, [scale](const Values& x) {
      return Values{scale * (x[0] + 4 * x[1]), 1 / (x[0] * x[1]) - 1};
    });
    problem.add_range(0.01, 100);
    problem.add_range(0.01, 100);
    Archive archive = problem.archive();
    Random random({1, 0});
    for (const Point& start : scatter(archive.axes(), 100, random)) {
      const Descent descent = descend(archive, start, archive.continuous());
      CHECK(descent.stationary);
      CHECK(descent.score.objective == within(4 * scale, 1e-5));
    }
  }
}

TEST_CASE("a gradient search that runs out of iterations says so") {
  Problem problem(0, [](const Values& x) {
    return Values{100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2)};
  });
  problem.add_range(-2, 2);
  problem.add_range(-2, 2);
  Archive archive = problem.archive();
  const Descent cut = descend(archive, {-1.2, 1}, archive.continuous(), {.iterations = 3});
  CHECK(cut.exhausted);
  CHECK_FALSE(cut.stationary);
  CHECK(descend(archive, {-1.2, 1}, archive.continuous()).x[0] == near(1, 1e-3));
}

TEST_CASE("an abort in an evaluation passes through NLopt") {
  int calls = 0;
  Problem problem(0, [&](const Values& x) {
    if (++calls > 2) throw Aborted{};
    return Values{std::cosh(x[0])};
  });
  problem.add_range(-5, 5);
  Archive archive = problem.archive();
  CHECK_THROWS_AS(descend(archive, {3}, archive.continuous()), Aborted);
}

TEST_CASE("the local search follows a constraint that moves in steps") {
  Problem problem(1, [](const Values& x) {
    return Values{x[0] + 4 * x[1], std::ceil(1e4 / (x[0] * x[1])) / 1e4 - 1};
  });
  problem.raw.noisy = 1;
  problem.add_range(0.1, 10);
  problem.add_range(0.1, 10);
  Archive archive = problem.archive();
  const Id best = LocalSearch(archive).settle(archive.rate({5, 5}));
  CHECK(archive.score(best).feasible());
  CHECK(archive.score(best).objective == within(4, 1e-3));
}

TEST_CASE("the local search finds the best tubes of a fine grid, and rates no design twice") {
  const Values areas{2970, 2640, 495};
  Problem problem = tubes(areas);
  double least = 0;
  for (const double area : areas) {
    problem.add_grid(2, 0.5, 707);
    problem.add_grid(1, 0.2, 186);
    least += least_tube_area(area);
  }
  Archive archive = problem.archive();
  LocalSearch local(archive);
  const Id best = local.polish(local.settle(archive.rate(start_point(archive.axes()))));
  CHECK(archive.score(best).feasible());
  CHECK(archive.score(best).objective == within(least, 1e-9));
  CHECK(problem.repeats == 0);
}

TEST_CASE("a forced step lets the continuous variables adapt") {
  // With n bars of size d, n d^2 >= 36 costs n d^2 + n + 8 d = 36 + n + 48 / sqrt(n): least at 8.
  Problem problem(1, [](const Values& x) {
    const double area = x[0] * x[1] * x[1];
    return Values{area + x[0] + 8 * x[1], 36 / area - 1};
  });
  problem.add_grid(1, 1, 20);
  problem.add_range(0.5, 10);
  Archive archive = problem.archive();
  LocalSearch local(archive);
  const Id best = local.polish(local.settle(archive.rate({1, 9})));
  CHECK(archive.score(best).objective == within(44 + 48 / std::sqrt(8), 1e-5));
}

TEST_CASE("an archive that outgrows its memory keeps the older designs, the named and the best") {
  Problem problem(0, [](const Values& x) { return Values{std::abs(x[0] - 700)}; });
  problem.add_grid(0, 1, 5000);
  Archive archive = problem.archive(1000);
  for (int x = 0; x < 5000; ++x) archive.rate({static_cast<double>(x)});
  std::vector<Id> kept{4000, 3, 20, 4000};
  archive.forget_since(10, kept);
  CHECK(archive.size() == 13);
  CHECK(kept == std::vector<Id>{12, 3, 10, 12});
  CHECK(archive.point(archive.best()) == Point{700});
  CHECK(archive.score(kept[0]).objective == 3300);
  for (Id id = 0; id < 13; ++id) CHECK(archive.add(archive.point(id)) == id);
  CHECK(archive.add({21}) == 13);
}

TEST_CASE("the local search finds the same design with almost no memory") {
  const auto search = [](size_t memory) {
    Problem problem = tubes({2970, 495});
    for (int tube = 0; tube < 2; ++tube) {
      problem.add_grid(2, 0.5, 707);
      problem.add_grid(1, 0.2, 186);
    }
    Archive archive = problem.archive(memory);
    LocalSearch local(archive);
    const Id best = local.polish(local.settle(archive.rate(start_point(archive.axes()))));
    return std::pair(archive.score(best).objective, archive.size());
  };
  const auto [ample, tight] = std::pair(search(Archive::usual_memory), search(1000));
  CHECK(tight.first == ample.first);
  CHECK(tight.second < ample.second / 2);
}
