#pragma once

#include <algorithm>
#include <prumo/concrete/properties.hpp>
#include <prumo/concrete/section.hpp>
#include <prumo/model.hpp>
#include <vector>

#include "flange_keys.hpp"
#include "input/values.hpp"

namespace prumo::fe {

/// The slab on top of a concrete beam, which makes it a T or an L. It may be absent.
class Flange {
 public:
  Flange() = default;
  Flange(const Node& section, Values& values) {
    if (!models::has_flange(section)) return;
    named_ = concrete::NamedProperties(Names(section));
    width_ = values.read_positive(section["flange_width"], measure::section);
    thickness_ = values.read_positive(section["flange_thickness"], measure::section);
    sides_ = values.constant(models::flange_sides(section));
  }

  explicit operator bool() const { return static_cast<bool>(width_); }
  void list(std::vector<uint32_t>& properties) const {
    properties.insert(properties.end(),
                      {named_.flange_width, named_.flange_thickness, named_.flange_sides});
  }
  void fill(MemberData& member) const {
    member.set(named_.flange_width, width_.column());
    member.set(named_.flange_thickness, thickness_.column());
    member.set(named_.flange_sides, sides_.column());
  }

  double sides() const { return sides_[0]; }
  double thickness(size_t point) const { return thickness_[point]; }
  /// What it adds to the width of the web.
  double overhang(double web, size_t point) const { return std::max(width_[point] - web, 0.0); }

  /// With all of the flange, which the beam carries.
  Column area(Arena& arena, size_t count, Column b, Column h) const {
    return arena.map(count, models::flanged_area, b, h, width_.column(), thickness_.column());
  }
  /// For the analysis. One section serves spans of any length, so each side counts up to four
  /// thicknesses and up to the depth of the web below it, as is usual for a beam cast with its
  /// slab.
  Column inertia(Arena& arena, size_t count, Column b, Column h) const {
    const auto at = [sides = sides()](double web, double height, double width, double given) {
      const double slab = std::min(given, height), reach = std::min(4 * slab, height - slab);
      const double overhang = std::min(std::max(width - web, 0.0), sides * reach);
      return concrete::Gross(web, height, overhang, slab, true).inertia;
    };
    return arena.map(count, at, b, h, width_.column(), thickness_.column());
  }

 private:
  concrete::NamedProperties named_;
  Value width_, thickness_, sides_;
};

}  // namespace prumo::fe
