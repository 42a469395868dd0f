// Between searches, finds the worst points of standard normal space at the target. During a search
// the design only has to survive those scenarios.
#include <algorithm>

#include "host/core/run/target.hpp"
#include "host/core/system/threads.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_scenarios = 12;
/// From this cycle on old scenarios stay, which stops a search from swinging between two of them.
constexpr size_t first_cycle_with_memory = 3;

class SequentialTarget final : public Target {
 public:
  SequentialTarget(Problem& problem, const LimitState& limit_state, Method& rating_method,
                   Method& locator)
      : Target(problem, limit_state, rating_method),
        locator_(locator),
        members_(state.modes.size()) {}

  /// One member has a smooth margin for each scenario; several have their least one each.
  size_t size() const override {
    return members_.size() == 1 ? scenarios_.size() : members_.size();
  }
  bool is_nested() const override { return false; }
  bool admits_all() const override {
    return std::ranges::all_of(
        members_, [](const Member& m) { return std::abs(m.offset) <= 1e-6 * m.slope; });
  }

  void evaluate(const DesignPoint& point, double* margins, Anchors& anchors) const override {
    const std::vector<double> g = scenarios_.evaluate(Space(problem_, state, point));
    for (size_t row = 0; row < size(); ++row) {
      margins[row] =
          members_.size() == 1 ? members_[0].margin(g[row]) : members_[row].margin(least(g, row));
    }
    if (members_.size() > 1) anchors = anchor_members(g, margins);
  }

  void evaluate_near(const DesignPoint& point, const Anchors& anchors,
                     double* margins) const override {
    Anchors unused;
    if (anchors.empty()) return evaluate(point, margins, unused);
    Probes deciding;
    for (const Anchor& anchor : anchors) {
      if (!anchor.u.empty()) deciding.add(anchor.u);
    }
    const std::vector<double> g = deciding.evaluate(Space(problem_, state, point));
    for (size_t m = 0; m < members_.size(); ++m) {
      margins[m] = anchors[m].margin + (least(g, m) - anchors[m].g) / members_[m].slope;
    }
  }

  bool update(const DesignPoint& point) override {
    const Space space(problem_, state, point);
    const std::vector<double> before = scenarios_.evaluate(space);
    const std::vector<Finding> findings = assess(space);
    // In units of beta. The offsets of many members never all stand still.
    const double tolerance = method.samples()                       ? 5e-3
                             : members_.size() > most_scenarios * 2 ? 3e-3
                                                                    : 2e-4;
    bool settled = cycle_ > 0;
    for (size_t m = 0; m < members_.size() && settled; ++m) {
      if (!findings[m].analysed) continue;
      const double believed = members_[m].margin(least(before, m));
      const double found = findings[m].performance / findings[m].slope;
      const bool too_bold = found < std::min(believed, 0.0) - tolerance;
      const bool too_timid =
          members_[m].offset != 0 && believed < 0.02 && found > believed + 5 * tolerance;
      settled = !too_bold && !too_timid;
    }
    adopt(space, findings);
    ++cycle_;
    return settled;
  }

  void correct(const DesignPoint& point, size_t mode, const Rating& rating) override {
    const Space space(problem_, state, point);
    if (!rating.point.empty()) starts_[mode] = rating.point;
    members_[mode].watched = true;
    const Finding found = analyse(space, mode);
    const double believed = found.performance / found.slope;
    if (believed >= -1e-3) biases_[mode] += believed - (rating.beta - state.target);
    cycle_ = std::max(cycle_, first_cycle_with_memory);
    adopt(space, assess(space));
  }

 private:
  struct Member {
    double slope = 1;
    double offset = 0;  ///< from g in the scenarios to the quantile that the method finds
    bool watched = false;
    double margin(double g) const { return (g - offset) / slope; }
  };

  struct Finding {
    std::vector<double> u{};
    double slope = 1;
    double performance = no_number;
    double margin_for_order = no_number;
    bool analysed = false;
  };

  double least(const std::vector<double>& g, size_t member) const {
    const size_t count = g.size() / members_.size();
    double value = endless;
    for (size_t s = 0; s < count; ++s) value = apply(Op::min, value, g[member * count + s]);
    return value;
  }

  /// Each scenario is an analysis of the structure, so slopes use only those that decide a member
  /// near its target. The safer members take their slopes from the same ones.
  Anchors anchor_members(const std::vector<double>& g, const double* margins) const {
    const size_t count = scenarios_.size();
    const double lowest = *std::min_element(margins, margins + members_.size());
    if (std::ranges::any_of(g, [](double value) { return !std::isfinite(value); })) return {};
    Anchors anchors(members_.size());
    std::vector<bool> decides(count);
    for (size_t m = 0; m < members_.size(); ++m) {
      if (margins[m] > std::max(lowest, 0.1)) continue;
      const auto s = static_cast<size_t>(std::min_element(&g[m * count], &g[m * count] + count) -
                                         &g[m * count]);
      if (!decides[s]) anchors[m].u = scenarios_[s];
      decides[s] = true;
    }
    for (size_t m = 0; m < members_.size(); ++m) {
      anchors[m].margin = margins[m];
      anchors[m].g = endless;
      for (size_t s = 0; s < count; ++s) {
        if (decides[s]) anchors[m].g = std::min(anchors[m].g, g[m * count + s]);
      }
    }
    return anchors;
  }

  Finding analyse(const Space& space, size_t mode) const {
    const Rating worst = locator_.invert(space, mode, state.target, {true, starts_[mode]});
    Finding finding{worst.point, worst.slope(), worst.performance, no_number, true};
    if (!(finding.slope > 0)) finding.slope = screen(space, radius())[mode].scale();
    if (&method != &locator_ && std::isfinite(worst.performance)) {
      // With g shifted onto the target, even a sampling method sees failures.
      const Rating rating = method.rate(space, mode, {true, worst.point, worst.performance});
      if (std::isfinite(rating.beta))
        finding.performance += (rating.beta - state.target) * finding.slope;
    }
    finding.performance -= biases_[mode] * finding.slope;
    finding.margin_for_order = finding.performance / finding.slope;
    return finding;
  }

  std::vector<Finding> assess(const Space& space) const {
    if (members_.size() == 1) return {analyse(space, 0)};
    const std::vector<Glance> glances = screen(space, radius());
    std::vector<Finding> findings(members_.size());
    parallel_for(members_.size(), [&](size_t m, size_t /*thread*/) {
      const Glance& glance = glances[m];
      // The first design is arbitrary, so only its directions matter.
      if (members_[m].watched || (cycle_ > 0 && glance.twin == m && !is_clear(glance))) {
        findings[m] = analyse(space, m);
      } else {
        findings[m] = {glance.u, glance.scale(), no_number, glance.beta - state.target, false};
        for (double& coordinate : findings[m].u) coordinate *= state.target / radius();
      }
    });
    for (size_t m = 0; m < members_.size(); ++m) {
      if (glances[m].twin != m && !members_[m].watched) findings[m] = findings[glances[m].twin];
    }
    return findings;
  }

  void choose_scenarios(const std::vector<Finding>& findings, size_t dimension) {
    std::vector<Glance> ranks;
    for (const Finding& finding : findings) ranks.push_back({.beta = finding.margin_for_order});
    const bool remembers = cycle_ >= first_cycle_with_memory;
    Probes next;
    for (const size_t m : by_danger(ranks)) {
      if (findings[m].u.empty() || next.size() == most_scenarios) continue;
      next.add(findings[m].u, (findings[m].analysed ? 0.005 : 0.1) * radius());
    }
    for (size_t s = 0; s < scenarios_.size() && (remembers || next.size() == 0); ++s) {
      if (next.size() < most_scenarios + most_scenarios / 2)
        next.add(scenarios_[s], 0.05 * radius());
    }
    if (next.size() == 0) next.add(std::vector<double>(dimension));
    scenarios_ = next;
  }

  void adopt(const Space& space, const std::vector<Finding>& findings) {
    choose_scenarios(findings, space.dimension());
    const bool plain = members_.size() == 1 && &method == &locator_ && biases_[0] == 0;
    const std::vector<double> g = plain ? std::vector<double>() : scenarios_.evaluate(space);
    for (size_t m = 0; m < members_.size(); ++m) {
      const Finding& finding = findings[m];
      const double offset = plain ? 0 : least(g, m) - finding.performance;
      members_[m].slope = finding.slope;
      members_[m].offset = std::isfinite(offset) && cycle_ > 0 ? offset : 0;
      if (finding.analysed && !finding.u.empty()) starts_[m] = finding.u;
    }
  }

  Method& locator_;
  std::vector<Member> members_;
  Probes scenarios_;
  size_t cycle_ = 0;
};

}  // namespace

std::unique_ptr<Target> make_sequential(Problem& problem, const LimitState& state, Method& method,
                                        Method& locator) {
  return std::make_unique<SequentialTarget>(problem, state, method, locator);
}

}  // namespace prumo::host
