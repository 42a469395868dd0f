#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace prumo::host {

/// What the runs of one client share. A process may hold several, which do not affect each other.
class Session {
 public:
  /// The callbacks may be empty. `log` and `progress` are called by one thread at a time.
  struct Options {
    std::string prefix{};  ///< of the installation; "" for the one that holds this library
    size_t threads = 0;    ///< 0 takes every core
    std::vector<std::string> plugin_folders{};
    std::function<void(bool is_error, const std::string&)> log{};
    std::function<void(const std::string& activity, double done, double total)> progress{};
    std::function<bool()> should_stop{};
    bool allows_commands = false;  ///< a study may run the programs that it names
  };

  explicit Session(Options options);
  ~Session();

  /// A folder of the installation, such as "lib/prumo".
  std::string installed_path(const std::string& relative) const;
  const std::vector<std::string>& plugin_folders() const { return options_.plugin_folders; }
  bool allows_commands() const { return options_.allows_commands; }

  void warn(const std::string& message);
  void error(const std::string& message);
  void progress(const std::string& activity, double done, double total);

  /// Throws Interrupted if the client has asked to stop.
  void check_stop() const;

  size_t thread_count() const { return threads_; }
  /// Before any parallel work: leaves cores to other processes, unless the client chose a number.
  void share_cores(size_t processes);
  /// Runs `body(index, thread)` for each index. Calls may nest.
  void parallel_for(size_t count, const std::function<void(size_t, size_t)>& body);
  /// Runs `work(index)` in parallel and `finish(index)` in order, one at a time. No index starts
  /// more than `window` places ahead of the oldest unfinished one.
  void parallel_in_order(size_t count, size_t window, const std::function<void(size_t)>& work,
                         const std::function<void(size_t)>& finish);

  std::atomic<bool> stop_requested{false};
  bool is_mute = false;    ///< logs nothing
  size_t least_batch = 0;  ///< the points that make a call of the client's own code worth its cost

 private:
  struct Threads;
  Threads& threads();

  Options options_;
  size_t threads_;
  std::mutex callback_mutex_;
  std::once_flag started_;
  std::unique_ptr<Threads> pool_;
};

/// While it lives, a crash on this thread is blamed on the named plugin.
class InsidePlugin {
 public:
  explicit InsidePlugin(const char* name);
  ~InsidePlugin();
  InsidePlugin(const InsidePlugin&) = delete;
  InsidePlugin& operator=(const InsidePlugin&) = delete;

  /// Null outside any plugin.
  static const char* name();

 private:
  const char* outer_;
};

/// Since an arbitrary moment.
double seconds_now();

}  // namespace prumo::host
