#include <fmt/format.h>

#include <prumo/normal.hpp>

#include "planes.hpp"

namespace prumo::reliability {
namespace {

/// g to first order at the means.
struct Moments {
  double mean;
  Vector gradient;

  double beta() const { return mean / norm(gradient); }
  Plane plane() const { return {scaled(gradient, -1 / norm(gradient)), beta()}; }
};

Moments linearise_at_means(const LimitState& state, uint64_t& evaluations) {
  constexpr double step = 1e-3;
  const size_t n = state.dimension();
  const size_t count = 2 * n + 1;
  Vector z(n * count);
  Vector g(count);
  for (size_t j = 0; j < n; ++j) {
    z[j * count + j] = step;
    z[j * count + n + j] = -step;
  }
  state.evaluate_linear(count, z.data(), g.data());
  evaluations += count;
  Moments moments{g.back(), Vector(n)};
  for (size_t j = 0; j < n; ++j) moments.gradient[j] = (g[j] - g[n + j]) / (2 * step);
  return moments;
}

/// NaN if a part has no index.
double system_beta(const LimitState& state, uint64_t& evaluations) {
  std::vector<Plane> ways;
  for (const auto& set : cut_sets(state)) {
    std::vector<Plane> planes;
    Vector direction(state.dimension());
    for (const LimitState& part : set) {
      planes.push_back(linearise_at_means(part, evaluations).plane());
      if (!std::isfinite(planes.back().beta)) return not_a_number;
      add(direction, std::max(planes.back().beta, 0.01), planes.back().alpha);
    }
    set_length(direction, 1);
    const double beta =
        set.size() == 1 ? planes[0].beta : -normal_quantile(intersection_probability(planes));
    ways.push_back({direction, beta});
  }
  return union_beta(std::move(ways));
}

}  // namespace

struct Fosm {
  static Info info() {
    return {
        .name = "fosm",
        .summary = "Mean-value first-order second-moment index: the mean of g over its deviation",
        .limits =
            "uses only means and covariances, so it is exact only for a linear g of normals\n"
            "its result depends on how g is written\n"
            "gives no design point"};
  }

  explicit Fosm(const Node&) {}

  static Rating rate(const LimitState& state, const RatingRequest& request) {
    Rating rating;
    if (state.system() == PRUMO_SINGLE) {
      const Moments moments = linearise_at_means(state, rating.evaluations);
      rating.beta = moments.beta();
      if (std::isfinite(rating.beta)) {
        rating.gradient = moments.gradient;
        rating.figures = {{"mean", moments.mean}, {"std", norm(moments.gradient)}};
        if (!request.searching) test_linearity(state, moments, rating);
      } else if (state.dimension() > 0) {
        rating.beta = not_a_number;  // no slope at the means does not mean no scatter
      }
    } else {
      rating.beta = system_beta(state, rating.evaluations);
    }
    rating.pf = normal_cdf(-rating.beta);
    rating.converged = std::isfinite(rating.beta);
    if (!rating.converged) {
      rating.warnings.emplace_back(
          "g has no slope at the means, or cannot be evaluated there; try use = \"form\"");
    }
    return rating;
  }

  /// Evaluates the true g where the linear one is zero.
  static void test_linearity(const LimitState& state, const Moments& moments, Rating& rating) {
    const Plane plane = moments.plane();
    double g = 0;
    state.evaluate(1, scaled(plane.alpha, plane.beta).data(), &g);
    ++rating.evaluations;
    if (std::abs(g) <= 0.1 * norm(moments.gradient)) return;
    rating.warnings.push_back(fmt::format(
        "g is not linear in normal variables, and FOSM's beta is probably too {}; use = \"form\" "
        "takes the distributions into account",
        g > 0 ? "low" : "high"));
  }
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Fosm)
