#include "host/core/study/input_files.hpp"

#include <filesystem>

#include "host/core/study/csv.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {

const std::string* InputFiles::bytes(const std::string& path) {
  const std::lock_guard lock(mutex_);
  const std::string file = Csv::file_of(path);
  if (const auto known = bytes_.find(file); known != bytes_.end()) return known->second.get();
  std::error_code ignored;
  std::unique_ptr<const std::string> read;
  if (std::filesystem::is_regular_file(file, ignored))
    read = std::make_unique<std::string>(read_bytes(file, limits::table_bytes));
  return (bytes_[file] = std::move(read)).get();
}

const Csv* InputFiles::table(const std::string& path) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<const Csv>& table = tables_[path];
  if (const std::string* read = bytes(path); read != nullptr && !table)
    table = std::make_shared<const Csv>(Csv::parse(*read, path));
  return table.get();
}

bool InputFiles::is_table(const std::string& path) {
  const std::lock_guard lock(mutex_);
  return tables_.contains(path);
}

}  // namespace prumo::host
