#pragma once

#include <array>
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
  Schedule(const Node& options, Structure& structure)
      : bill_(options, structure, PRUMO_OUTPUT_SUMMARY) {}

  /// For each design `list(point)` calls add_concrete() and add(). Samples keep their design's.
  template <class List>
  void take_off(const ModelCall& call, List list) {
    if (!open(call)) return;
    for (point_ = 0; point_ < call.count(); ++point_) list(point_);
    for (const Bill::Item& item : bill_.items) nominal_[item.place] = sums_[item.place][0];
  }
  void add_concrete(double volume, double strength, double formwork);
  void add(const BarGroup& bars);

  /// Of the reported design.
  const std::vector<BarGroup>& groups() const { return groups_; }
  void tabulate(const Tables& tables) const;

 private:
  /// False if there is nothing to work out.
  bool open(const ModelCall& call);
  void charge(const Bill::Account& account, Bill::Part part, double amount);

  Bill bill_;
  std::array<double*, Bill::size> sums_{};
  Bill::Sums nominal_{};
  std::vector<BarGroup> groups_;
  size_t point_ = 0;
  bool listed_ = false, reporting_ = false;
};

}  // namespace prumo::models
