#include "population.hpp"

#include <algorithm>
#include <numeric>
#include <prumo/normal.hpp>
#include <prumo/plugin.hpp>
#include <prumo/vector_math.hpp>

namespace prumo::kriging {
namespace {

constexpr size_t batch_size = 256;
constexpr size_t counting_round = 128 * batch_size;
constexpr size_t most_counting_rounds = 128;
/// A sample counts as wrong with the probability Phi(-|score| / caution). Summed across a boundary
/// that gives the shift of two standard deviations, and far from one it distrusts the surrogate's
/// normal tails.
constexpr double caution = 2.5;
/// The spread and the share of each component at the origin. The widest reaches a beta of about 10.
constexpr std::pair<double, double> lookouts[] = {{1, 0.05}, {2, 0.12}, {4, 0.03}};
constexpr double followers_share = 0.8;
constexpr size_t most_followers = 12;
/// A rare region is reached in steps. After this many the next survey goes on from there.
constexpr int most_adaptations = 6;

/// Enough to know the doubt to about a tenth. The weights scatter more among many variables.
size_t survey_size(size_t dimension) { return (dimension <= 8 ? 16 : 40) * batch_size; }

/// log Phi(-z), also where that is too small for a double.
double log_tail(double z) {
  constexpr double asymptotic = 7;
  if (z < -asymptotic) return 0;
  if (z < asymptotic) return std::log(normal_cdf(-z));
  const double bounded = std::min(z, 1e100);
  return -bounded * bounded / 2 - std::log(bounded * std::sqrt(2 * std::numbers::pi));
}

/// exp(power * logs), the greatest being 1. Returns the effective number of samples.
double raise(const Vector& logs, double power, Vector& weights) {
  const double top = std::ranges::max(logs);
  weights.resize(logs.size());
  // Far below this the weights would be subnormal, and slow.
  constexpr double least_log = -300;
  for (size_t i = 0; i < logs.size(); ++i)
    weights[i] = std::max(power * (logs[i] - top), least_log);
  vector_exp(weights.size(), weights.data(), weights.data());
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  return sum * sum / reliability::dot(weights, weights);
}

/// Flattens the weights until they rest on enough samples. Returns on how many they did before.
double temper(const Vector& logs, double enough, Vector& weights) {
  const double effective = raise(logs, 1, weights);
  constexpr double least_power = 1e-30;
  for (double power = 1, count = effective; count < enough && power > least_power;) {
    power *= count < 2 ? 0.2 : 0.6;
    count = raise(logs, power, weights);
  }
  return effective;
}

/// Weighted k-means, from centres that lie far apart (Arthur and Vassilvitskii, 2007). Returns the
/// centres with their weights.
std::vector<std::pair<Vector, double>> clusters_of(const Points& points, const Vector& weights,
                                                   size_t count, Random& random) {
  std::vector<std::pair<Vector, double>> clusters;
  Vector gaps(points.size(), 1e6);
  std::vector<size_t> owners(points.size());
  const auto offer = [&](size_t k) {
    for (size_t i = 0; i < points.size(); ++i) {
      const double gap = reliability::distance(points[i], clusters[k].first);
      if (gap < gaps[i]) owners[i] = k;
      gaps[i] = std::min(gap, gaps[i]);
    }
  };
  Vector sums(points.size());
  while (clusters.size() < count) {
    for (size_t i = 0; i < points.size(); ++i)
      sums[i] = (i > 0 ? sums[i - 1] : 0) + weights[i] * gaps[i] * gaps[i];
    const auto next = std::ranges::lower_bound(sums, random.uniform() * sums.back()) - sums.begin();
    clusters.emplace_back(points[next], 0);
    offer(clusters.size() - 1);
  }
  constexpr int sweeps = 3;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::ranges::fill(gaps, infinity);
    for (size_t k = 0; k < clusters.size(); ++k) offer(k);
    for (auto& cluster : clusters) cluster = {Vector(cluster.first.size()), 0};
    for (size_t i = 0; i < points.size(); ++i) {
      reliability::add(clusters[owners[i]].first, weights[i], points[i]);
      clusters[owners[i]].second += weights[i];
    }
    std::erase_if(clusters, [](const auto& cluster) { return cluster.second == 0; });
    for (auto& [centre, weight] : clusters) reliability::scale(centre, 1 / weight);
  }
  return clusters;
}

}  // namespace

void Survey::discount(double coherence, size_t dimension) {
  // The correlations are the least certain part of a surrogate, so they earn only so much. It is
  // less among few variables, where one misjudged length shifts all ripples the same way.
  const double least = std::clamp(0.8 / std::sqrt(static_cast<double>(dimension)), 0.25, 0.4);
  const double one_sided = std::min(4 * least - 0.5, 1.0);
  const double shared = std::min(below, above);
  for (double* side : {&below, &above})
    *side = std::clamp(coherence, least, 1.0) * shared + one_sided * (*side - shared);
}

Population::Population(Host host, size_t dimension, uint64_t seed)
    : host_(host), dimension_(dimension), seed_(seed), random_(Stream{seed, 1}) {
  for (const auto& [spread, share] : lookouts)
    components_.push_back({Vector(dimension), spread, share / (1 - followers_share)});
}

void Population::weigh(const double* u, double* log_weights) const {
  Vector logs(components_.size() * batch_size);
  Vector top(batch_size, -infinity);
  for (size_t k = 0; k < components_.size(); ++k) {
    const Component& own = components_[k];
    const double precision = 1 / (own.spread * own.spread);
    double* row = &logs[k * batch_size];
    std::fill_n(row, batch_size,
                std::log(own.share) - static_cast<double>(dimension_) * std::log(own.spread));
    for (size_t j = 0; j < dimension_; ++j) {
      for (size_t i = 0; i < batch_size; ++i) {
        const double x = u[j * batch_size + i];
        row[i] += (x * x - precision * (x - own.centre[j]) * (x - own.centre[j])) / 2;
      }
    }
    for (size_t i = 0; i < batch_size; ++i) top[i] = std::max(top[i], row[i]);
  }
  for (size_t i = 0; i < logs.size(); ++i) logs[i] -= top[i % batch_size];
  vector_exp(logs.size(), logs.data(), logs.data());
  for (size_t i = batch_size; i < logs.size(); ++i) logs[i % batch_size] += logs[i];
  vector_log(batch_size, logs.data(), logs.data());
  for (size_t i = 0; i < batch_size; ++i) log_weights[i] = -top[i] - logs[i];
}

// Each component gets its share of the samples, not a random number of them.
Population::Samples Population::draw(const Scorer& scorer, uint64_t round, size_t count) const {
  Samples made{Vector(count * dimension_), Vector(count), Vector(count)};
  host_.parallel_for(count / batch_size, [&](size_t batch, size_t /*thread*/) {
    const size_t first = batch * batch_size;
    double* u = &made.u[first * dimension_];
    fill_normal({seed_, round + 2}, first * dimension_, batch_size * dimension_, u);
    auto own = components_.begin();
    double reach = own->share;
    for (size_t i = 0; i < batch_size; ++i) {
      const double place = (static_cast<double>(first + i) + 0.5) / static_cast<double>(count);
      while (place > reach && own + 1 != components_.end()) reach += (++own)->share;
      for (size_t j = 0; j < dimension_; ++j)
        u[j * batch_size + i] = own->centre[j] + own->spread * u[j * batch_size + i];
    }
    weigh(u, &made.log_weights[first]);
    scorer(batch_size, u, &made.scores[first]);
  });
  return made;
}

Vector Population::point(size_t index) const {
  Vector u(dimension_);
  const double* first =
      &samples_.u[index / batch_size * batch_size * dimension_ + index % batch_size];
  for (size_t j = 0; j < dimension_; ++j) u[j] = first[j * batch_size];
  return u;
}

std::vector<std::pair<size_t, double>> Population::resample(const Vector& weights, size_t count) {
  const double step =
      std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
  std::vector<std::pair<size_t, double>> drawn;
  double passed = random_.uniform();
  for (size_t i = 0; i < weights.size(); ++i) {
    passed += weights[i] / step;
    if (passed < 1) continue;
    drawn.emplace_back(i, std::floor(passed));
    passed -= std::floor(passed);
  }
  return drawn;
}

bool Population::adapt() {
  // A centre from fewer samples than this is so noisy that it spoils the weights.
  const double for_each_centre = 8 + 2 * static_cast<double>(dimension_);
  const double enough = 3 * for_each_centre;
  Vector logs = samples_.log_weights;
  for (size_t i = 0; i < logs.size(); ++i) logs[i] += log_tail(samples_.scores[i] / caution);
  Vector weights;
  const double effective = temper(logs, enough, weights);
  constexpr size_t to_cluster = 512;
  Points points;
  Vector counts;
  for (const auto& [index, times] : resample(weights, to_cluster)) {
    points.push_back(point(index));
    counts.push_back(times);
  }
  const auto wanted =
      static_cast<size_t>(std::clamp<double>(effective, enough, to_cluster) / for_each_centre);
  const auto clusters = clusters_of(points, counts, std::min(wanted, most_followers), random_);
  components_.resize(std::size(lookouts));
  for (size_t k = 0; k < components_.size(); ++k) components_[k].share = lookouts[k].second;
  // A part of the samples is shared out evenly, so that a small region is not lost.
  constexpr double even_part = 0.25;
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  for (const auto& [centre, weight] : clusters) {
    const double share =
        (1 - even_part) * weight / total + even_part / static_cast<double>(clusters.size());
    components_.push_back({centre, 1, followers_share * share});
  }
  return effective >= enough;
}

Survey Population::survey(const Scorer& scorer) {
  for (int step = 0; step < most_adaptations; ++step) {
    samples_ = draw(scorer, round_++, survey_size(dimension_));
    if (adapt() && round_ > 1) break;
  }
  Survey found;
  for (size_t i = 0; i < samples_.scores.size(); ++i) {
    const double weight =
        std::exp(samples_.log_weights[i]) / static_cast<double>(samples_.scores.size());
    const double score = samples_.scores[i];
    found.pf += score <= 0 ? weight : 0;
    (score <= 0 ? found.below : found.above) += 2 * weight * normal_cdf(-std::abs(score) / caution);
  }
  return found;
}

Survey Population::count_failures(const Scorer& scorer, double target_cov) const {
  constexpr uint64_t unused_rounds = uint64_t{1} << 32;
  double count = 0;
  double sum = 0;
  double squares = 0;
  Survey found;
  for (size_t round = 0; round < most_counting_rounds; ++round) {
    const Samples drawn = draw(scorer, unused_rounds + round, counting_round);
    for (size_t i = 0; i < counting_round; ++i) {
      const double weight = drawn.scores[i] <= 0 ? std::exp(drawn.log_weights[i]) : 0;
      sum += weight;
      squares += weight * weight;
    }
    count += counting_round;
    if (squares == 0) break;
    found = {sum / count, std::sqrt(std::max(squares / sum / sum - 1 / count, 0.0))};
    if (found.cov <= target_cov) break;
  }
  return found;
}

std::pair<Points, Vector> Population::doubtful(size_t most) {
  Vector logs = samples_.log_weights;
  for (size_t i = 0; i < logs.size(); ++i)
    logs[i] += log_tail(std::abs(samples_.scores[i]) / caution);
  return shortlist(logs, most);
}

std::pair<Points, Vector> Population::failing(size_t most) {
  Vector logs = samples_.log_weights;
  for (size_t i = 0; i < logs.size(); ++i) logs[i] -= samples_.scores[i] > 0 ? infinity : 0;
  return shortlist(logs, most);
}

std::pair<Points, Vector> Population::shortlist(const Vector& log_weights, size_t most) {
  Vector weights;
  temper(log_weights, static_cast<double>(most) / 8, weights);
  std::pair<Points, Vector> found;
  for (const auto& [index, times] : resample(weights, most)) {
    found.first.push_back(point(index));
    found.second.push_back(times);
  }
  return found;
}

Vector Population::likeliest_failure() const {
  Vector nearest;
  for (size_t i = 0; i < samples_.scores.size(); ++i) {
    if (samples_.scores[i] > 0) continue;
    Vector u = point(i);
    if (nearest.empty() || reliability::norm(u) < reliability::norm(nearest))
      nearest = std::move(u);
  }
  return nearest;
}

void Population::for_each(const std::function<void(const Vector&, double)>& visit) const {
  for (size_t i = 0; i < samples_.scores.size(); ++i)
    visit(point(i),
          std::exp(samples_.log_weights[i]) / static_cast<double>(samples_.scores.size()));
}

}  // namespace prumo::kriging
