#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

/// The numbers that an analysis works on. A plane structure lies in x and y, with y up; in space z
/// is up. Vectors over nodes hold each node's translations, then its rotations.
namespace prumo::fe {

using Vector3 = std::array<double, 3>;

inline double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline Vector3 operator+(const Vector3& a, const Vector3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vector3 operator-(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vector3 operator*(double scale, const Vector3& a) {
  return {scale * a[0], scale * a[1], scale * a[2]};
}
inline double norm(const Vector3& a) { return std::sqrt(dot(a, a)); }

struct Element {
  std::array<uint32_t, 2> nodes{};
  std::array<bool, 2> hinged{};
  bool bar = false;  ///< carries axial force alone
  bool twists = true;
  uint32_t first_load = 0, load_count = 0;  ///< its range of Loading::member_loads

  uint32_t beyond(uint32_t node) const { return nodes[nodes[0] == node ? 1 : 0]; }
  bool rigid_at(uint32_t node) const { return !bar && !hinged[nodes[0] == node ? 0 : 1]; }
};

struct Mesh {
  size_t dimension = 2;
  bool bending = false;
  std::vector<uint8_t> held;  ///< by node, a bit for each freedom
  std::vector<Element> elements;
  std::vector<size_t> springs;  ///< the freedoms that have one to the ground

  size_t freedoms() const { return bending ? 3 * (dimension - 1) : dimension; }
  size_t planes() const { return bending ? dimension - 1 : 0; }
  size_t vertical() const { return dimension - 1; }
  size_t size() const { return held.size() * freedoms(); }
  bool holds(size_t node, size_t freedom) const { return (held[node] >> freedom & 1) != 0; }
};

/// Unit vectors of a member. It bends in two planes: across its height, then across its width.
struct Axes {
  double length = 0;
  Vector3 along{};
  std::array<Vector3, 2> across{};  ///< towards the top face, and the left one
};

/// The top face looks up whichever way the member runs. On a column it looks towards -x; a column
/// may lean by 1 in 10, so that an imperfection does not spin its section.
inline Axes member_axes(const Vector3& start, const Vector3& end, size_t vertical, double roll) {
  Axes axes;
  axes.length = norm(end - start);
  axes.along = (1 / axes.length) * (end - start);
  const double rise = axes.along[vertical];
  Vector3 top{};
  if (rise * rise > 0.99) {
    top[0] = -1;
  } else {
    top[vertical] = 1;
  }
  top = top - dot(top, axes.along) * axes.along;
  top = (1 / norm(top)) * top;
  if (roll != 0) top = std::cos(roll) * top + std::sin(roll) * cross(axes.along, top);
  axes.across = {top, cross(top, axes.along)};
  return axes;
}

struct Rigidity {
  double axial = 0;                 ///< EA
  std::array<double, 2> bending{};  ///< EI; 0 for a bar of unknown inertia
  double torsion = 0;               ///< GJ
  bool operator==(const Rigidity&) const = default;
};

struct Stiffness {
  std::vector<Rigidity> members;
  std::vector<double> springs;  ///< as Mesh::springs
  bool operator==(const Stiffness&) const = default;
};

/// A load on a member that is not uniform over all of it, in global axes.
struct MemberLoad {
  double from = 0, to = 0;        ///< as shares of the length
  Vector3 force{}, couple{};      ///< at `from`
  std::array<Vector3, 2> line{};  ///< per length, at `from` and at `to`
  double curvature = 0;           ///< that it would take if free; positive sags

  bool acts() const {
    constexpr Vector3 none{};
    return force != none || couple != none || line[0] != none || line[1] != none || curvature != 0;
  }
  /// `other` is the same load in another loading.
  void add(double factor, const MemberLoad& other) {
    from = other.from;
    to = other.to;
    force = force + factor * other.force;
    couple = couple + factor * other.couple;
    line = {line[0] + factor * other.line[0], line[1] + factor * other.line[1]};
    curvature += factor * other.curvature;
  }
};

inline std::span<const MemberLoad> loads_on(const Element& element,
                                            const std::vector<MemberLoad>& all) {
  return {all.data() + element.first_load, element.load_count};
}

/// A load case or a combination. All but `nodal` are empty if no case has any.
struct Loading {
  std::vector<double> nodal;
  std::vector<double> imposed;       ///< displacements of held freedoms
  std::vector<Vector3> distributed;  ///< by element, per length, in global axes
  std::vector<double> strains;       ///< by element, that it would take if free
  std::vector<MemberLoad> member_loads;

  bool on_members() const {
    return !distributed.empty() || !strains.empty() || !member_loads.empty();
  }
};

struct State {
  std::vector<double> displacements;
  std::vector<double> axial;  ///< by element, the mean along it; tension is positive
};

/// Bending of a member in one plane. Rotations are from the chord, and positive like `load` when
/// they lead towards the top face.
struct Flexure {
  std::array<double, 2> rotations{};
  std::array<double, 2> moments{};  ///< that do work on the rotations
  double load = 0;
  double chord_rotation = 0;
  std::array<double, 2> sags{};  ///< of its ends, from the chord of the span that it is part of
};

struct MemberForces {
  double axial = 0;
  double axial_load = 0;
  double torsion = 0;
  std::array<Flexure, 2> planes{};

  void add(double factor, const MemberForces& other) {
    axial += factor * other.axial;
    axial_load += factor * other.axial_load;
    torsion += factor * other.torsion;
    for (size_t p = 0; p < 2; ++p) {
      Flexure& sum = planes[p];
      const Flexure& part = other.planes[p];
      sum.load += factor * part.load;
      sum.chord_rotation += factor * part.chord_rotation;
      for (size_t end = 0; end < 2; ++end) {
        sum.rotations[end] += factor * part.rotations[end];
        sum.moments[end] += factor * part.moments[end];
        sum.sags[end] += factor * part.sags[end];
      }
    }
  }
};

enum class Theory { linear, second_order };

}  // namespace prumo::fe
