#pragma once

#include <vector>

#include "mechanics/analysis.hpp"
#include "plain_stations.hpp"
#include "response.hpp"
#include "stability.hpp"

namespace prumo::fe {

/// The samples of one linear structure whose loads alone differ. It is solved once for the loads
/// that all samples share, and once for a unit of each intensity that varies. Their sums replace
/// the analysis of every sample that the code leaves in first order.
class Superposition {
 public:
  Superposition(const Layout& layout, const Lines& lines, const Loads& loads,
                const Situations& situations, Stability& stability)
      : layout_(layout),
        lines_(lines),
        loads_(loads),
        situations_(situations),
        stability_(stability) {}

  /// Takes up a batch. False if its loads are no sum of a few units.
  bool find_intensities();
  /// Whether the unit responses at hand are this batch's. `reduced` is the code's stiffness.
  bool is_solved_for(const Stiffness& relative, const Stiffness& reduced, double modulus);
  /// Both analyses have their stiffness, and lose their loads. `softened` is null without a code's
  /// rules for stability.
  void solve_units(Analysis& nominal, Analysis* softened);

  /// Finds how much of each unit the points take in each situation. False if it serves no point.
  bool weigh(const ModelCall& call, bool ultimate);
  /// False for a sample that needs an analysis of its own.
  bool serves(size_t point) const { return served_[point] != 0; }
  std::span<const Term> terms(size_t row) const {
    return std::span(terms_).subspan(first_terms_[row], first_terms_[row + 1] - first_terms_[row]);
  }
  const std::vector<Axes>& axes() const { return axes_; }
  const Stiffness& stiffness() const { return stiffness_; }
  /// Of one point in one situation, with the forces of some members.
  const Response& respond(size_t row, size_t point, std::span<const uint32_t> members,
                          bool displacements, bool reactions);

 private:
  struct Solution {
    std::vector<MemberForces> forces;
    std::vector<double> displacements, support_loads;
    std::vector<MemberLoad> loads;
  };
  /// What one intensity puts on one loading.
  struct Unit {
    Value intensity;  ///< absent for the loads that all samples share
    size_t loading = 0;
    Solution solution;
    /// By horizontal axis: the response to what a unit lean makes of its axial forces.
    std::vector<Solution> leans;
    Stability::Gauges gauges;

    double weight(const Combination& row, size_t point) const {
      const double factor = row.factors[loading];
      return intensity && factor != 0 ? factor * intensity[point] : factor;
    }
  };

  Solution solve(Analysis& analysis, size_t loading);
  bool stays_in_first_order(std::span<const Combination> rows, size_t point);
  void weigh_lean(const Combination& row, size_t point, double* weights) const;

  const Layout& layout_;
  const Lines& lines_;
  const Loads& loads_;
  const Situations& situations_;
  Stability& stability_;

  std::vector<Value> intensities_;
  std::vector<double> key_, solved_key_;
  Stiffness relative_, reduced_, stiffness_;
  std::vector<Axes> axes_;
  std::vector<Unit> units_;
  std::vector<uint32_t> all_members_;
  std::vector<MemberLoad> places_;  ///< of the members' loads, with no size

  size_t stride_ = 0;  ///< of the weights
  std::vector<uint8_t> served_;
  std::vector<Term> terms_;
  std::vector<const Solution*> solutions_;  ///< by term
  std::vector<size_t> first_terms_;         ///< by row, and last their number
  std::vector<double*> lean_weights_;       ///< by row, as [unit][axis][point]; null without a lean
  Stability::Sway sway_;
  Solution sum_;
  Response response_;
};

}  // namespace prumo::fe
