#pragma once

#include <array>
#include <prumo/model.hpp>

#include "bar_layout.hpp"
#include "inputs.hpp"
#include "prices.hpp"

namespace prumo::models::rc_beam {

/// What a beam takes to build, and what that costs.
class Quantities {
 public:
  Quantities(const Node& options, const Inputs& inputs, Structure& structure)
      : in_(inputs), bill_(options, structure, PRUMO_OUTPUT_DETAIL) {}

  /// Of designs. `skin_count` is for each side face.
  void take_off(const ModelCall& call, Column stirrup_count, Column skin_count) {
    std::array<double*, Bill::size> columns{};
    for (const auto& [place, output] : bill_.items) {
      columns[place] = call.arena().take(call.count());
      call.set(output, columns[place]);
    }
    for (size_t i = 0; i < call.count(); ++i) {
      const auto value = [&](const Input& input) { return call[input][i]; };
      const Bill::Sums sums = tally(
          value, value,
          [&](const PriceList& list, const Input& key) {
            return list.at(call[key][i], call.listed());
          },
          stirrup_count[i], skin_count[i]);
      for (const Bill::Item& item : bill_.items) columns[item.place][i] = sums[item.place];
      if (i == 0) nominal_ = sums;
    }
  }

  /// Samples keep the quantities of their design.
  void repeat(const ModelCall& call) const {
    for (const auto& [place, output] : bill_.items)
      call.set(output, Column::shared(&nominal_[place]));
  }

  /// Every item grows with every size. The counts are the least in the box.
  void bound(const Interval* inputs, Interval* outputs, double stirrup_count,
             double skin_count) const {
    const auto least = [&](const Input& input) { return at_least(inputs[input.index].lower, 0); };
    const auto most = [&](const Input& input) { return inputs[input.index].upper; };
    const auto cheapest = [&](const PriceList& list, const Input& key) {
      return list.least(inputs[key.index].lower, inputs[key.index].upper);
    };
    const Bill::Sums sums = tally(least, most, cheapest, stirrup_count, skin_count);
    for (const auto& [place, output] : bill_.items) {
      if (std::isfinite(sums[place])) outputs[output].lower = sums[place] * (1 - slack);
    }
  }

 private:
  /// `value` gives the inputs that the bill grows with, and `most` those that it falls with.
  template <class Value, class Most, class Price>
  Bill::Sums tally(Value value, Most most, Price price, double stirrup_count,
                   double skin_count) const {
    const double b = value(in_.width), h = value(in_.height), span = value(in_.span);
    Bill::Sums sums{};
    const auto add_steel = [&](Bill::Part part, double length, const Input& diameter) {
      if (length == 0) return;  // so that a bar that is not used needs no price
      const double mass = length * bar_area(value(diameter)) * steel_density;
      sums[Bill::steel_mass] += mass;
      for (const auto& [first, prices] : bill_.accounts)
        sums[first + part] += mass * price(prices.steel, diameter);
    };
    for (const size_t face : {bottom, top})
      add_steel(Bill::bars, value(in_.count[face]) * span, in_.diameter[face]);
    add_steel(Bill::bars, 2 * skin_count * span, in_.skin);
    add_steel(Bill::stirrups, stirrup_count * stirrup_length(b, h, most(in_.cover), in_.legs),
              in_.stirrup);
    double area = b * h, formed = formwork_area(b, h, span);
    if (const auto& flange = in_.flange) {
      area = flanged_area(b, h, value(flange->width), value(flange->thickness));
      formed =
          flanged_formwork(b, h, value(flange->width), most(flange->thickness), flange->sides) *
          span;
    }
    sums[Bill::volume] = area * span;
    for (const auto& [first, prices] : bill_.accounts) {
      double* const parts = &sums[first];
      parts[Bill::concrete] = sums[Bill::volume] * price(prices.concrete, in_.fc);
      parts[Bill::formwork] = formed * prices.formwork;
      parts[Bill::total] =
          parts[Bill::concrete] + parts[Bill::formwork] + parts[Bill::bars] + parts[Bill::stirrups];
    }
    return sums;
  }

  const Inputs& in_;
  Bill bill_;
  Bill::Sums nominal_{};
};

}  // namespace prumo::models::rc_beam
