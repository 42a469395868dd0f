#pragma once

#include "steel/mechanics.hpp"
#include "tests/support/program.hpp"

namespace prumo::test {

/// With this strength and 200 GPa, sqrt(E / fy) is 25.
inline constexpr double fy = 320e6;

inline steel::Section in_steel(const steel::Profile& profile, double strength = fy) {
  steel::Section s{profile};
  s.yield_strength = s.grade = strength;
  s.modulus = 200e9;
  return s;
}

/// Flanges of 10 mm and a flat web of 400 mm, at these b / 2t and h / t.
inline steel::Section i_of(steel::Form form, double flange, double web, double strength = fy) {
  return in_steel(steel::i_section(form, 0.42, 0.02 * flange, 0.4 / web, 0.01), strength);
}

/// A wall of 5 mm, with sides of these many walls.
inline steel::Section box_of(double depth, double width, double strength = fy) {
  return in_steel(steel::box_section(0.005 * depth, 0.005 * width, 0.005), strength);
}

inline steel::Section round_of(double ratio, double strength = fy) {
  return in_steel(steel::round_section(0.005 * ratio, 0.005), strength);
}

/// From the values at the ends and the quarter points.
inline steel::Moments diagram_of(std::array<double, 5> at) {
  return {at, std::max(0.0, std::ranges::max(at)), std::min(0.0, std::ranges::min(at))};
}

struct Branch {
  const char* name;
  double found, expected;
};

inline void check_branches(std::initializer_list<Branch> branches, double tolerance = 1e-9) {
  for (const Branch& branch : branches) {
    const std::string name = branch.name;
    CAPTURE(name);
    CHECK(branch.found == within(branch.expected, tolerance));
  }
}

}  // namespace prumo::test
