#pragma once

#include <string>
#include <vector>

#include "host/core/study/csv.hpp"
#include "host/core/system/session.hpp"

namespace prumo::host {

/// Main effects, two-factor interactions and their analysis of variance, as the JSON of `analyze`.
/// Sums of squares are of type II: each term after every other that does not contain it.
Value analyze_table(const Csv& table, const std::string& response,
                    const std::vector<std::string>& factors, const Session& session);

}  // namespace prumo::host
