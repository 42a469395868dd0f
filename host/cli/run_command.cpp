#include <fmt/format.h>

#include <set>

#include "host/cli/matrix_command.hpp"
#include "host/cli/outputs.hpp"
#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/core/system/console.hpp"
#include "host/core/system/files.hpp"
#include "host/core/system/threads.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

/// The study and the plugins that the command line names.
struct Job {
  explicit Job(const Arguments& arguments)
      : study(Study::read(arguments.path)), registry(arguments.plugin_folders) {
    std::vector<std::string> pinned;
    for (const std::string& setting : arguments.settings) pinned.push_back(study.set(setting));
    if (!arguments.seed.empty()) {
      study.set("seed", parse_setting(arguments.seed, Location::of("--seed")));
      pinned.emplace_back("seed");
    }
    if (!study.root["matrix"].expect_table().empty()) matrix.emplace(study, pinned);
  }

  Study study;
  Registry registry;
  std::optional<Matrix> matrix;
};

/// Prints its warnings when the work ends, also in an error.
struct SpokenContext : Context {
  ~SpokenContext() {
    console::clear_progress();
    for (const std::string& warning : warnings()) console::warn(warning);
  }
};

void write_outputs(const Arguments& arguments, const Job& job, const Outcome& outcome,
                   Store& store) {
  const Value& result = outcome.result;
  const std::string key = Fingerprints(job.registry).of(job.study);
  Value stored = result;
  stored.erase("study");
  store.save(key, "{}", result["status"].text, to_json(stored));
  claim(store, key);
  write_whole(store.path("result.json"), to_json(result, true) + "\n");
  Columns columns;
  columns.include(result);
  write_whole(store.path("results.csv"),
              csv_header(columns, arguments.decimal_comma) +
                  csv_line(columns.row(result), arguments.decimal_comma));
  write_report(store, run_report(result, outcome.drawing));
  if (!arguments.json) print(fmt::format("Report: {}\n", store.path("report.html")));
}

int run_single(const Arguments& arguments, const Job& job) {
  const auto store = arguments.out.empty() ? nullptr : std::make_unique<Store>(arguments.out);
  Outcome outcome;
  {
    SpokenContext context;
    context.shows_progress = true;
    outcome = run_study(job.study, job.registry, context, store != nullptr);
  }
  outcome.result.add("study", job.study.root);
  json_is_printed = true;
  print(arguments.json ? to_json(outcome.result, true) + "\n" : summary::text(outcome.result));
  if (store) write_outputs(arguments, job, outcome, *store);
  return outcome.result["status"].text == "ok" ? valid_answer : no_valid_answer;
}

/// A worker rank always answers, or the leader would wait for ever.
void serve(const Arguments& arguments, Cluster& cluster) {
  console::set_quiet(true);
  std::optional<Job> job;
  std::optional<Cases> cases;
  cluster.serve([&](const std::string& request) {
    try {
      if (!job) job.emplace(arguments);
      if (!job->matrix) throw BadInput("a rank sees no matrix in the study");
      if (!cases) cases.emplace(*job->matrix, job->registry, nullptr);
      return cases->answer(request);
    } catch (const Interrupted&) {
      return to_json(error_result("interrupted", {}));
    } catch (const std::exception& fault) {
      return to_json(error_result(fault.what(), {}));
    }
  });
}

/// Every level of every axis is tried; all the cases if they are few.
std::set<size_t> cases_to_validate(const Matrix& matrix) {
  constexpr size_t few = 1000;
  std::set<size_t> indices;
  for (size_t index = 0; index < matrix.size() && matrix.size() <= few; ++index)
    indices.insert(index);
  size_t stride = matrix.size();
  for (const Axis& axis : matrix.axes()) {
    stride /= axis.levels.size();
    for (size_t level = 0; level < axis.levels.size(); ++level) indices.insert(level * stride);
  }
  return indices;
}

}  // namespace

int run_command(const Arguments& arguments) {
  Cluster cluster;
  set_thread_count(arguments.threads);
  if (arguments.threads == 0 && cluster.worker_count() > 0)
    set_thread_count(std::max<size_t>(1, thread_count() / cluster.neighbours()));
  if (!cluster.leads()) {
    serve(arguments, cluster);
    return valid_answer;
  }
  const Job job(arguments);
  if (job.matrix) return run_matrix(arguments, job.study, *job.matrix, job.registry, cluster);
  if (cluster.worker_count() > 0)
    console::warn("the study has no [matrix], so only the first rank has work");
  return run_single(arguments, job);
}

int validate_command(const Arguments& arguments) {
  const Job job(arguments);
  SpokenContext context;
  std::string contents = job.matrix ? "" : validate_study(job.study, job.registry, context);
  for (const size_t index : job.matrix ? cases_to_validate(*job.matrix) : std::set<size_t>()) {
    try {
      const std::string own = validate_study(job.matrix->study_of(index), job.registry, context);
      if (index == 0)
        contents = fmt::format("{} cases, the first with {}", job.matrix->size(), own);
    } catch (const BadInput& fault) {
      throw BadInput(job.matrix->name_of(index) + ": " + fault.what());
    }
  }
  const Value result = Value::table()
                           .add("format", result_format)
                           .add("status", "ok")
                           .add("warnings", Value::list_of(context.warnings()));
  print(arguments.json ? to_json(result, true) + "\n"
                       : fmt::format("{} is valid{}{}.\n", arguments.path,
                                     contents.empty() ? "" : ": ", contents));
  return valid_answer;
}

}  // namespace prumo::host
