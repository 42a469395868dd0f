#include "host/matrix/isolation.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <prumo/internal/format.hpp>
#include <system_error>
#include <utility>

#include "host/core/study/error.hpp"

namespace prumo::host {
namespace {

/// For a child that is told to stop to end the programs that it runs.
constexpr double stop_seconds = 0.5;
constexpr int poll_milliseconds = 20;

enum Stage : char { waiting, running, received };

/// What a child leaves behind, even if it crashes. The stage of each case follows it.
struct Trace {
  int signal;
  bool is_interrupted;
  char plugin[64];
};

/// Of a result in the pipe.
struct Envelope {
  size_t place;
  size_t length;
};

// Set in a child alone.
Trace* child_trace = nullptr;
Session* child_session = nullptr;

void on_child_stop(int /*signal*/) { child_session->stop_requested = true; }

[[maybe_unused]] void on_child_crash(int signal) {
  child_trace->signal = signal;
  if (const char* name = InsidePlugin::name())
    std::strncpy(child_trace->plugin, name, sizeof child_trace->plugin - 1);
  _exit(1);
}

void write_all(int pipe_end, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(pipe_end, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw Interrupted{};
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

/// A child and the pipe from it. It does not outlive this object.
struct Child {
  Child() = default;
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (!has_ended()) kill(id, SIGTERM);
    for (const double begun = seconds_now(); !has_ended(); usleep(1000)) {
      if (seconds_now() - begun > stop_seconds) kill(id, SIGKILL);
    }
    close(pipe_end);
  }

  bool has_ended() {
    if (id > 0 && waitpid(id, &status, WNOHANG) != 0) id = -1;
    return id <= 0;
  }

  pid_t id = -1;
  int pipe_end = -1;
  int status = 0;
};

class Supervisor {
 public:
  Supervisor(Session& session, std::span<const size_t> cases, const Work& work)
      : session_(session), cases_(cases), work_(work) {
    void* shared = mmap(nullptr, sizeof(Trace) + cases.size(), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) throw std::bad_alloc();
    trace_ = static_cast<Trace*>(shared);
    stages_ = static_cast<Stage*>(shared) + sizeof(Trace);
  }
  ~Supervisor() { munmap(trace_, sizeof(Trace) + cases_.size()); }
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  /// Runs the cases from `first` to before `last` that have no result yet.
  void run(size_t first, size_t last) {
    for (;;) {
      while (first < last && stages_[first] == received) ++first;
      if (first == last) return;
      const std::string cause = run_child(first, last);
      std::vector<size_t> suspects;
      for (size_t place = first; place < last; ++place) {
        if (stages_[place] == running) suspects.push_back(place);
      }
      if (suspects.empty() && stages_[first] != received) throw std::runtime_error(cause);
      if (last - first == 1 && !suspects.empty()) {
        stages_[first] = received;
        work_.receive(cases_[first], work_.crashed(cause));
      }
      // Only by running alone does a case show that the crash was its own.
      for (const size_t place : suspects) run(place, place + 1);
    }
  }

 private:
  [[noreturn]] void be_the_child(size_t first, size_t last, int pipe_end) {
    child_trace = trace_;
    child_session = &session_;
    std::signal(SIGINT, on_child_stop);
    std::signal(SIGTERM, on_child_stop);
#ifndef __SANITIZE_ADDRESS__
    struct sigaction action {};
    action.sa_handler = on_child_crash;
    action.sa_flags = SA_ONSTACK;
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
      sigaction(signal, &action, nullptr);
#endif
    try {
      work_.start_child();
      std::mutex mutex;
      const auto compute = [&](size_t offset) {
        const size_t place = first + offset;
        if (stages_[place] == received) return;
        stages_[place] = running;
        const std::string result = work_.compute(cases_[place]);
        const Envelope envelope{place, result.size()};
        const std::lock_guard lock(mutex);
        write_all(pipe_end,
                  std::string(reinterpret_cast<const char*>(&envelope), sizeof envelope) + result);
      };
      session_.parallel_in_order(last - first, cases_ahead * session_.thread_count(), compute,
                                 [](size_t) {});
    } catch (const Interrupted&) {
      trace_->is_interrupted = true;
    } catch (...) {
      trace_->signal = SIGABRT;
    }
    std::fflush(nullptr);
    _exit(0);
  }

  /// Returns how it ended, in words, which matters only if it left cases undone.
  std::string run_child(size_t first, size_t last) {
    *trace_ = {};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "no pipe for the cases");
    std::fflush(nullptr);
    const pid_t parent = getpid();
    Child child;
    child.pipe_end = ends[0];
    child.id = fork();
    if (child.id == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      if (getppid() != parent) _exit(1);
      be_the_child(first, last, ends[1]);
    }
    close(ends[1]);
    if (child.id < 0)
      throw std::system_error(errno, std::generic_category(), "no process for the cases");
    collect(child);
    if (trace_->is_interrupted) throw Interrupted{};
    const std::string plugin(trace_->plugin, strnlen(trace_->plugin, sizeof trace_->plugin));
    const std::string who = plugin.empty() ? "the case" : "plugin '" + plugin + "'";
    const int signal = WIFSIGNALED(child.status) ? WTERMSIG(child.status) : trace_->signal;
    if (signal == SIGKILL) return "the case crashed: it was killed, perhaps for lack of memory";
    if (signal != 0) return fmt::format("{} crashed ({})", who, strsignal(signal));
    return fmt::format("the case crashed: it ended its process with status {}",
                       WEXITSTATUS(child.status));
  }

  // A program that the child started may keep the pipe open, so its end is not waited for.
  void collect(Child& child) {
    std::string bytes;
    std::string block(size_t{1} << 16, '\0');
    for (;;) {
      session_.check_stop();
      const bool has_ended = child.has_ended();
      pollfd pipe{child.pipe_end, POLLIN, 0};
      const bool is_ready = poll(&pipe, 1, has_ended ? 0 : poll_milliseconds) > 0;
      const ssize_t count = is_ready ? read(child.pipe_end, block.data(), block.size()) : 0;
      if (count <= 0 && has_ended) return;
      if (count <= 0 && is_ready) usleep(100);
      bytes.append(block, 0, std::max<ssize_t>(count, 0));
      bytes.erase(0, receive_whole(bytes));
    }
  }

  /// Returns how many of the bytes it took.
  size_t receive_whole(const std::string& bytes) {
    size_t at = 0;
    for (Envelope envelope{}; bytes.size() - at >= sizeof envelope;) {
      std::memcpy(&envelope, bytes.data() + at, sizeof envelope);
      if (bytes.size() - at - sizeof envelope < envelope.length) break;
      if (envelope.place >= cases_.size()) throw std::runtime_error("a case's result is garbled");
      stages_[envelope.place] = received;
      work_.receive(cases_[envelope.place], bytes.substr(at + sizeof envelope, envelope.length));
      at += sizeof envelope + envelope.length;
    }
    return at;
  }

  Session& session_;
  std::span<const size_t> cases_;
  const Work& work_;
  Trace* trace_;
  Stage* stages_;
};

}  // namespace

void run_on_threads(Session& session, std::span<const size_t> cases, const Work& work) {
  std::mutex mutex;
  const auto compute = [&](size_t place) {
    const std::string result = work.compute(cases[place]);
    const std::lock_guard lock(mutex);
    work.receive(cases[place], result);
  };
  session.parallel_in_order(cases.size(), cases_ahead * session.thread_count(), compute,
                            [](size_t) {});
}

void run_isolated(Session& session, std::span<const size_t> cases, const Work& work) {
  Supervisor(session, cases, work).run(0, cases.size());
}

}  // namespace prumo::host
