#pragma once

#include <functional>
#include <span>
#include <string>

#include "host/core/system/session.hpp"

namespace prumo::host {

/// How far each thread or rank may run ahead of a slow case. Those results wait in memory.
inline constexpr size_t cases_ahead = 16;

struct Work {
  /// The result of a case. Several threads call it at once.
  std::function<std::string(size_t index)> compute;
  /// Called by one thread at a time, as the cases end.
  std::function<void(size_t index, const std::string& result)> receive;
  /// The result of a case that ended its process.
  std::function<std::string(const std::string& cause)> crashed;
  std::function<void()> start_child;
};

void run_on_threads(Session& session, std::span<const size_t> cases, const Work& work);
/// The same in a child process, so that a crash costs its case alone. The session must not have
/// started its threads.
void run_isolated(Session& session, std::span<const size_t> cases, const Work& work);

}  // namespace prumo::host
