#include "schedule.hpp"

#include <algorithm>
#include <prumo/concrete/section.hpp>

namespace prumo::models {

double BarGroup::mass() const {
  return count * length * concrete::bar_area(diameter) * steel_density;
}

Schedule::Schedule(const Node& prices, Structure& structure) {
  if (prices) {
    prices_ = Prices{PriceList::concrete(prices["concrete"]), PriceList::steel(prices["steel"]),
                     read_price(prices["formwork"])};
  }
  constexpr std::array<const char*, item_count> names{"cost",      "cost.concrete", "cost.formwork",
                                                      "cost.bars", "cost.stirrups", "volume",
                                                      "steel_mass"};
  for (size_t item = first_item(); item < item_count; ++item) {
    outputs_[item] = structure.add_output(names[item], item == volume       ? "m^3"
                                                       : item == steel_mass ? "kg"
                                                                            : "");
  }
}

bool Schedule::open(const ModelCall& call) {
  bool wanted = call.reporting();
  for (size_t item = first_item(); item < item_count; ++item) {
    wanted = wanted || call.wants(outputs_[item]);
    if (call.sampled()) call.set(outputs_[item], Column::shared(&nominal_[item]));
  }
  if (!wanted || call.sampled()) return false;
  for (size_t item = 0; item < item_count; ++item) {
    sums_[item] = call.arena().take(call.count());
    std::fill_n(sums_[item], call.count(), 0.0);
    if (item >= first_item()) call.set(outputs_[item], sums_[item]);
  }
  listed_ = call.listed();
  reporting_ = call.reporting();
  if (reporting_) groups_.clear();
  return true;
}

void Schedule::charge(Item item, double amount) {
  sums_[item][point_] += amount;
  sums_[cost][point_] += amount;
}

void Schedule::add_concrete(double cubic_metres, double strength, double square_metres) {
  sums_[volume][point_] += cubic_metres;
  if (!prices_) return;
  charge(concrete, cubic_metres * prices_->concrete.at(strength, listed_));
  charge(formwork, square_metres * prices_->formwork);
}

void Schedule::add(const BarGroup& group) {
  if (group.count <= 0 || group.length <= 0) return;  // a bar that is not used needs no price
  sums_[steel_mass][point_] += group.mass();
  if (prices_) {
    charge(group.use == BarGroup::stirrup ? stirrups : bars,
           group.mass() * prices_->steel.at(group.diameter, listed_));
  }
  if (reporting_ && point_ == 0) groups_.push_back(group);
}

void Schedule::tabulate(const Tables& tables) const {
  constexpr std::array uses{"bottom", "top", "hanger", "skin", "secondary", "main", "stirrup"};
  std::vector<prumo_cell> cells;
  double mark = 0;
  for (const BarGroup& group : groups_) {
    cells.insert(cells.end(), {{nullptr, ++mark}, {group.member, 0}, {uses.at(group.use), 0}});
    for (const double value :
         {group.count, group.diameter, group.spacing, group.start, group.length, group.mass()})
      cells.push_back({nullptr, value});
  }
  tables.add("bar_schedule", "Bar schedule",
             {{"mark", ""},
              {"member", ""},
              {"use", ""},
              {"count", ""},
              {"diameter", "mm"},
              {"spacing", "cm"},
              {"start", "m"},
              {"length", "m"},
              {"mass", "kg"}},
             cells);
}

}  // namespace prumo::models
