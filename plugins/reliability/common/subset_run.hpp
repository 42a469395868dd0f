#pragma once

#include <prumo/random.hpp>

#include "cut_sets.hpp"

/// One run of subset simulation (Au and Beck, 2001) with adaptive conditional sampling
/// (Papaioannou, Betz, Zwirglmaier and Straub, 2015).
namespace prumo::reliability {

struct SubsetSettings {
  size_t level_samples = 2000;
  double level_probability = 0.1;
  double least_probability = 1e-24;  ///< of a level; the run gives up below it
  bool keep_failures = false;
};

struct SubsetRun {
  double pf = 0;
  size_t levels = 1;
  bool out_of_budget = false;
  uint64_t evaluations = 0;
  uint64_t invalid = 0;
  std::vector<Vector> failures{};  ///< the failed points of the last level, if asked for
  Vector masses{};                 ///< the part of pf that each stands for
};

/// On the calling thread. Runs of different numbers are independent.
SubsetRun run_subsets(const CutSet& set, const SubsetSettings& settings, uint64_t number,
                      uint64_t budget);

}  // namespace prumo::reliability
