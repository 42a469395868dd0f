#include "host/cli/signals.hpp"

#include <prumo.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <initializer_list>

namespace prumo::host {
namespace {

std::atomic<bool> interrupted{false};

void on_interrupt(int /*signal*/) {
  if (interrupted.exchange(true)) _exit(130);
}

[[maybe_unused]] void on_crash(int signal) {
  const char* running_plugin = prumo_running_plugin();
  const bool in_plugin = running_plugin != nullptr;
  for (const char* part :
       {"prumo: error: ", in_plugin ? "plugin '" : "the program", in_plugin ? running_plugin : "",
        in_plugin ? "'" : "", " crashed (",
        signal == SIGABRT ? "aborted" : "invalid memory access or instruction", ")\n"}) {
    if (write(STDERR_FILENO, part, std::strlen(part)) < 0) break;
  }
  _exit(3);
}

}  // namespace

void handle_signals() {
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

bool is_interrupted() { return interrupted.load(std::memory_order_relaxed); }

}  // namespace prumo::host
