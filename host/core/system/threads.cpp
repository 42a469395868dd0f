#include "host/core/system/threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <sched.h>

#ifdef __SANITIZE_THREAD__
#include <future>
#endif

namespace prumo::host {
namespace {

size_t threads = 1;

/// Started on first use, so that a short run never pays for it.
tbb::task_arena& arena() {
  static tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  static tbb::task_arena instance(static_cast<int>(threads));
  return instance;
}

}  // namespace

void set_thread_count(size_t count) {
  cpu_set_t allowed;
  if (count == 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    count = static_cast<size_t>(CPU_COUNT(&allowed));
  }
  threads = count > 0 ? count : 1;
}

size_t thread_count() { return threads; }

#ifdef __SANITIZE_THREAD__
// The sanitizer cannot see the system's TBB order its tasks, so it gets plain threads.
void parallel_for(size_t count, const std::function<void(size_t, size_t)>& body) {
  std::vector<std::future<void>> threads;
  for (size_t thread = 0; thread < std::min(count, thread_count()); ++thread) {
    threads.push_back(std::async(std::launch::async, [&, thread] {
      for (size_t i = thread; i < count; i += thread_count()) body(i, thread);
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}

void parallel_in_order(size_t count, size_t window, const std::function<void(size_t)>& work,
                       const std::function<void(size_t)>& finish) {
  for (size_t first = 0; first < count; first += window) {
    const size_t size = std::min(window, count - first);
    parallel_for(size, [&](size_t i, size_t /*thread*/) { work(first + i); });
    for (size_t i = 0; i < size; ++i) finish(first + i);
  }
}
#else
void parallel_for(size_t count, const std::function<void(size_t, size_t)>& body) {
  if (threads == 1 || count <= 1) {
    for (size_t i = 0; i < count; ++i) body(i, 0);
    return;
  }
  const auto task = [&](size_t i) {
    body(i, static_cast<size_t>(tbb::this_task_arena::current_thread_index()));
  };
  // Isolated, or a waiting thread could re-enter the scratch space of an outer loop.
  arena().execute(
      [&] { tbb::this_task_arena::isolate([&] { tbb::parallel_for(size_t{0}, count, task); }); });
}

void parallel_in_order(size_t count, size_t window, const std::function<void(size_t)>& work,
                       const std::function<void(size_t)>& finish) {
  if (threads == 1) {
    for (size_t i = 0; i < count; ++i) {
      work(i);
      finish(i);
    }
    return;
  }
  size_t next = 0;
  const auto start = [&](tbb::flow_control& flow) {
    if (next == count) flow.stop();
    return next < count ? next++ : count;
  };
  const auto pass = [&](size_t i) {
    work(i);
    return i;
  };
  arena().execute([&] {
    tbb::parallel_pipeline(
        window, tbb::make_filter<void, size_t>(tbb::filter_mode::serial_in_order, start) &
                    tbb::make_filter<size_t, size_t>(tbb::filter_mode::parallel, pass) &
                    tbb::make_filter<size_t, void>(tbb::filter_mode::serial_in_order, finish));
  });
}
#endif

}  // namespace prumo::host
