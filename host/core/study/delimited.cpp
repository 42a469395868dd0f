// Tables in text: finds the delimiter and the header.
#include <algorithm>
#include <map>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/error.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/sheet.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Enough to tell the delimiter by.
constexpr size_t rows_sampled = 200;

/// Reads rows as RFC 4180 has them, and spaces around quotes too.
class RowReader {
 public:
  /// Above `header_line`, a line that starts with "# " is a comment.
  RowReader(std::string_view text, char delimiter, size_t header_line)
      : text_(text), delimiter_(delimiter), header_line_(header_line) {}

  bool next(Sheet::Row& row) {
    while (at_ < text_.size() && is_passed_over(text_.substr(at_, text_.find('\n', at_) - at_))) {
      at_ = std::min(text_.find('\n', at_), text_.size()) + 1;
      ++line_;
    }
    if (at_ >= text_.size()) return false;
    row = {line_++};
    do {
      std::string text = cell();
      if (!text.empty() && row.width <= limits::table_cells) {
        row.cells.resize(row.width);
        row.cells.push_back({std::move(text)});
      }
      ++row.width;
    } while (at_++ < text_.size() && text_[at_ - 1] == delimiter_);
    row.cells.shrink_to_fit();
    return true;
  }

  bool is_unclosed = false;     ///< a quote in the latest row
  size_t comments_as_rows = 0;  ///< those that hold the delimiter, and so may be data

 private:
  /// Comments, and Markdown's fences and rules.
  bool is_passed_over(std::string_view line) {
    if (line.starts_with("# ")) {
      const bool has_cells = line.find(delimiter_) != std::string_view::npos;
      comments_as_rows += has_cells ? 1 : 0;
      return line_ < header_line_ || !has_cells;
    }
    const bool is_rule = line.find_first_not_of("-=:|+ ") == std::string_view::npos &&
                         line.find('|') != std::string_view::npos &&
                         line.find('-') != std::string_view::npos;
    return is_rule || trim(line).starts_with("```") || trim(line).starts_with("~~~");
  }

  std::string cell() {
    while (at_ < text_.size() && text_[at_] == ' ') ++at_;
    std::string text;
    if (at_ < text_.size() && text_[at_] == '"') {
      for (++at_; at_ < text_.size(); ++at_) {
        if (text_[at_] == '"' && !text_.substr(++at_).starts_with('"')) break;
        line_ += text_[at_] == '\n' ? 1 : 0;
        text += text_[at_];
        is_unclosed = at_ + 1 == text_.size();
      }
    }
    while (at_ < text_.size() && text_[at_] != delimiter_ && text_[at_] != '\n')
      text += text_[at_++];
    return std::string(trim(text));
  }

  std::string_view text_;
  char delimiter_;
  size_t header_line_;
  size_t at_ = 0;
  size_t line_ = 1;
};

/// Where the table starts under one delimiter, and how many rows are as wide as most are.
struct Layout {
  char delimiter = '\0';
  size_t header_line = 0;
  size_t agreeing = 0;
};

Layout try_delimiter(std::string_view text, char delimiter) {
  RowReader reader(text, delimiter, SIZE_MAX);
  std::vector<Sheet::Row> rows;
  std::map<size_t, size_t> widths;
  for (Sheet::Row row; rows.size() < rows_sampled && reader.next(row);) {
    if (rows.empty()) reader.comments_as_rows = 0;
    if (row.cells.empty()) continue;
    if (delimiter == '\0' || row.width > 1) ++widths[row.width];
    rows.push_back(row);
  }
  size_t agreeing = 0;
  for (const auto& [width, count] : widths) agreeing = std::max(agreeing, count);
  const size_t header = find_header(rows);
  if (header == rows.size() || (delimiter != '\0' && rows[header].width < 2))
    return {delimiter, 0, 0};
  // The rows under the header may all be named like "# 4".
  return {delimiter, rows[header].line,
          agreeing + (header + 1 == rows.size() ? reader.comments_as_rows : 0)};
}

Layout find_layout(std::string_view text) {
  if (lower(text.substr(0, 4)) == "sep=" && text.size() > 5 && text[5] == '\n') {
    Layout stated = try_delimiter(text.substr(6), text[4]);
    if (stated.header_line > 0) return {text[4], stated.header_line + 1, 1};
  }
  Layout best;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const Layout layout = try_delimiter(text, delimiter);
    if (layout.agreeing > best.agreeing) best = layout;
  }
  // One row alone with a delimiter is a title over a single column.
  return best.agreeing > 1 ? best : try_delimiter(text, '\0');
}

}  // namespace

Sheet read_delimited(std::string_view bytes, const std::string& path) {
  const std::string text = decode(bytes, path);
  const Layout layout = find_layout(text);
  Sheet sheet{{}, layout.delimiter};
  RowReader reader(text, layout.delimiter, layout.header_line);
  bool gap = false;
  size_t cells = 0;
  for (Sheet::Row row; layout.header_line > 0 && reader.next(row);) {
    if (row.line < layout.header_line) continue;
    if (reader.is_unclosed)
      throw BadInput(Location::of(path, row.line), "a quote (\") opens here and never closes");
    row.follows_gap = std::exchange(gap, row.cells.empty());
    if (gap) continue;
    if (!sheet.rows.empty()) cells += std::max(row.cells.size(), sheet.rows[0].cells.size());
    if (cells > limits::table_cells) {
      throw BadInput(Location::of(path, row.line),
                     fmt::format("past the limit of {} cells", limits::table_cells));
    }
    sheet.rows.push_back(std::move(row));
  }
  return sheet;
}

}  // namespace prumo::host
