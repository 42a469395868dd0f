#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "host/core/study/value.hpp"

namespace prumo::host {

/// What a column is about, in the order of the columns.
enum class Topic {
  setting,
  status,
  objective,
  design,
  output,
  formula,  ///< an output of the study's own
  utilisation,
  reliability,
  variable,  ///< of one random variable in one rating
  analysis,
  effort,
  remark
};

/// The columns of a table of results, one result to a row. Cases may differ in which they have.
class Columns {
 public:
  struct Column {
    Topic topic;
    std::string name;
    std::string unit;
    bool has_many_units = false;  ///< so each cell carries its own

    std::string heading() const { return unit.empty() ? name : name + " (" + unit + ")"; }
  };

  void include(const Value& result);
  const std::vector<Column>& all() const { return columns_; }
  /// all().size() if there is none.
  size_t find(const std::string& name) const;
  /// Of a result that was included: a number, a text or null for each column.
  std::vector<Value> row(const Value& result) const;

 private:
  std::vector<Column> columns_;
  std::unordered_map<std::string, size_t> places_;
};

/// Rounded for reading.
std::string cell_text(const Columns::Column& column, const Value& cell);
/// One line of results.csv. A text that a spreadsheet would run as a formula gets an apostrophe.
std::string csv_line(const std::vector<Value>& cells, bool decimal_comma);
std::string csv_header(const std::vector<Value>& headings, bool decimal_comma);
std::string csv_header(const Columns& columns, bool decimal_comma);
/// NaN if the units cannot be converted.
double in_unit(double value, const std::string& from, const std::string& to);
/// Of the optimizer, or else of the reliability methods.
double evaluations_of(const Value& result);

}  // namespace prumo::host
