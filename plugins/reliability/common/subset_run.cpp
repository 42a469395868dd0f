#include "subset_run.hpp"

#include <algorithm>
#include <prumo/column.hpp>
#include <utility>

namespace prumo::reliability {
namespace {

constexpr uint64_t first_stream = uint64_t{1} << 40;
/// The proposal's first spread, and the acceptance rate that it is steered to (Papaioannou).
constexpr double first_spread = 0.6;
constexpr double best_acceptance = 0.44;
/// In chains. The acceptance rate of a few chains is mostly noise.
constexpr double adaptation_damping = 20;

/// Moves one coordinate of each chain whose trial is accepted, and records it.
PRUMO_VECTORISED void step_chains(size_t count, const double* g, double threshold,
                                  const double* trials, double* __restrict heads,
                                  double* __restrict record) {
  for (size_t i = 0; i < count; ++i) {
    const double trial = trials[i];
    const double head = heads[i];
    record[i] = heads[i] = g[i] <= threshold ? trial : head;
  }
}

/// Points by columns, with their g.
struct Points {
  void resize(size_t dimension, size_t count) {
    u.resize(dimension * count);
    g.resize(count);
  }
  size_t size() const { return g.size(); }
  void copy(size_t index, const Points& from, size_t source) {
    for (size_t j = 0, n = u.size() / size(); j < n; ++j) {
      u[j * size() + index] = from.u[j * from.size() + source];
    }
    g[index] = from.g[source];
  }

  Vector u, g;
};

class SubsetLevels {
 public:
  SubsetLevels(const CutSet& set, const SubsetSettings& settings, uint64_t number)
      : set_(set),
        dimension_(set.front().state.dimension()),
        settings_(settings),
        stream_{set.front().state.seed(), first_stream + number} {}

  SubsetRun run(uint64_t budget) {
    const size_t size = settings_.level_samples;
    const auto seeds = std::max<size_t>(
        1, static_cast<size_t>(settings_.level_probability * static_cast<double>(size)));
    level_.resize(dimension_, size);
    draw(level_);
    evaluate(level_);
    double reached = 1;  // the probability of the level
    while (count_below(0) < seeds && reached > settings_.least_probability) {
      const double threshold = choose_threshold(seeds);
      if (threshold <= 0) break;
      const size_t kept = count_below(threshold);
      if (kept == size) break;  // a plateau
      result_.out_of_budget = result_.evaluations + size - kept > budget;
      if (result_.out_of_budget) break;
      reached *= share(kept);
      ++result_.levels;
      grow(threshold, kept);
    }
    result_.pf = reached * share(count_below(0));
    for (size_t i = 0; settings_.keep_failures && i < size; ++i) {
      if (level_.g[i] > 0) continue;
      result_.masses.push_back(reached * share(1));
      Vector& point = result_.failures.emplace_back(dimension_);
      for (size_t j = 0; j < point.size(); ++j) point[j] = level_.u[j * size + i];
    }
    return std::move(result_);
  }

 private:
  double share(size_t count) const {
    return static_cast<double>(count) / static_cast<double>(level_.size());
  }

  size_t count_below(double threshold) const {
    return static_cast<size_t>(std::count_if(level_.g.begin(), level_.g.end(),
                                             [threshold](double g) { return g <= threshold; }));
  }

  /// Just under the first value that is left out, which keeps the estimate free of bias (Brehier
  /// and others, 2016). If that would leave nothing, a plateau is kept whole.
  double choose_threshold(size_t seeds) {
    sorted_ = level_.g;
    const auto cut = sorted_.begin() + static_cast<ptrdiff_t>(seeds);
    std::nth_element(sorted_.begin(), cut, sorted_.end());
    return *std::min_element(sorted_.begin(), cut) < *cut ? std::nextafter(*cut, -infinity) : *cut;
  }

  void draw(Points& points) {
    fill_normal(stream_, drawn_, points.u.size(), points.u.data());
    drawn_ += (points.u.size() + 31) / 32 * 32;
  }

  void evaluate(Points& points) {
    reliability::evaluate(set_, points.size(), points.u.data(), points.g.data(), spare_);
    result_.evaluations += points.size();
    for (double& g : points.g) {
      if (!std::isnan(g)) continue;
      g = -infinity;
      ++result_.invalid;
    }
  }

  /// Refills the level with a Markov chain from each point below the threshold. The chains step
  /// together, so that each step is one batch.
  void grow(double threshold, size_t chains) {
    const size_t size = level_.size();
    order_.clear();
    for (size_t i = 0; i < size; ++i) {
      if (level_.g[i] <= threshold) order_.push_back(i);
    }
    // The last step is for some chains only, and must not favour any.
    Random random({stream_.seed + drawn_, stream_.id});
    for (size_t i = chains; i > 1; --i) std::swap(order_[i - 1], order_[random.below(i)]);
    heads_.resize(dimension_, chains);
    for (size_t i = 0; i < chains; ++i) heads_.copy(i, level_, order_[i]);
    for (size_t i = 0; i < chains; ++i) level_.copy(i, heads_, i);

    for (size_t filled = chains; filled < size; filled += trials_.size()) {
      const size_t count = std::min(chains, size - filled);
      trials_.resize(dimension_, count);
      draw(trials_);
      const double memory = std::sqrt(1 - spread_ * spread_);
      for (size_t j = 0; j < dimension_; ++j) {
        double* trial = &trials_.u[j * count];
        const double* head = &heads_.u[j * chains];
        for (size_t i = 0; i < count; ++i) trial[i] = memory * head[i] + spread_ * trial[i];
      }
      evaluate(trials_);
      const double* g = trials_.g.data();
      for (size_t j = 0; j < dimension_; ++j) {
        step_chains(count, g, threshold, &trials_.u[j * count], &heads_.u[j * chains],
                    &level_.u[j * size + filled]);
      }
      step_chains(count, g, threshold, g, heads_.g.data(), &level_.g[filled]);
      const auto accepted = std::count_if(g, g + count, [&](double x) { return x <= threshold; });
      const double surplus =
          static_cast<double>(accepted) - best_acceptance * static_cast<double>(count);
      spread_ *= std::exp(surplus / (static_cast<double>(chains) + adaptation_damping));
      spread_ = std::min(1.0, spread_);
    }
  }

  const CutSet& set_;
  size_t dimension_;
  const SubsetSettings& settings_;
  Stream stream_;
  uint64_t drawn_ = 0;
  double spread_ = first_spread;
  Points level_, heads_, trials_;
  Vector sorted_, spare_;
  std::vector<size_t> order_;
  SubsetRun result_;
};

}  // namespace

SubsetRun run_subsets(const CutSet& set, const SubsetSettings& settings, uint64_t number,
                      uint64_t budget) {
  return SubsetLevels(set, settings, number).run(budget);
}

}  // namespace prumo::reliability
