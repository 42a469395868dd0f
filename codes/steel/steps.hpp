#pragma once

#include <prumo/steel/truss_code.hpp>
#include <prumo/steps.hpp>
#include <string_view>

#include "steel/resistance.hpp"

/// The steps of a report's calculation. Those of a section come first: fy, fu, E, A, d, bf, tf, tw,
/// Iy, J, Cw, and with x for the strong axis or y for the weak one W, Z, r, L and Ne.
namespace prumo::steel {

inline const char* axis_letter(Axis axis) { return axis == strong ? "x" : "y"; }
/// NaN if there is none of that name.
double term_of(const Terms& terms, std::string_view name);

/// Nez.
void add_torsional_load(const Design& design, double shear_modulus, const Steps& steps);
/// Ne, whose value is `elastic`.
void add_elastic_load(const Design& design, double elastic, double shear_modulus,
                      const Steps& steps);
/// Of a bar that TrussCode checks.
void bar_steps(const Member& member, std::string_view check, const Provisions& provisions,
               const Steps& steps);
void displacement_steps(const Member& member, const Steps& steps);

}  // namespace prumo::steel
