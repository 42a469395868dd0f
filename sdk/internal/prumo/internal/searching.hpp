#pragma once

#include <prumo/abi.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <utility>

/// What the host and the strategies both need to pose a problem to an optimizer.
namespace prumo::internal {

/// Relative. Near the root of the rounding error of a structural analysis.
inline constexpr double forward_step = 1e-6;

/// The two values of a variable to take a difference between, a relative `step` from x.
inline std::pair<double, double> stencil(const prumo_variable& v, double x, double step,
                                         bool central) {
  // Near 0 a step relative to x would vanish, so there it is relative to this share of the range.
  constexpr double least_share = 0.01;
  // But a positive variable whose bounds span decades keeps to its own order of size.
  constexpr double most_multiple = 100;
  const double floor = least_share * (v.max - v.min);
  const double h =
      step * std::max(std::abs(x), v.min > 0 ? std::min(floor, most_multiple * x) : floor);
  if (central) return {std::max(x - h, v.min), std::min(x + h, v.max)};
  return {x, x + h <= v.max ? x + h : x - h};
}

/// A loop that runs on all threads, unless it has proved too short to gain from them.
class SharedLoop {
 public:
  /// `threads` has parallel_for(count, body(index, thread)).
  template <class Threads, class Body>
  void run(Threads&& threads, size_t count, bool may_share, Body body) {
    // About ten times what it takes to wake a thread.
    constexpr double worth_sharing_seconds = 1e-4;
    if (count == 0) return;
    if (count == 1) return body(0);
    const auto begun = std::chrono::steady_clock::now();
    if (may_share && seconds_each_ * static_cast<double>(count) > worth_sharing_seconds) {
      threads.parallel_for(count, [&](size_t i, size_t /*thread*/) { body(i); });
    } else {
      for (size_t i = 0; i < count; ++i) body(i);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - begun;
    seconds_each_ = taken.count() / static_cast<double>(count);
  }

 private:
  std::atomic<double> seconds_each_{0};
};

}  // namespace prumo::internal
