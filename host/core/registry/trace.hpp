#pragma once

#include <prumo/ext/trace.h>

#include <vector>

namespace prumo::host {

/// A row of ext/trace.h.
struct TraceRow {
  uint32_t kind;
  std::vector<double> values;
};

/// While it lives, what plugins trace on this thread is kept, if it is of these kinds.
class Tracing {
 public:
  explicit Tracing(uint32_t kinds);
  ~Tracing();
  Tracing(const Tracing&) = delete;
  Tracing& operator=(const Tracing&) = delete;

  static void add(uint32_t kind, const double* values, size_t count);

  std::vector<TraceRow> rows;

 private:
  uint32_t kinds_;
  Tracing* outer_;
};

}  // namespace prumo::host
