#pragma once

#include "host/core/run/assessment.hpp"
#include "host/core/run/design.hpp"

/// The parts of a result's JSON, in the study's units.
namespace prumo::host::result {

/// Adds design, objective, outputs, checks, skipped_checks, unchecked and constraints.
void add_design(Value& result, const Problem& problem, const std::vector<double>& x,
                const Assessment& assessment);
Value reliability(Problem& problem, const DesignPoint& point, const StateRating& rating);
Value optimization(const Problem& problem, const Search& search, const Solution& solution);
/// Of the strengths that have no nominal value in the study.
Value characteristic_values(Problem& problem, const DesignPoint& point);
/// The random variables whose moments the study does not state.
Value variables(Problem& problem, const DesignPoint& point);
Value processes(const Problem& problem, const DesignPoint& point);

}  // namespace prumo::host::result
