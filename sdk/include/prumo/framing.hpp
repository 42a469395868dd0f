#pragma once

#include <cstring>
#include <optional>
#include <prumo/names.hpp>

/// The names by which a model of a whole structure and a design code speak of its stability. The
/// model knows no clause and the code no structure: the model describes a member, and asks for each
/// rule through `derive`. Codes use these through prumo/stability.hpp.
namespace prumo::framing {

/// What the model tells: the frame's height (m) and its number of column lines, on the column for
/// which it asks the frame's rules.
inline constexpr const char* frame_height = "frame_height";
inline constexpr const char* column_lines = "column_lines";
/// On a node that stands for the sway of the top: the number of storeys below it.
inline constexpr const char* storey_count = "storey_count";
/// On a node that stands for the drift of one storey: its height (m).
inline constexpr const char* storey_height = "storey_height";

/// On a member that bends: the length (m) between the points that hold it against twist, which may
/// lie past its own ends, or twice that to a free end.
inline constexpr const char* torsional_length = "torsional_length";
/// 1 or 2 if that is twice its own length, and its first or its last station is the free end.
inline constexpr const char* free_end = "free_end";
/// The angles (rad) of the kinks within that length, each times 2 sin(pi s / L) for its place.
inline constexpr const char* kink = "kink";

/// A member's rules, for the ultimate combinations: factors on EI and EA, and the compression (kN)
/// P of the tangent modulus, by which EI falls to 4 p (1 - p) of itself past p = N / P = 0.5.
inline constexpr const char* bending_factor = "bending_stiffness_factor";
inline constexpr const char* axial_factor = "axial_stiffness_factor";
inline constexpr const char* squash_load = "tangent_modulus_load";

/// The frame's rules. An amplification is the ratio of second-order to first-order sway.
inline constexpr const char* out_of_plumb = "out_of_plumb";
/// 1 if the amplification is that of the worst storey, 0 if that of the whole frame (gamma z).
inline constexpr const char* sway_by_storey = "sway_by_storey";
/// The amplification up to which first order will do.
inline constexpr const char* first_order_limit = "first_order_limit";
/// The amplification from which the lean acts together with wind.
inline constexpr const char* lean_with_wind_from = "lean_with_wind_from";
/// The share of the wind's overturning moment up to which the lean's is left out.
inline constexpr const char* negligible_lean = "negligible_lean";
inline constexpr const char* greatest_amplification = "greatest_amplification";
inline constexpr const char* least_buckling_factor = "least_buckling_factor";

/// A code declares this property to say that each variable case acts alone, as the study wants.
inline constexpr const char* cases_act_alone = "cases_act_alone";
/// A code declares this one to say that its columns take the effective lengths of a sway frame.
inline constexpr const char* sway_chart = "sway_chart";
/// The action of a change of temperature.
inline constexpr const char* temperature = "temperature";

/// The number of a name, if a code of the study has declared it. `sort` is a PRUMO_NAME_*.
inline std::optional<uint32_t> declared_by_code(const Node& options, uint32_t sort,
                                                const char* name) {
  for (const prumo_name& known : Names(options).declared(sort)) {
    if (known.by_code != 0 && std::strcmp(known.name, name) == 0) return known.number;
  }
  return std::nullopt;
}

}  // namespace prumo::framing
