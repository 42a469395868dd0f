#pragma once

#include <array>
#include <optional>
#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "input/flange.hpp"
#include "input/profile.hpp"
#include "input/reinforcement.hpp"
#include "input/values.hpp"
#include "mechanics/mesh.hpp"

namespace prumo::fe {

inline constexpr double gravity = 9.80665;

enum class Shape { general, tube, rectangle, concrete_beam, concrete_column };

/// The cross-section and material that a group of members shares.
class Section {
 public:
  /// A key that `node` lacks is looked up in `material`.
  Section(std::string name, const Node& node, const Node& material, const Mesh& mesh,
          Values& values);

  const std::string& name() const { return name_; }
  const Node& source() const { return source_; }
  Shape shape() const { return shape_; }
  bool concrete() const { return shape_ >= Shape::concrete_beam; }
  /// Of a steel section with plates, whose shape() is general.
  const std::optional<SteelProfile>& profile() const { return profile_; }
  bool axial_only() const { return axial_only_; }
  bool has_weight() const { return density_ || unit_weight_; }
  const char* member_kind() const;
  /// The PRUMO_* properties that its members get from it.
  const std::vector<uint32_t>& properties() const { return properties_; }
  const Reinforcement& reinforcement() const { return reinforcement_; }
  const Flange& flange() const { return flange_; }

  /// Works out the shape for a batch. A size that is not positive gives NaN.
  void measure(Arena& arena, size_t count);
  /// Adds what needs the code or the nominal design. `member` is any one with this section.
  void complete(const ModelCall& call, MemberData& member, bool analysing);
  void fill(MemberData& member) const;

  Column operator[](uint32_t property) const { return columns_[property]; }
  Column weight_per_length() const { return weight_; }
  Value weight() const { return {&weight_, true}; }
  /// Whether stiffness and weight are the same at all points of the batch.
  bool uniform() const { return uniform_stiffness() && weight_.uniform(); }
  bool uniform_stiffness() const;
  Rigidity rigidity_over(double modulus, size_t point) const;

 private:
  struct Given {
    uint32_t property;
    Value value;
  };

  void read_shape(const Mesh& mesh, Values& values);
  void read_material(const Node& material, Values& values);
  void read_reinforcement(const Node& material, Values& values);
  Node inherited(const Node& material, const char* key) const;
  void take(uint32_t property, const Node& node, const Measure& kind, Values& values);
  void measure_tube(Arena& arena, size_t count);
  void measure_rectangle(Arena& arena, size_t count);
  Column derive_modulus(const ModelCall& call, MemberData& member) const;

  std::string name_;
  Node source_;
  Shape shape_ = Shape::general;
  std::optional<SteelProfile> profile_;
  bool axial_only_ = false;
  bool derives_modulus_ = false;
  std::vector<uint32_t> properties_;
  std::vector<Given> given_;
  Value torsion_constant_, shear_modulus_, poisson_ratio_, density_, unit_weight_;
  Value stiffness_factor_, torsion_factor_;
  Reinforcement reinforcement_;
  Flange flange_;
  /// The numbers of the named properties that a code needs for twisting.
  std::optional<uint32_t> shear_modulus_property_, torsion_property_;
  double concrete_class_ = 0;

  std::array<Column, PRUMO_PROPERTY_COUNT> columns_{};
  Column torsion_, shear_share_, weight_, shear_modulus_column_;
};

/// From a table of sections by name, or from rows with a `name`.
std::vector<Section> read_sections(const Node& options, const Mesh& mesh, Values& values);

}  // namespace prumo::fe
