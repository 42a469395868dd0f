// Between searches, finds the worst points of standard normal space at the target. During a search
// the design only has to survive those scenarios (Du and Chen, 2004).
#include <algorithm>

#include "margins.hpp"

namespace prumo::strategies {
namespace {

/// Each scenario is an analysis of the structure at every design, so many members share a few.
constexpr size_t most_shared_scenarios = 12;
/// One member keeps all of its design points, up to this many.
constexpr size_t most_own_scenarios = 32;
/// From this cycle on old scenarios stay, which stops a search from swinging between two of them.
constexpr size_t first_cycle_with_memory = 3;
/// As shares of the radius: two scenarios this close are one. The first is of analysed points.
constexpr double same_point = 0.005;
constexpr double same_as_remembered = 0.05;
constexpr double same_rough_point = 0.1;
/// In beta, how far a margin may be wrong at the end: by a search; by sampling; and among many
/// members, where each cycle moves some member's share of the scenarios a little.
constexpr double settled_by_search = 2e-4;
constexpr double settled_by_sampling = 5e-3;
constexpr double settled_among_many = 3e-3;
/// An error on the safe side may be this many times as large.
constexpr double safe_side_allowance = 5;
/// In beta: a margin under the first binds, and one under the second may at the next step.
constexpr double binding_margin = 0.02;
constexpr double near_margin = 0.1;

class SequentialMargins final : public Margins {
 public:
  SequentialMargins(const LimitStateInfo& info, size_t state_index, uint32_t method,
                    uint32_t locator)
      : Margins(info, state_index, method), locator_(locator), members_(member_count) {}

  const char* strategy() const override { return "sora"; }
  /// One member has a smooth margin for each scenario; several have their least one each.
  size_t size() const override { return member_count == 1 ? scenarios_.size() : member_count; }
  bool is_nested() const override { return false; }
  bool admits_all() const override {
    const auto is_exact = [](const Member& m) { return m.offset <= settled_by_search * m.slope; };
    return Margins::admits_all() && std::ranges::all_of(members_, is_exact);
  }

  void evaluate(const Design& design, double* margins, Linearisation& points) const override {
    const std::vector<double> g = scenarios_.evaluate(members(design));
    for (size_t row = 0; row < size(); ++row)
      margins[row] =
          member_count == 1 ? members_[0].margin(g[row]) : members_[row].margin(least(g, row));
    if (member_count > 1) points = deciding_scenarios(g, margins);
  }

  void evaluate_near(const Design& design, const Linearisation& points,
                     double* margins) const override {
    Linearisation unused;
    if (points.empty()) return evaluate(design, margins, unused);
    PointSet deciding;
    for (const LinearisationPoint& at : points) {
      if (!at.u.empty()) deciding.add(at.u);
    }
    const std::vector<double> g = deciding.evaluate(members(design));
    for (size_t m = 0; m < member_count; ++m)
      margins[m] = points[m].margin + (least(g, m) - points[m].g) / members_[m].slope;
  }

  bool differentiate(const Design& design, const Linearisation& points,
                     double* slopes) const override {
    const size_t n = design.x().size();
    const auto to_margin = [&](size_t m, const double* gradient, double* row) {
      for (size_t j = 0; j < n; ++j) row[j] = gradient[j] / members_[m].slope;
    };
    for (size_t s = 0; member_count == 1 && s < size(); ++s) {
      if (!design.differentiate(state, 0, 1, scenarios_[s].data(), slopes + s * n)) return false;
      to_margin(0, slopes + s * n, slopes + s * n);
    }
    std::vector<double> g(member_count), gradients(points.size() * n);
    std::vector<double> lowest(member_count, infinity);
    for (const LinearisationPoint& at : points) {
      if (at.u.empty()) continue;
      if (!design.differentiate(state, 0, member_count, at.u.data(), gradients.data()))
        return false;
      design.evaluate(state, 1, at.u.data(), g.data());
      for (size_t m = 0; m < member_count; ++m) {
        if (g[m] < lowest[m]) to_margin(m, &gradients[m * n], slopes + m * n);
        lowest[m] = std::min(lowest[m], g[m]);
      }
    }
    return member_count == 1 || !points.empty();
  }

  bool update(const Design& design, const Host& host) override {
    const std::vector<double> before = scenarios_.evaluate(members(design));
    const std::vector<WorstCase> worst = assess(design, host);
    const double tolerance = samples                                    ? settled_by_sampling
                             : member_count > 2 * most_shared_scenarios ? settled_among_many
                                                                        : settled_by_search;
    bool settled = cycle_ > 0;
    for (size_t m = 0; m < member_count && settled; ++m) {
      if (!worst[m].analysed) continue;
      const double believed = members_[m].margin(least(before, m));
      const double found = worst[m].performance / worst[m].slope;
      const bool too_bold = found < std::min(believed, 0.0) - tolerance;
      const bool too_timid = members_[m].offset != 0 && believed < binding_margin &&
                             found > believed + safe_side_allowance * tolerance;
      settled = !too_bold && !too_timid;
    }
    adopt(design, worst);
    ++cycle_;
    return settled;
  }

  double reckon(const Design& design, const Finding& finding) override {
    const double margin = members_[finding.member].margin(
        least(scenarios_.evaluate(members(design)), finding.member));
    if (member_count == 1 || finding.beta >= target - settled_among_many) return margin;
    // The screening has passed this member over, or its search has missed a design point.
    start_from(finding);
    members_[finding.member].watched = true;
    cycle_ = std::max(cycle_, first_cycle_with_memory);
    const WorstCase worst = analyse(design, finding.member);
    return worst.performance / worst.slope;
  }

 private:
  struct Member {
    double slope = 1;
    double offset = 0;  ///< from g in the scenarios to the quantile that the method finds
    bool watched = false;
    double margin(double g) const { return (g - offset) / slope; }
  };

  /// Of one member, on the sphere of its aim.
  struct WorstCase {
    std::vector<std::vector<double>> points{};  ///< the worst first
    double slope = 1;
    double performance = not_a_number;
    double margin = not_a_number;
    bool analysed = false;
  };

  /// NaN if any is.
  double least(const std::vector<double>& g, size_t member) const {
    const size_t count = g.size() / member_count;
    double value = infinity;
    for (const double next : std::span(g).subspan(member * count, count))
      value = value < next || std::isnan(value) ? value : next;
    return value;
  }

  /// Slopes use only the scenarios that decide a member near its target. The safer members take
  /// their slopes from the same ones.
  Linearisation deciding_scenarios(const std::vector<double>& g, const double* margins) const {
    const size_t count = scenarios_.size();
    const double lowest = *std::min_element(margins, margins + member_count);
    if (std::ranges::any_of(g, [](double value) { return !std::isfinite(value); })) return {};
    Linearisation points(member_count);
    std::vector<bool> decides(count);
    for (size_t m = 0; m < member_count; ++m) {
      if (margins[m] > std::max(lowest, near_margin)) continue;
      const double* row = &g[m * count];
      const auto s = static_cast<size_t>(std::min_element(row, row + count) - row);
      if (!decides[s]) points[m].u = scenarios_[s];
      decides[s] = true;
    }
    for (size_t m = 0; m < member_count; ++m) {
      points[m].margin = margins[m];
      points[m].g = infinity;
      for (size_t s = 0; s < count; ++s) {
        if (decides[s]) points[m].g = std::min(points[m].g, g[m * count + s]);
      }
    }
    return points;
  }

  WorstCase analyse(const Design& design, size_t member) const {
    const double aim = aims[member].beta;
    const Estimate inverse = design.rate(state, member, {locator_, true, starts_[member], aim});
    WorstCase worst{inverse.points, inverse.slope(), inverse.performance, not_a_number, true};
    if (!(worst.slope > 0)) worst.slope = screen(members(design), radius())[member].scale();
    if (role != locator_ && std::isfinite(worst.performance)) {
      // With g shifted onto the aim, even a sampling method sees failures.
      const Estimate rating = design.rate(
          state, member, {role, true, inverse.point(), not_a_number, worst.performance});
      if (std::isfinite(rating.beta)) worst.performance += (rating.beta - aim) * worst.slope;
    }
    worst.margin = worst.performance / worst.slope;
    return worst;
  }

  std::vector<WorstCase> assess(const Design& design, const Host& host) const {
    if (member_count == 1) return {analyse(design, 0)};
    const std::vector<RoughRating> rough = screen(members(design), radius());
    std::vector<WorstCase> worst(member_count);
    const auto follows_twin = [&](size_t m) {
      return rough[m].twin != m && aims[m].beta == aims[rough[m].twin].beta &&
             (!members_[m].watched || members_[rough[m].twin].watched);
    };
    host.parallel_for(member_count, [&](size_t m, size_t /*thread*/) {
      if (follows_twin(m)) return;
      // The first design is arbitrary, so only its directions matter.
      if (members_[m].watched || (cycle_ > 0 && !is_clear(rough[m], m))) {
        worst[m] = analyse(design, m);
      } else {
        worst[m] = {{rough[m].u}, rough[m].scale(), not_a_number, rough[m].beta - aims[m].beta};
        for (double& coordinate : worst[m].points[0]) coordinate *= target / radius();
      }
    });
    for (size_t m = 0; m < member_count; ++m) {
      if (follows_twin(m)) worst[m] = worst[rough[m].twin];
    }
    return worst;
  }

  void choose_scenarios(const std::vector<WorstCase>& worst) {
    std::vector<RoughRating> ranks;
    ranks.reserve(worst.size());
    for (const WorstCase& one : worst) ranks.push_back({.beta = one.margin});
    const size_t most = member_count == 1 ? most_own_scenarios : most_shared_scenarios;
    PointSet next;
    for (const size_t m : by_danger(ranks)) {
      for (const std::vector<double>& u : worst[m].points) {
        if (next.size() < most)
          next.add(u, (worst[m].analysed ? same_point : same_rough_point) * radius());
      }
    }
    const bool remembers = cycle_ >= first_cycle_with_memory || next.size() == 0;
    for (size_t s = 0; s < scenarios_.size() && remembers && next.size() < most + most / 2; ++s)
      next.add(scenarios_[s], same_as_remembered * radius());
    if (next.size() == 0) next.add(std::vector<double>(dimension));
    scenarios_ = next;
  }

  void adopt(const Design& design, const std::vector<WorstCase>& worst) {
    choose_scenarios(worst);
    // A lone member's scenarios all lie on its own sphere, so each must hold as it is.
    const bool is_exact = member_count == 1 && role == locator_ && !aims[0].is_corrected();
    const std::vector<double> g =
        is_exact ? std::vector<double>() : scenarios_.evaluate(members(design));
    for (size_t m = 0; m < member_count; ++m) {
      const double offset = is_exact ? 0 : least(g, m) - worst[m].performance;
      members_[m].slope = worst[m].slope;
      members_[m].offset = std::isfinite(offset) && cycle_ > 0 ? offset : 0;
      if (worst[m].analysed && !worst[m].points.empty()) starts_[m] = worst[m].points[0];
    }
  }

  uint32_t locator_;
  std::vector<Member> members_;
  PointSet scenarios_;
  size_t cycle_ = 0;
};

}  // namespace

std::unique_ptr<Margins> make_sequential(const LimitStateInfo& info, size_t state, uint32_t role,
                                         uint32_t locator) {
  return std::make_unique<SequentialMargins>(info, state, role, locator);
}

}  // namespace prumo::strategies
