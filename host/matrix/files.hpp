#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace prumo::host {

/// A file that appears whole on commit(), or not at all, even if the power fails.
class WholeFile {
 public:
  explicit WholeFile(std::string path);
  ~WholeFile();
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;

  void write(std::string_view text);
  /// For a library that writes the file by its name.
  const std::string& partial_path() const { return partial_; }
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string partial_;
  std::FILE* file_;
};

void write_whole(const std::string& path, std::string_view text);
/// Makes the names in a folder last through a power cut.
void sync_folder(const std::string& folder);

/// In hexadecimal, as sha256sum prints it.
std::string sha256(std::string_view bytes);
/// "" if it cannot be read.
std::string sha256_of_file(const std::string& path);
inline constexpr size_t digest_length = 32;
std::string digest(std::string_view bytes);

/// UTF-8 without control characters, other than tabs and line ends. A stray byte is Latin-1's.
std::string valid_text(std::string_view text);

}  // namespace prumo::host
