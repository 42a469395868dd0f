#pragma once

#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "stations.hpp"

namespace prumo::fe {

/// The forces and the deflected shape along each member of the reported design, for its drawings.
class Envelopes {
 public:
  /// The diagrams of more members than these could not be read.
  static constexpr size_t most_members = 400;

  struct Ordinate {
    double at = 0;  ///< from 0 to 1 along the member
    Range range{};
  };
  /// Of one effect on one member.
  struct Curve {
    std::vector<Ordinate> ordinates;
    Ordinate lowest, highest;
  };
  struct Shape {
    std::string combination;
    std::vector<std::vector<Vector3>> movements{};  ///< by member, at even steps along it
    double greatest = 0;
  };

  Envelopes() = default;
  Envelopes(const Mesh& mesh, std::span<const Combination> rows);

  /// Of an ultimate situation, in any arrangement of its loads.
  void add_forces(const Run& run, const Stations& stations, const Response& response);
  /// Of a situation as `response` has it.
  void add_shape(const Run& run, const Stations& stations, const Response& response, size_t row);

  /// By member and effect, in the member's own direction. Empty where it has none.
  std::vector<std::array<Curve, PRUMO_TORSION + 1>> curves;
  /// That of the characteristic combination which moves most.
  const Shape& deflected() const { return next_.greatest > shape_.greatest ? next_ : shape_; }

 private:
  std::vector<double> places_on(const Element& element, const Response& response) const;

  const Mesh* mesh_ = nullptr;
  std::span<const Combination> rows_;
  uint32_t shown_kind_ = 0;
  size_t row_ = SIZE_MAX;
  Shape shape_, next_;
};

}  // namespace prumo::fe
