#include "host/report/language.hpp"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "host/core/study/number.hpp"
#include "host/core/study/study.hpp"
#include "host/core/study/text.hpp"

namespace prumo::host {
namespace {

thread_local const InLanguage* spoken_language = nullptr;

/// A text cut at its gaps: {} for any part, {*} for one to translate, {2} for the second.
struct Gapped {
  explicit Gapped(std::string_view text) {
    for (size_t open = 0; (open = text.find('{')) != std::string_view::npos;) {
      const size_t close = text.find('}', open);
      if (close == std::string_view::npos) break;
      words.push_back(text.substr(0, open));
      gaps.push_back(text.substr(open + 1, close - open - 1));
      text.remove_prefix(close + 1);
    }
    words.push_back(text);
  }

  /// Of gap `k`, from 0.
  size_t part_of(size_t k) const {
    const bool is_numbered = gaps[k].size() == 1 && is_digit(gaps[k][0]);
    return is_numbered ? static_cast<size_t>(gaps[k][0] - '1') : k;
  }

  std::string filled(const std::vector<std::string>& parts) const {
    std::string text(words[0]);
    for (size_t k = 0; k < gaps.size(); ++k) text.append(parts.at(part_of(k))).append(words[k + 1]);
    return text;
  }

  /// What stands in the gaps of `text`, each as short as can be.
  std::optional<std::vector<std::string>> match(std::string_view text) const {
    if (!text.starts_with(words[0])) return {};
    text.remove_prefix(words[0].size());
    if (!text.ends_with(words.back())) return {};
    text.remove_suffix(words.back().size());
    std::vector<std::string> parts;
    for (size_t k = 1; k + 1 < words.size(); ++k) {
      const size_t at = text.find(words[k]);
      if (at == std::string_view::npos) return {};
      parts.emplace_back(text.substr(0, at));
      text.remove_prefix(at + words[k].size());
    }
    parts.emplace_back(text);
    return parts;
  }

  std::vector<std::string_view> words, gaps;
};

/// A translation that lost a figure would mislead, and one that asks for another cannot be filled.
void check_gaps(const Value& entry) {
  const Gapped english(entry.key), other(entry.expect_text());
  std::vector<bool> used(english.gaps.size());
  for (size_t k = 0; k < other.gaps.size(); ++k) {
    if (other.part_of(k) >= used.size()) entry.fail("it has a {} that the English text lacks");
    used[other.part_of(k)] = true;
  }
  if (std::ranges::count(used, false) > 0) entry.fail("it lacks a {} of the English text");
}

std::vector<std::string> split_at(std::string_view text, std::string_view separator) {
  std::vector<std::string> parts;
  for (size_t at = 0; (at = text.find(separator)) != std::string_view::npos;) {
    parts.emplace_back(text.substr(0, at));
    text.remove_prefix(at + separator.size());
  }
  parts.emplace_back(text);
  return parts;
}

/// Patterns nest no deeper than this, whatever a file holds.
constexpr int deepest_pattern = 4;

std::string translated_within(const std::string& text, int depth) {
  const InLanguage& language = InLanguage::current();
  if (const auto found = language.texts.find(text); found != language.texts.end())
    return found->second;
  for (const auto& [pattern, translation] : language.patterns) {
    const Gapped english(pattern);
    auto parts = depth < deepest_pattern ? english.match(text) : std::nullopt;
    if (!parts) continue;
    for (size_t k = 0; k < parts->size(); ++k) {
      std::string& part = (*parts)[k];
      if (english.gaps[k] == "*") part = translated_within(part, depth + 1);
      if (parse_number(part)) part = local_numbers(part);
    }
    return Gapped(translation).filled(*parts);
  }
  return text;
}

}  // namespace

InLanguage::InLanguage(const Session& session, const std::string& name) {
  namespace fs = std::filesystem;
  const std::string folder = session.installed_path("share/prumo/languages");
  // pt-BR and pt_BR.UTF-8 are pt.
  const bool is_path = name.ends_with(".toml");
  const std::string stem =
      is_path ? fs::path(name).stem().string() : lower(name.substr(0, name.find_first_of("-_.")));
  std::error_code ignored;
  if (is_path || (!name.empty() && stem != "en")) {
    const std::string path = is_path ? name : folder + "/" + stem + ".toml";
    if (!is_path && (stem.find('/') != std::string::npos || !fs::exists(path, ignored))) {
      std::vector<std::string> known{"en"};
      for (const auto& file : fs::directory_iterator(folder, ignored)) {
        if (file.path().extension() == ".toml") known.push_back(file.path().stem().string());
      }
      std::ranges::sort(known);
      throw BadInput("there is no language '" + name + "'; choose one of " + join(known, ", ") +
                     ", or name a .toml file of your own");
    }
    tag = stem;
    read(path);
    for (const std::string& plugins : session.plugin_folders()) {
      const std::string more = plugins + "/languages/" + stem + ".toml";
      if (fs::exists(more, ignored)) read(more);
    }
  }
  outer_ = std::exchange(spoken_language, this);
}

InLanguage::~InLanguage() {
  if (spoken_language == this) spoken_language = outer_;
}

void InLanguage::read(const std::string& path) {
  const Value root = Study::read(path).root;
  root.allow_keys({"tag", "decimal_mark", "texts", "patterns"});
  if (root["tag"]) tag = root["tag"].expect_text();
  if (const Value& mark = root["decimal_mark"]) {
    if (mark.expect_text() != "," && mark.text != ".") mark.fail(R"(write "," or ".")");
    has_decimal_comma = mark.text == ",";
  }
  for (const Value& entry : root["texts"].expect_table()) {
    check_gaps(entry);
    texts[entry.key] = entry.text;
  }
  for (const Value& entry : root["patterns"].expect_table()) {
    check_gaps(entry);
    if (Gapped(entry.key).gaps.empty()) entry.fail("a text without {} goes under [texts]");
    patterns.emplace_back(entry.key, entry.text);
  }
}

const InLanguage& InLanguage::current() {
  static const InLanguage english;
  return spoken_language != nullptr ? *spoken_language : english;
}

std::string translated(const std::string& text) { return translated_within(text, 0); }

std::vector<std::string> all_translated(std::vector<std::string> texts) {
  for (std::string& text : texts) text = translated(text);
  return texts;
}

std::string say(std::string_view text, std::initializer_list<std::string> parts) {
  const auto& texts = InLanguage::current().texts;
  const auto found = texts.find(text);
  return Gapped(found != texts.end() ? found->second : text).filled(parts);
}

std::string local_numbers(std::string text) {
  if (!InLanguage::current().has_decimal_comma) return text;
  const auto is_of_name = [](char c) {
    return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_';
  };
  for (size_t start = 0; (start = text.find_first_of("0123456789", start)) != std::string::npos;) {
    size_t end = std::min(text.find_first_not_of("0123456789.", start), text.size());
    const size_t next = end;
    while (text[end - 1] == '.') --end;  // a full stop
    const auto digits = text.begin() + static_cast<long>(start);
    const auto last = text.begin() + static_cast<long>(end);
    if ((start == 0 || !is_of_name(text[start - 1])) && std::count(digits, last, '.') == 1)
      std::replace(digits, last, '.', ',');
    start = next;
  }
  return text;
}

std::string combination_name(const std::string& name) {
  std::vector<std::string> phrases = split_at(name, ", ");
  std::vector<std::string> terms = split_at(phrases[0], " + ");
  for (std::string& term : terms) {
    const size_t space = term.find(' ');
    const size_t start =
        space != std::string::npos && parse_number(term.substr(0, space)) ? space + 1 : 0;
    const std::string load = term.substr(start);
    const bool is_kind = load == "dead" || load == "live" || load == "wind" || load == "snow";
    term = local_numbers(term.substr(0, start)) + (is_kind ? translated(load) : load);
  }
  phrases = all_translated(phrases);
  phrases[0] = join(terms, " + ");
  return join(phrases, ", ");
}

}  // namespace prumo::host
