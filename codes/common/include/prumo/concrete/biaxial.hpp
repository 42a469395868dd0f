#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <prumo/concrete/section.hpp>
#include <span>

namespace prumo::concrete {

/// Concrete in compression: a parabola that rises to a plateau, or the plateau alone.
struct ConcreteLaw {
  double peak = 0;
  double plateau_strain = 0;
  double ultimate_strain = 0;
  double squash_strain = 0;  ///< the limit in uniform compression
  double exponent = 0;       ///< of the parabola; 0 for none

  static ConcreteLaw parabola(double peak, double eps_c2, double eps_cu, double exponent) {
    const double plateau = std::min(eps_c2, eps_cu);
    return {peak, plateau, eps_cu, plateau, exponent};
  }
  static ConcreteLaw block(const StressBlock& shape, double fcd) {
    const double eps_cu = shape.ultimate_strain;
    return {shape.stress * fcd, (1 - shape.depth) * eps_cu, eps_cu, eps_cu, 0};
  }

  /// A block's edge is spread over a small strain, as it is over the diameter of a bar.
  double stress(double strain) const {
    if (exponent == 0) return peak * ramp(strain, 0.8 * plateau_strain, 1.2 * plateau_strain);
    const double rest = std::clamp(1 - strain / plateau_strain, 0.0, 1.0);
    return peak * (1 - (exponent == 2 ? rest * rest : std::pow(rest, exponent)));
  }
};

/// A bar, placed from the centre towards the top (y) and the left (z), as shares of the height and
/// the width.
struct Bar {
  double area, y, z;
};

/// Positive moments compress the top and the left.
struct Forces {
  double axial = 0, moment = 0, lateral_moment = 0;
};

namespace detail {

/// The root in (-1, 1) of a function that is negative at -1 and positive at 1, by secants inside a
/// bracket. `x` and `slope` start as guesses. The last call of `f` is at the root.
template <class Function>
void find_root(Function f, double& x, double& slope, double tolerance) {
  double low = -1, high = 1, value = f(x), earlier = 2 * std::abs(value) + 1;
  for (int round = 0; round < 100 && std::abs(value) > tolerance && high - low > 1e-14; ++round) {
    (value < 0 ? low : high) = x;
    double next = x - value / slope;
    const bool stalled = round % 3 == 2 && std::abs(value) > earlier / 2;
    if (round % 3 == 0) earlier = std::abs(value);
    if (stalled || !(next > low && next < high)) next = (low + high) / 2;
    const double found = f(next);
    if ((found - value) / (next - x) > 0) slope = (found - value) / (next - x);
    x = next;
    value = found;
  }
}

}  // namespace detail

/// A rectangle or a circle under axial force and biaxial bending, by strain compatibility. The bars
/// are elastic-plastic, and displace their concrete.
class BiaxialSection {
 public:
  struct Limit {
    double share = 0;         ///< of the resistance along the load's ray
    double steel_strain = 0;  ///< of the most stretched bar there; tension is positive
  };

  BiaxialSection(double b, double h, std::span<const Bar> bars, const ConcreteLaw& law, double fy,
                 double es, double steel_strain_limit, bool round = false)
      : b_(b),
        h_(h),
        bars_(bars),
        law_(law),
        fy_(fy),
        es_(es),
        steel_limit_(steel_strain_limit),
        round_(round) {
    squash_ = resultant(1, 0, 0);
    pull_ = resultant(-1, 0, 0);
  }

  double squash_load() const { return squash_.n; }
  /// Whether the bars are centred, so that the signs of the moments do not matter.
  bool centred() const { return std::abs(pull_.y) + std::abs(pull_.z) <= -1e-9 * pull_.n; }

  /// `tolerance` is the angle that may remain between the load and the resistance.
  Limit limit(const Forces& load, double tolerance = 1e-12) const {
    const Resultant target = upright({load.axial, load.moment / h_, load.lateral_moment / b_, 0});
    const double bending = target.bending(), size = target.size();
    if (!(bending > 1e-12 * size)) {
      const Resultant& pole = load.axial < 0 ? pull_ : squash_;
      return {load.axial / pole.n + 0 * bending, pole.steel_strain};
    }
    // The outer search turns the neutral axis, and the inner one moves it from tension (-1) to
    // compression (1). Both angles go by half tangents.
    const double along_y = target.y / bending, along_z = target.z / bending;
    double turn = 0, turn_slope = 2, shift = 0.2 * target.n / size, shift_slope = 4;
    Resultant found{};
    const auto sideways = [&](double t) {
      const double y = ((1 - t * t) * along_y - 2 * t * along_z) / (1 + t * t);
      const double z = ((1 - t * t) * along_z + 2 * t * along_y) / (1 + t * t);
      const auto upwards = [&](double p) {
        found = upright(resultant(p, 2 * (1 - p * p) * y, 2 * (1 - p * p) * z));
        return (found.n * bending - found.bending() * target.n) / (found.size() * size);
      };
      detail::find_root(upwards, shift, shift_slope, tolerance / 8);
      return lever * (found.z * along_y - found.y * along_z) / at_least(found.bending(), 1e-300);
    };
    detail::find_root(sideways, turn, turn_slope, tolerance * size / bending);
    return {size / found.size(), found.steel_strain};
  }

 private:
  /// Moments over the side, times this, are about as large as axial forces.
  static constexpr double lever = 4;

  struct Resultant {
    double n, y, z;  ///< the moments are divided by their side
    double steel_strain;
    double bending() const { return lever * std::sqrt(y * y + z * z); }
    double size() const { return std::sqrt(n * n + lever * lever * (y * y + z * z)); }
  };

  /// Shears the forces so that uniform strain gives no moment. Rays stay rays.
  Resultant upright(Resultant r) const {
    const Resultant& pole = r.n < 0 ? pull_ : squash_;
    r.y -= r.n * pole.y / pole.n;
    r.z -= r.n * pole.z / pole.n;
    return r;
  }

  /// Of the strains e + ky y + kz z, scaled until the first of their limits is reached.
  Resultant resultant(double e, double ky, double kz) const {
    const double spread = round_ ? std::sqrt(ky * ky + kz * kz) : std::abs(ky) + std::abs(kz);
    const double top = e + spread / 2;
    const double pivot = top - spread * (1 - law_.squash_strain / law_.ultimate_strain);
    double stretch = -top;
    for (const Bar& bar : bars_) stretch = std::max(stretch, -(e + ky * bar.y + kz * bar.z));
    const double scale = 1 / std::max({top / law_.ultimate_strain, pivot / law_.squash_strain,
                                       stretch / steel_limit_, 1e-9});
    e *= scale, ky *= scale, kz *= scale;
    Resultant sum = round_ ? round_concrete(e, ky, kz) : concrete(e, ky, kz);
    for (const Bar& bar : bars_) {
      const double strain = e + ky * bar.y + kz * bar.z;
      const double force = bar.area * (std::clamp(es_ * strain, -fy_, fy_) - law_.stress(strain));
      sum.n += force;
      sum.y += force * bar.y;
      sum.z += force * bar.z;
    }
    sum.steel_strain = stretch * scale;
    return sum;
  }

  /// Green's theorem along the edges, with t up the strain gradient and s across it. Three Gauss
  /// points are exact for the parabola of second degree.
  Resultant concrete(double e, double ky, double kz) const {
    const double k = std::sqrt(ky * ky + kz * kz), area = b_ * h_;
    if (k == 0) return {area * law_.stress(e), 0, 0, 0};
    const double cy = ky / k, cz = kz / k, sum = (cy + cz) / 2, difference = (cy - cz) / 2;
    const std::array<double, 5> t{sum, -difference, -sum, difference, sum};
    const std::array<double, 5> s{difference, sum, -difference, -sum, difference};
    const double neutral = -e / k, plateau = (law_.plateau_strain - e) / k;
    double n = 0, along = 0, across = 0;
    for (size_t edge = 0; edge < 4; ++edge) {
      const double t0 = t[edge], t1 = t[edge + 1];
      if (t0 == t1) continue;
      const double slope = (s[edge + 1] - s[edge]) / (t1 - t0);
      const auto integrate = [&](double from, double to, auto stress_at) {
        if (from == to) return;
        constexpr std::array<double, 3> place{0.1127016653792583, 0.5, 0.8872983346207417};
        constexpr std::array<double, 3> weight{5.0 / 18, 8.0 / 18, 5.0 / 18};
        for (size_t g = 0; g < 3; ++g) {
          const double run = (from - t0) + (to - from) * place[g];
          const double at = t0 + run, width = s[edge] + slope * run;
          const double force = (from - to) * weight[g] * stress_at(at) * width;
          n += force;
          along += force * at;
          across += force * width / 2;
        }
      };
      integrate(std::max(t0, plateau), std::max(t1, plateau), [&](double) { return law_.peak; });
      if (law_.exponent == 0) continue;
      integrate(std::clamp(t0, neutral, plateau), std::clamp(t1, neutral, plateau),
                [&](double at) { return law_.stress(e + k * at); });
    }
    return {area * n, area * (along * cy - across * cz), area * (along * cz + across * cy), 0};
  }

  /// By strips at t = sin(a) / 2 up the strain gradient, which are cos(a) wide.
  Resultant round_concrete(double e, double ky, double kz) const {
    const double k = std::sqrt(ky * ky + kz * kz), square = b_ * h_;
    if (k == 0) return {std::numbers::pi / 4 * square * law_.stress(e), 0, 0, 0};
    const auto angle = [&](double strain) {
      return std::asin(std::clamp(2 * (strain - e) / k, -1.0, 1.0));
    };
    const double neutral = angle(0), plateau = angle(law_.plateau_strain);
    const double chord = std::cos(plateau);
    double n = law_.peak * (std::numbers::pi / 2 - plateau - chord * std::sin(plateau)) / 4;
    double along = law_.peak * chord * chord * chord / 12;
    // Eight Gauss points, in pairs about the middle.
    constexpr std::array<double, 4> place{0.1834346424956498, 0.5255324099163290,
                                          0.7966664774136267, 0.9602898564975363};
    constexpr std::array<double, 4> weight{0.3626837833783620, 0.3137066458778873,
                                           0.2223810344533745, 0.1012285362903763};
    const double middle = (plateau + neutral) / 2, half = (plateau - neutral) / 2;
    for (size_t g = 0; law_.exponent != 0 && g < 2 * place.size(); ++g) {
      const double t = std::sin(middle + (g % 2 == 0 ? half : -half) * place[g / 2]) / 2;
      const double force = half * weight[g / 2] * law_.stress(e + k * t) * (1 - 4 * t * t) / 2;
      n += force;
      along += force * t;
    }
    return {square * n, square * along * ky / k, square * along * kz / k, 0};
  }

  double b_, h_;
  std::span<const Bar> bars_;
  ConcreteLaw law_;
  double fy_, es_, steel_limit_;
  bool round_;
  Resultant squash_{}, pull_{};
};

}  // namespace prumo::concrete
