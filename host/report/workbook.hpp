#pragma once

#include <string>
#include <vector>

#include "host/report/row.hpp"

struct lxw_workbook;
struct lxw_worksheet;
struct lxw_format;

namespace prumo::host {

/// Writes an .xlsx file a row at a time: numbers as numbers, and text as text, never as a formula.
class WorkbookWriter {
 public:
  explicit WorkbookWriter(const std::string& path);
  ~WorkbookWriter();
  WorkbookWriter(const WorkbookWriter&) = delete;
  WorkbookWriter& operator=(const WorkbookWriter&) = delete;

  /// The sheet that has what results.csv has.
  void start_results(const Columns& columns);
  void add_row(const std::vector<Value>& cells);
  /// A table with `name`, `columns` and `rows`, as a model or an analysis gives it.
  void add_table(const Value& table);
  /// Those of a result, one to a row.
  void add_checks(const Value& checks);
  void close();

 private:
  void start_sheet(const std::string& name, const std::vector<Value>& headings);
  void put_row(const std::vector<Value>& cells, lxw_format* format);

  std::string path_;
  lxw_workbook* book_;
  lxw_worksheet* sheet_ = nullptr;
  lxw_format* bold_ = nullptr;
  uint32_t row_ = 0;
};

}  // namespace prumo::host
