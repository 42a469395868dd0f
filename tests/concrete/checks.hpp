#pragma once

#include <set>
#include <stdexcept>
#include <string>

#include "tests/support/program.hpp"

namespace prumo::test {

/// A check of a result, of any member or of the one named.
inline Json check_of(const Json& result, const std::string& name, const std::string& member = "") {
  for (const Json& check : result["checks"].items()) {
    if (check["name"].text() == name && (member.empty() || check["member"].text() == member))
      return check;
  }
  throw std::runtime_error("no check named " + name);
}

inline double demand(const Json& result, const std::string& name) {
  return check_of(result, name)["demand"].number();
}
inline double capacity(const Json& result, const std::string& name) {
  return check_of(result, name)["capacity"].number();
}
inline double utilisation(const Json& result, const std::string& name) {
  return check_of(result, name)["utilisation"].number();
}
inline double output(const Json& result, const std::string& name) {
  return result["outputs"][name]["value"].number();
}
inline double beta(const Json& result, const std::string& name = "bending") {
  return result["reliability"][name]["beta"].number();
}
inline bool warns(const Json& result, const std::string& words) {
  return contains(result["warnings"].dump(), words);
}

using NameSet = std::set<std::string>;
inline NameSet unchecked_names(const Json& result) {
  NameSet names;
  for (const Json& entry : result["unchecked"].items()) names.insert(entry["name"].text());
  return names;
}

}  // namespace prumo::test
