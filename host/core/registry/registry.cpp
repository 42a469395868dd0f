#include "host/core/registry/registry.hpp"

#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/text.hpp"

namespace prumo::host {

namespace fs = std::filesystem;

Registry::Registry(Session& of_session) : session(of_session) {
  std::vector<std::string> folders = session.plugin_folders();
  for (const std::string& folder : folders) {
    if (!fs::is_directory(folder)) throw BadInput("--plugin-dir " + folder + ": no such folder");
  }
  for (std::string& folder : split(text_of(std::getenv("PRUMO_PLUGIN_PATH")), ':')) {
    // An empty entry would mean the working directory.
    if (!folder.empty()) folders.push_back(std::move(folder));
  }
  folders.push_back(session.installed_path("lib/prumo"));
  for (const std::string& folder : folders) scan(folder);
}

void Registry::scan(const std::string& folder) {
  std::vector<std::string> files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().extension() == ".so") files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  for (const std::string& file : files) {
    try {
      for (const Plugin& plugin : load_library(file)) {
        const Plugin* first = find(plugin.raw->kind, plugin.name());
        if (first == nullptr) {
          plugins_.push_back(plugin);
        } else if (first->raw != plugin.raw) {
          session.warn(fmt::format(
              "two plugins are named '{}': using {}, which comes before {} in the search order",
              plugin.name(), first->path, plugin.path));
        }
      }
    } catch (const BadInput& fault) {
      session.warn(fmt::format("skipped {}: {}", file, fault.what()));
    }
  }
}

const Plugin* Registry::find(uint32_t kind, const std::string& name) const {
  for (const Plugin& plugin : plugins_) {
    if (plugin.raw->kind == kind && plugin.raw->name == name) return &plugin;
  }
  return nullptr;
}

const Plugin* Registry::with_trait(uint32_t kind, uint32_t trait) const {
  for (const Plugin& plugin : plugins_) {
    if (plugin.raw->kind == kind && plugin.has(trait)) return &plugin;
  }
  return nullptr;
}

const Plugin& Registry::named(uint32_t kind, const Value& use) const {
  const std::string& name = use.expect_text();
  if (const Plugin* plugin = find(kind, name)) return *plugin;
  for (const Plugin& other : plugins_) {
    if (other.name() != name) continue;
    use.fail(fmt::format("'{}' is a plugin of the kind {}, not {}{}", name,
                         kind_names[other.raw->kind], kind_names[kind],
                         suggestion("", names(kind))));
  }
  use.fail(
      fmt::format("no {} plugin named '{}' is installed (see 'prumo plugins list'; --plugin-dir "
                  "adds a folder){}",
                  kind_names[kind], name, suggestion(name, names(kind))));
}

std::vector<std::string> Registry::names(uint32_t kind) const {
  std::vector<std::string> found;
  for (const Plugin& plugin : plugins_) {
    if (plugin.raw->kind == kind) found.push_back(plugin.name());
  }
  return found;
}

void Registry::prefer(const Plugin& plugin) { plugins_.insert(plugins_.begin(), plugin); }

}  // namespace prumo::host
