#include "host/core/system/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <mutex>

namespace prumo::host {

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

namespace console {
namespace {

std::mutex mutex;
bool is_quiet = false;
bool bar_is_shown = false;
double next_drawing = seconds_now() + 0.4;

void say(std::string_view kind, std::string_view message) {
  clear_progress();
  std::fputs(fmt::format("prumo: {}: {}\n", kind, message).c_str(), stderr);
}

}  // namespace

void set_quiet(bool quiet) { is_quiet = quiet; }

void warn(std::string_view message) {
  if (!is_quiet) say("warning", message);
}

void error(std::string_view message) { say("error", message); }

void progress(std::string_view label, double done, double total) {
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  if (is_quiet || !on_terminal || !(total > 0)) return;
  const std::lock_guard lock(mutex);
  if (seconds_now() < next_drawing) return;
  next_drawing = seconds_now() + 0.1;
  constexpr size_t width = 30;
  const double part = done > 0 ? std::min(done / total, 1.0) : 0;
  const auto filled = static_cast<size_t>(part * width);
  std::fputs(fmt::format("\r\033[K[{}{}] {:3.0f} %  {:.38}", std::string(filled, '#'),
                         std::string(width - filled, '.'), 100 * part, label)
                 .c_str(),
             stderr);
  bar_is_shown = true;
}

void clear_progress() {
  const std::lock_guard lock(mutex);
  if (bar_is_shown) std::fputs("\r\033[K", stderr);
  bar_is_shown = false;
}

}  // namespace console
}  // namespace prumo::host
