#pragma once

#include <prumo/steps.hpp>
#include <vector>

#include "steel/diagram.hpp"

namespace prumo::steel {

/// A member at one point of a batch.
struct Design {
  Section section;
  Lengths lengths;
  Bracing bracing;
  bool bends = true;  ///< false for a bar
  bool sampled = false;

  /// A partial factor: itself for a design, 1 for a sample.
  double factor(double partial_factor) const { return sampled ? 1 : partial_factor; }
};

/// The working of a check, for the report.
struct Term {
  const char* name;
  double value;
  const char* unit = "";
};
using Terms = std::vector<Term>;

/// The design resistances that no force changes.
struct Strengths {
  double tension = 0, rupture = 0, stub = 0, buckling = 0;
  std::array<double, 2> shear{};  ///< by Axis
  double shear_stress = 0;
};

/// Whether `b` is the more utilised.
inline bool exceeds(const Verdict& b, const Verdict& a) {
  return b.demand * a.capacity > a.demand * b.capacity;
}

/// A standard's design resistances of one member at a time. Where `terms` is not null, a function
/// puts there the working of its result.
class Resistance {
 public:
  virtual ~Resistance() = default;

  /// Turns to a member, which outlives the calls that follow.
  virtual Strengths prepare(const Design& design) = 0;
  virtual Terms buckling_terms() const = 0;
  /// The slenderness of the plate that is nearest to leaving the standard's clauses, and its limit.
  virtual Verdict scope(const Diagram& diagram, Terms* terms) const = 0;
  virtual Verdict bending(const Diagram& diagram, Axis axis, Terms* terms) const = 0;
  /// Of axial force and both moments; it holds up to 1.
  virtual double interaction(const Diagram& diagram, Terms* terms) const = 0;

  /// For a report, as steps.hpp has them: Nt_Rd, Nu_Rd, Nc_Rd and VRd.
  virtual void strength_steps(const Steps& steps) const = 0;
  /// Each goes on from those to the end of its check.
  virtual void bending_steps(const Diagram& diagram, Axis axis, const Steps& steps) const = 0;
  virtual void interaction_steps(const Diagram& diagram, const Steps& steps) const = 0;
};

/// Chapters F and H of AISC 360 put a member's strengths together as NBR 8800 does.
class SummedResistance : public Resistance {
 public:
  Verdict bending(const Diagram& diagram, Axis axis, Terms* terms) const override;
  double interaction(const Diagram& diagram, Terms* terms) const override;
  /// These need MRd_x and MRd_y of a braced member among the strength's steps.
  void bending_steps(const Diagram& diagram, Axis axis, const Steps& steps) const override;
  void interaction_steps(const Diagram& diagram, const Steps& steps) const override;

 protected:
  /// MRd_LT, from Lb and Cb.
  virtual void unbraced_steps(double length, double cb, const Steps& steps) const = 0;
  /// The design moment of lateral-torsional buckling.
  virtual double unbraced_moment(double length, double cb, Terms* terms) const = 0;

  const Design* design_ = nullptr;
  Strengths strengths_;
  std::array<double, 2> braced_moment_{};  ///< by Axis

 private:
  Verdict segment_bending(const Segment& segment, Terms* terms) const;
  void segment_steps(const Segment& segment, const Steps& steps) const;
};

}  // namespace prumo::steel
