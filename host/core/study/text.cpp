#include "host/core/study/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <optional>
#include <prumo/internal/format.hpp>

#include "host/core/study/error.hpp"

namespace prumo::host {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == reinterpret_cast<iconv_t>(-1)) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  const bool done = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1);
  iconv_close(converter);
  if (!done) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// By its byte-order mark, or by where the zero bytes of Latin text fall.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
  return nullptr;
}

/// Joins a letter and its combining accent, as macOS may store them apart.
std::string compose_accents(std::string text) {
  static constexpr std::string_view table[][3] = {
      {"\u0300", "aeiouAEIOU", "àèìòùÀÈÌÒÙ"}, {"\u0301", "aeiouAEIOU", "áéíóúÁÉÍÓÚ"},
      {"\u0302", "aeiouAEIOU", "âêîôûÂÊÎÔÛ"}, {"\u0303", "anoANO", "ãñõÃÑÕ"},
      {"\u0308", "aeiouAEIOU", "äëïöüÄËÏÖÜ"}, {"\u0327", "cC", "çÇ"}};
  for (const auto& [accent, plain, accented] : table) {
    if (text.find(accent) == std::string::npos) continue;
    for (size_t i = 0; i < plain.size(); ++i) {
      text =
          replace_all(std::move(text), plain[i] + std::string(accent), accented.substr(2 * i, 2));
    }
  }
  return text;
}

}  // namespace

std::string_view trim(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const auto space : {" "sv, "\t"sv, "\n"sv, "\r"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv}) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (size_t i = 0; i < result.size(); ++i) {
    const auto byte = static_cast<unsigned char>(result[i]);
    const bool latin =
        i > 0 && text[i - 1] == '\xC3' && byte >= 0x80 && byte <= 0x9E && byte != 0x97;
    if (latin || (byte >= 'A' && byte <= 'Z')) result[i] = static_cast<char>(byte + 32);
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (size_t start = 0; !text.empty() && start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string all;
  for (size_t i = 0; i < parts.size(); ++i) all.append(i == 0 ? "" : separator).append(parts[i]);
  return all;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  size_t start = 0;
  for (size_t at = 0; (at = text.find(from, start)) != std::string::npos;
       start = at + from.size()) {
    result.append(text, start, at - start).append(to);
  }
  if (start == 0) return text;
  return result.append(text, start);
}

size_t display_width(std::string_view text) {
  return static_cast<size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string decode(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw BadInput(file + ": this is a workbook or an archive; a study is a text file");
  }
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = convert(bytes, encoding);
  } else if (std::all_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) == 0; })) {
    text = bytes;
  } else if (!(text = convert(bytes, "UTF-8"))) {
    text = convert(bytes, "WINDOWS-1252");
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw BadInput(file + ": this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
  }
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS
  std::string clean = replace_all(std::move(*text), "\uFEFF", "");
  clean = replace_all(replace_all(std::move(clean), "\r\r\n", "\n"), "\r\n", "\n");
  return compose_accents(replace_all(std::move(clean), "\r", "\n"));
}

std::string as_utf8(std::string_view bytes) {
  if (std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; })) return std::string(bytes);
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = convert(bytes, encoding)) return compose_accents(std::move(*text));
  }
  return "";
}

std::string read_bytes(const std::string& path, size_t most_bytes) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  std::string bytes;
  char block[1 << 14];
  for (size_t got = 0; file && (got = std::fread(block, 1, sizeof block, file.get())) > 0;) {
    bytes.append(block, got);
    if (bytes.size() > most_bytes) {
      throw BadInput(fmt::format("{}: larger than the limit of {} MiB", path, most_bytes >> 20));
    }
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw BadInput(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  }
  return bytes;
}

}  // namespace prumo::host
