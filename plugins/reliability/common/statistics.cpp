#include "statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <prumo/column.hpp>
#include <prumo/normal.hpp>

namespace prumo::reliability {
namespace {

constexpr double z95 = 1.959963984540054;

/// The two-sided 95 % point of Student's t, by Fisher's expansion (Abramowitz and Stegun 26.7.5).
double student95(double freedom) {
  if (freedom < 2) return 12.706;
  const double zz = z95 * z95;
  const double g1 = (zz + 1) / 4;
  const double g2 = ((5 * zz + 16) * zz + 3) / 96;
  const double g3 = (((3 * zz + 19) * zz + 17) * zz - 15) / 384;
  const double g4 = ((((79 * zz + 776) * zz + 1482) * zz - 1920) * zz - 945) / 92160;
  return z95 * (1 + (g1 + (g2 + (g3 + g4 / freedom) / freedom) / freedom) / freedom);
}

PRUMO_VECTORISED void count_failures(size_t size, const double* g, uint64_t& failed,
                                     uint64_t& invalid) {
  uint64_t safe = 0;
  uint64_t numbers = 0;
  for (size_t i = 0; i < size; ++i) {
    safe += g[i] > 0 ? 1 : 0;
    numbers += std::isnan(g[i]) ? 0 : 1;
  }
  failed += size - safe;
  invalid += size - numbers;
}

}  // namespace

double quick_quantile(double p) {
  namespace policies = boost::math::policies;
  using InDoubles = policies::policy<policies::promote_double<false>,
                                     policies::overflow_error<policies::ignore_error>>;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * p, InDoubles());
}

void Mean::add(double estimate) { add({1, estimate, estimate * estimate, estimate}); }

void Mean::add(const Mean& other) {
  count += other.count;
  sum += other.sum;
  squares += other.squares;
  largest = std::max(largest, other.largest);
}

double Mean::cov() const {
  if (count < 2 || !(sum > 0)) return not_a_number;
  return std::sqrt(std::max(0.0, count * (squares / sum) / sum - 1) / (count - 1));
}

void Tally::count(size_t size, const double* g) {
  samples += size;
  count_failures(size, g, failures, invalid);
}

void Tally::add(const Tally& other) {
  samples += other.samples;
  failures += other.failures;
  invalid += other.invalid;
}

double Tally::cov() const {
  if (failures == 0 || failures == samples) return not_a_number;
  return std::sqrt(1 / static_cast<double>(failures) - 1 / static_cast<double>(samples));
}

Rating rate_tally(const Tally& tally) {
  const auto n = static_cast<double>(tally.samples);
  const double unseen = -std::expm1(std::log(0.05) / n);
  Rating rating{.converged = true, .evaluations = tally.samples, .invalid = tally.invalid};
  if (tally.failures == 0) {
    rating.pf_lower = 0;
    rating.pf_upper = unseen;
    rating.warnings.push_back(
        fmt::format("none of {} samples failed: Pf < {:.3e} at 95 % confidence, so beta > {:.3f}",
                    tally.samples, unseen, -normal_quantile(unseen)));
    return rating;
  }
  rating.pf = tally.pf();
  if (tally.failures == tally.samples) {
    rating.pf_lower = 1 - unseen;
    rating.pf_upper = 1;
    rating.warnings.push_back(fmt::format("all {} samples failed: beta < {:.3f} at 95 % confidence",
                                          tally.samples, normal_quantile(unseen)));
    return rating;
  }
  rating.beta = -normal_quantile(rating.pf);
  rating.cov = tally.cov();
  const double pull = z95 * z95 / n;
  const double half_width = std::sqrt(pull * (rating.pf * (1 - rating.pf) + pull / 4));
  rating.pf_lower = (rating.pf + pull / 2 - half_width) / (1 + pull);
  rating.pf_upper = (rating.pf + pull / 2 + half_width) / (1 + pull);
  return rating;
}

Rating rate_estimate(double pf, double cov, double estimates) {
  Rating rating{.converged = true, .pf = std::min(pf, 1.0), .cov = cov};
  if (pf >= 1) return rating;
  rating.beta = -normal_quantile(pf);
  const double factor = std::exp(student95(estimates - 1) * cov / (1 - pf));
  rating.pf_lower = pf / (pf + (1 - pf) * factor);
  rating.pf_upper = pf / (pf + (1 - pf) / factor);
  return rating;
}

void add_invalid_share(Rating& rating) {
  if (rating.invalid == 0) return;
  rating.figures.push_back({"pf_invalid", static_cast<double>(rating.invalid) /
                                              static_cast<double>(rating.evaluations)});
}

void warn_of_sampling_faults(Rating& rating, double target_cov) {
  if (rating.invalid > 0) {
    const double share =
        static_cast<double>(rating.invalid) / static_cast<double>(rating.evaluations);
    rating.warnings.push_back(
        fmt::format("{} of {} samples ({:.4g} %) cannot be evaluated; they count as failures",
                    rating.invalid, rating.evaluations, 100 * share));
    for (const prumo_figure& figure : rating.figures) {
      if (std::string_view(figure.name) == "pf_invalid")
        rating.warnings.back() += fmt::format(". If they are safe, Pf is {:.2e}",
                                              std::max(rating.pf - figure.value, 0.0));
    }
  }
  if (rating.converged && rating.cov > std::max(0.1, target_cov)) {
    rating.warnings.push_back(
        fmt::format("Pf is rough, with a standard error of {:.0f} %; raise samples to narrow it",
                    100 * rating.cov));
  }
}

}  // namespace prumo::reliability
