#pragma once

#include "host/report/page.hpp"

/// The parts of a report that let an engineer repeat its checks.
namespace prumo::host::working {

/// What the verdict rests on, a sentence for each kind of requirement.
std::vector<std::string> evidence(const Value& result);
Table defaults(const Value& result);
Table combinations(const Value& result);
/// The governing check of each group of members.
Table groups(const Value& result);
/// The calculation of each check at its worst member, the most utilised first, and then those of
/// the groups.
void add_calculations(Page& page, const Value& result);

}  // namespace prumo::host::working
