#pragma once

#include <map>
#include <mutex>
#include <string>

#include "host/core/registry/registry.hpp"
#include "host/core/study/study.hpp"

namespace prumo::host {

/// Digests of everything that a result depends on: the study's values, the files and plugins that
/// it names, the default plugins, and the library. Any thread may ask.
class Fingerprints {
 public:
  explicit Fingerprints(const Registry& registry);
  std::string of(const Study& study);

 private:
  void add_named_files(const Study& study, const Value& value, std::string& text);

  const Registry& registry_;
  std::string common_;
  std::mutex mutex_;
  std::map<std::string, std::string> by_name_;
};

}  // namespace prumo::host
