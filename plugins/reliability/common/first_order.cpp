#include "first_order.hpp"

#include <fmt/format.h>

#include <prumo/normal.hpp>

#include "inverse.hpp"

namespace prumo::reliability {
namespace {

void warn_of_other_points(const Modes& modes, Rating& rating) {
  const size_t count = rating.points.size() / rating.gradient.size();
  if (count < 2) return;
  const double pf = normal_cdf(-modes.joint_beta());
  rating.figures.push_back({"design_points", static_cast<double>(count)});
  rating.figures.push_back({"pf_all_points", pf});
  if (pf < 1.1 * rating.pf) return;
  rating.warnings.push_back(fmt::format(
      "there are {} design points, and beta counts only the nearest; together they give Pf about "
      "{:.2e}, which use = \"importance\" can confirm",
      count == 2 ? "two" : std::to_string(count), pf));
}

void warn_of_shape(const Mode& mode, Rating& rating) {
  if (mode.point.distance > safe_distance) return;
  const double factor = mode.curvature_factor();
  if (mode.point.on_corner && !mode.parallel) {
    rating.warnings.emplace_back(
        "the design point is on a corner of the limit state, where FORM's Pf can be far off; check "
        "it with use = \"importance\"");
  } else if (!(factor > 0.5 && factor < 2)) {
    rating.warnings.push_back(fmt::format(
        "the limit state is strongly curved at the design point, so FORM's Pf is probably much too "
        "{}; check it with use = \"importance\"",
        (factor > 1) == (mode.beta > 0) ? "low" : "high"));
  }
}

}  // namespace

std::vector<Option> search_options(Stepping stepping) {
  std::vector<Option> options{
      Option::number("tolerance", "", "stop when the next step is below this share of beta")
          .fallback("1e-4")
          .range(1e-7, 0.01),
      Option::integer("max_iterations", "the most steps of one search")
          .fallback("100")
          .range(1, 1e6),
      Option::number("difference_step", "",
                     "of the finite differences, in standard deviations; raise it for a noisy g")
          .fallback("1e-5")
          .range(1e-9, 0.1)};
  if (stepping == Stepping::quasi_newton) {
    options.push_back(
        Option::integer("restarts", "the most searches for further design points; 0 looks for none")
            .fallback("8")
            .range(0, 1000));
  }
  return options;
}

SearchSettings read_search(const Node& options, Stepping stepping) {
  SearchSettings settings{{stepping, options["tolerance"].number(),
                           static_cast<size_t>(options["max_iterations"].integer()),
                           options["difference_step"].number()}};
  if (stepping == Stepping::quasi_newton) {
    settings.curvatures = true;
    settings.restarts = static_cast<size_t>(options["restarts"].integer());
  }
  return settings;
}

FirstOrder::FirstOrder(const Node& options, Stepping stepping)
    : settings_(read_search(options, stepping)) {}

SearchSettings FirstOrder::settings_for(const LimitState& state,
                                        const RatingRequest& request) const {
  SearchSettings settings = settings_;
  // A system's beta counts every design point, so the search must see those that the rating will.
  if (request.searching && state.system() == PRUMO_SINGLE) {
    settings.restarts = 0;
    settings.curvatures = false;
  }
  if (state.dimension() > most_variables_for_curvature) settings.curvatures = false;
  return settings;
}

Rating FirstOrder::rate(const LimitState& state, const RatingRequest& request) const {
  const Modes modes = find_modes(state, settings_for(state, request), request.start);
  Rating rating = modes.rating(modes.beta());
  if (request.searching || !rating.converged) return rating;
  if (!modes.system) warn_of_other_points(modes, rating);
  warn_of_shape(modes.found.front(), rating);
  return rating;
}

Rating FirstOrder::invert(const LimitState& state, double target_beta,
                          const RatingRequest& request) const {
  return find_performance(state, target_beta, settings_for(state, request), request.start);
}

}  // namespace prumo::reliability
