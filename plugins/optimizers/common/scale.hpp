#pragma once

#include "axis.hpp"

namespace prumo::search {

/// Maps a variable to the solver's z, which is 0 at the origin and changes by about 1 when the
/// variable changes by its own size. Sizes go by their logarithm: stresses and volumes are powers
/// of them, so no step overshoots to an absurdly small member.
class Scale {
 public:
  /// Near zero a logarithm hides the slope, so below a share of the range z is linear.
  Scale(Range range, double origin, double linear_below = usual_linear_share)
      : lower_(range.lower), upper_(range.upper), origin_(origin) {
    const double width = upper_ - lower_;
    shift_ = std::max(0.0, linear_below * width - lower_);
    unit_ = logarithmic() ? std::min(1.0, std::log((upper_ + shift_) / (lower_ + shift_)))
                          : std::clamp(std::abs(origin), least_unit * width, width);
  }

  double lower() const { return to_z(lower_); }
  double upper() const { return to_z(upper_); }
  double to_z(double x) const {
    return (logarithmic() ? std::log((x + shift_) / (origin_ + shift_)) : x - origin_) / unit_;
  }
  double to_x(double z) const {
    if (z == 0) return origin_;
    if (z < lower() + on_bound) return lower_;
    if (z > upper() - on_bound) return upper_;
    return origin_ + (logarithmic() ? (origin_ + shift_) * std::expm1(z * unit_) : z * unit_);
  }
  /// dx/dz.
  double rate(double x) const { return logarithmic() ? (x + shift_) * unit_ : unit_; }
  /// -1 on the lower bound, 1 on the upper, else 0.
  double side(double x) const { return x <= lower_ ? -1 : x >= upper_ ? 1 : 0; }

 private:
  static constexpr double usual_linear_share = 0.003;
  /// A variable that may be 0 has no size of its own there, and takes this share of its range.
  static constexpr double least_unit = 0.1;
  /// The solver's rounding must not leave a variable a hair off its bound.
  static constexpr double on_bound = 1e-10;

  bool logarithmic() const { return lower_ > 0; }
  double lower_, upper_, origin_, shift_, unit_;
};

}  // namespace prumo::search
