#pragma once

#include <functional>
#include <string>

#include "host/matrix/output_folder.hpp"
#include "host/matrix/record.hpp"
#include "host/report/report.hpp"

namespace prumo::host {

/// The files of a single run, from its whole result.
void write_run_outputs(OutputFolder& folder, const Value& result, bool decimal_comma);
void write_report(OutputFolder& folder, const Report& report);
/// As result.json has it.
std::string run_json(Value result);

/// A matrix's JSON, a case at a time. The status comes last, when it is known.
class MatrixJson {
 public:
  MatrixJson(std::function<void(std::string_view)> write, const std::string& title);
  void add(const Value& result);
  /// `rest` holds the keys that follow the cases.
  void close(const Value& rest);

 private:
  std::function<void(std::string_view)> write_;
  bool is_empty_ = true;
};

}  // namespace prumo::host
