#include "host/cli/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <prumo/internal/format.hpp>

#include "host/cli/signals.hpp"

namespace prumo::host {

namespace console {
namespace {

std::mutex mutex;
bool is_quiet = false;
bool bar_is_shown = false;
double next_drawing = seconds_now() + 0.4;

}  // namespace

void set_quiet(bool quiet) { is_quiet = quiet; }

void log(bool is_error, std::string_view message) {
  if (is_quiet && !is_error) return;
  clear_progress();
  std::fputs(fmt::format("prumo: {}: {}\n", is_error ? "error" : "warning", message).c_str(),
             stderr);
}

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

int write(std::string_view text) {
  static const bool shares_the_bar = isatty(STDOUT_FILENO) != 0;
  if (shares_the_bar) clear_progress();
  note_answer_begun();
  const bool written =
      std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0;
  return written ? 0 : errno;
}

void print(std::string_view text) {
  if (const int error = write(text))
    throw std::runtime_error(fmt::format("cannot write the answer: {}", std::strerror(error)));
}

Session session(std::vector<std::string> plugin_folders, size_t threads, bool allows_commands) {
  return Session(
      {"", threads, std::move(plugin_folders), &log, {}, &is_interrupted, allows_commands});
}

}  // namespace console
}  // namespace prumo::host
