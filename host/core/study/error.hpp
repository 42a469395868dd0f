#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace prumo::host {

struct Location {
  std::shared_ptr<const std::string> file;
  size_t line = 0;
  std::string key;

  static Location of(std::string file, size_t line = 0, std::string key = "");
  /// "beam.toml:12: design.b", less the parts that are unknown.
  std::string text() const;
};

/// The user's input is at fault: exit status 2.
class BadInput : public std::runtime_error {
 public:
  explicit BadInput(const std::string& message) : std::runtime_error(message) {}
  BadInput(const Location& where, const std::string& message);
};

/// Ctrl-C: exit status 130. Any other exception is a plugin's or our own failure: exit status 3.
struct Interrupted {};

/// The candidate that `word` is most likely a misspelling of, or "".
std::string closest(std::string_view word, const std::vector<std::string>& candidates);
/// "; did you mean 'x'?", else a short list of the candidates, else "".
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace prumo::host
