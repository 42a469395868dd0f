#pragma once

#include <functional>
#include <string>

namespace prumo::host {

struct ChildOutcome {
  bool passed = false;
  std::string text;  ///< what the work returned, or why it failed
};

/// Runs `work` in a child process. An exception, a crash, an exit and a hang are failures.
/// Call it before this process has started any thread.
ChildOutcome run_in_child(const std::function<std::string()>& work, double timeout_seconds);

}  // namespace prumo::host
