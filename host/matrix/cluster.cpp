#include "host/matrix/cluster.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <future>
#include <prumo/internal/format.hpp>
#include <thread>
#include <utility>

#include "host/core/registry/registry.hpp"
#include "host/core/study/number.hpp"
#include "host/matrix/files.hpp"
#include "host/matrix/transport.h"

namespace prumo::host {
namespace {

/// A busy worker says so this often. One that is silent for much longer loses its case to another;
/// if it was only slow, that costs a case's work and nothing else.
constexpr double pulse_seconds = 0.5;
constexpr double silence_seconds = 5;
/// Between looks at the stop token.
constexpr double listening_seconds = 0.05;

// The first byte of a worker's message. The leader sends requests, and at the end an empty text.
constexpr char pulse_mark = '.';
constexpr char result_mark = '=';
constexpr char leaving_mark = '!';

int launched_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const auto number = parse_number(text_of(std::getenv(name))))
      return static_cast<int>(std::clamp(*number, 1.0, 1e9));
  }
  return 1;
}

/// A launcher lets each rank start MPI once, and aborts a second program of its script. So the
/// first leaves a mark in the launcher's folder, which is removed with the job.
bool is_first_in_rank() {
  const std::string folder = text_of(std::getenv("PMIX_SERVER_TMPDIR"));
  if (folder.empty()) return true;
  const std::string mark =
      folder + "/prumo-" +
      digest(text_of(std::getenv("PMIX_NAMESPACE")) + " " + text_of(std::getenv("PMIX_RANK")));
  const int file = open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0) return errno != EEXIST;
  close(file);
  return true;
}

}  // namespace

size_t ranks_on_cores_of(const RankInfo& own, std::span<const RankInfo> all) {
  return static_cast<size_t>(std::ranges::count_if(all, [&](const RankInfo& other) {
    cpu_set_t common;
    CPU_AND(&common, &own.cores, &other.cores);
    return std::strcmp(own.machine, other.machine) == 0 && CPU_COUNT(&common) > 0;
  }));
}

Cluster::Cluster(Session& session, bool joins, const std::string& job)
    : session_(session), is_launched_(joins && launched_processes() > 1) {
  if (!is_launched_) return;
  // Global, because MPI's own modules look for its symbols.
  void* module =
      dlopen(session.installed_path("lib/prumo/mpi/transport.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
  const auto* transport =
      static_cast<const prumo_transport*>(module != nullptr ? dlsym(module, "prumo_mpi") : nullptr);
  const char* obstacle = transport == nullptr ? "MPI is not available to this Prumo"
                         : transport->can_start() == 0
                             ? "the launcher gives MPI no way to join them"
                         : !is_first_in_rank() ? "an earlier run has used up its MPI"
                                               : nullptr;
  if (obstacle != nullptr) {
    session.warn(
        fmt::format("this is one of {} processes, but {}, so it does all its work alone; --no-mpi "
                    "asks for that",
                    launched_processes(), obstacle));
    return;
  }
  int size = 1;
  transport_ = transport;
  transport_->start(&rank_, &size);
  join(size, job);
}

void Cluster::join(int size, const std::string& job) {
  RankInfo own{};
  job.copy(own.job, sizeof own.job - 1);
  gethostname(own.machine, sizeof own.machine - 1);
  sched_getaffinity(0, sizeof own.cores, &own.cores);
  std::vector<RankInfo> all(static_cast<size_t>(size));
  transport_->gather(&own, sizeof own, all.data());
  session_.share_cores(std::max<size_t>(1, ranks_on_cores_of(own, all)));
  // A rank with another study, setting or folder has its own work to do.
  leader_ = rank_;
  for (int rank = 0; rank < size; ++rank) {
    if (std::strcmp(all[static_cast<size_t>(rank)].job, own.job) != 0) continue;
    leader_ = std::min(leader_, rank);
    if (rank > rank_ && leads()) workers_[rank];
  }
}

Cluster::~Cluster() {
  if (transport_ == nullptr) return;
  is_ending_ = true;
  for (const auto& [rank, worker] : workers_) send(rank, "");
  // A worker that is sending a result waits until it is taken.
  while (std::ranges::any_of(workers_, [](const auto& each) { return !!each.second.task; })) hear();
  transport_->finish();
}

size_t Cluster::worker_count() const {
  return static_cast<size_t>(
      std::ranges::count_if(workers_, [](const auto& each) { return !each.second.is_silent; }));
}

void Cluster::send(int rank, const std::string& message) const {
  transport_->send(rank, message.data(), message.size());
}

// MPI's own wait would spin, and take a core from the ranks that have work.
std::optional<std::pair<int, std::string>> Cluster::receive(double seconds) const {
  int rank = 0;
  size_t count = 0;
  const double deadline = seconds_now() + seconds;
  // A first look may only set the delivery going.
  for (int pause = 20, looks = 1; transport_->peek(&rank, &count) == 0; ++looks) {
    if (looks > 1 && seconds_now() > deadline) return std::nullopt;
    std::this_thread::sleep_for(std::chrono::microseconds(pause));
    pause = std::min(pause + pause / 8, 2000);
  }
  std::string bytes(count, '\0');
  transport_->receive(rank, bytes.data(), count);
  return std::pair{rank, std::move(bytes)};
}

// Nothing if the leader has ended meanwhile.
std::optional<std::string> Cluster::work_on(
    const std::string& request, const std::function<std::string(const std::string&)>& answer) {
  std::future<std::string> result = std::async(std::launch::async, answer, request);
  bool is_dismissed = false;
  while (result.wait_for(std::chrono::duration<double>(pulse_seconds)) ==
         std::future_status::timeout) {
    is_dismissed = is_dismissed || receive(0);
    if (is_dismissed) session_.stop_requested = true;
    if (!is_dismissed) send(leader_, {pulse_mark});
  }
  if (is_dismissed || receive(0)) return std::nullopt;
  return result.get();
}

void Cluster::serve(const std::function<std::string(const std::string&)>& answer) {
  std::string reason = "it was dismissed";
  try {
    for (;;) {
      session_.check_stop();
      const auto request = receive(listening_seconds);
      if (!request) continue;
      if (request->second.empty()) return;
      const std::optional<std::string> result = work_on(request->second, answer);
      if (!result) break;
      send(leader_, result_mark + *result);
    }
  } catch (const Interrupted&) {
    reason = "it was told to stop";
  } catch (const std::exception& fault) {
    reason = fault.what();
  }
  send(leader_, leaving_mark + reason);
}

bool Cluster::has_idle_worker() const {
  return std::ranges::any_of(
      workers_, [](const auto& each) { return !each.second.task && !each.second.is_silent; });
}

void Cluster::hand_out(size_t index, const std::string& request) {
  for (auto& [rank, worker] : workers_) {
    if (worker.task || worker.is_silent) continue;
    worker = {index, seconds_now()};
    return send(rank, request);
  }
}

std::optional<Cluster::Reply> Cluster::collect() {
  session_.check_stop();
  return hear();
}

std::optional<Cluster::Reply> Cluster::hear() {
  const auto lose = [&](int rank, Worker& worker, const std::string& how) -> std::optional<Reply> {
    if (!is_ending_)
      session_.warn(fmt::format("rank {} {}; its cases go to the others", rank, how));
    const std::optional<size_t> task = std::exchange(worker.task, std::nullopt);
    if (!task) return std::nullopt;
    return Reply{*task, ""};
  };
  const auto message = receive(listening_seconds);
  // Only with no message waiting is silence the worker's own.
  for (auto& [rank, worker] : workers_) {
    if (message || !worker.task || seconds_now() - worker.heard < silence_seconds) continue;
    worker.is_silent = true;
    return lose(rank, worker, "has fallen silent");
  }
  if (!message || !workers_.contains(message->first)) return std::nullopt;
  const auto& [rank, text] = *message;
  Worker& worker = workers_[rank];
  worker.heard = seconds_now();
  if (text.starts_with(leaving_mark)) {
    std::optional<Reply> undone = lose(rank, worker, "has left, as " + text.substr(1));
    workers_.erase(rank);
    return undone;
  }
  if (!text.starts_with(result_mark)) return std::nullopt;
  const std::optional<size_t> task = std::exchange(worker, {}).task;
  if (!task) return std::nullopt;
  return Reply{*task, text.substr(1)};
}

}  // namespace prumo::host
