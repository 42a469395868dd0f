#pragma once

#include <array>
#include <prumo/model.hpp>
#include <vector>

#include "input/values.hpp"

namespace prumo::fe {

/// The longitudinal bars of a concrete section. The study gives areas, so counts are fractions.
class Reinforcement {
 public:
  /// The concrete round the bars. `edge` is the cover plus the stirrup.
  struct Outline {
    Column width, height, edge;
  };

  Reinforcement() = default;
  /// A key that `section` lacks is looked up in `material`.
  Reinforcement(const Node& section, const Node& material, bool beam, Values& values);

  /// Whether the bars are laid out so that they fit. If not, each face has one layer of any width.
  bool layered() const { return layered_; }
  const Value& diameter() const { return diameter_; }
  void measure(Arena& arena, size_t count);
  /// `member` is any one with this section; the code is asked for its gaps.
  void place(const ModelCall& call, MemberData& member, const Outline& outline);

  Column area() const { return area_; }
  /// From a face to the centre of the bars beside it.
  Column inset() const { return inset_; }
  /// The width (0) and the height (1) that the bars need, if layered.
  Column room(size_t side) const { return room_[side]; }
  /// What that room is made of.
  struct Row {
    Column edge, count, diameter, gap;
  };
  const Row& row(size_t side) const { return rows_[side]; }
  const std::vector<prumo_bars>& bars() const { return bars_; }

 private:
  Column clear_gap(const ModelCall& call, MemberData& member, uint32_t property, Column bar) const;
  Column bars_per_layer(const ModelCall& call, const Outline& outline, Column gap);
  void place_in_beam(const ModelCall& call, MemberData& member, const Outline& outline);
  void place_in_column(const ModelCall& call, MemberData& member, const Outline& outline);

  bool beam_ = false, layered_ = true;
  Value diameter_, aggregate_, steel_;
  std::array<Value, 2> face_steel_;            ///< bottom and top
  std::array<size_t, 2> bars_per_side_{2, 2};  ///< along the width, and the height
  double designed_per_layer_ = 0;

  Column area_, inset_;
  std::array<Column, 2> room_;
  std::array<Row, 2> rows_;
  std::vector<prumo_bars> bars_;
};

}  // namespace prumo::fe
