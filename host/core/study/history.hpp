#pragma once

#include <string>
#include <vector>

#include "host/core/study/error.hpp"

namespace prumo::host {

class Csv;

/// Readings at equal steps, or a sample in any order.
struct History {
  std::vector<double> readings;
  std::string column;
  std::string unit;
  Location where;
  std::string warning{};
};

/// Without a column's name, takes the only one that is not a date or a counter. Refuses a gap.
History read_history(const Csv& csv, const std::string& column);
/// The same for a sample, whose missing values are passed over.
History read_sample(const Csv& csv, const std::string& column);

}  // namespace prumo::host
