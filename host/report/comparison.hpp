#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/matrix/matrix.hpp"
#include "host/report/row.hpp"
#include "host/report/table.hpp"

namespace prumo::host {

/// What is kept of a matrix's results as they stream by.
class Comparison {
 public:
  explicit Comparison(const Matrix& matrix);

  /// In order.
  void add(size_t index, const Value& result);
  /// The worst of the cases'.
  std::string status() const;
  /// With seeds as an axis: the statistics of each combination of the other axes. Else null.
  Value repeats() const;
  Table repeats_table() const;
  Table levels_table() const;
  /// "756 cases: 750 ok, 6 infeasible."
  std::string count_line() const;
  std::string text() const;

  Columns columns;
  bool has_plugin_failure = false;

 private:
  /// Mean and spread by Welford's recurrence.
  struct Tally {
    size_t count = 0;
    double mean = 0;
    double squares = 0;
    double least = 0;
    double most = 0;
    void add(double value);
  };
  struct Level {
    size_t ok = 0;
    Tally objective;
    Tally beta;
    Tally seconds;
    std::map<std::string, Tally> formulas;  ///< the study's own outputs, by column
  };
  struct Group {
    size_t first_case = 0;
    std::vector<double> responses;  ///< NaN for a case that is not ok
    Tally evaluations;
    Tally seconds;
  };

  Table cases_table() const;
  /// The case's levels on the axes that `counts`, as one number.
  template <class Counts>
  size_t key_of(size_t index, Counts counts) const;

  const Matrix& matrix_;
  std::map<std::string, size_t> statuses_;
  std::vector<Value> few_cases_;
  std::vector<std::vector<Level>> levels_;
  std::map<size_t, Group> groups_;
  std::optional<std::string> unit_;  ///< of the first objective; the others are converted to it
  bool has_many_dimensions_ = false;
  bool has_seeds_ = false;
  bool has_objective_ = false;
  bool maximizes_ = false;
};

/// "L" for "parameters.L" or "design.L".
std::string short_name(const std::string& key);
/// Short, and in the reader's language unless the user chose the name.
std::string spoken_heading(const Columns::Column& column);
/// Whether an axis changes how a problem is solved, not the problem.
bool is_solver_axis(const Axis& axis);
/// The least believed beta of a result, or NaN.
double least_beta(const Value& result);

}  // namespace prumo::host
