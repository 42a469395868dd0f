#pragma once

#include <prumo/ext/names.h>

#include <deque>
#include <mutex>
#include <string>

namespace prumo::host {

/// The properties, effects and actions that the plugins of one run have declared by name.
class Vocabulary {
 public:
  uint32_t declare(uint32_t sort, const std::string& name, const std::string& unit,
                   const prumo_plugin& plugin);
  /// Null past the last.
  const prumo_name* at(uint32_t sort, size_t index);

 private:
  struct Entry {
    std::string name;
    std::string unit;
    const char* plugin;
    prumo_name raw{};
  };
  static constexpr uint32_t sorts = 3;

  std::mutex mutex_;
  std::deque<Entry> entries_[sorts];
};

}  // namespace prumo::host
