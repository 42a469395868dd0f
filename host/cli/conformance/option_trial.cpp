#include <prumo/internal/format.hpp>
#include <set>

#include "host/cli/conformance/trials.hpp"
#include "host/core/problem/symbols.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

/// Has the host read one option's default as if a user had typed it.
void read_default(const Plugin& plugin, const Registry& registry, prumo_option option) {
  option.required = 0;
  prumo_plugin alone = *plugin.raw;
  alone.options = &option;
  alone.option_count = 1;
  const Study empty = Study::parse("", plugin.name());
  Context context(registry.session);
  Symbols symbols(empty, registry, context);
  range_text(option);
  checked_options({&alone, plugin.path}, Value::table(), symbols);
}

}  // namespace

void try_declared_options(const Plugin& plugin, const Registry& registry) {
  if (text_of(plugin.raw->version).empty())
    throw Finding("it has no version, by which stored results are told apart");
  if (text_of(plugin.raw->summary).empty()) throw Finding("it has no summary");
  std::set<std::string> names;
  for (const prumo_option& option : plugin.options()) {
    if (!names.insert(option.name).second)
      throw Finding(fmt::format("option '{}' is declared twice", option.name));
    if (text_of(option.help).empty())
      throw Finding(fmt::format("option '{}' has no help", option.name));
    try {
      read_default(plugin, registry, option);
    } catch (const BadInput& fault) {
      throw Finding(
          fmt::format("option '{}' has a bad unit or default: {}", option.name, fault.what()));
    }
  }
}

}  // namespace prumo::host
