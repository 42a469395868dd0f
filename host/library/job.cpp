#include "host/library/job.hpp"

#include <filesystem>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/library/appendix.hpp"
#include "host/library/guests.hpp"
#include "host/library/outputs.hpp"
#include "host/matrix/cases.hpp"
#include "host/matrix/files.hpp"
#include "host/report/language.hpp"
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

/// With the study and the inputs' hashes.
Value whole_result(Value result, const RunRecord& record) {
  for (const char* key : {"study", "inputs"}) {
    if (record.about[key]) result.add(key, record.about[key]);
  }
  return result;
}

int answer_single(Job& job, const Value& result) {
  job.is_answered = true;
  job.write(job.wants_json() ? run_json(result) : summary::text(result));
  return result["status"].text == "ok" ? PRUMO_RUN_OK : PRUMO_RUN_NO_VALID_ANSWER;
}

void write_single(const Job& job, Session& session, const RunRecord& record, const Value& result,
                  Store& store) {
  OutputFolder folder(store, session, record.fingerprint());
  write_run_outputs(folder, result, job.decimal_comma());
  if (!job.wants_json()) job.write(say("Report: {}", {store.path("report.html")}) + "\n");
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

Value analyse_matrix(const Matrix& matrix, const Registry& registry, Context& context) {
  const auto levels = [&](size_t index) {
    const Value all = matrix.settings_of(index);
    Value own = Value::table();
    for (const Axis& axis : matrix.axes()) own.add(axis.name, all[axis.name]);
    return own;
  };
  const CaseList cases{matrix.size(), [&](size_t index) { return matrix.study_of(index); }, levels,
                       [&](size_t index) { return matrix.name_of(index); }};
  return run_study(matrix.study_of(0), registry, context, {}, &cases);
}

int run_single(Job& job, const LoadedStudy& loaded, const Cluster& cluster) {
  Session& session = loaded.registry.session;
  const std::unique_ptr<Store> store = open_store(job, session, cluster);
  std::optional<Fingerprints> fingerprints;
  RunRecord record;
  if (store) record.keys = fingerprints.emplace(loaded.registry).of(loaded.study);
  Value result;
  Value appendix;
  {
    LoggedContext context(session);
    context.shows_progress = true;
    result = loaded.matrix ? analyse_matrix(*loaded.matrix, loaded.registry, context)
             : store       ? run_with_appendix(loaded.study, loaded.registry, context, appendix)
                           : run_study(loaded.study, loaded.registry, context);
  }
  if (const std::string changed = store ? fingerprints->changed_file(loaded.study) : "";
      !changed.empty()) {
    const std::string warning =
        changed + " changed during the run, so its hash may not be of what was used";
    session.warn(warning);
    result.find("warnings")->push(warning);
    record.keys = digest(record.keys + warning);  // so that no matrix takes this result
  }
  record.about = loaded.about(store ? &*fingerprints : nullptr);
  const int status = answer_single(job, whole_result(result, record));
  if (!store) return status;
  result.add("report", std::move(appendix));
  store->save(record.keys, "{}", result["status"].text, to_json(result));
  record.save(*store);
  write_single(job, session, record, whole_result(result, record), *store);
  return status;
}

void serve(const Job& job, Session& session, Cluster& cluster) {
  session.is_mute = true;
  std::optional<LoadedStudy> loaded;
  std::optional<Fingerprints> fingerprints;
  std::optional<Cases> cases;
  cluster.serve([&](const std::string& request) {
    if (!loaded) {
      if (!loaded.emplace(job, session).matrix) throw BadInput("it sees no matrix in the study");
      fingerprints.emplace(loaded->registry);
      cases.emplace(*loaded->matrix, loaded->registry, nullptr, job.isolates());
    }
    return cases->answer(request, *fingerprints);
  });
}

/// Ranks work together only if this is the same for them.
std::string digest_of(const Job& job) {
  std::error_code ignored;
  return digest(to_json(Value::list_of(job.settings)
                            .push(std::filesystem::current_path(ignored).string())
                            .push(job.path)
                            .push(job.text.value_or(""))
                            .push(job.out)
                            .push(job.flags)));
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
    : bytes(job.text ? *job.text : read_bytes(job.path, limits::study_bytes)),
      study(Study::parse(bytes, job.path)),
      registry(session) {
  session.least_batch = 0;
  if (job.guests) admit(*job.guests, registry);
  for (const std::string& setting : job.settings) study.set(setting);
  if (study.root["matrix"].expect_table().empty()) return;
  matrix.emplace(study, job.settings);
  for (const std::string& warning : matrix->warnings()) session.warn(warning);
}

Value LoadedStudy::about(const Fingerprints* fingerprints) const {
  Value about = Value::table().add("title", study.root["title"].spelled()).add("study", study.root);
  if (fingerprints == nullptr) return about;
  const std::string name = std::filesystem::path(study.path).filename();
  Value inputs = Value::list().push(Value::table().add("file", name).add("sha256", sha256(bytes)));
  fingerprints->list_files(inputs);
  return about.add("inputs", std::move(inputs));
}

std::unique_ptr<Store> open_store(const Job& job, Session& session, const Cluster& cluster) {
  if (job.out.empty()) return nullptr;
  return std::make_unique<Store>(job.out, session,
                                 cluster.is_launched() ? Store::Use::run_in_turn : Store::Use::run);
}

int report_job(Job& job, Session& session) {
  if (job.out.empty()) throw BadInput("name the folder that a run had as --out");
  Store store(job.out, session, Store::Use::report);
  const RunRecord record = RunRecord::of(store, session);
  if (store.is_writable()) record.save(store);
  if (!record.axes.empty()) return report_matrix(job, session, record, store);
  const Value stored = store.find(record.keys);
  if (!stored) throw BadInput("the result cannot be read from the store; run the study again");
  const Value result = whole_result(stored, record);
  for (const Value& warning : result["warnings"].items) session.warn(warning.text);
  const int status = answer_single(job, result);
  if (store.is_writable()) write_single(job, session, record, result, store);
  return status;
}

int run_job(Job& job, Session& session) {
  Cluster cluster(session, (job.flags & PRUMO_JOB_CLUSTER) != 0, digest_of(job));
  if (!cluster.leads()) {
    serve(job, session, cluster);
    return PRUMO_RUN_OK;
  }
  const LoadedStudy loaded(job, session);
  if (loaded.matrix && !is_analysed_whole(loaded)) return run_matrix(job, loaded, cluster);
  if (cluster.worker_count() > 0)
    session.warn(loaded.matrix ? "the analysis runs the cases itself, on the first rank alone"
                               : "the study has no [matrix], so only the first rank has work");
  return run_single(job, loaded, cluster);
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
