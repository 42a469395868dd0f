#include "host/core/problem/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/problem/constants.hpp"
#include "host/core/study/csv.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {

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

}  // namespace prumo::host
