#include "host/core/stats/special.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <prumo/normal.hpp>

namespace prumo::host {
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

double chi_square_tail(double x, double degrees) {
  return math::gamma_q(degrees / 2, x / 2, Quiet());
}

double fisher_tail(double f, double numerator_degrees, double denominator_degrees) {
  if (!(f >= 0)) return std::nan("");
  return math::ibeta(denominator_degrees / 2, numerator_degrees / 2,
                     denominator_degrees / (denominator_degrees + numerator_degrees * f), Quiet());
}

}  // namespace prumo::host
