#pragma once

#include <prumo/abi.h>

#include <span>
#include <string>
#include <vector>

#include "host/core/study/function.hpp"
#include "host/core/study/value.hpp"
#include "host/core/system/session.hpp"

namespace prumo::host {

/// By PRUMO_KIND_*.
inline constexpr const char* kind_names[] = {"optimizer",    "reliability", "model",   "code",
                                             "distribution", "strategy",    "analysis"};

struct Plugin {
  const prumo_plugin* raw = nullptr;
  std::string path;

  std::string name() const { return raw->name; }
  bool has(uint32_t trait) const { return (raw->traits & trait) != 0; }
  std::span<const prumo_option> options() const { return {raw->options, raw->option_count}; }
  template <class Table>
  const Table& functions() const {
    return *static_cast<const Table*>(raw->functions);
  }
  template <class Table>
  const Table* extension(const char* id) const {
    return raw->extension != nullptr ? static_cast<const Table*>(raw->extension(id)) : nullptr;
  }
};

/// A plugin may leave a text null.
inline std::string text_of(const char* text) { return text != nullptr ? text : ""; }

/// Throws BadInput if it could not be called safely.
void check_descriptor(const Plugin& plugin);
/// The plugins of one library, which stays loaded. Throws BadInput to say why it cannot be used.
std::vector<Plugin> load_library(const std::string& path);

class Registry {
 public:
  /// Searches the session's folders, then PRUMO_PLUGIN_PATH, then the installation. Of two plugins
  /// with one kind and name the first wins.
  explicit Registry(Session& of_session);

  const std::vector<Plugin>& all() const { return plugins_; }
  const Plugin* find(uint32_t kind, const std::string& name) const;
  const Plugin* with_trait(uint32_t kind, uint32_t trait) const;
  /// The plugin that a `use` key names. Throws with a suggestion.
  const Plugin& named(uint32_t kind, const Value& use) const;
  std::vector<std::string> names(uint32_t kind) const;
  /// Lets a plugin go before every other of its name.
  void prefer(const Plugin& plugin);

  Session& session;
  std::vector<ClientFunction> functions;
  std::string guests_version;  ///< of those, and of the client's plugins, which have no file

 private:
  void scan(const std::string& folder);

  std::vector<Plugin> plugins_;
};

}  // namespace prumo::host
