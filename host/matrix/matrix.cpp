#include "host/matrix/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/study/csv.hpp"
#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

[[noreturn]] void fail_too_many(const Value& where) {
  where.fail(fmt::format("the matrix has more than the limit of {} cases; split it",
                         limits::matrix_cases));
}

Value with_unit(double number, const std::string& unit, const Location& where) {
  Value value = unit.empty() ? Value(number) : Value(exact_text(number) + " " + unit);
  value.where = where;
  return value;
}

Axis::Level plain_level(const std::string& key, const Value& value) {
  return {value, Value::table().add(key, value)};
}

/// Unquoted dotted keys arrive as nested tables.
void flatten(const Value& table, const std::string& prefix, Value& changes) {
  for (const Value& item : table.items) {
    const std::string key = prefix + item.key;
    if (item.is_table() && item.key.find('.') == std::string::npos) {
      flatten(item, key + ".", changes);
    } else if (key != "name") {
      changes.add(key, item);
    }
  }
}

Axis list_axis(const std::string& key, const Value& list) {
  Axis axis{key};
  const bool has_variants =
      std::ranges::any_of(list.items, [](const Value& item) { return !!item["name"]; });
  for (const Value& item : list.items) {
    if (has_variants) {
      flatten(item, "",
              axis.levels.emplace_back(Axis::Level{item.required("name", "\"NAME\"")}).changes);
    } else {
      axis.levels.push_back(plain_level(key, item));
    }
  }
  return axis;
}

Axis range_axis(const std::string& key, const Value& range) {
  range.allow_keys({"from", "to", "step"});
  const Value first = split_quantity(range.required("from", "1"));
  const Unit unit = parse_unit(first.unit, range["from"].where);
  const auto read = [&](const Value& given) {
    const Value quantity = split_quantity(given);
    if (!quantity) given.fail("expected a number, with its unit if it has one");
    const Unit own = parse_unit(quantity.unit, given.where);
    if (!(own.dimension == unit.dimension))
      given.fail(fmt::format("expected {}, as from is", describe(unit.dimension)));
    return unit.from_si(own.to_si(quantity.number));
  };
  const double from = read(range["from"]);
  const double to = read(range.required("to", "10"));
  const double step = range["step"] || !first.unit.empty()
                          ? read(range.required("step", "\"1 " + first.unit + "\""))
                          : 1;
  const double steps = std::floor((to - from) / step + 1e-9);
  if (step == 0 || !(steps >= 0)) range.fail("the step does not lead from `from` to `to`");
  if (steps >= limits::matrix_cases) fail_too_many(range);
  Axis axis{key};
  for (size_t i = 0; i <= static_cast<size_t>(steps); ++i) {
    const double value = from + static_cast<double>(i) * step;
    axis.levels.push_back(
        plain_level(key, with_unit(std::abs(value) < 1e-9 * std::abs(step) ? 0 : snap(value),
                                   first.unit, range.where)));
  }
  return axis;
}

/// The key of the study that a heading means, whatever its case. A bare name is a parameter's or a
/// design variable's.
std::string key_for(const std::string& heading, const Value& root, const Location& where) {
  std::vector<std::string> parts = split(heading, '.');
  const auto match = [](const Value& table, const std::string& name) {
    std::vector<std::string> alike;
    for (const std::string& key : table.keys()) {
      if (key == name) return key;
      if (Csv::comparable(key) == Csv::comparable(name)) alike.push_back(key);
    }
    return alike.size() == 1 ? alike[0] : "";
  };
  if (parts.size() == 1) {
    for (const char* table : {"parameters", "design"}) {
      if (const std::string key = match(root[table], heading); !key.empty())
        return table + ("." + key);
    }
    if (lower(heading) == "seed" || lower(heading) == "title") return lower(heading);
    throw BadInput(where, "this column names no parameter, design variable or dotted key" +
                              suggestion(heading, root["parameters"].keys()));
  }
  const Value* at = &root;
  for (std::string& part : parts) {
    if (const std::string key = match(*at, part); !key.empty()) part = key;
    at = &(*at)[part];
  }
  return join(parts, ".");
}

bool is_remark(const std::string& heading) {
  const std::set<std::string> words{"note",     "notes", "remark", "remarks",    "comment",
                                    "comments", "obs",   "obs.",   "observações"};
  return words.contains(lower(heading));
}

Axis schedule_axis(const std::string& name, const Value& spec, const Study& study) {
  spec.allow_keys({"file"});
  const std::string path = study.beside(spec["file"].expect_text());
  const Csv csv = Csv::read(path);
  Axis axis{name, {}, true};
  for (size_t row = 0; row < csv.row_count(); ++row) axis.levels.push_back({row + 1});
  for (size_t column = 0; column < csv.headings().size(); ++column) {
    const std::string& heading = csv.headings()[column].name;
    if (is_remark(heading)) continue;
    const bool is_label = lower(heading) == "name" || lower(heading) == lower(name);
    std::string key;
    for (size_t row = 0; row < csv.row_count(); ++row) {
      const Value cell = csv.cell(row, column);
      if (!cell) continue;
      if (is_label) {
        axis.levels[row].label = cell.spelled();
        continue;
      }
      if (key.empty()) key = key_for(heading, study.root, Location::of(path, 0, heading));
      if (axis.levels[row].changes[key])
        cell.fail(fmt::format("two columns set {}; keep one", key));
      const std::string word = lower(cell.text);
      Value value = cell.is_number() ? with_unit(cell.number, cell.unit, cell.where)
                    : word == "true" || word == "false" ? parse_setting(word, cell.where)
                                                        : cell;
      value.unit.clear();
      axis.levels[row].changes.add(key, value);
    }
  }
  return axis;
}

const Value& at_key(const Value& root, const std::string& key) {
  const Value* at = &root;
  for (const std::string& part : split(key, '.')) at = &(*at)[part];
  return *at;
}

}  // namespace

Value split_quantity(const Value& value) {
  if (!value.is_text()) return value.is_number() ? value : Value();
  const std::string_view text = trim(value.text);
  const size_t end = std::min(text.find_first_not_of("+-.,0123456789eE"), text.size());
  const std::string_view digits = text.substr(0, end);
  const DecimalMark mark =
      digits.find(',') != std::string_view::npos ? decimal_evidence(digits) : DecimalMark::point;
  const std::optional<double> number =
      mark != DecimalMark::unknown ? parse_number(digits, mark) : std::nullopt;
  if (!number) return {};
  Value quantity(*number);
  quantity.unit = trim(text.substr(end));
  try {
    parse_unit(quantity.unit, {});
  } catch (const BadInput&) {
    return {};
  }
  return quantity;
}

Matrix::Matrix(Study study, const std::vector<std::string>& pinned) : base_(std::move(study)) {
  const Value table = base_.root["matrix"];
  base_.root.erase("matrix");
  read_axes(table, "");
  for (Axis& axis : axes_) {
    pin(axis, pinned);
    size_ *= axis.levels.size();
    if (size_ > limits::matrix_cases) fail_too_many(table);
  }
}

void Matrix::read_axes(const Value& table, const std::string& prefix) {
  for (const Value& spec : table.expect_table()) {
    const std::string key = prefix + spec.key;
    if (spec.is_list()) {
      axes_.push_back(list_axis(key, spec));
    } else if (spec["file"].is_text()) {
      axes_.push_back(schedule_axis(key, spec, base_));
    } else if (spec["from"] || spec["to"]) {
      axes_.push_back(range_axis(key, spec));
    } else if (spec.is_table() && !spec.items.empty()) {
      read_axes(spec, key + ".");
    } else {
      spec.fail(
          R"(an axis is a list, a range such as { from = 1, to = 5 }, or { file = "cases.csv" })");
    }
    if (axes_.back().levels.empty()) spec.fail("the axis is empty; list its values");
    if (std::ranges::count(axes_, key, &Axis::name) > 1)
      spec.fail("this axis is given twice; keep one");
  }
}

void Matrix::pin(Axis& axis, const std::vector<std::string>& pinned) {
  const bool is_plain = static_cast<bool>(axis.levels[0].changes[axis.name]) && !axis.is_schedule;
  if (std::ranges::find(pinned, axis.name) != pinned.end()) {
    const Value chosen = at_key(base_.root, axis.name);
    if (is_plain) {
      axis.levels = {{chosen}};
      return;
    }
    std::vector<std::string> names;
    for (const Axis::Level& level : axis.levels) names.push_back(level.label.spelled());
    std::erase_if(axis.levels, [&](const Axis::Level& level) {
      return level.label.spelled() != chosen.spelled();
    });
    if (axis.levels.empty())
      chosen.fail("the axis has no such variant" + suggestion(chosen.spelled(), names));
    base_.root.erase(axis.name);
  }
  for (Axis::Level& level : axis.levels) {
    for (const std::string& key : pinned) level.changes.erase(key);
  }
}

size_t Matrix::level_of(size_t index, size_t axis) const {
  for (size_t later = axes_.size(); --later > axis;) index /= axes_[later].levels.size();
  return index % axes_[axis].levels.size();
}

Study Matrix::study_of(size_t index) const {
  Study study = base_;
  for (size_t a = 0; a < axes_.size(); ++a) {
    for (const Value& change : axes_[a].levels[level_of(index, a)].changes.items)
      study.set(change.key, change);
  }
  return study;
}

Value Matrix::settings_of(size_t index) const {
  Value settings = Value::table();
  for (size_t a = 0; a < axes_.size(); ++a) {
    const Axis::Level& level = axes_[a].levels[level_of(index, a)];
    settings.set(axes_[a].name, level.label);
    if (!axes_[a].is_schedule) continue;
    for (const Value& change : level.changes.items) settings.set(change.key, change);
  }
  return settings;
}

std::string Matrix::name_of(size_t index) const {
  std::vector<std::string> parts;
  for (size_t a = 0; a < axes_.size(); ++a) {
    const Value& label = axes_[a].levels[level_of(index, a)].label;
    parts.push_back(axes_[a].name + " = " +
                    (label.items.empty() ? label.spelled() : to_json(label)));
  }
  return fmt::format("case {} ({})", index + 1, join(parts, ", "));
}

}  // namespace prumo::host
