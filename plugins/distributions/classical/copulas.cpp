// Each solves dC(U, V) / dU = W for V, where U, W and V are Phi of the given score, the independent
// one and the result. They work in logarithms or by symmetry, so that both tails keep their digits.
#include "copulas.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <prumo/normal.hpp>

#include "shape.hpp"

namespace prumo::laws {
namespace {

/// Kendall's tau is 0.96 or more here, and the variables are as good as one.
constexpr double greatest_theta = 100;
/// Scores are kept to this, where a tail's probability still has digits.
constexpr double farthest_score = 36;

double minus_log(double u) { return minus_log_cdf(std::min(u, farthest_score)); }

/// The score of V = exp(-y).
double score_of_minus_log(double y) {
  const double z =
      y > std::numbers::ln2 ? normal_quantile(std::exp(-y)) : -normal_quantile(-std::expm1(-y));
  return std::clamp(z, -farthest_score, farthest_score);
}

/// ln(exp(x) - 1)
double log_expm1(double x) { return x + std::log(-std::expm1(-x)); }

double normal_score(double rho, double given, double u) {
  return rho * given + std::sqrt(1 - rho * rho) * u;
}

// V^-theta = 1 + U^-theta (W^(-theta / (1 + theta)) - 1)
double clayton_score(double theta, double given, double u) {
  if (theta == 0) return u;
  const double x = theta * minus_log(given) + log_expm1(theta / (1 + theta) * minus_log(u));
  return score_of_minus_log((std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)))) / theta);
}

// With s = -ln U, y = -ln V and exp(theta r) = 1 + (y / s)^theta, the equation is
// s (exp(r) - 1) + (theta - 1) r = -ln W. It is convex, so Newton's method falls to the root.
double gumbel_score(double theta, double given, double u) {
  constexpr int most_steps = 50;
  constexpr double settled_step = 1e-9;  // relative; the error after it is its square
  const double s = minus_log(given);
  const double t = minus_log(u);
  double r = std::min(std::log1p(t / s), t / (s + theta - 1));
  for (int i = 0; i < most_steps; ++i) {
    const double rise = s * std::expm1(r);
    const double step = (rise + (theta - 1) * r - t) / (rise + s + theta - 1);
    r -= step;
    if (!(step > settled_step * r)) break;
  }
  return score_of_minus_log(std::exp(std::log(s) + log_expm1(theta * r) / theta));
}

// exp(-theta V) = (W exp(-theta) + (1 - W) exp(-theta U)) / (W + (1 - W) exp(-theta U))
double frank_score(double theta, double given, double u) {
  if (theta == 0) return u;
  if (theta < 0) return frank_score(-theta, -given, u);
  const auto lower_tail = [theta](double z, double w) {
    const double share = normal_cdf(w);
    const double rest = normal_cdf(-w) * std::exp(-theta * normal_cdf(z));
    const double drop = share * std::expm1(-theta) / (share + rest);
    return -(drop > -0.5 ? std::log1p(drop)
                         : std::log((share * std::exp(-theta) + rest) / (share + rest))) /
           theta;
  };
  const double v = lower_tail(given, u);
  const double z = v < 0.5 ? normal_quantile(v) : -normal_quantile(lower_tail(-given, -u));
  return std::clamp(z, -farthest_score, farthest_score);
}

template <double (*score)(double, double, double)>
void each_score(double parameter, size_t count, const double* given, const double* u, double* z) {
  for (size_t i = 0; i < count; ++i) z[i] = score(parameter, given[i], u[i]);
}

constexpr prumo_copula copula_families[] = {
    {"normal", -1, 1, &each_score<normal_score>},
    {"gumbel", 1, greatest_theta, &each_score<gumbel_score>},
    {"clayton", 0, greatest_theta, &each_score<clayton_score>},
    {"frank", -greatest_theta, greatest_theta, &each_score<frank_score>}};

}  // namespace

const prumo_copulas classical_copulas{sizeof(prumo_copulas), std::size(copula_families),
                                      copula_families};

}  // namespace prumo::laws
