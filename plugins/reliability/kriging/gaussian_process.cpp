#include "gaussian_process.hpp"

#include <algorithm>
#include <prumo/column.hpp>
#include <stdexcept>

namespace prumo::kriging {
namespace {

/// Points are predicted in blocks of this many, which fit the processor's registers.
constexpr size_t width = 32;
/// The kernel is fitted in every round up to this many points, and then as they grow by this much.
constexpr size_t few_points = 60;
constexpr double growth_between_fits = 1.12;
/// Past few_points, a candidate that is less likely by this log has lost for good.
constexpr double hopeless_lag = 20;
/// The deviations are widened to match the errors of at least this many of the latest values,
/// each of which counts for at most this many deviations.
constexpr size_t recent_values = 6;
constexpr double greatest_surprise = 5;
/// A g this many times its usual size says nothing more by being larger.
constexpr double largest_ratio = 1e6;

PRUMO_VECTORISED void distances(size_t dimension, const double* block, const double* point,
                                const double* lengths, double* __restrict squares) {
  std::fill_n(squares, width, 0);
  for (size_t j = 0; j < dimension; ++j) {
    const double inverse = 1 / lengths[j];
    for (size_t b = 0; b < width; ++b) {
      const double gap = (block[j * width + b] - point[j]) * inverse;
      squares[b] += gap * gap;
    }
  }
}

/// sum += factors[i] * row i, for `count` rows.
PRUMO_VECTORISED void add_rows(size_t count, const double* factors, double scale,
                               const double* rows, double* sum) {
  double total[width] = {};
  for (size_t i = 0; i < count; ++i) {
#pragma GCC unroll 32
    for (size_t b = 0; b < width; ++b) total[b] += factors[i] * rows[i * width + b];
  }
  for (size_t b = 0; b < width; ++b) sum[b] += scale * total[b];
}

/// Forward substitution, for all points of a block at once.
void solve_lower(size_t size, const double* factor, double* rows) {
  for (size_t i = 0; i < size; factor += ++i) {
    double* row = rows + i * width;
    add_rows(i, factor, -1, rows, row);
    const double inverse = 1 / factor[i];
    for (size_t b = 0; b < width; ++b) row[b] *= inverse;
  }
}

/// The last point fills the rest of the block.
void take_block(size_t count, const double* x, size_t first, Vector& block) {
  for (size_t j = 0; j < block.size() / width; ++j) {
    for (size_t b = 0; b < width; ++b)
      block[j * width + b] = x[j * count + std::min(first + b, count - 1)];
  }
}

}  // namespace

void GaussianProcess::add(const Vector& point, double value) {
  if (is_fitted()) note_surprise(point, value);
  points_.push_back(point);
  values_.push_back(value);
}

double GaussianProcess::shaped(double value, bool compresses) const {
  const double ratio = std::clamp(value / scale_, -largest_ratio, largest_ratio);
  const double bounded = std::isinf(value) ? std::copysign(largest_, value) : ratio;
  return compresses ? std::asinh(bounded) : bounded;
}

Vector GaussianProcess::shaped_values(bool compresses, double& centre) const {
  Vector shapes;
  centre = 0;
  for (const double value : values_) centre += shapes.emplace_back(shaped(value, compresses));
  centre /= static_cast<double>(size());
  for (double& shape : shapes) shape -= centre;
  return shapes;
}

void GaussianProcess::note_surprise(const Vector& point, double value) {
  const auto [mean, deviation] = predict(point);
  const double error = std::abs(shaped(value, candidates_.front().compresses) - mean);
  surprises_.push_back(std::fmin(error * inflation_ / deviation, greatest_surprise));
  if (surprises_.back() == greatest_surprise && size() < 2 * few_points) size_at_choice_ = 0;
}

void GaussianProcess::choose_kernel() {
  for (Candidate& candidate : candidates_) {
    double centre = 0;
    candidate.cost =
        fit_kernel(candidate.kernel, points_, shaped_values(candidate.compresses, centre));
    // The Jacobian makes the likelihoods of the two shapes comparable.
    for (const double value : values_)
      candidate.cost += candidate.compresses ? std::log(std::hypot(1, shaped(value, false))) : 0;
  }
  std::ranges::stable_sort(candidates_, {}, &Candidate::cost);
  size_at_choice_ = size();
  if (size() <= few_points) return;
  // The smooth kernel may yet win, once the points are close enough to show the ripples.
  const double cutoff = candidates_.front().cost + hopeless_lag;
  std::erase_if(candidates_, [&](const Candidate& candidate) {
    return candidate.cost > cutoff && (candidate.compresses || candidate.kernel.is_rough);
  });
}

void GaussianProcess::fit() {
  if (candidates_.empty()) {
    Vector sizes;
    for (const double value : values_) {
      if (value != 0 && std::isfinite(value)) sizes.push_back(std::abs(value));
    }
    std::ranges::sort(sizes);
    scale_ = sizes.empty() ? 1 : sizes[sizes.size() / 2] / 2;
    largest_ = sizes.empty() ? 1 : std::min(2 * sizes.back() / scale_, largest_ratio);
    for (const bool is_rough : {false, true}) {
      for (const bool compresses : {false, true}) candidates_.push_back({{is_rough}, compresses});
    }
  }
  const auto count = static_cast<double>(size());
  if (size() <= few_points || count >= growth_between_fits * static_cast<double>(size_at_choice_))
    choose_kernel();
  Kernel& kernel = candidates_.front().kernel;
  const Vector shapes = shaped_values(candidates_.front().compresses, centre_);
  for (conditioned_ = condition(kernel, points_, shapes); conditioned_.weights.empty();
       conditioned_ = condition(kernel, points_, shapes)) {
    kernel.nugget *= 10;
    if (kernel.nugget > 1) throw std::runtime_error("the surrogate's covariance has no factor");
  }

  const size_t recent = std::min(surprises_.size(), std::max(recent_values, size() / 5));
  double squares = 0;
  for (size_t i = surprises_.size() - recent; i < surprises_.size(); ++i)
    squares += surprises_[i] * surprises_[i] / static_cast<double>(recent);
  // As in Student's law: the fit has used up a value for each length, the level and the variance.
  const double freedom = std::max(count - static_cast<double>(kernel.lengths.size() + 2), 2.0);
  inflation_ = std::sqrt(std::max({squares, count / freedom, 1.0}));
}

void GaussianProcess::cross(const double* block, double* rows) const {
  const Kernel& kernel = candidates_.front().kernel;
  const size_t known = conditioned_.weights.size();
  const size_t n = kernel.lengths.size();
  for (size_t i = 0; i < known; ++i)
    distances(n, block, points_[i].data(), kernel.lengths.data(), rows + i * width);
  kernel.correlate(known * width, rows, rows + known * width);
  for (size_t i = 0; i < known; ++i) {
    for (size_t b = 0; b < width; ++b) rows[i * width + b] += 1;
    add_rows(n, points_[i].data(), kernel.trend, block, rows + i * width);
  }
}

void GaussianProcess::predict(size_t count, const double* x, double* mean,
                              double* deviation) const {
  const Kernel& kernel = candidates_.front().kernel;
  const size_t known = conditioned_.weights.size();
  const size_t n = kernel.lengths.size();
  Vector block(n * width);
  Vector rows(2 * known * width);
  for (size_t first = 0; first < count; first += width) {
    const size_t taken = std::min(width, count - first);
    take_block(count, x, first, block);
    cross(block.data(), rows.data());
    double sums[width];
    std::fill_n(sums, width, centre_);
    add_rows(known, conditioned_.weights.data(), 1, rows.data(), sums);
    std::copy_n(sums, taken, mean + first);
    if (deviation == nullptr) continue;
    solve_lower(known, conditioned_.factor.data(), rows.data());
    std::fill_n(sums, width, 2);
    for (size_t j = 0; j < n; ++j) {
      for (size_t b = 0; b < width; ++b)
        sums[b] += kernel.trend * block[j * width + b] * block[j * width + b];
    }
    for (size_t i = 0; i < known; ++i) {
      for (size_t b = 0; b < width; ++b) sums[b] -= rows[i * width + b] * rows[i * width + b];
    }
    // What the fit takes for noise is part of g, so it is part of the error too.
    for (size_t b = 0; b < taken; ++b)
      deviation[first + b] =
          inflation_ * std::sqrt(conditioned_.variance * (std::max(sums[b], 0.0) + kernel.nugget));
  }
}

std::pair<double, double> GaussianProcess::predict(const Vector& point) const {
  std::pair<double, double> found;
  predict(1, point.data(), &found.first, &found.second);
  return found;
}

double GaussianProcess::value_of(double predicted) const {
  const double bound = std::asinh(largest_ratio);
  return scale_ * (candidates_.front().compresses ? std::sinh(std::clamp(predicted, -bound, bound))
                                                  : predicted);
}

Vector GaussianProcess::covariance(const Points& points) const {
  const Kernel& kernel = candidates_.front().kernel;
  const size_t known = conditioned_.weights.size();
  const size_t count = points.size();
  const size_t n = kernel.lengths.size();
  const Vector x = reliability::by_columns(points);
  Points explained(count, Vector(known));
  Vector block(n * width);
  Vector rows(2 * known * width);
  for (size_t first = 0; first < count; first += width) {
    take_block(count, x.data(), first, block);
    cross(block.data(), rows.data());
    solve_lower(known, conditioned_.factor.data(), rows.data());
    for (size_t b = 0; b < std::min(width, count - first); ++b) {
      for (size_t i = 0; i < known; ++i) explained[first + b][i] = rows[i * width + b];
    }
  }
  Vector matrix(count * count);
  Vector spare(count);
  for (size_t i = 0; i < count; ++i) {
    double* row = &matrix[i * count];
    for (size_t j = 0; j < n; ++j) {
      const double inverse = 1 / kernel.lengths[j];
      for (size_t k = 0; k <= i; ++k) {
        const double gap = (x[j * count + k] - points[i][j]) * inverse;
        row[k] += gap * gap;
      }
    }
    kernel.correlate(i + 1, row, spare.data());
    for (size_t k = 0; k <= i; ++k) {
      row[k] += 1 + kernel.trend * reliability::dot(points[i], points[k]) -
                reliability::dot(explained[i], explained[k]);
      matrix[k * count + i] = row[k];
    }
    row[i] = std::max(row[i], 0.0) + kernel.nugget;
  }
  return matrix;
}

}  // namespace prumo::kriging
