// Active learning (Echard, Gayton and Lemaire, 2011): a surrogate is sampled, and the true model is
// run where the surrogate's doubt matters most, until it no longer does.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <prumo/normal.hpp>

#include "function_state.hpp"
#include "modes.hpp"
#include "population.hpp"
#include "proposals.hpp"
#include "stand_in.hpp"

namespace prumo::kriging {

struct Settings {
  size_t batch;
  size_t max_evaluations;
  double tolerance;
  double target_cov;
  bool pieces;
};

namespace {

constexpr size_t most_variables = 100;
/// The first runs are chosen among this many points, and the later ones among this many.
constexpr size_t first_pool = 1024;
constexpr size_t shortlist = 256;
/// A batch grows to this share of the runs so far, or fitting would take longer than they do.
constexpr size_t runs_for_each_new = 25;
/// The criterion must hold again after more runs, which were free to refute it.
constexpr int rounds_to_settle = 2;
constexpr size_t least_audit = 4;
constexpr size_t runs_for_each_audited = 14;
/// Past it no standard tells one beta from another, so it is enough to show that.
constexpr double remote_beta = 7;
/// Runs after the first ones without seeing both sides, before it gives up; and 4 for each
/// variable.
constexpr size_t most_fruitless_runs = 40;
/// Runs that look for the edge of a region where the model gives no answer.
constexpr size_t most_probes = 12;
/// Such a region may come nearer than the runs show, so it must be this much rarer than matters.
constexpr double unexplained_margin = 10;
/// From this effort on a model is taken to remember its runs, so that its pieces share them.
constexpr double remembering_effort = 1e7;
/// In standard deviations beyond beta. A way to fail that starts further out than half of this adds
/// under a tenth to Pf. The sentinels go out when the doubt is down to this share of Pf.
constexpr double sentinel_lead = 1.5;
constexpr double rough_doubt = 1;
/// As a share of the tolerance, the least doubt that is reported: some always escapes a surrogate.
constexpr double least_doubt = 0.4;
constexpr double z95 = 1.96;

class Learning {
 public:
  Learning(const LimitState& state, const Settings& settings, Host host)
      : state_(state),
        settings_(settings),
        host_(host),
        stand_in_(state, settings.pieces && state.effort() >= remembering_effort),
        population_(host, state.dimension(), state.seed()) {}

  Rating rate(bool shows_progress) {
    const size_t n = state_.dimension();
    stand_in_.run(first_points());
    if (!stand_in_.is_fitted())
      return no_answer("g cannot be evaluated at any of the first points");
    const size_t patience = stand_in_.runs() + most_fruitless_runs + 4 * n;
    for (int settled = 0;;) {
      survey();
      const bool has_seen_both = stand_in_.has_seen(true) && stand_in_.has_seen(false);
      if (const Points sentinels = has_seen_both ? missing_sentinels() : Points();
          !sentinels.empty()) {
        if (stand_in_.runs() + sentinels.size() > settings_.max_evaluations) return answer(false);
        stand_in_.run(sentinels);
        settled = 0;
        continue;
      }
      settled = has_seen_both && is_precise() ? settled + 1 : 0;
      const Vector probe = next_probe();
      if (settled >= rounds_to_settle && probe.empty()) return answer(true);
      const size_t runs = stand_in_.runs();
      if (!has_seen_both && runs >= std::min(patience, settings_.max_evaluations))
        return one_sided();
      if (runs >= settings_.max_evaluations) return answer(false);
      if (shows_progress)
        host_.progress(static_cast<double>(runs), static_cast<double>(settings_.max_evaluations));
      const size_t batch = std::max(settings_.batch, runs / runs_for_each_new);
      Points next = settled >= rounds_to_settle ? Points()
                    : is_precise()              ? audit(batch)
                                                : proposals(batch);
      if (!probe.empty()) next.push_back(probe);
      next.resize(std::min(next.size(), settings_.max_evaluations - runs));
      stand_in_.run(next);
    }
  }

 private:
  /// The origin, and points out to where failure is as rare as codes ask for.
  Points first_points() const {
    const size_t n = state_.dimension();
    const double radius = std::max(usual_radius, std::sqrt(static_cast<double>(n)) + 1.5);
    const Points pool = fill_ball({state_.seed(), 0}, n, radius, first_pool);
    Points points;
    const size_t count = std::min(n + 7, settings_.max_evaluations);
    for (const size_t index : farthest_apart(pool, count)) points.push_back(pool[index]);
    return points;
  }

  /// At or below 0 on the rarer side. Around an unexplained run everything counts as a failure.
  Scorer scorer(bool with_doubt) const {
    return [this, with_doubt](size_t count, const double* u, double* scores) {
      stand_in_.score(count, u, scores, with_doubt);
      for_each_point(stand_in_.unexplained().empty() ? 0 : count, u,
                     [&](size_t i, const Vector& point) {
                       if (stand_in_.nearest_unexplained(point) != nullptr) scores[i] = -infinity;
                     });
      for (size_t i = 0; i < count && is_reversed_; ++i) scores[i] = -scores[i];
    };
  }

  template <class Visit>
  void for_each_point(size_t count, const double* u, Visit visit) const {
    Vector point(state_.dimension());
    for (size_t i = 0; i < count; ++i) {
      for (size_t j = 0; j < point.size(); ++j) point[j] = u[j * count + i];
      visit(i, point);
    }
  }

  // Where failure is the likelier side, beta depends on the probability of the other.
  void survey() {
    constexpr double clearly_likelier = 0.6;
    survey_ = population_.survey(scorer(true));
    if (survey_.pf > clearly_likelier) {
      is_reversed_ = !is_reversed_;
      survey_ = population_.survey(scorer(true));
    }
    Vector shares;
    std::tie(candidates_, shares) = population_.doubtful(shortlist);
    doubts_.clear();
    stand_in_.divide(candidates_, shares, [&](Vector covariance, Vector own) {
      doubts_.push_back({std::move(covariance), std::move(own)});
    });
    survey_.discount(coherence(doubts_), state_.dimension());
  }

  bool is_precise() const {
    const bool is_remote = survey_.pf + survey_.above < normal_cdf(-remote_beta);
    return survey_.pf > 0 && survey_.doubt() <= (is_remote ? 1 : settings_.tolerance) * survey_.pf;
  }

  Points proposals(size_t count) const {
    // A failed run teaches nothing, so once there are some the boundary is learnt from its safe
    // side.
    std::vector<bool> allowed(candidates_.size(), true);
    for (size_t i = 0; i < allowed.size() && stand_in_.invalid_runs() > 0; ++i)
      allowed[i] =
          !stand_in_.is_near_invalid(candidates_[i]) || stand_in_.score(candidates_[i]) > 1;
    if (std::ranges::count(allowed, true) == 0) allowed.flip();
    Points points;
    for (const size_t index : most_telling(doubts_, allowed, count))
      points.push_back(candidates_[index]);
    return points;
  }

  /// A way to fail can leave no trace in g until it takes over, however sure the surrogate is. So
  /// once beta is roughly known, each variable is tried beyond it, both ways.
  Points missing_sentinels() const {
    if (!(survey_.pf > 0 &&
          survey_.doubt() <= std::max(rough_doubt, settings_.tolerance) * survey_.pf))
      return {};
    const double beta = std::clamp(-normal_quantile(survey_.pf), 0.0, remote_beta);
    Points missing;
    for (const Vector& direction : compass(state_.dimension())) {
      Vector u = reliability::scaled(direction, beta + sentinel_lead);
      const bool is_known = stand_in_.score(u) * (is_reversed_ ? -1 : 1) <= 0;
      if (!is_known && stand_in_.reach(direction) < beta + sentinel_lead / 2)
        missing.push_back(std::move(u));
    }
    return missing;
  }

  /// Likely failures far from every run, wherever the surrogate's own doubt may lie.
  Points audit(size_t count) {
    const auto [failures, shares] = population_.failing(shortlist);
    Vector gaps;
    for (const Vector& u : failures) gaps.push_back(stand_in_.gap(u));
    Points points;
    for (const size_t index :
         most_central(failures, shares, gaps,
                      std::max({count, least_audit, stand_in_.runs() / runs_for_each_audited})))
      points.push_back(failures[index]);
    return points;
  }

  /// The middle of the likeliest region that only an unexplained run condemns, if that matters.
  Vector next_probe() {
    if (stand_in_.unexplained().empty() || probes_ == most_probes) return {};
    struct Cell {
      Vector moment{};
      double probability = 0;
    };
    std::map<const Vector*, Cell> cells;
    population_.for_each([&](const Vector& u, double probability) {
      const Vector* run = stand_in_.nearest_unexplained(u);
      if (run == nullptr || stand_in_.score(u) <= 0) return;
      Cell& cell = cells[run];
      cell.moment.resize(u.size());
      reliability::add(cell.moment, probability, u);
      cell.probability += probability;
    });
    Cell likeliest;
    for (const auto& [run, cell] : cells) {
      if (cell.probability > likeliest.probability) likeliest = cell;
    }
    if (!(likeliest.probability > settings_.tolerance * survey_.pf / unexplained_margin)) return {};
    ++probes_;
    return reliability::scaled(likeliest.moment, 1 / likeliest.probability);
  }

  Rating no_answer(std::string why) const {
    return {.evaluations = stand_in_.runs(),
            .invalid = stand_in_.invalid_runs(),
            .warnings = {std::move(why)}};
  }

  Rating one_sided() const {
    const bool all_fail = stand_in_.has_seen(true);
    Rating rating =
        no_answer(all_fail ? fmt::format("all of {} runs fail, so Pf is near 1", stand_in_.runs())
                           : fmt::format("none of {} runs fails, so Pf is unknown; it may be 0",
                                         stand_in_.runs()));
    if (all_fail) {
      rating.pf = 1;
    } else {
      rating.beta = infinity;
    }
    return rating;
  }

  Rating answer(bool is_settled) const {
    const Survey counted = population_.count_failures(scorer(false), settings_.target_cov);
    if (!(counted.pf > 0 && counted.pf < 1))
      return no_answer(
          "the surrogate has found no boundary between the runs that fail and those that hold");
    const double noise = z95 * counted.cov * counted.pf;
    const double floor = least_doubt * settings_.tolerance * counted.pf;
    const double low =
        std::max(counted.pf - std::hypot(noise, std::max(survey_.below, floor)), 0.0);
    const double high =
        std::min(counted.pf + std::hypot(noise, std::max(survey_.above, floor)), 1.0);
    Rating rating{.converged = is_settled,
                  .beta = normal_quantile(counted.pf) * (is_reversed_ ? 1 : -1),
                  .pf = is_reversed_ ? 1 - counted.pf : counted.pf,
                  .pf_lower = is_reversed_ ? 1 - high : low,
                  .pf_upper = is_reversed_ ? 1 - low : high,
                  .evaluations = stand_in_.runs(),
                  .invalid = stand_in_.invalid_runs()};
    rating.cov = (high - low) / (2 * z95 * rating.pf);
    rating.figures.push_back({"surrogate_doubt", survey_.doubt() / rating.pf});
    if (!is_settled) {
      rating.warnings.push_back(
          fmt::format("the surrogate has not settled in {} runs, and its Pf may be far off; raise "
                      "max_evaluations, or if g has jumps or noise use \"importance\"",
                      rating.evaluations));
    } else if (stand_in_.has_flats()) {
      rating.warnings.emplace_back(
          "g has flats or steps, which a surrogate smooths over, so Pf may lie outside its "
          "interval; use a margin that varies everywhere, or check it with \"importance\"");
    }
    if (rating.invalid > 0) count_invalid_both_ways(rating);
    // The host would take a lower bound for evidence that a target is missed.
    if (!rating.converged) rating.pf_lower = 0;
    add_design_point(rating);
    return rating;
  }

  void count_invalid_both_ways(Rating& rating) const {
    const Scorer surely_fails = [this](size_t count, const double* u, double* scores) {
      stand_in_.score(count, u, scores, false);
      for_each_point(count, u, [&](size_t i, const Vector& point) {
        if (scores[i] <= 0 && stand_in_.is_near_invalid(point)) scores[i] = 1;
      });
    };
    constexpr double rough_cov = 0.03;
    const double least =
        std::min(population_.count_failures(surely_fails, rough_cov).pf, rating.pf);
    rating.figures.push_back({"pf_invalid", rating.pf - least});
    rating.warnings.push_back(
        fmt::format("{} of {} runs cannot be evaluated; they and the points around them count as "
                    "failures. If they are safe, Pf is {:.2e}",
                    rating.invalid, rating.evaluations, least));
    const auto matters = [&](const Vector& u) {
      return unexplained_margin * normal_cdf(-reliability::norm(u)) >
             settings_.tolerance * rating.pf;
    };
    if (std::ranges::none_of(stand_in_.unexplained(), matters)) return;
    rating.converged = false;
    rating.warnings.emplace_back(
        "some of them lie where the surrogate expects no failure, so it cannot tell how likely "
        "they are; mend the model, or use \"mc\"");
  }

  /// The surrogate's, to show which variables matter.
  void add_design_point(Rating& rating) const {
    const FunctionState surrogate(
        state_.dimension(), state_.seed(),
        [this](size_t count, const double* u, double* g) { stand_in_.score(count, u, g, false); });
    const reliability::Modes modes = reliability::find_modes(
        surrogate.view(), FunctionState::search(0), population_.likeliest_failure());
    if (!modes.complete || modes.found.empty()) return;
    rating.points = modes.found.front().point.u;
    rating.gradient = reliability::scaled(modes.found.front().point.alpha, -1);
  }

  const LimitState& state_;
  const Settings& settings_;
  Host host_;
  StandIn stand_in_;
  Population population_;
  Survey survey_;
  Points candidates_;  ///< for the next runs
  std::vector<Doubts> doubts_;
  bool is_reversed_ = false;
  size_t probes_ = 0;
};

}  // namespace

class Kriging {
 public:
  static Info info() {
    return {
        .name = "kriging",
        .summary = "Samples a surrogate that learns from a few runs, for a costly model",
        .limits =
            "g must be continuous, and nearly free of noise\n"
            "can miss a failure region that leaves no trace in g around it\n"
            "suits up to about 20 variables",
        .example = "max_evaluations = 30",
        .traits = PRUMO_TRAIT_SAMPLING | PRUMO_TRAIT_COSTLY,
        .options = {
            Option::integer("batch", "the runs that are proposed together, to be made in parallel")
                .fallback("2")
                .range(1, 64),
            Option::integer("max_evaluations", "the most runs of the true model")
                .fallback("600")
                .range(10, 5000),
            Option::number("tolerance", "", "stop when the surrogate's doubt is this share of Pf")
                .fallback("0.05")
                .range(1e-3, 1),
            Option::number("target_cov", "",
                           "sample the surrogate until the standard error is this share of Pf")
                .fallback("0.005")
                .range(1e-3, 1),
            Option::flag(
                "pieces",
                "for a costly model, learn each smooth piece of a formula with min, max, abs or if")
                .fallback("true")}};
  }

  explicit Kriging(const Node& options)
      : host_(options.host()),
        settings_{static_cast<size_t>(options["batch"].integer()),
                  static_cast<size_t>(options["max_evaluations"].integer()),
                  options["tolerance"].number(), options["target_cov"].number(),
                  options["pieces"].flag()} {}

  Rating rate(const LimitState& state, const RatingRequest& request) const {
    if (state.dimension() > most_variables) {
      throw InputError(fmt::format(
          "kriging takes at most {} random variables, not {}; use \"form\" or \"subset\"",
          most_variables, state.dimension()));
    }
    return Learning(state, settings_, host_).rate(!request.searching);
  }

 private:
  Host host_;
  Settings settings_;
};

}  // namespace prumo::kriging

PRUMO_RELIABILITY(prumo::kriging::Kriging)
