#include "host/core/registry/vocabulary.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <prumo/member.hpp>

#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

/// The names of abi.h's enumerations, in their order.
std::vector<std::string> listed_in_the_abi(uint32_t sort) {
  if (sort == PRUMO_NAME_ACTION) return {"dead", "live", "wind", "snow"};
  if (sort == PRUMO_NAME_EFFECT) {
    return {"axial",          "shear",   "moment",     "lateral_shear",
            "lateral_moment", "torsion", "deflection", "lateral_deflection"};
  }
  std::vector<std::string> names;
  for (uint32_t i = 0; i < PRUMO_PROPERTY_COUNT; ++i) names.emplace_back(property_name(i));
  return names;
}

}  // namespace

uint32_t Vocabulary::declare(uint32_t sort, const std::string& name, const std::string& unit,
                             const prumo_plugin& plugin) {
  if (sort >= sorts || name.empty())
    throw std::runtime_error(fmt::format("plugin '{}' declared no valid name", plugin.name));
  const std::vector<std::string> listed = listed_in_the_abi(sort);
  if (const auto found = std::ranges::find(listed, name); found != listed.end())
    return static_cast<uint32_t>(found - listed.begin());
  const Location where = Location::of(fmt::format("plugin '{}'", plugin.name));
  const Dimension dimension = parse_unit(unit, where).dimension;
  const std::lock_guard lock(mutex_);
  std::deque<Entry>& entries = entries_[sort];
  const auto found = std::ranges::find(entries, name, &Entry::name);
  const bool is_new = found == entries.end();
  Entry& entry = is_new ? entries.emplace_back(Entry{name, unit, plugin.name}) : *found;
  if (is_new) {
    entry.raw = {sizeof entry.raw, static_cast<uint32_t>(listed.size() + entries.size() - 1),
                 entry.name.c_str(), entry.unit.c_str()};
  }
  if (const Dimension known = parse_unit(entry.unit, where).dimension; !(known == dimension)) {
    throw BadInput(where, fmt::format("it takes '{}' for {}, but '{}' takes it for {}", name,
                                      describe(dimension), entry.plugin, describe(known)));
  }
  if (uint32_t& flag = plugin.kind == PRUMO_KIND_CODE ? entry.raw.by_code : entry.raw.by_model;
      flag == 0)
    flag = 1;
  return entry.raw.number;
}

const prumo_name* Vocabulary::at(uint32_t sort, size_t index) {
  const std::lock_guard lock(mutex_);
  return sort < sorts && index < entries_[sort].size() ? &entries_[sort][index].raw : nullptr;
}

}  // namespace prumo::host
