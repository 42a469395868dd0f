#pragma once

#include <string>

#include "continuous/inputs.hpp"

namespace prumo::continuous {

/// A part that a code checks as a member: a span with its bottom bars, or an inner support with
/// its top bars. Each has its own stirrups or secondary bars, which are its cross bars.
class Region {
 public:
  /// A span's `index` is that of its left support; the first inner support's is 1.
  Region(Inputs& inputs, size_t index, bool support, Structure& structure);

  /// The section and its main bars.
  void describe(const ModelCall& call);
  /// Once the member has its forces: all that the code has a say in.
  void detail(const ModelCall& call);

  MemberData& member() const { return member_; }
  const char* name() const { return member_.info()->name; }

  // Of the designs of the batch.
  Column count, diameter, cross_spacing;
  Column through;  ///< how many of the bars are not cut short
  Column skin_count;
  /// The code's lengths. They test false where it has no such rule.
  Column shift, anchorage, hooked_anchorage;

 private:
  Column gap(const ModelCall& call, uint32_t property);
  void place_in_beam(const ModelCall& call);
  void place_in_slab(const ModelCall& call);
  void choose(const ModelCall& call);
  Column depth_below_top(const ModelCall& call, Column offset) const;

  Inputs& in_;
  size_t index_;
  bool support_;
  const BarInputs& bars_;
  MemberData& member_;
  double continuous_ends_;
  uint32_t depth_output_, spacing_output_;
  std::optional<uint32_t> width_output_;
  Structure::Requirement bars_fit_, layers_fit_, vibrator_fits_;
  models::Detail gap_, layer_gap_, per_layer_, through_, cross_spacing_;
};

inline std::string support_name(size_t index) { return {static_cast<char>('A' + index)}; }

}  // namespace prumo::continuous
