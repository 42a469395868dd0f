#include "host/cli/conformance/child.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <prumo/internal/format.hpp>
#include <system_error>

#include "host/cli/console.hpp"
#include "host/cli/signals.hpp"
#include "host/core/study/error.hpp"

namespace prumo::host {
namespace {

// The first byte of the child's message. Without it, the plugin ended the process.
constexpr char passed_mark = '+';
constexpr char failed_mark = '-';

[[noreturn]] void be_the_child(const std::function<std::string()>& work, int pipe_end) {
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGINT, SIGTERM})
    std::signal(signal, SIG_DFL);
  dup2(STDERR_FILENO, STDOUT_FILENO);  // what a plugin prints must not spoil our JSON
  console::set_quiet(true);
  std::string message;
  try {
    message = passed_mark + work();
  } catch (const std::exception& fault) {
    message = failed_mark + std::string(fault.what());
  } catch (...) {
    message = failed_mark + std::string("an exception left the plugin");
  }
  _exit(write(pipe_end, message.data(), message.size()) < 0 ? 1 : 0);
}

/// False if the time ran out before the pipe closed.
bool read_until_closed(int pipe_end, double deadline, std::string& message) {
  while (seconds_now() < deadline && !is_interrupted()) {
    pollfd waiting{pipe_end, POLLIN, 0};
    if (poll(&waiting, 1, 100) <= 0) continue;
    char block[4096];
    const ssize_t count = read(pipe_end, block, sizeof block);
    if (count <= 0) return true;
    message.append(block, count);
  }
  return false;
}

}  // namespace

ChildOutcome run_in_child(const std::function<std::string()>& work, double timeout_seconds) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "no pipe");
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "no child process");
  if (child == 0) be_the_child(work, ends[1]);
  close(ends[1]);
  std::string message;
  const bool in_time = read_until_closed(ends[0], seconds_now() + timeout_seconds, message);
  close(ends[0]);
  if (!in_time) kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  if (is_interrupted()) throw Interrupted{};
  if (!in_time)
    return {false,
            fmt::format("it hung: no answer in {} s (--timeout allows more)", timeout_seconds)};
  if (WIFSIGNALED(status))
    return {false, fmt::format("it crashed ({})", strsignal(WTERMSIG(status)))};
  if (message.empty())
    return {false, fmt::format("it ended the process (exit status {})", WEXITSTATUS(status))};
  return {message[0] == passed_mark, message.substr(1)};
}

}  // namespace prumo::host
