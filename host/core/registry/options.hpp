#pragma once

#include <cmath>
#include <string>

#include "host/core/registry/registry.hpp"

namespace prumo::host {

class Csv;

/// Gives meaning to the values that a plugin reads. `bare_unit` is the unit of a plain number.
class Reader {
 public:
  virtual ~Reader() = default;
  virtual double read_number(const Value& value, const std::string& unit,
                             const Value* bare_unit) = 0;
  virtual prumo_input read_input(const Value& value, const std::string& unit,
                                 const Value* bare_unit) = 0;
  // As strengths.h, inputs.h, columns.h and catalogue.h of ext/ have them.
  virtual void declare_strength(uint32_t /*input*/, bool /*as_given*/) {}
  virtual double typical_input(uint32_t /*input*/) const { return std::nan(""); }
  virtual std::vector<uint32_t> random_in_input(uint32_t /*input*/) const { return {}; }
  virtual const double* column_of(const std::string& /*variable*/, size_t /*index*/) const {
    return nullptr;
  }
  virtual Value catalogue_row(const Value& name) { name.fail("no catalogue can be used here"); }
  /// The table in a file that the study names.
  virtual const Csv& table(const Value& name) = 0;
};

/// The table checked against the plugin's declared options, with their defaults filled in.
Value checked_options(const Plugin& plugin, Value given, Reader& reader);
/// "" if it has none of its own.
std::string unit_of(const prumo_option& option);
/// "from 0 to 1", "at least 2 mm" or "".
std::string range_text(const prumo_option& option);
/// A list of tables, from a list of tables, a list of lists or the name of a file.
Value read_rows(const Value& given, const std::vector<std::string>& columns, Reader& reader);

}  // namespace prumo::host
