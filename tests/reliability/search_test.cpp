// The parts that a study cannot reach one at a time: warm starts, the inverse search, and planes.
#include <functional>
#include <prumo/normal.hpp>

#include "inverse.hpp"
#include "modes.hpp"
#include "tests/support/program.hpp"

namespace {

using namespace prumo;
using namespace prumo::reliability;
using test::near;
using test::within;

class Surface {
 public:
  Surface(size_t dimension, std::function<double(const Vector&)> g) : g_(std::move(g)) {
    raw_.context = this;
    raw_.dimension = dimension;
    raw_.evaluate = [](void* context, size_t count, const double* u, double* values) {
      auto& self = *static_cast<Surface*>(context);
      Vector point(self.raw_.dimension);
      for (size_t i = 0; i < count; ++i) {
        for (size_t j = 0; j < point.size(); ++j) point[j] = u[j * count + i];
        values[i] = self.g_(point);
      }
      self.calls += count;
      return prumo_status{PRUMO_OK};
    };
  }

  /// The least of two others.
  Surface(const Surface& a, const Surface& b)
      : Surface(a.raw_.dimension, [&](const Vector& u) { return std::min(a.g_(u), b.g_(u)); }) {
    parts_ = {&a.raw_, &b.raw_};
    raw_.system = PRUMO_SERIES;
    raw_.part_count = parts_.size();
    raw_.parts = parts_.data();
  }

  operator LimitState() const { return LimitState(&raw_); }

  uint64_t calls = 0;

 private:
  std::function<double(const Vector&)> g_;
  std::vector<const prumo_limit_state*> parts_;
  prumo_limit_state raw_{};
};

const SearchSettings quick;
const SearchSettings thorough{.curvatures = true, .restarts = 8};

/// Its nearest point is 2.5 along (0.6, 0.8), and its curvature there is 0.6.
double parabola(const Vector& u) {
  return 2.5 - (0.6 * u[0] + 0.8 * u[1]) + 0.3 * std::pow(0.8 * u[0] - 0.6 * u[1], 2);
}

Plane axis(size_t dimension, size_t index, double beta) {
  Plane plane{Vector(dimension), beta};
  plane.alpha[index] = 1;
  return plane;
}

}  // namespace

TEST_CASE("a warm start at the design point costs one gradient, and any other start gets there") {
  Surface surface(2, parabola);
  const Modes warm = find_modes(surface, quick, Vector{1.5, 2.0});
  CHECK(warm.beta() == near(2.5, 1e-7));
  CHECK(warm.evaluations == 4);
  CHECK(surface.calls == 4);
  for (const Vector& start : {Vector{-5, 1}, Vector{30, -30}, Vector{not_a_number, 0}}) {
    CHECK(find_modes(surface, quick, start).beta() == near(2.5, 1e-6));
  }
}

TEST_CASE("a warm start on the far side of a failure domain finds the near side") {
  const Surface disc(2, [](const Vector& u) { return distance(u, {1.8, 2.4}) - 1; });
  CHECK(find_modes(disc, quick, Vector{2.4, 3.2}).beta() == near(2, 1e-6));
}

TEST_CASE("the quick search leaves a saddle that symmetry holds it on") {
  const Surface surface(2, [](const Vector& u) { return 3 - u[0] - 0.25 * u[1] * u[1]; });
  CHECK(find_modes(surface, quick).beta() == near(std::sqrt(8), 1e-6));
  CHECK(find_performance(surface, std::sqrt(8), quick, {}).performance == near(0, 1e-6));
}

TEST_CASE("the curvature check leaves a saddle that lies along no axis") {
  const Surface surface(2, [](const Vector& u) {
    return 3 - (u[0] + u[1]) / std::sqrt(2) - 0.125 * std::pow(u[0] - u[1], 2);
  });
  const Modes modes = find_modes(surface, {.curvatures = true});
  CHECK(modes.beta() == near(std::sqrt(8), 1e-6));
  CHECK(modes.found.size() == 2);
}

TEST_CASE("the search copes with any scale of g, with noise, and with a very safe design") {
  for (const double unit : {1e-200, 1e200}) {
    const Surface surface(2, [&](const Vector& u) { return unit * parabola(u); });
    CHECK(find_modes(surface, thorough).beta() == near(2.5, 1e-6));
  }
  const Surface noisy(2, [](const Vector& u) {
    return parabola(u) + 1e-8 * std::sin(1e9 * u[0] + 3e9 * u[1] * u[1]);
  });
  CHECK(find_modes(noisy, thorough).beta() == near(2.5, 1e-5));
  const Surface far(2, [](const Vector& u) { return 500 - 0.6 * u[0] - 0.8 * u[1]; });
  CHECK(find_modes(far, quick).beta() == near(500, 1e-4));
}

TEST_CASE("without a design point beta is infinite, with the sign of g") {
  for (const double sign : {1.0, -1.0}) {
    for (const size_t dimension : {size_t{0}, size_t{2}}) {
      const Surface constant(dimension, [&](const Vector&) { return sign; });
      CHECK(find_modes(constant, quick).beta() == sign * infinity);
      CHECK(find_performance(constant, 3, quick, {}).performance == sign);
    }
    const Surface fading(1, [&](const Vector& u) { return sign * std::exp(0.1 * u[0]); });
    CHECK(find_modes(fading, quick).beta() == sign * infinity);
  }
}

TEST_CASE("the inverse search gives the quantile of g for any sign of the target") {
  const Surface lognormal(2, [](const Vector& u) { return std::exp(0.3 * u[0] - 0.4 * u[1]) - 1; });
  for (const Stepping stepping : {Stepping::plain, Stepping::armijo, Stepping::quasi_newton}) {
    for (const double target : {3.0, 0.0, -1.5}) {
      const Rating rating = find_performance(lognormal, target, {{stepping}}, {});
      CHECK(rating.converged);
      CHECK(rating.performance == near(std::exp(-0.5 * target) - 1, 1e-7));
      CHECK(rating.points[1] == near(0.8 * target, 1e-3));
      CHECK(rating.gradient[0] == within(0.3 * std::exp(-0.5 * target), 1e-3));
    }
  }
}

TEST_CASE("the inverse search converges where the mean value iteration cycles") {
  const Surface surface(2, parabola);
  const Vector aside{2, 1};
  CHECK_FALSE(find_performance(surface, 4, {{Stepping::plain}}, aside).converged);
  for (const Stepping stepping : {Stepping::armijo, Stepping::quasi_newton}) {
    const Rating rating = find_performance(surface, 4, {{stepping}}, aside);
    CHECK(rating.converged);
    CHECK(rating.performance == near(-1.5, 1e-6));
  }
}

TEST_CASE("the inverse search sees a failure domain that lies inside the sphere") {
  const Surface bowl(2, [](const Vector& u) { return std::pow(distance(u, {1, 0.5}), 2) - 0.25; });
  const Rating rating = find_performance(bowl, 3, quick, {});
  CHECK(rating.converged);
  CHECK(rating.performance == near(-0.25, 1e-6));
}

TEST_CASE("the inverse search reaches a corner") {
  const Surface corner(2, [](const Vector& u) { return std::max(3 - u[0], 4 - u[1]); });
  const Rating rating = find_performance(corner, 5, quick, {});
  CHECK(rating.converged);
  CHECK(rating.performance == near(0, 1e-4));
}

TEST_CASE("the inverse of a series system counts both parts") {
  const Surface first(2, [](const Vector& u) { return 4 - u[0]; });
  const Surface second(2, [](const Vector& u) { return 4 - u[1]; });
  const Surface both(first, second);
  const Rating rating = find_performance(both, 3, quick, {});
  CHECK(rating.converged);
  CHECK(rating.performance == near(4 - normal_quantile(std::sqrt(normal_cdf(3))), 1e-5));
}

TEST_CASE("both searches return every point that matters, also when they are quick") {
  const SearchSettings searching{.restarts = 4, .quick = true};
  const Surface two_sided(2, [](const Vector& u) { return 9 - std::pow(u[0] + 0.1, 2); });
  const Rating rating = find_modes(two_sided, searching, Vector{2.9, 0}).rating(2.9);
  REQUIRE(rating.points.size() == 4);
  CHECK(rating.points[0] == near(2.9, 1e-4));
  CHECK(rating.points[2] == near(-3.1, 1e-4));

  const Rating inverse = find_performance(two_sided, 3, searching, Vector{-3, 0});
  CHECK(inverse.performance == near(9 - 3.1 * 3.1, 1e-6));
  REQUIRE(inverse.points.size() == 4);
  CHECK(inverse.points[0] == near(3, 1e-4));
  CHECK(inverse.points[2] == near(-3, 1e-4));
}

TEST_CASE("the inverse search says by how much a target is missed where g ends inside the sphere") {
  const Surface surface(2,
                        [](const Vector& u) { return u[0] < 3 ? 2 * (3 - u[0]) : not_a_number; });
  const Rating rating = find_performance(surface, 4, quick, {});
  CHECK(rating.converged);
  CHECK(rating.performance == near(-2, 1e-4));
}

TEST_CASE("the union of many planes is sampled to the closed form") {
  std::vector<Plane> planes;
  for (size_t i = 0; i < 40; ++i) planes.push_back(axis(40, i, 2.5));
  CHECK(union_beta(planes) == near(normal_quantile(std::pow(normal_cdf(2.5), 40)), 0.02));
}

TEST_CASE("planes give the closed forms of the multinormal integral") {
  const double tail = normal_cdf(-6);
  CHECK(intersection_probability({axis(3, 0, 6), axis(3, 1, 6), axis(3, 2, 6)}) ==
        within(tail * tail * tail, 1e-9));
  CHECK(intersection_probability({axis(1, 0, 1), {{-1}, -2}}) ==
        within(normal_cdf(2) - normal_cdf(1), 1e-12));
  CHECK(intersection_probability({axis(1, 0, 1), {{-1}, 1}}) == 0);
  CHECK(union_beta({axis(2, 0, 3), axis(2, 0, 3), axis(2, 0, 4)}) == near(3, 1e-9));
  CHECK(union_beta({axis(2, 0, -1), axis(2, 1, 2)}) ==
        near(normal_quantile(normal_cdf(-1) * normal_cdf(2)), 1e-9));

  // With every correlation at 1/2, m variables are all positive with probability 1 / (m + 1).
  for (const size_t count : {size_t{2}, size_t{3}, size_t{6}}) {
    std::vector<Plane> planes;
    for (size_t i = 0; i < count; ++i) {
      planes.push_back(axis(count + 1, i, 0));
      planes.back().alpha.back() = 1;
      set_length(planes.back().alpha, 1);
    }
    CHECK(intersection_probability(planes) == within(1.0 / static_cast<double>(count + 1), 1e-3));
  }
}
