#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prumo::host {

/// Without the spaces at its ends, no-break ones too.
std::string_view trim(std::string_view text);
/// ASCII and Latin-1 letters in lower case.
std::string lower(std::string_view text);
/// No parts for an empty text.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
/// Characters, not bytes.
size_t display_width(std::string_view text);

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252 and any line ends.
std::string decode(std::string_view bytes, const std::string& file);
/// UTF-8 as it is, with its accents joined; anything else is taken for Windows-1252 or Latin-1.
std::string as_utf8(std::string_view bytes);
std::string read_bytes(const std::string& path, size_t most_bytes);

}  // namespace prumo::host
