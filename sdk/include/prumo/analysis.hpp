#pragma once

#include <prumo/ext/distribution.h>

#include <array>
#include <charconv>
#include <cstdio>
#include <prumo/service.hpp>

namespace prumo {

/// A JSON value, built from the inside out: `Answer::table().add("mean", 3.5)`.
class Answer {
 public:
  /// NaN and infinity become null.
  Answer(double number) : text_("null") {
    std::array<char, 32> digits{};
    if (std::isfinite(number))
      text_.assign(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
  Answer(const char* text) : Answer(std::string(text)) {}
  Answer(const std::string& text) : text_("\"") {
    for (const char c : text) {
      std::array<char, 8> escape{c};
      if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
        std::snprintf(escape.data(), escape.size(), "\\u%04x", c);
      text_ += escape.data();
    }
    text_ += '"';
  }
  static Answer table() { return {'{', '}'}; }
  static Answer list() { return {'[', ']'}; }

  /// To a table.
  Answer& add(const std::string& key, const Answer& value) {
    return append(Answer(key).text_ + ":" + value.text_);
  }
  /// To a list.
  Answer& push(const Answer& value) { return append(value.text_); }
  const std::string& json() const { return text_; }

 private:
  Answer(char open, char close) : text_{open, close} {}
  Answer& append(const std::string& item) {
    text_.insert(text_.size() - 1, text_.size() > 2 ? "," + item : item);
    return *this;
  }

  std::string text_;
};

namespace detail {

template <class T>
struct AnalysisGlue {
  using Plugin = T;
  explicit AnalysisGlue(const Node& options) : plugin(options) {}

  static prumo_status analyse(void* self, const prumo_service* service, const char** json,
                              prumo_error* error) {
    auto& glue = *static_cast<AnalysisGlue*>(self);
    return guard(error, [&] {
      glue.last = glue.plugin.analyse(Service(service)).json();
      *json = glue.last.c_str();
    });
  }

  static const void* extension(const char* /*id*/) { return nullptr; }
  static constexpr uint32_t kind = PRUMO_KIND_ANALYSIS;
  static constexpr prumo_analysis functions{sizeof(prumo_analysis), &analyse};

  T plugin;
  std::string last;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`, and
/// `Answer analyse(const Service&)`, which returns a table. A formula that the constructor reads
/// with `node.input(PRUMO_UNIT_OF_VARIABLE)` becomes the service's limit state `input.index`.
#define PRUMO_ANALYSIS(Class) PRUMO_DETAIL_ENTRY(prumo::detail::AnalysisGlue<Class>)
