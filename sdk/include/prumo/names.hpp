#pragma once

#include <prumo/ext/names.h>
#include <prumo/ext/strengths.h>

#include <prumo/node.hpp>
#include <stdexcept>
#include <vector>

namespace prumo {

/// Properties, effects and actions by name. Use it in the constructor, and keep the numbers:
/// `bending_strength_(Names(options).property("bending_strength", "MPa"))`.
class Names {
 public:
  explicit Names(const Node& options)
      : host_(options.host()), raw_(host_.extension<prumo_names>(PRUMO_EXTENSION_NAMES)) {
    if (raw_ == nullptr) throw std::runtime_error("it needs Prumo 2 or later");
  }

  uint32_t property(const char* name, const char* unit = "") const {
    return declare(PRUMO_NAME_PROPERTY, name, unit);
  }
  uint32_t effect(const char* name, const char* unit = "") const {
    return declare(PRUMO_NAME_EFFECT, name, unit);
  }
  uint32_t action(const char* name) const { return declare(PRUMO_NAME_ACTION, name, ""); }

  /// Those of one sort, a PRUMO_NAME_*, that have been declared so far.
  std::vector<prumo_name> declared(uint32_t sort) const {
    std::vector<prumo_name> all;
    while (const prumo_name* name = raw_->declared(host_.context(), sort, all.size()))
      all.push_back(*name);
    return all;
  }

 private:
  uint32_t declare(uint32_t sort, const char* name, const char* unit) const {
    uint32_t number = 0;
    detail::proceed(raw_->declare(host_.context(), sort, name, unit, &number));
    return number;
  }

  Host host_;
  const prumo_names* raw_;
};

/// Marks a model's input as the strength of a material, and returns it. See ext/strengths.h.
inline Input as_strength(const Host& host, Input input, bool as_given = false) {
  if (const auto* strengths = host.extension<prumo_strengths>(PRUMO_EXTENSION_STRENGTHS))
    detail::proceed(
        (as_given ? strengths->declare_as_given : strengths->declare)(host.context(), input.index));
  return input;
}

}  // namespace prumo
