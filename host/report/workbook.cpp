#include "host/report/workbook.hpp"

#include <xlsxwriter.h>

#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"
#include "host/report/table.hpp"

namespace prumo::host {
namespace {

/// In characters: room for a number, and not so much that a long heading hides the next columns.
constexpr size_t narrowest_column = 12;
constexpr size_t widest_column = 40;
// What the format allows, with some room in a cell.
constexpr size_t most_columns = 16'384;
constexpr size_t most_cell_bytes = 32'000;

std::string cell_string(const std::string& given) {
  std::string text = valid_text(given.substr(0, most_cell_bytes));
  // The library takes a text between these tags for XML of its own.
  if (text.starts_with("<r>") && text.ends_with("</r>")) text += ' ';
  return text;
}

}  // namespace

WorkbookWriter::WorkbookWriter(const std::string& path) : path_(path) {
  std::string folder = std::filesystem::absolute(path).parent_path();
  lxw_workbook_options options{};
  options.constant_memory = LXW_TRUE;
  options.tmpdir = folder.data();
  book_ = workbook_new_opt(path.c_str(), &options);
  if (book_ == nullptr) throw std::bad_alloc();
  bold_ = workbook_add_format(book_);
  format_set_bold(bold_);
}

WorkbookWriter::~WorkbookWriter() {
  if (book_ != nullptr) lxw_workbook_free(book_);
}

void WorkbookWriter::start_sheet(const std::string& name, const std::vector<Value>& headings) {
  const std::string wanted = valid_text(name);
  const bool is_valid =
      !wanted.empty() && workbook_validate_sheet_name(book_, wanted.c_str()) == LXW_NO_ERROR;
  sheet_ = workbook_add_worksheet(book_, is_valid ? wanted.c_str() : nullptr);
  if (sheet_ == nullptr) throw std::runtime_error("cannot write " + path_);
  for (lxw_col_t c = 0; c < std::min(headings.size(), most_columns); ++c) {
    const size_t width =
        std::clamp(display_width(headings[c].text) + 2, narrowest_column, widest_column);
    worksheet_set_column(sheet_, c, c, static_cast<double>(width), nullptr);
  }
  worksheet_freeze_panes(sheet_, 1, 0);
  row_ = 0;
  put_row(headings, bold_);
}

void WorkbookWriter::start_results(const Columns& columns) {
  std::vector<Value> headings;
  for (const Columns::Column& column : columns.all()) headings.emplace_back(column.heading());
  if (headings.size() >= most_columns)
    headings[most_columns - 1].text += "; the rest are in results.csv";
  start_sheet("results", headings);
}

void WorkbookWriter::add_row(const std::vector<Value>& cells) { put_row(cells, nullptr); }

void WorkbookWriter::put_row(const std::vector<Value>& cells, lxw_format* format) {
  for (lxw_col_t c = 0; c < std::min(cells.size(), most_columns); ++c) {
    const Value& cell = cells[c];
    if (cell.is_number()) {
      worksheet_write_number(sheet_, row_, c, cell.number, format);
    } else if (cell.is_flag()) {
      worksheet_write_boolean(sheet_, row_, c, cell.is_true() ? 1 : 0, format);
    } else if (!cell.text.empty()) {
      worksheet_write_string(sheet_, row_, c, cell_string(cell.text).c_str(), format);
    }
  }
  ++row_;
}

void WorkbookWriter::add_table(const Value& table) {
  std::vector<Value> headings;
  for (const Value& column : table["columns"].items) headings.emplace_back(heading_of(column));
  start_sheet(table["name"].text, headings);
  for (const Value& row : table["rows"].items) add_row(row.items);
}

void WorkbookWriter::add_checks(const Value& checks) {
  if (checks.items.empty()) return;
  const std::vector<Value> keys{"name",   "member",   "clause", "combination", "station",
                                "demand", "capacity", "unit",   "utilisation", "met"};
  std::vector<Value> headings = keys;
  headings[4] = "station (m)";
  start_sheet("checks", headings);
  for (const Value& check : checks.items) {
    std::vector<Value> cells;
    cells.reserve(keys.size());
    for (const Value& key : keys) {
      const Value& cell = check[key.text];
      cells.push_back(cell.is_table() ? cell["value"] : cell);
    }
    add_row(cells);
  }
}

void WorkbookWriter::close() {
  if (const lxw_error error = workbook_close(std::exchange(book_, nullptr)))
    throw std::runtime_error(fmt::format("cannot write {}: {}", path_, lxw_strerror(error)));
}

}  // namespace prumo::host
