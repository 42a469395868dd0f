#pragma once

#include <prumo/abi.h>

#include <algorithm>
#include <cmath>
#include <prumo/column.hpp>
#include <prumo/error.hpp>
#include <span>
#include <string>
#include <string_view>

namespace prumo {

using LoadCase = prumo_load_case;
using Combination = prumo_combination;

/// The key under which a study usually gives each property.
inline const char* property_name(uint32_t property) {
  static constexpr const char* names[PRUMO_PROPERTY_COUNT] = {"length",
                                                              "width",
                                                              "height",
                                                              "diameter",
                                                              "wall",
                                                              "area",
                                                              "inertia",
                                                              "lateral_inertia",
                                                              "section_modulus",
                                                              "lateral_section_modulus",
                                                              "buckling_length",
                                                              "lateral_buckling_length",
                                                              "analysis_stiffness",
                                                              "displacement_limit",
                                                              "elastic_modulus",
                                                              "yield_strength",
                                                              "tensile_strength",
                                                              "concrete_strength",
                                                              "concrete_class",
                                                              "rebar_modulus",
                                                              "cover",
                                                              "aggregate_size",
                                                              "vibrator_diameter",
                                                              "stirrup_diameter",
                                                              "stirrup_spacing",
                                                              "stirrup_area",
                                                              "bottom_bar_diameter",
                                                              "top_bar_diameter",
                                                              "bottom_bar_gap",
                                                              "top_bar_gap",
                                                              "bottom_layer_gap",
                                                              "top_layer_gap",
                                                              "skin_steel",
                                                              "main_steel",
                                                              "bar_spacing",
                                                              "secondary_steel",
                                                              "secondary_spacing",
                                                              "anchorage_length"};
  return property < PRUMO_PROPERTY_COUNT ? names[property] : "unknown";
}

/// A code has read a property that the model does not give.
class MissingProperty : public InputError {
 public:
  MissingProperty(uint32_t number, const std::string& name, const char* of_member)
      : InputError("the code needs '" + name + "' of member '" + of_member +
                   "', which the model does not give"),
        property(number),
        member(of_member) {}
  uint32_t property;
  const char* member;
};

/// What is known of a member before any evaluation.
class MemberInfo {
 public:
  explicit MemberInfo(const prumo_member_info* raw) : raw_(raw) {}
  std::string_view name() const { return raw_->name; }
  std::string_view kind() const { return raw_->kind; }
  /// Of the members that share a section; may be empty.
  std::string_view group() const { return raw_->group != nullptr ? raw_->group : ""; }
  bool flagged(uint32_t flag) const { return (raw_->flags & flag) != 0; }
  bool has(uint32_t property) const {
    const uint32_t* end = raw_->properties + raw_->property_count;
    return std::find(raw_->properties, end, property) != end;
  }

 private:
  const prumo_member_info* raw_;
};

/// The least and the greatest value of an effect, both counted from zero.
struct Envelope {
  double least = 0;
  double greatest = 0;
  double magnitude() const { return std::max(-least, greatest); }
};

/// A member over the points of a batch, as a code sees it.
class Member {
 public:
  Member(const prumo_batch* batch, const prumo_member* raw) : batch_(batch), raw_(raw) {}

  MemberInfo info() const { return MemberInfo(raw_->info); }
  size_t count() const { return batch_->count; }
  bool sampled() const { return batch_->sampled != 0; }
  /// Whether the user will read this design: the time to warn.
  bool reporting() const { return batch_->reporting != 0; }
  /// A partial factor: itself for a design, 1 for a sample.
  double factor(double partial_factor) const { return sampled() ? 1.0 : partial_factor; }

  /// The property, or a column that tests false.
  Column find(uint32_t property) const {
    return property < raw_->property_count ? Column(raw_->properties[property]) : Column();
  }
  Column operator[](uint32_t property) const {
    const Column column = find(property);
    if (!column) throw MissingProperty(property, property_name(property), raw_->info->name);
    return column;
  }
  std::span<const prumo_bars> bars() const { return {raw_->bars, raw_->bars_count}; }

  std::span<const Combination> combinations() const {
    return {batch_->combinations, batch_->combination_count};
  }
  size_t station_count() const { return raw_->station_count; }

  Column effect(uint32_t which, size_t combination, size_t station) const {
    static constexpr double zero = 0;
    const double* all = which < raw_->effect_count ? raw_->effects[which] : nullptr;
    if (all == nullptr) return Column::shared(&zero);
    return all + (combination * station_count() + station) * count();
  }

  /// Over every station, and every combination of the given kinds. NaN if any value is.
  Envelope envelope(uint32_t which, uint32_t kinds, size_t point) const {
    Envelope range;
    for (size_t c = 0; c < batch_->combination_count; ++c) {
      if ((batch_->combinations[c].kind & kinds) == 0) continue;
      for (size_t s = 0; s < station_count(); ++s) {
        const double value = effect(which, c, s)[point];
        if (std::isnan(value)) return {value, value};
        range.least = std::min(range.least, value);
        range.greatest = std::max(range.greatest, value);
      }
    }
    return range;
  }

 private:
  const prumo_batch* batch_;
  const prumo_member* raw_;
};

}  // namespace prumo
