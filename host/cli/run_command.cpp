// `run`, `validate` and `report`, through prumo.h alone.
#include <prumo.h>

#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/console.hpp"
#include "host/cli/signals.hpp"

namespace prumo::host {
namespace {

std::vector<const char*> null_ended(const std::vector<std::string>& texts) {
  std::vector<const char*> list;
  list.reserve(texts.size() + 1);
  for (const std::string& text : texts) list.push_back(text.c_str());
  list.push_back(nullptr);
  return list;
}

int submit(const Arguments& arguments, unsigned flags) {
  const std::vector<const char*> folders = null_ended(arguments.plugin_folders);
  const prumo_session_options options{
      .size = sizeof options,
      .threads = arguments.threads,
      .plugin_folders = folders.data(),
      .log = [](void*, int level,
                const char* message) { console::log(level == PRUMO_LOG_ERROR, message); },
      .progress = [](void*, const char* activity, double done,
                     double total) { console::progress(activity, done, total); },
      .stop = [](void*) { return is_interrupted() ? 1 : 0; },
      .allow_commands = arguments.allow_commands ? 1 : 0};
  const std::unique_ptr<prumo_session, decltype(&prumo_session_free)> session(
      prumo_session_new(&options), &prumo_session_free);
  if (!session) throw std::bad_alloc();

  std::vector<std::string> given = arguments.settings;
  if (!arguments.seed.empty()) given.push_back("seed=" + arguments.seed);
  const std::vector<const char*> settings = null_ended(given);
  if (!arguments.json) flags |= PRUMO_JOB_SUMMARY;
  if (arguments.decimal_comma) flags |= PRUMO_JOB_DECIMAL_COMMA;
  const prumo_job job{.size = sizeof job,
                      .path = arguments.path.c_str(),
                      .settings = settings.data(),
                      .out = arguments.out.c_str(),
                      .flags = flags,
                      .write =
                          [](void*, const char* text, size_t length) {
                            return console::write({text, length});
                          },
                      .language = arguments.language.c_str()};
  const int status = prumo_run(session.get(), &job);
  console::clear_progress();
  return status;
}

}  // namespace

int run_command(const Arguments& arguments) {
  return submit(arguments, PRUMO_JOB_ISOLATE | (arguments.no_mpi ? 0 : PRUMO_JOB_CLUSTER));
}

int report_command(const Arguments& arguments) { return submit(arguments, PRUMO_JOB_REPORT); }

int validate_command(const Arguments& arguments) { return submit(arguments, PRUMO_JOB_VALIDATE); }

}  // namespace prumo::host
