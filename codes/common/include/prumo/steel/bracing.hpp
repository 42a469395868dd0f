#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <prumo/framing.hpp>
#include <prumo/member.hpp>

/// The lengths over which a member buckles sideways, from its model and from the study's bracing.
namespace prumo::steel {

/// The end of a cantilever, in the order of its stations, that nothing holds sideways.
enum class FreeEnd { none, start, end };

struct Unbraced {
  double flexural = 0;
  double twisting = 0;  ///< between forks; twice a cantilever's length
  double kink = 0;      ///< as framing::kink
  /// With a free end, the moments may shorten `twisting` down to `shortest`.
  FreeEnd free_end = FreeEnd::none;
  double shortest = 0;
  bool evenly_braced = true;  ///< else the braces within the member stand at unknown places
};

class BracingReader {
 public:
  explicit BracingReader(const Names& names)
      : stated_(names.property("unbraced_length", "m")),
        torsional_length_(names.property(framing::torsional_length, "m")),
        free_end_(names.property(framing::free_end)),
        kink_(names.property(framing::kink)) {}

  /// `lateral` is the model's buckling length about the weak axis.
  Unbraced read(const Member& member, size_t point, double lateral) const {
    // Lengths this close count as equal, as a study rounds them.
    constexpr double rounding = 0.01, exact = 1e-9;
    const auto given_or = [&](uint32_t property, double otherwise) {
      const Column column = member.find(property);
      return column ? column[point] : otherwise;
    };
    const double length = member[PRUMO_LENGTH][point];
    const bool cantilever = member.info().flagged(PRUMO_MEMBER_CANTILEVER);
    const double natural = given_or(torsional_length_, cantilever ? 2 * length : length);
    const double end = given_or(free_end_, 0);
    Unbraced found{lateral, natural, given_or(kink_, 0),
                   end == 1   ? FreeEnd::start
                   : end == 2 ? FreeEnd::end
                              : FreeEnd::none,
                   length};
    const bool stands_out = end != 0 || (cantilever && natural > (1 + rounding) * length);
    // Any other length past the member's own says that its ends do not hold it.
    const bool follows_ends = lateral <= (1 + exact) * (cantilever ? 2 : 1) * length ||
                              std::abs(lateral - natural) <= exact * natural;
    const Column stated = member.find(stated_);
    if (!stated) {
      found.evenly_braced = natural >= (1 - exact) * length;
      if (!follows_ends && lateral > natural) found.twisting = found.shortest = lateral;
      return found;
    }
    const double spacing = stated[point];
    if (spacing > (1 + exact) * length) found.flexural = std::max(lateral, spacing);
    if (stands_out && spacing > (1 - rounding) * length) {  // no brace is said to be at its tip
      found.shortest = std::max(spacing, length);
      found.twisting = std::max(spacing, natural);
      return found;
    }
    if (follows_ends && spacing < std::max(length, natural))
      found.flexural = std::min(lateral, spacing);
    return {found.flexural, spacing, spacing > (1 + rounding) * length ? found.kink : 0};
  }

 private:
  uint32_t stated_, torsional_length_, free_end_, kink_;
};

/// The length between forks, over its own, that is safe for a cantilever under its greatest moment:
/// 1 if the moment falls to the tip at least as a straight line does, and 2 if it is uniform.
/// `moments` are at the start, the quarter points and the end.
inline double cantilever_length_factor(const std::array<double, 5>& moments, double peak,
                                       FreeEnd free_end) {
  if (peak == 0) return 1;
  if (std::ranges::any_of(moments, [](double moment) { return std::isnan(moment); })) return 2;
  const auto drop = [&](size_t quarters) {
    return 1 - std::abs(moments[free_end == FreeEnd::end ? quarters : 4 - quarters]) / peak;
  };
  // What is left at the tip by the steepest straight line that stays above the diagram.
  double left = 4 * drop(0);
  for (size_t k = 1; k < moments.size(); ++k)
    left = std::max(left, 1 - drop(k) * 4 / static_cast<double>(k));
  return 1 + std::clamp(left, 0.0, 1.0);
}

struct LateralRigidity {
  double bending, torsion, warping;  ///< E Iy, G J and E Cw
};

/// The straight length between forks that has the critical moment of a kinked one. It is
/// Timoshenko's solution for an arc, in the sense that weakens it. The factor 1 + kink keeps it
/// below finite elements for kinks of any size and place.
inline double straightened_length(double length, double kink, const LateralRigidity& r) {
  if (kink == 0 || length == 0) return length;
  const double wave = std::numbers::pi * std::numbers::pi / (length * length);
  const double straight = r.bending * wave * (r.torsion + r.warping * wave);  // the moment squared
  const double arc = r.bending * kink * (1 + kink) / (2 * length);
  const double moment = straight / (std::sqrt(arc * arc + straight) + arc);
  const double uniform = r.bending * r.torsion;
  const double root = std::sqrt(uniform * uniform + 4 * r.bending * r.warping * moment * moment);
  return std::numbers::pi * std::sqrt((uniform + root) / 2) / moment;
}

}  // namespace prumo::steel
