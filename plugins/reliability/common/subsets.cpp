#include "subsets.hpp"

#include <fmt/format.h>

#include <prumo/random.hpp>
#include <utility>

#include "statistics.hpp"

namespace prumo::reliability {
namespace {

constexpr double least_probability = 1e-24;
constexpr uint64_t first_stream = uint64_t{1} << 40;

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

class Splitter {
 public:
  Splitter(const LimitState& state, const SubsetSettings& settings, uint64_t number)
      : state_(state), settings_(settings), stream_{state.seed(), first_stream + number} {}

  SubsetRun run(uint64_t budget, bool keep_failures) {
    const size_t size = settings_.level_samples;
    const auto seeds = std::max<size_t>(
        1, static_cast<size_t>(settings_.level_probability * static_cast<double>(size)));
    level_.resize(state_.dimension(), size);
    draw(level_);
    evaluate(level_);
    while (count_below(0) < seeds && result_.reached > least_probability) {
      const double threshold = choose_threshold(seeds);
      if (threshold <= 0) break;
      const size_t kept = count_below(threshold);
      result_.cut_short = kept == size || result_.evaluations + size - kept > budget;
      if (result_.cut_short) break;
      result_.reached *= share(kept);
      ++result_.levels;
      grow(threshold, kept);
    }
    result_.pf = result_.reached * share(count_below(0));
    for (size_t i = 0; keep_failures && i < size; ++i) {
      if (level_.g[i] > 0) continue;
      Vector& point = result_.failures.emplace_back(state_.dimension());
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
    state_.evaluate(points.size(), points.u.data(), points.g.data());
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
    heads_.resize(state_.dimension(), chains);
    for (size_t i = 0; i < chains; ++i) heads_.copy(i, level_, order_[i]);
    for (size_t i = 0; i < chains; ++i) level_.copy(i, heads_, i);

    for (size_t filled = chains; filled < size; filled += trials_.size()) {
      const size_t count = std::min(chains, size - filled);
      trials_.resize(state_.dimension(), count);
      draw(trials_);
      const double memory = std::sqrt(1 - spread_ * spread_);
      for (size_t j = 0; j < state_.dimension(); ++j) {
        double* trial = &trials_.u[j * count];
        const double* head = &heads_.u[j * chains];
        for (size_t i = 0; i < count; ++i) trial[i] = memory * head[i] + spread_ * trial[i];
      }
      evaluate(trials_);
      double accepted = 0;
      for (size_t i = 0; i < count; ++i) {
        if (trials_.g[i] <= threshold) {
          heads_.copy(i, trials_, i);
          ++accepted;
        }
        level_.copy(filled + i, heads_, i);
      }
      const double surplus = (accepted - 0.44 * static_cast<double>(count));
      spread_ = std::min(1.0, spread_ * std::exp(surplus / static_cast<double>(chains + 20)));
    }
  }

  const LimitState& state_;
  const SubsetSettings& settings_;
  Stream stream_;
  uint64_t drawn_ = 0;
  double spread_ = 0.6;
  Points level_, heads_, trials_;
  Vector sorted_;
  std::vector<size_t> order_;
  SubsetRun result_;
};

struct Runs {
  void add(const SubsetRun& run) {
    pf.add(run.pf);
    reached = std::max(reached, run.reached);
    levels = std::max(levels, run.levels);
    cut_short += run.cut_short ? 1 : 0;
    evaluations += run.evaluations;
    invalid += run.invalid;
  }

  Mean pf;
  double reached = 0;
  size_t levels = 0;
  double cut_short = 0;
  uint64_t evaluations = 0;
  uint64_t invalid = 0;
};

Rating rate_runs(const Runs& runs, size_t level_samples) {
  const auto first_levels = static_cast<uint64_t>(runs.pf.count) * level_samples;
  // With one level this was plain Monte Carlo, whose error is known exactly.
  if (runs.levels == 1) {
    const double failures = runs.pf.sum * static_cast<double>(level_samples);
    return rate_tally({first_levels, static_cast<uint64_t>(std::llround(failures))});
  }
  if (runs.pf.sum == 0) {
    const double bound = std::min(runs.reached, rate_tally({first_levels}).pf_upper);
    return {
        .converged = true,
        .pf_lower = 0,
        .pf_upper = bound,
        .warnings = {fmt::format("no sample failed in {} levels: Pf < {:.3e}{}", runs.levels, bound,
                                 runs.cut_short > 0 ? "; more samples may go deeper" : "")}};
  }
  Rating rating = rate_estimate(runs.pf.value(), runs.pf.cov(), runs.pf.count);
  // A run is a product of levels, so skewed like a lognormal: a low mean comes with a low error.
  // This is the part of Johnson's (1978) correction that the logarithmic interval lacks.
  const double reach = std::log(rating.pf_upper / rating.pf);
  if (reach > 0) {
    rating.pf_upper =
        std::min(1.0, rating.pf_upper * std::exp((reach * reach + rating.cov * rating.cov) / 2));
  }
  if (runs.pf.count < 5) {
    rating.warnings.push_back(
        fmt::format("the estimate cannot be trusted: the budget allowed only {} of the 5 runs that "
                    "an error needs; raise samples",
                    runs.pf.count));
  } else if (runs.pf.largest > runs.pf.sum * std::max(0.25, 4 / runs.pf.count)) {
    rating.warnings.emplace_back(
        "the estimate cannot be trusted: one run found a way to fail that the others missed; raise "
        "samples, or try use = \"importance\"");
  }
  rating.converged = rating.warnings.empty();
  return rating;
}

}  // namespace

SubsetRun run_subsets(const LimitState& state, const SubsetSettings& settings, uint64_t number,
                      uint64_t budget, bool keep_failures) {
  return Splitter(state, settings, number).run(budget, keep_failures);
}

Rating rate_by_subsets(const LimitState& state, const RatingRequest& request,
                       SubsetSettings settings, const Budget& budget, const Sampler& sampler) {
  constexpr double least_runs = 20;  // fewer give too poor a variance to stop on
  settings.level_samples =
      std::min<uint64_t>(settings.level_samples, std::max<uint64_t>(100, budget.samples / 100));
  Runs runs;
  runs.add(run_subsets(state, settings, 0, budget.samples));
  while (runs.pf.count < least_runs ||
         !(budget.met(runs.pf.value(), runs.pf.cov()) ||
           (budget.target_cov > 0 && runs.levels > 1 && runs.pf.sum == 0))) {
    const auto done = static_cast<uint64_t>(runs.pf.count);
    const uint64_t left = budget.samples - runs.evaluations;
    const uint64_t wanted = done == 1 ? 19 : std::clamp<uint64_t>(done / 4, 8, 256);
    std::vector<SubsetRun> wave(std::min(wanted, left / (runs.levels * settings.level_samples)));
    if (wave.empty()) break;
    sampler.host().parallel_for(wave.size(), [&](size_t i, size_t) {
      wave[i] = run_subsets(state, settings, done + i, left / wave.size());
    });
    for (const SubsetRun& run : wave) runs.add(run);
    sampler.show_progress(request, runs.evaluations, budget);
  }
  Rating rating = rate_runs(runs, settings.level_samples);
  rating.evaluations = runs.evaluations;
  rating.invalid = runs.invalid;
  rating.figures = {{"runs", runs.pf.count}, {"levels", static_cast<double>(runs.levels)}};
  warn_of_sampling_faults(rating, budget.target_cov);
  return rating;
}

}  // namespace prumo::reliability
