#pragma once

#include <functional>
#include <string>

#include "host/matrix/files.hpp"
#include "host/matrix/store.hpp"

namespace prumo::host {

/// The files that are made from a store. It remembers which are Prumo's, as they were written, and
/// overwrites no other.
class OutputFolder {
 public:
  /// Moves the files of a run with another fingerprint to a folder under previous/.
  OutputFolder(Store& store, Session& session, const std::string& fingerprint);

  void write(const std::string& name, const std::function<void(WholeFile&)>& fill);
  /// As valid UTF-8.
  void write_text(const std::string& name, std::string_view text);

 private:
  void list_files_of_release_1();
  bool shelve(const std::string& name);

  Store& store_;
  Session& session_;
  std::string shelf_;
  Value files_;  ///< the hash of each, by name
};

}  // namespace prumo::host
