#pragma once

#include <array>
#include <prumo/model.hpp>
#include <prumo/steel/profile.hpp>
#include <vector>

#include "input/values.hpp"

namespace prumo::fe {

/// A steel section from a catalogue's row, or from its plates. What a table does not list is worked
/// out from the dimensions.
class SteelProfile {
 public:
  static bool is_given_by(const Node& section);
  SteelProfile(const Node& section, Values& values);

  /// What it gives to a member.
  std::vector<uint32_t> properties() const;
  void measure(Arena& arena, size_t count);
  /// Keeps the nominal strength for the samples, and refuses a reported section that is not sound.
  void complete(const ModelCall& call, Column yield_strength);
  void fill(MemberData& member) const;

  /// Sets those of abi.h's properties that it gives.
  void share(std::array<Column, PRUMO_PROPERTY_COUNT>& columns) const;
  Column torsion_constant() const { return columns_[torsion]; }
  /// Per length, if the table lists it.
  const Value& mass() const { return mass_; }
  /// At the first point of the batch, with every property from the dimensions.
  steel::Profile outline() const { return computed(0); }

 private:
  enum Figure : size_t {
    depth,
    width,
    web,
    flange,
    fillet,
    area,
    ix,
    iy,
    sx,
    sy,
    zx,
    zy,
    torsion,
    warping,
    rx,
    ry,
    figure_count
  };

  static std::array<double, figure_count> figures_of(const steel::Profile& profile);
  void read_row(const Node& row, Values& values);
  void read_plates(const Node& section, Values& values);
  void number_properties(const steel::ProfileNames& names);
  steel::Profile computed(size_t point) const;
  void refuse_if_unsound() const;

  Node source_;
  steel::Form form_ = steel::Form::rolled_i;
  bool design_wall_ = false;
  std::array<Value, figure_count> given_{};
  Value mass_;
  std::vector<std::pair<Figure, uint32_t>> numbers_;
  uint32_t grade_number_;

  std::array<Column, figure_count> columns_{};
  Column grade_;
  double nominal_strength_ = 0;
};

}  // namespace prumo::fe
