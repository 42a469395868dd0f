#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/study/json.hpp"
#include "host/library/job.hpp"
#include "host/library/outputs.hpp"
#include "host/matrix/cases.hpp"
#include "host/matrix/files.hpp"
#include "host/report/summary.hpp"

namespace prumo::host {
namespace {

constexpr size_t most_messages = 10;
constexpr double long_run_seconds = 10;

class MatrixRun {
 public:
  MatrixRun(Job& job, const LoadedStudy& loaded)
      : job_(job),
        session_(loaded.registry.session),
        study_(loaded.study),
        matrix_(*loaded.matrix),
        store_(job.out.empty() ? nullptr : std::make_unique<Store>(job.out)),
        cases_(matrix_, loaded.registry, store_.get()),
        comparison_(matrix_) {}

  int execute(Cluster& cluster) {
    if (job_.wants_json()) json_.emplace(job_.write, title());
    job_.is_answered = job_.wants_json();
    try {
      cases_.run(cluster, [&](size_t index, const Value& result) { take(index, result); });
    } catch (const Interrupted&) {
      if (store_) session_.warn("the finished cases are kept; the same command resumes");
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
    const Value rest = closing_keys();
    if (json_) json_->close(rest);
    if (!json_) job_.write((title().empty() ? "" : printable(title()) + "\n") + comparison_.text());
    if (!json_ && cases_.reused() > 0)
      job_.write(fmt::format("{} of them were taken from the store.\n", cases_.reused()));
    if (store_) write_outputs(rest);
    const std::string status = comparison_.status();
    if (status == "error")
      return comparison_.has_plugin_failure ? PRUMO_RUN_FAILED : PRUMO_RUN_BAD_INPUT;
    return status == "ok" ? PRUMO_RUN_OK : PRUMO_RUN_NO_VALID_ANSWER;
  }

 private:
  std::string title() const { return study_.root["title"].spelled(); }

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
    if (!store_ && !told_of_store_ && elapsed > 1 && elapsed * total / done > long_run_seconds) {
      session_.warn("without --out DIR this run cannot be resumed if it is stopped");
      told_of_store_ = true;
    }
    session_.progress(fmt::format("{} of {} cases", index + 1, matrix_.size()), done, total);
  }

  Value closing_keys() const {
    Value rest = Value::table().add("status", comparison_.status());
    if (Value repeats = comparison_.repeats()) rest.add("repeats", std::move(repeats));
    rest.add("versions", versions_).add("study", study_.root);
    return rest.add(
        "timing",
        Value::table().add("total", seconds_now() - begun_).add("reused_cases", cases_.reused()));
  }

  void write_outputs(const Value& rest) {
    claim(*store_, cases_.fingerprint(), session_);
    WholeFile json_file(store_->path("result.json"));
    WholeFile csv_file(store_->path("results.csv"));
    MatrixJson json([&](std::string_view text) { json_file.write(text); }, title());
    csv_file.write(csv_header(comparison_.columns, job_.decimal_comma()));
    CaseRows rows;
    cases_.replay([&](size_t index, const Value& result) {
      json.add(result);
      csv_file.write(csv_line(comparison_.columns.row(result), job_.decimal_comma()));
      rows.offer(matrix_, comparison_.columns, index, result);
    });
    json.close(rest);
    json_file.commit();
    csv_file.commit();
    write_report(*store_,
                 matrix_report(matrix_, comparison_, rows, Value(rest).add("title", title())));
    if (!json_) job_.write(fmt::format("Report: {}\n", store_->path("report.html")));
  }

  Job& job_;
  Session& session_;
  const Study& study_;
  const Matrix& matrix_;
  std::unique_ptr<Store> store_;
  Cases cases_;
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
  return MatrixRun(job, loaded).execute(cluster);
}

}  // namespace prumo::host
