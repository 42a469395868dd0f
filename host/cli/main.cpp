#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cstdio>

#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/cli/signals.hpp"
#include "host/core/study/limits.hpp"
#include "host/library/job.hpp"

namespace prumo::host {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", std::string("prumo ") + prumo_version());
    app_.footer(
        "Exit status: 0 a valid answer; 1 infeasible, not converged or a check fails; 2 bad "
        "input;\n3 a plugin or internal failure; 130 interrupted. Results need an engineer's "
        "review.");
    add_study_commands();
    add_plugin_commands();
    add_table_commands();
  }

  int execute(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& fault) {
      if (fault.get_exit_code() == 0) return app_.exit(fault);
      refuse_unknown_words(app_);
      throw BadInput(std::string(fault.what()) + "; --help shows the usage");
    }
    console::set_quiet(arguments_.quiet);
    if (chosen_ != nullptr) return chosen_(arguments_);
    std::fputs(app_.help().c_str(), stderr);
    return PRUMO_RUN_BAD_INPUT;
  }

 private:
  using Command = int (*)(const Arguments&);

  CLI::App& add(CLI::App& parent, const char* name, const char* help, Command command) {
    return *parent.add_subcommand(name, help)->callback([this, command] { chosen_ = command; });
  }

  static void refuse_unknown_words(const CLI::App& app) {
    for (const std::string& word : app.remaining()) {
      std::vector<std::string> known;
      for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
      if (word.ends_with(".toml") && app.get_parent() == nullptr)
        throw BadInput("name a command: prumo run " + word);
      if (!word.starts_with("-") && known.empty()) {
        throw BadInput("'" + word +
                       "' was not expected; put quotes around a value with spaces, as in --set "
                       "\"parameters.L=5 m\"");
      }
      if (!word.starts_with("-"))
        throw BadInput("unknown command '" + word + "'" + suggestion(word, known));
      known.clear();
      for (const CLI::Option* option : app.get_options()) {
        if (!option->get_lnames().empty()) known.push_back("--" + option->get_lnames()[0]);
      }
      throw BadInput("unknown option " + word + suggestion(word, known));
    }
    for (const CLI::App* command : app.get_subcommands()) refuse_unknown_words(*command);
  }

  void add_json(CLI::App& command) {
    command.add_flag("--json", arguments_.json, "Print the result as JSON");
  }

  void add_plugin_folders(CLI::App& command) {
    command.add_option("--plugin-dir", arguments_.plugin_folders, "Look for plugins here first")
        ->type_name("DIR")
        ->allow_extra_args(false);
  }

  void add_allow_commands(CLI::App& command) {
    command.add_flag("--allow-commands", arguments_.allow_commands,
                     "Let the study run the programs that it names");
  }

  void add_study_commands() {
    CLI::App& run = add(app_, "run", "Optimize, check and rate a study", &run_command);
    CLI::App& validate =
        add(app_, "validate", "Look for faults in a study without running it", &validate_command);
    for (CLI::App* command : {&run, &validate}) {
      command->add_option("STUDY", arguments_.path, "The study file")->required();
      command->add_option("--set", arguments_.settings, "Set a dotted key of the study")
          ->type_name("KEY=VALUE")
          ->allow_extra_args(false);
      add_json(*command);
      add_plugin_folders(*command);
      add_allow_commands(*command);
      command->add_flag("--quiet", arguments_.quiet, "No warnings or progress on standard error");
    }
    run.add_option("--out", arguments_.out,
                   "Write the results and a report here; a matrix resumes from it")
        ->type_name("DIR");
    CLI::App& report = add(
        app_, "report", "Make the files of an --out folder again, from its store", &report_command);
    report.add_option("DIR", arguments_.out, "The folder")->required();
    add_json(report);
    report.add_flag("--quiet", arguments_.quiet, "No warnings on standard error");
    for (CLI::App* command : {&run, &report}) {
      command->add_flag("--decimal-comma", arguments_.decimal_comma,
                        "Write results.csv with semicolons and decimal commas");
      command
          ->add_option("--lang", arguments_.language,
                       "The language of the summary and the report: en, pt, or a .toml file")
          ->type_name("NAME");
    }
    run.add_flag("--no-mpi", arguments_.no_mpi, "Work alone, even under mpirun or srun");
    run.add_option("--threads", arguments_.threads,
                   "Threads to use; 0, the default, takes every core")
        ->check(CLI::Range(size_t{0}, limits::threads));
    run.add_option("--seed", arguments_.seed, "The seed of the random numbers")->type_name("N");
  }

  void add_plugin_commands() {
    CLI::App& plugins = *app_.add_subcommand("plugins", "List, show, write and test plugins");
    CLI::App& list = add(plugins, "list", "List the plugins that are found", &list_plugins_command);
    CLI::App& show =
        add(plugins, "show", "Show a plugin's options and limits", &show_plugin_command);
    CLI::App& create =
        add(plugins, "new", "Write a working plugin project in ./NAME", &new_plugin_command);
    CLI::App& test =
        add(plugins, "test", "Test that a plugin keeps the rules of the ABI", &test_plugin_command);
    show.add_option("NAME", arguments_.name, "The plugin")->required();
    create
        .add_option("KIND", arguments_.kind,
                    "optimizer, reliability, model, code, distribution, strategy or analysis")
        ->required();
    create.add_option("NAME", arguments_.name, "The new plugin's name")->required();
    test.add_option("PATH", arguments_.path, "The plugin's shared library")->required();
    test.add_option("--timeout", arguments_.timeout,
                    "Seconds after which one test counts as hung (30)")
        ->check(CLI::PositiveNumber);
    add_allow_commands(test);
    for (CLI::App* command : {&list, &show, &test}) {
      add_json(*command);
      add_plugin_folders(*command);
    }
  }

  void add_table_commands() {
    CLI::App& analyze =
        add(app_, "analyze", "Effects and analysis of variance of a table", &analyze_command);
    analyze.add_option("TABLE", arguments_.path, "A CSV or .xlsx file")->required();
    analyze.add_option("--response", arguments_.response, "The column to explain")->required();
    analyze.add_option("--factors", arguments_.factors, "The columns to explain it by")
        ->type_name("A,B,...")
        ->required();
    add_json(analyze);
    CLI::App& fit = add(app_, "fit", "Fit laws to a sample, or an ARMA process to a history",
                        [](const Arguments& given) {
                          return given.order.empty() ? sample_command(given) : fit_command(given);
                        });
    fit.add_option("TABLE", arguments_.path, "A CSV or .xlsx file of readings")->required();
    fit.add_option("--column", arguments_.column, "The column of readings");
    CLI::Option* arma = fit.add_option("--arma", arguments_.order,
                                       "Fit a process of these orders, to readings at equal steps")
                            ->type_name("P,Q");
    fit.add_option("--fractile", arguments_.fractile, "That of the characteristic value (0.05)")
        ->excludes(arma);
    fit.add_option("--cov", arguments_.known_cov, "The coefficient of variation, if it is known")
        ->excludes(arma);
    fit.add_option("--out", arguments_.out, "Write a report with the probability plot here")
        ->type_name("DIR")
        ->excludes(arma);
    add_plugin_folders(fit);
    add_json(fit);
  }

  CLI::App app_{"Prumo: reliability-based design of structures", "prumo"};
  Arguments arguments_;
  Command chosen_ = nullptr;
};

}  // namespace
}  // namespace prumo::host

int main(int argc, char** argv) {
  using namespace prumo::host;
  const bool json = std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;
  handle_signals(json);
  try {
    return CommandLine().execute(argc, argv);
  } catch (...) {
    const Failure failure = Failure::current();
    console::log(true, failure.message);
    if (json) console::write(failure.json());
    return failure.status;
  }
}
