#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/core/system/session.hpp"

struct prumo_transport;

namespace prumo::host {

/// The ranks that mpirun or srun started, or this process alone. Rank 0 hands out the cases and is
/// the only one that prints or writes.
class Cluster {
 public:
  /// Unless it `joins`, the process is alone whatever started it.
  Cluster(Session& session, bool joins);
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  bool leads() const { return rank_ == 0; }
  size_t worker_count() const { return transport_ != nullptr ? static_cast<size_t>(size_ - 1) : 0; }

  /// On a worker: answers each request until the leader is done.
  void serve(const std::function<std::string(const std::string&)>& answer);
  bool has_idle_worker() const { return !idle_.empty(); }
  void hand_out(size_t index, const std::string& request);
  /// Waits for any answer, and returns it with its index.
  std::pair<size_t, std::string> collect();

 private:
  std::pair<int, std::string> receive(bool interruptible) const;

  Session& session_;
  const prumo_transport* transport_ = nullptr;
  int rank_ = 0;
  int size_ = 1;
  int neighbours_ = 1;
  std::vector<int> idle_;
  std::vector<size_t> tasks_;  ///< by rank
};

}  // namespace prumo::host
