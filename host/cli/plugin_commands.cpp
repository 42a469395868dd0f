#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/core/registry/options.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"
#include "host/report/table.hpp"

namespace prumo::host {
namespace {

namespace fs = std::filesystem;

/// By PRUMO_OPTION_*.
constexpr const char* option_types[] = {"flag", "integer", "number", "text", "formula", "table"};

Value describe_plugin(const Plugin& plugin) {
  const prumo_plugin& raw = *plugin.raw;
  Value options = Value::list();
  for (const prumo_option& option : plugin.options()) {
    options.push(Value::table()
                     .add("name", option.name)
                     .add("type", option_types[option.type])
                     .add("required", option.required != 0)
                     .add("unit", unit_of(option))
                     .add("default", text_of(option.fallback))
                     .add("choices", Value::list_of(split(text_of(option.choices), '|')))
                     .add("range", range_text(option))
                     .add("help", text_of(option.help)));
  }
  return Value::table()
      .add("name", plugin.name())
      .add("kind", kind_names[raw.kind])
      .add("version", text_of(raw.version))
      .add("summary", text_of(raw.summary))
      .add("default", plugin.has(PRUMO_TRAIT_DEFAULT))
      .add("path", plugin.path)
      .add("member_kinds", Value::list_of(split(text_of(raw.member_kinds), '|')))
      .add("limits", Value::list_of(split(trim(text_of(raw.limits)), '\n')))
      .add("options", options);
}

std::string option_text(const Value& option) {
  std::vector<std::string> facts{option["type"].text};
  if (!option["unit"].text.empty()) facts[0] += " in " + option["unit"].text + " or the like";
  if (!option["choices"].items.empty()) facts[0] = join(option["choices"].expect_texts(), " | ");
  if (!option["range"].text.empty()) facts.push_back(option["range"].text);
  if (option["required"].is_true()) facts.emplace_back("required");
  if (!option["default"].text.empty()) facts.push_back("default " + option["default"].text);
  return fmt::format("  {} ({})\n      {}\n", option["name"].text, join(facts, "; "),
                     option["help"].text);
}

/// Where a study names a plugin, and gives its options.
struct Place {
  std::string table;
  std::string key;
  std::string options;
};

Place place_in_a_study(const Plugin& plugin) {
  const uint32_t kind = plugin.raw->kind;
  if (kind == PRUMO_KIND_MODEL) return {"model", "use", "model"};
  if (kind == PRUMO_KIND_DISTRIBUTION) return {"random.NAME", "distribution", "random.NAME"};
  const bool is_strategy = kind == PRUMO_KIND_STRATEGY;
  const std::string table =
      is_strategy || kind == PRUMO_KIND_OPTIMIZER ? "optimize" : kind_names[kind];
  return {table, is_strategy ? "strategy" : "use", table + "." + plugin.name()};
}

std::string plugin_text(const Plugin& plugin) {
  const Value about = describe_plugin(plugin);
  const Place place = place_in_a_study(plugin);
  std::string out = fmt::format("{} {} ({})\n{}\n{}\n", plugin.name(), about["version"].text,
                                about["kind"].text, about["summary"].text, plugin.path);
  if (!about["member_kinds"].items.empty())
    out += "\nMembers: " + join(about["member_kinds"].expect_texts(), ", ") + "\n";
  if (!plugin.options().empty()) out += fmt::format("\nOptions, under [{}]\n", place.options);
  for (const Value& option : about["options"].items) out += option_text(option);
  if (!about["limits"].items.empty()) out += "\nLimits, and what it leaves out\n";
  for (const Value& limit : about["limits"].items) out += "  - " + limit.text + "\n";
  if (const std::string example = text_of(plugin.raw->example); !example.empty()) {
    out += fmt::format("\nExample\n[{}]\n{} = \"{}\"\n", place.table, place.key, plugin.name());
    if (place.options != place.table) out += fmt::format("[{}]\n", place.options);
    out += fmt::format("{}\n", trim(example));
  }
  return out;
}

bool is_plugin_name(const std::string& name) {
  const auto allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
  };
  return !name.empty() && name.size() <= 64 && name[0] >= 'a' && std::ranges::all_of(name, allowed);
}

}  // namespace

int list_plugins_command(const Arguments& arguments) {
  Session session = console::session(arguments.plugin_folders);
  const Registry registry(session);
  Value all = Value::list();
  Table table{"", {{"name", "kind", "summary"}}};
  for (uint32_t kind = 0; kind < std::size(kind_names); ++kind) {
    for (const std::string& name : registry.names(kind)) {
      const Plugin& plugin = *registry.find(kind, name);
      all.push(describe_plugin(plugin));
      table.rows.push_back(
          {name, kind_names[kind],
           text_of(plugin.raw->summary) + (plugin.has(PRUMO_TRAIT_DEFAULT) ? " (default)" : "")});
    }
  }
  console::print(arguments.json
                     ? to_json(Value::table().add("format", 1).add("plugins", all), true) + "\n"
                 : table.has_rows() ? table.text().substr(1)
                                    : "No plugins were found.\n");
  return PRUMO_RUN_OK;
}

int show_plugin_command(const Arguments& arguments) {
  Session session = console::session(arguments.plugin_folders);
  const Registry registry(session);
  std::vector<std::string> names;
  for (const Plugin& plugin : registry.all()) {
    names.push_back(plugin.name());
    if (plugin.name() != arguments.name) continue;
    console::print(arguments.json ? to_json(describe_plugin(plugin).add("format", 1), true) + "\n"
                                  : plugin_text(plugin));
    return PRUMO_RUN_OK;
  }
  throw BadInput(fmt::format("no plugin named '{}' is installed{}", arguments.name,
                             suggestion(arguments.name, names)));
}

int new_plugin_command(const Arguments& arguments) {
  const std::vector<std::string> kinds(std::begin(kind_names), std::end(kind_names));
  const std::string& name = arguments.name;
  if (std::ranges::find(kinds, arguments.kind) == kinds.end()) {
    throw BadInput(fmt::format("'{}' is no kind of plugin{}", arguments.kind,
                               suggestion(arguments.kind, kinds)));
  }
  if (!is_plugin_name(name))
    throw BadInput(fmt::format(
        "'{}' cannot name a plugin; use small letters, digits and hyphens, as in my-code", name));
  if (fs::exists(fs::symlink_status(name)))
    throw BadInput(fmt::format("./{} exists already; choose another name, or move it", name));
  const Session session = console::session();
  const fs::path templates = session.installed_path("share/prumo/templates");
  const std::string prefix = fs::path(session.installed_path("")).parent_path();
  std::vector<std::pair<std::string, std::string>> files;
  for (const fs::path& folder : {templates / "common", templates / arguments.kind}) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      const std::string text =
          replace_all(read_bytes(entry.path(), limits::study_bytes), "PLUGIN_NAME", name);
      files.emplace_back(entry.path().filename(), replace_all(text, "PRUMO_PREFIX", prefix));
    }
  }
  fs::create_directory(name);
  for (const auto& [file, text] : files) write_whole(fs::path(name) / file, text);
  console::print(
      fmt::format("Wrote ./{0}. To build, test and run it:\n\n  cd {0}\n  cmake -B build && cmake "
                  "--build build\n  ctest --test-dir build\n"
                  "  prumo run study.toml --plugin-dir build\n",
                  name));
  return PRUMO_RUN_OK;
}

}  // namespace prumo::host
