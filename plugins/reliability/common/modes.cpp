#include "modes.hpp"

#include <fmt/format.h>

#include <prumo/normal.hpp>
#include <utility>

namespace prumo::reliability {
namespace {

class Collector {
 public:
  Collector(const SearchSettings& settings, double shift) : settings_(settings), shift_(shift) {}

  void add_set(std::span<const LimitState> parts, std::span<const double> start) {
    Probe probe(parts, settings_.descent.difference_step, shift_);
    Survey result = survey(probe, settings_, start);
    modes.evaluations += probe.evaluations();
    judge(result, probe);
    const bool origin_fails = probe.sign() < 0;
    for (DesignPoint& point : result.points) {
      scale(point.alpha, probe.sign());
      const double beta = probe.sign() * point.distance;
      Mode mode{std::move(point), beta, parts.size() > 1};
      if (mode.parallel) mode.beta = parallel_beta(parts, mode);
      modes.found.push_back(std::move(mode));
      // Further points of a failed origin are further ways to be safe, not to fail.
      if (origin_fails) break;
    }
  }

  Modes modes;

 private:
  void doubt(std::string warning) {
    modes.complete = false;
    if (std::find(modes.warnings.begin(), modes.warnings.end(), warning) == modes.warnings.end()) {
      modes.warnings.push_back(std::move(warning));
    }
  }

  void judge(const Survey& result, const Probe& probe) {
    const bool robust = settings_.descent.stepping == Stepping::quasi_newton;
    const char* advice = robust ? "use = \"importance\" or \"subset\"" : "use = \"form\"";
    if (result.verdict == Verdict::undefined) {
      return doubt("g cannot be evaluated with every variable at its median");
    }
    if (result.verdict == Verdict::none && probe.sign() < 0) modes.always_fails = true;
    if (result.verdict == Verdict::lost) {
      doubt(fmt::format("the search for the design point has not converged; try {}", advice));
    }
    if (result.verdict == Verdict::refuted) {
      doubt(fmt::format(
          "the search has not converged on the nearest point: g already changes sign at {:.3f} "
          "standard deviations; try {}",
          probe.nearest_failure().distance, advice));
    }
    if (!modes.complete && probe.sign() > 0) modes.failure = probe.nearest_failure().u;

    const double invalid = probe.nearest_invalid().distance;
    const double nearest = result.points.empty() ? infinity : result.points.front().distance;
    if (invalid < nearest && invalid <= 1.001 * invalid_distance && probe.sign() > 0) {
      doubt(fmt::format(
          "g cannot be evaluated at {:.2f} standard deviations, nearer than any design point; "
          "use = \"mc\" counts such points as failures",
          invalid));
    }
  }

  /// Hohenbichler and Rackwitz: the parts are linearised at their joint design point. Where the
  /// origin fails in all of them there is none, and each is linearised at its own.
  double parallel_beta(std::span<const LimitState> parts, const Mode& mode) {
    std::vector<Plane> planes;
    for (const LimitState& part : parts) {
      Probe probe({&part, 1}, settings_.descent.difference_step, shift_);
      Tangent at{mode.point.u};
      const bool usable =
          mode.beta < 0 ? descend_to_surface(probe, settings_.descent, at) == Outcome::converged
                        : probe.linearise(at);
      modes.evaluations += probe.evaluations();
      if (usable) planes.push_back({at.alpha, dot(at.alpha, at.u) + at.gap()});
    }
    const double pf = intersection_probability(std::move(planes));
    return pf > 0 && pf < 1 ? std::max(mode.beta, -normal_quantile(pf)) : mode.beta;
  }

  const SearchSettings& settings_;
  double shift_;
};

}  // namespace

double Mode::curvature_factor() const {
  double product = 1;
  for (const double curvature : point.curvatures.principal) {
    product *= std::max(0.0, 1 + point.distance * curvature);
  }
  return 1 / std::sqrt(product);
}

double Modes::beta() const {
  if (always_fails) return -infinity;
  if (found.empty()) return complete ? infinity : not_a_number;
  return system ? joint_beta() : found.front().beta;
}

double Modes::joint_beta() const {
  std::vector<Plane> planes;
  planes.reserve(found.size());
  for (const Mode& mode : found) planes.push_back(mode.plane());
  return union_beta(std::move(planes));
}

void Modes::describe(Rating& rating) const {
  rating.evaluations += evaluations;
  if (found.empty()) return;
  const double least = 0.01 * normal_cdf(-found.front().beta);
  for (const Mode& mode : found) {
    if (&mode != &found.front() && !(normal_cdf(-mode.beta) > least)) break;
    rating.points.insert(rating.points.end(), mode.point.u.begin(), mode.point.u.end());
  }
  rating.gradient = scaled(found.front().point.alpha, -found.front().point.slope);
}

Rating Modes::rating(double index) const {
  Rating result{.converged = complete && std::isfinite(index), .beta = index};
  result.pf = normal_cdf(-index);
  result.warnings = warnings;
  describe(result);
  if (std::isinf(index)) {
    result.warnings.push_back(
        fmt::format("there is no design point: no {} point was found within {} standard deviations",
                    index > 0 ? "failed" : "safe", safe_distance));
  }
  return result;
}

Modes find_modes(const LimitState& state, const SearchSettings& settings,
                 std::span<const double> start, double shift) {
  Collector collector(settings, shift);
  if (state.system() == PRUMO_SINGLE) {
    collector.add_set({&state, 1}, start);
    return std::move(collector.modes);
  }
  const auto sets = cut_sets(state);
  for (const auto& set : sets) {
    collector.add_set(set, sets.size() == 1 ? start : std::span<const double>());
  }
  Modes& modes = collector.modes;
  modes.system = true;
  std::stable_sort(modes.found.begin(), modes.found.end(),
                   [](const Mode& a, const Mode& b) { return a.beta < b.beta; });
  return std::move(modes);
}

}  // namespace prumo::reliability
