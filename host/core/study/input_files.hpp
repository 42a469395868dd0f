#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

namespace prumo::host {

class Csv;

/// The files of one job. Each is read once, so all its cases and their hashes see the same bytes,
/// whatever happens on the disk. Any thread may ask.
class InputFiles {
 public:
  /// Null if there was no such file when it was first asked for.
  const std::string* bytes(const std::string& path);
  /// Likewise. The path may name a sheet.
  const Csv* table(const std::string& path);
  /// Whether table() has served this path.
  bool is_table(const std::string& path);

 private:
  std::recursive_mutex mutex_;
  std::map<std::string, std::unique_ptr<const std::string>> bytes_;
  std::map<std::string, std::shared_ptr<const Csv>> tables_;
};

}  // namespace prumo::host
