#include "host/core/system/session.hpp"

#include <dlfcn.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <chrono>
#include <filesystem>
#include <future>
#include <optional>

#include "host/core/study/error.hpp"

namespace prumo::host {
namespace {

#ifdef __SANITIZE_THREAD__
/// The sanitizer cannot see the system's TBB order its tasks, so it gets plain threads.
constexpr bool plain_threads = true;
#else
constexpr bool plain_threads = false;
#endif

thread_local const char* running_plugin = nullptr;

size_t core_count() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

/// The library is PREFIX/lib/libprumo.so.
std::string prefix_of_this_library() {
  Dl_info info{};
  if (dladdr(&plain_threads, &info) == 0) throw std::runtime_error("cannot find libprumo's folder");
  return std::filesystem::weakly_canonical(info.dli_fname).parent_path().parent_path();
}

}  // namespace

struct Session::Threads {
  explicit Threads(size_t count) : arena(static_cast<int>(count)) {
    // TBB's limit is shared by the process, so it is only ever raised.
    if (count > core_count()) limit.emplace(tbb::global_control::max_allowed_parallelism, count);
  }
  std::optional<tbb::global_control> limit;
  tbb::task_arena arena;
};

Session::Session(Options options)
    : options_(std::move(options)),
      threads_(options_.threads > 0 ? options_.threads : core_count()) {
  if (options_.prefix.empty()) options_.prefix = prefix_of_this_library();
}

Session::~Session() = default;

std::string Session::installed_path(const std::string& relative) const {
  return std::filesystem::path(options_.prefix) / relative;
}

void Session::warn(const std::string& message) {
  const std::lock_guard lock(callback_mutex_);
  if (options_.log && !is_mute) options_.log(false, message);
}

void Session::error(const std::string& message) {
  const std::lock_guard lock(callback_mutex_);
  if (options_.log && !is_mute) options_.log(true, message);
}

void Session::progress(const std::string& activity, double done, double total) {
  const std::lock_guard lock(callback_mutex_);
  if (options_.progress && !is_mute) options_.progress(activity, done, total);
}

void Session::check_stop() const {
  if (stop_requested.load(std::memory_order_relaxed) ||
      (options_.should_stop && options_.should_stop()))
    throw Interrupted{};
}

void Session::share_cores(size_t processes) {
  if (options_.threads == 0 && !pool_) threads_ = std::max<size_t>(1, core_count() / processes);
}

// Started on first use, so that a short run never pays for it.
Session::Threads& Session::threads() {
  std::call_once(started_, [this] { pool_ = std::make_unique<Threads>(threads_); });
  return *pool_;
}

void Session::parallel_for(size_t count, const std::function<void(size_t, size_t)>& body) {
  if (threads_ == 1 || count <= 1) {
    for (size_t i = 0; i < count; ++i) body(i, 0);
  } else if constexpr (plain_threads) {
    std::vector<std::future<void>> running;
    for (size_t thread = 0; thread < std::min(count, threads_); ++thread) {
      running.push_back(std::async(std::launch::async, [&, thread] {
        for (size_t i = thread; i < count; i += threads_) body(i, thread);
      }));
    }
    for (std::future<void>& thread : running) thread.get();
  } else {
    const auto task = [&](size_t i) {
      body(i, static_cast<size_t>(tbb::this_task_arena::current_thread_index()));
    };
    // Isolated, or a waiting thread could re-enter the scratch space of an outer loop.
    threads().arena.execute(
        [&] { tbb::this_task_arena::isolate([&] { tbb::parallel_for(size_t{0}, count, task); }); });
  }
}

void Session::parallel_in_order(size_t count, size_t window,
                                const std::function<void(size_t)>& work,
                                const std::function<void(size_t)>& finish) {
  if (threads_ == 1 || plain_threads) {
    const size_t stride = threads_ == 1 ? 1 : window;
    for (size_t first = 0; first < count; first += stride) {
      const size_t size = std::min(stride, count - first);
      parallel_for(size, [&](size_t i, size_t /*thread*/) { work(first + i); });
      for (size_t i = 0; i < size; ++i) finish(first + i);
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
  threads().arena.execute([&] {
    tbb::parallel_pipeline(
        window, tbb::make_filter<void, size_t>(tbb::filter_mode::serial_in_order, start) &
                    tbb::make_filter<size_t, size_t>(tbb::filter_mode::parallel, pass) &
                    tbb::make_filter<size_t, void>(tbb::filter_mode::serial_in_order, finish));
  });
}

InsidePlugin::InsidePlugin(const char* name) : outer_(running_plugin) { running_plugin = name; }
InsidePlugin::~InsidePlugin() { running_plugin = outer_; }
const char* InsidePlugin::name() { return running_plugin; }

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace prumo::host
