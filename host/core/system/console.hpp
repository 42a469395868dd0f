#pragma once

#include <string_view>

/// Standard error: warnings, and on a terminal a progress bar.
namespace prumo::host::console {

void set_quiet(bool quiet);
/// "prumo: warning: ...", unless quiet.
void warn(std::string_view message);
void error(std::string_view message);
/// Draws at most ten times a second, and not at all for work that ends quickly.
void progress(std::string_view label, double done, double total);
void clear_progress();

}  // namespace prumo::host::console

namespace prumo::host {

/// Since an arbitrary moment.
double seconds_now();

}  // namespace prumo::host
