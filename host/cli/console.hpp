#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/core/system/session.hpp"

/// Answers on standard output; warnings, and on a terminal a progress bar, on standard error.
namespace prumo::host::console {

void set_quiet(bool quiet);
/// "prumo: error: ...", or unless quiet "prumo: warning: ...".
void log(bool is_error, std::string_view message);
/// Draws at most ten times a second, and not at all for work that ends quickly.
void progress(std::string_view label, double done, double total);
void clear_progress();
/// Returns 0 or an errno.
int write(std::string_view text);
/// As write(), but throws if that fails, as on a full disk.
void print(std::string_view text);
/// A session that logs here, and stops at Ctrl-C.
Session session(std::vector<std::string> plugin_folders = {}, size_t threads = 1,
                bool allows_commands = false);

}  // namespace prumo::host::console
