#pragma once

#include <string>
#include <vector>

#include "host/report/comparison.hpp"
#include "host/report/page.hpp"

namespace prumo::host {

/// Some or all of a matrix's cases, as Columns::row() gives them but for their remarks.
struct CaseRows {
  /// A page of more cases than this would be too slow to open, so it shows a sample.
  static constexpr size_t most = 2000;
  std::vector<size_t> indices;
  std::vector<std::vector<double>> numbers;  ///< NaN where a cell is no number
  std::vector<bool> ok;
  std::string table_rows;  ///< HTML

  void offer(const Matrix& matrix, const Columns& columns, size_t index, const Value& result);
};

/// The drawings, the calculations and some plots need the result's key `report`.
Report run_report(const Value& result);
/// `about` has the title, study and versions.
Report matrix_report(const Matrix& matrix, const Comparison& comparison, const CaseRows& rows,
                     const Value& about);

}  // namespace prumo::host
