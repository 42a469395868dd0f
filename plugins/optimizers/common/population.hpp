#pragma once

#include <prumo/optimizer.hpp>
#include <prumo/trace.hpp>
#include <string>

#include "local_search.hpp"

namespace prumo::search {

/// What the population methods share: independent runs, each until it stalls and each finished by
/// the local search.
class PopulationSearch {
 public:
  /// `own` are the method's other options.
  static std::vector<Option> options(std::vector<Option> own) {
    own.insert(
        own.begin(),
        {Option::integer("population", "designs at a time; by default it follows the problem")
             .range(4, 1e5),
         Option::integer("generations", "the most in a run").fallback("1000").range(1, 1e9),
         Option::integer("stall",
                         "a run ends after this many generations without a gain of 0.1 %, "
                         "or of 5 % before a local search of catalogues or of many sizes")
             .fallback("12")
             .range(1, 1e9),
         Option::integer("runs", "independent runs; by default 2 to 4").range(1, 1e6),
         Option::flag("local_search", "finish each run with a local search").fallback("true")});
    return own;
  }

  PopulationSearch(const Node& options, size_t usual_runs)
      : host_(options.host()),
        usual_runs_(usual_runs),
        population_(count_or_zero(options["population"])),
        generations_(count_or_zero(options["generations"])),
        stall_(count_or_zero(options["stall"])),
        runs_(count_or_zero(options["runs"])),
        local_search_(options["local_search"].flag()) {}

  /// `begin(archive, rated designs, random)` makes a run: an object with `void advance()` for one
  /// generation, `bool exploring()` while it is too early to call it stalled, `Id best()`, and
  /// `std::span<Id> designs()` for all that it holds.
  template <class Begin>
  Optimum minimize(const DesignProblem& problem, const std::string& method, Begin begin) const {
    Archive archive(problem);
    LocalSearch local(archive, read_catalogues(host_, problem));
    const size_t runs = runs_ > 0 ? runs_ : problem.expensive() ? expensive_runs : usual_runs_;
    const bool brief =
        local_search_ && (local.only_catalogues() || archive.continuous().size() > many_variables);
    bool stalled = false;
    for (size_t index = 0; index < runs; ++index) {
      Random random({problem.seed(), index});
      const size_t first = archive.size();
      auto run = begin(archive, first_generation(archive, index == 0, random), random);
      stalled |= evolve(archive, first, run, index, runs, brief);
      if (!local_search_) continue;
      const Id settled = local.improve(run.best());
      if (index == 0) local.relax(settled);
    }
    if (local_search_ && !problem.expensive()) local.revisit_values();
    const bool doubtful = local_search_ && local.doubtful(local.finish());

    std::string note = method + ", best of " + std::to_string(runs) + (runs > 1 ? " runs" : " run");
    if (local_search_) note += " with local search";
    if (!stalled) note += "; still improving at the last generation, so raise `generations`";
    if (doubtful) note += unconfirmed;
    return archive.optimum(stalled && !doubtful ? PRUMO_CONVERGED : PRUMO_NOT_CONVERGED, note);
  }

 private:
  /// A population is this many designs and two for each variable: small, since the local search
  /// does the fine work. Where each design needs reliability analyses there are fewer, in fewer
  /// runs.
  static constexpr size_t base_population = 24;
  static constexpr size_t expensive_population = 12;
  static constexpr size_t expensive_runs = 2;
  /// Smaller gains are left to the local search.
  static constexpr double least_progress = 1e-3;
  /// A generation's work grows with the square of the population, and its memory with the
  /// variables too.
  static constexpr size_t most_population = 200;
  /// Resizing and gradients gain more from an analysis than a population does, so they take over
  /// early.
  static constexpr double least_progress_before_resizing = 0.05;

  static size_t count_or_zero(const Node& node) {
    return node ? static_cast<size_t>(node.integer()) : 0;
  }

  std::vector<Id> first_generation(Archive& archive, bool with_start, Random& random) const {
    const size_t usual = (archive.problem().expensive() ? expensive_population : base_population) +
                         2 * archive.axes().size();
    std::vector<Point> points = scatter(
        archive.axes(), population_ > 0 ? population_ : std::min(usual, most_population), random);
    if (with_start) points.front() = start_point(archive.axes());
    std::vector<Id> ids;
    for (const Point& point : points) ids.push_back(archive.add(point));
    archive.rate(ids);
    return ids;
  }

  template <class Run>
  static void trace_generation(const Trace& trace, const Archive& archive, Run& run) {
    double sum = 0, feasible = 0;
    for (const Id id : run.designs()) {
      if (!archive.score(id).feasible()) continue;
      sum += archive.score(id).objective;
      ++feasible;
    }
    trace.add(PRUMO_TRACE_GENERATION, {archive.score(run.best()).cutoff(), sum / feasible});
    trace.add(PRUMO_TRACE_DESIGN, values_of(archive.axes(), archive.point(run.best())));
  }

  /// Returns whether the run stalled before its last generation.
  template <class Run>
  bool evolve(Archive& archive, size_t first, Run& run, size_t index, size_t runs,
              bool brief) const {
    Score mark = archive.score(run.best());
    size_t idle = 0;
    const Trace trace(host_);
    trace.add(PRUMO_TRACE_RUN, {});
    trace_generation(trace, archive, run);
    for (size_t generation = 1; generation <= generations_ && idle < stall_; ++generation) {
      run.advance();
      archive.forget_since(first, run.designs());
      trace_generation(trace, archive, run);
      idle = run.exploring() && !brief ? 0 : idle + 1;
      if (archive.score(run.best())
              .beats(mark, brief ? least_progress_before_resizing : least_progress)) {
        mark = archive.score(run.best());
        idle = 0;
      }
      const double share =
          static_cast<double>(generation) / static_cast<double>(generation + stall_);
      host_.progress(static_cast<double>(index) + share, static_cast<double>(runs));
    }
    return idle >= stall_;
  }

  Host host_;
  size_t usual_runs_, population_, generations_, stall_, runs_;
  bool local_search_;
};

}  // namespace prumo::search
