#pragma once

#include <map>
#include <mutex>
#include <string>

#include "host/core/registry/registry.hpp"
#include "host/core/study/study.hpp"

namespace prumo::host {

/// Digests of everything that a result depends on: the study's values less its title, the files
/// that it names, and the versions of Prumo and of the plugins that it may use. Any thread may ask.
class Fingerprints {
 public:
  explicit Fingerprints(const Registry& registry);
  /// Ask before the study runs: its tables are then read from the bytes that were hashed.
  std::string of(const Study& study);
  /// After it has run: a file that a plugin reads for itself, and that is no longer as it was
  /// hashed; or "".
  std::string changed_file(const Study& study);
  /// Adds `file` and `sha256` for each file met so far.
  void list_files(Value& list) const;

 private:
  /// What a text of the study may name.
  struct Named {
    std::string hash;   ///< of the file
    std::string stamp;  ///< likewise
    std::string plugins;
  };

  const Named& named(const Study& study, const Value& value);
  std::string version_of(const Plugin& plugin) const;
  void add_named(const Study& study, const Value& value, std::string& text);
  std::string changed_in(const Study& study, const Value& value);

  const Registry& registry_;
  std::string common_;
  std::mutex mutex_;
  std::map<std::string, Named> by_name_;
};

}  // namespace prumo::host
