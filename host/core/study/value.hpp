#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

#include "host/core/study/error.hpp"

namespace prumo::host {

/// A tree of data that keeps the user's order: a study, the rows of a table, or a result.
struct Value {
  enum class Type { flag, number, text, list, table, null };

  Value() = default;
  Value(bool flag) : type(Type::flag), number(flag ? 1 : 0), text(flag ? "true" : "false") {}
  /// NaN and infinity become null.
  Value(double value);
  template <std::integral Integer>
  Value(Integer value) : Value(static_cast<double>(value)) {}
  Value(std::string words) : type(Type::text), text(std::move(words)) {}
  Value(const char* words) : Value(std::string(words)) {}
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();
  static Value list();
  static Value table();
  static Value list_of(const std::vector<double>& numbers);
  static Value list_of(const std::vector<std::string>& texts);

  explicit operator bool() const { return type != Type::null; }
  bool is_flag() const { return type == Type::flag; }
  bool is_number() const { return type == Type::number; }
  bool is_text() const { return type == Type::text; }
  bool is_list() const { return type == Type::list; }
  bool is_table() const { return type == Type::table; }
  bool is_true() const { return is_flag() && number != 0; }

  const Value* find(std::string_view name) const;
  Value* find(std::string_view name);
  /// A null value if there is no such key.
  const Value& operator[](std::string_view name) const;
  /// Append and return *this, so that calls chain.
  Value& add(std::string name, Value value);
  Value& push(Value value);
  /// Replaces the key or adds it, and returns its value.
  Value& set(const std::string& name, Value value);
  void erase(std::string_view name);
  std::vector<std::string> keys() const;

  /// NaN if it is no number.
  double as_number() const;
  /// As a user would write it.
  std::string spelled() const;

  // For reading input: each throws BadInput at this value's location.
  [[noreturn]] void fail(const std::string& message) const;
  const Value& required(std::string_view name, std::string_view example) const;
  const std::string& expect_text() const;
  /// The items of a list or a table; none of a null value.
  const std::vector<Value>& expect_list() const;
  const std::vector<Value>& expect_table() const;
  std::vector<std::string> expect_texts() const;
  void allow_keys(const std::vector<std::string>& names) const;

  Type type = Type::null;
  bool is_cell = false;  ///< of a table; its `number` is then what it means as one, or NaN
  double number = 0;
  std::string text;
  std::string key;
  std::vector<Value> items;
  std::string unit;  ///< of a plain number in a CSV column whose header states one
  Location where;
};

}  // namespace prumo::host
