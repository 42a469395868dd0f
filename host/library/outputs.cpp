#include "host/library/outputs.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/report/workbook.hpp"

namespace prumo::host {
namespace {

std::string file_stem(const std::string& name) {
  std::string stem = name.substr(0, 80);
  std::ranges::replace_if(
      stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, '-');
  return stem;
}

/// One table of an analysis, as tables/NAME.csv.
void write_table(OutputFolder& folder, const Value& table, bool decimal_comma) {
  std::vector<Value> headings;
  for (const Value& column : table["columns"].items) headings.emplace_back(heading_of(column));
  std::string text = csv_header(headings, decimal_comma);
  for (const Value& row : table["rows"].items) text += csv_line(row.items, decimal_comma);
  folder.write_text("tables/" + file_stem(table["name"].text) + ".csv", text);
}

}  // namespace

std::string run_json(Value result) {
  result.erase("report");
  return to_json(result, true) + "\n";
}

void write_run_outputs(OutputFolder& folder, const Value& result, bool decimal_comma) {
  folder.write("result.json", [&](WholeFile& file) { file.write(run_json(result)); });
  Columns columns;
  columns.include(result);
  const std::vector<Value> cells = columns.row(result);
  folder.write_text("results.csv",
                    csv_header(columns, decimal_comma) + csv_line(cells, decimal_comma));
  const std::vector<Value>& analysed = result["analysis"]["display"]["tables"].items;
  for (const Value& table : analysed) write_table(folder, table, decimal_comma);
  folder.write("results.xlsx", [&](WholeFile& file) {
    WorkbookWriter book(file.partial_path());
    book.start_results(columns);
    book.add_row(cells);
    book.add_checks(result["checks"]);
    for (const Value& table : result["tables"].items) book.add_table(table);
    for (const Value& table : analysed) book.add_table(table);
    book.close();
  });
  write_report(folder, run_report(result));
}

void write_report(OutputFolder& folder, const Report& report) {
  std::set<std::string> used;
  for (const Figure& figure : report.figures) {
    const std::string stem = file_stem(figure.name);
    std::string name = stem;
    for (int copy = 2; !used.insert(name).second; ++copy) name = fmt::format("{}-{}", stem, copy);
    folder.write_text("figures/" + name + ".svg", figure.svg);
  }
  folder.write_text("report.html", report.html);
}

MatrixJson::MatrixJson(std::function<void(std::string_view)> write, const std::string& title)
    : write_(std::move(write)) {
  write_(
      fmt::format("{{\"format\": {}, \"title\": {}, \"cases\": [", result_format, to_json(title)));
}

void MatrixJson::add(const Value& result) {
  write_((is_empty_ ? "\n" : ",\n") + to_json(result));
  is_empty_ = false;
}

void MatrixJson::close(const Value& rest) {
  std::string text = "\n]";
  for (const Value& item : rest.items)
    text += fmt::format(",\n{}: {}", to_json(item.key), to_json(item, item.key != "study"));
  write_(text + "}\n");
}

}  // namespace prumo::host
