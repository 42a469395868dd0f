#include "host/core/study/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "host/core/study/number.hpp"

namespace prumo::host {
namespace {

using Json = nlohmann::json;

void quote(const std::string& text, std::string& out) {
  const auto plain = [](char c) { return c >= ' ' && c < 127 && c != '"' && c != '\\'; };
  if (std::all_of(text.begin(), text.end(), plain)) {
    out.append(1, '"').append(text).append(1, '"');
  } else {
    out += Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
  }
}

/// A container of scalars stays on one line.
void write(const Value& value, bool pretty, size_t depth, std::string& out) {
  if (value.is_text()) return quote(value.text, out);
  if (!value.is_list() && !value.is_table()) {
    out += !value ? "null" : value.is_flag() ? value.text : exact_text(value.number + 0.0);
    return;
  }
  const bool broken = pretty && std::any_of(value.items.begin(), value.items.end(),
                                            [](const Value& item) { return !item.items.empty(); });
  out += value.is_table() ? '{' : '[';
  for (const Value& item : value.items) {
    if (&item != value.items.data()) out += pretty && !broken ? ", " : ",";
    if (broken) out.append(1, '\n').append(2 * depth + 2, ' ');
    if (value.is_table()) {
      quote(item.key, out);
      out += pretty ? ": " : ":";
    }
    write(item, pretty, depth + 1, out);
  }
  if (broken) out.append(1, '\n').append(2 * depth, ' ');
  out += value.is_table() ? '}' : ']';
}

/// Builds a Value from the parser's events.
class Builder : public Json::json_sax_t {
 public:
  bool null() override { return put({}); }
  bool boolean(bool value) override { return put(value); }
  bool number_integer(int64_t value) override { return put(value); }
  bool number_unsigned(uint64_t value) override { return put(value); }
  bool number_float(double value, const std::string& /*text*/) override { return put(value); }
  bool string(std::string& value) override { return put(std::move(value)); }
  bool binary(Json::binary_t& /*bytes*/) override { return false; }
  bool key(std::string& name) override {
    key_ = std::move(name);
    return true;
  }
  bool start_object(size_t /*size*/) override { return open(Value::table()); }
  bool start_array(size_t /*size*/) override { return open(Value::list()); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    open_.pop_back();
    return true;
  }
  bool parse_error(size_t /*at*/, const std::string& /*token*/,
                   const Json::exception& fault) override {
    throw std::runtime_error(fault.what());
  }
  Value take() { return std::move(root_.items.front()); }

 private:
  bool put(Value value) {
    open_.back()->add(std::exchange(key_, ""), std::move(value));
    return true;
  }
  bool open(Value container) {
    put(std::move(container));
    open_.push_back(&open_.back()->items.back());
    return true;
  }
  Value root_;
  std::vector<Value*> open_{&root_};
  std::string key_;
};

}  // namespace

std::string to_json(const Value& value, bool pretty) {
  std::string out;
  write(value, pretty, 0, out);
  return out;
}

Value parse_json(std::string_view text) {
  Builder builder;
  Json::sax_parse(text, &builder);
  return builder.take();
}

}  // namespace prumo::host
