#include "host/matrix/output_folder.hpp"

#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {

namespace fs = std::filesystem;

OutputFolder::OutputFolder(Store& store, Session& session, const std::string& fingerprint)
    : store_(store), session_(session), files_(parse_stored(store.fact("files"))) {
  const std::string owner = store.fact("outputs");
  const bool is_digest =
      !owner.empty() && owner.find_first_not_of("0123456789abcdef") == std::string::npos;
  const std::string stem = store.path("previous/" + (is_digest ? owner.substr(0, 12) : "earlier"));
  shelf_ = stem;
  for (int copy = 2; fs::exists(shelf_); ++copy) shelf_ = fmt::format("{}-{}", stem, copy);
  if (!files_.is_table()) {
    files_ = Value::table();
    if (!owner.empty()) list_files_of_release_1();
  } else if (owner == fingerprint) {
    return;
  }
  bool has_moved = false;
  for (const Value& file : files_.items) has_moved = shelve(file.key) || has_moved;
  if (has_moved)
    session.warn("the folder held the results of another study or version; they are now in " +
                 shelf_);
  files_ = Value::table();
  store.set_facts({{"outputs", fingerprint}, {"files", "{}"}});
}

// It kept no list, but its report holds each of its figures.
void OutputFolder::list_files_of_release_1() {
  for (const char* name : {"result.json", "results.csv", "report.html"}) files_.add(name, "");
  if (!fs::is_regular_file(store_.path("report.html"))) return;
  const std::string report = read_bytes(store_.path("report.html"), SIZE_MAX);
  std::error_code ignored;
  for (const fs::directory_entry& file : fs::directory_iterator(store_.path("figures"), ignored)) {
    if (file.path().extension() == ".svg" && file.is_regular_file() && file.file_size() > 0 &&
        report.find(trim(read_bytes(file.path(), SIZE_MAX))) != std::string::npos)
      files_.add("figures/" + file.path().filename().string(), "");
  }
}

bool OutputFolder::shelve(const std::string& name) {
  // The list comes from the store, which may be a stranger's.
  if (name.empty() || name.starts_with('/') || name.find("..") != std::string::npos ||
      !fs::exists(fs::symlink_status(store_.path(name))))
    return false;
  const fs::path place = fs::path(shelf_) / name;
  fs::create_directories(place.parent_path());
  fs::rename(store_.path(name), place);
  sync_folder(place.parent_path());
  return true;
}

void OutputFolder::write(const std::string& name, const std::function<void(WholeFile&)>& fill) {
  const std::string path = store_.path(name);
  fs::create_directories(fs::path(path).parent_path());
  WholeFile file(path);
  fill(file);
  const std::string& as_written = files_[name].text;
  if ((as_written.empty() || as_written != sha256_of_file(path)) && shelve(name))
    session_.warn(fmt::format("{} was not as Prumo wrote it, so it is kept in {}", path, shelf_));
  file.commit();
  files_.set(name, sha256_of_file(path));
  store_.set_facts({{"files", to_json(files_)}});
}

void OutputFolder::write_text(const std::string& name, std::string_view text) {
  write(name, [&](WholeFile& file) { file.write(valid_text(text)); });
}

}  // namespace prumo::host
