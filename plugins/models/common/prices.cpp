#include "prices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <prumo/units.hpp>

namespace prumo::models {
namespace {

constexpr double same_key = 1e-6;
/// A finite difference may step this far past the first or the last row.
constexpr double overshoot = 1e-3;

/// Tables of carbon factors go by the kg or by the tonne, and these are far outside any material's.
/// Concrete has 100 to 600 kg CO2e in a m3, and a kg of metal up to about 20.
constexpr double least_concrete_carbon = 5;
constexpr double most_steel_carbon = 100;

double read_price(const Node& node, Ledger ledger) {
  const double price = node.number();
  if (price < 0)
    node.fail(ledger == money ? "a price cannot be negative"
                              : "a carbon factor cannot be negative");
  return price;
}

}  // namespace

double read_concrete_price(const Node& node, Ledger ledger) {
  const double price = read_price(node, ledger);
  if (ledger == carbon && price > 0 && price < least_concrete_carbon) {
    node.fail(fmt::format("this is kg of CO2e per m3; for a factor per kg, write \"{:g} * 2400\"",
                          price));
  }
  return price;
}

double read_steel_price(const Node& node, Ledger ledger) {
  const double price = read_price(node, ledger);
  if (ledger == carbon && price > most_steel_carbon)
    node.fail("this is kg of CO2e per kg; divide a factor per tonne by 1000");
  return price;
}

double read_formwork_price(const Node& node, Ledger ledger) {
  return ledger == carbon && !node ? 0 : read_price(node, ledger);
}

Node prices_in(const Node& options, Ledger ledger) {
  Node table = options[key_of(ledger)];
  // Where the factors come from is for the reader of the report, which lists every input.
  if (ledger == carbon && table["source"]) table["source"].text();
  return table;
}

uint32_t add_ledger_output(Structure& structure, Ledger ledger, const std::string& part) {
  return structure.add_output(
      (ledger == money ? "cost" : "carbon") + (part.empty() ? "" : "." + part),
      ledger == money ? "" : "kg");
}

Prices::Prices(const Node& table, Ledger ledger)
    : concrete(PriceList::concrete(table["concrete"], ledger)),
      steel(PriceList::steel(table["steel"], ledger)),
      formwork(read_formwork_price(table["formwork"], ledger)) {}

Bill::Bill(const Node& options, Structure& structure, uint32_t level) {
  constexpr std::array<const char*, part_count> parts{"", "concrete", "formwork", "bars",
                                                      "stirrups"};
  for (const Ledger ledger : {money, carbon}) {
    const Node table = prices_in(options, ledger);
    if (!table) continue;
    accounts.push_back({size_t{ledger} * part_count, Prices(table, ledger)});
    for (size_t part = 0; part < part_count; ++part)
      items.push_back(
          {accounts.back().first + part, add_ledger_output(structure, ledger, parts[part])});
  }
  items.push_back({volume, structure.add_output("volume", "m^3", level)});
  items.push_back({steel_mass, structure.add_output("steel_mass", "kg", level)});
}

PriceList PriceList::concrete(const Node& node, Ledger ledger) {
  const bool is_money = ledger == money;
  return {node,
          ledger,
          {"by_strength", is_money ? "strength|price" : "strength|factor", "strength", "MPa",
           units::MPa, is_money ? "price" : "factor", &read_concrete_price}};
}

PriceList PriceList::steel(const Node& node, Ledger ledger) {
  const bool is_money = ledger == money;
  return {node,
          ledger,
          {"by_diameter", is_money ? "diameter|price" : "diameter|factor", "diameter", "mm",
           units::mm, is_money ? "price" : "factor", &read_steel_price}};
}

PriceList::PriceList(const Node& node, Ledger ledger, const Subject& subject)
    : subject_(subject), node_(node), flat_(!node.is_table()) {
  if (flat_) {
    rows_.push_back({0, subject.read(node, ledger)});
    return;
  }
  const Node unit = node["unit"];
  interpolate_ = node["interpolate"] && node["interpolate"].flag();
  node_ = node[subject.list];
  for (const Node& entry : node_.rows(subject.columns)) {
    const Row row{entry[subject.key].number(subject.unit, unit),
                  subject.read(entry[subject.word], ledger)};
    const auto place = std::find_if(rows_.begin(), rows_.end(), [&](const Row& other) {
      return other.key >= row.key * (1 - same_key);
    });
    if (place != rows_.end() && place->key <= row.key * (1 + same_key)) {
      entry.fail(fmt::format("{:g} {} has two {}s; remove one", row.key / subject.unit_size,
                             subject.unit, subject.word));
    }
    rows_.insert(place, row);
  }
  if (rows_.empty()) {
    node_.fail(fmt::format("give one {0}, or rows as {1} = [[{2}, {0}], ...]", subject.word,
                           subject.list, subject.key));
  }
}

double PriceList::at(double key, bool listed) const {
  if (flat_) return rows_.front().price;
  for (const Row& row : rows_) {
    if (std::abs(key - row.key) <= same_key * row.key) return row.price;
  }
  if (std::isnan(key)) return key;
  const bool outside =
      key < rows_.front().key * (1 - overshoot) || key > rows_.back().key * (1 + overshoot);
  if (outside || (listed && !interpolate_)) refuse(key);
  return between_rows(key);
}

double PriceList::least(double lower, double upper) const {
  double price = std::min(between_rows(lower), between_rows(upper));
  for (const Row& row : rows_) {
    if (row.key >= lower && row.key <= upper) price = std::min(price, row.price);
  }
  return price;
}

double PriceList::between_rows(double key) const {
  if (key <= rows_.front().key) return rows_.front().price;
  for (size_t i = 1; i < rows_.size(); ++i) {
    const Row& low = rows_[i - 1];
    const Row& high = rows_[i];
    if (key < high.key) {
      return low.price + (high.price - low.price) * (key - low.key) / (high.key - low.key);
    }
  }
  return rows_.back().price;
}

void PriceList::refuse(double key) const {
  const bool inside = key > rows_.front().key && key < rows_.back().key;
  node_.fail(fmt::format("no {} for a {} of {:g} {}; add a row for it to {}{}", subject_.word,
                         subject_.key, key / subject_.unit_size, subject_.unit, subject_.list,
                         inside ? ", or set interpolate = true" : ""));
}

}  // namespace prumo::models
