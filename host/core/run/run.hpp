#pragma once

#include <functional>
#include <span>
#include <string>

#include "host/core/registry/context.hpp"
#include "host/core/registry/registry.hpp"
#include "host/core/study/study.hpp"

namespace prumo::host {

inline constexpr int result_format = 1;

class Designer;
class Problem;
/// Gets a run once its result is made, to find out more about it.
using Inspector = std::function<void(Problem&, const Designer&, const Value& result)>;

/// The cases of a matrix, for an analysis of them all.
struct CaseList {
  size_t count;
  std::function<Study(size_t)> study;
  std::function<Value(size_t)> settings;  ///< its level on each axis
  std::function<std::string(size_t)> name;
};

/// Optimizes the design if anything is free, then checks and rates it.
Value run_study(const Study& study, const Registry& registry, Context& context,
                const Inspector& inspect = {}, const CaseList* cases = nullptr);
/// The same from a start. `x` is empty or holds the free variables, and gets the design.
Value run_from(const Study& study, const Registry& registry, Context& context, std::span<double> x);
/// Whether the study's analysis runs the cases of the matrix itself.
bool analyses_whole_matrix(const Study& study, const Registry& registry);
/// Throws what run_study() would throw for bad input. Returns what the study holds, in a phrase.
std::string validate_study(const Study& study, const Registry& registry, Context& context);
/// The result of a run that threw.
Value error_result(const std::string& message, const std::vector<std::string>& warnings = {});

}  // namespace prumo::host
