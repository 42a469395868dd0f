#include "schedule.hpp"

#include <algorithm>
#include <prumo/concrete/section.hpp>

namespace prumo::models {

double BarGroup::mass() const {
  return count * length * concrete::bar_area(diameter) * steel_density;
}

bool Schedule::open(const ModelCall& call) {
  bool wanted = call.reporting();
  for (const auto& [place, output] : bill_.items) {
    wanted = wanted || call.wants(output);
    if (call.sampled()) call.set(output, Column::shared(&nominal_[place]));
  }
  if (!wanted || call.sampled()) return false;
  for (const auto& [place, output] : bill_.items) {
    sums_[place] = call.arena().take(call.count());
    std::fill_n(sums_[place], call.count(), 0.0);
    call.set(output, sums_[place]);
  }
  listed_ = call.listed();
  reporting_ = call.reporting();
  if (reporting_) groups_.clear();
  return true;
}

void Schedule::charge(const Bill::Account& account, Bill::Part part, double amount) {
  sums_[account.first + part][point_] += amount;
  sums_[account.first][point_] += amount;
}

void Schedule::add_concrete(double cubic_metres, double strength, double square_metres) {
  sums_[Bill::volume][point_] += cubic_metres;
  for (const Bill::Account& account : bill_.accounts) {
    charge(account, Bill::concrete, cubic_metres * account.prices.concrete.at(strength, listed_));
    charge(account, Bill::formwork, square_metres * account.prices.formwork);
  }
}

void Schedule::add(const BarGroup& group) {
  if (group.count <= 0 || group.length <= 0) return;  // a bar that is not used needs no price
  sums_[Bill::steel_mass][point_] += group.mass();
  for (const Bill::Account& account : bill_.accounts) {
    charge(account, group.use == BarGroup::stirrup ? Bill::stirrups : Bill::bars,
           group.mass() * account.prices.steel.at(group.diameter, listed_));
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
