#pragma once

#include <array>
#include <optional>
#include <prumo/model.hpp>

#include "bar_layout.hpp"
#include "inputs.hpp"
#include "prices.hpp"

namespace prumo::models::rc_beam {

/// What a beam takes to build, and what that costs.
class Quantities {
 public:
  Quantities(const Node& prices, const Inputs& inputs, Structure& structure) : in_(inputs) {
    if (prices) {
      prices_ = Prices{PriceList::concrete(prices["concrete"]), PriceList::steel(prices["steel"]),
                       read_price(prices["formwork"])};
    }
    constexpr std::array<const char*, item_count> names{
        "cost",          "cost.concrete", "cost.formwork", "cost.bars",
        "cost.stirrups", "volume",        "steel_mass"};
    for (size_t item = first_item(); item < item_count; ++item) {
      outputs_[item] =
          structure.add_output(names[item],
                               item == volume       ? "m^3"
                               : item == steel_mass ? "kg"
                                                    : "",
                               item < volume ? PRUMO_OUTPUT_SUMMARY : PRUMO_OUTPUT_DETAIL);
    }
  }

  /// Of designs. `skin_count` is for each side face.
  void take_off(const ModelCall& call, Column stirrup_count, Column skin_count) {
    std::array<double*, item_count> items{};
    for (double*& values : items) values = call.arena().take(call.count());
    for (size_t i = 0; i < call.count(); ++i) {
      const auto value = [&](const Input& input) { return call[input][i]; };
      const Bill bill = tally(
          value, value,
          [&](const PriceList& list, const Input& key) {
            return list.at(call[key][i], call.listed());
          },
          stirrup_count[i], skin_count[i]);
      for (size_t item = 0; item < item_count; ++item) items[item][i] = bill[item];
      if (i == 0) nominal_ = bill;
    }
    for (size_t item = first_item(); item < item_count; ++item)
      call.set(outputs_[item], items[item]);
  }

  /// Samples keep the quantities of their design.
  void repeat(const ModelCall& call) const {
    for (size_t item = first_item(); item < item_count; ++item) {
      call.set(outputs_[item], Column::shared(&nominal_[item]));
    }
  }

  /// Every item grows with every size. Only the code knows how many stirrups and skin bars there
  /// are, so the bound has none unless the study spaces the stirrups itself.
  void bound(const Interval* inputs, Interval* outputs) const {
    const auto least = [&](const Input& input) { return at_least(inputs[input.index].lower, 0); };
    const auto most = [&](const Input& input) { return inputs[input.index].upper; };
    const auto cheapest = [&](const PriceList& list, const Input& key) {
      return list.least(inputs[key.index].lower, inputs[key.index].upper);
    };
    const double certain = in_.spacing ? least(in_.span) / inputs[in_.spacing->index].upper : 0;
    const Bill bill = tally(least, most, cheapest, at_least(certain, 0), 0);
    for (size_t item = first_item(); item < item_count; ++item) {
      if (std::isfinite(bill[item])) outputs[outputs_[item]].lower = bill[item] * (1 - slack);
    }
  }

 private:
  enum Item : size_t { cost, concrete, formwork, bars, stirrups, volume, steel_mass, item_count };
  using Bill = std::array<double, item_count>;
  struct Prices {
    PriceList concrete, steel;
    double formwork;
  };

  size_t first_item() const { return prices_ ? cost : volume; }

  /// `value` gives the inputs that the bill grows with, and `most` those that it falls with.
  template <class Value, class Most, class Price>
  Bill tally(Value value, Most most, Price price, double stirrup_count, double skin_count) const {
    const double b = value(in_.width), h = value(in_.height), span = value(in_.span);
    Bill bill{};
    const auto add_steel = [&](Item item, double length, const Input& diameter) {
      if (length == 0) return;  // so that a bar that is not used needs no price
      const double mass = length * bar_area(value(diameter)) * steel_density;
      bill[steel_mass] += mass;
      if (prices_) bill[item] += mass * price(prices_->steel, diameter);
    };
    for (const size_t face : {bottom, top})
      add_steel(bars, value(in_.count[face]) * span, in_.diameter[face]);
    add_steel(bars, 2 * skin_count * span, in_.skin);
    add_steel(stirrups, stirrup_count * stirrup_length(b, h, most(in_.cover)), in_.stirrup);
    double area = b * h, formed = formwork_area(b, h, span);
    if (const auto& flange = in_.flange) {
      area = flanged_area(b, h, value(flange->width), value(flange->thickness));
      formed =
          flanged_formwork(b, h, value(flange->width), most(flange->thickness), flange->sides) *
          span;
    }
    bill[volume] = area * span;
    if (prices_) {
      bill[concrete] = bill[volume] * price(prices_->concrete, in_.fc);
      bill[formwork] = formed * prices_->formwork;
      bill[cost] = bill[concrete] + bill[formwork] + bill[bars] + bill[stirrups];
    }
    return bill;
  }

  const Inputs& in_;
  std::optional<Prices> prices_;
  std::array<uint32_t, item_count> outputs_{};
  Bill nominal_{};
};

}  // namespace prumo::models::rc_beam
