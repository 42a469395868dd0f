// A reliability analysis at each design (Tu, Choi and Park, 1999).
#include <algorithm>

#include "margins.hpp"

namespace prumo::strategies {
namespace {

/// Relative steps in the design for differences of whole analyses, well above their tolerance or
/// their sampling noise.
constexpr double analysis_step = 1e-3;
constexpr double sampling_step = 2e-2;
/// The quantile of g is scaled by a constant. Off by more than this, the optimizer's tolerance no
/// longer means what it should, and the search is repeated.
constexpr double greatest_scale_error = 30;
/// Each variable costs two whole analyses a gradient. With more, one design point serves instead.
constexpr size_t most_variables_to_reanalyse = 10;

class NestedMargins final : public Margins {
 public:
  NestedMargins(const LimitStateInfo& info, size_t state_index, uint32_t method, Measure measure)
      : Margins(info, state_index, method), measure_(measure) {}

  const char* strategy() const override { return is_inverse() ? "pma" : "ria"; }
  size_t size() const override { return member_count; }
  bool is_nested() const override { return true; }

  void evaluate(const Design& design, double* margins, Linearisation& points) const override {
    const bool screens = size() > 1 && !is_timed;
    const std::vector<RoughRating> rough =
        screens ? screen(members(design), radius()) : std::vector<RoughRating>();
    points.assign(size(), {});
    for (size_t m = 0; m < size(); ++m) {
      if (screens && is_clear(rough[m], m)) {
        points[m] = estimate(m, rough[m]);
      } else if (screens && rough[m].twin != m && aims[m].beta == aims[rough[m].twin].beta) {
        points[m] = points[rough[m].twin];
        if (is_inverse()) rescale(points[m], scales_[m]);
      } else {
        points[m] = analyse(design, m);
      }
      margins[m] = points[m].margin;
    }
  }

  double linearise(const Design& design, Linearisation& points) const override {
    const std::vector<double> g = at_points(design, points);
    for (size_t m = 0; m < size(); ++m) points[m].g = g[m];
    if (std::ranges::none_of(g, [](double value) { return std::isnan(value); })) return 0;
    return samples && !inverts ? sampling_step : analysis_step;
  }

  void evaluate_near(const Design& design, const Linearisation& points,
                     double* margins) const override {
    const std::vector<double> g = at_points(design, points);
    for (size_t m = 0; m < size(); ++m) {
      const LinearisationPoint& at = points[m];
      margins[m] =
          std::isnan(at.g) ? analyse(design, m).margin : at.margin + (g[m] - at.g) / at.slope;
    }
  }

  bool differentiate(const Design& design, const Linearisation& points,
                     double* slopes) const override {
    const size_t n = design.x().size();
    for (size_t m = 0; m < size(); ++m) {
      double* row = slopes + m * n;
      if (std::isnan(points[m].g) || !design.differentiate(state, m, 1, points[m].u.data(), row))
        return false;
      for (size_t j = 0; j < n; ++j) row[j] /= points[m].slope;
    }
    return true;
  }

  bool update(const Design& design, const Host& /*host*/) override {
    if (!is_inverse() && !scales_.empty()) return true;
    const std::vector<RoughRating> rough = screen(members(design), radius());
    bool fits = !scales_.empty();
    scales_.resize(size(), 1);
    for (size_t m = 0; m < size(); ++m) {
      const double ratio = rough[m].scale() / scales_[m];
      if (!is_clear(rough[m], m) && std::max(ratio, 1 / ratio) > greatest_scale_error) fits = false;
      scales_[m] = rough[m].scale();
    }
    return fits;
  }

  double reckon(const Design& design, const Finding& finding) override {
    const double margin = analyse(design, finding.member).margin;
    if (size() == 1) return margin;
    start_from(finding);
    return std::fmin(margin, analyse(design, finding.member).margin);
  }

 private:
  bool is_inverse() const { return measure_ == Measure::quantile; }
  bool is_thorough() const { return measure_ > Measure::beta; }

  static void rescale(LinearisationPoint& at, double scale) {
    at.margin *= at.slope / scale;
    at.slope = scale;
  }

  /// NaN for the members without a point.
  std::vector<double> at_points(const Design& design, const Linearisation& points) const {
    PointSet set;
    std::vector<size_t> places(size());
    for (size_t m = 0; m < size(); ++m) {
      if (!points[m].u.empty()) places[m] = set.add(points[m].u);
    }
    const std::vector<double> all = set.evaluate(members(design));
    std::vector<double> g(size(), not_a_number);
    for (size_t m = 0; m < size(); ++m) {
      if (!points[m].u.empty()) g[m] = all[m * set.size() + places[m]];
    }
    return g;
  }

  LinearisationPoint estimate(size_t member, const RoughRating& rough) const {
    const double drop = (rough.origin - rough.lowest) / radius();
    const double slope = is_inverse() || !(drop > 0) ? scales_[member] : drop;
    const double at_aim = rough.origin - drop * aims[member].beta;
    return {is_timed ? std::vector<double>() : rough.u, not_a_number, slope, at_aim / slope};
  }

  /// Only a lone design point tells how the margin moves.
  LinearisationPoint point_of(const Estimate& rating, double slope, double margin,
                              bool may_serve = true) const {
    const bool serves = may_serve && rating.points.size() == 1 && !is_system && slope > 0;
    return {serves ? rating.points[0] : std::vector<double>(), not_a_number, slope, margin, serves};
  }

  LinearisationPoint analyse(const Design& design, size_t member) const {
    const double aim = aims[member].beta;
    const std::vector<double>& start = starts_[member];
    if (is_inverse()) {
      const Estimate rating = inverts ? design.rate(state, member, {role, true, start, aim})
                                      : shift_to_aim(design, member);
      return point_of(rating, scales_[member], rating.performance / scales_[member]);
    }
    const Estimate rating = design.rate(
        state, member, is_thorough() ? RatingOrder{role} : RatingOrder{role, true, start});
    if (std::isfinite(rating.beta) && (rating.converged || samples)) {
      const double all = measure_ == Measure::joint_beta ? rating.figure("pf_all_points") : 0;
      const double beta = all > 0 && all < 1 ? -normal_quantile(all) : rating.beta;
      return point_of(rating, rating.slope(), beta - aim,
                      !is_thorough() || design.x().size() > most_variables_to_reanalyse);
    }
    // Very safe or long failed, beta is out of reach; the margin must still point the way.
    LinearisationPoint rough = estimate(member, screen(members(design), radius())[member]);
    if (inverts) {
      const Estimate inverse = design.rate(state, member, {role, !is_thorough(), {}, aim});
      const double slope = inverse.slope() > 0 ? inverse.slope() : rough.slope;
      rough = point_of(inverse, slope, inverse.performance / slope);
      rough.is_design_point = false;
    } else if (rating.saw_no_failure()) {
      rough.margin = std::max(rough.margin, -normal_quantile(rating.pf_upper) - aim);
    } else if (rating.pf == 1) {
      rough.margin = std::min(rough.margin, -radius());
    }
    return rough;
  }

  /// The quantile of g by any method: the shift of g that brings its beta to the aim, by the secant
  /// method within a bracket.
  Estimate shift_to_aim(const Design& design, size_t member) const {
    constexpr int most_iterations = 20;
    // In beta. A rating that saw no failure, or nothing else, moves the shift by this much.
    constexpr double longest_step = 3;
    // A noisy secant may make the slope at most this much steeper at a time.
    constexpr double greatest_steepening = 4;
    // In beta: about the error of a quick sampling, and the tolerance of a search.
    constexpr double sampled_tolerance = 1e-2;
    constexpr double tolerance = 1e-4;
    const LinearisationPoint rough = estimate(member, screen(members(design), radius())[member]);
    double shift = rough.margin * rough.slope;
    double slope = rough.slope;
    double low = -infinity;
    double high = infinity;
    double last_shift = not_a_number;
    double last_excess = not_a_number;
    Estimate rating;
    for (int iteration = 0; iteration < most_iterations && std::isfinite(shift); ++iteration) {
      const std::vector<double> from = rating.points.empty() ? starts_[member] : rating.points[0];
      rating = design.rate(state, member, {role, true, from, not_a_number, shift});
      const double excess =
          std::clamp(rating.rank() - aims[member].beta, -longest_step, longest_step);
      if (std::isnan(excess)) break;
      const double secant = (last_shift - shift) / (excess - last_excess);
      if (rating.slope() > 0) slope = rating.slope();
      if (secant > 0) slope = std::min(secant, greatest_steepening * slope);
      (excess > 0 ? low : high) = last_shift = shift;
      last_excess = excess;
      shift += slope * excess;
      if (std::abs(excess) < (samples ? sampled_tolerance : tolerance)) break;
      if (!(shift > low && shift < high)) shift = (low + high) / 2;
    }
    rating.performance = shift;
    return rating;
  }

  Measure measure_;
  std::vector<double> scales_;
};

}  // namespace

std::unique_ptr<Margins> make_nested(const LimitStateInfo& info, size_t state, uint32_t role,
                                     Measure measure) {
  return std::make_unique<NestedMargins>(info, state, role, measure);
}

}  // namespace prumo::strategies
