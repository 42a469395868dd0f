#include "first_order.hpp"

#include <fmt/format.h>

#include <prumo/normal.hpp>
#include <prumo/resolution.hpp>

#include "inverse.hpp"

namespace prumo::reliability {
namespace {

/// FORM warns where its Pf is off by these factors: by other design points, and by curvature.
constexpr double notable_union = 1.1;
constexpr double notable_curvature = 2;
/// Inside an optimization, the most searches for further design points.
constexpr size_t quick_restarts = 4;
/// From this effort on they are left to the final rating: looking for them costs one more gradient.
constexpr double costly_effort = 100;

void count_other_points(const Modes& modes, bool warns, Rating& rating) {
  const size_t count = rating.points.size() / rating.gradient.size();
  const Mode& first = modes.found.front();
  if (modes.found.size() < 2 && first.conditional_beta == first.beta) return;
  const double pf = normal_cdf(-modes.joint_beta());
  if (count > 1) rating.figures.push_back({"design_points", static_cast<double>(count)});
  rating.figures.push_back({"pf_all_points", pf});
  if (!warns || count < 2 || pf < notable_union * rating.pf) return;
  rating.warnings.push_back(fmt::format(
      "there are {} design points, and beta counts only the likeliest; together they give Pf about "
      "{:.2e}",
      count == 2 ? "two" : std::to_string(count), pf));
}

void warn_of_shape(const Mode& mode, Rating& rating) {
  if (mode.is_remote()) return;
  const double factor = mode.curvature_factor();
  if (mode.point.on_corner && !mode.parallel) {
    rating.warnings.emplace_back(
        "the design point is on a corner of the limit state, where FORM's Pf can be far off; check "
        "it with use = \"importance\"");
  } else if (mode.point.is_thin && mode.beta > 0) {
    rating.warnings.emplace_back(
        "the failure domain ends close behind the design point, so FORM's Pf is too high; check it "
        "with use = \"importance\"");
  } else if (!(factor > 1 / notable_curvature && factor < notable_curvature)) {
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
    options.push_back(
        Option::flag("pieces", "search each smooth piece of a formula with min, max, abs or if")
            .fallback("true"));
  }
  return options;
}

SearchSettings read_search(const Node& options, Stepping stepping) {
  SearchSettings settings{{stepping, options["tolerance"].number(),
                           static_cast<size_t>(options["max_iterations"].integer()),
                           options["difference_step"].number(), Trace(options.host())}};
  settings.descent.allow_for(resolution_of(options.host()));
  if (stepping == Stepping::quasi_newton) {
    settings.curvatures = true;
    settings.restarts = static_cast<size_t>(options["restarts"].integer());
    settings.pieces = options["pieces"].flag();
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
    settings.restarts =
        state.effort() < costly_effort ? std::min(settings.restarts, quick_restarts) : 0;
    settings.quick = true;
    settings.curvatures = false;
  }
  return settings;
}

Rating FirstOrder::rate(const LimitState& state, const RatingRequest& request) const {
  const Modes modes = find_modes(state, settings_for(state, request), request.start);
  Rating rating = modes.rating(modes.beta());
  if (!rating.converged) return rating;
  if (!modes.system) count_other_points(modes, !request.searching, rating);
  if (!request.searching) warn_of_shape(modes.found.front(), rating);
  return rating;
}

Rating FirstOrder::invert(const LimitState& state, double target_beta,
                          const RatingRequest& request) const {
  return find_performance(state, target_beta, settings_for(state, request), request.start);
}

}  // namespace prumo::reliability
