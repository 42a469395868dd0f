#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace prumo::test {

inline uint32_t crc32_of(std::string_view bytes) {
  uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
  }
  return ~crc;
}

/// A workbook from its XML parts, which zero bytes separate. A fuzzer that changed the archive
/// itself would never get past the checksums.
inline std::string workbook_of(std::string_view parts) {
  const auto field = [](size_t value, size_t bytes) {
    std::string text;
    for (; bytes > 0; --bytes, value >>= 8) text += static_cast<char>(value & 0xFF);
    return text;
  };
  std::string files;
  std::string directory;
  size_t count = 0;
  for (const std::string name :
       {"xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml", "xl/sharedStrings.xml",
        "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "_rels/.rels"}) {
    const std::string_view part = parts.substr(0, parts.find('\0'));
    parts.remove_prefix(std::min(part.size() + 1, parts.size()));
    const std::string entry = field(20, 10) + field(crc32_of(part), 4) + field(part.size(), 4) +
                              field(part.size(), 4) + field(name.size(), 4);
    directory.append("PK\1\2").append(field(20, 2)).append(entry).append(field(0, 10));
    directory.append(field(files.size(), 4)).append(name);
    files.append("PK\3\4").append(entry).append(name).append(part);
    ++count;
  }
  return files + directory + "PK\5\6" + field(0, 4) + field(count, 2) + field(count, 2) +
         field(directory.size(), 4) + field(files.size(), 6);
}

}  // namespace prumo::test
