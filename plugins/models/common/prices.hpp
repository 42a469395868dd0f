#pragma once

#include <array>
#include <optional>
#include <prumo/model.hpp>
#include <vector>

namespace prumo::models {

inline constexpr double steel_density = 7850;

/// What materials are counted in. A factor of embodied carbon is a price in kg of CO2e.
enum Ledger : size_t { money, carbon, ledger_count };

/// The model's key that holds a ledger's prices.
inline const char* key_of(Ledger ledger) { return ledger == money ? "prices" : "carbon"; }
/// `cost` or `carbon`, or a part such as "cost.steel".
uint32_t add_ledger_output(Structure& structure, Ledger ledger, const std::string& part = "");

/// A unit price: one number, or a table by concrete strength or by bar diameter.
class PriceList {
 public:
  /// `327.94`, or `{ unit = "MPa", by_strength = [[25, 327.94], ...] }`.
  static PriceList concrete(const Node& node, Ledger ledger = money);
  /// `6.67`, or `{ unit = "mm", by_diameter = [[10, 6.67], ...] }`.
  static PriceList steel(const Node& node, Ledger ledger = money);

  /// A search may relax a design to between two rows, and gets the straight line between them.
  /// A `listed` value must have a row of its own unless the table says `interpolate = true`.
  /// Without a price this throws an input error that points at the table.
  double at(double key, bool listed) const;
  /// The lowest price of any key in a range.
  double least(double lower, double upper) const;

 private:
  struct Subject {
    const char* list;
    const char* columns;
    const char* key;
    const char* unit;
    double unit_size;
    const char* word;  ///< price or factor
    double (*read)(const Node&, Ledger);
  };
  struct Row {
    double key;
    double price;
  };

  PriceList(const Node& node, Ledger ledger, const Subject& subject);
  double between_rows(double key) const;
  [[noreturn]] void refuse(double key) const;

  Subject subject_;
  Node node_;
  std::vector<Row> rows_;
  bool flat_ = false;
  bool interpolate_ = false;
};

/// Plain prices, which may not be negative: per m3, per kg and per m2.
double read_concrete_price(const Node& node, Ledger ledger);
double read_steel_price(const Node& node, Ledger ledger);
/// Its carbon may be left out.
double read_formwork_price(const Node& node, Ledger ledger);
/// A ledger's table in a model's options, which may be absent.
Node prices_in(const Node& options, Ledger ledger);

/// One ledger's prices for a concrete member.
struct Prices {
  Prices(const Node& table, Ledger ledger);

  PriceList concrete, steel;
  double formwork;
};

/// The outputs of a concrete member's take-off, as places in an array of sums.
class Bill {
 public:
  enum Part : size_t { total, concrete, formwork, bars, stirrups, part_count };
  static constexpr size_t volume = size_t{ledger_count} * part_count;
  static constexpr size_t steel_mass = volume + 1;
  static constexpr size_t size = steel_mass + 1;
  using Sums = std::array<double, size>;

  /// `level` is that of the volume and the mass.
  Bill(const Node& options, Structure& structure, uint32_t level);

  struct Account {
    size_t first;  ///< the place of its total, which its parts follow
    Prices prices;
  };
  struct Item {
    size_t place;
    uint32_t output;
  };
  std::vector<Account> accounts;  ///< of the ledgers that the study gives
  std::vector<Item> items;
};

}  // namespace prumo::models
