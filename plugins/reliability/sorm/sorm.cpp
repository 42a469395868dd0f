#include <fmt/format.h>

#include <array>
#include <complex>
#include <prumo/normal.hpp>

#include "first_order.hpp"
#include "line_sampling.hpp"

namespace prumo::reliability {
namespace {

/// A factor 1 + x k below this is too near its pole.
constexpr double least_factor = 0.01;
/// Beyond this distance the probabilities are near the end of what a double holds.
constexpr double greatest_distance = 30;
/// A mode with less than this share of the first one's probability may stay first-order.
constexpr double minor_mode = 1e-3;
/// In beta: the most that the formulas may differ, and that the paraboloid may be off the surface.
constexpr double formula_tolerance = 0.15;
constexpr double shape_tolerance = 0.1;

/// The product of (1 + x k)^(-1/2) over the curvatures k; NaN where a factor is near its pole.
double bend(const Vector& curvatures, double x) {
  double product = 1;
  for (const double k : curvatures) {
    product *= 1 + x * k > least_factor ? 1 / std::sqrt(1 + x * k) : not_a_number;
  }
  return product;
}

// Each formula gives the probability beyond a paraboloid at the distance beta.

double breitung(double beta, const Vector& curvatures) {
  return normal_cdf(-beta) * bend(curvatures, beta);
}

double hohenbichler(double beta, const Vector& curvatures) {
  return normal_cdf(-beta) * bend(curvatures, normal_pdf(beta) / normal_cdf(-beta));
}

double tvedt(double beta, const Vector& curvatures) {
  std::complex<double> turned = 1;
  for (const double k : curvatures) turned /= std::sqrt(std::complex<double>(1 + beta * k, k));
  const double first = bend(curvatures, beta);
  const double gap = beta * normal_cdf(-beta) - normal_pdf(beta);
  return normal_cdf(-beta) * first + gap * (first - bend(curvatures, beta + 1)) +
         (beta + 1) * gap * (first - turned.real());
}

struct Formula {
  const char* name;
  const char* figure;
  double (*probability)(double beta, const Vector& curvatures);
};

/// Each holds for a wider range of curvatures than the one before.
constexpr std::array<Formula, 3> formulas{{{"tvedt", "pf_tvedt", tvedt},
                                           {"hohenbichler", "pf_hohenbichler", hohenbichler},
                                           {"breitung", "pf_breitung", breitung}}};

/// Of all modes together, each as the plane with its second-order Pf. NaN if the formula fails.
double second_order_beta(const Modes& modes, const Formula& formula) {
  std::vector<Plane> planes;
  for (const Mode& mode : modes.found) {
    Plane plane{mode.point.alpha, mode.conditional_beta};
    if (!mode.parallel && mode.point.distance < greatest_distance) {
      const double beyond =
          formula.probability(mode.point.distance, mode.point.curvatures.principal);
      if (beyond > 0 && beyond < 1) {
        plane.beta += (mode.beta < 0 ? 1 : -1) * normal_quantile(beyond) - mode.beta;
      } else if (normal_cdf(-mode.beta) > minor_mode * normal_cdf(-modes.found.front().beta)) {
        return not_a_number;
      }
    }
    planes.push_back(std::move(plane));
  }
  return union_beta(std::move(planes));
}

/// Whether the surface, one or two deviations around the design point, gives the paraboloid's Pf.
/// The lines may also cross the regions of the other modes, whose sum is `all_pf`.
bool paraboloid_fits(const Mode& mode, const Formula& formula, double all_pf,
                     uint64_t& evaluations) {
  if (mode.point.curvatures.axes.empty()) return true;
  const Mean lines = sample_lines(mode, evaluations);
  const double own = formula.probability(mode.point.distance, mode.point.curvatures.principal);
  const double error = std::exp(2 * lines.cov());
  const auto beta_of = [](double pf) { return -normal_quantile(std::min(pf, 1.0)); };
  return beta_of(lines.value() * error) < beta_of(own) + shape_tolerance &&
         beta_of(lines.value() / error) >
             beta_of(mode.beta < 0 ? own : std::max(own, all_pf)) - shape_tolerance;
}

}  // namespace

class Sorm {
 public:
  static Info info() {
    std::vector<Option> options = search_options(Stepping::quasi_newton);
    options.push_back(Option::text("formula", "the one that gives beta; all are reported")
                          .fallback("tvedt")
                          .choices("breitung|hohenbichler|tvedt"));
    return {.name = "sorm",
            .version = "2",
            .summary = "Second-order reliability: FORM corrected for the curvatures at each point",
            .limits =
                "needs a smooth limit state, and about n^2 / 2 evaluations for each design point\n"
                "parallel systems stay first-order",
            .options = options};
  }

  explicit Sorm(const Node& options) : settings_(read_search(options, Stepping::quasi_newton)) {
    settings_.detail = CurvatureDetail::axes;
    const std::string name = options["formula"].text();
    while (formulas.at(chosen_).name != name) ++chosen_;
  }

  Rating rate(const LimitState& state, const RatingRequest& request) const {
    SearchSettings settings = settings_;
    // Without the axes the paraboloid is not tested, which the final rating will do.
    if (request.searching && state.dimension() <= most_variables_for_curvatures)
      settings.detail = CurvatureDetail::values;
    const Modes modes = find_modes(state, settings, request.start);
    if (!std::isfinite(modes.beta())) return modes.rating(modes.beta());

    std::array<double, formulas.size()> betas{};
    for (size_t i = 0; i < betas.size(); ++i) betas[i] = second_order_beta(modes, formulas[i]);
    size_t used = chosen_;
    while (used < betas.size() && std::isnan(betas[used])) ++used;

    Rating rating = modes.rating(used < betas.size() ? betas[used] : modes.beta());
    rating.figures.push_back({"beta_form", modes.beta()});
    for (size_t i = 0; i < betas.size(); ++i) {
      if (!std::isnan(betas[i]))
        rating.figures.push_back({formulas[i].figure, normal_cdf(-betas[i])});
    }
    if (!modes.system && modes.found.size() > 1)
      rating.figures.push_back({"pf_all_points", rating.pf});
    if (modes.found.front().is_remote()) return rating;
    if (!modes.system) note_other_points(rating);
    judge(modes.found.front(), used, betas, rating);
    return rating;
  }

 private:
  static void note_other_points(Rating& rating) {
    const size_t count = rating.points.size() / rating.gradient.size();
    if (count > 1) rating.figures.push_back({"design_points", static_cast<double>(count)});
  }

  void judge(const Mode& first, size_t used, std::span<const double> betas, Rating& rating) const {
    const auto distrust = [&rating](const char* why) {
      rating.converged = false;
      rating.warnings.push_back(
          fmt::format("SORM cannot be trusted here: {}; try use = \"importance\"", why));
    };
    if (first.parallel) {
      rating.warnings.emplace_back(
          "SORM leaves a parallel system, a switch or a corner at first order");
    } else if (!first.point.curvatures.known) {
      distrust("the surface is not smooth at the design point, so Pf is FORM's");
    } else if (first.point.is_thin) {
      distrust("the failure domain ends close behind the design point");
    } else if (used == betas.size()) {
      distrust("the surface bends too far towards the origin, so Pf is FORM's");
    } else if (std::any_of(betas.begin(), betas.end(), [&](double beta) {
                 return std::abs(beta - rating.beta) > formula_tolerance;
               })) {
      distrust("the surface is so curved that the three formulas disagree");
    } else if (!paraboloid_fits(first, formulas[used], rating.pf, rating.evaluations)) {
      distrust("away from the design point the surface is not the paraboloid that fits there");
    } else if (used != chosen_) {
      rating.warnings.push_back(
          fmt::format("the formula {} does not hold at these curvatures; {} is used",
                      formulas[chosen_].name, formulas[used].name));
    }
  }

  SearchSettings settings_;
  size_t chosen_ = 0;
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Sorm)
