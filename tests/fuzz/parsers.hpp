#pragma once

#include <string>
#include <string_view>

#include "host/core/problem/problem.hpp"
#include "host/core/study/csv.hpp"
#include "host/matrix/matrix.hpp"
#include "tests/fuzz/archive.hpp"

namespace prumo::test {

inline const host::Registry& installed_plugins() {
  static host::Session session({.threads = 1});
  static const host::Registry registry(session);
  return registry;
}

inline void read_formula(std::string_view text) {
  static const host::Study study = host::Study::parse(R"(
parameters = { L = "4 m", m = 2 }
design.x = { min = 0, max = 1 }
random.P = { distribution = "normal", mean = "1 kN", cov = 0.1 })",
                                                      "study.toml");
  host::Context context(installed_plugins().session);
  host::Symbols symbols(study, installed_plugins(), context);
  if (text.starts_with("?")) {
    host::parse_relations(text.substr(1), {}, symbols.graph, symbols);
  } else {
    const host::Program program(symbols.graph, {symbols.read(std::string(text)).node});
  }
}

inline void read_table(std::string_view bytes) {
  const host::Csv csv = host::Csv::parse(bytes, "table.csv");
  for (size_t row = 0; row < csv.row_count(); ++row) {
    for (size_t column = 0; column < csv.headings().size(); ++column)
      host::as_numeral(csv.cell(row, column));
  }
}

inline void read_study(std::string_view bytes) {
  host::Study study = host::Study::parse(bytes, "no-folder/study.toml");
  if (!study.root["matrix"].expect_table().empty()) study = host::Matrix(study, {}).study_of(0);
  host::Context context(installed_plugins().session);
  const host::Problem problem(study, installed_plugins(), context);
}

/// Returns whether the input was accepted. Any way out but BadInput is a fault.
inline bool parses(std::string_view parser, std::string_view bytes) {
  try {
    if (parser == "formula") read_formula(bytes);
    if (parser == "unit") host::describe(host::parse_unit(bytes, {}).dimension);
    if (parser == "csv" || parser == "workbook") read_table(bytes);
    if (parser == "sheet") read_table(workbook_of(bytes));
    if (parser == "study") read_study(bytes);
    return true;
  } catch (const host::BadInput&) {
    return false;
  }
}

}  // namespace prumo::test
