#include "host/matrix/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"
#include "host/matrix/schedule.hpp"

namespace prumo::host {
namespace {

[[noreturn]] void fail_too_many(const Value& where) {
  where.fail(fmt::format("the matrix has more than the limit of {} cases; split it",
                         limits::matrix_cases));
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

const Value& at_key(const Value& root, const std::string& key) {
  const Value* at = &root;
  for (const std::string& part : split(key, '.')) at = &(*at)[part];
  return *at;
}

/// Whether `key` names a part of what `whole` names.
bool is_inside(const std::string& key, const std::string& whole) {
  return key.starts_with(whole + ".") || key.starts_with(whole + "[");
}

/// Lays a setting over each level that would replace the table around it.
void keep_setting(Axis& axis, const std::string& key, const std::string& setting) {
  for (Axis::Level& level : axis.levels) {
    for (Value& change : level.changes.items) {
      if (!is_inside(key, change.key)) continue;
      Study part{"", Value::table().add("part", change)};
      part.set("part" + setting.substr(setting.find(change.key) + change.key.size()));
      change.items = part.root["part"].items;
      if (change.key == axis.name) level.label = change;
    }
  }
}

}  // namespace

Value with_unit(double number, const std::string& unit, const Location& where) {
  Value value = unit.empty() ? Value(number) : Value(exact_text(number) + " " + unit);
  value.where = where;
  return value;
}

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

Matrix::Matrix(std::vector<Axis> axes, Value root)
    : base_{"", std::move(root)}, axes_(std::move(axes)) {
  for (const Axis& axis : axes_) size_ *= axis.levels.size();
}

Matrix::Matrix(Study study, const std::vector<std::string>& settings) : base_(std::move(study)) {
  std::vector<std::string> pinned;
  pinned.reserve(settings.size());
  for (const std::string& setting : settings)
    pinned.emplace_back(trim(as_utf8(setting.substr(0, setting.find('=')))));
  const Value table = base_.root["matrix"];
  base_.root.erase("matrix");
  read_axes(table, "");
  for (Axis& axis : axes_) {
    pin(axis, pinned);
    for (size_t i = 0; i < pinned.size(); ++i) keep_setting(axis, pinned[i], as_utf8(settings[i]));
    size_ *= axis.levels.size();
    if (size_ > limits::matrix_cases) fail_too_many(table);
  }
  warn_of_overlaps();
}

void Matrix::warn_of_overlaps() {
  std::map<std::string, const Axis*> setters;
  for (const Axis& axis : axes_) {
    for (const Axis::Level& level : axis.levels) {
      for (const Value& change : level.changes.items) {
        const Axis* earlier = std::exchange(setters[change.key], &axis);
        if (earlier == nullptr || earlier == &axis) continue;
        warnings_.push_back(fmt::format("the axes {0} and {1} both set {2}; {1} prevails",
                                        earlier->name, axis.name, change.key));
      }
    }
  }
}

void Matrix::read_axes(const Value& table, const std::string& prefix) {
  for (const Value& spec : table.expect_table()) {
    const std::string key = prefix + spec.key;
    if (spec.is_list()) {
      axes_.push_back(list_axis(key, spec));
    } else if (spec["file"].is_text()) {
      axes_.push_back(read_schedule(key, spec, base_, warnings_));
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
    for (const std::string& key : pinned) {
      level.changes.erase(key);
      if (level.shown[key]) level.shown.set(key, {});
    }
  }
}

size_t Matrix::level_of(size_t index, size_t axis) const {
  for (size_t later = axes_.size(); --later > axis;) index /= axes_[later].levels.size();
  return index % axes_[axis].levels.size();
}

Study Matrix::study_of(size_t index) const {
  std::vector<const Value*> changes;
  for (size_t a = 0; a < axes_.size(); ++a) {
    for (const Value& change : axes_[a].levels[level_of(index, a)].changes.items) {
      // A whole table goes in before its parts, whichever axis comes first.
      changes.insert(
          std::ranges::find_if(
              changes, [&](const Value* earlier) { return is_inside(earlier->key, change.key); }),
          &change);
    }
  }
  Study study = base_;
  for (const Value* change : changes) study.set(change->key, *change);
  return study;
}

Value Matrix::kept_value(size_t index, const std::string& key) const {
  for (size_t a = axes_.size(); a-- > 0;) {
    for (const Value& change : axes_[a].levels[level_of(index, a)].changes.items) {
      if (change.key == key) return change;
      if (is_inside(key, change.key)) return at_key(change, key.substr(change.key.size() + 1));
    }
  }
  return at_key(base_.root, key);
}

std::string Matrix::title_of(size_t index) const { return kept_value(index, "title").spelled(); }

Value Matrix::settings_of(size_t index) const {
  Value settings = Value::table();
  for (size_t a = 0; a < axes_.size(); ++a) {
    const Axis::Level& level = axes_[a].levels[level_of(index, a)];
    settings.set(axes_[a].name, level.label);
    for (const Value& cell : level.shown.items) {
      const Value used = cell ? cell : kept_value(index, cell.key);
      if (used && used.items.empty()) settings.set(cell.key, used);
    }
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
