#include "host/cli/signals.hpp"

#include <prumo.h>
#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <initializer_list>

namespace prumo::host {
namespace {

/// Work that does not look at the stop token for so long, such as reading a large study, is ended.
constexpr suseconds_t heed_microseconds = 400'000;

std::atomic<bool> interrupted{false};
std::atomic<bool> heeded{false};
std::atomic<bool> owes_json{false};

bool say(int stream, const char* text) { return write(stream, text, std::strlen(text)) >= 0; }

void on_interrupt(int /*signal*/) {
  if (interrupted.exchange(true)) _exit(130);
  const itimerval timer{{0, 0}, {0, heed_microseconds}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

void on_alarm(int /*signal*/) {
  if (heeded) return;
  say(STDERR_FILENO, "prumo: error: interrupted\n");
  if (owes_json)
    say(STDOUT_FILENO, "{\"format\": 1, \"status\": \"error\", \"error\": \"interrupted\"}\n");
  _exit(130);
}

[[maybe_unused]] void on_crash(int signal) {
  const char* running_plugin = prumo_running_plugin();
  const bool in_plugin = running_plugin != nullptr;
  for (const char* part :
       {"prumo: error: ", in_plugin ? "plugin '" : "the program", in_plugin ? running_plugin : "",
        in_plugin ? "'" : "", " crashed (",
        signal == SIGABRT ? "aborted" : "invalid memory access or instruction", ")\n"}) {
    if (!say(STDERR_FILENO, part)) break;
  }
  _exit(3);
}

}  // namespace

void note_answer_begun() { owes_json = false; }

void handle_signals(bool answers_in_json) {
  owes_json = answers_in_json;
  std::signal(SIGALRM, on_alarm);
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
  std::signal(SIGXFSZ, SIG_IGN);  // so that the write fails, and can be reported
#ifndef __SANITIZE_ADDRESS__
  static char spare_stack[1 << 16];
  const stack_t stack{spare_stack, 0, sizeof spare_stack};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    sigaction(signal, &action, nullptr);
#endif
}

bool is_interrupted() {
  if (!interrupted.load(std::memory_order_relaxed)) return false;
  heeded = true;
  return true;
}

}  // namespace prumo::host
