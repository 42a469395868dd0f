#include "host/library/outputs.hpp"

#include <algorithm>
#include <filesystem>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/run/run.hpp"
#include "host/core/study/json.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

std::string file_stem(const std::string& name) {
  std::string stem = name.substr(0, 80);
  std::ranges::replace_if(
      stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, '-');
  return stem;
}

}  // namespace

void claim(Store& store, const std::string& fingerprint, Session& session) {
  const std::string shelf = store.claim_outputs(fingerprint);
  if (!shelf.empty())
    session.warn("the folder held the results of another study or version; they are now in " +
                 shelf);
}

void write_report(const Store& store, const Report& report) {
  std::set<std::string> used;
  for (const Figure& figure : report.figures) {
    std::filesystem::create_directories(store.path("figures"));
    const std::string stem = file_stem(figure.name);
    std::string name = stem;
    for (int copy = 2; !used.insert(name).second; ++copy) name = fmt::format("{}-{}", stem, copy);
    write_whole(store.path("figures/" + name + ".svg"), figure.svg);
  }
  write_whole(store.path("report.html"), report.html);
}

void write_table(const Store& store, const Value& table, bool decimal_comma) {
  std::vector<Value> headings;
  for (const Value& column : table["columns"].items) headings.emplace_back(heading_of(column));
  std::string text = csv_header(headings, decimal_comma);
  for (const Value& row : table["rows"].items) text += csv_line(row.items, decimal_comma);
  std::filesystem::create_directories(store.path("tables"));
  write_whole(store.path("tables/" + file_stem(table["name"].text) + ".csv"), text);
}

MatrixJson::MatrixJson(std::function<void(std::string_view)> write, const std::string& title)
    : write_(std::move(write)) {
  write_(
      fmt::format("{{\"format\": {}, \"title\": {}, \"cases\": [", result_format, to_json(title)));
}

void MatrixJson::add(const Value& result) {
  write_((is_empty_ ? "\n" : ",\n") + to_json(result));
  is_empty_ = false;
}

void MatrixJson::close(const Value& rest) {
  std::string text = "\n]";
  for (const Value& item : rest.items)
    text += fmt::format(",\n{}: {}", to_json(item.key), to_json(item, item.key != "study"));
  write_(text + "}\n");
}

}  // namespace prumo::host
