#pragma once

#include <string>
#include <vector>

#include "host/matrix/matrix.hpp"
#include "host/matrix/store.hpp"

namespace prumo::host {

/// What a store keeps of its latest run beside the cases: enough to make its outputs again.
struct RunRecord {
  /// For a store of release 1, which kept none, it is worked out from the cases.
  static RunRecord of(Store& store, Session& session);
  void save(Store& store) const;

  std::string key(size_t index) const;
  /// Tells this run's outputs from another's.
  std::string fingerprint() const;

  Value about = Value::table();  ///< title, study, inputs, and a matrix's timing
  std::vector<Axis> axes;        ///< none for a single run
  std::string keys;              ///< of its cases, in order and end to end
};

}  // namespace prumo::host
