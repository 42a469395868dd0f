#include "host/core/study/value.hpp"

#include <algorithm>
#include <cmath>
#include <prumo/internal/format.hpp>

#include "host/core/study/number.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {

Value::Value(double value)
    : type(std::isfinite(value) ? Type::number : Type::null), number(value) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value Value::list() {
  Value value;
  value.type = Type::list;
  return value;
}

Value Value::table() {
  Value value;
  value.type = Type::table;
  return value;
}

Value Value::list_of(const std::vector<double>& numbers) {
  Value value = list();
  value.items.assign(numbers.begin(), numbers.end());
  return value;
}

Value Value::list_of(const std::vector<std::string>& texts) {
  Value value = list();
  value.items.assign(texts.begin(), texts.end());
  return value;
}

const Value* Value::find(std::string_view name) const {
  if (!is_table()) return nullptr;
  for (const Value& item : items) {
    if (item.key == name) return &item;
  }
  return nullptr;
}

Value* Value::find(std::string_view name) {
  return const_cast<Value*>(static_cast<const Value*>(this)->find(name));
}

const Value& Value::operator[](std::string_view name) const {
  static const Value nothing;
  const Value* item = find(name);
  return item != nullptr ? *item : nothing;
}

Value& Value::add(std::string name, Value value) {
  value.key = std::move(name);
  return push(std::move(value));
}

Value& Value::push(Value value) {
  items.push_back(std::move(value));
  return *this;
}

Value& Value::set(const std::string& name, Value value) {
  value.key = name;
  if (Value* item = find(name)) return *item = std::move(value);
  return items.emplace_back(std::move(value));
}

void Value::erase(std::string_view name) {
  std::erase_if(items, [name](const Value& item) { return item.key == name; });
}

std::vector<std::string> Value::keys() const {
  std::vector<std::string> all;
  all.reserve(items.size());
  for (const Value& item : items) all.push_back(item.key);
  return all;
}

double Value::as_number() const { return is_number() ? number : std::nan(""); }

std::string Value::spelled() const {
  if (is_number()) return text.empty() ? exact_text(number) : text;
  if (!is_list() && !is_table()) return text;
  std::vector<std::string> parts;
  for (const Value& item : items) {
    const std::string value = item.is_text() ? '"' + item.text + '"' : item.spelled();
    parts.push_back(is_table() ? item.key + " = " + value : value);
  }
  return is_table() ? "{" + join(parts, ", ") + "}" : "[" + join(parts, ", ") + "]";
}

void Value::fail(const std::string& message) const { throw BadInput(where, message); }

const Value& Value::required(std::string_view name, std::string_view example) const {
  expect_table();
  const Value* item = find(name);
  if (item == nullptr) fail(fmt::format("'{0}' is missing; add, say, {0} = {1}", name, example));
  return *item;
}

const std::string& Value::expect_text() const {
  if (!is_text()) fail("expected text in quotes");
  return text;
}

const std::vector<Value>& Value::expect_list() const {
  if (*this && !is_list()) fail("expected a list: [a, b, ...]");
  return items;
}

const std::vector<Value>& Value::expect_table() const {
  if (*this && !is_table()) fail("expected a table: { key = value, ... }");
  return items;
}

std::vector<std::string> Value::expect_texts() const {
  if (is_text()) return {text};
  std::vector<std::string> all;
  for (const Value& item : expect_list()) {
    all.push_back(item.is_number() ? item.spelled() : item.expect_text());
  }
  return all;
}

void Value::allow_keys(const std::vector<std::string>& names) const {
  for (const Value& item : expect_table()) {
    if (std::find(names.begin(), names.end(), item.key) == names.end()) {
      item.fail("unknown key" + suggestion(item.key, names));
    }
  }
}

}  // namespace prumo::host
