#include <algorithm>
#include <limits>
#include <prumo/internal/format.hpp>

#include "host/core/problem/catalogue.hpp"
#include "host/core/problem/constants.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"

namespace prumo::host {
namespace {

/// a + b, to the 15 digits of the larger term. What cancellation leaves beyond them is rounding
/// error, so -0.3 + 3 x 0.1 is 0.
double decimal_sum(double a, double b) {
  const double size = std::max(std::abs(a), std::abs(b));
  if (std::abs(a + b) >= size) return snap(a + b);
  const int decimals = std::max(0, 14 - static_cast<int>(std::floor(std::log10(size))));
  return snap(parse_number(fmt::format("{:.{}f}", a + b, decimals)).value_or(a + b)) + 0.0;
}

/// The short decimal number that a study wrote in `unit` for this value, if there is one.
std::optional<double> as_written(double si, const Unit& unit) {
  const auto number = parse_number(fmt::format("{:.12g}", unit.from_si(si)));
  return number && unit.to_si(*number) == si ? number : std::nullopt;
}

std::vector<double> grid(const Value& where, double min, double max, double step,
                         const Unit& unit) {
  if (!(step > 0)) where.fail("the step must be above 0");
  // Rounding, of the step or of the bounds, must not cost the last value.
  const double rounding =
      1e-9 * step + 2 * std::numeric_limits<double>::epsilon() * std::max(-min, max);
  const double steps = std::floor((max - min + std::min(rounding, step / 2)) / step);
  if (steps >= limits::variable_values) {
    where.fail(
        fmt::format("the step gives more than the limit of {} values; enlarge it, or leave it out",
                    limits::variable_values));
  }
  std::vector<double> values;
  // Steps are added in the study's unit, so that -30 deg + 5 x 10 deg equals 20 deg in a formula.
  const auto first = as_written(min, unit), stride = as_written(step, unit);
  for (int i = 0; i <= steps; ++i) {
    values.push_back(first && stride ? unit.to_si(decimal_sum(*first, i * *stride))
                                     : decimal_sum(min, i * step));
  }
  return values;
}

void read_range(const Value& spec, Symbols& symbols, DesignVariable& variable) {
  spec.allow_keys({"min", "max", "step", "values", "unit", "start", "catalogue"});
  Constants constants(spec["unit"], symbols);
  if (const Value& listed = spec["values"]) {
    for (const char* key : {"min", "max", "step"}) {
      if (spec[key]) spec[key].fail("give either values, or min and max");
    }
    for (const Value& item : listed.expect_list()) variable.values.push_back(constants.read(item));
    if (variable.values.empty()) listed.fail("list at least one value");
    std::sort(variable.values.begin(), variable.values.end());
    variable.values.erase(std::unique(variable.values.begin(), variable.values.end()),
                          variable.values.end());
    variable.min = variable.values.front();
    variable.max = variable.values.back();
  } else {
    variable.min = constants.read(spec.required("min", "\"10 cm\""));
    variable.max = constants.read(spec.required("max", "\"50 cm\""));
    if (variable.min > variable.max) {
      spec["min"].fail(fmt::format("min ({}) is above max ({}); swap them", spec["min"].spelled(),
                                   spec["max"].spelled()));
    }
    if (const Value& step = spec["step"]) {
      const double stride = constants.read(step);
      variable.values = grid(step, variable.min, variable.max, stride, constants.unit());
    }
  }
  if (const Value& start = spec["start"]) {
    variable.start = constants.read(start);
    if (variable.start < variable.min || variable.start > variable.max) {
      start.fail("the start must lie between the least and the greatest value");
    }
  }
  variable.term = constants.term();
}

}  // namespace

const double* Symbols::column_of(const std::string& variable, size_t index) const {
  const auto found = std::ranges::find(design, variable, &DesignVariable::name);
  if (found == design.end() || index >= found->columns.size()) return nullptr;
  return graph[found->columns[index].second.node].table->data();
}

DesignVariable read_design_variable(const Value& spec, Symbols& symbols) {
  DesignVariable variable{spec.key};
  if (spec.is_list()) spec.fail("to choose from a list, write { values = [...] }");
  if (!spec.is_table()) {
    Constants constants({}, symbols);
    variable.min = variable.max = constants.read(spec);
    variable.term = constants.term();
  } else if (spec["catalogue"]) {
    read_catalogue(spec, symbols, variable);
  } else {
    read_range(spec, symbols, variable);
  }
  if (!variable.values.empty()) {
    variable.min = variable.values.front();
    variable.max = variable.values.back();
    if (variable.start > variable.max) variable.start = variable.max;
  }
  if ((symbols.grid_values += variable.values.size()) > limits::grid_values) {
    spec.fail(fmt::format("the design variables have more than the limit of {} values in all",
                          limits::grid_values));
  }
  return variable;
}

}  // namespace prumo::host
