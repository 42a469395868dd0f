#pragma once

#include <functional>
#include <map>
#include <optional>

#include "host/matrix/cluster.hpp"
#include "host/matrix/fingerprint.hpp"
#include "host/matrix/isolation.hpp"
#include "host/matrix/matrix.hpp"
#include "host/matrix/record.hpp"

namespace prumo::host {

using CaseVisitor = std::function<void(size_t index, const Value& result)>;

/// Runs the cases of a matrix, less those that the store holds already.
class Cases {
 public:
  /// `store` may be null. If it `isolates`, the cases run in a child process.
  Cases(const Matrix& matrix, const Registry& registry, Store* store, bool isolates)
      : matrix_(matrix), registry_(registry), store_(store), isolates_(isolates) {}

  /// Finds which cases are left to run. With a store or workers, returns the keys of all.
  const std::string& plan(Fingerprints& fingerprints, const Cluster& cluster);
  size_t reused() const { return matrix_.size() - missing_.size(); }
  /// After plan(): gives each result to `take`, in order, with its settings.
  void run(Cluster& cluster, const CaseVisitor& take);
  /// On a worker rank: the result's JSON for one of the leader's requests.
  std::string answer(const std::string& request, Fingerprints& fingerprints);

 private:
  std::string key_of(size_t index) const;
  std::string compute(size_t index) const;
  void compute_here(std::span<const size_t> cases, const decltype(Work::receive)& receive) const;
  void run_on_ranks(Cluster& cluster, const CaseVisitor& take);
  void receive(size_t index, const std::string& json, const CaseVisitor& take);
  void deliver(const CaseVisitor& take);

  const Matrix& matrix_;
  const Registry& registry_;
  Store* store_;
  bool isolates_;
  Fingerprints* fingerprints_ = nullptr;
  std::string keys_;
  std::vector<size_t> missing_;
  std::map<size_t, Value> early_;  ///< results that wait for an earlier case
  size_t delivered_ = 0;
};

/// The results of a stored run, in order. A case that the store lacks is an error.
void replay(const Matrix& matrix, const RunRecord& record, Store& store, const CaseVisitor& take);

}  // namespace prumo::host
