#include "multistart.hpp"

#include <prumo/trace.hpp>

namespace prumo::search {
namespace {

/// Local optima that are taken to the grid, or followed into the next problem of a sequence.
constexpr size_t basins_kept = 3;
/// Eight starts find a basin that fills a third of the space 24 times in 25. With a few cheap
/// variables twice as many cost little.
constexpr size_t usual_starts = 8;
constexpr size_t few_variables = 4;
/// A lone start in the very middle could lie on a symmetry, whose saddle no gradient leaves. So it
/// scatters over this share of each range.
constexpr double unevenness = 0.05;

}  // namespace

Optimum Multistart::minimize(const DesignProblem& problem) {
  Archive archive(problem);
  LocalSearch local(archive, read_catalogues(host_, problem));
  const std::vector<std::vector<double>> starts = choose_starts(archive);
  std::vector<Descent> optima;
  Descent best;
  for (size_t i = 0; i < starts.size(); ++i) {
    Trace(host_).add(PRUMO_TRACE_RUN, {});
    const Descent descent = descend(archive, starts[i], local.movable(),
                                    {iterations_, optima, i == 0 && ended_at_kink_, {}, convex_});
    if (archive.discrete().empty()) archive.adopt(descent.x, descent.values.data());
    if (i == 0 || descent.score < best.score) best = descent;
    const auto same = [&](const Descent& other) { return other.x == descent.x; };
    if (descent.stationary && std::none_of(optima.begin(), optima.end(), same)) {
      optima.push_back(descent);
    }
    host_.progress(static_cast<double>(i + 1), static_cast<double>(starts.size()));
  }
  std::stable_sort(optima.begin(), optima.end(),
                   [](const Descent& a, const Descent& b) { return a.score < b.score; });
  optima.resize(std::min(optima.size(), basins_kept));
  ended_at_kink_ = best.at_kink;
  basins_.clear();
  for (const Descent& optimum : optima) basins_.push_back(optimum.x);

  std::string note =
      convex_ || local.movable().size() > many_variables ? "convex approximations" : "SLSQP";
  note += " from " + std::to_string(starts.size());
  note += starts.size() > 1 ? " starts" : " start";
  const bool verified = !optima.empty() && !best.score.beats(optima.front().score, same_objective);
  if (!archive.discrete().empty()) {
    if (!verified) local.round(best);
    for (const Descent& optimum : optima) local.round(optimum);
    if (problem.refining()) local.settle(archive.rate(start_point(archive.axes())));
    note += " with the discrete variables relaxed, then a search of the neighbouring grid points";
    if (local.doubtful(local.finish()))
      return archive.optimum(PRUMO_NOT_CONVERGED, note + unconfirmed);
  } else if (!verified && best.exhausted) {
    return archive.optimum(PRUMO_NOT_CONVERGED,
                           note +
                               "; still moving, so raise `iterations`; if the objective is a "
                               "max(), minimize a variable that bounds each of its terms");
  } else if (!verified || problem.noisy()) {
    if (local.doubtful(local.settle(archive.best()))) {
      return archive.optimum(PRUMO_NOT_CONVERGED, note + unconfirmed);
    }
    note += ", finished by a search without gradients";
  }
  return archive.optimum(PRUMO_CONVERGED, note);
}

/// A problem that refines the last one starts from the basins found there.
std::vector<std::vector<double>> Multistart::choose_starts(const Archive& archive) const {
  const std::vector<Axis>& axes = archive.axes();
  std::vector<std::vector<double>> starts{values_of(axes, start_point(axes))};
  if (archive.problem().refining()) {
    for (size_t i = 1; i < basins_.size(); ++i) {
      if (basins_[i].size() == axes.size()) starts.push_back(basins_[i]);
    }
    return starts;
  }
  Random random({archive.problem().seed(), 0});
  for (size_t j = 0; j < axes.size() && convex_; ++j) {
    if (!std::isnan(axes[j].variable().start) || axes[j].discrete()) continue;
    starts[0][j] += unevenness * (random.uniform() - 0.5) * axes[j].width();
  }
  const size_t usual = axes.size() <= few_variables && !archive.problem().expensive()
                           ? 2 * usual_starts
                           : usual_starts;
  for (const Point& point : scatter(axes, (starts_ > 0 ? starts_ : usual) - 1, random)) {
    starts.push_back(values_of(axes, point));
  }
  return starts;
}

}  // namespace prumo::search
