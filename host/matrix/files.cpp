#include "host/matrix/files.hpp"

#include <unistd.h>

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/nil_generator.hpp>
#include <cerrno>
#include <cstring>
#include <prumo/internal/format.hpp>
#include <stdexcept>

namespace prumo::host {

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
}

void write_whole(const std::string& path, std::string_view text) {
  WholeFile file(path);
  file.write(text);
  file.commit();
}

std::string digest(std::string_view bytes) {
  std::string text;
  for (const uint8_t byte :
       boost::uuids::name_generator_sha1(boost::uuids::nil_uuid())(bytes.data(), bytes.size())) {
    text += fmt::format("{:02x}", byte);
  }
  return text;
}

}  // namespace prumo::host
