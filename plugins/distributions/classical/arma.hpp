#pragma once

#include <functional>
#include <string>
#include <vector>

namespace prumo::laws {

/// z_t = sum ar_i z_t-i + e_t + sum ma_j e_t-j, scaled so that z has variance 1.
struct Arma {
  Arma() = default;
  Arma(std::vector<double> autoregressive, std::vector<double> moving_average);
  bool is_stationary() const { return innovation_std > 0; }

  std::vector<double> ar;
  std::vector<double> ma;
  double innovation_std = 0;
  std::vector<double> start_factor;  ///< as prumo_process has it
};

/// Lags 0 to count - 1, for innovations of variance 1. Empty if the process is not stationary.
std::vector<double> autocovariances(const std::vector<double>& ar, const std::vector<double>& ma,
                                    size_t count);

struct ArmaFit {
  Arma arma;
  size_t count = 0;
  double mean = 0;
  double std = 0;
  double innovation_variance = 0;
  double log_likelihood = 0;
  double aic = 0;
  size_t lags = 0;  ///< of Ljung and Box's test on the residuals
  double ljung_box = 0;
  double ljung_box_p = 0;
  double skewness = 0;      ///< of the residuals
  double normality_p = 0;   ///< Jarque and Bera's
  double largest_root = 0;  ///< of the autoregression; 1 is a random walk
  std::vector<std::string> warnings;
};

/// Exact Gaussian maximum likelihood. The readings vary, and outnumber the coefficients.
ArmaFit fit_arma(const std::vector<double>& readings, size_t p, size_t q,
                 const std::function<void()>& check_stop);

}  // namespace prumo::laws
