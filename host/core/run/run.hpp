#pragma once

#include <string>

#include "host/core/registry/context.hpp"
#include "host/core/registry/registry.hpp"
#include "host/core/study/study.hpp"

namespace prumo::host {

inline constexpr int result_format = 1;

struct Outcome {
  Value result;   ///< the result's JSON
  Value drawing;  ///< the model's shapes, if they were asked for
};

/// Optimizes the design if anything is free, then checks and rates it.
Outcome run_study(const Study& study, const Registry& registry, Context& context, bool draws);
/// Throws what run_study() would throw for bad input. Returns what the study holds, in a phrase.
std::string validate_study(const Study& study, const Registry& registry, Context& context);
/// The result of a run that threw.
Value error_result(const std::string& message, const std::vector<std::string>& warnings = {});

}  // namespace prumo::host
