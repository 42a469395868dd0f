#pragma once

#include <memory>
#include <vector>

#include "host/core/run/screening.hpp"

namespace prumo::host {

/// Where a margin was decided. At a nearby design it moves as g does there, over the slope.
struct Anchor {
  std::vector<double> u{};  ///< empty if the margin has to be found again
  double g = no_number;
  double slope = 1;
  double margin = no_number;
  bool is_design_point = false;
};
using Anchors = std::vector<Anchor>;

/// A limit state's target as constraints of the optimizer: margins, in about units of beta, that
/// must not be negative. The const functions may run on several threads.
class Target {
 public:
  Target(Problem& problem, const LimitState& limit_state, Method& rating_method)
      : state(limit_state),
        method(rating_method),
        problem_(problem),
        starts_(state.modes.size()),
        biases_(state.modes.size()) {}
  virtual ~Target() = default;
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;

  virtual size_t size() const = 0;
  /// Whether every evaluation is a reliability analysis.
  virtual bool is_nested() const = 0;
  /// Whether the margins admit every design that meets the target, so that a proof carries over.
  virtual bool admits_all() const = 0;
  virtual void evaluate(const DesignPoint& point, double* margins, Anchors& anchors) const = 0;
  /// Readies the anchors of a point for evaluate_near(). Returns the relative step that finite
  /// differences need, or 0 if any will do.
  virtual double linearise(const DesignPoint& /*point*/, Anchors& /*anchors*/) const { return 0; }
  virtual void evaluate_near(const DesignPoint& point, const Anchors& anchors,
                             double* margins) const = 0;
  /// Before the first search and after each. True if the margins were right at this design.
  virtual bool update(const DesignPoint& point) = 0;
  /// The full rating of a member fell short of the target, though its margin held.
  virtual void correct(const DesignPoint& point, size_t mode, const Rating& rating) = 0;
  /// Later analyses start from these points.
  void remember(const Anchors& anchors) {
    for (size_t m = 0; m < anchors.size(); ++m) {
      if (anchors[m].is_design_point) starts_[m] = anchors[m].u;
    }
  }

  const LimitState& state;
  Method& method;

 protected:
  double radius() const { return std::max(std::abs(state.target), 1.0); }
  /// A member that the screening puts this far above the target is not analysed.
  bool is_clear(const Glance& glance) const { return glance.beta > state.target + 1; }

  Problem& problem_;
  std::vector<std::vector<double>> starts_;
  std::vector<double> biases_;  ///< by how much the quick analyses overrate each member
};

/// A reliability analysis at each design: of beta itself, or of g's quantile at the target.
std::unique_ptr<Target> make_nested(Problem& problem, const LimitState& state, Method& method,
                                    bool inverse);
/// Sequential optimization and reliability assessment (Du and Chen, 2004).
std::unique_ptr<Target> make_sequential(Problem& problem, const LimitState& state, Method& method,
                                        Method& locator);

}  // namespace prumo::host
