#pragma once

#include <cstdint>
#include <prumo/names.hpp>

/// What concrete models and codes tell each other beyond abi.h. A code that knows none of it takes
/// a flanged beam for its web, and refuses a round column.
namespace prumo::concrete {

// Further flags of a member.
/// The hogging part of a continuous member, with its top bars alone.
inline constexpr uint32_t over_support = 1U << 16;
/// It bends about both axes, but has no torque.
inline constexpr uint32_t untwisted = 1U << 17;
/// The model cuts and anchors its bars, by the code's lengths.
inline constexpr uint32_t curtailed = 1U << 18;

/// The numbers of the properties that go by name.
struct NamedProperties {
  static constexpr uint32_t none = ~uint32_t{0};

  NamedProperties() = default;
  explicit NamedProperties(const Names& names)
      : flange_width(names.property("flange_width", "m")),
        flange_thickness(names.property("flange_thickness", "m")),
        flange_sides(names.property("flange_sides")),
        continuous_ends(names.property("continuous_ends")),
        anchored_steel(names.property("anchored_steel", "cm^2")),
        stirrup_legs(names.property("stirrup_legs")),
        effective_width(names.property("effective_width", "m")),
        cracked_stiffness(names.property("cracked_stiffness", "kN*m^2")),
        least_tension_steel(names.property("least_tension_steel", "cm^2")),
        shift_length(names.property("shift_length", "m")),
        straight_anchorage(names.property("straight_anchorage", "m")) {}

  // From the model.
  uint32_t flange_width = none;  ///< of the slab on top that belongs to the beam, web included
  uint32_t flange_thickness = none;
  uint32_t flange_sides = none;     ///< 2 for a T, 1 for an L
  uint32_t continuous_ends = none;  ///< of the span: 0, 1 or 2
  uint32_t anchored_steel = none;   ///< the bottom bars that reach the supports, for shear
  uint32_t stirrup_legs = none;     ///< across a beam, equally spaced

  // From the code, by `derive`.
  uint32_t effective_width = none;    ///< of the flange in sagging, web included
  uint32_t cracked_stiffness = none;  ///< the EI behind a node's quasi-permanent displacement
  uint32_t least_tension_steel = none;
  uint32_t shift_length = none;        ///< by which shear moves the tension bars' force along
  uint32_t straight_anchorage = none;  ///< of the tension bars, at their design strength
};

}  // namespace prumo::concrete
