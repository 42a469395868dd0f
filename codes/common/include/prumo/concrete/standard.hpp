#pragma once

#include <prumo/concrete/biaxial.hpp>
#include <prumo/concrete/model_code.hpp>
#include <prumo/concrete/properties.hpp>
#include <prumo/concrete/section.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace prumo::concrete {

/// A member in shear along one axis, under the envelope of its ultimate forces.
struct Web {
  const Section& s;
  double d = 0;
  double steel = 0;  ///< in tension
  double shear = 0;
  double tension = 0;  ///< axial; the help of compression is ignored
  double moment = 0;
  double stirrups = 0;       ///< the area of all legs per length, as provided
  double spacing = 0;        ///< as provided
  double fibre_tension = 0;  ///< of a column: the greatest stress of its uncracked section
  // Only in the checks of torsion:
  double torque = 0;
  double stirrup_inset = 0, corner_inset = 0;  ///< from a face to the axis of that steel
  double closed_share = 1;  ///< of the stirrups: the two outer legs, which alone resist a torque

  double area() const { return s.b * d; }
};

/// What a web needs for its torque and its shear together.
struct Torsion {
  double strut_share = 0;         ///< of the struts' resistance
  double stirrups = 0;            ///< the area of two legs per length
  double longitudinal_steel = 0;  ///< round the whole section, besides that for bending
};

/// A beam's flange, as the model gives it.
struct Flange {
  double projection = 0;  ///< from the web, on one side
  double thickness = 0;
  double sides = 2;
  double continuous_ends = 0;  ///< of the span
  bool stretched = false;
};

/// A check or a model has asked for a clause that the code does not override.
class MissingClause : public std::logic_error {
 public:
  explicit MissingClause(const std::string& clause)
      : std::logic_error("one of its checks needs the clause " + clause + "(); override it") {}
};

/// A column needs only its `ties` until its shear nears `threshold`, and then a beam's minimum.
inline double column_stirrups(const Web& w, double ties, double beam_minimum, double threshold) {
  return std::max(ties, beam_minimum * ramp(w.shear / at_least(threshold, 1), 0.8, 1));
}

/// A column's forces about one axis, in one combination.
struct ColumnLoad {
  double axial = 0;        ///< the greatest compression, or 0
  double greater_end = 0;  ///< never negative
  double lesser_end = 0;   ///< positive in single curvature
  double middle = 0;       ///< a magnitude
  double peak = 0;         ///< a magnitude, anywhere along the column
  double permanent = 0;    ///< the unfactored dead load's compression, if the check reads it

  /// The uniform moment that bends the column as much, as a share of the peak: 0.6 + 0.4 M1 / M2,
  /// and up to 1 with loads between the ends. It rises to 1 as the peak falls to `negligible`.
  double uniformity(double negligible = 0) const {
    if (!(peak > negligible)) return 1;
    const double uniform =
        std::max(0.6 * greater_end + 0.4 * lesser_end, middle + peak - greater_end);
    const double share = std::min(uniform / peak, 1.0);
    return share + (1 - share) * ramp(negligible / peak, 0.8, 1);
  }
  /// M1 / M2 of the straight diagram with that uniformity.
  double end_ratio(double negligible = 0) const { return (uniformity(negligible) - 0.6) / 0.4; }

  static ColumnLoad uniform(double axial, double moment) {
    return {axial, moment, moment, moment, moment};
  }
};

/// The share of a second-order moment that counts. Standards waive it up to a slenderness; here
/// it comes in over the last tenth below that limit, so that the demand has no step.
inline double slender_share(double slenderness, double limit) {
  return ramp(slenderness, 0.9 * limit, limit);
}

/// The clauses that the shared checks and the detailing need of a standard. Only `block` and
/// `shear_resistance` are mandatory. A resistance or a limit has no default: without its clause
/// there is no such check, and the result says so.
class Standard {
 public:
  virtual ~Standard() = default;

  double gamma_c = 1, gamma_s = 1;
  double steel_modulus = 200e9;
  double steel_strain_limit = unlimited_strain;
  bool local_second_order = true;
  /// Whether the minimum moments of a column span an ellipse, or act about one axis at a time.
  bool elliptical_minimum = false;
  /// Whether a column of a plane frame is checked out of its plane too.
  bool checks_weak_axis = true;
  /// Whether the clauses of columns read ColumnLoad::permanent.
  bool reads_permanent_load = false;
  NamedProperties named;

  /// For beams and slabs.
  virtual StressBlock block(double grade) const = 0;
  /// With the stirrups provided; a slab has none.
  virtual double shear_resistance(const Web& w) const = 0;

  /// By default those of the CEB-FIP Model Code.
  virtual double tensile_strength(double fc, double grade) const {
    return model_code::fctm(fc, grade);
  }
  virtual double elastic_modulus(double fc, double /*grade*/) const {
    return 0.85 * 21.5 * units::GPa * std::cbrt((fc / units::MPa + 8) / 10);
  }
  /// For columns.
  virtual ConcreteLaw law(const Materials& m) const {
    return ConcreteLaw::block(block(m.grade), m.fcd());
  }
  /// A factor on a design's resistance, by the strain of its outermost tension bar.
  virtual double strength_reduction(const Materials& /*m*/, double /*strain*/) const { return 1; }
  /// What counts of a flange's projection; by default nothing.
  virtual double effective_projection(const Section& /*s*/, const Flange& /*f*/) const { return 0; }

  virtual double strut_resistance(const Web& /*w*/) const { throw MissingClause(__func__); }
  /// Areas per length. By default the inverse of `shear_resistance`.
  virtual double stirrups_for_shear(const Web& w) const {
    constexpr double densest = 0.1;  // as a share of the web; far above what can be placed
    constexpr int halvings = 50;
    Web trial = w;
    double low = 0, high = densest * w.s.b;
    for (int round = 0; round < halvings; ++round) {
      trial.stirrups = (low + high) / 2;
      (shear_resistance(trial) < w.shear ? low : high) = trial.stirrups;
    }
    return high;
  }
  virtual double minimum_stirrups(const Web& /*w*/) const { throw MissingClause(__func__); }
  virtual double greatest_stirrup_spacing(const Web& /*w*/) const { throw MissingClause(__func__); }
  /// Across a beam.
  virtual double greatest_leg_spacing(const Web& /*w*/) const { throw MissingClause(__func__); }
  virtual Torsion torsion_needs(const Web& /*w*/) const { throw MissingClause(__func__); }
  /// Up to this a beam needs no check of its lateral stability.
  virtual double stable_unbraced_length(const Section& s) const { return 50 * s.b; }

  /// The moment to design for, with imperfections, and second order if `local_second_order`.
  virtual double column_moment(const Section& /*s*/, const ColumnLoad& /*load*/) const {
    throw MissingClause(__func__);
  }
  /// The same for the minimum eccentricity.
  virtual double minimum_column_moment(const Section& /*s*/, double /*axial*/) const {
    throw MissingClause(__func__);
  }
  /// The same, for a code that needs more of the load than its axial force.
  virtual double minimum_moment_under(const Section& s, const ColumnLoad& load) const {
    return minimum_column_moment(s, load.axial);
  }
  /// A factor on a design's column forces.
  virtual double column_force_factor(const Section& /*s*/) const { return 1; }
  /// The share of the squash load that a column may carry.
  virtual double axial_cap() const { return 1; }

  /// In tension, of a beam or a slab.
  virtual double minimum_steel(const Section& /*s*/) const { throw MissingClause(__func__); }
  /// On each side face.
  virtual double skin_steel(const Section& /*s*/) const { throw MissingClause(__func__); }
  /// Least clear gaps. By default wide enough for the usual codes.
  virtual double bar_gap(double diameter, double aggregate) const {
    return std::max({25 * units::mm, diameter, 4 * aggregate / 3});
  }
  virtual double layer_gap(double diameter, double aggregate) const {
    return bar_gap(diameter, aggregate);
  }
  /// Of a slab.
  virtual double greatest_bar_spacing(const Section& /*s*/) const { throw MissingClause(__func__); }
  virtual double minimum_secondary_steel(const Section& /*s*/) const {
    throw MissingClause(__func__);
  }
  virtual double greatest_secondary_spacing(const Section& /*s*/) const {
    throw MissingClause(__func__);
  }
  /// Of a hooked tension bar in good bond, at its design strength.
  virtual double anchorage_length(const Section& /*s*/) const { throw MissingClause(__func__); }
  /// Of a straight one, in the bond that its place gives it.
  virtual double straight_bar_anchorage(const Section& /*s*/) const {
    throw MissingClause(__func__);
  }
  /// How far a bar runs on past the point where the moment needs it, before its anchorage.
  virtual double tension_shift(const Section& /*s*/) const { throw MissingClause(__func__); }
  /// To the outermost steel.
  virtual double minimum_cover(const Section& /*s*/) const { return 0; }

  /// Adds a warning for whatever lies outside the standard's range.
  virtual void review(const Section& /*s*/, std::vector<std::string>& /*warnings*/) const {}
};

}  // namespace prumo::concrete
