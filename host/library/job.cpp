#include "host/library/job.hpp"

#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/library/guests.hpp"
#include "host/library/outputs.hpp"
#include "host/matrix/cases.hpp"
#include "host/matrix/files.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

/// Logs its warnings when the work ends, also in an error.
struct LoggedContext : Context {
  using Context::Context;
  ~LoggedContext() {
    for (const std::string& warning : warnings()) session.warn(warning);
  }
};

void write_outputs(const Job& job, const LoadedStudy& loaded, const Outcome& outcome,
                   Store& store) {
  const Value& result = outcome.result;
  const std::string key = Fingerprints(loaded.registry).of(loaded.study);
  Value stored = result;
  stored.erase("study");
  store.save(key, "{}", result["status"].text, to_json(stored));
  claim(store, key, loaded.registry.session);
  write_whole(store.path("result.json"), to_json(result, true) + "\n");
  Columns columns;
  columns.include(result);
  write_whole(store.path("results.csv"), csv_header(columns, job.decimal_comma()) +
                                             csv_line(columns.row(result), job.decimal_comma()));
  for (const Value& table : result["analysis"]["display"]["tables"].items)
    write_table(store, table, job.decimal_comma());
  write_report(store, run_report(result, outcome.drawing));
  if (!job.wants_json()) job.write(fmt::format("Report: {}\n", store.path("report.html")));
}

/// Throws if an axis would give such an analysis more than one set of options.
bool is_analysed_whole(const LoadedStudy& loaded) {
  if (!loaded.matrix) return false;
  const bool is_whole = analyses_whole_matrix(loaded.matrix->study_of(0), loaded.registry);
  for (const Axis& axis : loaded.matrix->axes()) {
    for (const Axis::Level& level : axis.levels) {
      for (const Value& change : level.changes.items) {
        if (is_whole && change.key.starts_with("analysis"))
          change.fail(
              "this analysis is of all the cases at once, so an axis cannot set its keys; "
              "let the axis set a parameter, and name that in the key");
      }
    }
  }
  return is_whole;
}

Outcome analyse_matrix(const Matrix& matrix, const Registry& registry, Context& context) {
  const auto levels = [&](size_t index) {
    const Value all = matrix.settings_of(index);
    Value own = Value::table();
    for (const Axis& axis : matrix.axes()) own.add(axis.name, all[axis.name]);
    return own;
  };
  const CaseList cases{matrix.size(), [&](size_t index) { return matrix.study_of(index); }, levels,
                       [&](size_t index) { return matrix.name_of(index); }};
  return run_study(matrix.study_of(0), registry, context, false, &cases);
}

int run_single(Job& job, const LoadedStudy& loaded) {
  const auto store = job.out.empty() ? nullptr : std::make_unique<Store>(job.out);
  Outcome outcome;
  {
    LoggedContext context(loaded.registry.session);
    context.shows_progress = true;
    outcome = loaded.matrix ? analyse_matrix(*loaded.matrix, loaded.registry, context)
                            : run_study(loaded.study, loaded.registry, context, store != nullptr);
  }
  outcome.result.add("study", loaded.study.root);
  job.is_answered = true;
  job.write(job.wants_json() ? to_json(outcome.result, true) + "\n"
                             : summary::text(outcome.result));
  if (store) write_outputs(job, loaded, outcome, *store);
  return outcome.result["status"].text == "ok" ? PRUMO_RUN_OK : PRUMO_RUN_NO_VALID_ANSWER;
}

/// A worker rank always answers, or the leader would wait for ever.
void serve(const Job& job, Session& session, Cluster& cluster) {
  session.is_mute = true;
  std::optional<LoadedStudy> loaded;
  std::optional<Cases> cases;
  cluster.serve([&](const std::string& request) {
    try {
      if (!loaded) loaded.emplace(job, session);
      if (!loaded->matrix) throw BadInput("a rank sees no matrix in the study");
      if (!cases) cases.emplace(*loaded->matrix, loaded->registry, nullptr);
      return cases->answer(request);
    } catch (...) {
      return to_json(error_result(Failure::current().message));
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

LoadedStudy::LoadedStudy(const Job& job, Session& session)
    : study(job.text ? Study::parse(*job.text, job.path) : Study::read(job.path)),
      registry(session) {
  session.least_batch = 0;
  if (job.guests) admit(*job.guests, registry);
  std::vector<std::string> pinned;
  pinned.reserve(job.settings.size());
  for (const std::string& setting : job.settings) pinned.push_back(study.set(setting));
  if (!study.root["matrix"].expect_table().empty()) matrix.emplace(study, pinned);
}

int run_job(Job& job, Session& session) {
  Cluster cluster(session, (job.flags & PRUMO_JOB_CLUSTER) != 0);
  if (!cluster.leads()) {
    serve(job, session, cluster);
    return PRUMO_RUN_OK;
  }
  const LoadedStudy loaded(job, session);
  if (loaded.matrix && !is_analysed_whole(loaded)) return run_matrix(job, loaded, cluster);
  if (cluster.worker_count() > 0)
    session.warn(loaded.matrix ? "the analysis runs the cases itself, on the first rank alone"
                               : "the study has no [matrix], so only the first rank has work");
  return run_single(job, loaded);
}

int validate_job(Job& job, Session& session) {
  const LoadedStudy loaded(job, session);
  const std::optional<Matrix>& matrix = loaded.matrix;
  is_analysed_whole(loaded);
  LoggedContext all(session);
  std::string contents = matrix ? "" : validate_study(loaded.study, loaded.registry, all);
  for (const size_t index : matrix ? cases_to_validate(*matrix) : std::set<size_t>()) {
    try {
      Context context(session);
      const std::string own = validate_study(matrix->study_of(index), loaded.registry, context);
      for (const std::string& warning : context.warnings()) all.warn(warning);
      if (index == 0) contents = fmt::format("{} cases, the first with {}", matrix->size(), own);
    } catch (const BadInput& fault) {
      throw BadInput(matrix->name_of(index) + ": " + fault.what());
    }
  }
  const Value result = Value::table()
                           .add("format", result_format)
                           .add("status", "ok")
                           .add("warnings", Value::list_of(all.warnings()));
  job.write(job.wants_json() ? to_json(result, true) + "\n"
                             : fmt::format("{} is valid{}{}.\n", job.path,
                                           contents.empty() ? "" : ": ", contents));
  return PRUMO_RUN_OK;
}

}  // namespace prumo::host
