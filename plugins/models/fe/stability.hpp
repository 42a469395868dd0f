#pragma once

#include <functional>
#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "input/storeys.hpp"
#include "mechanics/analysis.hpp"
#include "response.hpp"
#include "situations.hpp"

namespace prumo::fe {

/// Applies a code's rules for the stability of a frame: see prumo/framing.hpp.
///
/// The frame's sway index Q is what a lean adds to itself under the heaviest loads: the sum of P
/// times the drift, over that of P times the lean's own offset. Sway is amplified by 1 / (1 - Q).
class Stability {
 public:
  /// By strut: its compression times its height, then its drift over its height along each axis of
  /// sway, under a unit lean.
  using Sway = std::vector<double>;
  /// All that the rules read of a loading. Each is linear in it.
  struct Gauges {
    std::vector<double> axial;  ///< with the code's stiffness, as the sway is
    Sway sway;
    double overturning = 0;  ///< the sum over the struts, with the full stiffness
    Vector3 wind{};          ///< see wind_overturning
  };
  using AxialForces = std::function<void(const Combination&, std::vector<double>&)>;

  Stability(const Node& options, const Layout& layout, const Lines& lines, const Storeys& storeys,
            const Loads& loads, const Situations& situations, Structure& structure);

  bool applies() const { return applies_; }
  /// Whether the study has set aside rules that its code has for this frame.
  bool is_waived() const { return waived_; }
  std::span<const size_t> lean_axes() const { return lean_axes_; }

  void plan(const ModelCall& call, Demand& demand);
  /// `members` has one of each section that is in use, and null for the others.
  void ask_the_code(const ModelCall& call, std::span<MemberData* const> members);
  /// Appends the rules at a point.
  void identify(size_t point, std::vector<double>& key) const;
  double least_buckling_factor(size_t point) const { return rule(least_factor, point); }

  /// Finds the axial forces of the heaviest ultimate situation, by first order.
  void weigh(Analysis& analysis, std::span<const Combination> rows);
  /// The same from the axial forces of each situation. Returns the heaviest, or null.
  const Combination* weigh(const std::vector<Axes>& axes, std::span<const Combination> rows,
                           const AxialForces& axial_forces_of);
  const std::vector<double>& heaviest() const { return heaviest_; }
  /// Gives `share` of the code's reduction. The tangent modulus follows the latest `weigh`.
  void soften(size_t point, double share, bool with_tangent_modulus, Stiffness& stiffness) const;
  /// Whether some member is compressed enough for its tangent modulus to count.
  bool yields(size_t point) const;
  /// After `weigh`. Returns how far the frame needs second order, from 0 to 1.
  double classify(Analysis& analysis, size_t point);
  double classify(const Sway& sway, size_t point);
  /// Whether the rules of this batch let some loads off second order, with one stiffness for all.
  bool may_stay_linear() const;
  /// Of a loading that both analyses hold. It spoils the lean of `softened`.
  Gauges gauge(Analysis& nominal, Analysis& softened, size_t loading) const;
  /// Of the latest frame to be classified, by its worst storey.
  double amplification() const;
  /// Sets the loading that stands for the lean in a situation.
  void lean(Analysis& analysis, const Situation& situation, size_t point) const;
  /// Its angle along each axis, given the sums of a situation's Gauges.
  Vector3 lean_of(const Situation& situation, double overturning, const Vector3& wind,
                  size_t point) const;
  /// Sets that loading to what a lean makes of these axial forces.
  void push(Analysis& analysis, const std::vector<double>& axial, const Vector3& lean,
            size_t point) const;

 private:
  enum Rule {
    out_of_plumb,
    by_storey,
    first_order,
    with_wind,
    negligible,
    greatest,
    least_factor,
    rules
  };
  struct SectionRules {
    Column bending, axial, squash_load;
  };
  /// A member between two levels. A lean puts a couple on it, of its axial force times its offset.
  struct Strut {
    std::span<const Piece> pieces;
    uint32_t foot, head;
    std::optional<size_t> storey;
  };

  void find_struts(const Lines& lines);
  double rule(Rule which, size_t point) const {
    return rules_[which] ? rules_[which][point] : usual[which];
  }
  double tangent_modulus(size_t member, size_t point) const;
  /// Its compression times its height.
  double overturning(const Strut& strut, const Analysis& analysis,
                     const std::vector<double>& axial) const;
  void measure_sway(Analysis& analysis, const std::vector<double>& axial, size_t point,
                    Sway& sway) const;
  Vector3 wind_overturning(const Analysis& analysis, size_t loading, size_t point) const;
  void axial_forces(Analysis& analysis, const double* factors, std::vector<double>& axial) const;

  /// Where a code is silent.
  static constexpr std::array<double, rules> usual{0, 1, 1, 1, 0, 100, 1};

  const Layout& layout_;
  const Storeys& storeys_;
  const Situations& situations_;
  bool applies_ = false, waived_ = false, slopes_ = false;
  std::vector<Strut> struts_;
  std::vector<size_t> sway_axes_, lean_axes_;
  std::array<std::optional<uint32_t>, rules> names_;
  std::optional<uint32_t> bending_, axial_, squash_load_, height_, column_lines_;
  std::vector<uint32_t> outputs_;
  std::optional<Structure::Requirement> limit_;

  std::array<Column, rules> rules_;
  std::vector<SectionRules> by_section_;
  std::array<double*, 4> results_{};  ///< the outputs, and the demand on the limit
  std::vector<double> heaviest_, compressions_;
  Sway sway_;
  mutable std::vector<double> work_;
  std::vector<std::array<double, 2>> sums_;
  double index_ = 0, worst_index_ = 0;
};

}  // namespace prumo::fe
