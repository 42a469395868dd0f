#pragma once

#include <prumo/abi.h>

#include <atomic>
#include <exception>
#include <prumo/error.hpp>
#include <string>

namespace prumo {

/// The host's services. Keep a copy for as long as the plugin lives.
class Host {
 public:
  explicit Host(const prumo_host* raw) : raw_(raw) {}

  void warn(const std::string& message) const { raw_->warn(raw_->context, message.c_str()); }

  /// Moves the progress bar. Throws Aborted once the user has interrupted the run.
  void progress(double done, double total) const {
    detail::proceed(raw_->progress(raw_->context, done, total));
  }

  /// The table of an extension, or null. Its functions take context().
  template <class Table>
  const Table* extension(const char* id) const {
    return static_cast<const Table*>(raw_->extension(raw_->context, id));
  }
  void* context() const { return raw_->context; }

  size_t thread_count() const { return raw_->thread_count; }

  /// Runs `body(index, thread)` for each index. Let `thread` choose scratch space, never a result.
  template <class Body>
  void parallel_for(size_t count, Body&& body) const {
    struct Loop {
      Body& body;
      std::atomic<bool> failed{false};
      std::exception_ptr fault{};
    } loop{body};
    const prumo_task task = [](void* data, size_t index, uint32_t thread) -> prumo_status {
      auto& self = *static_cast<Loop*>(data);
      try {
        self.body(index, size_t{thread});
        return PRUMO_OK;
      } catch (...) {
        if (!self.failed.exchange(true)) self.fault = std::current_exception();
        return PRUMO_ABORTED;
      }
    };
    const prumo_status status = raw_->parallel_for(raw_->context, count, task, &loop);
    if (loop.fault) std::rethrow_exception(loop.fault);
    detail::proceed(status);
  }

 private:
  const prumo_host* raw_;
};

}  // namespace prumo
