// Maximum likelihood, with standard errors from the observed information, and the predictive laws
// behind EN 1990, Annex D. Most families are the normal or Gumbel's law of x, -x, ln x or -ln x.
#include "fit.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <prumo/internal/cholesky.hpp>
#include <prumo/internal/format.hpp>
#include <prumo/plugin.hpp>

#include "special.hpp"

namespace prumo::laws {
namespace {

using Values = std::vector<double>;
using LogLikelihood = std::function<double(const Values&)>;

/// Under this many values, where Annex D's tables end, the parameters' own error matters.
constexpr size_t least_large_sample = 30;
/// Under the first a GEV's likelihood has no maximum, and over its opposite the law has no mean.
/// Under the second the standard errors do not hold (Smith, 1985).
constexpr double least_gev_fit_shape = -1;
constexpr double least_regular_shape = -0.5;
/// A smaller coefficient of variation leaves the gamma law's shape to rounding.
constexpr double least_gamma_cov = 1e-4;
/// Its square, and sums of those, stay finite.
constexpr double greatest_value = 1e100;
constexpr const char* with_unit = PRUMO_UNIT_OF_VARIABLE;

struct Fitted {
  std::vector<prumo_fitted_parameter> parameters;
  double log_likelihood = not_a_number;
  const char* law = nullptr;
  std::vector<std::string> warnings{};
};

template <class Term>
double sum_over(const Values& x, Term term) {
  return std::accumulate(x.begin(), x.end(), 0.0,
                         [&](double sum, double v) { return sum + term(v); });
}

/// A sample less its mean, over its deviation on n.
struct Standardised {
  explicit Standardised(Values x) : n(static_cast<double>(x.size())), y(std::move(x)) {
    mean = sum_over(y, [](double v) { return v; }) / n;
    std = std::sqrt(sum_over(y, [&](double v) { return (v - mean) * (v - mean); }) / n);
    for (double& v : y) v = (v - mean) / std;
  }
  double n;
  Values y;
  double mean;
  double std;
};

Values logarithms(Values x) {
  for (double& v : x) v = std::log(v);
  return x;
}

/// Where a rising function of a positive number is 0, by halving its logarithm's range.
double positive_root(const std::function<double(double)>& rising) {
  double low = -30;
  double high = 30;
  for (int i = 0; i < 56; ++i)
    (rising(std::exp((low + high) / 2)) > 0 ? high : low) = (low + high) / 2;
  return std::exp(high);
}

/// For parameters of about 1. NaN unless the point is a maximum.
Values standard_errors(const LogLikelihood& likelihood, const Values& at) {
  constexpr double step = 1e-4;
  const size_t order = at.size();
  const auto moved = [&](size_t i, double by_i, size_t j, double by_j) {
    Values p = at;
    p[i] += by_i * step;
    p[j] += by_j * step;
    return likelihood(p);
  };
  Values factor(order * order);
  for (size_t i = 0; i < order; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      factor[i * order + j] =
          (moved(i, 1, j, -1) + moved(i, -1, j, 1) - moved(i, 1, j, 1) - moved(i, -1, j, -1)) /
          (4 * step * step);
    }
  }
  if (!internal::cholesky(factor, order)) return Values(order, not_a_number);
  // A variance is the square of a column of the factor's inverse.
  Values errors;
  for (size_t k = 0; k < order; ++k) {
    Values column(order);
    for (size_t i = k; i < order; ++i) {
      const double known = std::inner_product(&column[0], &column[i], &factor[i * order], 0.0);
      column[i] = ((i == k ? 1 : 0) - known) / factor[i * order + i];
    }
    errors.push_back(std::sqrt(sum_over(column, [](double v) { return v * v; })));
  }
  return errors;
}

/// Of the location, the logarithm of the scale and, if there is one, the shape.
double gev_likelihood(const Values& y, const Values& p) {
  const double shape = p.size() > 2 ? p[2] : 0;
  const double scale = std::exp(p[1]);
  const double sum = sum_over(y, [&](double v) {
    const double z = (v - p[0]) / scale;
    const double reduced = shape == 0 ? z : std::log1p(shape * z) / shape;
    return -p[1] - (1 + shape) * reduced - std::exp(-reduced);
  });
  return std::isnan(sum) ? -infinity : sum;
}

Values gumbel_maximum(const Standardised& sample) {
  const double least = std::ranges::min(sample.y);
  const auto weights = [&](double scale) {
    return sum_over(sample.y, [&](double v) { return std::exp((least - v) / scale); });
  };
  const double scale = positive_root([&](double s) {
    return s +
           sum_over(sample.y, [&](double v) { return v * std::exp((least - v) / s); }) / weights(s);
  });
  return {least - scale * std::log(weights(scale) / sample.n), std::log(scale)};
}

/// The local maximum that is reached from Gumbel's.
Values gev_maximum(LogLikelihood likelihood, Values p) {
  constexpr double first_simplex = 0.1;
  constexpr double last_simplex = 1e-9;
  constexpr int simplex_budget = 5000;
  p.push_back(0);
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> search(
      nlopt_create(NLOPT_LN_NELDERMEAD, 3), &nlopt_destroy);
  nlopt_set_min_objective(
      search.get(),
      [](unsigned count, const double* x, double* /*gradient*/, void* data) {
        if (std::abs(x[2]) > -least_gev_fit_shape) return infinity;
        return -(*static_cast<LogLikelihood*>(data))({x, x + count});
      },
      &likelihood);
  nlopt_set_initial_step1(search.get(), first_simplex);
  nlopt_set_xtol_abs1(search.get(), last_simplex);
  nlopt_set_maxeval(search.get(), simplex_budget);
  // A simplex can collapse early, so it starts again where it ended.
  double found = 0;
  for (int pass = 0; pass < 2; ++pass) nlopt_optimize(search.get(), p.data(), &found);
  return p;
}

/// Gumbel's law or the GEV, of x times `side`. The location is that of x.
Fitted fit_extremes(Values x, double side, bool has_shape) {
  for (double& v : x) v *= side;
  const Standardised sample(std::move(x));
  const LogLikelihood likelihood = [&](const Values& p) { return gev_likelihood(sample.y, p); };
  Values p = gumbel_maximum(sample);
  if (has_shape) p = gev_maximum(likelihood, p);
  const Values errors = standard_errors(likelihood, p);
  const double scale = sample.std * std::exp(p[1]);
  Fitted fit{
      {{"location", with_unit, side * (sample.mean + sample.std * p[0]), sample.std * errors[0]},
       {"scale", with_unit, scale, scale * errors[1]}},
      likelihood(p) - sample.n * std::log(sample.std)};
  if (!has_shape) return fit;
  constexpr double at_the_edge = 0.99;
  if (std::abs(p[2] / least_gev_fit_shape) > at_the_edge || !std::isfinite(errors[2]))
    throw InputError(
        "its likelihood has no maximum for these values; take a law of two parameters");
  fit.parameters.push_back({"shape", "", p[2], errors[2]});
  if (p[2] < least_regular_shape)
    fit.warnings.emplace_back("with a shape under -0.5 the standard errors do not hold");
  if (p[2] < 0 && p[2] + 2 * errors[2] > 0) {
    fit.warnings.push_back(
        fmt::format("the fitted law ends at {:.5g}, but the values do not show that there is an "
                    "end; gumbel has "
                    "none",
                    fit.parameters[0].value - scale / p[2]));
  }
  return fit;
}

Fitted fit_normal(Values x) {
  const Standardised s(std::move(x));
  return {{{"mean", with_unit, s.mean, s.std / std::sqrt(s.n)},
           {"std", with_unit, s.std, s.std / std::sqrt(2 * s.n)}},
          -s.n * (std::log(s.std) + std::log(2 * std::numbers::pi) / 2 + 0.5)};
}

/// The lognormal, Weibull's and Frechet's laws.
Fitted fit_logarithms(Family family, const Values& x) {
  const Values logs = logarithms(x);
  Fitted fit = family == Family::lognormal
                   ? fit_normal(logs)
                   : fit_extremes(logs, family == Family::weibull ? -1 : 1, false);
  fit.log_likelihood -= sum_over(logs, [](double v) { return v; });
  const prumo_fitted_parameter centre = fit.parameters[0];
  const prumo_fitted_parameter spread = fit.parameters[1];
  const double size = std::exp(centre.value);
  fit.parameters = {{"median", with_unit, size, size * centre.error},
                    {"log_std", "", spread.value, spread.error}};
  if (family == Family::lognormal) return fit;
  fit.parameters[0].name = "scale";
  fit.parameters[1] = {"shape", "", 1 / spread.value, spread.error / spread.value / spread.value};
  return fit;
}

Fitted fit_gamma(const Values& x) {
  const Standardised s(x);
  if (s.std < least_gamma_cov * s.mean)
    throw InputError("the values scatter too little to fit its shape; take a normal law");
  const double gap = -sum_over(x, [&](double v) { return std::log(v / s.mean); }) / s.n;
  const double shape = positive_root([&](double k) { return gap - std::log(k) + digamma(k); });
  const double scale = s.mean / shape;
  // The determinant of one value's information, times the scale squared.
  const double determinant = shape * trigamma(shape) - 1;
  return {{{"scale", with_unit, scale, scale * std::sqrt(trigamma(shape) / determinant / s.n)},
           {"shape", "", shape, std::sqrt(shape / determinant / s.n)}},
          s.n * (shape * std::log(shape) - shape - log_gamma(shape) - (shape - 1) * gap -
                 std::log(s.mean))};
}

Fitted fit_exponential(const Values& x) {
  const Standardised s(x);
  return {{{"mean", with_unit, s.mean, s.mean / std::sqrt(s.n)}}, -s.n * (std::log(s.mean) + 1)};
}

/// With no prior knowledge, one more value is the mean plus s sqrt(1 + 1 / n) times Student's t of
/// n - 1 degrees. Where the scatter is known, a normal variable stands for t.
Fitted predict(Family family, const Values& x, double cov) {
  if (family != Family::normal && family != Family::lognormal)
    throw InputError("only the normal and lognormal laws have a predictive law");
  const bool in_logs = family == Family::lognormal;
  const Standardised s(in_logs ? logarithms(x) : x);
  const double widening = std::sqrt(1 + 1 / s.n);
  const double centre = in_logs ? std::exp(s.mean) : s.mean;
  if (!std::isnan(cov)) {
    const double known = in_logs ? std::sqrt(std::log1p(cov * cov)) : cov * std::abs(s.mean);
    return {
        {{in_logs ? "median" : "mean", with_unit, centre, not_a_number},
         {in_logs ? "log_std" : "std", in_logs ? "" : with_unit, known * widening, not_a_number}}};
  }
  const double scale = s.std * std::sqrt(s.n / (s.n - 1)) * widening;
  return {{{in_logs ? "median" : "location", with_unit, centre, not_a_number},
           {in_logs ? "log_scale" : "scale", in_logs ? "" : with_unit, scale, not_a_number},
           {"degrees", "", s.n - 1, not_a_number}},
          not_a_number,
          in_logs ? "log-student" : "student"};
}

void check_sample(Family family, const Values& x, bool knows_scatter) {
  const size_t least = knows_scatter ? 1 : family == Family::gev ? 5 : 3;
  if (x.size() < least)
    throw InputError(fmt::format("a fit takes at least {} values, not {}", least, x.size()));
  const auto [low, high] = std::ranges::minmax(x);
  if (std::max(-low, high) > greatest_value)
    throw InputError("a value is too large to be a reading; remove it, or check the units");
  if (low == high && !knows_scatter)
    throw InputError("the values are all the same, so there is no law to fit; use a parameter");
  const bool is_positive = family == Family::lognormal || family == Family::weibull ||
                           family == Family::frechet || family == Family::gamma;
  if ((is_positive && low <= 0) || (family == Family::exponential && low < 0))
    throw InputError(fmt::format("this law has only positive values, but one is {:.5g}", low));
}

Fitted fit_sample(Family family, const prumo_sample& sample) {
  const Values x(sample.values, sample.values + sample.count);
  check_sample(family, x, sample.predictive != 0 && !std::isnan(sample.cov));
  if (sample.predictive != 0) return predict(family, x, sample.cov);
  Fitted fit = family == Family::normal        ? fit_normal(x)
               : family == Family::gumbel      ? fit_extremes(x, 1, false)
               : family == Family::gumbel_min  ? fit_extremes(x, -1, false)
               : family == Family::gev         ? fit_extremes(x, 1, true)
               : family == Family::gamma       ? fit_gamma(x)
               : family == Family::exponential ? fit_exponential(x)
                                               : fit_logarithms(family, x);
  if (x.size() < least_large_sample) {
    fit.warnings.push_back(fmt::format(
        "a small sample of {} values leaves the parameters unsure, so the fitted tails are too "
        "thin; a normal or lognormal law with predictive = true allows for that",
        x.size()));
  }
  return fit;
}

template <Family family>
constexpr prumo_fitter fitter{
    sizeof(prumo_fitter), [](const prumo_sample* sample, void (*take)(void*, const prumo_fit*),
                             void* data, prumo_error* error) {
      return detail::guard(error, [&] {
        const Fitted fit = fit_sample(family, *sample);
        std::vector<const char*> warnings;
        for (const std::string& warning : fit.warnings) warnings.push_back(warning.c_str());
        const prumo_fit raw{
            sizeof raw,         fit.law,         fit.parameters.size(), fit.parameters.data(),
            fit.log_likelihood, warnings.size(), warnings.data()};
        take(data, &raw);
      });
    }};

template <Family... families>
const prumo_fitter* fitter_among(Family wanted) {
  const prumo_fitter* found = nullptr;
  ((found = families == wanted ? &fitter<families> : found), ...);
  return found;
}

}  // namespace

// A bounded law is left out: its likeliest bounds are the sample's, which rules out any tail.
const prumo_fitter* fitter_of(Family family) {
  using enum Family;
  return fitter_among<normal, lognormal, gumbel, gumbel_min, exponential, weibull, frechet, gamma,
                      gev>(family);
}

}  // namespace prumo::laws
