#include "host/matrix/files.hpp"

#include <fcntl.h>
#include <sha2.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <prumo/internal/format.hpp>
#include <stdexcept>

namespace prumo::host {
namespace {

/// That of the character which the text starts with, or 0 if it is not UTF-8 (RFC 3629, 4).
size_t utf8_length(std::string_view text) {
  const auto byte = [&](size_t i) { return i < text.size() ? static_cast<uint8_t>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  const int least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const int most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (lead < 0xC2 || lead > 0xF4 || byte(1) < least || byte(1) > most) return 0;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

WholeFile::WholeFile(std::string path)
    : path_(std::move(path)),
      partial_(path_ + ".partial"),
      file_(std::fopen(partial_.c_str(), "wb")) {
  if (file_ == nullptr) fail();
}

WholeFile::~WholeFile() {
  std::fclose(file_);
  std::remove(partial_.c_str());
}

void WholeFile::fail() const {
  throw std::runtime_error(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

void WholeFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void WholeFile::commit() {
  if (std::fflush(file_) != 0 || fdatasync(fileno(file_)) != 0 ||
      std::rename(partial_.c_str(), path_.c_str()) != 0)
    fail();
  sync_folder(std::filesystem::path(path_).parent_path());
}

void write_whole(const std::string& path, std::string_view text) {
  WholeFile file(path);
  file.write(text);
  file.commit();
}

// Some file systems cannot, and nothing can be done about that.
void sync_folder(const std::string& folder) {
  const int handle =
      open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (handle < 0) return;
  fsync(handle);
  close(handle);
}

std::string sha256(std::string_view bytes) {
  char text[SHA256_DIGEST_STRING_LENGTH];
  return SHA256Data(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(), text);
}

std::string sha256_of_file(const std::string& path) {
  char text[SHA256_DIGEST_STRING_LENGTH];
  std::error_code ignored;
  const bool is_read =
      std::filesystem::is_regular_file(path, ignored) && SHA256File(path.c_str(), text) != nullptr;
  return is_read ? text : "";
}

std::string digest(std::string_view bytes) { return sha256(bytes).substr(0, digest_length); }

std::string valid_text(std::string_view text) {
  std::string valid;
  valid.reserve(text.size());
  while (!text.empty()) {
    const auto lead = static_cast<uint8_t>(text[0]);
    const size_t length = utf8_length(text);
    const bool is_control =
        length == 0   ? lead < 0xA0
        : length == 1 ? (lead < ' ' && lead != '\t' && lead != '\n' && lead != '\r') || lead == 0x7F
                      : (lead == 0xC2 && static_cast<uint8_t>(text[1]) < 0xA0) ||
                            text.starts_with("\xEF\xBF\xBE") || text.starts_with("\xEF\xBF\xBF");
    if (is_control) {
      valid += ' ';
    } else if (length == 0) {
      valid += {static_cast<char>(0xC0 | lead >> 6), static_cast<char>(0x80 | (lead & 0x3F))};
    } else {
      valid += text.substr(0, length);
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return valid;
}

}  // namespace prumo::host
