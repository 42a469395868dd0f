#include <fmt/format.h>

#include <algorithm>

#include "host/core/problem/symbols.hpp"
#include "host/core/study/csv.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Reads the constants of one variable, which share a dimension and take the first one's unit.
class Constants {
 public:
  Constants(const Value& unit, Symbols& symbols) : symbols_(symbols) {
    if (!unit) return;
    bare_ = parse_unit(unit.expect_text(), unit.where);
    like_ = {0, bare_->dimension, bare_};
  }

  double read(const Value& value) {
    const Term term = symbols_.read_like(value, like_, bare_);
    if (like_.any_dimension) like_ = term;
    return symbols_.constant_of(value, term);
  }

  Term term() const { return {symbols_.graph.leaf(from_design), like_.dimension, like_.unit}; }

 private:
  Symbols& symbols_;
  std::optional<Unit> bare_;
  Term like_{0, {}, {}, true};
};

std::vector<double> grid(const Value& where, double min, double max, double step) {
  if (!(step > 0)) where.fail("the step must be above 0");
  const double steps = std::floor((max - min) / step + 1e-9);
  if (steps >= limits::variable_values) {
    where.fail(
        fmt::format("the step gives more than the limit of {} values; enlarge it, or leave it out",
                    limits::variable_values));
  }
  std::vector<double> values;
  for (int i = 0; i <= steps; ++i) values.push_back(snap(min + i * step));
  return values;
}

/// The first column names the rows if it holds any text.
void read_catalogue(const Value& spec, Symbols& symbols, DesignVariable& variable) {
  spec.allow_keys({"catalogue", "start", "value"});
  const Csv csv = Csv::read(symbols.data_file(spec["catalogue"]));
  if (csv.row_count() == 0) spec["catalogue"].fail("the catalogue has no rows");
  variable.term = {symbols.graph.leaf(from_design)};
  for (size_t row = 0; row < csv.row_count(); ++row) {
    variable.values.push_back(static_cast<double>(row));
    variable.rows.push_back(fmt::format("row {}", row + 1));
  }
  for (size_t column = 0; column < csv.headings().size(); ++column) {
    const auto is_quantity = [&](size_t row) {
      const Value cell = csv.cell(row, column);
      const size_t space = cell.text.find(' ');
      return cell.is_number() ||
             (space != std::string::npos && parse_number(cell.text.substr(0, space)) &&
              find_simple_unit(split(cell.text.substr(space + 1), '/').front()));
    };
    if (!is_quantity(0) && csv.headings()[column].unit.empty()) {
      for (size_t row = 0; row < csv.row_count() && column == variable.columns.size(); ++row) {
        if (const Value name = csv.cell(row, column)) variable.rows[row] = name.spelled();
      }
      continue;
    }
    Constants constants({}, symbols);
    std::vector<double> numbers;
    for (size_t row = 0; row < csv.row_count(); ++row) {
      const Value cell = csv.cell(row, column);
      if (!cell) cell.fail("the cell is empty; fill it or remove the row");
      numbers.push_back(constants.read(cell));
    }
    Term term = constants.term();
    term.node = symbols.graph.lookup(variable.term.node, std::move(numbers));
    variable.columns.emplace_back(Csv::comparable(csv.headings()[column].name), term);
  }
  if (variable.columns.empty()) spec["catalogue"].fail("the catalogue has no column of numbers");
  const auto row_of = [&](const Value& name) {
    const auto found = std::find(variable.rows.begin(), variable.rows.end(), name.spelled());
    if (found == variable.rows.end())
      name.fail("no row has this name" + suggestion(name.spelled(), variable.rows));
    return static_cast<double>(found - variable.rows.begin());
  };
  if (spec["start"]) variable.start = row_of(spec["start"]);
  if (spec["value"]) variable.values = {variable.start = row_of(spec["value"])};
}

void read_range(const Value& spec, Symbols& symbols, DesignVariable& variable) {
  spec.allow_keys({"min", "max", "step", "values", "unit", "start", "catalogue"});
  Constants constants(spec["unit"], symbols);
  if (const Value& listed = spec["values"]) {
    for (const char* key : {"min", "max", "step"}) {
      if (spec[key]) spec[key].fail("give either values, or min and max");
    }
    for (const Value& item : listed.expect_list()) variable.values.push_back(constants.read(item));
    if (variable.values.empty()) listed.fail("list at least one value");
    std::sort(variable.values.begin(), variable.values.end());
    variable.values.erase(std::unique(variable.values.begin(), variable.values.end()),
                          variable.values.end());
    variable.min = variable.values.front();
    variable.max = variable.values.back();
  } else {
    variable.min = constants.read(spec.required("min", "\"10 cm\""));
    variable.max = constants.read(spec.required("max", "\"50 cm\""));
    if (variable.min > variable.max) {
      spec["min"].fail(fmt::format("min ({}) is above max ({}); swap them", spec["min"].spelled(),
                                   spec["max"].spelled()));
    }
    if (const Value& step = spec["step"])
      variable.values = grid(step, variable.min, variable.max, constants.read(step));
  }
  if (const Value& start = spec["start"]) {
    variable.start = constants.read(start);
    if (variable.start < variable.min || variable.start > variable.max) {
      start.fail("the start must lie between the least and the greatest value");
    }
  }
  variable.term = constants.term();
}

}  // namespace

DesignVariable read_design_variable(const Value& spec, Symbols& symbols) {
  DesignVariable variable{spec.key};
  if (spec.is_list()) spec.fail("to choose from a list, write { values = [...] }");
  if (!spec.is_table()) {
    Constants constants({}, symbols);
    variable.min = variable.max = constants.read(spec);
    variable.term = constants.term();
  } else if (spec["catalogue"]) {
    read_catalogue(spec, symbols, variable);
  } else {
    read_range(spec, symbols, variable);
  }
  if (!variable.values.empty()) {
    variable.min = variable.values.front();
    variable.max = variable.values.back();
    if (variable.start > variable.max) variable.start = variable.max;
  }
  if ((symbols.grid_values += variable.values.size()) > limits::grid_values) {
    spec.fail(fmt::format("the design variables have more than the limit of {} values in all",
                          limits::grid_values));
  }
  return variable;
}

}  // namespace prumo::host
