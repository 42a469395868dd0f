#include "host/matrix/cluster.hpp"

#include <dlfcn.h>

#include <chrono>
#include <cstdlib>
#include <thread>

#include "host/core/registry/registry.hpp"
#include "host/core/study/number.hpp"
#include "host/matrix/transport.h"

namespace prumo::host {
namespace {

int from_launcher(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names) {
    if (const auto number = parse_number(text_of(std::getenv(name))))
      return static_cast<int>(*number);
  }
  return otherwise;
}

}  // namespace

Cluster::Cluster(Session& session, bool joins) : session_(session) {
  if (!joins || from_launcher({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1) <= 1)
    return;
  // Global, because MPI's own modules look for its symbols.
  void* module =
      dlopen(session.installed_path("lib/prumo/mpi/transport.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (module != nullptr)
    transport_ = static_cast<const prumo_transport*>(dlsym(module, "prumo_mpi"));
  if (transport_ != nullptr) transport_->start(&rank_, &size_, &neighbours_);
  if (size_ == 1) {
    rank_ = from_launcher({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}, 0);
    if (leads())
      session.warn("MPI is not available to this Prumo, so the first rank does all the work");
  }
  if (size_ > 1) session.share_cores(static_cast<size_t>(neighbours_));
  for (int rank = size_ - 1; rank > 0; --rank) idle_.push_back(rank);
  tasks_.resize(static_cast<size_t>(size_));
}

Cluster::~Cluster() {
  if (transport_ == nullptr) return;
  if (leads()) {
    for (size_t busy = worker_count() - idle_.size(); busy > 0; --busy) receive(false);
    for (int rank = 1; rank < size_; ++rank) transport_->send(rank, "", 0);
  }
  transport_->finish();
}

// MPI's own wait would spin, and take a core from the ranks that have work.
std::pair<int, std::string> Cluster::receive(bool interruptible) const {
  int rank = 0;
  size_t count = 0;
  for (int pause = 20; transport_->peek(&rank, &count) == 0;
       pause = std::min(pause + pause / 8, 2000)) {
    if (interruptible) session_.check_stop();
    std::this_thread::sleep_for(std::chrono::microseconds(pause));
  }
  std::string bytes(count, '\0');
  transport_->receive(rank, bytes.data(), count);
  return {rank, std::move(bytes)};
}

void Cluster::serve(const std::function<std::string(const std::string&)>& answer) {
  while (worker_count() > 0) {
    const std::string request = receive(false).second;
    if (request.empty()) return;
    const std::string reply = answer(request);
    transport_->send(0, reply.data(), reply.size());
  }
}

void Cluster::hand_out(size_t index, const std::string& request) {
  tasks_[static_cast<size_t>(idle_.back())] = index;
  transport_->send(idle_.back(), request.data(), request.size());
  idle_.pop_back();
}

std::pair<size_t, std::string> Cluster::collect() {
  auto [rank, reply] = receive(true);
  idle_.push_back(rank);
  return {tasks_[static_cast<size_t>(rank)], std::move(reply)};
}

}  // namespace prumo::host
