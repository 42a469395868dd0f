#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

/// Mechanics of reinforced-concrete sections, shared by design codes. Units are SI, and
/// compression is positive.
namespace prumo::concrete {

/// Kinds of member, as bits.
enum Kind : uint32_t { beam = 1, slab = 2, column = 4, node = 8 };

/// Unlike std::max with its arguments swapped, this keeps a NaN.
inline double at_least(double value, double floor) { return value < floor ? floor : value; }

/// 0 up to `from` and 1 past `to`. It turns a clause's step into a slope, for gradient methods.
inline double ramp(double value, double from, double to) {
  return std::clamp((value - from) / (to - from), 0.0, 1.0);
}

inline double bar_area(double diameter) { return std::numbers::pi / 4 * diameter * diameter; }

/// Floors that keep the checks of an absurd design or sample finite.
inline constexpr double least_size = 1e-3;
inline constexpr double least_area = 1e-10;
inline constexpr double least_strength = 1e3;

/// A steel strain limit that is never reached.
inline constexpr double unlimited_strain = 1;

struct Materials {
  double fc = 0;     ///< characteristic, or sampled
  double grade = 0;  ///< characteristic also in a sample, so that no sample changes formula
  double fy = 0;
  double es = 0;
  double ec = 0;  ///< secant
  double fctm = 0;
  double gamma_c = 1, gamma_s = 1;
  bool sampled = false;

  double fcd() const { return fc / gamma_c; }
  double fyd() const { return fy / gamma_s; }
};

/// The bars along one face. Depths are from the opposite face.
struct Steel {
  double area = 0;
  double depth = 0;  ///< of the centroid
  double outer_depth = 0, inner_depth = 0;
  double diameter = 0;    ///< 0 if the model gives none
  double outer_area = 0;  ///< of the layer nearest the face
};

/// The concrete of a section, uncracked.
struct Gross {
  /// A web with a flange that adds `overhang` to its width, on the compressed face or the other.
  Gross(double b, double h, double overhang, double flange, bool compressed)
      : area(b * h + overhang * flange) {
    const double arm = (h - flange) / 2, shift = overhang * flange * arm / area;
    inertia = b * h * h * h / 12 + overhang * flange * (flange * flange / 12 + arm * arm) -
              area * shift * shift;
    tension_depth = h / 2 + (compressed ? shift : -shift);
  }
  double modulus() const { return inertia / tension_depth; }

  double area;
  double inertia = 0;
  double tension_depth = 0;  ///< from the centroid to the stretched face
};

/// A section bent one way. A column has one for each axis, with half its steel on each face.
struct Section {
  Materials m;
  Kind kind = beam;
  bool cantilever = false;
  double b = 0, h = 0;
  double length = 0;
  double buckling_length = 0;
  Steel tension, compression;
  /// Of a slab, as provided; 0 if the model gives none.
  double bar_spacing = 0, secondary_steel = 0, secondary_spacing = 0;
  bool round = false;     ///< a column whose diameter is both b and h
  bool top_bars = false;  ///< whether the tension bars are a beam's or a slab's top ones
  /// The thickness of a beam's flange, and what it adds in effect to the width of the web: at the
  /// compressed face, or at the stretched one, where only the minimum steel minds it.
  double flange = 0, overhang = 0, stretched_overhang = 0;

  double d() const { return tension.depth; }
  /// Without a flange.
  double area() const { return round ? bar_area(h) : b * h; }
  double steel() const { return tension.area + compression.area; }
  /// With a flange on either face; not for a round section.
  Gross gross() const { return {b, h, overhang + stretched_overhang, flange, overhang > 0}; }
  double inertia() const {
    return overhang > 0 ? gross().inertia : round ? area() * h * h / 16 : b * h * h * h / 12;
  }
  /// For the stretched face.
  double modulus() const {
    return overhang > 0 ? gross().modulus() : round ? area() * h / 8 : b * h * h / 6;
  }
  double slenderness() const { return (round ? 4 : std::sqrt(12.0)) * buckling_length / h; }
  /// The span that deflection limits refer to.
  double span() const { return cantilever ? 2 * length : length; }
  double compression_ratio() const { return compression.area / (b * d()); }
  /// Clear, to the tension bars.
  double bar_cover() const { return at_least(h - tension.outer_depth - tension.diameter / 2, 0); }
  /// Between the axes of the outer tension bars.
  double outer_spacing() const {
    const double count = tension.outer_area / at_least(bar_area(tension.diameter), least_area);
    if (kind == slab) return bar_spacing > 0 ? bar_spacing : b / count;
    return at_least(b - 2 * (h - tension.outer_depth), least_size) / at_least(count - 1, 1);
  }
};

/// A uniform stress of `stress` times fcd over `depth` times the depth of the neutral axis.
struct StressBlock {
  double stress = 0;
  double depth = 0;
  double ultimate_strain = 0;
};

/// The yielding tension steel that resists a moment with no compression steel. Past what the
/// concrete can carry it keeps growing with the moment.
inline double steel_for_moment(double moment, double b, double d, double block_stress, double fyd) {
  const double lever = (d + std::sqrt(at_least(d * d - 2 * moment / (block_stress * b), 0))) / 2;
  return moment / (fyd * lever);
}

/// The elastic section with no concrete in tension.
struct Cracked {
  Cracked(const Section& s, double concrete_modulus) : ratio(s.m.es / concrete_modulus), d(s.d()) {
    const double lower = ratio * s.tension.area;
    const double upper = ratio * s.compression.area;
    const double d2 = s.h - s.compression.depth;
    const double first_moment = lower * d + upper * d2;
    const double both = lower + upper;
    const auto depth = [](double width, double area, double moment) {
      return 2 * moment / (area + std::sqrt(area * area + 2 * width * moment));
    };
    x = depth(s.b + s.overhang, both, first_moment);
    if (s.overhang > 0 && x > s.flange) {
      const double wings = s.overhang * s.flange;
      x = depth(s.b, both + wings, first_moment + wings * s.flange / 2);
    }
    inertia = s.b * x * x * x / 3 + lower * (d - x) * (d - x) + upper * (x - d2) * (x - d2);
    if (s.overhang > 0) {
      const double below = at_least(x - s.flange, 0);
      inertia += s.overhang * (x * x * x - below * below * below) / 3;
    }
  }

  /// At the centroid of the tension bars.
  double steel_stress(double moment) const { return ratio * moment * std::abs(d - x) / inertia; }

  double ratio, d;
  double x = 0;  ///< the depth of the neutral axis
  double inertia = 0;
  /// The share of the moment that stands for an axial tension: 0 in bending, 1 in a plain tie.
  double tie_share = 0;
};

}  // namespace prumo::concrete
