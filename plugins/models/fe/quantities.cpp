#include "quantities.hpp"

#include <algorithm>
#include <cmath>

namespace prumo::fe {
namespace {

double area(const Section& section, size_t point) { return section[PRUMO_AREA][point]; }

double mass(const Section& section, size_t point) {
  return section.weight_per_length()[point] / gravity;
}

double bar_mass(const Section& section, size_t point) {
  return section.concrete() ? models::steel_density * section.reinforcement().area()[point] : 0;
}

/// Closed hoops of two legs, measured at the cover and without hooks.
double stirrup_mass(const Section& section, size_t point) {
  const Column legs = section[PRUMO_STIRRUP_AREA];
  if (!legs) return 0;
  const double half_hoop =
      section[PRUMO_WIDTH][point] + section[PRUMO_HEIGHT][point] - 4 * section[PRUMO_COVER][point];
  return models::steel_density * legs[point] * std::max(half_hoop, 0.0);
}

}  // namespace

Quantities::Quantities(const Node& prices, const Layout& layout, Structure& structure)
    : layout_(layout), fixed_lengths_(layout.members.size()), lengths_(layout.members.size()) {
  for (const Section& section : layout.sections) groups_.push_back({&section});
  for (size_t m = 0; m < layout.members.size(); ++m) {
    Group& group = groups_[layout.members[m].section];
    group.members.push_back(m);
    if (layout.geometry.varies()) continue;
    group.fixed_length += fixed_lengths_[m] = layout.axes(m, 0).length;
    lengths_[m] = Column::shared(&fixed_lengths_[m]);
  }
  std::erase_if(groups_, [](const Group& group) { return group.members.empty(); });

  bool all_weigh = true;
  for (Group& group : groups_) {
    const Section& section = *group.section;
    group.length = Column::shared(&group.fixed_length);
    all_weigh = all_weigh && section.has_weight();
    any_concrete_ = any_concrete_ || section.concrete();
    if (section.shape() == Shape::tube)
      group.fit = structure.add_check("wall", section.name(), "mm");
    if (section.concrete()) group.fit = structure.add_check("bar_room", section.name(), "mm");
    if (section.concrete() && section.reinforcement().layered()) {
      group.bars_fit = {structure.add_check("bars_fit", section.name(), "cm"),
                        structure.add_check("layers_fit", section.name(), "cm")};
    }
  }
  if (prices) read_prices(prices, structure);
  volume_ = structure.add_output("volume", "m^3");
  if (all_weigh) mass_ = structure.add_output("mass", "kg");
  if (any_concrete_) reinforcement_ = structure.add_output("reinforcement", "kg");
}

void Quantities::read_prices(const Node& prices, Structure& structure) {
  const Node steel = prices["steel"];
  for (Group& group : groups_) {
    const Section& section = *group.section;
    const Node& own = section.source();
    if (own["price"]) group.price = models::read_price(own["price"]);
    if (!section.concrete()) {
      if (!section.has_weight()) own.fail("a price per kg needs a density or a unit_weight");
      if (!group.price && steel.is_table()) own.fail("give this section a price per kg");
      if (!group.price) group.price = models::read_price(steel);
      continue;
    }
    const Node shared = prices["formwork"];
    group.formwork_price =
        models::read_price(own["formwork_price"] ? own["formwork_price"] : shared);
    group.formed_widths = section.shape() == Shape::concrete_beam ? 1 : 2;
    if (const Node faces = own["formwork"]) {
      group.formed_widths = static_cast<double>(
          choose(faces, faces.text(), {"sides", "sides-and-bottom", "perimeter"}));
    }
    if (!concrete_prices_ && (!group.price || prices["concrete"])) {
      concrete_prices_ = models::PriceList::concrete(prices["concrete"]);
    }
  }
  cost_ = {structure.add_output("cost", "")};
  if (!any_concrete_) return;
  steel_prices_ = models::PriceList::steel(steel);
  if (prices["stirrups"]) stirrup_price_ = models::read_price(prices["stirrups"]);
  cost_->concrete = structure.add_output("cost.concrete", "");
  cost_->steel = structure.add_output("cost.steel", "");
  cost_->formwork = structure.add_output("cost.formwork", "");
}

void Quantities::measure_lengths(Arena& arena, size_t count) {
  if (!layout_.geometry.varies()) return;
  const size_t distinct = layout_.geometry.uniform() ? 1 : count;
  const auto column = [&](const double* values) {
    return distinct == 1 ? Column::shared(values) : Column(values);
  };
  for (Group& group : groups_) {
    double* sums = arena.take(distinct);
    std::fill_n(sums, distinct, 0.0);
    for (const size_t m : group.members) {
      const auto [start, end] = layout_.mesh.elements[m].nodes;
      double* lengths = arena.take(distinct);
      for (size_t i = 0; i < distinct; ++i) {
        sums[i] += lengths[i] = norm(layout_.position(end, i) - layout_.position(start, i));
      }
      lengths_[m] = column(lengths);
    }
    group.length = column(sums);
  }
}

template <class PerLength>
double Quantities::total(size_t point, PerLength per_length) const {
  double sum = 0;
  for (const Group& group : groups_) sum += group.length[point] * per_length(*group.section, point);
  return sum;
}

void Quantities::evaluate(const ModelCall& call) const {
  const auto report = [&](std::optional<uint32_t> output, auto per_length) {
    if (!output || !call.wants(*output)) return;
    double* values = call.arena().take(call.count());
    for (size_t i = 0; i < call.count(); ++i) values[i] = total(i, per_length);
    call.set(*output, values);
  };
  report(volume_, [](const Section& s, size_t i) { return area(s, i); });
  report(mass_, [](const Section& s, size_t i) { return mass(s, i); });
  report(reinforcement_,
         [](const Section& s, size_t i) { return bar_mass(s, i) + stirrup_mass(s, i); });
  if (cost_) evaluate_cost(call);
  for (const Group& group : groups_) {
    if (group.fit && (call.wants(group.fit->demand) || call.wants(group.fit->capacity))) {
      check_fit(call, group);
    }
    for (size_t side = 0; side < group.bars_fit.size(); ++side) {
      call.set(group.bars_fit[side].demand, group.section->reinforcement().room(side));
      call.set(group.bars_fit[side].capacity,
               (*group.section)[side == 0 ? PRUMO_WIDTH : PRUMO_HEIGHT]);
    }
  }
}

void Quantities::check_fit(const ModelCall& call, const Group& group) const {
  const Section& section = *group.section;
  const bool tube = section.shape() == Shape::tube;
  const auto half_the_least = [](double a, double b) { return std::min(a, b) / 2; };
  call.set(group.fit->demand, tube ? section[PRUMO_WALL] : section.reinforcement().inset());
  call.set(group.fit->capacity, call.arena().map(call.count(), half_the_least,
                                                 section[tube ? PRUMO_DIAMETER : PRUMO_WIDTH],
                                                 section[tube ? PRUMO_DIAMETER : PRUMO_HEIGHT]));
}

void Quantities::evaluate_cost(const ModelCall& call) const {
  const bool parts = any_concrete_ && (call.wants(cost_->steel) || call.wants(cost_->concrete) ||
                                       call.wants(cost_->formwork));
  if (!parts && !call.wants(cost_->total)) return;
  const size_t count = call.count();
  double* const sum = call.arena().take(4 * count);
  double* const steel = sum + count;
  double* const concrete = steel + count;
  double* const formwork = concrete + count;
  std::fill_n(sum, 4 * count, 0.0);
  const bool listed = call.listed();
  for (const Group& group : groups_) {
    const Section& s = *group.section;
    for (size_t i = 0; i < count; ++i) {
      const double length = group.length[i];
      if (!s.concrete()) {
        steel[i] += length * mass(s, i) * *group.price;
        continue;
      }
      concrete[i] +=
          length * area(s, i) *
          (group.price ? *group.price : concrete_prices_->at(s[PRUMO_CONCRETE_CLASS][i], listed));
      steel[i] +=
          length * bar_mass(s, i) * steel_prices_->at(s.reinforcement().diameter()[i], listed);
      if (s[PRUMO_STIRRUP_AREA]) {
        steel[i] += length * stirrup_mass(s, i) *
                    (stirrup_price_ ? *stirrup_price_
                                    : steel_prices_->at(s[PRUMO_STIRRUP_DIAMETER][i], listed));
      }
      const Flange& flange = s.flange();
      const double b = s[PRUMO_WIDTH][i];
      // A flange has a soffit, and takes the place of the top of a side.
      const double for_flange =
          flange ? flange.overhang(b, i) - flange.sides() * flange.thickness(i) : 0;
      formwork[i] += length * group.formwork_price *
                     (2 * s[PRUMO_HEIGHT][i] + group.formed_widths * b + for_flange);
    }
  }
  for (size_t i = 0; i < count; ++i) sum[i] = steel[i] + concrete[i] + formwork[i];
  call.set(cost_->total, sum);
  if (!parts) return;
  call.set(cost_->steel, steel);
  call.set(cost_->concrete, concrete);
  call.set(cost_->formwork, formwork);
}

void Quantities::bound(Interval* outputs) const {
  const auto narrow = [&](uint32_t output, double (*per_length)(const Section&, size_t)) {
    if (const double least = total(0, per_length); least > 0) outputs[output].lower = least;
    if (const double most = total(1, per_length); most > 0) outputs[output].upper = most;
  };
  narrow(volume_, area);
  if (mass_) narrow(*mass_, mass);
}

}  // namespace prumo::fe
