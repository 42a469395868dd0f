#include "special.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <map>
#include <prumo/normal.hpp>

namespace prumo::laws {
namespace {

namespace math = boost::math;
using namespace boost::math::policies;
using Quiet =
    policy<promote_double<false>, domain_error<ignore_error>, overflow_error<ignore_error>,
           evaluation_error<ignore_error>, rounding_error<ignore_error>>;

}  // namespace

double gamma_at(double shape, double u) {
  if (std::isnan(u)) return u;
  return u <= 0 ? math::gamma_p_inv(shape, normal_cdf(u), Quiet())
                : math::gamma_q_inv(shape, normal_cdf(-u), Quiet());
}

double beta_at(double a, double b, double u) {
  if (std::isnan(u)) return u;
  if (u > 0) return 1 - beta_at(b, a, -u);
  const double p = normal_cdf(u);
  // Far down, I_x(a, b) is x^a / (a B(a, b)) to rounding, and Boost's iteration may not end.
  const double first = std::pow(p * a * math::beta(a, b, Quiet()), 1 / a);
  if (first > 0 && first * (1 + b) < 1e-16) return first;
  return math::ibeta_inv(a, b, p, Quiet());
}

// degrees / (degrees + t^2) is a beta variable.
double student_at(double degrees, double u) {
  if (!(std::abs(u) > 0)) return u;
  const double tails = 2 * normal_cdf(-std::abs(u));
  const bool is_central = tails > 0.5 || degrees > u * u;
  const double share = is_central ? math::ibetac_inv(0.5, degrees / 2, tails, Quiet())
                                  : beta_at(degrees / 2, 0.5, normal_quantile(tails));
  const double ratio = is_central ? share / (1 - share) : (1 - share) / share;
  return std::copysign(std::sqrt(degrees * ratio), u);
}

double log_gamma(double x) { return math::lgamma(x, Quiet()); }
double digamma(double x) { return math::digamma(x, Quiet()); }
double trigamma(double x) { return math::trigamma(x, Quiet()); }

double chi_square_tail(double x, double degrees) {
  return math::gamma_q(degrees / 2, x / 2, Quiet());
}

double exponential_power(double cov, bool positive) {
  // At 50 the cov is 3e14, and towards -0.5 it grows without bound.
  constexpr double greatest = 50;
  constexpr double least = -0.5 + 1e-15;
  // Every design, and every sample of a random mean, asks again for the same few.
  constexpr size_t most_kept = 64;
  thread_local std::map<std::pair<double, bool>, double> known;
  if (const auto found = known.find({cov, positive}); found != known.end()) return found->second;
  if (known.size() == most_kept) known.clear();
  const auto excess = [&](double p) {
    return math::lgamma(1 + 2 * p, Quiet()) - 2 * math::lgamma(1 + p, Quiet()) -
           std::log1p(cov * cov);
  };
  std::uintmax_t most_steps = 200;
  const auto [low, high] =
      math::tools::toms748_solve(excess, positive ? 0 : least, positive ? greatest : 0,
                                 math::tools::eps_tolerance<double>(), most_steps, Quiet());
  return known[{cov, positive}] = (low + high) / 2;
}

}  // namespace prumo::laws
