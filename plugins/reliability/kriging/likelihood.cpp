#include "likelihood.hpp"

#include <nlopt.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <limits>
#include <memory>
#include <prumo/column.hpp>
#include <prumo/vector_math.hpp>

namespace prumo::kriging {
namespace {

using Matrix = Eigen::MatrixXd;
using Eigen::Index;

/// The least nugget leaves Cholesky's factor a few digits. The greatest is for a noisy solver.
constexpr double least_nugget = 1e-11;
constexpr double most_nugget = 1e-3;
constexpr double shortest_length = 0.05;
constexpr double longest_length = 300;
/// A log-normal prior keeps a few points from declaring g straight, or a variable idle. These are
/// the standard deviations of the logs: of the mean length, of each about it, and of the trend.
constexpr double spread_of_mean_length = 1.5;
constexpr double spread_of_lengths = 1;
constexpr double spread_of_trend = 4;
/// For each factor e in the nugget. Where the data cannot tell, g is taken to be free of noise.
constexpr double price_of_noise = 0.1;
/// Each round starts from the last one's kernel, so none needs to finish the search.
constexpr int most_trials = 25;
constexpr double unfit = 1e30;

/// A typical distance between points, which the prior expects of the lengths.
double usual_length(size_t dimension) { return 3 * std::sqrt(static_cast<double>(dimension)); }

Vector logs_of(const Kernel& kernel) {
  Vector logs = kernel.lengths;
  logs.insert(logs.end(), {kernel.trend * usual_radius * usual_radius, kernel.nugget});
  for (double& x : logs) x = std::log(x);
  return logs;
}

Kernel kernel_of(bool is_rough, size_t n, const double* logs) {
  Kernel kernel{is_rough, Vector(logs, logs + n), std::exp(logs[n]) / (usual_radius * usual_radius),
                std::exp(logs[n + 1])};
  for (double& length : kernel.lengths) length = std::exp(length);
  return kernel;
}

/// Adds its gradient, by the logs, unless that is null.
double prior_cost(const Kernel& kernel, double* gradient) {
  const Vector logs = logs_of(kernel);
  const size_t n = kernel.lengths.size();
  double mean = 0;
  for (size_t j = 0; j < n; ++j) mean += logs[j] / static_cast<double>(n);
  const double offset = (mean - std::log(usual_length(n))) / spread_of_mean_length;
  const double trend = logs[n] / spread_of_trend;
  double cost = (offset * offset + trend * trend) / 2 + price_of_noise * logs[n + 1];
  for (size_t j = 0; j < n; ++j) {
    const double own = (logs[j] - mean) / spread_of_lengths;
    cost += own * own / 2;
    if (gradient != nullptr)
      gradient[j] +=
          own / spread_of_lengths + offset / spread_of_mean_length / static_cast<double>(n);
  }
  if (gradient != nullptr) {
    gradient[n] += trend / spread_of_trend;
    gradient[n + 1] += price_of_noise;
  }
  return cost;
}

PRUMO_VECTORISED void matern(size_t count, double* squares, double* spare) {
  for (size_t i = 0; i < count; ++i) squares[i] = std::sqrt(5 * squares[i]);
  vector_exp(count, squares, spare, 0, -1);
  for (size_t i = 0; i < count; ++i)
    squares[i] = (1 + squares[i] * (1 + squares[i] * (1.0 / 3))) * spare[i];
}

/// The data under one kernel. Matrices hold only their upper triangle.
class Likelihood {
 public:
  Likelihood(const Kernel& kernel, const Points& points, const Vector& values)
      : kernel_(kernel),
        points_(points),
        scaled_(points),
        size_(static_cast<Index>(points.size())) {
    for (Vector& x : scaled_) {
      for (size_t j = 0; j < x.size(); ++j) x[j] /= kernel.lengths[j];
    }
    Matrix covariance = Matrix::Zero(size_, size_);
    Vector spare(points.size());
    for (size_t i = 0; i < points.size(); ++i) {
      double* column = covariance.col(static_cast<Index>(i)).data();
      squares_to(i, column);
      kernel.correlate(i + 1, column, spare.data());
      for (size_t k = 0; k <= i; ++k)
        column[k] += 1 + kernel.trend * reliability::dot(points[i], points[k]);
      column[i] += kernel.nugget;
    }
    cholesky_.compute(covariance.transpose());
    if (cholesky_.info() != Eigen::Success) return;
    const Eigen::Map<const Eigen::VectorXd> y(values.data(), size_);
    weights_ = cholesky_.solve(y);
    // Equal values leave no variance, and then only the distances can guide the next run.
    constexpr double least_variance = 1e-12;
    variance_ = std::max(y.dot(weights_) / static_cast<double>(size_), least_variance);
    cost_ = static_cast<double>(size_) / 2 * std::log(variance_) + prior_cost(kernel, nullptr);
    for (Index i = 0; i < size_; ++i) cost_ += std::log(cholesky_.matrixLLT()(i, i));
  }

  double cost() const { return cost_ < unfit ? cost_ : unfit; }

  /// By the logs: half the trace of (inverse - weights weights' / variance) times each derivative.
  void differentiate(double* gradient) const {
    const size_t n = kernel_.lengths.size();
    std::fill_n(gradient, n + 2, 0);
    if (cost() == unfit) return;
    prior_cost(kernel_, gradient);
    Matrix inverse = Matrix::Identity(size_, size_);
    cholesky_.solveInPlace(inverse);
    Vector squares(points_.size());
    for (size_t i = 0; i < points_.size(); ++i) {
      squares_to(i, squares.data());
      const double* column = inverse.col(static_cast<Index>(i)).data();
      const double own = weights_.data()[i] / variance_;
      for (size_t k = 0; k <= i; ++k) {
        const double share = (column[k] - own * weights_.data()[k]) * (k == i ? 0.5 : 1);
        const double r = std::sqrt(5 * squares[k]);
        const double slope =
            kernel_.is_rough ? 5.0 / 3 * (1 + r) * std::exp(-r) : std::exp(-squares[k] / 2);
        for (size_t j = 0; j < n; ++j) {
          const double gap = scaled_[i][j] - scaled_[k][j];
          gradient[j] += share * slope * gap * gap;
        }
        gradient[n] += share * kernel_.trend * reliability::dot(points_[i], points_[k]);
        if (k == i) gradient[n + 1] += share * kernel_.nugget;
      }
    }
  }

  Conditioned result() const {
    if (cost() == unfit) return {.cost = unfit};
    Conditioned made{{}, Vector(weights_.data(), weights_.data() + size_), variance_, cost_};
    for (Index i = 0; i < size_; ++i) {
      for (Index k = 0; k <= i; ++k) made.factor.push_back(cholesky_.matrixLLT()(i, k));
    }
    return made;
  }

 private:
  void squares_to(size_t i, double* squares) const {
    for (size_t k = 0; k <= i; ++k) {
      squares[k] = 0;
      for (size_t j = 0; j < scaled_[i].size(); ++j)
        squares[k] += (scaled_[i][j] - scaled_[k][j]) * (scaled_[i][j] - scaled_[k][j]);
    }
  }

  const Kernel& kernel_;
  const Points& points_;
  Points scaled_;
  Index size_;
  Eigen::LLT<Matrix> cholesky_;
  Eigen::VectorXd weights_;
  double variance_ = 0;
  double cost_ = unfit;
};

struct KernelSearch {
  double consider(const Kernel& kernel, double* gradient) {
    const Likelihood likelihood(kernel, points, values);
    if (gradient != nullptr) likelihood.differentiate(gradient);
    if (likelihood.cost() < least || best.lengths.empty()) {
      least = likelihood.cost();
      best = kernel;
    }
    return likelihood.cost();
  }

  const Points& points;
  const Vector& values;
  Kernel best{};
  double least = unfit;
};

}  // namespace

void Kernel::correlate(size_t count, double* squares, double* spare) const {
  is_rough ? matern(count, squares, spare) : vector_exp(count, squares, squares, 0, -0.5);
}

Conditioned condition(const Kernel& kernel, const Points& points, const Vector& values) {
  return Likelihood(kernel, points, values).result();
}

double fit_kernel(Kernel& kernel, const Points& points, const Vector& values) {
  const size_t n = points.front().size();
  KernelSearch search{points, values};
  if (!kernel.lengths.empty()) search.consider(kernel, nullptr);
  // Ripples and a smooth g with noise are separate optima, so every order of length gets a try.
  constexpr double first_nugget = 1e-9;
  for (const double share : {2.0, 0.7, 0.25, 0.1}) {
    search.consider({kernel.is_rough, Vector(n, share * usual_length(n)),
                     1 / (usual_radius * usual_radius), first_nugget},
                    nullptr);
  }

  Vector lower(n, std::log(shortest_length));
  Vector upper(n, std::log(longest_length));
  lower.insert(lower.end(), {-3 * spread_of_trend, std::log(least_nugget)});
  upper.insert(upper.end(), {2 * spread_of_trend, std::log(most_nugget)});
  Vector logs = logs_of(search.best);
  for (size_t j = 0; j < logs.size(); ++j) logs[j] = std::clamp(logs[j], lower[j], upper[j]);
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimizer(
      nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(n + 2)), &nlopt_destroy);
  nlopt_set_lower_bounds(optimizer.get(), lower.data());
  nlopt_set_upper_bounds(optimizer.get(), upper.data());
  // For each point, so that the first step is of about the right size.
  const auto cost = [](unsigned size, const double* x, double* gradient, void* data) {
    auto& self = *static_cast<KernelSearch*>(data);
    const auto count = static_cast<double>(self.points.size());
    const double value = self.consider(kernel_of(self.best.is_rough, size - 2, x), gradient);
    for (unsigned j = 0; j < size && gradient != nullptr; ++j) gradient[j] *= 4 / count;
    return 4 * std::min(value, self.least + count) / count;
  };
  nlopt_set_min_objective(optimizer.get(), cost, &search);
  constexpr double small_gain = 0.02;
  nlopt_set_ftol_abs(optimizer.get(), 4 * small_gain / static_cast<double>(points.size()));
  nlopt_set_maxeval(optimizer.get(), most_trials);
  double unused = 0;
  nlopt_optimize(optimizer.get(), logs.data(), &unused);
  kernel = search.best;
  return search.least;
}

}  // namespace prumo::kriging
