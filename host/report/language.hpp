#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "host/core/system/session.hpp"

namespace prumo::host {

/// While it lives, the summaries and the reports that this thread makes are in one language. The
/// English text is the key of its translation, and stands where there is none.
class InLanguage {
 public:
  /// `name` is "en" or "", the name of an installed language, or the path of a TOML file. A plugin
  /// folder may add texts in languages/NAME.toml. Throws BadInput.
  InLanguage(const Session& session, const std::string& name);
  ~InLanguage();
  InLanguage(const InLanguage&) = delete;
  InLanguage& operator=(const InLanguage&) = delete;

  /// English if none lives.
  static const InLanguage& current();

  std::string tag = "en";
  bool has_decimal_comma = false;
  std::map<std::string, std::string, std::less<>> texts;
  std::vector<std::pair<std::string, std::string>> patterns;

 private:
  InLanguage() = default;
  void read(const std::string& path);

  const InLanguage* outer_ = nullptr;
};

/// A text of Prumo's or of a plugin's, never a user's name: by its entry, else by the first pattern
/// that fits.
std::string translated(const std::string& text);
std::vector<std::string> all_translated(std::vector<std::string> texts);
/// The translation of `text`, with `parts` in place of its {}.
std::string say(std::string_view text, std::initializer_list<std::string> parts = {});
/// With the language's decimal mark in each number, but not in names or in clauses such as 9.2.1.
std::string local_numbers(std::string text);
/// Of a combination, whose name is a sum of load cases and then some phrases.
std::string combination_name(const std::string& name);

}  // namespace prumo::host
