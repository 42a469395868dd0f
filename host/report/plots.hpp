#pragma once

#include <vector>

#include "host/core/study/value.hpp"
#include "host/report/svg.hpp"

/// The plots of one run. One that has nothing to show is empty.
namespace prumo::host::plots {

/// For each output that has parts, such as the cost.
std::vector<Figure> parts_of_outputs(const Value& outputs);
/// The best objective by evaluation, the generations, and the plane of two design variables.
std::vector<Figure> search(const Value& result);
/// The importances, the path to the design point, the convergence of sampling, and Pf over time.
std::vector<Figure> rating(const Value& result, const Value& rating);

}  // namespace prumo::host::plots
