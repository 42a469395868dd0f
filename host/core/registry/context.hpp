#pragma once

#include <prumo/abi.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <string>
#include <vector>

#include "host/core/registry/vocabulary.hpp"
#include "host/core/system/session.hpp"

namespace prumo::host {

/// What the plugins of one run share: its warnings, and the exception that stopped it.
class Context {
 public:
  explicit Context(Session& of_session) : session(of_session) {}

  /// A repeated warning is dropped.
  void warn(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (std::find(warnings_.begin(), warnings_.end(), message) == warnings_.end()) {
      warnings_.push_back(message);
    }
  }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Runs a callback from a plugin. An exception waits here until the plugin has returned.
  template <class Work>
  prumo_status guard(Work&& work) noexcept {
    try {
      work();
      return PRUMO_OK;
    } catch (...) {
      const std::lock_guard lock(mutex_);
      fault_ = std::current_exception();
      return PRUMO_ABORTED;
    }
  }

  void rethrow_fault() {
    const std::lock_guard lock(mutex_);
    if (fault_) std::rethrow_exception(fault_);
  }

  Session& session;
  Vocabulary vocabulary;
  std::string folder;     ///< of the study
  double resolution = 0;  ///< of the model's outputs, as ext/black_box.h has it
  bool shows_progress = false;
  /// The plugin whose progress is shown; those that it calls in turn stay silent.
  const prumo_plugin* foreground = nullptr;
  std::string activity;

 private:
  std::mutex mutex_;
  std::vector<std::string> warnings_;
  std::exception_ptr fault_;
};

}  // namespace prumo::host
