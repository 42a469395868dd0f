#pragma once

#include <prumo.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/core/registry/registry.hpp"
#include "host/matrix/cluster.hpp"
#include "host/matrix/fingerprint.hpp"
#include "host/matrix/record.hpp"

namespace prumo::host {

/// What a client asks for, as prumo_job has it, and where the answer goes.
struct Job {
  std::string path;
  std::optional<std::string> text;
  std::vector<std::string> settings;
  std::string out;
  unsigned flags = 0;
  std::function<void(std::string_view)> write;
  std::optional<prumo_guests> guests{};
  bool is_answered = false;  ///< a JSON document is begun, so an error must not add another

  bool wants_json() const { return (flags & PRUMO_JOB_SUMMARY) == 0; }
  bool isolates() const { return (flags & PRUMO_JOB_ISOLATE) != 0; }
  bool decimal_comma() const { return (flags & PRUMO_JOB_DECIMAL_COMMA) != 0; }
};

/// The study of a job with its settings, and the plugins.
struct LoadedStudy {
  LoadedStudy(const Job& job, Session& session);
  /// The title and the study; with `fingerprints`, the files that it has hashed too.
  Value about(const Fingerprints* fingerprints) const;

  std::string bytes;
  Study study;
  Registry registry;
  std::optional<Matrix> matrix;
};

/// Each returns a PRUMO_RUN_*, or throws.
int run_job(Job& job, Session& session);
int validate_job(Job& job, Session& session);
int report_job(Job& job, Session& session);
int run_matrix(Job& job, const LoadedStudy& loaded, Cluster& cluster);
int report_matrix(Job& job, Session& session, const RunRecord& record, Store& store);

/// Null if the job has no folder.
std::unique_ptr<Store> open_store(const Job& job, Session& session, const Cluster& cluster);

/// What an exception means to a client.
struct Failure {
  /// Call it in a catch block.
  static Failure current();
  std::string json() const;

  int status;
  std::string message;
};

}  // namespace prumo::host
