#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <prumo/plugin.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace prumo {

/// A JSON value: the result of a case, or an answer built as `Answer::table().add("mean", 3.5)`.
class Answer {
 public:
  Answer() = default;
  /// NaN and infinity become null.
  Answer(double number) {
    if (!std::isfinite(number)) return;
    std::array<char, 32> digits{};
    text_.assign(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
    type_ = PRUMO_NODE_NUMBER;
  }
  Answer(std::string text) : type_(PRUMO_NODE_TEXT), text_(std::move(text)) {}
  Answer(const char* text) : Answer(std::string(text)) {}
  /// A copy of one of the host's trees.
  Answer(const prumo_host* host, const prumo_node* node)
      : type_(host->node_type(node)), key_(host->node_key(node)), text_(host->node_text(node)) {
    items_.reserve(host->node_count(node));
    for (size_t i = 0; i < host->node_count(node); ++i)
      items_.emplace_back(host, host->node_item(node, i));
  }
  static Answer table() { return of_type(PRUMO_NODE_TABLE); }
  static Answer list(std::vector<Answer> items = {}) {
    Answer all = of_type(PRUMO_NODE_LIST);
    all.items_ = std::move(items);
    return all;
  }
  template <class Item>
  static Answer list_of(const std::vector<Item>& items) {
    return list(std::vector<Answer>(items.begin(), items.end()));
  }

  /// To a table.
  Answer& add(std::string key, Answer value) {
    value.key_ = std::move(key);
    return push(std::move(value));
  }
  /// To a list.
  Answer& push(Answer value) {
    items_.push_back(std::move(value));
    return *this;
  }

  explicit operator bool() const { return type_ <= PRUMO_NODE_TABLE; }
  /// Null if there is no such key.
  const Answer& operator[](std::string_view key) const {
    static const Answer null;
    const auto found = std::ranges::find(items_, key, &Answer::key_);
    return found != items_.end() ? *found : null;
  }
  const std::vector<Answer>& items() const { return items_; }
  const std::string& key() const { return key_; }
  /// A number and a flag are spelled as in JSON.
  const std::string& text() const { return text_; }
  bool is_true() const { return type_ == PRUMO_NODE_FLAG && text_ == "true"; }
  /// NaN if it is none.
  double number() const {
    double value = not_a_number;
    if (type_ == PRUMO_NODE_NUMBER)
      std::from_chars(text_.data(), text_.data() + text_.size(), value);
    return value;
  }

  std::string json() const {
    if (!*this) return "null";
    if (type_ == PRUMO_NODE_TEXT) return quoted(text_);
    if (type_ != PRUMO_NODE_LIST && type_ != PRUMO_NODE_TABLE) return text_;
    const bool is_table = type_ == PRUMO_NODE_TABLE;
    std::string text(1, is_table ? '{' : '[');
    for (const Answer& item : items_) {
      if (&item != items_.data()) text += ',';
      if (is_table) text += quoted(item.key_) + ':';
      text += item.json();
    }
    return text + (is_table ? '}' : ']');
  }

 private:
  static Answer of_type(uint32_t type) {
    Answer empty;
    empty.type_ = type;
    return empty;
  }
  static std::string quoted(const std::string& text) {
    std::string out(1, '"');
    for (const char c : text) {
      std::array<char, 8> escape{c};
      if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
        std::snprintf(escape.data(), escape.size(), "\\u%04x", c);
      out += escape.data();
    }
    return out + '"';
  }

  uint32_t type_ = UINT32_MAX;
  std::string key_;
  std::string text_;
  std::vector<Answer> items_;
};

/// What the terminal and the report show of an answer, which holds it under "display".
struct Display {
  struct Column {
    std::string name;
    std::string unit{};
    double decimals = not_a_number;  ///< else five significant digits
  };
  struct Table {
    std::string name;  ///< of its CSV file
    std::string title;
    std::vector<Column> columns{};
    std::vector<std::vector<Answer>> rows{};  ///< numbers and texts
    std::string note{};
  };
  struct Series {
    std::string name;
    std::string style;  ///< points, line, steps or bars
    std::vector<double> x{};
    std::vector<double> y{};
    std::vector<double> lower{};  ///< of an interval around y
    std::vector<double> upper{};
  };
  struct Figure {
    std::string name;  ///< of its SVG file
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<Series> series{};
    std::vector<std::string> categories{};  ///< the names of x = 0, 1, ...
    double limit = not_a_number;            ///< a dashed level
    std::string limit_name{};
  };

  std::string summary;  ///< a sentence or two
  std::vector<Table> tables{};
  std::vector<Figure> figures{};

  operator Answer() const {
    Answer all_tables = Answer::list();
    for (const Table& table : tables) all_tables.push(written(table));
    Answer all_figures = Answer::list();
    for (const Figure& figure : figures) all_figures.push(written(figure));
    return Answer::table()
        .add("summary", summary)
        .add("tables", all_tables)
        .add("figures", all_figures);
  }

 private:
  static Answer written(const Table& table) {
    Answer columns = Answer::list();
    for (const auto& [name, unit, decimals] : table.columns)
      columns.push(Answer::table().add("name", name).add("unit", unit).add("decimals", decimals));
    Answer rows = Answer::list();
    for (const std::vector<Answer>& row : table.rows) rows.push(Answer::list(row));
    Answer out = Answer::table().add("name", table.name).add("title", table.title);
    return out.add("columns", columns).add("rows", rows).add("note", table.note);
  }
  static Answer written(const Figure& figure) {
    Answer series = Answer::list();
    for (const Series& s : figure.series) {
      Answer one = Answer::table().add("name", s.name).add("style", s.style);
      one.add("x", Answer::list_of(s.x)).add("y", Answer::list_of(s.y));
      series.push(
          one.add("lower", Answer::list_of(s.lower)).add("upper", Answer::list_of(s.upper)));
    }
    Answer out = Answer::table().add("name", figure.name).add("title", figure.title);
    out.add("x_label", figure.x_label).add("y_label", figure.y_label).add("series", series);
    out.add("categories", Answer::list_of(figure.categories));
    return out.add("limit", figure.limit).add("limit_name", figure.limit_name);
  }
};

}  // namespace prumo
