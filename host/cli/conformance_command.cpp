#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/cli/commands.hpp"
#include "host/cli/conformance/child.hpp"
#include "host/cli/conformance/trials.hpp"
#include "host/cli/console.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/report/table.hpp"

namespace prumo::host {
namespace {

std::vector<Trial> trials_for(const std::string& kind) {
  const auto number =
      static_cast<uint32_t>(std::ranges::find(kind_names, kind) - std::begin(kind_names));
  std::vector<Trial> trials = number == PRUMO_KIND_DISTRIBUTION ? distribution_trials()
                              : number == PRUMO_KIND_MODEL || number == PRUMO_KIND_CODE
                                  ? structure_trials(number)
                                  : solver_trials();
  trials.insert(trials.begin(), {"declared options", try_declared_options});
  return trials;
}

/// A line for each plugin: its kind, a tab, its name.
std::string list_contents(const std::string& path) {
  std::vector<std::string> lines;
  for (const Plugin& plugin : load_library(path))
    lines.push_back(fmt::format("{}\t{}", kind_names[plugin.raw->kind], plugin.name()));
  return join(lines, "\n");
}

}  // namespace

// This process never loads the library: even that may crash.
int test_plugin_command(const Arguments& arguments) {
  if (!std::filesystem::is_regular_file(arguments.path))
    throw BadInput(fmt::format(
        "there is no file {}; name a plugin's library, as in build/my-code.so", arguments.path));
  Value tests = Value::list();
  size_t failures = 0;
  const auto record = [&](const std::string& plugin, const char* test,
                          const ChildOutcome& outcome) {
    tests.push(Value::table()
                   .add("plugin", plugin)
                   .add("test", test)
                   .add("passed", outcome.passed)
                   .add("finding", outcome.passed ? Value() : outcome.text));
    failures += outcome.passed ? 0 : 1;
    if (!arguments.json)
      console::print(printable(fmt::format("{}  {}: {}{}", outcome.passed ? "pass" : "FAIL", plugin,
                                           test, outcome.passed ? "" : ": " + outcome.text)) +
                     "\n");
  };
  const ChildOutcome loaded =
      run_in_child([&] { return list_contents(arguments.path); }, arguments.timeout);
  record(std::filesystem::path(arguments.path).filename(), "ABI version", loaded);
  const std::vector<std::string> contents = split(loaded.passed ? loaded.text : "", '\n');
  for (size_t i = 0; i < contents.size(); ++i) {
    const std::vector<std::string> kind_and_name = split(contents[i], '\t');
    for (const Trial& trial : trials_for(kind_and_name[0])) {
      const auto work = [&] {
        const Plugin plugin = load_library(arguments.path).at(i);
        Session session =
            console::session(arguments.plugin_folders, trial.threads, arguments.allow_commands);
        Registry registry(session);
        registry.prefer(plugin);
        trial.run(plugin, registry);
        return std::string();
      };
      record(kind_and_name.back(), trial.name, run_in_child(work, arguments.timeout));
    }
  }
  console::print(arguments.json ? to_json(Value::table()
                                              .add("format", 1)
                                              .add("status", failures == 0 ? "ok" : "failed")
                                              .add("tests", tests),
                                          true) +
                                      "\n"
                                : fmt::format("{} of {} tests passed.\n",
                                              tests.items.size() - failures, tests.items.size()));
  return failures == 0 ? PRUMO_RUN_OK : PRUMO_RUN_NO_VALID_ANSWER;
}

}  // namespace prumo::host
