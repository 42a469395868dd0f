#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "host/core/study/value.hpp"
#include "host/core/system/session.hpp"

struct sqlite3;

namespace prumo::host {

/// The SQLite store of an --out folder, which only grows. One run at a time may hold the folder.
/// Any thread may use it.
class Store {
 public:
  enum class Use {
    run,
    run_in_turn,  ///< waits for another run to end
    report        ///< it must exist, and is only read if it cannot be written
  };

  Store(std::string folder, Session& session, Use use);
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  bool is_writable() const { return is_writable_; }
  /// In a forked child, so that the folder is free as soon as its parent ends.
  void leave_to_parent() { lock_.close(); }

  /// Null if there is none, or it cannot be read.
  Value find(const std::string& key);
  /// `seconds` is the work that the case took.
  void save(const std::string& key, const std::string& settings, const std::string& status,
            const std::string& result, double seconds = 0);
  using Row = std::vector<std::string>;
  /// The key, settings, status and result of each, oldest first.
  void each_case(const std::function<void(const Row&)>& take);
  /// "" if there is none.
  std::string fact(const std::string& name);
  /// Names and values, all or none of them.
  void set_facts(const std::vector<Row>& facts);

 private:
  struct Handle {
    ~Handle() { close(); }
    void close();
    int number = -1;
  };
  using Database = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

  void take_folder(Use use);
  void refuse_without_locks() const;
  Database connect(const std::string& file, const char* parameters) const;
  void open_to_read();
  void open_to_write();
  bool is_empty();
  void create_tables(sqlite3* database);
  void copy_afresh(bool is_damaged);
  /// The first row, or none. Throws if SQLite fails.
  Row query(const char* sql, const Row& arguments = {}, sqlite3* database = nullptr);
  [[noreturn]] void fail(sqlite3* database) const;

  std::string folder_;
  Session& session_;
  Handle lock_;
  Database database_;
  std::recursive_mutex mutex_;
  bool is_writable_ = true;
  double unsynced_seconds_ = 0;
};

/// Null if the text is not JSON.
Value parse_stored(const std::string& text);

}  // namespace prumo::host
