#pragma once

#include <prumo/ext/trace.h>

#include <initializer_list>
#include <prumo/host.hpp>
#include <span>

namespace prumo {

/// Tells the host how a search or a rating goes, for the report's plots.
class Trace {
 public:
  /// One that tells nobody.
  Trace() = default;
  explicit Trace(const Host& host)
      : raw_(host.extension<prumo_trace>(PRUMO_EXTENSION_TRACE)), context_(host.context()) {}

  /// `kind` is a PRUMO_TRACE_*, which says what the values are.
  void add(uint32_t kind, std::span<const double> values) const {
    if (raw_ != nullptr) raw_->add(context_, kind, values.data(), values.size());
  }
  void add(uint32_t kind, std::initializer_list<double> values) const {
    add(kind, std::span(values.begin(), values.size()));
  }

 private:
  const prumo_trace* raw_ = nullptr;
  void* context_ = nullptr;
};

}  // namespace prumo
