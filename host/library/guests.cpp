#include "host/library/guests.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>
#include <random>

#include "host/core/study/formula.hpp"

namespace prumo::host {
namespace {

ClientFunction client_function(const prumo_function& raw) {
  if (!PRUMO_HAS(prumo_function, &raw, evaluate) || raw.evaluate == nullptr)
    throw BadInput("a function is incomplete; set its size and evaluate");
  const std::string name = text_of(raw.name);
  const Location where = Location::of(fmt::format("function '{}'", name));
  if (!is_valid_name(name))
    throw BadInput(where, "a name has letters, digits and _, and does not start with a digit");
  ClientFunction function{
      name, raw.least_arguments, raw.most_arguments, {}, parse_unit(text_of(raw.unit), where)};
  for (const auto* unit = raw.argument_units; unit != nullptr && *unit != nullptr; ++unit)
    function.argument_units.push_back(parse_unit(*unit, where));
  function.evaluate = [&raw](size_t count, std::span<const double> arguments, double* values) {
    if (count == 0) return;
    // A value that the client leaves unset cannot be evaluated; it never passes by accident.
    std::fill_n(values, count, std::nan(""));
    if (raw.evaluate(raw.user, count, arguments.size() / count, arguments.data(), values) != 0)
      throw std::runtime_error(fmt::format("the function '{}' failed", raw.name));
  };
  return function;
}

}  // namespace

void admit(const prumo_guests& guests, Registry& registry) {
  for (const auto* raw = guests.functions; raw != nullptr && *raw != nullptr; ++raw)
    registry.functions.push_back(client_function(**raw));
  for (const auto* raw = guests.plugins; raw != nullptr && *raw != nullptr; ++raw) {
    const Plugin plugin{*raw, ""};
    check_descriptor(plugin);
    registry.prefer(plugin);
  }
  registry.session.least_batch = guests.least_batch;
  // No stored result has this version, so none is taken for theirs.
  std::random_device random;
  registry.guests_version = guests.version != nullptr ? guests.version
                                                      : fmt::format("{} {} {} {}", random(),
                                                                    random(), random(), random());
}

}  // namespace prumo::host
