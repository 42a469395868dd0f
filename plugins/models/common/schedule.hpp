#pragma once

#include <array>
#include <optional>
#include <prumo/model.hpp>
#include <string>
#include <vector>

#include "prices.hpp"

namespace prumo::models {

/// Bars that are all alike.
struct BarGroup {
  enum Use { bottom, top, hanger, skin, secondary, main, stirrup };
  Use use;
  const char* member;
  double count, diameter, length;
  double start = not_a_number;    ///< along the structure, of the bars or of the stretch they cover
  double spacing = not_a_number;  ///< of bars that lie across it

  double mass() const;
};

/// What a concrete member takes to build and what that costs: its outputs, and its bar schedule.
class Schedule {
 public:
  /// `prices` may be absent, and then there is no cost.
  Schedule(const Node& prices, Structure& structure);

  /// For each design `list(point)` calls add_concrete() and add(). Samples keep their design's.
  template <class List>
  void take_off(const ModelCall& call, List list) {
    if (!open(call)) return;
    for (point_ = 0; point_ < call.count(); ++point_) list(point_);
    for (size_t item = 0; item < item_count; ++item) nominal_[item] = sums_[item][0];
  }
  void add_concrete(double volume, double strength, double formwork);
  void add(const BarGroup& bars);

  /// Of the reported design.
  const std::vector<BarGroup>& groups() const { return groups_; }
  void tabulate(const Tables& tables) const;

 private:
  enum Item : size_t { cost, concrete, formwork, bars, stirrups, volume, steel_mass, item_count };
  struct Prices {
    PriceList concrete, steel;
    double formwork;
  };

  /// False if there is nothing to work out.
  bool open(const ModelCall& call);
  void charge(Item item, double amount);
  size_t first_item() const { return prices_ ? cost : volume; }

  std::optional<Prices> prices_;
  std::array<uint32_t, item_count> outputs_{};
  std::array<double*, item_count> sums_{};
  std::array<double, item_count> nominal_{};
  std::vector<BarGroup> groups_;
  size_t point_ = 0;
  bool listed_ = false, reporting_ = false;
};

}  // namespace prumo::models
