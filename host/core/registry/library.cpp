// Opens one shared library, and refuses what could not be called safely.
#define BOOST_DLL_USE_STD_FS
#include <elf.h>
#include <prumo/ext/analysis.h>
#include <prumo/ext/distribution.h>

#include <boost/dll/shared_library.hpp>
#include <cstring>
#include <fstream>
#include <prumo/internal/format.hpp>

#include "host/core/registry/registry.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// The loader would crash on a file that was cut short.
void refuse_truncated(const std::string& path) {
  Elf64_Ehdr header{};
  std::ifstream file(path, std::ios::binary);
  if (!file) throw BadInput("it cannot be read");
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw BadInput("it is not a shared library");
  }
  const uint64_t end = header.e_shoff + uint64_t{header.e_shnum} * header.e_shentsize;
  if (header.e_ident[EI_CLASS] == ELFCLASS64 && end > std::filesystem::file_size(path)) {
    throw BadInput("the file is cut short; copy or build it again");
  }
}

bool has_its_functions(const Plugin& plugin) {
  if (plugin.raw->functions == nullptr) return false;
  if (plugin.raw->kind == PRUMO_KIND_OPTIMIZER) {
    const auto& table = plugin.functions<prumo_optimizer>();
    return PRUMO_HAS(prumo_optimizer, &table, minimize) && table.minimize != nullptr;
  }
  if (plugin.raw->kind == PRUMO_KIND_RELIABILITY) {
    const auto& table = plugin.functions<prumo_reliability>();
    return PRUMO_HAS(prumo_reliability, &table, rate) && table.rate != nullptr;
  }
  if (plugin.raw->kind == PRUMO_KIND_MODEL) {
    const auto& table = plugin.functions<prumo_model>();
    return PRUMO_HAS(prumo_model, &table, evaluate) && table.describe != nullptr &&
           table.evaluate != nullptr;
  }
  if (plugin.raw->kind == PRUMO_KIND_DISTRIBUTION) {
    const auto& table = plugin.functions<prumo_distribution>();
    return PRUMO_HAS(prumo_distribution, &table, moment) && table.fix != nullptr &&
           table.transform != nullptr && table.release != nullptr;
  }
  if (plugin.raw->kind == PRUMO_KIND_STRATEGY) {
    const auto& table = plugin.functions<prumo_strategy>();
    return PRUMO_HAS(prumo_strategy, &table, learn) && table.solve != nullptr;
  }
  if (plugin.raw->kind == PRUMO_KIND_ANALYSIS) {
    const auto& table = plugin.functions<prumo_analysis>();
    return PRUMO_HAS(prumo_analysis, &table, analyse) && table.analyse != nullptr;
  }
  const auto& table = plugin.functions<prumo_code>();
  return PRUMO_HAS(prumo_code, &table, derive) && table.combine != nullptr &&
         table.list_checks != nullptr && table.check != nullptr;
}

}  // namespace

void check_descriptor(const Plugin& plugin) {
  const prumo_plugin* raw = plugin.raw;
  if (raw == nullptr || !PRUMO_HAS(prumo_plugin, raw, extension) || text_of(raw->name).empty()) {
    throw BadInput("a plugin's descriptor is incomplete");
  }
  if (raw->kind >= std::size(kind_names)) {
    throw BadInput(fmt::format("'{}' is of a kind that this Prumo does not know", raw->name));
  }
  if (raw->create == nullptr || raw->destroy == nullptr || !has_its_functions(plugin)) {
    throw BadInput(fmt::format("'{}' lacks a function that its kind needs", raw->name));
  }
  for (size_t i = 0; i < raw->option_count; ++i) {
    if (raw->options == nullptr || text_of(raw->options[i].name).empty() ||
        raw->options[i].type > PRUMO_OPTION_DATA) {
      throw BadInput(fmt::format("an option of '{}' has no name or an unknown type", raw->name));
    }
  }
}

std::vector<Plugin> load_library(const std::string& path) {
  const std::string absolute = std::filesystem::absolute(path).lexically_normal();
  refuse_truncated(absolute);
  const InsidePlugin blame(absolute.c_str());
  // Never unloaded: the threads of a library that it links may outlive it.
  static auto& loaded = *new std::vector<boost::dll::shared_library>;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  try {
    loaded.emplace_back(absolute, boost::dll::load_mode::rtld_now);
  } catch (const std::exception& fault) {
    const std::string reason = replace_all(fault.what(), absolute + ": ", "");
    const size_t start = reason.find("message: ");
    throw BadInput("it does not load: " +
                   (start == std::string::npos
                        ? reason
                        : reason.substr(start + 9, reason.rfind(')') - start - 9)));
  }
  if (!loaded.back().has("prumo_entry"))
    throw BadInput("it is not a Prumo plugin (no prumo_entry)");
  const prumo_library* entry = loaded.back().get<const prumo_library*()>("prumo_entry")();
  if (entry == nullptr || !PRUMO_HAS(prumo_library, entry, abi_version)) {
    throw BadInput("its prumo_entry returns nothing");
  }
  if (entry->abi_version != PRUMO_ABI_VERSION) {
    throw BadInput(fmt::format("it needs plugin ABI version {}, and this Prumo has version {}",
                               entry->abi_version, PRUMO_ABI_VERSION));
  }
  if (!PRUMO_HAS(prumo_library, entry, plugins) || entry->plugin_count == 0 ||
      entry->plugins == nullptr) {
    throw BadInput("it lists no plugin");
  }
  std::vector<Plugin> plugins;
  for (size_t i = 0; i < entry->plugin_count; ++i) {
    check_descriptor(plugins.emplace_back(Plugin{entry->plugins[i], absolute}));
  }
  return plugins;
}

}  // namespace prumo::host
