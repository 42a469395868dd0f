#pragma once

#include <cstddef>
#include <functional>

namespace prumo::host {

/// Call before any parallel work. 0 takes every core.
void set_thread_count(size_t count);
size_t thread_count();

/// Runs `body(index, thread)` for each index. Calls may nest.
void parallel_for(size_t count, const std::function<void(size_t, size_t)>& body);

/// Runs `work(index)` in parallel and `finish(index)` in order, one at a time. No index starts
/// more than `window` places ahead of the oldest unfinished one.
void parallel_in_order(size_t count, size_t window, const std::function<void(size_t)>& work,
                       const std::function<void(size_t)>& finish);

}  // namespace prumo::host
