#include "process.hpp"

#include <algorithm>
#include <prumo/error.hpp>
#include <prumo/internal/format.hpp>

#include "arma.hpp"

namespace prumo::laws {
namespace {

/// With fewer, in all or for each parameter, a fit says next to nothing.
constexpr size_t least_readings = 20;
constexpr size_t readings_per_parameter = 5;
/// In units of n (1 - largest root). Under 2 the history is no longer than its own memory, and
/// 14.1 is Dickey and Fuller's 5 % point, with a mean.
constexpr double least_memories = 2;
constexpr double dickey_fuller_point = 14.1;
/// A short history falls under that point with any root, so only a high one is worth a warning.
constexpr double suspect_root = 0.8;

void hand_over(const Arma& arma, const prumo_process_sink& sink) {
  const prumo_process raw{arma.ar.size(), arma.ma.size(),      arma.ar.data(),
                          arma.ma.data(), arma.innovation_std, arma.start_factor.data()};
  sink.process(sink.context, &raw);
}

prumo_status complete(const prumo_process* given, const prumo_process_sink* sink,
                      prumo_error* error) {
  return detail::guard(error, [&] {
    const Arma arma({given->ar, given->ar + given->ar_count},
                    {given->ma, given->ma + given->ma_count});
    if (!arma.is_stationary()) {
      throw InputError(
          "these coefficients are not stationary: the process would drift without bound; a single "
          "one must lie between -1 and 1");
    }
    hand_over(arma, *sink);
  });
}

ArmaFit checked_fit(const std::vector<double>& readings, size_t p, size_t q,
                    const prumo_process_sink& sink) {
  const size_t least = std::max(least_readings, readings_per_parameter * (p + q + 2));
  if (readings.size() < least) {
    throw InputError(fmt::format(
        "the history is too short: it has {} readings, and ARMA({}, {}) needs at least {}",
        readings.size(), p, q, least));
  }
  if (std::ranges::min(readings) == std::ranges::max(readings))
    throw InputError("the history is constant, so there is no process to fit; use a parameter");
  ArmaFit fit = fit_arma(readings, p, q, [&] { detail::proceed(sink.proceed(sink.context)); });
  const double memories = static_cast<double>(readings.size()) * (1 - fit.largest_root);
  if (!fit.arma.is_stationary() || memories < least_memories) {
    throw InputError(
        "the history is not stationary: it drifts, repeats itself exactly or has a trend; remove "
        "that part first");
  }
  if (memories < dickey_fuller_point && p > 0 && fit.largest_root > suspect_root) {
    fit.warnings.push_back(
        fmt::format("the history may not be stationary: a root of {:.3f} cannot be told from a "
                    "random walk with {} readings",
                    fit.largest_root, readings.size()));
  }
  return fit;
}

prumo_status fit_readings(const double* readings, size_t count, size_t p, size_t q,
                          const prumo_process_sink* sink, prumo_error* error) {
  return detail::guard(error, [&] {
    const ArmaFit fit = checked_fit({readings, readings + count}, p, q, *sink);
    hand_over(fit.arma, *sink);
    const prumo_figure figures[] = {{"mean", fit.mean},
                                    {"std", fit.std},
                                    {"innovation_variance", fit.innovation_variance},
                                    {"log_likelihood", fit.log_likelihood},
                                    {"aic", fit.aic},
                                    {"largest_root", fit.largest_root},
                                    {"residuals.lags", static_cast<double>(fit.lags)},
                                    {"residuals.ljung_box", fit.ljung_box},
                                    {"residuals.ljung_box_p", fit.ljung_box_p},
                                    {"residuals.skewness", fit.skewness},
                                    {"residuals.normality_p", fit.normality_p}};
    for (const prumo_figure& figure : figures)
      sink->figure(sink->context, figure.name, figure.value);
    for (const std::string& warning : fit.warnings) sink->warn(sink->context, warning.c_str());
  });
}

}  // namespace

const prumo_process_law gaussian_arma{sizeof(prumo_process_law), &complete, &fit_readings};

}  // namespace prumo::laws
