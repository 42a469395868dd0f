#include "host/core/registry/trace.hpp"

#include <utility>

#include "host/core/registry/instance.hpp"

namespace prumo::host {
namespace {

thread_local Tracing* current_tracing = nullptr;

}  // namespace

Tracing::Tracing(uint32_t kinds) : kinds_(kinds), outer_(std::exchange(current_tracing, this)) {}
Tracing::~Tracing() { current_tracing = outer_; }

void Tracing::add(uint32_t kind, const double* values, size_t count) {
  // Far more than a plot shows, and a few megabytes at most.
  constexpr size_t most_rows = 5000, most_values = 200;
  Tracing* const into = current_tracing;
  if (into == nullptr || (into->kinds_ & kind) == 0 || inside_plugin_task()) return;
  if (into->rows.size() < most_rows && count <= most_values)
    into->rows.push_back({kind, {values, values + count}});
}

}  // namespace prumo::host
