#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/core/study/value.hpp"

namespace prumo::host {

class InputFiles;

/// A study file as the user wrote it, with the settings laid over it.
struct Study {
  static Study read(const std::string& path);
  static Study parse(std::string_view bytes, const std::string& path);

  /// Sets a dotted key, making the tables on the way.
  void set(const std::string& key, Value value);
  /// `KEY=VALUE`, as --set takes it. Returns the key.
  std::string set(const std::string& given);
  /// The path of a file that the study names.
  std::string beside(const std::string& name) const;

  std::string path;
  Value root;
  std::vector<std::string> added_parameters;  ///< by settings; an unused one is a misspelling
  std::shared_ptr<InputFiles> files;          ///< shared by its copies
};

/// TOML, or else the text itself.
Value parse_setting(std::string_view text, const Location& where);

}  // namespace prumo::host
