#include "host/matrix/fingerprint.hpp"

#include <sys/stat.h>

#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/input_files.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/core/system/version.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

/// Changes with any write to the file, even one that restores it. "" unless it is a file.
std::string stamp_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return "";
  return fmt::format("{} {} {} {}", status.st_ino, status.st_size, status.st_ctim.tv_sec,
                     status.st_ctim.tv_nsec);
}

std::string hash_of_input(const Study& study, const std::string& path) {
  try {
    const std::string* bytes = study.files->bytes(path);
    return bytes != nullptr ? sha256(*bytes) : "";
  } catch (const BadInput&) {
    return sha256_of_file(path);  // too large for a table
  }
}

/// Of the program that a command would start, if that is found on the PATH.
std::string hash_of_program(const std::string& name) {
  std::string found;
  for (const std::string& folder : split(text_of(std::getenv("PATH")), ':')) {
    if (found.empty()) found = sha256_of_file(std::filesystem::path(folder) / name);
  }
  return found;
}

}  // namespace

Fingerprints::Fingerprints(const Registry& registry)
    : registry_(registry), common_(program_version + registry.guests_version) {
  for (const Plugin& plugin : registry.all()) {
    // A study may use these without naming them, or under another name.
    const bool is_implied =
        plugin.raw->kind == PRUMO_KIND_DISTRIBUTION ||
        plugin.has(PRUMO_TRAIT_DEFAULT | PRUMO_TRAIT_VERIFIER | PRUMO_TRAIT_TIME |
                   PRUMO_TRAIT_FALLBACK | PRUMO_TRAIT_COSTLY | PRUMO_TRAIT_MANY_VARIABLES);
    if (is_implied) common_ += version_of(plugin);
  }
  common_ = digest(common_);
}

// A plugin that is not installed is being worked on, and its author does not raise its version
// with every edit.
std::string Fingerprints::version_of(const Plugin& plugin) const {
  std::error_code ignored;
  const bool is_installed =
      std::filesystem::equivalent(std::filesystem::path(plugin.path).parent_path(),
                                  registry_.session.installed_path("lib/prumo"), ignored);
  return fmt::format(" {} {} {}", plugin.name(), text_of(plugin.raw->version),
                     is_installed ? "" : sha256_of_file(plugin.path));
}

const Fingerprints::Named& Fingerprints::named(const Study& study, const Value& value) {
  const auto [place, is_new] = by_name_.try_emplace(value.text);
  Named& found = place->second;
  if (!is_new) return found;
  found.stamp = stamp_of(study.beside(value.text));
  found.hash = hash_of_input(study, study.beside(value.text));
  if (found.hash.empty() && value.key == "catalogue") {
    found.hash = hash_of_input(
        study, registry_.session.installed_path("share/prumo/catalogues/" + value.text + ".csv"));
  }
  for (const Plugin& plugin : registry_.all()) {
    if (plugin.name() == value.text) found.plugins += version_of(plugin);
  }
  return found;
}

void Fingerprints::add_named(const Study& study, const Value& value, std::string& text) {
  for (const Value& item : value.items) add_named(study, item, text);
  if (value.key == "command" && !value.items.empty()) {
    const auto [program, is_new] = by_name_.try_emplace(value.items[0].text + " (on the PATH)");
    if (is_new) program->second.hash = hash_of_program(value.items[0].text);
    text += program->second.hash;
  }
  if (!value.is_text()) return;
  const Named& found = named(study, value);
  text += found.hash + found.plugins;
}

std::string Fingerprints::of(const Study& study) {
  std::string text = common_;
  const std::lock_guard lock(mutex_);
  for (const Value& item : study.root.items) {
    if (item.key == "title" && item.is_text()) continue;
    text += to_json(item.key) + to_json(item);
    add_named(study, item, text);
  }
  return digest(text);
}

std::string Fingerprints::changed_in(const Study& study, const Value& value) {
  for (const Value& item : value.items) {
    if (std::string name = changed_in(study, item); !name.empty()) return name;
  }
  const auto found = value.is_text() ? by_name_.find(value.text) : by_name_.end();
  if (found == by_name_.end() || found->second.stamp.empty()) return "";
  const std::string path = study.beside(value.text);
  return study.files->is_table(path) || stamp_of(path) == found->second.stamp ? "" : path;
}

std::string Fingerprints::changed_file(const Study& study) {
  const std::lock_guard lock(mutex_);
  return changed_in(study, study.root);
}

void Fingerprints::list_files(Value& list) const {
  for (const auto& [name, found] : by_name_) {
    if (!found.hash.empty()) list.push(Value::table().add("file", name).add("sha256", found.hash));
  }
}

}  // namespace prumo::host
