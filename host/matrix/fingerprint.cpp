#include "host/matrix/fingerprint.hpp"

#include <filesystem>
#include <fstream>
#include <set>

#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

/// "" unless it is a file.
std::string digest_of_file(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  std::ifstream file(path, std::ios::binary);
  std::string block(size_t{1} << 16, '\0');
  std::string digests;
  while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    digests += digest({block.data(), static_cast<size_t>(file.gcount())});
  }
  return digest(digests);
}

/// Of the program that a command would start, if that is found on the PATH.
std::string digest_of_program(const std::string& name) {
  std::string found;
  for (const std::string& folder : split(text_of(std::getenv("PATH")), ':')) {
    if (found.empty()) found = digest_of_file(std::filesystem::path(folder) / name);
  }
  return found;
}

std::string digest_of_plugin(const Plugin& plugin) {
  return text_of(plugin.raw->version) + digest_of_file(plugin.path);
}

}  // namespace

Fingerprints::Fingerprints(const Registry& registry)
    : registry_(registry),
      common_(digest_of_file(registry.session.installed_path("lib/libprumo.so.1")) +
              registry.guests_version) {
  std::set<std::string> paths;
  for (const Plugin& plugin : registry.all()) {
    // A study may use these without naming them, or under another name.
    const bool is_implied =
        plugin.raw->kind == PRUMO_KIND_DISTRIBUTION ||
        plugin.has(PRUMO_TRAIT_DEFAULT | PRUMO_TRAIT_VERIFIER | PRUMO_TRAIT_TIME |
                   PRUMO_TRAIT_FALLBACK | PRUMO_TRAIT_COSTLY);
    if (is_implied && paths.insert(plugin.path).second) common_ += digest_of_plugin(plugin);
  }
}

void Fingerprints::add_named_files(const Study& study, const Value& value, std::string& text) {
  for (const Value& item : value.items) add_named_files(study, item, text);
  if (value.key == "command" && !value.items.empty()) {
    const auto [program, is_new] = by_name_.try_emplace("PATH=" + value.items[0].text);
    if (is_new) program->second = digest_of_program(value.items[0].text);
    text += program->second;
  }
  if (!value.is_text()) return;
  const auto [place, is_new] = by_name_.try_emplace(value.text);
  if (is_new) {
    place->second = digest_of_file(study.beside(value.text));
    if (value.key == "catalogue")
      place->second += digest_of_file(
          registry_.session.installed_path("share/prumo/catalogues/" + value.text + ".csv"));
    for (const Plugin& plugin : registry_.all()) {
      if (plugin.name() == value.text) place->second += digest_of_plugin(plugin);
    }
  }
  text += place->second;
}

std::string Fingerprints::of(const Study& study) {
  std::string text = common_ + to_json(study.root);
  {
    const std::lock_guard lock(mutex_);
    add_named_files(study, study.root, text);
  }
  return digest(text);
}

}  // namespace prumo::host
