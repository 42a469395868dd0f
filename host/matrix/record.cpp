#include "host/matrix/record.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <prumo/internal/format.hpp>
#include <set>

#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/study/text.hpp"
#include "host/matrix/files.hpp"

namespace prumo::host {
namespace {

/// A level at a time, since an axis may have a million.
std::string axes_as_json(const std::vector<Axis>& axes) {
  std::vector<std::string> all;
  for (const Axis& axis : axes) {
    std::string levels;
    for (const Axis::Level& level : axis.levels) {
      levels += fmt::format("{}[{},{},{}]", levels.empty() ? "" : ",", to_json(level.label),
                            to_json(level.changes), to_json(level.shown));
    }
    all.push_back(fmt::format(R"({{"name":{},"schedule":{},"levels":[{}]}})", to_json(axis.name),
                              axis.is_schedule, levels));
  }
  return "[" + join(all, ",") + "]";
}

/// Whether the axes make as many cases as there are keys.
bool read_axes(const Value& list, RunRecord& record) {
  size_t size = 1;
  for (const Value& item : list.items) {
    Axis& axis = record.axes.emplace_back(Axis{item["name"].text, {}, item["schedule"].is_true()});
    for (const Value& level : item["levels"].items) {
      if (level.items.size() == 3)
        axis.levels.push_back({level.items[0], level.items[1], level.items[2]});
    }
    size = std::min(size * axis.levels.size(), limits::matrix_cases + 1);
  }
  return list.is_list() && size > 0 && record.keys.size() == size * digest_length;
}

struct StoredCase {
  std::string key;
  Value settings;
  std::string title;
  std::string content;  ///< a digest of its result
};

std::string content_of(Value result) {
  result.erase("settings");
  result.erase("study");
  return digest(to_json(result));
}

/// The cases that result.json lists, if the folder still has it and the store has them all.
std::vector<StoredCase> as_listed(const Value& listed, const std::vector<StoredCase>& stored) {
  std::map<std::string, const StoredCase*> by_content;
  for (const StoredCase& each : stored) by_content[each.content] = &each;
  std::vector<StoredCase> cases;
  for (const Value& result : listed["cases"] ? listed["cases"].items : std::vector{listed}) {
    const auto found = by_content.find(content_of(result));
    if (found == by_content.end()) return {};
    cases.emplace_back(*found->second).settings = result["settings"];
  }
  return cases;
}

/// The axes whose every combination the cases are, once each, with the keys in their order.
bool find_axes(const std::vector<StoredCase>& cases, bool is_in_order, RunRecord& record) {
  std::vector<size_t> places(cases.size());
  size_t size = 1;
  for (const std::string& name : cases[0].settings.keys()) {
    std::vector<Value> labels;
    std::map<std::string, size_t> levels;
    for (const StoredCase& each : cases) {
      if (levels.try_emplace(to_json(each.settings[name])).second)
        labels.push_back(each.settings[name]);
    }
    // Cases are stored as they end, which is nearly in order.
    const auto number = [](const Value& label) { return split_quantity(label).as_number(); };
    if (!is_in_order && std::ranges::all_of(labels, [](auto& x) { return !!split_quantity(x); }))
      std::ranges::stable_sort(labels, {}, number);
    Axis& axis = record.axes.emplace_back(Axis{name});
    for (const Value& label : labels) {
      levels[to_json(label)] = axis.levels.size();
      axis.levels.push_back({label, Value::table().add(name, label)});
    }
    for (size_t i = 0; i < cases.size(); ++i)
      places[i] = places[i] * labels.size() + levels[to_json(cases[i].settings[name])];
    size *= labels.size();
    if (size > cases.size()) return false;
  }
  if (std::set(places.begin(), places.end()).size() != cases.size()) return false;
  record.keys.resize(size * digest_length);
  for (size_t i = 0; i < cases.size(); ++i) {
    if (cases[i].settings.keys() != cases[0].settings.keys() ||
        (!is_in_order && cases[i].title != cases[0].title))
      return false;
    record.keys.replace(places[i] * digest_length, digest_length, cases[i].key);
  }
  return true;
}

RunRecord record_from_cases(Store& store, Session& session) {
  std::vector<StoredCase> cases;
  store.each_case([&](const Store::Row& row) {
    session.check_stop();
    const Value result = parse_stored(row[3]);
    if (result["status"] && row[0].size() == digest_length)
      cases.push_back({row[0], parse_stored(row[1]), result["title"].text, content_of(result)});
  });
  if (cases.empty()) throw BadInput(store.path("results.db") + " holds no results");
  RunRecord record;
  std::vector<StoredCase> latest;
  if (std::filesystem::is_regular_file(store.path("result.json"))) {
    const Value listed = parse_stored(read_bytes(store.path("result.json"), SIZE_MAX));
    latest = as_listed(listed, cases);
    for (const char* key : {"title", "study", "timing"}) {
      if (!latest.empty() && listed[key]) record.about.add(key, listed[key]);
    }
  }
  // The fingerprint of a single run's outputs was its key.
  const auto single = std::ranges::find(cases, store.fact("outputs"), &StoredCase::key);
  if (latest.empty() && single != cases.end()) latest = {*single};
  const bool is_known = !latest.empty();
  if (is_known) cases = std::move(latest);
  if (!record.about["title"]) record.about.add("title", cases.back().title);
  if (find_axes(cases, is_known, record)) return record;
  if (!is_known) {
    session.warn(
        "the store does not say which of its cases are of the latest run, so all are "
        "listed, oldest first; they may be of different studies");
  }
  record.axes = {{"case", {}, true}};
  record.keys.clear();
  for (const StoredCase& each : cases) {
    record.axes[0].levels.push_back(
        {record.axes[0].levels.size() + 1, Value::table(), each.settings});
    if (each.title != cases[0].title || each.title != cases.back().title)
      record.about.set("title", "");
    record.keys += each.key;
  }
  for (size_t i = 0; i < cases.size() && record.about["title"].text.empty(); ++i) {
    if (!cases[i].title.empty()) record.axes[0].levels[i].shown.set("title", cases[i].title);
  }
  return record;
}

}  // namespace

RunRecord RunRecord::of(Store& store, Session& session) {
  RunRecord record{parse_stored(store.fact("run")), {}, store.fact("keys")};
  if (record.about.is_table() && read_axes(parse_stored(store.fact("axes")), record)) return record;
  return record_from_cases(store, session);
}

void RunRecord::save(Store& store) const {
  store.set_facts({{"run", to_json(about)}, {"axes", axes_as_json(axes)}, {"keys", keys}});
}

std::string RunRecord::key(size_t index) const {
  return keys.substr(index * digest_length, digest_length);
}

std::string RunRecord::fingerprint() const { return digest(keys + axes_as_json(axes)); }

}  // namespace prumo::host
