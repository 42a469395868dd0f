#pragma once

/// Special functions, in the one source file that includes Boost.Math.
namespace prumo::laws {

/// The quantile of a gamma variable of scale 1 at the probability Phi(u), exact in both tails.
double gamma_at(double shape, double u);
double beta_at(double a, double b, double u);
double student_at(double degrees, double u);
double log_gamma(double x);
double digamma(double x);
double trigamma(double x);
/// The probability that chi-square exceeds x.
double chi_square_tail(double x, double degrees);
/// The p of this sign for which E^p, with E exponential, has this coefficient of variation.
double exponential_power(double cov, bool positive);

}  // namespace prumo::laws
