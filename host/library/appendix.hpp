#pragma once

#include <string>
#include <vector>

#include "host/core/registry/trace.hpp"
#include "host/core/run/run.hpp"

/// What a report shows beyond the result. It is gathered once the result is made, so asking for it
/// changes no figure of the result. The store keeps it under the key `report`.
namespace prumo::host {

/// As run_study(). `appendix` stays null if the study leaves no one design.
Value run_with_appendix(const Study& study, const Registry& registry, Context& context,
                        Value& appendix);

namespace appendix {

/// A step as a code gave it, with its value in SI.
struct Step {
  std::string name, formula, unit, note;
  double value;
  bool aside;
};

/// The first calculation among `steps` that arrives at this demand and capacity, with the value of
/// each step; null if none does.
Value calculation(const std::vector<Step>& steps, double demand, double capacity,
                  const std::string& unit);

/// By limit state: the path to its design point, or its Pf as the samples came.
Value rating_plots(Problem& problem, const Designer& designer);
/// Of two free variables: the objective and each requirement over their ranges. Else null.
Value design_plane(Problem& problem, const Designer& designer, const std::vector<TraceRow>& trace);
/// For each run of a population method, the best and the mean objective by generation.
Value generations(const Problem& problem, const std::vector<TraceRow>& trace);

}  // namespace appendix
}  // namespace prumo::host
