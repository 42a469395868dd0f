#pragma once

#include <sched.h>

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "host/core/system/session.hpp"

struct prumo_transport;

namespace prumo::host {

/// What each rank tells the others as it starts.
struct RankInfo {
  char job[64];
  char machine[64];
  cpu_set_t cores;
};

/// How many ranks, with this one, may run on its cores. A launcher may have split them already.
size_t ranks_on_cores_of(const RankInfo& own, std::span<const RankInfo> all);

/// The ranks that mpirun or srun started with the same job, or this process alone. The first hands
/// out the cases, and is the only one that prints or writes.
class Cluster {
 public:
  /// Unless it `joins`, the process is alone whatever started it. `job` is a digest.
  Cluster(Session& session, bool joins, const std::string& job);
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  bool leads() const { return rank_ == leader_; }
  /// Whether a launcher started other processes, which may want the same folder.
  bool is_launched() const { return is_launched_; }
  /// Those that have neither left nor fallen silent.
  size_t worker_count() const;

  /// On a worker: answers each request until the leader is done. If `answer` throws, it leaves.
  void serve(const std::function<std::string(const std::string&)>& answer);

  struct Reply {
    size_t index;
    std::string result;  ///< empty if the rank is lost, and the case is still to do
  };
  bool has_idle_worker() const;
  void hand_out(size_t index, const std::string& request);
  /// Waits for news of any worker. Nothing if it concerns no case.
  std::optional<Reply> collect();

 private:
  struct Worker {
    std::optional<size_t> task;
    double heard = 0;
    bool is_silent = false;
  };

  void join(int size, const std::string& job);
  void send(int rank, const std::string& message) const;
  std::optional<std::pair<int, std::string>> receive(double seconds) const;
  std::optional<std::string> work_on(const std::string& request,
                                     const std::function<std::string(const std::string&)>& answer);
  std::optional<Reply> hear();

  Session& session_;
  const prumo_transport* transport_ = nullptr;
  int rank_ = 0;
  int leader_ = 0;
  bool is_launched_ = false;
  bool is_ending_ = false;
  std::map<int, Worker> workers_;  ///< by rank
};

}  // namespace prumo::host
