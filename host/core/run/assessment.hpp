#pragma once

#include <vector>

#include "host/core/problem/problem.hpp"
#include "host/core/run/checks.hpp"

namespace prumo::host {

/// One design, evaluated afresh by the host with nominal values. Numbers are in SI.
struct Assessment {
  Assessment(Problem& problem, const std::vector<double>& x, bool reporting, bool draws);

  struct Comparison {
    double lesser;  ///< of a check: the demand
    double greater;
    bool holds;
  };

  double objective = std::nan("");
  std::vector<double> outputs;                      ///< as the structure lists them
  std::vector<Comparison> checks;                   ///< likewise
  std::vector<Comparison> constraints;              ///< as the problem lists them
  std::vector<std::vector<double>> catalogue_rows;  ///< by design variable
  bool feasible = true;
  Remarks remarks;                ///< of a reported design
  Value drawing = Value::list();  ///< of {type, points, width, text}, as prumo_shape has them
};

}  // namespace prumo::host
