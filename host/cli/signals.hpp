#pragma once

namespace prumo::host {

/// Ctrl-C asks the work to stop, and a second one stops it at once. A crash exits with status 3.
void handle_signals();
bool is_interrupted();

}  // namespace prumo::host
