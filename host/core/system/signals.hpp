#pragma once

namespace prumo::host {

/// Ctrl-C asks the work to stop, and a second one stops it at once. A crash exits with status 3.
void handle_signals();
/// Throws Interrupted after Ctrl-C.
void check_interrupt();

/// While it lives, a crash on this thread is blamed on the named plugin.
class InsidePlugin {
 public:
  explicit InsidePlugin(const char* name);
  ~InsidePlugin();
  InsidePlugin(const InsidePlugin&) = delete;
  InsidePlugin& operator=(const InsidePlugin&) = delete;

 private:
  const char* outer_;
};

}  // namespace prumo::host
