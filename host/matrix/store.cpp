#include "host/matrix/store.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/json.hpp"
#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

namespace fs = std::filesystem;

constexpr const char* store_name = "results.db";
/// The most work that a power cut can lose. Waiting for the disk after each quick case would take
/// longer than the cases.
constexpr double most_unsynced_seconds = 0.25;
/// Enough for a viewer's query to end.
constexpr int patience_milliseconds = 500;
/// In a damaged table, the search for a further row ends after so many that cannot be read.
constexpr int most_unreadable_rows = 1000;

/// Gives the first row, or none, and returns SQLite's code.
int try_query(sqlite3* database, const char* sql, const Store::Row& arguments, Store::Row& row) {
  row.clear();
  sqlite3_stmt* raw = nullptr;
  if (const int code = sqlite3_prepare_v2(database, sql, -1, &raw, nullptr)) return code;
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(raw, &sqlite3_finalize);
  for (size_t i = 0; i < arguments.size(); ++i) {
    sqlite3_bind_text64(raw, static_cast<int>(i + 1), arguments[i].data(), arguments[i].size(),
                        nullptr, SQLITE_UTF8);
  }
  const int code = sqlite3_step(raw);
  for (int column = 0; code == SQLITE_ROW && column < sqlite3_column_count(raw); ++column) {
    const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(raw, column));
    row.emplace_back(text != nullptr ? text : "", sqlite3_column_bytes(raw, column));
  }
  return code == SQLITE_ROW || code == SQLITE_DONE ? SQLITE_OK : code;
}

int try_query(sqlite3* database, const char* sql) {
  Store::Row ignored;
  return try_query(database, sql, {}, ignored);
}

/// Passes over the rows that cannot be read.
void each_row(sqlite3* database, const std::string& table,
              const std::function<void(const Store::Row&)>& take) {
  const std::string sql = "SELECT *, rowid FROM " + table + " WHERE rowid > ? ORDER BY rowid";
  long long after = 0;
  Store::Row row;
  for (int faults = 0; faults < most_unreadable_rows;) {
    if (try_query(database, sql.c_str(), {std::to_string(after)}, row) != SQLITE_OK) {
      ++faults;
      ++after;
      continue;
    }
    if (row.empty()) return;
    after = std::max(after + 1, std::stoll(row.back()));
    row.pop_back();
    take(row);
    faults = 0;
  }
}

}  // namespace

Value parse_stored(const std::string& text) {
  try {
    return parse_json(text);
  } catch (const std::runtime_error&) {
    return {};
  }
}

void Store::Handle::close() {
  if (number >= 0) ::close(number);
  number = -1;
}

Store::Store(std::string folder, Session& session, Use use)
    : folder_(std::move(folder)), session_(session), database_(nullptr, &sqlite3_close) {
  std::error_code fault;
  if (use == Use::report && !fs::is_regular_file(path(store_name), fault)) {
    throw BadInput(
        fmt::format("there is no {}; name the folder that a run had as --out", path(store_name)));
  }
  take_folder(use);
  is_writable_ ? open_to_write() : open_to_read();
}

Store::~Store() {
  // At rest it is one plain file, which any program can read, even on a read-only disk. While a
  // viewer has it open this fails, and does no harm.
  sqlite3_busy_timeout(database_.get(), 0);
  if (is_writable_) try_query(database_.get(), "PRAGMA journal_mode = DELETE");
}

void Store::take_folder(Use use) {
  std::error_code fault;
  fs::create_directories(folder_, fault);
  if (fault || access(folder_.c_str(), W_OK | X_OK) != 0 ||
      (access(path(store_name).c_str(), W_OK) != 0 && errno != ENOENT)) {
    const std::string reason = fault ? fault.message() : std::strerror(errno);
    if (use != Use::report) {
      throw BadInput(
          fmt::format("--out {}: cannot write there ({}); choose another folder", folder_, reason));
    }
    session_.warn(fmt::format("cannot write in {} ({}), so no files are made", folder_, reason));
    is_writable_ = false;
    return;
  }
  lock_.number = ::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const auto is_taken = [&] {
    return flock(lock_.number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  };
  if (!is_taken()) return;
  if (use == Use::run) {
    throw BadInput(fmt::format(
        "--out {}: another run is using this folder; wait for it, or choose another", folder_));
  }
  is_writable_ = use == Use::run_in_turn;
  session_.warn(fmt::format("another run is using {}, so {}", folder_,
                            is_writable_ ? "this one waits for it" : "no files are made"));
  for (; is_writable_ && is_taken(); usleep(50'000)) session_.check_stop();
}

// SQLite would call such a disk busy, or full.
void Store::refuse_without_locks() const {
  const Handle file{::open(path(store_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)};
  struct flock range {};
  range.l_type = F_RDLCK;
  range.l_len = 1;
  if (file.number < 0 || fcntl(file.number, F_SETLK, &range) == 0 || errno == EACCES ||
      errno == EAGAIN)
    return;
  throw BadInput(
      fmt::format("--out {}: this file system has no file locks ({}), and the store needs them; "
                  "choose a folder on another disk, or mount this one with locks",
                  folder_, std::strerror(errno)));
}

Store::Database Store::connect(const std::string& file, const char* parameters) const {
  std::string uri = fs::absolute(file);
  for (const char c : {'%', '?', '#'})
    uri = replace_all(std::move(uri), std::string(1, c), fmt::format("%{:X}", int{c}));
  sqlite3* raw = nullptr;
  const int code =
      sqlite3_open_v2(("file://" + uri + "?" + parameters).c_str(), &raw,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI, nullptr);
  Database database(raw, &sqlite3_close);
  if (code != SQLITE_OK) fail(raw);
  sqlite3_busy_timeout(raw, patience_milliseconds);
  // Without this, a file that has lost its last pages does not open at all.
  sqlite3_db_config(raw, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  return database;
}

bool Store::is_empty() {
  if (query("SELECT name FROM sqlite_master").empty()) return true;
  if (query("PRAGMA user_version") == Row{"1"} &&
      query("PRAGMA application_id") == Row{"1347571021"})
    return false;
  throw BadInput(fmt::format(
      "{} is not a store that this Prumo knows; it is left as it is, so choose another folder",
      path(store_name)));
}

void Store::open_to_read() {
  // Release 1 left its stores in write-ahead mode, where even a reader makes files beside them.
  std::error_code ignored;
  const bool is_at_rest = !fs::exists(path(store_name) + "-wal", ignored);
  database_ = connect(path(store_name), is_at_rest ? "mode=ro&immutable=1" : "mode=ro");
  if (is_empty()) throw BadInput(path(store_name) + " holds no results");
}

void Store::open_to_write() {
  refuse_without_locks();
  database_ = connect(path(store_name), "");
  const auto start_log = [&] {
    const int code = try_query(database_.get(), "PRAGMA journal_mode = WAL");
    return code != SQLITE_OK ? code : try_query(database_.get(), "SELECT * FROM sqlite_master");
  };
  Row check;
  if (!is_empty()) {
    try_query(database_.get(), "PRAGMA integrity_check(1)", {}, check);
    if (check != Row{"ok"}) copy_afresh(true);
  }
  const int code = start_log();
  if (code == SQLITE_BUSY) copy_afresh(false);
  if (code == SQLITE_IOERR) {
    // Some network disks have no shared memory. An exclusive lock lets the log do without.
    database_ = connect(path(store_name), "");
    query("PRAGMA locking_mode = EXCLUSIVE");
  }
  if (code != SQLITE_OK && start_log() != SQLITE_OK) fail(database_.get());
  query("PRAGMA synchronous = NORMAL");
  query("PRAGMA cache_size = -256");
  if (is_empty()) create_tables(database_.get());
}

void Store::create_tables(sqlite3* database) {
  for (const char* sql :
       {"BEGIN", "PRAGMA user_version = 1", "PRAGMA application_id = 1347571021",
        "CREATE TABLE cases (key TEXT PRIMARY KEY, settings TEXT, status TEXT, result TEXT)",
        "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT)", "COMMIT"}) {
    query(sql, {}, database);
  }
}

// Puts a copy of what can be read in the store's place. A viewer that is in the middle of a query
// keeps the old file.
void Store::copy_afresh(bool is_damaged) {
  const std::string file = path(store_name);
  // A program that is changing the store has a journal, which would be applied to the copy.
  if (!is_damaged && fs::exists(file + "-journal")) fail(database_.get());
  fs::remove(file + ".partial");
  {
    const Database copy = connect(file + ".partial", "");
    create_tables(copy.get());
    query("BEGIN", {}, copy.get());
    each_row(database_.get(), "cases", [&](const Row& row) {
      query("INSERT OR REPLACE INTO cases VALUES (?, ?, ?, ?)", row, copy.get());
    });
    each_row(database_.get(), "facts", [&](const Row& row) {
      query("INSERT OR REPLACE INTO facts VALUES (?, ?)", row, copy.get());
    });
    query("COMMIT", {}, copy.get());
  }
  database_.reset();
  if (is_damaged) {
    const std::string shelf = path("previous/damaged-" + sha256_of_file(file).substr(0, 12));
    fs::create_directories(shelf);
    for (const char* ending : {"", "-wal", "-shm", "-journal"}) {
      if (fs::exists(file + ending)) fs::rename(file + ending, shelf + "/" + store_name + ending);
    }
    session_.warn(fmt::format(
        "{} was damaged; the cases that could be read are kept, and the old file is in {}", file,
        shelf));
  }
  fs::rename(file + ".partial", file);
  sync_folder(folder_);
  database_ = connect(file, "");
}

void Store::fail(sqlite3* database) const {
  const int code = sqlite3_errcode(database);
  const std::string reason = fmt::format("{}: {}", path(store_name), sqlite3_errmsg(database));
  if (code == SQLITE_BUSY)
    throw BadInput(reason + "; another program is changing it, so close that and run again");
  if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT || code == SQLITE_READONLY ||
      code == SQLITE_CANTOPEN) {
    throw BadInput(reason + "; it is left as it is, so mend that or choose another folder");
  }
  throw std::runtime_error(
      "cannot write " + reason +
      "; the finished cases are kept, so make room on the disk and run the same command again");
}

Store::Row Store::query(const char* sql, const Row& arguments, sqlite3* database) {
  const std::lock_guard lock(mutex_);
  if (database == nullptr) database = database_.get();
  Row row;
  if (try_query(database, sql, arguments, row) != SQLITE_OK) fail(database);
  return row;
}

Value Store::find(const std::string& key) {
  const Row row = query("SELECT result FROM cases WHERE key = ?", {key});
  Value result = row.empty() ? Value() : parse_stored(row[0]);
  if (!result["status"].is_text()) return {};
  return result;
}

void Store::save(const std::string& key, const std::string& settings, const std::string& status,
                 const std::string& result, double seconds) {
  const std::lock_guard lock(mutex_);
  unsynced_seconds_ += seconds;
  const bool syncs = unsynced_seconds_ >= most_unsynced_seconds;
  if (syncs) query("PRAGMA synchronous = FULL");
  query("INSERT OR REPLACE INTO cases VALUES (?, ?, ?, ?)", {key, settings, status, result});
  if (!syncs) return;
  query("PRAGMA synchronous = NORMAL");
  unsynced_seconds_ = 0;
}

void Store::each_case(const std::function<void(const Row&)>& take) {
  const std::lock_guard lock(mutex_);
  each_row(database_.get(), "cases", take);
}

std::string Store::fact(const std::string& name) {
  const Row row = query("SELECT value FROM facts WHERE name = ?", {name});
  return row.empty() ? "" : row[0];
}

void Store::set_facts(const std::vector<Row>& facts) {
  const std::lock_guard lock(mutex_);
  query("BEGIN");
  for (const Row& fact : facts) query("INSERT OR REPLACE INTO facts VALUES (?, ?)", fact);
  query("COMMIT");
}

}  // namespace prumo::host
