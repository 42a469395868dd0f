#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/study/json.hpp"
#include "host/library/job.hpp"
#include "host/library/outputs.hpp"
#include "host/matrix/cases.hpp"
#include "host/matrix/files.hpp"
#include "host/report/language.hpp"
#include "host/report/summary.hpp"
#include "host/report/workbook.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_messages = 10;
constexpr double long_run_seconds = 10;

class MatrixRun {
 public:
  /// `store` may be null.
  MatrixRun(Job& job, Session& session, const Matrix& matrix, RunRecord record, Store* store)
      : job_(job),
        session_(session),
        matrix_(matrix),
        record_(std::move(record)),
        store_(store),
        comparison_(matrix_) {}

  /// Without `cases` the results are those of the store.
  int execute(Cases* cases, Cluster* cluster) {
    if (job_.wants_json()) json_.emplace(job_.write, title());
    job_.is_answered = job_.wants_json();
    const CaseVisitor visit = [&](size_t index, const Value& result) { take(index, result); };
    try {
      cases != nullptr ? cases->run(*cluster, visit) : each_stored(visit);
    } catch (const Interrupted&) {
      if (store_ != nullptr && cases != nullptr)
        session_.warn("the finished cases are kept; the same command resumes");
      close_early("interrupted");
      throw;
    } catch (const std::exception& fault) {
      close_early(fault.what());
      throw;
    }
    if (unsaid_ > 0)
      session_.warn(fmt::format(
          "{} more warnings and errors of single cases are in the JSON and in results.csv",
          unsaid_));
    if (cases != nullptr) keep_timing(cases->reused());
    const Value rest = closing_keys();
    if (json_) json_->close(rest);
    if (!json_) job_.write((title().empty() ? "" : printable(title()) + "\n") + comparison_.text());
    if (!json_ && cases != nullptr && cases->reused() > 0)
      job_.write(
          host::say("{} of them were taken from the store.", {std::to_string(cases->reused())}) +
          "\n");
    if (store_ != nullptr && store_->is_writable()) write_outputs(rest);
    const std::string status = comparison_.status();
    if (status == "error")
      return comparison_.has_plugin_failure ? PRUMO_RUN_FAILED : PRUMO_RUN_BAD_INPUT;
    return status == "ok" ? PRUMO_RUN_OK : PRUMO_RUN_NO_VALID_ANSWER;
  }

 private:
  std::string title() const { return record_.about["title"].text; }

  void close_early(const std::string& reason) {
    if (json_) json_->close(Value::table().add("status", "error").add("error", reason));
  }

  /// Each message once, and only the first few.
  void say(size_t index, const std::string& message, bool is_error) {
    std::set<std::string>& said = is_error ? errors_ : warnings_;
    if (said.size() == most_messages || !said.insert(message).second) {
      ++unsaid_;
      return;
    }
    const std::string line = matrix_.name_of(index) + ": " + message;
    is_error ? session_.error(line) : session_.warn(line);
  }

  void take(size_t index, const Value& result) {
    comparison_.add(index, result);
    for (const Value& version : result["versions"].items) versions_.set(version.key, version);
    for (const Value& warning : result["warnings"].items) say(index, warning.text, false);
    if (result["error"]) say(index, result["error"].text, true);
    if (json_) json_->add(result);
    const auto done = static_cast<double>(index + 1);
    const auto total = static_cast<double>(matrix_.size());
    const double elapsed = seconds_now() - begun_;
    if (store_ == nullptr && !told_of_store_ && elapsed > 1 &&
        elapsed * total / done > long_run_seconds) {
      session_.warn("without --out DIR this run cannot be resumed if it is stopped");
      told_of_store_ = true;
    }
    session_.progress(fmt::format("{} of {} cases", index + 1, matrix_.size()), done, total);
  }

  Value closing_keys() const {
    Value rest = Value::table().add("status", comparison_.status());
    if (Value repeats = comparison_.repeats()) rest.add("repeats", std::move(repeats));
    rest.add("versions", versions_);
    for (const char* key : {"study", "inputs", "timing"}) {
      if (record_.about[key]) rest.add(key, record_.about[key]);
    }
    return rest;
  }

  void keep_timing(size_t reused) {
    record_.about.add(
        "timing", Value::table().add("total", seconds_now() - begun_).add("reused_cases", reused));
    if (store_ != nullptr) store_->set_facts({{"run", to_json(record_.about)}});
  }

  void each_stored(const CaseVisitor& visit) {
    replay(matrix_, record_, *store_, [&](size_t index, const Value& result) {
      session_.check_stop();
      visit(index, result);
    });
  }

  void write_outputs(const Value& rest) {
    OutputFolder folder(*store_, session_, record_.fingerprint());
    const Columns& columns = comparison_.columns;
    CaseRows rows;
    // One pass over the store fills the three files.
    const auto fill = [&](WholeFile& json_file, WholeFile& csv_file, WholeFile& book_file) {
      MatrixJson json([&](std::string_view text) { json_file.write(text); }, title());
      csv_file.write(valid_text(csv_header(columns, job_.decimal_comma())));
      WorkbookWriter book(book_file.partial_path());
      book.start_results(columns);
      each_stored([&](size_t index, const Value& result) {
        json.add(result);
        const std::vector<Value> cells = columns.row(result);
        csv_file.write(valid_text(csv_line(cells, job_.decimal_comma())));
        book.add_row(cells);
        rows.offer(matrix_, columns, index, result);
      });
      json.close(rest);
      book.close();
    };
    folder.write("results.xlsx", [&](WholeFile& book) {
      folder.write("results.csv", [&](WholeFile& csv) {
        folder.write("result.json", [&](WholeFile& json) { fill(json, csv, book); });
      });
    });
    write_report(folder,
                 matrix_report(matrix_, comparison_, rows, Value(rest).add("title", title())));
    if (!json_) job_.write(host::say("Report: {}", {store_->path("report.html")}) + "\n");
  }

  Job& job_;
  Session& session_;
  const Matrix& matrix_;
  RunRecord record_;
  Store* store_;
  Comparison comparison_;
  std::optional<MatrixJson> json_;
  Value versions_ = Value::table();
  std::set<std::string> warnings_;
  std::set<std::string> errors_;
  size_t unsaid_ = 0;
  bool told_of_store_ = false;
  double begun_ = seconds_now();
};

}  // namespace

int run_matrix(Job& job, const LoadedStudy& loaded, Cluster& cluster) {
  Session& session = loaded.registry.session;
  const Matrix& matrix = *loaded.matrix;
  const std::unique_ptr<Store> store = open_store(job, session, cluster);
  // A lone case shows its own progress, which a child cannot.
  const bool isolates = job.isolates() && (matrix.size() > 1 || job.wants_json());
  Cases cases(matrix, loaded.registry, store.get(), isolates);
  Fingerprints fingerprints(loaded.registry);
  RunRecord record;
  if (store) fingerprints.of(loaded.study);  // for the schedules, which no case names
  record.keys = cases.plan(fingerprints, cluster);
  record.about = loaded.about(store ? &fingerprints : nullptr);
  if (store) {
    record.axes = matrix.axes();
    record.save(*store);
  }
  return MatrixRun(job, session, matrix, std::move(record), store.get()).execute(&cases, &cluster);
}

int report_matrix(Job& job, Session& session, const RunRecord& record, Store& store) {
  const Matrix matrix(record.axes, record.about["study"]);
  return MatrixRun(job, session, matrix, record, &store).execute(nullptr, nullptr);
}

}  // namespace prumo::host
