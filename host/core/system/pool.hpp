#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace prumo::host {

/// Objects that one thread at a time may use, made when none is idle.
template <class T>
class Pool {
 public:
  struct Return {
    Pool* pool;
    void operator()(T* item) const {
      const std::lock_guard lock(pool->mutex_);
      pool->idle_.emplace_back(item);
    }
  };
  using Lease = std::unique_ptr<T, Return>;

  explicit Pool(std::function<std::unique_ptr<T>()> make) : make_(std::move(make)) {}

  /// An idle object, if possible one that `suits`.
  template <class Suits>
  Lease take(Suits suits) {
    {
      const std::lock_guard lock(mutex_);
      for (auto& item : idle_) {
        if (suits(*item)) std::swap(item, idle_.back());
      }
      if (!idle_.empty()) {
        Lease lease(idle_.back().release(), {this});
        idle_.pop_back();
        return lease;
      }
    }
    return Lease(make_().release(), {this});
  }

  Lease take() {
    return take([](const T&) { return false; });
  }

 private:
  std::function<std::unique_ptr<T>()> make_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<T>> idle_;
};

}  // namespace prumo::host
