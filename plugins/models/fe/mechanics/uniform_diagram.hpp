#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// Moment, shear and deflection along a uniformly loaded member in one plane, as power series in a
/// position that runs from -1 to 1. Without axial force they end after three and five terms.
class UniformDiagram {
 public:
  /// `axial` is 0 in a linear analysis.
  void solve(const Flexure& flexure, double length, double rigidity, double axial) {
    half_ = length / 2;
    // A taut tie hangs like a string whatever its rigidity, and its series would lose all digits.
    rigidity = std::max(rigidity, axial * half_ * half_ / tautest);
    const double flexibility = half_ * half_ / rigidity;
    t_ = -axial * flexibility;
    ends_ = {-flexure.moments[0], flexure.moments[1]};
    const double load = flexure.load * half_ * half_;

    // cos(u x) and sin(u x) / u, term by term; `sums` are they and their double integrals at x = 1.
    std::array<double, 4> sums{};
    std::array<double, 2> term{1, 1};
    for (count_ = 0; count_ + 4 < capacity && std::abs(term[0]) > 1e-16; count_ += 2) {
      for (size_t odd = 0; odd < 2; ++odd) {
        moment_[count_ + odd] = term[odd];
        sums[odd] += term[odd];
        term[odd] *= integral[count_ + odd];
        sums[2 + odd] += term[odd];
        term[odd] *= -t_;
      }
    }
    // End moments say nothing of the middle at the Euler load, but end rotations do.
    const auto& [first, second] = flexure.rotations;
    const double turn = half_ / flexibility / 2;
    const double middle = t_ > 1 ? ((second - first) * turn - load * sums[3]) / sums[1]
                                 : ((ends_[0] + ends_[1]) / 2 - load * sums[2]) / sums[0];
    const double slope = t_ > 1 ? (first + second) * turn / (sums[2] - sums[3])
                                : (ends_[1] - ends_[0]) / 2 / sums[1];
    moment_[count_] = 0;
    for (size_t k = count_; k >= 2; k -= 2) {
      moment_[k] = middle * moment_[k] + load * moment_[k - 2] * integral[k - 2];
      moment_[k - 1] *= slope;
    }
    moment_[0] = middle;
    ++count_;

    sag_[0] = sag_[1] = 0;
    for (size_t k = 0; k < count_; ++k) {
      sag_[k + 2] = -flexibility * moment_[k] * integral[k];
      sag_[k % 2] -= sag_[k + 2];
    }
    sag_[0] += (flexure.sags[0] + flexure.sags[1]) / 2;
    sag_[1] += (flexure.sags[1] - flexure.sags[0]) / 2;
  }

  /// Positive stretches the bottom face.
  double moment(double x) const {
    return std::abs(x) == 1 ? ends_[x > 0 ? 1 : 0] : value(moment_, count_, x);
  }
  double shear(double x) const { return derivatives(moment_, count_, x)[0] / half_; }
  /// Positive towards the bottom face.
  double deflection(double x) const { return value(sag_, count_ + 2, x); }

  /// Where the shear is zero, or the end nearest to that.
  double moment_peak() const {
    const double parabola = -moment_[1] / (2 * moment_[2]);
    if (std::isnan(parabola)) return 0;
    const double u = std::sqrt(std::abs(t_));
    double x = parabola;
    if (t_ < 0) x = std::atanh(std::clamp(u * parabola, -1.0, 1.0)) / u;
    if (t_ > 0) {
      x = std::atan(u * parabola) / u;
      const double next = x - std::copysign(std::numbers::pi / u, x);
      if (std::abs(next) < 1 && std::abs(moment(next)) > std::abs(moment(x))) x = next;
    }
    return std::clamp(x, -1.0, 1.0);
  }

  /// Where compression makes the shear peak between the ends; else the middle.
  double shear_peak() const {
    if (!(t_ > 0) || count_ < 4) return 0;
    const double u = std::sqrt(t_);
    const double x = std::atan(-u * moment_[2] / (3 * moment_[3])) / u;
    return std::abs(x) < 1 ? x : 0;
  }

  /// Where the deflection is greatest, up or down.
  double deflection_peak() const {
    constexpr double spacing = 0.25;
    std::array<double, 2> place{};
    std::array<double, 2> height{};
    for (int i = -4; i <= 4; ++i) {
      const double sag = deflection(i * spacing);
      const size_t side = sag > 0 ? 1 : 0;
      if (std::abs(sag) > height[side]) {
        height[side] = std::abs(sag);
        place[side] = i * spacing;
      }
    }
    for (size_t side = 0; side < 2; ++side) {
      if (height[side] < 0.5 * height[1 - side]) continue;
      const double low = std::max(place[side] - spacing, -1.0);
      const double high = std::min(place[side] + spacing, 1.0);
      double x = place[side];
      for (int newton_step = 0; newton_step < 3; ++newton_step) {
        const auto [slope, curvature] = derivatives(sag_, count_ + 2, x);
        if (curvature != 0) x = std::clamp(x - slope / curvature, low, high);
      }
      if (const double sag = std::abs(deflection(x)); sag > height[side]) {
        height[side] = sag;
        place[side] = x;
      }
    }
    return place[height[1] >= height[0] ? 1 : 0];
  }

 private:
  static constexpr double tautest = 15 * 15;  ///< the greatest -t
  static constexpr size_t capacity = 72;
  using Series = std::array<double, capacity>;

  /// What integrating x^k twice multiplies it by.
  static constexpr Series integral = [] {
    Series factors{};
    for (size_t k = 0; k < capacity; ++k) factors[k] = 1 / static_cast<double>((k + 1) * (k + 2));
    return factors;
  }();

  static double value(const Series& series, size_t count, double x) {
    double sum = 0;
    for (size_t k = count; k-- > 0;) sum = sum * x + series[k];
    return sum;
  }

  static std::array<double, 2> derivatives(const Series& series, size_t count, double x) {
    double first = 0;
    double second = 0;
    for (size_t k = count; k-- > 1;) {
      second = second * x + first;
      first = first * x + static_cast<double>(k) * series[k];
    }
    return {first, second};
  }

  double half_ = 0;
  double t_ = 0;
  std::array<double, 2> ends_{};
  size_t count_ = 0;
  Series moment_{};
  Series sag_{};
};

}  // namespace prumo::fe
