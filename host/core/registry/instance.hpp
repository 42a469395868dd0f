#pragma once

#include <map>
#include <mutex>
#include <string>
#include <tuple>

#include "host/core/registry/context.hpp"
#include "host/core/registry/options.hpp"

namespace prumo::host {

/// A plugin with the options that a study gives it. Its instances share what the first one read.
class Setup {
 public:
  Setup(const Plugin& plugin, const Value& options, Reader& reader, Context& context);

  const Plugin& plugin() const { return plugin_; }
  const Value& options() const { return options_; }
  const prumo_host* host() const { return &host_; }
  /// Throws what a status other than PRUMO_OK stands for.
  [[noreturn]] void raise(prumo_status status, prumo_error& error) const;

 private:
  friend class Instance;
  friend struct Services;
  void* create();
  void report_unread(const Value& node, bool only_misspelt, bool from_file);

  const Plugin& plugin_;
  Reader& reader_;
  Context& context_;
  Value options_;
  prumo_host host_;
  std::mutex mutex_;
  bool created_ = false;
  std::map<const Value*, std::vector<std::string>> asked_;
  std::map<const Value*, Value> rows_;
  std::map<std::tuple<const Value*, std::string, const Value*, bool>, prumo_input> readings_;
};

/// For one thread at a time.
class Instance {
 public:
  explicit Instance(Setup& setup) : setup_(setup), self_(setup.create()) {}
  ~Instance();
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  const Plugin& plugin() const { return setup_.plugin(); }
  void* self() const { return self_; }

  /// Calls `function(self, arguments..., error)`. False if it answers PRUMO_UNSUPPORTED.
  template <class Function, class... Arguments>
  bool attempt(Function function, Arguments... arguments) const {
    const InsidePlugin blame(plugin().raw->name);
    prumo_error error;
    error.node = nullptr;
    error.message[0] = '\0';
    const prumo_status status = function(self_, arguments..., &error);
    if (status != PRUMO_OK && status != PRUMO_UNSUPPORTED) setup_.raise(status, error);
    return status == PRUMO_OK;
  }

  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const {
    if (!attempt(function, arguments...)) fail("it does not support a call that its kind must");
  }

  /// The plugin broke a rule of the ABI.
  [[noreturn]] void fail(const std::string& message) const;

 private:
  Setup& setup_;
  void* self_;
};

/// Whether this thread is running a task of a plugin's parallel loop, whose order is not fixed.
bool inside_plugin_task();

}  // namespace prumo::host
