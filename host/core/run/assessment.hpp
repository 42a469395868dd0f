#pragma once

#include <vector>

#include "host/core/problem/problem.hpp"
#include "host/core/run/checks.hpp"

namespace prumo::host {

/// One design, evaluated afresh by the host with nominal values. Numbers are in SI.
struct Assessment {
  Assessment(Problem& problem, const std::vector<double>& x, bool reporting);

  struct Comparison {
    double lesser;  ///< of a check: the demand
    double greater;
    bool holds;
  };

  /// The objective is a number, and every check and constraint holds.
  bool is_feasible() const;

  double objective = std::nan("");
  std::vector<double> outputs;                      ///< as the structure lists them
  std::vector<Comparison> checks;                   ///< likewise
  std::vector<Comparison> constraints;              ///< as the problem lists them
  std::vector<double> formulas;                     ///< likewise, its outputs
  std::vector<std::vector<double>> catalogue_rows;  ///< by design variable
  Remarks remarks;                                  ///< of a reported design

 private:
  bool passes_checks_ = true;
};

}  // namespace prumo::host
