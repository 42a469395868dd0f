#pragma once

#include <prumo/ext/analysis.h>

#include <map>

#include "host/core/run/run.hpp"
#include "host/core/run/service.hpp"

namespace prumo::host {

/// Calls a study's analysis, and runs the cases that it asks for.
class Analysis {
 public:
  /// `cases` is null but for an analysis of a whole matrix.
  Analysis(Problem& problem, const CaseList* cases);
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  bool follows_design() const { return functions_.stage == PRUMO_AFTER_DESIGN; }
  void check(const Service& service) const;
  Value answer(const Service& service) const;

  /// Of all the cases that were run, by name.
  std::map<std::string, Value> unchecked;
  std::map<std::string, Value> versions;

 private:
  Value run_case(const prumo_case_order& order);

  Problem& problem_;
  const CaseList* cases_;
  const prumo_analysis& functions_;
  Value study_;
  prumo_cases raw_;
  std::mutex mutex_;
};

}  // namespace prumo::host
