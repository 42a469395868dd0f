#pragma once

#include <memory>
#include <prumo/internal/screening.hpp>
#include <prumo/strategy.hpp>
#include <vector>

namespace prumo::strategies {

using internal::PointSet;
using internal::RoughRating;

/// Where a margin was decided. At a nearby design it moves as g does there, over the slope.
struct LinearisationPoint {
  std::vector<double> u{};  ///< empty if the margin has to be found again
  double g = not_a_number;
  double slope = 1;
  double margin = not_a_number;
  bool is_design_point = false;
};
using Linearisation = std::vector<LinearisationPoint>;

/// The beta that a member's margin must reach, so that its true beta is the target.
class Aim {
 public:
  explicit Aim(double target) : beta(target), target_(target) {}

  /// The true beta was `found` where the margin's own was `reckoned`. A step of the secant method.
  void correct(double reckoned, double found);
  bool is_corrected() const { return beta != target_; }

  double beta;

 private:
  double target_;
  double last_reckoned_ = not_a_number;
  double last_found_ = not_a_number;
};

/// A limit state's target as constraints of the optimizer: margins, in about units of beta, that
/// must not be negative. The const functions may run on several threads.
class Margins {
 public:
  Margins(const LimitStateInfo& info, size_t state_index, uint32_t method_role);
  virtual ~Margins() = default;
  Margins(const Margins&) = delete;
  Margins& operator=(const Margins&) = delete;

  virtual const char* strategy() const = 0;
  virtual size_t size() const = 0;
  /// Whether every evaluation is a reliability analysis.
  virtual bool is_nested() const = 0;
  /// Whether the margins admit every design that meets the target, so that a proof carries over.
  virtual bool admits_all() const;
  virtual void evaluate(const Design& design, double* margins, Linearisation& points) const = 0;
  /// Readies the points of a design for evaluate_near(). Returns the relative step that finite
  /// differences need, or 0 if any will do.
  virtual double linearise(const Design& /*design*/, Linearisation& /*points*/) const { return 0; }
  virtual void evaluate_near(const Design& design, const Linearisation& points,
                             double* margins) const = 0;
  /// The exact derivatives of the margins in the design, a row each. False if there are none.
  virtual bool differentiate(const Design& design, const Linearisation& points,
                             double* slopes) const = 0;
  /// Before the first search and after each. True if the margins were right at this design.
  virtual bool update(const Design& design, const Host& host) = 0;
  /// A member's margin, by an analysis that starts from the finding's point.
  virtual double reckon(const Design& design, const Finding& finding) = 0;
  /// Later analyses start from these points.
  void remember(const Linearisation& points);

  const size_t state;
  const size_t member_count;
  const size_t dimension;
  const size_t process_count;
  const double target;
  const bool is_timed;
  const bool is_system;
  const uint32_t role;  ///< the PRUMO_METHOD_* that they answer to
  const bool samples;
  const bool inverts;
  std::vector<Aim> aims;  ///< by member

 protected:
  internal::Members members(const Design& design) const;
  /// Of the screening. A sphere of less than one deviation would show nothing.
  double radius() const { return std::max(std::abs(target), 1.0); }
  /// A member that the screening puts far enough above its aim is not analysed.
  bool is_clear(const RoughRating& rough, size_t member) const;
  void start_from(const Finding& finding);

  std::vector<std::vector<double>> starts_;
};

/// What a nested analysis finds at each design.
enum class Measure {
  quantile,       ///< of g at the aim: the performance measure approach
  beta,           ///< the reliability index approach
  thorough_beta,  ///< the same, with the method's whole search for design points
  joint_beta      ///< the same, of all the design points together
};

std::unique_ptr<Margins> make_nested(const LimitStateInfo& info, size_t state, uint32_t role,
                                     Measure measure);
/// Sequential optimization and reliability assessment. The `locator` finds the scenarios, and the
/// margins answer to the method in `role`.
std::unique_ptr<Margins> make_sequential(const LimitStateInfo& info, size_t state, uint32_t role,
                                         uint32_t locator);

}  // namespace prumo::strategies
