#include "host/matrix/schedule.hpp"

#include <algorithm>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/study/csv.hpp"
#include "host/core/study/input_files.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

/// Further rows with the same fault are only counted.
constexpr size_t most_row_warnings = 5;

/// The table's own spelling of a name, or "".
std::string matching_key(const Value& table, const std::string& name) {
  std::vector<std::string> alike;
  for (const std::string& key : table.keys()) {
    if (key == name) return key;
    if (Csv::comparable(key) == Csv::comparable(name)) alike.push_back(key);
  }
  return alike.size() == 1 ? alike[0] : "";
}

/// The key of the study that a heading means, whatever its case, or "". A bare name is a
/// parameter's or a design variable's.
std::string key_for(const std::string& heading, const Value& root) {
  std::vector<std::string> parts = split(heading, '.');
  if (parts.size() == 1) {
    for (const char* table : {"parameters", "design"}) {
      if (const std::string key = matching_key(root[table], heading); !key.empty())
        return table + ("." + key);
    }
    return lower(heading) == "seed" || lower(heading) == "title" ? lower(heading) : "";
  }
  // "No." and "Pav. tipo" are words.
  if (heading.empty() || heading.ends_with('.') || heading.find(". ") != std::string::npos)
    return "";
  const Value* at = &root;
  for (std::string& part : parts) {
    if (const std::string key = matching_key(*at, part); !key.empty()) part = key;
    at = &(*at)[part];
  }
  return join(parts, ".");
}

bool is_remark(const std::string& heading) {
  const std::set<std::string> words{"note",     "notes", "remark", "remarks",    "comment",
                                    "comments", "obs",   "obs.",   "observações"};
  return words.contains(lower(heading));
}

/// Prices in a study are plain numbers, for a metre, a square or cubic metre, or a kilogram.
Value as_price(Value price) {
  if (parse_unit(price.unit, price.where).factor != 1)
    price.fail("give the price per m, m², m³ or kg, not " + price.unit);
  price.unit.clear();
  return price;
}

Value setting_in(const Value& cell, const std::string& key) {
  // The row of a catalogue may be named 1/2 or 10-12.
  const bool may_be_name = key == "title" || key.ends_with(".value") || key.ends_with(".start");
  Value value = may_be_name && cell.unit.empty() ? cell : as_numeral(cell);
  const auto is_money = [&](std::string_view symbol) { return value.unit.starts_with(symbol); };
  if (value.is_number() && std::ranges::any_of(currencies, is_money)) value = as_price(value);
  if (value.is_number()) return with_unit(value.number, value.unit, value.where);
  const std::string word = lower(value.text);
  if (word == "true" || word == "false") return parse_setting(word, value.where);
  value.unit.clear();
  return value;
}

class Schedule {
 public:
  Schedule(const std::string& name, const Csv& csv, const Value& root,
           std::vector<std::string>& warnings)
      : axis{name, {}, true}, csv_(csv), root_(root), warnings_(warnings) {
    for (size_t row = 0; row < csv.row_count(); ++row) axis.levels.push_back({row + 1});
    std::vector<size_t> settings;
    for (size_t column = 0; column < csv.headings().size(); ++column) {
      const std::string& heading = csv.headings()[column].name;
      if (is_remark(heading)) continue;
      if (lower(heading) == "name" || lower(heading) == lower(name)) {
        read_labels(column);
      } else if (const std::string key = key_for(heading, root); !key.empty()) {
        read_settings(column, key);
        settings.push_back(column);
      } else {
        read_descriptions(column);
      }
    }
    if (settings.empty()) {
      throw BadInput(Location::of(csv.path()),
                     "no column names a parameter, design variable or dotted key" +
                         suggestion("", root["parameters"].keys()));
    }
    warn_of_short_rows(settings);
  }

  Axis axis;

 private:
  void read_labels(size_t column) {
    for (size_t row = 0; row < csv_.row_count(); ++row) {
      if (!csv_.text(row, column).empty()) axis.levels[row].label = csv_.text(row, column);
    }
  }

  void read_settings(size_t column, const std::string& key) {
    for (size_t row = 0; row < csv_.row_count(); ++row) {
      Axis::Level& level = axis.levels[row];
      const Value cell = csv_.cell(row, column);
      if (cell && level.changes[key]) cell.fail(fmt::format("two columns set {}; keep one", key));
      if (cell) level.changes.add(key, setting_in(cell, key));
      level.shown.set(key, level.changes[key]);
    }
  }

  /// A column that sets nothing is carried along, unless it looks meant to set something.
  void read_descriptions(size_t column) {
    const Csv::Heading& heading = csv_.headings()[column];
    const Location where = Location::of(csv_.path(), 0, heading.name);
    std::vector<std::string> names = root_["parameters"].keys();
    for (const std::string& name : root_["design"].keys()) names.push_back(name);
    const bool is_misspelt = lower(heading.name) != "id" && !closest(heading.name, names).empty();
    bool has_numbers = false;
    for (size_t row = 0; row < csv_.row_count(); ++row) {
      const Value cell = csv_.cell(row, column);
      if (!cell) continue;
      if (heading.name.empty()) cell.fail("this column has no heading; name it");
      if (is_misspelt || (is_numeral(cell) && is_unit(cell.unit)) ||
          (is_numeral(cell) && !heading.unit.empty())) {
        throw BadInput(where, "this column names no parameter, design variable or dotted key" +
                                  suggestion(heading.name, names));
      }
      has_numbers = has_numbers || cell.is_number();
      axis.levels[row].shown.set(heading.name, csv_.text(row, column));
    }
    if (has_numbers) {
      warnings_.push_back(where.text() +
                          ": this column names no parameter, so it only labels the cases");
    }
  }

  void warn_of_short_rows(const std::vector<size_t>& settings) {
    size_t count = 0;
    for (size_t row = 0; row < csv_.row_count(); ++row) {
      const bool sets_nothing = axis.levels[row].changes.items.empty();
      std::vector<std::string> missing;
      for (const size_t column : settings) {
        if (sets_nothing || csv_.ends_before(row, column))
          missing.push_back(csv_.headings()[column].name);
      }
      if (missing.empty() || ++count > most_row_warnings) continue;
      warnings_.push_back(fmt::format("{}:{}: the row {}, so it takes the study's own {}",
                                      csv_.path(), csv_.location(row, 0).line,
                                      sets_nothing ? "has no values" : "ends early",
                                      join(missing, ", ")));
    }
    if (count > most_row_warnings)
      warnings_.back() += fmt::format("; so do {} more rows", count - most_row_warnings);
  }

  const Csv& csv_;
  const Value& root_;
  std::vector<std::string>& warnings_;
};

}  // namespace

Axis read_schedule(const std::string& name, const Value& spec, const Study& study,
                   std::vector<std::string>& warnings) {
  spec.allow_keys({"file"});
  const std::string path = study.beside(spec["file"].expect_text());
  const Csv* csv = study.files->table(path);
  if (csv == nullptr) {
    spec["file"].fail(
        fmt::format("there is no file {}; names are relative to the study's folder", path));
  }
  warnings.insert(warnings.end(), csv->warnings().begin(), csv->warnings().end());
  return Schedule(name, *csv, study.root, warnings).axis;
}

}  // namespace prumo::host
