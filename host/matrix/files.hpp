#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace prumo::host {

/// A file that appears whole on commit(), or not at all.
class WholeFile {
 public:
  explicit WholeFile(std::string path);
  ~WholeFile();
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;

  void write(std::string_view text);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string partial_;
  std::FILE* file_;
};

void write_whole(const std::string& path, std::string_view text);
/// 32 hexadecimal digits.
std::string digest(std::string_view bytes);

}  // namespace prumo::host
