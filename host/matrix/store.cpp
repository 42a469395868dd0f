#include "host/matrix/store.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/error.hpp"

namespace prumo::host {
namespace {

namespace fs = std::filesystem;

constexpr const char* store_name = "results.db";
constexpr const char* output_names[] = {"result.json", "results.csv", "report.html", "figures",
                                        "tables"};

}  // namespace

Store::Store(std::string folder) : folder_(std::move(folder)), database_(nullptr, &sqlite3_close) {
  std::error_code fault;
  fs::create_directories(folder_, fault);
  if (fault || access(folder_.c_str(), W_OK | X_OK) != 0) {
    throw BadInput(fmt::format("--out {}: cannot write there ({}); choose another folder", folder_,
                               fault ? fault.message() : std::strerror(errno)));
  }
  lock_ = ::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw BadInput(fmt::format(
        "--out {}: another run is using this folder; wait for it, or choose another", folder_));
  }
  open();
}

Store::~Store() {
  database_.reset();
  close(lock_);
}

void Store::open() {
  sqlite3* raw = nullptr;
  const int status = sqlite3_open(fs::absolute(path(store_name)).c_str(), &raw);
  database_.reset(raw);
  if (status != SQLITE_OK) fail();
  // An exclusive lock lets the write-ahead log work without shared memory, so on network disks too.
  query("PRAGMA locking_mode = EXCLUSIVE");
  const std::string version = query("PRAGMA user_version").value_or("");
  const bool is_empty = !query("SELECT name FROM sqlite_master");
  if (!is_empty && (version != "1" || query("PRAGMA application_id") != "1347571021")) {
    throw BadInput(fmt::format(
        "{} is not a store that this Prumo knows; it is left as it is, so choose another folder",
        path(store_name)));
  }
  query("PRAGMA journal_mode = WAL");
  query("PRAGMA synchronous = NORMAL");
  query("PRAGMA cache_size = -256");
  if (!is_empty) return;
  for (const char* sql :
       {"BEGIN", "PRAGMA user_version = 1", "PRAGMA application_id = 1347571021",
        "CREATE TABLE cases (key TEXT PRIMARY KEY, settings TEXT, status TEXT, result TEXT)",
        "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT)", "COMMIT"}) {
    query(sql);
  }
}

void Store::fail() const {
  const int code = sqlite3_errcode(database_.get());
  const std::string reason =
      fmt::format("{}: {}", path(store_name), sqlite3_errmsg(database_.get()));
  if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT || code == SQLITE_READONLY ||
      code == SQLITE_CANTOPEN || code == SQLITE_BUSY) {
    throw BadInput(reason + "; it is left as it is, so mend that or choose another folder");
  }
  throw std::runtime_error(
      "cannot write " + reason +
      "; the finished cases are kept, so make room on the disk and run the same command again");
}

std::optional<std::string> Store::query(const char* sql,
                                        const std::vector<std::string>& arguments) {
  const std::lock_guard lock(mutex_);
  sqlite3_stmt* raw = nullptr;
  if (sqlite3_prepare_v2(database_.get(), sql, -1, &raw, nullptr) != SQLITE_OK) fail();
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(raw, &sqlite3_finalize);
  for (size_t i = 0; i < arguments.size(); ++i) {
    sqlite3_bind_text64(raw, static_cast<int>(i + 1), arguments[i].data(), arguments[i].size(),
                        nullptr, SQLITE_UTF8);
  }
  const int status = sqlite3_step(raw);
  if (status == SQLITE_DONE) return std::nullopt;
  if (status != SQLITE_ROW) fail();
  const unsigned char* text = sqlite3_column_text(raw, 0);
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

std::optional<std::string> Store::find(const std::string& key, bool finished_only) {
  return query(finished_only ? "SELECT result FROM cases WHERE key = ? AND status <> 'error'"
                             : "SELECT result FROM cases WHERE key = ?",
               {key});
}

void Store::save(const std::string& key, const std::string& settings, const std::string& status,
                 const std::string& result) {
  query("INSERT OR REPLACE INTO cases VALUES (?, ?, ?, ?)", {key, settings, status, result});
}

std::string Store::claim_outputs(const std::string& fingerprint) {
  const std::string owner =
      query("SELECT value FROM facts WHERE name = 'outputs'").value_or("earlier");
  if (owner == fingerprint) return "";
  std::string shelf = path("previous/" + owner.substr(0, 12));
  for (int copy = 2; fs::exists(shelf); ++copy)
    shelf = path(fmt::format("previous/{}-{}", owner.substr(0, 12), copy));
  for (const char* name : output_names) {
    if (!fs::exists(fs::symlink_status(path(name)))) continue;
    fs::create_directories(shelf);
    fs::rename(path(name), fs::path(shelf) / name);
  }
  query("INSERT OR REPLACE INTO facts VALUES ('outputs', ?)", {fingerprint});
  return fs::exists(shelf) ? shelf : "";
}

}  // namespace prumo::host
