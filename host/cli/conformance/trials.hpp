#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "host/core/registry/registry.hpp"

namespace prumo::host {

/// One test of a plugin. It throws what it finds, and runs in a process of its own.
struct Trial {
  const char* name;
  void (*run)(const Plugin& plugin, const Registry& registry);
  size_t threads = 1;
};

using Finding = std::runtime_error;

/// More than most machines have cores for, so that the threads also interrupt each other.
inline constexpr size_t trial_threads = 4;

/// For a model or a code.
std::vector<Trial> structure_trials(uint32_t kind);
std::vector<Trial> distribution_trials();
/// For an optimizer, a reliability method, a strategy or an analysis.
std::vector<Trial> solver_trials();
void try_declared_options(const Plugin& plugin, const Registry& registry);

}  // namespace prumo::host
