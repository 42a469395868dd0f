#pragma once

#include <string>
#include <vector>

#include "host/report/table.hpp"

/// One run's result as tables, for the terminal and for the report.
namespace prumo::host::summary {

Table design(const Value& result);
Table outputs(const Value& result);
/// Each check at its worst member, or with `every_member` at all of them.
Table checks(const Value& result, bool every_member);
Table unchecked(const Value& result);
/// Those that the model gives, such as a bar schedule.
std::vector<Table> model_tables(const Value& result);
/// Those that it declares, or else one of all its figures.
std::vector<Table> analysis(const Value& result);
Table design_point(const Value& rating);
Table constraints(const Value& result);
Table variables(const Value& result);
Table reliability(const Value& result);
/// How the design was found, and what the status means, in a sentence each.
std::string search_line(const Value& result);
std::string status_line(const Value& result);
std::string text(const Value& result);

/// The most utilised instance of each check, in the order of their first appearance.
std::vector<const Value*> worst_checks(const Value& result);
/// Infinite for a check without a figure.
double utilisation_of(const Value& check);
/// The same, but 0 for a rule that no load changes and that is met exactly, as a cover often is.
double severity_of(const Value& check);

}  // namespace prumo::host::summary
