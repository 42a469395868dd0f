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

Quantities::Quantities(const Node& options, const Layout& layout, Structure& structure)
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
  for (const models::Ledger ledger : {models::money, models::carbon}) {
    if (const Node prices = prices_in(options, ledger)) read_prices(prices, ledger, structure);
  }
  volume_ = structure.add_output("volume", "m^3");
  if (all_weigh) mass_ = structure.add_output("mass", "kg");
  if (any_concrete_) reinforcement_ = structure.add_output("reinforcement", "kg");
}

void Quantities::read_prices(const Node& prices, models::Ledger ledger, Structure& structure) {
  const bool is_money = ledger == models::money;
  const std::string word = is_money ? "price" : "carbon";
  Account& account = accounts_.emplace_back();
  account.ledger = ledger;
  const Node steel = prices["steel"];
  for (Group& group : groups_) {
    const Section& section = *group.section;
    const Node& own = section.source();
    std::optional<double>& price = group.price[ledger];
    const auto read = section.concrete() ? models::read_concrete_price : models::read_steel_price;
    if (own[word]) price = read(own[word], ledger);
    if (!section.concrete()) {
      if (!section.has_weight()) own.fail("a " + word + " per kg needs a density or a unit_weight");
      if (!price && steel.is_table()) own.fail("give this section a " + word + " per kg");
      if (!price) price = read(steel, ledger);
      continue;
    }
    const Node shared = prices["formwork"];
    group.formwork_price[ledger] = models::read_formwork_price(
        is_money && own["formwork_price"] ? own["formwork_price"] : shared, ledger);
    group.formed_widths = section.shape() == Shape::concrete_beam ? 1 : 2;
    if (const Node faces = own["formwork"]) {
      group.formed_widths = static_cast<double>(
          choose(faces, faces.text(), {"sides", "sides-and-bottom", "perimeter"}));
    }
    if (!account.concrete_prices && (!price || prices["concrete"]))
      account.concrete_prices = models::PriceList::concrete(prices["concrete"], ledger);
  }
  account.total = add_ledger_output(structure, ledger);
  if (!any_concrete_) return;
  account.steel_prices = models::PriceList::steel(steel, ledger);
  if (prices["stirrups"]) account.stirrup_price = read_steel_price(prices["stirrups"], ledger);
  account.concrete = add_ledger_output(structure, ledger, "concrete");
  account.steel = add_ledger_output(structure, ledger, "steel");
  account.formwork = add_ledger_output(structure, ledger, "formwork");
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
  for (const Account& account : accounts_) evaluate_cost(call, account);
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

void Quantities::evaluate_cost(const ModelCall& call, const Account& account) const {
  const bool parts = any_concrete_ && (call.wants(account.steel) || call.wants(account.concrete) ||
                                       call.wants(account.formwork));
  if (!parts && !call.wants(account.total)) return;
  const size_t count = call.count();
  double* const sum = call.arena().take(4 * count);
  double* const steel = sum + count;
  double* const concrete = steel + count;
  double* const formwork = concrete + count;
  std::fill_n(sum, 4 * count, 0.0);
  const bool listed = call.listed();
  for (const Group& group : groups_) {
    const Section& s = *group.section;
    const std::optional<double>& price = group.price[account.ledger];
    for (size_t i = 0; i < count; ++i) {
      const double length = group.length[i];
      if (!s.concrete()) {
        steel[i] += length * mass(s, i) * *price;
        continue;
      }
      concrete[i] +=
          length * area(s, i) *
          (price ? *price : account.concrete_prices->at(s[PRUMO_CONCRETE_CLASS][i], listed));
      steel[i] += length * bar_mass(s, i) *
                  account.steel_prices->at(s.reinforcement().diameter()[i], listed);
      if (s[PRUMO_STIRRUP_AREA]) {
        steel[i] += length * stirrup_mass(s, i) *
                    (account.stirrup_price
                         ? *account.stirrup_price
                         : account.steel_prices->at(s[PRUMO_STIRRUP_DIAMETER][i], listed));
      }
      const Flange& flange = s.flange();
      const double b = s[PRUMO_WIDTH][i];
      // A flange has a soffit, and takes the place of the top of a side.
      const double for_flange =
          flange ? flange.overhang(b, i) - flange.sides() * flange.thickness(i) : 0;
      formwork[i] += length * group.formwork_price[account.ledger] *
                     (2 * s[PRUMO_HEIGHT][i] + group.formed_widths * b + for_flange);
    }
  }
  for (size_t i = 0; i < count; ++i) sum[i] = steel[i] + concrete[i] + formwork[i];
  call.set(account.total, sum);
  if (!parts) return;
  call.set(account.steel, steel);
  call.set(account.concrete, concrete);
  call.set(account.formwork, formwork);
}

void Quantities::calculate(uint32_t demand, const Steps& steps) const {
  for (const Group& group : groups_) {
    for (size_t side = 0; side < group.bars_fit.size(); ++side) {
      if (group.bars_fit[side].demand != demand) continue;
      const Reinforcement::Row& row = group.section->reinforcement().row(side);
      const char* size = side == 0 ? "b" : "h";
      steps.given(size, steps.capacity(), "cm");
      steps.given("edge", row.edge[0], "mm", "cover and stirrup");
      steps.given("n", row.count[0], "", "bars");
      steps.given("dia", row.diameter[0], "mm", "of a bar");
      steps.given("gap", row.gap[0], "mm", "least gap between bars");
      steps.compare("2 * edge + n * dia + max(n - 1, 0) * gap", size);
    }
  }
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
