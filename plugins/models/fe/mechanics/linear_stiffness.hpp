#pragma once

#include <array>
#include <cstring>

#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// So many numbers as one vector, on which the compiler works with whatever registers it has.
template <size_t count>
struct Packed {
  typedef double Type __attribute__((vector_size(count * sizeof(double))));
};

/// A member's first-order stiffness in closed form, which Deformed::stiffness gives more slowly.
/// Its blocks are held by columns of `stride` numbers.
template <size_t dimension, bool bending, size_t stride>
class LinearStiffness {
 public:
  LinearStiffness(const Element& element, const Axes& axes, const Rigidity& rigidity)
      : over_length_(1 / axes.length), axial_(rigidity.axial * over_length_) {
    set_shift(axes.along, stretch_);
    const auto [start, end] = element.hinged;
    for (size_t p = 0; p < planes; ++p) {
      set_shift(axes.across[p], sway_[p]);
      set_turn(cross(axes.along, axes.across[p]), turn_[p]);
      const double unit = element.bar ? 0 : rigidity.bending[p] * over_length_;
      const double direct = start || end ? 3 * unit : 4 * unit;
      moments_[p] = {start ? 0 : direct, start || end ? 0 : 2 * unit, end ? 0 : direct};
      stable = stable && (unit > 0 || element.bar || !(start || end));
    }
    set_turn(axes.along, twist_);
    torsional_ =
        planes == 2 && !element.bar && element.twists ? rigidity.torsion * over_length_ : 0;
  }

  /// Adds the forces at one end that the movements of an end cause.
  template <size_t row_end, size_t column_end>
  void add_to(double* block) const {
    constexpr double row_sign = row_end == 0 ? -1 : 1, column_sign = column_end == 0 ? -1 : 1;
    const Forces pull = row_sign * column_sign * axial_ * stretch_;
    const Forces torque = row_sign * column_sign * torsional_ * twist_;
    Forces of_sway[2], of_turn[2];
    for (size_t p = 0; p < planes; ++p) {
      const auto& k = moments_[p];
      const Forces shear = -row_sign * over_length_ * sway_[p];
      of_sway[p] = -column_sign * over_length_ *
                   ((k[0] + 2 * k[1] + k[2]) * shear + (k[row_end] + k[row_end + 1]) * turn_[p]);
      of_turn[p] = (k[column_end] + k[column_end + 1]) * shear + k[row_end + column_end] * turn_[p];
    }
    for (size_t j = 0; j < freedoms; ++j) {
      Forces column;
      std::memcpy(&column, block + j * stride, sizeof column);
      column += j < dimension ? stretch_[j] * pull : twist_[j] * torque;
      for (size_t p = 0; p < planes; ++p)
        column += j < dimension ? sway_[p][j] * of_sway[p] : turn_[p][j] * of_turn[p];
      std::memcpy(block + j * stride, &column, sizeof column);
    }
  }

  bool stable = true;

 private:
  static constexpr size_t planes = bending ? dimension - 1 : 0;
  static constexpr size_t freedoms = bending ? 3 * planes : dimension;
  using Forces = typename Packed<stride>::Type;  ///< by a node's freedom

  static void set_shift(const Vector3& way, Forces& all) {
    if constexpr (dimension == 2) all = Forces{way[0], way[1]};
    if constexpr (dimension == 3) all = Forces{way[0], way[1], way[2]};
  }
  static void set_turn(const Vector3& axis, Forces& all) {
    if constexpr (planes == 0) all = Forces{};
    if constexpr (planes == 1) all = Forces{0, 0, axis[2]};
    if constexpr (planes == 2) all = Forces{0, 0, 0, axis[0], axis[1], axis[2]};
  }

  /// The movements of a node along the member, about it, and in each plane of bending.
  Forces stretch_, twist_, sway_[2], turn_[2];
  double over_length_, axial_, torsional_;
  /// By plane: the end moments for unit rotations from the chord, as start, carried over and end.
  std::array<std::array<double, 3>, planes> moments_;
};

/// Adds what a uniform load on a member puts on its two nodes while they are held.
template <size_t dimension, bool bending>
void add_fixed_end_loads(const Element& element, const Axes& axes, const Vector3& load,
                         double* start, double* end) {
  const double length = axes.length;
  // The end moments, as shares of w L^2.
  const auto share = [&](size_t own) {
    return element.bar || element.hinged[own] ? 0 : element.hinged[1 - own] ? 1.0 / 8 : 1.0 / 12;
  };
  const Vector3 across = load - dot(load, axes.along) * axes.along;
  const Vector3 shear = (length * (share(0) - share(1))) * across;
  for (size_t i = 0; i < dimension; ++i) {
    start[i] += length / 2 * load[i] + shear[i];
    end[i] += length / 2 * load[i] - shear[i];
  }
  const Vector3 couple = (length * length) * cross(axes.along, load);
  for (size_t axis = dimension == 3 ? 0 : 2, i = dimension; bending && axis < 3; ++axis, ++i) {
    start[i] += share(0) * couple[axis];
    end[i] -= share(1) * couple[axis];
  }
}

}  // namespace prumo::fe
