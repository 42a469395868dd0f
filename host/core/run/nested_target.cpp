#include <algorithm>
#include <prumo/normal.hpp>

#include "host/core/run/target.hpp"

namespace prumo::host {
namespace {

class NestedTarget final : public Target {
 public:
  NestedTarget(Problem& problem, const LimitState& limit_state, Method& rating_method, bool inverse)
      : Target(problem, limit_state, rating_method), inverse_(inverse) {}

  size_t size() const override { return state.modes.size(); }
  bool is_nested() const override { return true; }
  bool admits_all() const override { return std::ranges::max(biases_) == 0; }

  void evaluate(const DesignPoint& point, double* margins, Anchors& anchors) const override {
    const Space space(problem_, state, point);
    const bool screens = size() > 1 && state.steps == 0;
    const std::vector<Glance> glances = screens ? screen(space, radius()) : std::vector<Glance>();
    anchors.assign(size(), {});
    for (size_t m = 0; m < size(); ++m) {
      if (screens && is_clear(glances[m])) {
        anchors[m] = estimate(m, glances[m]);
      } else if (screens && glances[m].twin != m) {
        anchors[m] = anchors[glances[m].twin];
        if (inverse_) rescale(anchors[m], scales_[m]);
      } else {
        anchors[m] = analyse(space, m, starts_[m]);
      }
      margins[m] = anchors[m].margin - biases_[m];
    }
  }

  double linearise(const DesignPoint& point, Anchors& anchors) const override {
    const std::vector<double> g = at_anchors(Space(problem_, state, point), anchors);
    for (size_t m = 0; m < size(); ++m) anchors[m].g = g[m];
    if (std::ranges::none_of(g, [](double value) { return std::isnan(value); })) return 0;
    return method.samples() && !method.inverts() ? 2e-2 : 1e-3;
  }

  void evaluate_near(const DesignPoint& point, const Anchors& anchors,
                     double* margins) const override {
    const Space space(problem_, state, point);
    const std::vector<double> g = at_anchors(space, anchors);
    for (size_t m = 0; m < size(); ++m) {
      const Anchor& anchor = anchors[m];
      const double margin = std::isnan(anchor.g) ? analyse(space, m, starts_[m]).margin
                                                 : anchor.margin + (g[m] - anchor.g) / anchor.slope;
      margins[m] = margin - biases_[m];
    }
  }

  // The quantile is scaled by a constant, which must be of the right size at the optimum.
  bool update(const DesignPoint& point) override {
    if (!inverse_ && !scales_.empty()) return true;
    const std::vector<Glance> glances = screen(Space(problem_, state, point), radius());
    bool fits = !scales_.empty();
    scales_.resize(size(), 1);
    for (size_t m = 0; m < size(); ++m) {
      const double ratio = glances[m].scale() / scales_[m];
      if (!is_clear(glances[m]) && (ratio > 30 || ratio < 1.0 / 30)) fits = false;
      scales_[m] = glances[m].scale();
    }
    return fits;
  }

  void correct(const DesignPoint& point, size_t mode, const Rating& rating) override {
    if (!rating.point.empty()) starts_[mode] = rating.point;
    const double believed = analyse(Space(problem_, state, point), mode, starts_[mode]).margin;
    if (believed >= biases_[mode] - 1e-3) biases_[mode] = believed - (rating.beta - state.target);
  }

 private:
  static void rescale(Anchor& anchor, double scale) {
    anchor.margin *= anchor.slope / scale;
    anchor.slope = scale;
  }

  /// NaN for the members without a point.
  std::vector<double> at_anchors(const Space& space, const Anchors& anchors) const {
    Probes probes;
    std::vector<size_t> places(size());
    for (size_t m = 0; m < size(); ++m) {
      if (!anchors[m].u.empty()) places[m] = probes.add(anchors[m].u);
    }
    const std::vector<double> all = probes.evaluate(space);
    std::vector<double> g(size(), no_number);
    for (size_t m = 0; m < size(); ++m) {
      if (!anchors[m].u.empty()) g[m] = all[m * probes.size() + places[m]];
    }
    return g;
  }

  Anchor estimate(size_t mode, const Glance& glance) const {
    const double drop = (glance.origin - glance.lowest) / radius();
    const double slope = inverse_ || !(drop > 0) ? scales_[mode] : drop;
    const double at_target = glance.origin - drop * state.target;
    return {state.steps == 0 ? glance.u : std::vector<double>(), no_number, slope,
            at_target / slope};
  }

  Anchor anchor_of(const Rating& rating, double slope, double margin) const {
    const bool usable = rating.point_count == 1 && !state.is_system() && slope > 0;
    return {usable ? rating.point : std::vector<double>(), no_number, slope, margin, usable};
  }

  Anchor analyse(const Space& space, size_t mode, const std::vector<double>& start) const {
    if (inverse_) {
      const Rating rating = method.inverts()
                                ? method.invert(space, mode, state.target, {true, start})
                                : shift_to_target(space, mode, start);
      return anchor_of(rating, scales_[mode], rating.performance / scales_[mode]);
    }
    const Rating rating = method.rate(space, mode, {true, start});
    if (std::isfinite(rating.beta) && (rating.converged || method.samples())) {
      return anchor_of(rating, rating.slope(), rating.beta - state.target);
    }
    // Very safe or long failed, beta is out of reach; the margin must still point the way.
    Anchor rough = estimate(mode, screen(space, radius())[mode]);
    if (method.inverts()) {
      const Rating inverse = method.invert(space, mode, state.target, {true});
      const double slope = inverse.slope() > 0 ? inverse.slope() : rough.slope;
      rough = anchor_of(inverse, slope, inverse.performance / slope);
      rough.is_design_point = false;
    } else if (rating.saw_no_failure()) {
      rough.margin = std::max(rough.margin, -normal_quantile(rating.pf_upper) - state.target);
    } else if (rating.pf == 1) {
      rough.margin = std::min(rough.margin, -radius());
    }
    return rough;
  }

  /// The quantile of g by any method: the shift of g that brings its beta to the target.
  Rating shift_to_target(const Space& space, size_t mode, const std::vector<double>& start) const {
    const Anchor rough = estimate(mode, screen(space, radius())[mode]);
    double shift = rough.margin * rough.slope;
    double slope = rough.slope;
    double low = -endless;
    double high = endless;
    double last_shift = no_number;
    double last_excess = no_number;
    Rating rating;
    for (int iteration = 0; iteration < 20 && std::isfinite(shift); ++iteration) {
      const std::vector<double> from = rating.point.empty() ? start : rating.point;
      rating = method.rate(space, mode, {true, from, shift});
      const double excess = std::clamp(rating.rank() - state.target, -3.0, 3.0);
      if (std::isnan(excess)) break;
      const double secant = (last_shift - shift) / (excess - last_excess);
      if (rating.slope() > 0) slope = rating.slope();
      if (secant > 0) slope = std::min(secant, 4 * slope);
      (excess > 0 ? low : high) = last_shift = shift;
      last_excess = excess;
      shift += slope * excess;
      if (std::abs(excess) < (method.samples() ? 1e-2 : 1e-4)) break;
      if (!(shift > low && shift < high)) shift = (low + high) / 2;
    }
    rating.performance = shift;
    return rating;
  }

  bool inverse_;
  std::vector<double> scales_;
};

}  // namespace

std::unique_ptr<Target> make_nested(Problem& problem, const LimitState& state, Method& method,
                                    bool inverse) {
  return std::make_unique<NestedTarget>(problem, state, method, inverse);
}

}  // namespace prumo::host
