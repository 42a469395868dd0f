#pragma once

#include <optional>
#include <prumo/model.hpp>
#include <vector>

#include "input/layout.hpp"
#include "prices.hpp"

namespace prumo::fe {

/// What follows from the sizes alone: lengths, volume, mass, cost, carbon, and whether a section
/// can exist.
class Quantities {
 public:
  Quantities(const Node& options, const Layout& layout, Structure& structure);

  /// After the layout's values are bound.
  void measure_lengths(Arena& arena, size_t count);
  Column length(size_t member) const { return lengths_[member]; }
  /// After the sections are measured.
  void evaluate(const ModelCall& call) const;
  /// From sections measured at two points, the least sizes and the greatest, on a fixed geometry.
  void bound(Interval* outputs) const;
  /// Of the check with this demand, in the latest batch.
  void calculate(uint32_t demand, const Steps& steps) const;

 private:
  /// The members of one section.
  struct Group {
    const Section* section = nullptr;
    std::vector<size_t> members{};
    double fixed_length = 0;
    Column length{};
    std::optional<Structure::Requirement> fit{};
    std::vector<Structure::Requirement> bars_fit{};  ///< across the width, and the height
    std::array<std::optional<double>, models::ledger_count> price{};
    std::array<double, models::ledger_count> formwork_price{};
    double formed_widths = 0;  ///< besides its two sides: the bottom, and the top too
  };
  /// The prices and outputs of one ledger.
  struct Account {
    models::Ledger ledger = models::money;
    uint32_t total = 0, steel = 0, concrete = 0, formwork = 0;
    std::optional<models::PriceList> concrete_prices{}, steel_prices{};
    std::optional<double> stirrup_price{};
  };

  void read_prices(const Node& prices, models::Ledger ledger, Structure& structure);
  void check_fit(const ModelCall& call, const Group& group) const;
  void evaluate_cost(const ModelCall& call, const Account& account) const;
  template <class PerLength>
  double total(size_t point, PerLength per_length) const;

  const Layout& layout_;
  std::vector<Group> groups_;
  std::vector<double> fixed_lengths_;
  std::vector<Column> lengths_;
  bool any_concrete_ = false;
  uint32_t volume_ = 0;
  std::optional<uint32_t> mass_, reinforcement_;
  std::vector<Account> accounts_;
};

}  // namespace prumo::fe
