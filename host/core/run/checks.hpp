#pragma once

#include <string>
#include <vector>

#include "host/core/problem/problem.hpp"

namespace prumo::host {

struct Assessment;

/// What the model and the codes say of a reported design, beyond demands and capacities.
struct Remarks {
  Remarks() = default;
  /// `worker` has just evaluated that design, with every member.
  Remarks(const Structure& structure, Worker& worker);

  void add_unchecked(const std::string& name, const std::string& why, const std::string& member);

  std::vector<Value> workings;  ///< by check: a table of combination, station and terms
  Value unchecked = Value::list();
  Value tables = Value::list();
};

/// Adds checks, skipped_checks, unchecked and any tables of the model's.
void add_checks(Value& result, const Problem& problem, const Assessment& assessment);

}  // namespace prumo::host
