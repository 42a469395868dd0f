#include "regions.hpp"

#include <array>
#include <numeric>

#include "boundary.hpp"
#include "descent.hpp"

namespace prumo::reliability {
namespace {

/// A chain needs more steps with more variables, whose noise it must shrink further.
constexpr size_t least_chain_steps = 20;
constexpr double chain_steps_per_log = 15;

/// A region holds the points beyond a plane this far in front of its centre.
constexpr double region_depth = 0.75;
/// A design point only has to be roughly right to sample around it. The wide differences see
/// through ripples and noise.
constexpr Descent rough_search{.tolerance = 0.01, .max_iterations = 15, .difference_step = 0.01};
/// A failed point belongs to a design point if it lies this share of the way to its tangent plane.
constexpr double least_share_of_distance = 0.5;
/// Searches for design points may take a third of the budget.
constexpr uint64_t search_budget_divisor = 3;
/// Neighbours on a Markov chain are much alike: this many are worth one independent point.
constexpr double chain_correlation = 3;

constexpr size_t exploring_samples = 512;
constexpr size_t exploring_chains = 24;
constexpr size_t regions_per_exploration = 8;
/// More follow for as long as each finds a hidden region.
constexpr int most_explorations = 2;
/// Where g is this cheap, more samples cost nothing that anyone would notice.
constexpr double cheap_effort = 2;
constexpr size_t cheap_dimension = 50;
constexpr size_t cheap_factor = 8;

/// A plane at beta fails a share Phi(-beta / s) of samples of spread s, with any number of
/// variables. These spreads put planes as likely as the known failures at 3, 2 and 1.2 deviations.
Vector spreads_for(double beta) {
  if (std::isnan(beta)) return {1.5, 2, 3, 4.5, 7};
  return {std::max(1.25, beta / 3), std::max(1.75, beta / 2), std::max(2.5, beta / 1.2)};
}

/// About the squared distance of the region whose typical point this is: the rest of its squared
/// length is chi-square noise, which is taken `deviations` above its mean.
double squared_reach(const Vector& u, double deviations) {
  const auto n = static_cast<double>(u.size());
  return dot(u, u) - n - deviations * std::sqrt(2 * n);
}

/// A difference across a jump of g makes any point beside it look like a design point.
bool fails_behind(Evaluator& evaluator, const Linearisation& at) {
  constexpr std::array depths{0.0, 0.001, 0.01, 0.1};
  const Vector& g = evaluator.values(depths.size(), [&](size_t i, Vector& u) {
    u = at.u;
    add(u, depths.at(i), at.alpha);
  });
  return std::ranges::any_of(g, [](double value) { return !(value > 0); });
}

/// Takes the points that lie in the direction of `seed` out of `points`. Returns their mean, with
/// as much of its noise taken out as leaves it a failure.
Vector take_neighbours(std::vector<Vector>& points, const Vector& seed, Evaluator& evaluator) {
  constexpr double least_squared_reach = 4;
  constexpr size_t blends = 8;
  const double least = std::max(squared_reach(seed, 1), least_squared_reach) / 2;
  Vector mean = seed;
  const auto is_taken = [&](const Vector& u) {
    if (dot(u, seed) < least) return false;
    add(mean, 1, u);
    return true;
  };
  const auto count = 1 + static_cast<double>(std::erase_if(points, is_taken));
  scale(mean, 1 / count);
  Vector shrunk = mean;
  shrink(shrunk, std::max(1.0, count / chain_correlation));
  const auto blend = [&](size_t i, Vector& u) {
    const double share = static_cast<double>(i) / blends;
    u = scaled(shrunk, 1 - share);
    add(u, share, mean);
  };
  const Vector& g = evaluator.values(blends, blend);
  const auto first = std::ranges::find_if(g, [](double value) { return !(value > 0); });
  Vector centre;
  blend(static_cast<size_t>(first - g.begin()), centre);
  return centre;
}

}  // namespace

bool Regions::contains(const Vector& u) const {
  for (size_t k = 0; k < centres_.size(); ++k) {
    const double length = lengths_[k];
    // A centre near the origin says nothing of what lies far from it.
    if (length < 2 * region_depth ? distance(u, centres_[k]) < region_depth
                                  : dot(u, centres_[k]) >= length * (length - region_depth))
      return true;
  }
  return false;
}

bool Regions::affords_search() const {
  return spent_on_searches_ + rough_search.max_iterations * task_.dimension() <=
         task_.budget / search_budget_divisor;
}

/// Empty if the search fails, or ends in another region than the point's.
Vector Regions::design_point_from(const Vector& failure, const CutSet& set) {
  if (!affords_search()) return {};
  Evaluator evaluator(set, rough_search.difference_step);
  Linearisation at{failure};
  size_t faces = 0;
  const Outcome outcome = set.size() > 1 ? descend_to_corner(evaluator, rough_search, at, faces)
                                         : descend_to_surface(evaluator, rough_search, at);
  Vector point;
  if (outcome == Outcome::converged && dot(at.u, at.alpha) > 0 && fails_behind(evaluator, at))
    point = centre_for(failure, std::move(at.u), evaluator);
  if (point.empty())
    point = centre_for(failure, nearest_on_boundary(evaluator, failure), evaluator);
  task_.spent += evaluator.evaluations();
  spent_on_searches_ += evaluator.evaluations();
  return point;
}

/// Where many variables bend the surface towards the origin, most failures lie in front of the
/// design point, and so does the centre. Empty if the point does not account for the failure.
Vector Regions::centre_for(const Vector& failure, Vector design_point, Evaluator& evaluator) {
  constexpr size_t trials = 32;
  constexpr ptrdiff_t least_failed = 3;
  if (design_point.empty()) return {};
  const double share = dot(failure, design_point) / dot(design_point, design_point);
  if (!(share > least_share_of_distance)) return {};
  if (!contains(design_point) || share >= 1) return design_point;
  scale(design_point, share);
  const Stream stream = task_.fresh_stream();
  const Vector& g = evaluator.values(trials, [&](size_t i, Vector& u) {
    fill_normal({stream.seed, stream.id + i}, 0, u.size(), u.data());
    add(u, 1, design_point);
  });
  const auto failed = std::ranges::count_if(g, [](double value) { return !(value > 0); });
  return failed >= least_failed ? design_point : Vector();
}

/// Whether a region from `first` on matters, and g does not fall towards it as it does towards the
/// `led` ones that subset simulation found. Then that method cannot be relied on for its like.
bool Regions::has_hidden_region(size_t led, size_t first) {
  constexpr double way_out = 0.6;
  constexpr double least_fall = 0.3;
  constexpr double counting_window = 1;
  if (first == centres_.size()) return false;
  Evaluator evaluator({{task_.state}}, 0);
  const Vector& g = evaluator.values(centres_.size() + 1, [&](size_t k, Vector& u) {
    u = centres_[k % centres_.size()];
    scale(u, k < centres_.size() ? way_out : 0);
  });
  task_.spent += evaluator.evaluations();
  double fall = 0;
  for (size_t k = 0; k < led; ++k) fall += (g.back() - g[k]) / static_cast<double>(led);
  const double nearest = std::ranges::min(lengths_);
  for (size_t k = first; k < centres_.size(); ++k) {
    const bool is_hidden = !(g.back() - g[k] > least_fall * fall) || led == 0;
    if (is_hidden && lengths_[k] < nearest + counting_window) return true;
  }
  return false;
}

void Regions::cover(std::vector<Vector> failures, const CutSet& set, size_t most) {
  std::ranges::stable_sort(failures, std::greater(), [](const Vector& u) { return dot(u, u); });
  for (size_t added = 0; added < most; ++added) {
    std::erase_if(failures, [&](const Vector& u) { return contains(u); });
    if (failures.empty()) return;
    const Vector seed = std::move(failures.back());
    failures.pop_back();
    Vector centre = design_point_from(seed, set);
    if (centre.empty()) {
      Evaluator evaluator(set, 0);
      centre = take_neighbours(failures, seed, evaluator);
      task_.spent += evaluator.evaluations();
    }
    centres_.push_back(std::move(centre));
    lengths_.push_back(norm(centres_.back()));
  }
}

std::vector<Vector> Regions::sample_uncovered(double spread, size_t count) {
  const Stream stream = task_.fresh_stream();
  FailedSamples found;
  const auto work = [&](Block& block, uint64_t first, FailedSamples& result) {
    for (size_t j = 0; j < task_.dimension(); ++j) {
      double* u = block.column(j);
      fill_normal({stream.seed, stream.id + j}, first, block.size(), u);
      for (size_t i = 0; i < block.size(); ++i) u[i] *= spread;
    }
    const double* g = block.evaluate(task_.state);
    Vector u(task_.dimension());
    for (size_t i = 0; i < block.size(); ++i) {
      if (g[i] > 0) continue;
      block.read(i, u);
      if (!contains(u)) result.points.push_back(u);
    }
  };
  task_.sampler.run(task_.dimension(), 0, count, found, work);
  task_.spent += count;
  widest_spread_ = std::max(widest_spread_, spread);
  return std::move(found.points);
}

/// Runs a Markov chain from each point, on the standard normal density within the failure domain.
/// It ends at a typical point of the region that it started in, or of one that adjoins it.
void Regions::relax(std::vector<Vector>& failures) {
  // Each chain finds its own step, for an acceptance rate of about a third.
  constexpr double first_step = 0.4;
  constexpr double growth = 1.25;
  constexpr double decay = 0.9;
  const size_t n = task_.dimension();
  const size_t count = failures.size();
  const size_t steps =
      task_.sized(least_chain_steps + static_cast<size_t>(chain_steps_per_log * std::log(n)));
  const Stream stream = task_.fresh_stream();
  Vector heads = by_columns(failures);
  Vector trials(heads.size());
  Vector g(count);
  Vector spreads(count, first_step);
  Vector memories(count);
  for (size_t step = 0; step < steps; ++step) {
    fill_normal({stream.seed, stream.id + step}, 0, trials.size(), trials.data());
    for (size_t i = 0; i < count; ++i) memories[i] = std::sqrt(1 - spreads[i] * spreads[i]);
    for (size_t j = 0; j < n; ++j) {
      for (size_t i = 0, at = j * count; i < count; ++i, ++at)
        trials[at] = memories[i] * heads[at] + spreads[i] * trials[at];
    }
    task_.state.evaluate(count, trials.data(), g.data());
    for (size_t i = 0; i < count; ++i) {
      spreads[i] = std::min(1.0, spreads[i] * (g[i] > 0 ? decay : growth));
      for (size_t j = 0; j < n && !(g[i] > 0); ++j)
        failures[i][j] = heads[j * count + i] = trials[j * count + i];
    }
  }
  task_.spent += steps * count;
}

void Regions::explore(double beta) {
  // A region whose squared distance exceeds that of another by this is e^15 times less likely.
  constexpr double negligible = 30;
  const bool is_cheap = task_.state.effort() < cheap_effort && task_.dimension() <= cheap_dimension;
  const size_t samples = task_.sized(exploring_samples) * (is_cheap ? cheap_factor : 1);
  const size_t led = centres_.size();
  std::vector<std::vector<Vector>> pools;
  bool has_hidden = true;
  for (int round = 0; has_hidden || round < most_explorations; ++round) {
    if (task_.spent >= task_.budget / 2 || (round > 0 && !affords_search())) {
      is_incomplete_ = has_hidden && round > 1;
      return;
    }
    if (has_hidden) {
      pools.clear();
      for (const double spread : spreads_for(beta))
        pools.push_back(sample_uncovered(spread, samples));
    }
    // The narrow samples come first, since they show the likelier regions.
    std::vector<Vector> starts;
    size_t room = task_.sized(exploring_chains) * (is_cheap ? 2 : 1);
    for (size_t p = 0; p < pools.size(); ++p) {
      std::vector<Vector>& pool = pools[p];
      std::erase_if(pool, [&](const Vector& u) { return contains(u); });
      size_t taken = std::min(pool.size(), p + 1 < pools.size() ? (room + 1) / 2 : room);
      for (room -= taken; taken > 0; --taken, pool.pop_back())
        starts.push_back(std::move(pool.back()));
    }
    if (starts.empty()) return;
    relax(starts);
    std::erase_if(starts,
                  [&](const Vector& u) { return squared_reach(u, 3) > beta * beta + negligible; });
    const size_t known = centres_.size();
    const size_t most =
        has_hidden && round > 0 ? starts.size() : task_.sized(regions_per_exploration);
    cover(std::move(starts), {{task_.state}}, most);
    if (centres_.size() == known) return;
    has_hidden = has_hidden_region(led, known);
    task_.show_progress();
  }
}

Vector representative_points(Task& task, const Mixture& mixture, const FailedSamples& samples) {
  constexpr size_t most_points = 16;
  constexpr double least_share = 0.01;  // of the likeliest region's probability
  constexpr double same_direction = 0.9;
  // The ray through a centre is scanned for its first failure, from half the centre's distance on.
  constexpr size_t ray_steps = 32;
  if (samples.points.empty()) return {};
  const std::vector<Vector> parts = mixture.responsibilities(samples);
  Vector masses;
  for (const Vector& part : parts) masses.push_back(dot(part, samples.weights));
  std::vector<size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return masses[k]; });

  Evaluator evaluator({{task.state}}, rough_search.difference_step);
  std::vector<Vector> chosen;
  const auto is_known = [&](const Vector& u) {
    return std::ranges::any_of(chosen, [&](const Vector& other) {
      return dot(u, other) > same_direction * norm(u) * norm(other);
    });
  };
  for (const size_t k : order) {
    if (chosen.size() == most_points || masses[k] < least_share * masses[order.front()]) break;
    const bool is_central = norm(mixture.centre(k)) == 0;
    if (is_known(mixture.centre(k)) || (is_central && !chosen.empty())) continue;
    const auto place = [&](size_t i, Vector& u) {
      u = mixture.centre(k);
      scale(u, 0.5 + static_cast<double>(i) / ray_steps);
    };
    const Vector& g = evaluator.values(is_central ? 0 : ray_steps, place);
    const auto first = std::ranges::find_if(g, [](double value) { return !(value > 0); });
    Vector point;
    if (first != g.end()) place(static_cast<size_t>(first - g.begin()), point);
    // A narrow or a ring-shaped region, which the ray misses: the likeliest of its samples.
    for (size_t i = 0; first == g.end() && i < samples.points.size(); ++i) {
      const Vector& u = samples.points[i];
      if (parts[k][i] > 0.5 && (point.empty() || dot(u, u) < dot(point, point))) point = u;
    }
    if (!point.empty() && !is_known(point)) chosen.push_back(std::move(point));
  }
  task.spent += evaluator.evaluations();
  Vector points;
  for (const Vector& u : chosen) points.insert(points.end(), u.begin(), u.end());
  return points;
}

}  // namespace prumo::reliability
