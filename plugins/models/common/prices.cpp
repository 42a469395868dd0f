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

}  // namespace

double read_price(const Node& node) {
  const double price = node.number();
  if (price < 0) node.fail("a price cannot be negative");
  return price;
}

PriceList PriceList::concrete(const Node& node) {
  return {node, {"by_strength", "strength|price", "strength", "MPa", units::MPa}};
}

PriceList PriceList::steel(const Node& node) {
  return {node, {"by_diameter", "diameter|price", "diameter", "mm", units::mm}};
}

PriceList::PriceList(const Node& node, const Subject& subject)
    : subject_(subject), node_(node), flat_(!node.is_table()) {
  if (flat_) {
    rows_.push_back({0, read_price(node)});
    return;
  }
  const Node unit = node["unit"];
  interpolate_ = node["interpolate"] && node["interpolate"].flag();
  node_ = node[subject.list];
  for (const Node& entry : node_.rows(subject.columns)) {
    const Row row{entry[subject.key].number(subject.unit, unit), read_price(entry["price"])};
    const auto place = std::find_if(rows_.begin(), rows_.end(), [&](const Row& other) {
      return other.key >= row.key * (1 - same_key);
    });
    if (place != rows_.end() && place->key <= row.key * (1 + same_key)) {
      entry.fail(fmt::format("{:g} {} has two prices; remove one", row.key / subject.unit_size,
                             subject.unit));
    }
    rows_.insert(place, row);
  }
  if (rows_.empty()) {
    node_.fail(fmt::format("give one price, or rows as {} = [[{}, price], ...]", subject.list,
                           subject.key));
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
  node_.fail(fmt::format("no price for a {} of {:g} {}; add a row for it to {}{}", subject_.key,
                         key / subject_.unit_size, subject_.unit, subject_.list,
                         inside ? ", or set interpolate = true" : ""));
}

}  // namespace prumo::models
