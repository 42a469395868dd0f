// A sheet of an .xlsx file (ECMA-376, SpreadsheetML): a zip archive of XML parts.
#include <zip.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <map>
#include <prumo/internal/format.hpp>
#include <pugixml.hpp>

#include "host/core/study/error.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/numeral.hpp"
#include "host/core/study/sheet.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

/// Some writers give every name a prefix, as in x:row.
bool is_named(std::string_view name, std::string_view local) {
  return name.substr(name.find(':') + 1) == local;
}

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent) {
    if (is_named(node.name(), name)) found.push_back(node);
  }
  return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is_named(node.name(), name); });
}

/// Of a shared or an inline string, whose runs may differ in font.
std::string text_of_runs(pugi::xml_node string) {
  std::string text = child(string, "t").child_value();
  for (const pugi::xml_node run : children(string, "r")) text += child(run, "t").child_value();
  return replace_all(replace_all(std::move(text), "_x000D_", ""), "_x005F_", "_");
}

/// Of "B5": the column from 0, and the line.
std::pair<size_t, size_t> place_of(std::string_view name) {
  size_t column = 0;
  size_t at = 0;
  for (; at < std::min<size_t>(name.size(), 3) && name[at] >= 'A' && name[at] <= 'Z'; ++at)
    column = 26 * column + static_cast<size_t>(name[at] - 'A' + 1);
  return {column - 1, std::strtoul(std::string(name.substr(at)).c_str(), nullptr, 10)};
}

enum class Shown { number, percent, date };

/// The built-in formats are those of ECMA-376 part 1, 18.8.30.
Shown shown_by(unsigned format, const std::string& code) {
  if (code.empty()) {
    if (format == 9 || format == 10) return Shown::percent;
    const bool is_date = (format >= 14 && format <= 22) || (format >= 45 && format <= 47);
    return is_date ? Shown::date : Shown::number;
  }
  const std::string plain = lower(code);
  bool has_digits = false;
  for (size_t at = 0; at < plain.size(); ++at) {
    const char c = plain[at];
    if (c == '%') return Shown::percent;
    // After digits a letter is a unit's.
    if (!has_digits && std::string_view("ymdhs").find(c) != std::string_view::npos)
      return Shown::date;
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '"' || c == '[') at = std::min(plain.find(c == '[' ? ']' : c, at + 1), plain.size());
    has_digits = has_digits || c == '0' || c == '#' || c == '?';
  }
  return Shown::number;
}

struct Style {
  Shown shown = Shown::number;
  std::string unit{};  ///< that is shown after the digits
  double factor = 1;   ///< each comma after the digits shows thousands
};

Style style_of(unsigned format, const std::string& code) {
  Style style{shown_by(format, code)};
  bool has_digits = false;
  for (size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const size_t end = std::min(code.find(c == '[' ? ']' : c, at + 1), code.size());
      if (c == '"') style.unit += code.substr(at + 1, end - at - 1);
      at = end;
    } else if (c == '_' || c == '*') {
      ++at;
    } else if (c == '0' || c == '#' || c == '?') {
      style = {style.shown};
      has_digits = true;
    } else if (c == ',' && style.unit.empty()) {
      style.factor /= 1000;
    } else if (c != '\\') {
      style.unit += c;
    }
  }
  style.unit = in_usual_case(std::string(trim(style.unit)));
  if (style.unit.starts_with("General")) {
    style.unit = in_usual_case(std::string(trim(style.unit.substr(std::size("General") - 1))));
    has_digits = true;
  }
  const bool is_money = std::ranges::count(currencies, style.unit) > 0;
  return has_digits && !is_money && is_unit(style.unit) ? style : Style{style.shown};
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& path) : path_(path) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive_) zip_source_free(source);
    if (!archive_) fail_damaged();
    const std::string main = parts_of("")["officeDocument"];
    if (main.empty() || main.ends_with(".bin"))
      fail("this archive is no .xlsx workbook; save the table as .xlsx or CSV");
    book_ = load(main);
    parts_ = parts_of(main);
    const pugi::xml_node book = book_.document_element();
    counts_from_1904_ = child(book, "workbookPr").attribute("date1904").as_bool();
    is_uncalculated_ = child(book, "calcPr").attribute("fullCalcOnLoad").as_bool();
    const pugi::xml_document strings = load(parts_["sharedStrings"]);
    for (const pugi::xml_node string : children(strings.document_element(), "si"))
      strings_.push_back(text_of_runs(string));
    read_styles(load(parts_["styles"]).document_element());
  }

  Sheet read(const std::string& wanted) {
    std::vector<std::string> names;
    Sheet sheet;
    for (const auto entry : children(child(book_.document_element(), "sheets"), "sheet")) {
      const std::string name = entry.attribute("name").value();
      const bool is_hidden = lower(entry.attribute("state").value()).ends_with("hidden");
      if (wanted.empty() && is_hidden) continue;
      names.push_back(name);
      if (!sheet.rows.empty() || (!wanted.empty() && lower(name) != lower(wanted))) continue;
      const auto id = entry.find_attribute([](auto key) { return is_named(key.name(), "id"); });
      sheet = read_rows(load(parts_[id.value()]).document_element());
      if (!wanted.empty()) return sheet;
      // A cover of plain words is no table.
      const auto has_data = [](const Sheet::Row& row) {
        return row.filled() > 1 || Numeral::of(row.cells.back().text);
      };
      if (std::ranges::none_of(sheet.rows, has_data)) sheet = {};
      if (sheet.rows.empty()) names.pop_back();
    }
    if (!wanted.empty()) fail("no sheet has this name" + suggestion(wanted, names));
    if (names.size() > 1) {
      sheet.warnings.push_back(
          fmt::format("{0}: of the sheets {1}, the first is read; to choose, write {0}#{2}", path_,
                      join(names, ", "), names[0]));
    }
    return sheet;
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    throw BadInput(Location::of(path_), message);
  }
  [[noreturn]] void fail_damaged() const { fail("the workbook is damaged; save it again"); }
  [[noreturn]] void fail_too_large() const {
    fail(fmt::format("unpacked, the workbook is past the limit of {} MiB or {} cells",
                     limits::workbook_bytes >> 20, limits::table_cells));
  }

  /// Empty for "". No more is unpacked than the archive declares.
  pugi::xml_document load(const std::string& name) {
    pugi::xml_document document;
    if (name.empty()) return document;
    zip_stat_t entry;
    if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) fail_damaged();
    if (entry.size > bytes_left_) fail_too_large();
    bytes_left_ -= entry.size;
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen_index(archive_.get(), entry.index, 0), &zip_fclose);
    std::string xml(entry.size + 1, '\0');
    // The checksum is verified by the read that meets the end.
    if (!file ||
        zip_fread(file.get(), xml.data(), xml.size()) != static_cast<zip_int64_t>(entry.size) ||
        zip_fread(file.get(), &xml.back(), 1) != 0)
      fail_damaged();
    if (static_cast<size_t>(std::ranges::count(xml, '<')) > limits::workbook_tags) fail_too_large();
    if (!document.load_buffer(xml.data(), entry.size,
                              pugi::parse_default | pugi::parse_ws_pcdata_single))
      fail_damaged();
    return document;
  }

  /// The parts that one refers to, by id and by the last word of their type.
  std::map<std::string, std::string> parts_of(const std::filesystem::path& part) {
    const std::string name = part.parent_path() / "_rels" / (part.filename().string() + ".rels");
    std::map<std::string, std::string> parts;
    if (zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) < 0) return parts;
    const pugi::xml_document links = load(name);
    for (const pugi::xml_node link : links.document_element()) {
      const std::string type = link.attribute("Type").value();
      parts[link.attribute("Id").value()] = parts[type.substr(type.rfind('/') + 1)] =
          (part.parent_path() / link.attribute("Target").value())
              .lexically_normal()
              .relative_path();
    }
    return parts;
  }

  void read_styles(pugi::xml_node styles) {
    std::map<unsigned, Style> own;
    for (const pugi::xml_node format : child(styles, "numFmts")) {
      const unsigned id = format.attribute("numFmtId").as_uint();
      own[id] = style_of(id, format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : children(child(styles, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      styles_.push_back(own.contains(id) ? own[id] : style_of(id, ""));
    }
  }

  /// A date stays a text, so that a fraction which the spreadsheet took for one is never a number.
  std::string date_text(double days) const {
    using namespace std::chrono;
    constexpr double last_day = 2'958'465;  // 9999-12-31
    const seconds time(std::llround(std::clamp(days, 0.0, last_day) * 86400));
    const sys_seconds when = sys_days(counts_from_1904_ ? 1904y / 1 / 1 : 1899y / 12 / 30) + time;
    const year_month_day day(floor<std::chrono::days>(when));
    const hh_mm_ss clock(when - sys_days(day));
    const std::string date =
        fmt::format("{}-{:02}-{:02}", int{day.year()}, unsigned{day.month()}, unsigned{day.day()});
    if (clock.to_duration().count() == 0) return date;
    return fmt::format("{} {:02}:{:02}:{:02}", date, clock.hours().count(), clock.minutes().count(),
                       clock.seconds().count());
  }

  Sheet::Cell read_cell(pugi::xml_node cell, size_t line) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string value = child(cell, "v").child_value();
    // Programs that write formulas without working them out store nothing, or 0.
    if (child(cell, "f") && (value.empty() ? type != "str" : is_uncalculated_ && value == "0")) {
      throw BadInput(Location::of(path_, line, cell.attribute("r").value()),
                     "the formula has no stored value; open the workbook in a spreadsheet program, "
                     "recalculate it and save it");
    }
    if (type == "inlineStr") return {text_of_runs(child(cell, "is"))};
    if (type == "b") return {value == "1" ? "true" : "false"};
    if (value.empty() || type == "str" || type == "e" || type == "d") return {value};
    const double number = parse_number(value).value_or(std::nan(""));
    if (std::isnan(number) ||
        (type == "s" && !(number >= 0 && number < static_cast<double>(strings_.size()))))
      fail_damaged();
    if (type == "s") return {strings_[static_cast<size_t>(number)]};
    const size_t style = cell.attribute("s").as_uint();
    const auto [shown, unit, factor] = style < styles_.size() ? styles_[style] : Style{};
    if (shown == Shown::date) return {date_text(number)};
    if (shown == Shown::percent) return {exact_text(snap(100 * number)) + "%", true};
    if (!unit.empty()) return {exact_text(snap(factor * number)) + " " + unit, true};
    return {exact_text(number), true};
  }

  void put(Sheet::Row& row, size_t column, Sheet::Cell cell) {
    if (cell.text.empty()) return;
    if (column >= limits::table_cells) fail_damaged();
    cells_ += column + 1 - std::min(column + 1, row.cells.size());
    text_bytes_ += cell.text.size();
    if (cells_ > limits::table_cells || text_bytes_ > limits::workbook_bytes) fail_too_large();
    if (column >= row.cells.size()) row.cells.resize(column + 1);
    row.cells[column] = std::move(cell);
  }

  Sheet read_rows(pugi::xml_node worksheet) {
    Sheet sheet{.is_workbook = true};
    size_t line = 0;
    for (const pugi::xml_node source : children(child(worksheet, "sheetData"), "row")) {
      line = std::max<size_t>(line + 1, source.attribute("r").as_uint());
      Sheet::Row row{line, {}, SIZE_MAX, !sheet.rows.empty() && sheet.rows.back().line + 1 < line};
      size_t column = 0;
      for (const pugi::xml_node node : children(source, "c")) {
        if (const auto name = node.attribute("r")) column = place_of(name.value()).first;
        Sheet::Cell cell = read_cell(node, line);
        cell.text = std::string(trim(as_utf8(cell.text)));
        put(row, column++, std::move(cell));
      }
      if (row.cells.empty()) continue;
      if (source.attribute("hidden").as_bool() && sheet.warnings.empty())
        sheet.warnings.push_back(fmt::format("{}:{}: hidden rows are read too", path_, line));
      sheet.rows.push_back(std::move(row));
    }
    sheet.rows.erase(sheet.rows.begin(),
                     sheet.rows.begin() + static_cast<std::ptrdiff_t>(find_header(sheet.rows)));
    for (const pugi::xml_node merged : child(worksheet, "mergeCells"))
      fill_down(merged.attribute("ref").value(), sheet.rows);
    return sheet;
  }

  /// A cell that is merged over several rows of data belongs to each.
  void fill_down(std::string_view range, std::vector<Sheet::Row>& rows) {
    const auto [column, first] = place_of(range);
    const size_t last = place_of(range.substr(range.find(':') + 1)).second;
    const auto top = std::ranges::lower_bound(rows, first, {}, &Sheet::Row::line);
    if (top == rows.begin() || top == rows.end() || top->line != first ||
        column >= top->cells.size() || top->cells[column].text.empty())
      return;
    for (auto row = top + 1; row != rows.end() && row->line <= last; ++row)
      put(*row, column, top->cells[column]);
  }

  const std::string& path_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_{nullptr, &zip_discard};
  size_t bytes_left_ = limits::workbook_bytes;
  size_t cells_ = 0;
  size_t text_bytes_ = 0;
  pugi::xml_document book_;
  std::map<std::string, std::string> parts_;
  std::vector<std::string> strings_;
  std::vector<Style> styles_;
  bool counts_from_1904_ = false;
  bool is_uncalculated_ = false;
};

}  // namespace

Sheet read_workbook(std::string_view bytes, const std::string& sheet_name,
                    const std::string& path) {
  return Workbook(bytes, path).read(sheet_name);
}

}  // namespace prumo::host
