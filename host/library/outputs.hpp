#pragma once

#include <functional>
#include <string>

#include "host/core/system/session.hpp"
#include "host/matrix/store.hpp"
#include "host/report/report.hpp"

namespace prumo::host {

/// Sets another study's files aside, and says so.
void claim(Store& store, const std::string& fingerprint, Session& session);
void write_report(const Store& store, const Report& report);
/// One table of an analysis, as tables/NAME.csv.
void write_table(const Store& store, const Value& table, bool decimal_comma);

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
