#include <fmt/format.h>

#include <prumo/normal.hpp>
#include <prumo/resolution.hpp>

#include "modes.hpp"

namespace prumo::reliability {
namespace {

/// g to first order at the means.
struct Moments {
  double mean;
  Vector gradient;

  double beta() const { return mean / norm(gradient); }
  Plane plane() const { return {scaled(gradient, -1 / norm(gradient)), beta()}; }
};

Moments linearise_at_means(const LimitState& state, double step, uint64_t& evaluations) {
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

/// A plane, with the limit state that it stands for.
struct LinearPart {
  LimitState state;
  Moments moments;
};

/// NaN if a part has no index. Adds the parts that have one to `parts`.
double system_beta(const LimitState& state, double step, std::vector<LinearPart>& parts,
                   uint64_t& evaluations) {
  // A parallel set points mostly along its safest parts, and a little along those that fail.
  constexpr double least_weight = 0.01;
  std::vector<Plane> ways;
  for (const CutSet& set : all_cut_sets(state, Split::parts)) {
    std::vector<Plane> planes;
    Vector direction(state.dimension());
    for (const Member& member : set) {
      const Moments moments = linearise_at_means(member.state, step, evaluations);
      if (!std::isfinite(moments.beta())) return not_a_number;
      parts.push_back({member.state, moments});
      planes.push_back(moments.plane());
      add(direction, std::max(planes.back().beta, least_weight), planes.back().alpha);
    }
    set_length(direction, 1);
    const double beta =
        set.size() == 1 ? planes[0].beta : -normal_quantile(intersection_probability(planes));
    ways.push_back({direction, beta});
  }
  return union_beta(std::move(ways));
}

/// The true g, in the linear one's standard deviations, at a distance along its direction.
double margin_at(const LinearPart& part, double distance, uint64_t& evaluations) {
  double g = 0;
  part.state.evaluate(1, scaled(part.moments.plane().alpha, distance).data(), &g);
  ++evaluations;
  return g / norm(part.moments.gradient);
}

/// Evaluates the true g where each linear one is zero. A part of a series system that is far safer
/// than the whole only has to hold where it would start to count.
void test_linearity(const std::vector<LinearPart>& parts, Rating& rating) {
  constexpr double tolerance = 0.1;
  constexpr double counting_window = 1;
  for (const LinearPart& part : parts) {
    const double distance = std::min(part.moments.beta(), rating.beta + counting_window);
    const double margin = margin_at(part, distance, rating.evaluations);
    const bool is_remote = distance < part.moments.beta();
    if (is_remote ? margin > 0 : std::abs(margin) <= tolerance) continue;
    rating.warnings.push_back(fmt::format(
        "g is not linear in normal variables, and FOSM's beta is probably too {}; use = \"form\" "
        "takes the distributions into account",
        margin > 0 ? "low" : "high"));
    return;
  }
}

/// At the means only one branch of a min, max, abs or if shows. Warns unless the others are remote.
void test_pieces(const std::vector<LinearPart>& parts, Rating& rating) {
  constexpr double tolerance = 0.1;
  for (const LinearPart& part : parts) {
    if (!part.state.pieces() && !part.state.has_too_many_pieces()) continue;
    const Modes modes = find_modes(part.state, {});
    rating.evaluations += modes.evaluations;
    if (modes.complete && !modes.found.empty() && !modes.too_many_pieces &&
        std::abs(modes.joint_beta() - part.moments.beta()) <= tolerance)
      continue;
    rating.warnings.emplace_back(
        "g has kinks or switches, and FOSM sees only the branch that holds at the means; use = "
        "\"form\" searches them all");
    return;
  }
}

}  // namespace

struct Fosm {
  static Info info() {
    return {
        .name = "fosm",
        .version = "2",
        .summary = "Mean-value first-order second-moment index: the mean of g over its deviation",
        .limits =
            "uses only means and covariances, so it is exact only for a linear g of normals\n"
            "its result depends on how g is written\n"
            "gives no design point"};
  }

  explicit Fosm(const Node& options) { descent.allow_for(resolution_of(options.host())); }

  Descent descent{.difference_step = 1e-3};

  Rating rate(const LimitState& state, const RatingRequest& request) const {
    const double step = descent.difference_step;
    Rating rating;
    std::vector<LinearPart> parts;
    if (state.system() == PRUMO_SINGLE) {
      const Moments moments = linearise_at_means(state, step, rating.evaluations);
      rating.beta = moments.beta();
      if (std::isfinite(rating.beta)) {
        rating.gradient = moments.gradient;
        rating.figures = {{"mean", moments.mean}, {"std", norm(moments.gradient)}};
        parts.push_back({state, moments});
      } else if (state.dimension() > 0) {
        rating.beta = not_a_number;  // no slope at the means does not mean no scatter
      }
    } else {
      rating.beta = system_beta(state, step, parts, rating.evaluations);
    }
    rating.pf = normal_cdf(-rating.beta);
    rating.converged = std::isfinite(rating.beta);
    if (!rating.converged) {
      rating.warnings.emplace_back(
          "g has no slope at the means, or cannot be evaluated there; try use = \"form\"");
    } else if (!request.searching) {
      test_linearity(parts, rating);
      if (rating.warnings.empty()) test_pieces(parts, rating);
    }
    return rating;
  }
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Fosm)
