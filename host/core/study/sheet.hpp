#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prumo::host {

/// The cells of a text file or of a workbook's sheet, before they have a meaning.
struct Sheet {
  struct Cell {
    std::string text;
    bool is_exact = false;  ///< a workbook's number, so a point in it is a decimal point
  };
  struct Row {
    size_t line = 0;
    std::vector<Cell> cells;  ///< less the empty ones at its end
    size_t width = 0;         ///< with them
    bool follows_gap = false;

    size_t filled() const;
  };

  std::vector<Row> rows;  ///< from the header on, less the empty ones
  char delimiter = '\0';
  bool is_workbook = false;
  std::vector<std::string> warnings;
};

Sheet read_delimited(std::string_view bytes, const std::string& path);
/// An .xlsx file's sheet of this name, or with "" the first that holds a table.
Sheet read_workbook(std::string_view bytes, const std::string& sheet_name, const std::string& path);

/// The place of the header among the first rows, or rows.size().
size_t find_header(const std::vector<Sheet::Row>& rows);
/// Whether the row holds units and nothing else.
bool is_row_of_units(const Sheet::Row& row);

}  // namespace prumo::host
