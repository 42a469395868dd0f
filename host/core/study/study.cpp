#include "host/core/study/study.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <prumo/internal/format.hpp>

#include "host/core/study/input_files.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

/// Blanks count in a command's words and in a regular expression.
bool is_verbatim(const std::string& path) {
  const auto has = [&](const char* part) { return path.find(part) != std::string::npos; };
  return has("model.command") || has("_pattern") || (has("model.outputs.") && has(".pattern"));
}

Value convert(const toml::node& node, const Location& parent, const std::string& path, bool lines,
              size_t depth) {
  const Location where{parent.file, lines ? node.source().begin.line : parent.line, path};
  if (depth > limits::key_depth) {
    throw BadInput(parent, fmt::format("nested past the limit of {} levels", limits::key_depth));
  }
  Value value;
  if (const auto* table = node.as_table()) {
    // toml++ sorts the keys; the user's order is that of their positions.
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [key, item] : *table) entries.emplace_back(&key, &item);
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.second->source().begin < b.second->source().begin;
    });
    value = Value::table();
    for (const auto& [key, item] : entries) {
      const std::string name(key->str());
      value.add(name,
                convert(*item, where, path.empty() ? name : path + "." + name, lines, depth + 1));
    }
  } else if (const auto* list = node.as_array()) {
    value = Value::list();
    for (const toml::node& item : *list) {
      const std::string place = fmt::format("{}[{}]", path, value.items.size() + 1);
      value.push(convert(item, where, place, lines, depth + 1));
    }
  } else if (const auto* text = node.as_string()) {
    value = is_verbatim(path) ? text->get() : std::string(trim(text->get()));
  } else if (const auto* flag = node.as_boolean()) {
    value = flag->get();
  } else if (const auto* integer = node.as_integer()) {
    value = integer->get();
  } else if (const auto* real = node.as_floating_point()) {
    value = real->get();
    if (!value) throw BadInput(where, "nan and inf are not values; give a finite number");
  } else {
    throw BadInput(where, "a date or time has no meaning here; put text in quotes");
  }
  value.where = where;
  return value;
}

/// The usual reasons why a typed line is not TOML.
std::string syntax_hint(const std::string& line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string::npos; };
  if (has("“") || has("”") || has("‘")) return "use straight quotes (\")";
  if (has("\\")) return "write paths with / or between single quotes";
  const size_t equals = line.find('=');
  if (equals == std::string::npos) return "";
  const std::string key(trim(line.substr(0, equals)));
  const std::string value(trim(split(line.substr(equals + 1) + " ", '#').front()));
  if (display_width(key) != key.size() && !key.starts_with('"')) {
    return fmt::format("a name with accents goes in quotes: \"{}\"", key);
  }
  if (decimal_evidence(value) == DecimalMark::comma) {
    return fmt::format("write {} = {}", key, replace_all(value, ",", "."));
  }
  if (!value.empty() && value.find_first_of("\"'[{") == std::string::npos) {
    return fmt::format("units, formulas and words go in quotes: {} = \"{}\"", key, value);
  }
  return "";
}

/// toml++ recurses once for each part of a dotted key, and sets that no limit.
void refuse_deep_keys(std::string_view text, const std::string& path) {
  size_t line = 1;
  size_t dots = 0;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    dots = c == '\n' || c == ',' || c == '=' || c == '*' || c == '+' ? 0 : dots + (c == '.');
    if (dots > 1000) {
      throw BadInput(Location::of(path, line),
                     fmt::format("a key is nested past the limit of {} levels", limits::key_depth));
    }
  }
}

/// a.b."c.d"[2] gives a, b, c.d and [2]. The keys under `matrix` are dotted themselves.
std::vector<std::string> key_parts(const std::string& key) {
  std::vector<std::string> parts(1);
  bool quoted = false;
  for (const char c : key) {
    const bool in_matrix = parts.size() == 2 && parts[0] == "matrix";
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && !in_matrix && (c == '.' || c == '[')) {
      parts.emplace_back(c == '[' ? "[" : "");
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

void relocate(Value& value, const std::string& path) {
  value.where.key = path;
  for (size_t i = 0; i < value.items.size(); ++i) {
    Value& item = value.items[i];
    relocate(item, value.is_table() ? path + "." + item.key : fmt::format("{}[{}]", path, i + 1));
  }
}

}  // namespace

Study Study::read(const std::string& path) {
  return parse(read_bytes(path, limits::study_bytes), path);
}

Study Study::parse(std::string_view bytes, const std::string& path) {
  const std::string text = replace_all(decode(bytes, path), "\u00A0", " ");
  refuse_deep_keys(text, path);
  try {
    return {path,
            convert(toml::parse(text), Location::of(path), "", true, 0),
            {},
            std::make_shared<InputFiles>()};
  } catch (const toml::parse_error& fault) {
    const size_t line = fault.source().begin.line;
    const std::vector<std::string> lines = split(text, '\n');
    const std::string hint = line >= 1 && line <= lines.size() ? syntax_hint(lines[line - 1]) : "";
    throw BadInput(Location::of(path, line),
                   fmt::format("not valid TOML ({}){}{}", fault.description(),
                               hint.empty() ? "" : "; ", hint));
  }
}

Value parse_setting(std::string_view text, const Location& where) {
  refuse_deep_keys(text, where.text());
  try {
    const toml::table table = toml::parse("value = " + std::string(text));
    if (table.size() == 1) return convert(*table.get("value"), where, where.key, false, 0);
  } catch (const toml::parse_error& fault) {
    if (text.starts_with('[') || text.starts_with('{')) {
      throw BadInput(where, fmt::format("not valid TOML ({}); text in a list or table needs quotes "
                                        "that the shell keeps",
                                        fault.description()));
    }
  }
  Value value(std::string(trim(text)));
  value.where = where;
  return value;
}

void Study::set(const std::string& key, Value value) {
  relocate(value, key);
  std::vector<std::string> parts = key_parts(key);
  // An axis's name has dots of its own, but a single value is a key of the axis, such as its file.
  const size_t dot = parts.back().rfind('.');
  if (parts[0] == "matrix" && !value.is_list() && !value.is_table() && dot != std::string::npos) {
    parts.push_back(parts.back().substr(dot + 1));
    parts[parts.size() - 2].resize(dot);
  }
  if (parts.size() > limits::key_depth) value.fail("the key has too many parts");
  if (parts.size() == 2 && parts[0] == "parameters" && !root["parameters"][parts[1]]) {
    added_parameters.push_back(parts[1]);
  }
  Value* at = &root;
  std::string walked;
  for (const std::string& part : parts) {
    if (part.empty()) value.fail("expected a dotted key such as optimize.use");
    if (part.starts_with('[')) {
      const double place = parse_number(part.substr(1, part.size() - 2)).value_or(0);
      if (!at->is_list() || place < 1 || place > static_cast<double>(at->items.size())) {
        value.fail(fmt::format("{} has no item {}; items count from 1", walked, part));
      }
      at = &at->items[static_cast<size_t>(place) - 1];
      walked += part;
      continue;
    }
    if (!at->is_table()) value.fail(fmt::format("{0} is not a table; set {0} itself", walked));
    walked += (walked.empty() ? "" : ".") + part;
    if (at->find(part) == nullptr) {
      at->set(part, Value::table()).where = {value.where.file, value.where.line, walked};
    }
    at = at->find(part);
  }
  value.key = at->key;
  *at = std::move(value);
}

std::string Study::set(const std::string& given) {
  const std::string setting = as_utf8(given);
  const size_t equals = setting.find('=');
  if (equals == std::string::npos) {
    throw BadInput("--set " + setting + ": expected KEY=VALUE, such as optimize.use=NAME");
  }
  std::string key(trim(setting.substr(0, equals)));
  set(key, parse_setting(trim(setting.substr(equals + 1)), Location::of("--set", 0, key)));
  return key;
}

std::string Study::beside(const std::string& name) const {
  return std::filesystem::path(path).parent_path() / replace_all(name, "\\", "/");
}

}  // namespace prumo::host
