#include "mixture.hpp"

#include <Eigen/Core>
#include <array>
#include <numeric>
#include <utility>

namespace prumo::reliability {
namespace {

/// Imagined coordinates of unit variance, which steady the spread of a few real ones.
constexpr double prior_coordinates = 50;
/// From this many variables on, a component may be narrow, down to the least variance that keeps
/// the variance of the weights finite.
constexpr double many_variables = 20;
constexpr double least_variance = 0.55;
constexpr int tuning_iterations = 8;
/// Keeps a ratio of densities finite.
constexpr double greatest_exponent = 700;
/// A component with fewer effective samples stays as it is.
constexpr double least_samples_to_fit = 10;
/// Weights are tempered until they leave this share of a component's samples effective.
constexpr double least_effective_share = 0.15;

double effective_count_of(const Vector& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  double squares = 0;
  for (const double weight : weights) squares += (weight / sum) * (weight / sum);
  return sum > 0 ? 1 / squares : 0;
}

}  // namespace

void shrink(Vector& mean, double count) {
  // The greatest of n normal errors is about sqrt(2 ln n) deviations.
  const double noise = std::sqrt((2 * std::log(static_cast<double>(mean.size())) + 1) / count);
  double small = 0;
  double squares = 0;
  for (const double x : mean) {
    if (std::abs(x) <= noise) ++small, squares += x * x;
  }
  const double factor = squares > 0 ? std::max(0.0, 1 - small / (count * squares)) : 0;
  for (double& x : mean) x *= std::abs(x) <= noise ? factor : 1;
}

void FailedSamples::add(const FailedSamples& other) {
  points.insert(points.end(), other.points.begin(), other.points.end());
  weights.insert(weights.end(), other.weights.begin(), other.weights.end());
}

double FailedSamples::effective_count() const { return effective_count_of(weights); }

double Mixture::Component::ratio(const Vector& u, double u_squared) const {
  const auto size = static_cast<Eigen::Index>(u.size());
  using Array = Eigen::Map<const Eigen::VectorXd>;
  const double squares = (Array(u.data(), size) - Array(centre.data(), size)).squaredNorm();
  const double exponent = log_scale + (u_squared - squares / (spread * spread)) / 2;
  return std::exp(std::min(exponent, greatest_exponent));
}

void Mixture::Component::fit(const std::vector<Vector>& points, const Vector& weights) {
  const double count = effective_count_of(weights);
  if (count < least_samples_to_fit) return;
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  Vector axis = centre;
  set_length(axis, 1);
  Vector move = scaled(centre, -1);
  double across = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    if (weights[i] == 0) continue;
    reliability::add(move, weights[i] / sum, points[i]);
    across += weights[i] / sum * (dot(points[i], points[i]) - std::pow(dot(points[i], axis), 2));
  }
  // A component at the origin is there to reach every way, and stays.
  const bool is_shifted = norm(centre) > 0;
  if (is_shifted) {
    reliability::add(centre, project_out(move, axis), axis);
    shrink(move, count);
    reliability::add(centre, 1, move);
    across -= dot(move, move);
  }
  const auto n = static_cast<double>(centre.size());
  const double coordinates = count * (is_shifted ? n - 1 : n);
  const double variance = (count * across + prior_coordinates) / (coordinates + prior_coordinates);
  // With few variables a narrower density than the true one gains little, and risks large weights.
  spread = std::sqrt(std::max(variance, n < many_variables ? 1 : least_variance));
  log_scale = -n * std::log(spread);
}

void Mixture::add(Vector centre, double spread, double share) {
  const double log_scale = -static_cast<double>(centre.size()) * std::log(spread);
  components_.push_back({std::move(centre), spread, share, share, log_scale});
  total_ += share;
}

void Mixture::add_fitted(const FailedSamples& hits, double share) {
  const double effective = hits.effective_count();
  if (effective == 0) return;
  const double sum = std::accumulate(hits.weights.begin(), hits.weights.end(), 0.0);
  const size_t n = hits.points.front().size();
  Vector mean(n);
  for (size_t i = 0; i < hits.points.size(); ++i) {
    reliability::add(mean, hits.weights[i] / sum, hits.points[i]);
  }
  // With many variables the noise in the idle ones would spoil the weights.
  const double noise = std::sqrt(2 * std::log(static_cast<double>(n)) / effective);
  for (double& x : mean) x = std::abs(x) > noise ? x : 0;

  double variance = 0;
  for (size_t i = 0; i < hits.points.size(); ++i) {
    variance += hits.weights[i] / sum * std::pow(distance(hits.points[i], mean), 2);
  }
  const double real = effective * static_cast<double>(n);
  add(std::move(mean),
      std::sqrt((effective * variance + prior_coordinates) / (real + prior_coordinates)), share);
}

void Mixture::tune(const FailedSamples& hits) {
  if (hits.effective_count() == 0) return;
  std::vector<Vector> ratios;
  for (const Vector& u : hits.points) {
    Vector& row = ratios.emplace_back();
    const double u_squared = dot(u, u);
    for (const Component& component : components_) row.push_back(component.ratio(u, u_squared));
  }
  Vector shares;
  for (const Component& component : components_) shares.push_back(component.share);
  for (int iteration = 0; iteration < tuning_iterations; ++iteration) {
    Vector claims(shares.size());
    for (size_t i = 0; i < ratios.size(); ++i) {
      reliability::add(claims, hits.weights[i] / dot(shares, ratios[i]), ratios[i]);
    }
    const double sum = dot(shares, claims);
    for (size_t k = 0; k < shares.size(); ++k) shares[k] *= claims[k] / sum;
  }
  total_ = 0;
  for (size_t k = 0; k < shares.size(); ++k) {
    components_[k].share = std::max(shares[k], components_[k].first_share / 4);
    total_ += components_[k].share;
  }
}

std::vector<Vector> Mixture::responsibilities(const FailedSamples& samples) const {
  std::vector<Vector> parts(size(), Vector(samples.points.size()));
  for (size_t i = 0; i < samples.points.size(); ++i) {
    const Vector& u = samples.points[i];
    const double u_squared = dot(u, u);
    double sum = 0;
    for (size_t k = 0; k < size(); ++k)
      sum += parts[k][i] = components_[k].share * components_[k].ratio(u, u_squared);
    for (size_t k = 0; k < size(); ++k) parts[k][i] = sum > 0 ? parts[k][i] / sum : 0;
  }
  return parts;
}

double Mixture::refit(const FailedSamples& samples) {
  constexpr double least_responsibility = 0.01;
  constexpr int most_temperings = 6;
  std::vector<Vector> parts = responsibilities(samples);
  double longest = 0;
  for (size_t k = 0; k < size(); ++k) {
    for (double& part : parts[k]) part = part < least_responsibility ? 0 : part;
    const double wanted = least_effective_share * effective_count_of(parts[k]);
    Vector tempered = samples.weights;
    Vector weights(tempered.size());
    for (int round = 0; round <= most_temperings; ++round) {
      for (size_t i = 0; i < weights.size(); ++i) weights[i] = parts[k][i] * tempered[i];
      if (effective_count_of(weights) >= wanted) break;
      for (double& weight : tempered) weight = std::sqrt(weight);
    }
    const Vector before = centre(k);
    components_[k].fit(samples.points, weights);
    longest = std::max(longest, distance(before, centre(k)));
  }
  return longest;
}

void Mixture::draw(Stream stream, uint64_t first, Block& block) const {
  std::array<double, Block::largest> choices{};
  std::array<const Component*, Block::largest> chosen{};
  fill_uniform(stream, first, block.size(), choices.data());
  for (size_t i = 0; i < block.size(); ++i) {
    double left = choices[i] * total_;
    const Component* component = components_.data();
    while (component != &components_.back() && (left -= component->share) > 0) ++component;
    chosen[i] = component;
  }
  for (size_t j = 0; j < components_.front().centre.size(); ++j) {
    double* u = block.column(j);
    fill_normal({stream.seed, stream.id + 1 + j}, first, block.size(), u);
    for (size_t i = 0; i < block.size(); ++i)
      u[i] = chosen[i]->centre[j] + chosen[i]->spread * u[i];
  }
}

double Mixture::weight(const Vector& u) const {
  const double u_squared = dot(u, u);
  double sum = 0;
  for (const Component& component : components_) {
    sum += component.share * component.ratio(u, u_squared);
  }
  return total_ / sum;
}

}  // namespace prumo::reliability
